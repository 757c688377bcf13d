// The run form: what its fields mean, and what is set in the sections that are folded.
(() => {
  const dash = (window.dash_clientside ??= {});
  const callbacks = (dash.frontier ??= {});
  const MODES = { single: "one objective", weights: "weighted sum" };

  const itemsOf = (groups) => (groups ?? []).flatMap((group) => group.items);
  const find = (items, value) => items?.find((item) => item.value === value);
  const sentence = (text) => (text ? text[0].toUpperCase() + text.slice(1) : null);

  Object.assign(callbacks, {
    offerVariants(groups, varied) {
      if (varied && !find(itemsOf(groups), varied)) dash.set_props("vary", { value: null });
      return groups;
    },

    describeForm(mode, first, second, levels, limits, algorithms, seed, seeds, vary, ...more) {
      const [variants, limited, objectives, groups] = more;
      const name = (objective) => find(objectives, objective)?.label.toLowerCase();
      const set = limited
        .map(({ limit }, at) => [name(limit), limits[at] ?? ""])
        .filter(([, most]) => most !== "");
      const varied = find(itemsOf(groups), vary)?.label.toLowerCase();
      const isRule = Boolean(vary?.startsWith("rule:"));
      const advanced = [
        MODES[mode],
        mode === "pair" && levels && "all levels",
        algorithms.join() !== "auto" && algorithms.join(", "),
        seeds > 1 ? `${seeds} seeds` : seed > 0 && `seed ${seed}`,
      ];
      return [
        `card mode-${mode}`,
        mode === "pair" ? "Trade" : "Minimise",
        ...[first, second].map((objective) => sentence(find(objectives, objective)?.summary)),
        set.map((limit) => limit.join(" ≤ ")).join(", "),
        !varied ? "" : isRule ? `with and without ${varied}` : `${varied} ${variants ?? ""}`,
        advanced.filter(Boolean).join(" · "),
        isRule,
      ];
    },
  });

  (window.dashMantineFunctions ??= {}).describedOption = ({ option, checked }) =>
    React.createElement(
      "div",
      { className: checked ? "option checked" : "option" },
      React.createElement("b", null, option.label),
      React.createElement("span", null, option.summary),
    );
})();
