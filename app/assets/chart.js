// The frontier chart and its table. Selections are drawn here, without asking for a new figure.
(() => {
  const dash = (window.dash_clientside ??= {});
  const callbacks = (dash.frontier ??= {});
  const INK = "#d6336c";

  let chart = null;
  let current = null;
  let marks = [];
  let edited = null;
  let composed = null;
  let plot = null;
  let lastTab;
  let markedRow;
  let lastPinClick;

  // What Dash says of a plan that is being adjusted may be an edit or two behind.
  const isEdited = (point) => edited && point?.plan === edited.plan && point.run === edited.run;
  const latest = (point) => (isEdited(point) ? edited : point);
  const isOnChart = (point) =>
    chart?.runs.includes(point?.run) && chart.axes.every((name) => name in point.values);

  // The ring and the planner's own plans lie over the chart, since Plotly would draw every point
  // again to move them. Only the private _fullLayout maps values to pixels, so Plotly is capped to
  // one major version.
  function pixels(values) {
    const { xaxis, yaxis } = plot?._fullLayout ?? {};
    return [xaxis, yaxis].map((axis, at) => {
      const exact = axis?.d2p?.(values[chart.axes[at]]);
      const within = Math.max(0, Math.min(exact, axis?._length));
      const isInside = exact === within;
      // Until the axes have grown to hold it, a plan waits at their edge.
      return { isInside, at: isInside || axis?.autorange ? axis._offset + within : NaN };
    });
  }

  function place(element, point) {
    const [x, y] = isOnChart(point) ? pixels(point.values).map(({ at }) => at) : [];
    const display = x >= 0 && y >= 0 ? "block" : "none";
    Object.assign(element.style, { display, left: `${x}px`, top: `${y}px` });
    element.classList.toggle("leftward", x > plot?.clientWidth - 190);
  }

  function placeOverlay() {
    place(document.getElementById("ring"), current);
    const layer = document.getElementById("own-marks");
    while (layer.children.length > marks.length) layer.lastChild.remove();
    marks.forEach((mark, at) => {
      const button = layer.children[at] ?? layer.appendChild(document.createElement("button"));
      button.className = `own-mark${mark.is_broken ? " broken" : ""}`;
      button.title = mark.text;
      button.replaceChildren(Object.assign(document.createElement("span"), { textContent: mark.name }));
      button.onclick = () => callbacks.select(mark.run, null, mark.plan);
      place(button, mark);
    });
    partLabels([...layer.querySelectorAll("span")]);
  }

  // From the bottom up, each label climbs above those that it would cover.
  function partLabels(labels) {
    const boxes = labels.map((label) => [label, label.getBoundingClientRect()]);
    const taken = [];
    for (const [label, { left, right, top, height }] of boxes.sort((a, b) => b[1].top - a[1].top)) {
      const beside = taken.filter((other) => other.left < right && left < other.right);
      const free = Math.min(top, ...beside.map((other) => other.top - height));
      label.style.translate = `0 ${free - top}px`;
      taken.push({ left, right, top: free });
    }
  }

  // Nothing to see: it makes the axes reach the planner's own plans.
  function room([across, up]) {
    const drawn = marks.filter(isOnChart);
    return {
      type: "scatter",
      x: drawn.map(({ values }) => values[across]),
      y: drawn.map(({ values }) => values[up]),
      mode: "markers",
      marker: { size: 24, opacity: 0 },
      hoverinfo: "skip",
      showlegend: false,
    };
  }

  function watchPlot() {
    const found = document.querySelector("#frontier .js-plotly-plot");
    if (!found?.on) return void setTimeout(watchPlot, 50);
    if (found === plot) return;
    plot = found;
    plot.on("plotly_afterplot", placeOverlay);
    plot.on("plotly_click", ({ points: [point] }) => {
      const run = chart?.runs[point.data.meta];
      if (run) callbacks.select(run, point.customdata);
    });
    placeOverlay();
  }

  function pinMarks(pins, [across, up]) {
    return {
      type: "scatter",
      x: pins.map(({ values }) => values[across]),
      y: pins.map(({ values }) => values[up]),
      text: pins.map(({ letter }) => letter),
      mode: "markers+text",
      textposition: "bottom left",
      textfont: { size: 13, weight: 700, color: INK },
      marker: { symbol: "square-open", size: 14, color: INK, line: { width: 1.5 } },
      hoverinfo: "skip",
      showlegend: false,
      cliponaxis: false,
    };
  }

  function limitLines(limits, [across, up]) {
    const line = { type: "line", line: { color: INK, width: 1, dash: "dash" } };
    const [x, y] = [limits?.[across], limits?.[up]];
    return [
      x !== undefined && { ...line, x0: x, x1: x, yref: "paper", y0: 0, y1: 1 },
      y > 0 && { ...line, y0: y, y1: y, xref: "paper", x0: 0, x1: 1 },
    ].filter(Boolean);
  }

  async function revealRow() {
    const grid = await dash_ag_grid.getApiAsync("points").catch(() => null);
    const node = markedRow && grid?.getRowNode(markedRow);
    if (!node) return;
    const { top, bottom } = grid.getVerticalPixelRange();
    if (node.rowTop < top || node.rowTop > bottom - node.rowHeight) {
      grid.ensureNodeVisible(node, "middle");
    }
  }

  Object.assign(callbacks, {
    composeChart(given, pinned, limits, own, topic) {
      marks = (own ?? []).map(latest);
      if (!given) return [dash.no_update, dash.no_update];
      const parts = JSON.stringify([pinned, limits, marks.map(({ run, plan }) => [run, plan])]);
      const isSame = given === chart && parts === composed;
      // The knee lies where the frontier is seen to bend, so the selection must know the scale.
      if (given.flipped !== (chart?.flipped ?? null)) dash.set_props("flipped", { data: given.flipped });
      [chart, composed] = [given, parts];
      watchPlot();
      placeOverlay();
      const fits = ({ values }) => pixels(values).every(({ isInside }) => isInside);
      if (isSame && marks.filter(isOnChart).every(fits)) return [dash.no_update, dash.no_update];
      const { figure, axes } = chart;
      const pins = pinMarks((pinned ?? []).filter(isOnChart), axes);
      const shapes = [...(figure.layout.shapes ?? []), ...limitLines(limits, axes)];
      const layout = { ...figure.layout, height: undefined, shapes };
      return [
        { data: [...figure.data, pins, room(axes)], layout: structuredClone(layout) },
        chart.topic === topic ? dash.no_update : chart.topic,
      ];
    },

    moveMark(mark) {
      current = edited = mark;
      marks = marks.some(isEdited) ? marks.map(latest) : [...marks, mark];
      placeOverlay();
    },

    revealPlan(tab, run) {
      // Another run leaves the page where it is, unless it was just planned again.
      const isWanted = run && (tab !== lastTab || tab === "again");
      lastTab = tab;
      const card = document.getElementById("plan-card");
      // A tab's content comes a moment after the tab, so follow the card until the user takes over.
      const following = new ResizeObserver(() => card.scrollIntoView({ block: "nearest" }));
      const stop = () => following.disconnect();
      if (isWanted && tab !== "picture") following.observe(card);
      for (const name of ["wheel", "pointerdown", "keydown"]) addEventListener(name, stop, { once: true });
      setTimeout(stop, 3000);
    },

    revealPins(pinned, action) {
      if (pinned?.length === 2 && action?.name === "add" && action.click !== lastPinClick) {
        setTimeout(() => document.getElementById("pins-card").scrollIntoView(), 100);
      }
      lastPinClick = action?.click;
    },

    markPoint(point, rows) {
      current = latest(point);
      placeOverlay();
      const isIt = ({ run, level }) => run === point?.run && level === point.level && !point.plan;
      const row = rows?.find(isIt);
      const rule = row && `#points [row-id="${CSS.escape(row.id)}"] { background: var(--picked) }`;
      callbacks.setStyle("row", rule ?? "");
      if (row?.id !== markedRow) setTimeout(revealRow);
      markedRow = row?.id;
    },
  });

  Object.assign((window.dashAgGridFunctions ??= {}), { revealRow });
  window.dashAgGridFunctions.pickRow = ({ data, event, column }) => {
    const isPick = event.type === "click" ? column.getColDef().field : event.key === "Enter";
    if (isPick) callbacks.select(data.run, data.level);
  };
})();
