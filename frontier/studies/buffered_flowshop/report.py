"""The tables of the buffered flow shop's study, measured beside published."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import pandas as pd

from frontier.studies.buffered_flowshop import published
from frontier.studies.buffered_flowshop.conclusions import conclusions
from frontier.studies.buffered_flowshop.trials import WORK, Experiment
from frontier.studies.figures import boxes
from frontier.studies.study import Section, Size

_INSTANCE = ["case", "method", "layout", "jobs", "instance"]
_NOT_RERUN = {
    "Fixed orders (5.2.1)": "The number of jobs is not stated.",
    "Hybrid tuning (5.4)": "It chose the hybrids' defaults, by one solver's speed in 600 s.",
    "GA operator maps and variability (6.8)": "The buffers or the size are not stated.",
    "GA tuning (6.9)": "Its levels do not give its count of settings, and its clustering is open.",
    "GA run time (6.10)": "It times the thesis's own program.",
    "Brucker's tabu search (7.9.2)": "It solves another problem. Its figures are quoted.",
}


def report(experiments: Sequence[Experiment], rows: Any, size: Size) -> list[Section]:
    sections, gains, runs = [_design(size)], {}, {}
    chosen = (experiment for experiment in experiments if size in experiment.samples)
    for title, group in groupby(chosen, lambda experiment: experiment.title):
        parts = [(experiment, _runs(experiment, rows, size)) for experiment in group]
        runs[title] = pd.concat([part for _, part in parts])
        if title != "Taillard":
            gains[title] = pd.concat([_gains(*part) for part in parts])
            sections.append(
                _gain_section([part[0] for part in parts], gains[title], runs[title], size)
            )
    gaps = _gaps(runs["Taillard"])
    return [
        *sections,
        _hybrids(gains),
        *_benchmarks(gaps),
        Section(
            "Färber's conclusions",
            "Judged by the means above, without a test of significance. Our readings: two "
            "layouts match if their gains are within a tenth of each other's, setup times add "
            "nothing if they raise the gain by less than a tenth of it, and to double is to "
            "multiply by at least 1.5.",
            conclusions(gains, gaps),
        ),
        Section("Not rerun", table=pd.DataFrame(_NOT_RERUN.items(), columns=["experiment", "why"])),
    ]


def _design(size: Size) -> Section:
    text = (
        "Gains are in percent of makespan + 0.3 × setup cost. Only Taillard's instances are the "
        "thesis's own; the others are drawn from its generators, so compare trends. Every search "
        "seed runs on the same instances."
    )
    if size != "full":
        text += (
            "\nThis is a reduced design. The published gains are means over more sizes, and a "
            f"constraint model has {WORK[size]} of CP-SAT's deterministic seconds, not 600 s."
        )
    return Section("Design", text)


def _runs(experiment: Experiment, rows: Any, size: Size) -> Any:
    """An experiment's runs, each with its baseline's value."""
    values = dict(zip(rows["_trial"], rows["weighted"], strict=True))
    runs = pd.DataFrame(
        place | {"value": values[trial.key], "before": values[before.key]}
        for place, trial, before in experiment.trials(size)
    )
    return runs.assign(gain=_gain(runs["value"], runs["before"]))


def _gain(value: Any, before: Any) -> Any:
    return 100 * (1 - value / before)


def _gains(experiment: Experiment, runs: Any) -> Any:
    """For each instance and layout, the gain and the published mean, in a table's `line`."""
    by_instance = runs.groupby(_INSTANCE, sort=False, as_index=False)
    gains = by_instance[["gain"]].mean()
    if experiment.best_of_seeds:
        best = by_instance[["value", "before"]].min()
        gains["gain"] = _gain(best["value"], best["before"])
    if experiment.best_of_methods:
        others = [column for column in _INSTANCE if column != "method"]
        gains = gains.groupby(others, sort=False, as_index=False)[["gain"]].max()
    by_method = len(experiment.methods) > 1 and not experiment.best_of_methods
    gains["line"] = gains["method" if by_method else "case"]
    theirs = {
        (line, layout): gain
        for line, figures in experiment.published.items()
        for layout, gain in zip(experiment.layouts, figures, strict=True)
    }
    places = zip(gains["line"], gains["layout"], strict=True)
    return gains.assign(published=[theirs.get(place, float("nan")) for place in places])


