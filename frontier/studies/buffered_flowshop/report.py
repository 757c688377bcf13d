"""The tables of the buffered flow shop's study, measured beside published."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from frontier.studies.buffered_flowshop import published
from frontier.studies.figures import boxes
from frontier.studies.statistics import verdicts
from frontier.studies.study import Section, Size

AUTO_JOBS = 30
"""Up to this size, auto is sure enough of the best permutation to measure a gain against it."""

_GAIN_TABLES = {
    "Gain by layout": (
        ("static",),
        "What the second cascade gains over the first, in percent, with access after stations 2 "
        "and 3 of 5. I22 is two places at each; C2 to C4 are shared places. The last column "
        "sets auto with the buffers against auto without them.",
    ),
    "Gain by place size": (
        ("intermediate", "centralised"),
        "The digits count large, medium and small places, for jobs of three sizes.",
    ),
    "Semi-dynamic demand": (("semi-dynamic",), "The gain over keeping a random incoming order."),
    "Paced line": (("paced",), "All times are equal, so only the setup cost counts."),
    "Other lines": (
        ("30 stations", "range", "Watson", "Watson, setups"),
        "The lines in the size of Watson et al. (2002) have uniform times here, and three shared "
        "places above 50 jobs.",
    ),
}


def report(rows: Any, size: Size) -> list[Section]:
    parts = {name: rows[rows["part"] == name] for name in ("hybrids", "gains", "taillard")}
    values = parts["hybrids"].pivot(index="jobs", columns="method", values="weighted")
    gains = _mean_gains(parts["gains"], "cascade-ga")
    gaps = _benchmark_gaps(parts["taillard"])
    return [
        _hybrids(parts["hybrids"], values),
        *_gains(parts["gains"], gains),
        _benchmarks(parts["taillard"], gaps),
        Section(
            "Färber's conclusions",
            "Judged by the means above, without a test of significance.",
            verdicts(dict(_conclusions(values, gains, gaps))),
        ),
    ]


def _hybrids(runs: Any, values: Any) -> Section:
    table = []
    for run in runs.itertuples():
        baseline = "fixed input" if run.method.startswith(("fixed", "semi")) else "A_P"
        theirs = dict(
            zip(published.HYBRID_COLUMNS, published.HYBRIDS.get(run.jobs, ()), strict=False)
        )
        table.append(
            {
                "jobs": int(run.jobs),
                "method": run.method,
                "objective": run.weighted,
                "proven": run.status == "optimal",
                "seconds": round(run.seconds, 2),
                "gain %": _gain(values.loc[run.jobs], run.method, baseline),
                "published objective": theirs.get(run.method),
                "published gain %": _gain(theirs, run.method, baseline),
            }
        )
    return Section(
        "Hybrids",
        "Makespan + 0.3 × setup cost on ten stations with three single places. The published "
        "instances are not known, so compare the gains: over the permutation model A_P, or for "
        "the semi-dynamic rows over the fixed input. A_NP is cp, A_C cp-cascade, A_M "
        "cp-multistart, A_MSS cp-shift-swap, A_MJP cp-positions, A_MSJ cp-successors and GA "
        "cascade-ga.",
        pd.DataFrame(table),
    )


def _gain(values: Any, method: str, baseline: str) -> float | None:
    return round(100 * (1 - values[method] / values[baseline]), 2) if method in values else None


def _mean_gains(runs: Any, algorithm: str) -> Any:
    return (
        runs[runs["algorithm"] == algorithm].groupby(["case", "layout"], sort=False)["gain"].mean()
    )


def _gains(runs: Any, means: Any) -> Iterator[Section]:
    by_auto, runs = _mean_gains(runs, "auto").round(2), runs[runs["algorithm"] != "auto"]
    for title, (cases, text) in _GAIN_TABLES.items():
        table = pd.DataFrame(
            {
                "case": case,
                "layout" if len(cases) < 3 else "variant": layout,
                "gain %": round(gain, 2),
                "published %": published.GAINS.get(case, {}).get(layout),
                f"auto %, up to {AUTO_JOBS} jobs": by_auto.get((case, layout)),
            }
            for case in cases
            for layout, gain in means[case].items()
        )
        figure = None
        if len(cases) == 1:
            figure = boxes(runs[runs["case"] == cases[0]], "layout", "gain", "Gain in %")
        yield Section(title, text, table.dropna(axis=1, how="all"), figure)


def _benchmark_gaps(runs: Any) -> Any:
    """By size, the mean over instances of the best over seeds."""
    best = runs.pivot_table("gap", ["jobs", "machines", "instance"], "layout", aggfunc="min")
    best["best layout"] = best[["I3", "C3", "I22"]].min(axis=1)
    return best.rename(columns={"none": "permutation"}).groupby(["jobs", "machines"]).mean()


def _benchmarks(runs: Any, gaps: Any) -> Section:
    table = []
    for (jobs, machines), means in gaps.iterrows():
        row: dict[str, Any] = {"size": f"{jobs:.0f} × {machines:.0f}"}
        theirs = published.TAILLARD_GAPS[jobs, machines]
        for column, gap in zip(published.TAILLARD_COLUMNS, theirs, strict=True):
            row |= {column: round(means[column], 2), f"published {column}": gap}
        table.append(row | {"auto, I3": round(means["auto"], 2)})
    return Section(
        "Taillard's benchmarks",
        "Percent above the best known permutation makespan, for the genetic algorithm and auto: "
        f"the mean over {runs['instance'].nunique()} instances of the best of "
        f"{runs['seed'].nunique()} run(s). Published are ten instances a size and the best of 8.",
        pd.DataFrame(table),
        boxes(runs, "layout", "gap", "% above the best permutation"),
    )


def _conclusions(values: Any, gains: Any, gaps: Any) -> Iterator[tuple[str, bool]]:
    static, means = gains["static"], values.mean()
    hybrids = ["A_C", "A_M", "A_MSS", "A_MJP", "A_MSJ"]
    yield "The best hybrid beats the full model alone.", means[hybrids].min() < means["A_NP"] - 1e-9
    yield "No hybrid beats the genetic algorithm.", means["GA"] <= means[hybrids].min() + 1e-9
    yield "Each further shared place gains more.", static["C2"] < static["C3"] < static["C4"]
    yield "Four shared places beat two at each station.", static["C4"] > static["I22"]
    for case in ("intermediate", "centralised"):
        yield f"Large {case} places beat small ones.", gains[case]["300"] > gains[case]["012"]
    yield (
        "Of the same sizes, shared places gain more.",
        gains["centralised"].mean() > gains["intermediate"].mean(),
    )
    yield "A fixed input leaves more to gain.", gains["semi-dynamic"].mean() > static.mean()
    yield "A paced line gains more than an unpaced one.", gains["paced"].mean() > static.mean()
    long_line = gains["30 stations"]
    yield "Setup costs raise the gain.", long_line["setup costs"] > long_line["no setup costs"]
    yield "Wider processing times raise the gain.", gains["range"].iloc[-1] > gains["range"].iloc[0]
    yield (
        "On Taillard's instances, buffers beat the permutation cascade.",
        gaps["best layout"].mean() < gaps["permutation"].mean(),
    )
