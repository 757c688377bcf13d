// The frame: following the runs, the state of this tab, and clicks on plain elements.
(() => {
  const dash = (window.dash_clientside ??= {});
  const callbacks = (dash.frontier ??= {});
  const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);
  const BUSY_MS = 350;
  const IDLE_MS = 2000;
  const DRAWING = ":is(#explore, #compare) [data-dash-is-loading=true]";

  let runs = [];
  let timer = null;
  let asking = false;
  let askAgain = false;
  let clicks = 0;
  let focus = null;
  let isFlipped;
  const told = {};

  function tell(store, data) {
    if (!same(told[store], data)) dash.set_props(store, { data: (told[store] = data) });
  }

  // Empty while a run has nothing to draw; it changes whenever the run must be drawn again.
  const look = (run) => (run.revision ? `${run.revision} ${run.state} ${run.name}` : "");

  function showProgress() {
    const byId = new Map(runs.map((run) => [run.id, run]));
    for (const bar of document.querySelectorAll("[data-progress]")) {
      const fraction = byId.get(bar.dataset.progress)?.fraction;
      if (fraction) bar.value = fraction;
      else bar.removeAttribute("value");
    }
    for (const line of document.querySelectorAll("[data-caption]")) {
      line.dataset.text = byId.get(line.dataset.caption)?.caption ?? "Starting";
    }
  }

  async function follow() {
    if (asking) return void (askAgain = true);
    clearTimeout(timer);
    asking = true;
    let wait = IDLE_MS;
    try {
      runs = await (await fetch("/runs")).json();
      tell("catalog", runs.map((run) => [run.id, run.name, run.state]));
      // Dash drops a drawing that is overtaken, so on a slow machine none would ever show.
      const drawing = told.revisions && document.querySelector(DRAWING);
      if (!drawing) tell("revisions", Object.fromEntries(runs.map((r) => [r.id, look(r)])));
      if (drawing || runs.some((run) => run.active)) wait = BUSY_MS;
      showProgress();
      document.body.classList.remove("is-offline");
    } catch {
      document.body.classList.add("is-offline");
    }
    timer = setTimeout(follow, askAgain ? 0 : wait);
    asking = askAgain = false;
  }

  document.addEventListener("click", (event) => {
    const { send, name, subject, open, close } =
      event.target.closest("[data-send], [data-open], [data-close]")?.dataset ?? {};
    // Dash hears of typing a moment late, so a quick Enter would miss the last field.
    const inputs = event.target.closest(".sends-fields")?.querySelectorAll("input[id]") ?? [];
    const fields = Object.fromEntries([...inputs].map(({ id, value }) => [id, value]));
    if (send) dash.set_props(send, { data: { name, subject, fields, click: ++clicks } });
    if (open || close) dash.set_props(open || close, { opened: Boolean(open) });
  });

  function refuseLargeUpload(event) {
    const { upload, most } = event.target.closest?.("[data-upload]")?.dataset ?? {};
    const files = [...(event.dataTransfer?.files ?? event.target.files ?? [])];
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (!upload || size <= most) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.target.files) event.target.value = "";
    dash.set_props(`${upload}-error`, {
      children:
        `The upload has ${Math.ceil(size / 1e6)} MB, above the limit of ${most / 1e6} MB. ` +
        "Open it from the command line: frontier dashboard FILE.",
    });
  }
  document.addEventListener("change", refuseLargeUpload, true);
  document.addEventListener("drop", refuseLargeUpload, true);

  const styles = {};

  Object.assign(callbacks, {
    // Marks rows and cells without touching the grids, which may be in the middle of an edit.
    setStyle(name, rule) {
      styles[name] ??= document.head.appendChild(document.createElement("style"));
      styles[name].textContent = rule;
    },

    // Setting the choice at once, rather than through `derive`, shows the plan sooner.
    // A session store must hold no undefined: it would never equal what it saved, and loop.
    select(run, level, plan = null) {
      if (run === focus?.run) dash.set_props("choice", { data: { ...focus, level, plan, flipped: isFlipped } });
      setTimeout(() => dash.set_props("selection", { data: { run, level, plan } }), 30);
    },

    refresh: () => void follow(),

    derive(shown, selection, revisions, flipped, ...before) {
      if (!revisions) return before.map(() => dash.no_update);
      const ids = Object.keys(shown ?? {}).sort((a, b) => shown[a] - shown[b]);
      const known = ids.filter((id) => id in revisions);
      const wanted = ids.includes(selection?.run) ? selection.run : null;
      const run =
        [wanted, ...known].find((id) => revisions[id]) ?? wanted ?? known[0] ?? ids[0] ?? null;
      focus = { run, revision: revisions[run] ?? "" };
      isFlipped = flipped === run || undefined;
      const { level = null, plan = null, version } = (run === wanted && selection) || {};
      const now = [
        known.map((id) => [id, revisions[id]]),
        focus.revision ? run : "",
        focus,
        { ...focus, level, plan, version, flipped: isFlipped },
      ];
      return now.map((value, at) => (same(value, before[at]) ? dash.no_update : value));
    },

    viewRun({ name, subject }, before) {
      const shown = { ...before };
      const taken = new Set(Object.values(shown));
      let colour = 0;
      while (taken.has(colour)) colour += 1;
      if (name === "toggle") {
        if (subject in shown) delete shown[subject];
        else shown[subject] = colour;
        return [shown, dash.no_update];
      }
      if (document.querySelector(".at-problem")) dash.set_props("page", { value: "explore" });
      return [subject in shown ? dash.no_update : { [subject]: 0 }, { run: subject }];
    },

    go: (action) => action.name,

    turnPage(page) {
      window.scrollTo(0, 0);
      return [`at-${page}`, `/assets/help.html#${page}`];
    },
  });
})();