def _gain_section(experiments: Sequence[Experiment], gains: Any, runs: Any, size: Size) -> Section:
    means = gains.groupby(["line", "layout"], sort=False)[["gain", "published"]].mean().round(2)
    table = means.rename(columns={"gain": "gain %", "published": "published %"}).reset_index()
    figure = None
    if table["line"].nunique() == 1 and not experiments[0].best_of_methods:
        table, figure = table.drop(columns="line"), boxes(runs, "layout", "gain", "Gain in %")
    label = "method" if table.get("line", pd.Series()).isin(runs["method"]).any() else "case"
    text = f"{experiments[0].text}\nHere: {_sample(experiments, size)}."
    if size != "full" and experiments[0].published:
        text += f" With --full: {_sample(experiments, 'full')}."
    table = table.dropna(axis=1, how="all").rename(columns={"line": label})
    return Section(experiments[0].title, text, table, figure)


def _sample(experiments: Sequence[Experiment], size: Size) -> str:
    return "; ".join(
        f"{instances} instance(s) of {', '.join(map(str, jobs))} jobs, {seeds} seed(s)"
        for jobs, seeds, instances in (experiment.samples[size] for experiment in experiments)
    )


def _hybrids(gains: dict[str, Any]) -> Section:
    static, fixed = (gains[f"Eight layouts, {case}"] for case in ("static", "semi-dynamic"))
    static = static[static["layout"].str.startswith("I")]
    fixed = fixed[fixed["layout"] == "I333"]
    table = []
    for runs, prefix, baseline in ((static, "", "A_P"), (fixed, "semi ", "fixed input")):
        names = prefix + runs["method"].str.split().str[0]
        for (jobs, name), gain in runs.groupby(["jobs", names], sort=False)["gain"].max().items():
            if jobs in published.HYBRIDS:
                theirs = dict(zip(published.HYBRID_COLUMNS, published.HYBRIDS[jobs], strict=True))
                table.append((jobs, name, gain, _gain(theirs[name], theirs[baseline])))
    return Section(
        "Hybrids",
        "Tables 8.2 to 8.5: the runs on the eight layouts, by number of jobs. Static lines have "
        "the best intermediate layout and limit, and semi-dynamic lines have I333.",
        pd.DataFrame(table, columns=["jobs", "method", "gain %", "published gain %"]).round(2),
    )


def _gaps(runs: Any) -> Any:
    """Taillard's runs in percent above the best permutation, with the baselines as a layout."""
    bred = runs[runs["method"] == "GA"]
    first = bred[bred["layout"] == "I3"]
    runs = pd.concat(
        [
            first.assign(layout="permutation", value=first["before"]),
            bred,
            runs[runs["method"] == "auto"].assign(layout="auto, I3"),
        ]
    )
    best = {
        (f"{known.jobs} × {known.machines}", known.seed): known.best_permutation
        for known in published.TAILLARD.values()
    }
    references = [best[key] for key in zip(runs["case"], runs["instance"], strict=True)]
    return runs.assign(gap=100 * (runs["value"] / references - 1))


def _benchmarks(runs: Any) -> Iterator[Section]:
    table, quoted = [], []
    for index, (jobs, machines) in enumerate(published.TAILLARD_GAPS):
        size = f"{jobs} × {machines}"
        if (own := runs[runs["case"] == size]).empty:
            continue
        means = own.groupby("layout")["gap"].mean()
        least = own.pivot_table("gap", "instance", "layout", aggfunc="min", sort=False)
        least["best layout"] = least[["I3", "C3", "I22"]].min(axis=1)
        theirs = dict(
            zip(published.TAILLARD_COLUMNS, published.TAILLARD_GAPS[jobs, machines], strict=True)
        )
        their_means = {name: gaps[index] for name, gaps in published.TAILLARD_MEANS.items()}
        table += [
            {
                "size": size,
                "layout": layout,
                "one run": means.get(layout),
                "published mean": their_means.get(layout),
                "best run": gap,
                "published best": theirs.get(layout),
            }
            for layout, gap in least.mean().items()
        ]
        quoted.append(
            {"size": size, **least.filter(like="limited").mean()}
            | {f"Brucker, {name}": gaps[index] for name, gaps in published.BRUCKER.items()}
        )
    yield Section(
        "Taillard's benchmarks",
        "Section 7.9.2. Percent above the best known permutation makespan, over "
        f"{len(runs.groupby(['case', 'instance']))} instance(s). One run is the mean of "
        f"{runs['seed'].nunique()} seeds, and the best run their best; published are ten "
        "instances a size and 8 seeds. Limited places have the sizes 1, 2 and 3. auto runs once, "
        "and stops on the clock.",
        pd.DataFrame(table).round(2),
        boxes(runs, "layout", "gap", "% above the best permutation"),
    )
    yield Section(
        "Beside Brucker's tabu search",
        "The GA's best run with limited places, and the figures that the thesis quotes for so "
        "many places between all stations. They are not like for like: Brucker's places are all "
        "the storage there is, while here jobs also queue without limit.",
        pd.DataFrame(quoted).round(2),
    )
