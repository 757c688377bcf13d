// Adjusting a plan by hand. The server changes, scores and keeps the plan; this draws its answer.
// Edits go past Dash, which drops a request that is overtaken and would redraw every run.
(() => {
  const dash = (window.dash_clientside ??= {});
  const callbacks = (dash.frontier ??= {});
  const SETTLE_MS = 500;
  const ROWS_WITH_NAMES = 4;
  const VARIANTS_NAMED = 3;
  const byId = (id) => document.getElementById(id);
  const count = new Intl.NumberFormat("en").format;

  let plan = null; // the server's last answer
  let cursor = 0;
  let picking = null; // {name: "move" | "swap", run} while the second run is being chosen
  let dragged = null;
  let queue = Promise.resolve();
  let named = 0;
  let settling = null;
  let announced = null;
  let selected = null;
  const histories = new Map(); // by plan: {undo, redo}, each a list of {runs, locked}

  function element(tag, className, ...content) {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...content);
    return made;
  }

  const chips = () => byId("board").children;
  const groupOf = (run) => plan.groups[run[0]] ?? run[0];
  const history = () => histories.get(plan.target.plan) ?? { undo: [], redo: [] };

  function describe(at) {
    const [first, last] = [plan.cuts[at] + 1, plan.cuts[at + 1]];
    const run = plan.runs[at];
    const place = first === last ? `position ${count(last)}` : `positions ${count(first)} to ${count(last)}`;
    const notes = [last <= plan.locked && "locked", plan.flags[at]].filter(Boolean);
    const variants = [...new Set(run)].filter((product) => product !== groupOf(run));
    const listed = variants.slice(0, VARIANTS_NAMED).join(", ") + (variants.length > VARIANTS_NAMED ? ", …" : "");
    const units = `${count(run.length)} ${run.length > 1 ? "units" : "unit"} of ${groupOf(run)}`;
    return [listed ? `${units} (${listed})` : units, place, ...notes].join(", ");
  }

  function chip([group, units, isLocked, isFlagged]) {
    const made = element("div", "chip", element("span", "", group), element("b", "", units));
    Object.assign(made, { role: "option", draggable: !isLocked });
    made.classList.toggle("locked", isLocked);
    made.classList.toggle("flagged", isFlagged);
    const [colour, ink] = plan.colours[group];
    made.style.cssText = `background-color:${colour};color:${ink};--units:${units}`;
    return made;
  }

  // An edit changes few of a day's thousand runs, and making them all anew is the slow part.
  function drawRuns() {
    const board = byId("board");
    const wanted = plan.runs.map((run, at) => [groupOf(run), run.length, plan.cuts[at] < plan.locked, at in plan.flags]);
    const looks = wanted.map((parts) => JSON.stringify(parts));
    let next = board.firstChild;
    wanted.forEach((parts, at) => {
      if (next && next.looks !== looks[at] && next.looks !== looks[at + 1]) {
        const gone = next;
        next = next.nextSibling;
        gone.remove();
      }
      if (next?.looks === looks[at]) next = next.nextSibling;
      else board.insertBefore(Object.assign(chip(parts), { looks: looks[at] }), next);
    });
    while (board.children.length > wanted.length) board.lastChild.remove();
  }

  function chooseLooks() {
    const board = byId("board");
    const letters = plan.runs.reduce((sum, run) => sum + groupOf(run).length + 5, 0);
    const isCompact = 7 * letters > ROWS_WITH_NAMES * board.clientWidth;
    board.classList.toggle("compact", isCompact);
    board.style.setProperty("--unit", `${Math.max(5, (0.7 * board.clientWidth) / plan.cuts.at(-1))}px`);
    const key = Object.entries(isCompact ? plan.colours : {}).map(([name, [colour]]) => {
      const entry = element("span", "swatch", name);
      entry.style.setProperty("--run", colour);
      return entry;
    });
    byId("board-key").replaceChildren(...key);
  }

  function draw() {
    drawRuns();
    const scores = plan.scores.map(({ name, value, change }) => {
      const better = change.startsWith("−") ? "better" : "worse";
      return element("span", "", `${name} `, element("b", "", value), element("i", better, change));
    });
    byId("adjust-scores").replaceChildren(...scores);
    byId("adjust-rules").replaceChildren(...plan.broken.map((text) => element("p", "error", text)));
    point(cursor);
  }

  function point(at) {
    const board = byId("board");
    cursor = Math.max(0, Math.min(at, plan.runs.length - 1));
    for (const old of board.querySelectorAll("[aria-selected], .picked")) {
      old.removeAttribute("aria-selected");
      old.classList.remove("picked");
    }
    const current = chips()[cursor];
    current.id ||= `run-${++named}`;
    current.ariaLabel = describe(cursor);
    current.ariaSelected = "true";
    chips()[picking?.run]?.classList.add("picked");
    board.setAttribute("aria-activedescendant", current.id);
    const top = current.offsetTop - 6;
    const lowest = top + current.offsetHeight + 12 - board.clientHeight;
    board.scrollTop = Math.max(lowest, Math.min(top, board.scrollTop));
    const { undo, redo } = history();
    const isOff = { undo: !undo.length, redo: !redo.length, unlock: plan.locked <= plan.frozen };
    for (const [name, off] of Object.entries(isOff)) {
      document.querySelector(`[data-adjust=${name}]`).ariaDisabled = String(off);
    }
    const asks = { swap: "Choose the run to swap it with", move: "Choose the run to put it before" };
    say(picking ? `${describe(picking.run)}. ${asks[picking.name]}: click, or arrows and Enter.` : describe(cursor));
  }

  function say(...content) {
    byId("adjust-status").className = "hint";
    byId("adjust-status").replaceChildren(...content);
  }

  function refuse(message) {
    say(message);
    byId("adjust-status").className = "hint refused";
  }

  async function ask(request) {
    const headers = { "Content-Type": "application/json" };
    return (await fetch("/adjust", { method: "POST", headers, body: JSON.stringify(request) })).json();
  }

  // One thing at a time, so that quick keys each act on the answer to the last.
  function inTurn(step) {
    queue = queue.then(step).catch(() => refuse("The dashboard did not answer. Nothing was changed."));
  }

  // Applies an edit to `from`, and notes the plan as it was in one list of the history.
  async function send(edit, cursorAfter = cursor, from = plan, list = "undo") {
    clearTimeout(settling);
    settling = null;
    const { runs, locked } = plan;
    const answer = await ask({ target: plan.target, runs: from.runs, locked: from.locked, edit });
    if (answer.error) refuse(answer.error);
    else {
      const past = history();
      past[list].push({ runs, locked });
      if (from === plan) past.redo = [];
      histories.set(answer.target.plan, past);
      [plan, cursor] = [answer, cursorAfter];
      draw();
      callbacks.moveMark(plan.mark);
      byId("print").href = `/print?${new URLSearchParams(plan.target)}`;
      byId("adjust-rules").scrollIntoView({ block: "nearest" });
    }
    // The other panels take longer to draw, so they wait for a pause.
    if (history().undo.length + history().redo.length) settling = setTimeout(announce, SETTLE_MS);
    return !answer.error;
  }

  function announce() {
    settling = null;
    announced = Date.now();
    dash.set_props("selection", { data: { ...plan.target, version: announced } });
    dash.set_props("plans-changed", { data: announced });
  }

  function move(run, before) {
    const isNoMove = before === run || before === run + 1 || before < 0 || before > plan.runs.length;
    return isNoMove ? point(run) : send({ name: "move", numbers: [run, before] }, before - (before > run));
  }

  const swap = (run, other) => (run === other ? point(run) : send({ name: "swap", numbers: [run, other] }, other));

  async function travel(from, to) {
    const state = history()[from].at(-1);
    if (state && (await send({ name: "keep", numbers: [] }, cursor, state, to))) {
      history()[from].pop();
      point(cursor);
    }
  }

  function askWhereToSplit() {
    const [run, units] = [cursor, plan.runs[cursor].length];
    const split = (after) => send({ name: "split", numbers: [run, after] }, run + 1);
    if (units <= 2 || plan.cuts[run] < plan.locked) return split(1);
    const field = Object.assign(element("input", ""), { type: "number", required: true, min: 1, max: units - 1 });
    Object.assign(field, { value: Math.floor(units / 2), ariaLabel: "Split after so many units" });
    const form = element("form", "", "Split after", field, `of ${count(units)} units`, element("button", "", "OK"));
    form.onsubmit = (event) => {
      event.preventDefault();
      byId("board").focus();
      inTurn(() => split(field.valueAsNumber));
    };
    say(form);
    field.focus();
    field.select();
  }

  function finishPicking(at) {
    const { name, run } = picking ?? {};
    picking = null;
    return name ? { move, swap }[name](run, at) : point(at);
  }

  function row(step) {
    const [all, from] = [[...chips()], chips()[cursor]];
    const middle = from.offsetLeft + from.offsetWidth / 2;
    const beyond = all.filter((other) => step * (other.offsetTop - from.offsetTop) > 0);
    const line = beyond.filter((other) => other.offsetTop === beyond.at(step > 0 ? 0 : -1).offsetTop);
    point(all.indexOf(line.findLast((other) => other.offsetLeft <= middle) ?? line[0] ?? from));
  }

  const pick = (name) => () => {
    picking = { name, run: cursor };
    point(cursor);
  };

  const ACTIONS = {
    earlier: () => move(cursor, cursor - 1),
    later: () => move(cursor, cursor + 2),
    move: pick("move"),
    swap: pick("swap"),
    split: askWhereToSplit,
    lock: () => send({ name: "lock", numbers: [cursor] }),
    unlock: () => plan.locked > plan.frozen && send({ name: "unlock", numbers: [] }),
    undo: () => travel("undo", "redo"),
    redo: () => travel("redo", "undo"),
  };
  const WALKS = {
    arrowleft: () => point(cursor - 1),
    arrowright: () => point(cursor + 1),
    arrowup: () => row(-1),
    arrowdown: () => row(1),
    home: () => point(0),
    end: () => point(Infinity),
    enter: () => finishPicking(cursor),
  };
  const SHORTCUTS = {
    "shift+arrowleft": "earlier",
    "shift+arrowright": "later",
    m: "move",
    x: "swap",
    s: "split",
    l: "lock",
    u: "unlock",
    "ctrl+z": "undo",
    "ctrl+y": "redo",
    "ctrl+shift+z": "redo",
    escape: "cancel",
  };

  function act(name) {
    byId("board").focus({ preventScroll: true });
    inTurn(() => {
      picking = null;
      return name in ACTIONS ? ACTIONS[name]() : point(cursor);
    });
  }

  function runAt(event) {
    const found = event.target.closest?.("#board .chip");
    return found ? [...chips()].indexOf(found) : -1;
  }

  document.addEventListener("mouseover", (event) => {
    const at = runAt(event);
    if (plan && at >= 0) event.target.title = describe(at);
  });

  document.addEventListener("keydown", (event) => {
    if (!plan || event.altKey || !event.target.closest?.("#adjust")) return;
    const held = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + (event.shiftKey ? "shift+" : "");
    const key = held + event.key.toLowerCase();
    if (event.target.closest("form") && key !== "escape") return;
    if (key in SHORTCUTS) act(SHORTCUTS[key]);
    else if (key in WALKS && event.target.id === "board") inTurn(WALKS[key]);
    else return;
    event.preventDefault();
  });

  document.addEventListener("click", (event) => {
    const name = event.target.closest("[data-adjust]")?.dataset.adjust;
    const at = runAt(event);
    if (plan && name) act(name);
    else if (at >= 0) inTurn(() => finishPicking(at));
  });

  // Where a dragged run would land: before or after another, or with Shift in its place.
  function landing(event) {
    const isBlank = event.target.id === "board" && event.clientY > [...chips()].at(-1).getBoundingClientRect().top;
    const at = isBlank ? plan.runs.length - 1 : runAt(event);
    if (dragged === null || !(at >= 0)) return null;
    const { left, width } = chips()[at].getBoundingClientRect();
    const isAfter = isBlank || event.clientX > left + width / 2;
    return { at, side: event.shiftKey ? "onto" : isAfter ? "after" : "before" };
  }

  function showLanding(place) {
    byId("board").querySelector("[data-landing]")?.removeAttribute("data-landing");
    if (place) chips()[place.at].dataset.landing = place.side;
  }

  document.addEventListener("dragstart", (event) => {
    dragged = runAt(event) >= 0 ? runAt(event) : null;
    if (dragged !== null) event.dataTransfer.setData("text/plain", describe(dragged));
  });
  for (const name of ["dragenter", "dragover"]) {
    document.addEventListener(name, (event) => {
      if (dragged === null) return;
      const place = landing(event);
      showLanding(place);
      if (place) event.preventDefault();
    });
  }
  document.addEventListener("dragend", () => {
    if (dragged !== null) showLanding((dragged = null));
  });
  document.addEventListener("drop", (event) => {
    const [run, place] = [dragged, dragged !== null && landing(event)];
    if (!place) return;
    event.preventDefault();
    showLanding((dragged = picking = null));
    byId("board").focus({ preventScroll: true });
    inTurn(() => (place.side === "onto" ? swap(run, place.at) : move(run, place.at + (place.side === "after"))));
  });

  callbacks.openBoard = (choice, tab) => {
    const before = selected;
    selected = JSON.stringify([choice?.run, choice?.level, choice?.plan]);
    const isOpen = plan && choice?.plan && choice.plan === plan.target.plan && choice.run === plan.target.run;
    // A live run renews the choice all the time. Only another plan ends what is under way.
    const isOther = selected !== before && !isOpen;
    if (isOther && settling) {
      clearTimeout(settling);
      settling = null;
      dash.set_props("plans-changed", { data: Date.now() });
    }
    if (tab !== "adjust" || !choice?.revision) return;
    inTurn(async () => {
      const isBusy = settling || picking || dragged !== null;
      if ((isOpen && choice.version === announced) || (isBusy && !isOther)) return;
      const answer = await ask({ target: choice });
      byId("adjust").classList.toggle("unavailable", Boolean(answer.error));
      if (answer.error) {
        plan = null;
        return say(answer.error);
      }
      if (JSON.stringify(answer) === JSON.stringify(plan)) return;
      [plan, cursor, picking] = [answer, answer.cuts.findIndex((at) => at >= answer.locked), null];
      byId("board").replaceChildren();
      chooseLooks();
      draw();
    });
  };
})();
