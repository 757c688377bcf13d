// The frontier chart and its table. Selections are drawn here, without asking for a new figure.
(() => {
  const dash = (window.dash_clientside ??= {});
  const callbacks = (dash.frontier ??= {});
  const INK = "#d6336c";

  let chart = null;
  let current = null;
  let plot = null;
  let markedRow;
  let lastPinClick;

  const isOnChart = (point) =>
    chart?.runs.includes(point?.run) && chart.axes.every((name) => name in point.values);

  // The ring lies over the chart, since Plotly would draw every point again to move it.
  // Only the private _fullLayout maps values to pixels, so Plotly is capped to one major version.
  function placeRing() {
    const { xaxis, yaxis } = plot?._fullLayout ?? {};
    const spot = [xaxis, yaxis].map((axis, at) => {
      const pixel = isOnChart(current) ? axis?.d2p?.(current.values[chart.axes[at]]) : NaN;
      return pixel >= 0 && pixel <= axis._length ? `${axis._offset + pixel}px` : null;
    });
    const looks = { display: spot.every(Boolean) ? "block" : "none", left: spot[0], top: spot[1] };
    Object.assign(document.getElementById("ring").style, looks);
  }

  function watchPlot() {
    const found = document.querySelector("#frontier .js-plotly-plot");
    if (!found?.on) return void setTimeout(watchPlot, 50);
    if (found === plot) return;
    plot = found;
    plot.on("plotly_afterplot", placeRing);
    plot.on("plotly_click", ({ points: [point] }) => {
      const run = chart?.runs[point.data.meta];
      if (run) callbacks.select(run, point.customdata);
    });
    placeRing();
  }

  function pinMarks(pins, [across, up]) {
    return {
      type: "scatter",
      x: pins.map(({ values }) => values[across]),
      y: pins.map(({ values }) => values[up]),
      text: pins.map(({ letter }) => letter),
      mode: "markers+text",
      textposition: "top right",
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

  async function revealRow(id) {
    const grid = await dash_ag_grid.getApiAsync("points").catch(() => null);
    const node = grid?.getRowNode(id);
    if (!node) return;
    const { top, bottom } = grid.getVerticalPixelRange();
    if (node.rowTop < top || node.rowTop > bottom - node.rowHeight) {
      grid.ensureNodeVisible(node, "middle");
    }
  }

  Object.assign(callbacks, {
    composeChart(given, pinned, limits, topic) {
      if (!given) return [dash.no_update, dash.no_update];
      chart = given;
      watchPlot();
      const { figure, axes } = chart;
      const pins = pinMarks((pinned ?? []).filter(isOnChart), axes);
      const layout = { ...figure.layout, height: undefined, shapes: limitLines(limits, axes) };
      return [
        { data: [...figure.data, pins], layout: structuredClone(layout) },
        chart.topic === topic ? dash.no_update : chart.topic,
      ];
    },

    revealPins(pinned, action) {
      if (pinned?.length === 2 && action?.name === "add" && action.click !== lastPinClick) {
        setTimeout(() => document.getElementById("pins-card").scrollIntoView(), 100);
      }
      lastPinClick = action?.click;
    },

    markPoint(point, rows) {
      current = point;
      placeRing();
      const row = rows?.find(({ run, level }) => run === point?.run && level === point.level);
      const rule = row && `#points [row-id="${CSS.escape(row.id)}"] { background: var(--picked) }`;
      callbacks.setStyle("row", rule ?? "");
      if (row && row.id !== markedRow) setTimeout(revealRow, 400, row.id);
      markedRow = row?.id;
    },
  });

  (window.dashAgGridFunctions ??= {}).pickRow = ({ data, event, column }) => {
    const isPick = event.type === "click" ? column.getColDef().field : event.key === "Enter";
    if (isPick) callbacks.select(data.run, data.level);
  };
})();
