"""The tables, tests and conclusions of McMullen's flow shop study."""

import math
from typing import Any, NamedTuple

import pandas as pd
from scipy import stats
from statsmodels.multivariate.manova import MANOVA

from frontier.studies.figures import boxes
from frontier.studies.jit_flowshop.published import (
    MEASURES,
    PUBLISHED_BY_RATE,
    PUBLISHED_DEVIATION,
    PUBLISHED_FINDINGS,
    PUBLISHED_OVERALL,
    PUBLISHED_TESTS,
    PUBLISHED_WILKS_LAMBDA,
    published,
)
from frontier.studies.statistics import SIGNIFICANCE, above_zero, anova, verdicts
from frontier.studies.study import Row, Section, Size

_PERFECT = {"void_ratio": 0, "inferiority_pct": 0, "percentile": 100}


class _Line(NamedTuple):
    slope: float
    f: float
    p: float


def report(runs: Any, size: Size) -> list[Section]:
    by_level = 100 - 100 * runs.levels_lost / runs.sequences
    runs = runs.assign(by_sequence=runs.percentile, percentile=by_level)
    annealed = runs[runs.algorithm == "annealing"].astype({"rate": int})
    # As in the paper, one observation is one problem at one cooling rate.
    averaged = [*MEASURES, "sequences", "seconds", "moves", "by_sequence"]
    cases = annealed.groupby(["problem", "rate"], sort=False)[averaged].mean().astype(float)
    cases = cases.reset_index()
    counted = runs[runs.algorithm == "enumeration"]
    return [
        Section(
            "Overall",
            f"{len(counted)} of the paper's {len(published())} problems, with "
            f"{annealed.seed.nunique()} annealing run(s) at each cooling rate. The paper publishes "
            "no times, so they are drawn from its range: compare trends, not values. Enumerating "
            f"all {counted.sequences.sum():,} sequences took {counted.seconds.sum():.1f} s; the "
            "paper needed up to 16.8 hours for one problem.",
            _overall(runs, cases),
        ),
        Section(
            "By cooling rate",
            "Rate 1 cools fastest. Sets 1 and 2 and problems 4-8 and 4-9 run at rates 5 and 6 too. "
            "That is our inference from the paper's means.",
            _by_rate(cases),
        ),
        Section("The percentile", _about_percentile(cases)),
        Section(
            "The paper's conclusions", f"At the {SIGNIFICANCE:.0%} level.", _conclusions(cases)
        ),
        Section("Tests", "One observation is one problem at one cooling rate.", _tests(cases)),
        *(
            Section(
                f"{label.capitalize()} by cooling rate", figure=boxes(cases, "rate", name, label)
            )
            for name, label in MEASURES.items()
        ),
        Section("By problem", "Means over the cooling rates.", _by_problem(counted, cases)),
    ]


def _about_percentile(cases: Any) -> str:
    return (
        "The paper's percentiles imply only 44 to 500 better sequences, however many there are, so "
        "in our reading it counts one for each makespan that is missed or beaten. That is the "
        f"percentile by level: {cases.percentile.mean():.3f} here, and "
        f"{PUBLISHED_OVERALL['percentile']} in the paper. Counting every better sequence, as its "
        f"definition says, gives {cases.by_sequence.mean():.3f}."
    )


def _beside(measured: Any, theirs: Any) -> Row:
    row = {}
    for name, label in MEASURES.items():
        row[label] = round(measured[name].mean(), 4)
        row[f"published {label.split()[0]}"] = "-" if theirs is None else theirs[name]
    return row | {"percentile by sequence": round(measured.by_sequence.mean(), 4)}


def _overall(runs: Any, cases: Any) -> Any:
    groups = [
        ("annealing", cases, PUBLISHED_OVERALL),
        ("auto", runs[runs.algorithm == "auto"], None),
    ]
    return pd.DataFrame(
        {"algorithm": name, **_beside(rows, theirs), "seconds": round(rows.seconds.mean(), 3)}
        for name, rows, theirs in groups
    )


def _by_rate(cases: Any) -> Any:
    return pd.DataFrame(
        {
            "rate": rate,
            "problems": len(rows),
            "moves": round(rows.moves.mean()),
            **_beside(rows, {name: means[rate - 1] for name, means in PUBLISHED_BY_RATE.items()}),
        }
        for rate, rows in cases.groupby("rate")
    )


def _by_problem(counted: Any, cases: Any) -> Any:
    return pd.DataFrame(
        {
            "problem": run.problem,
            "demand": run.demand,
            "sequences": run.sequences,
            "levels": run.levels,
            **_beside(cases[cases.problem == run.problem], published().loc[run.problem]),
        }
        for run in counted.itertuples()
    )


def _shortfall(table: Any, name: str) -> Any:
    """How far a measure is from that of the exact frontier."""
    return (table[name] - _PERFECT[name]).abs()


def _by_cooling(cases: Any, name: str) -> tuple[float, float]:
    return anova(rows[name] for _, rows in cases.groupby("rate"))


def _wilks(cases: Any) -> tuple[float, float]:
    complete = cases.dropna(subset=list(MEASURES))
    if len(complete) < complete.rate.nunique() + len(MEASURES):
        return math.nan, math.nan
    model = MANOVA.from_formula(f"{' + '.join(MEASURES)} ~ C(rate)", complete)
    row = model.mv_test().results["C(rate)"]["stat"].loc["Wilks' lambda"]
    return float(row["Value"]), float(row["Pr > F"])


def _on_size(cases: Any, name: str) -> _Line:
    """The regression of a measure on the number of sequences."""
    known = cases.dropna(subset=name)
    if known.sequences.nunique() < 3:
        return _Line(math.nan, math.nan, math.nan)
    line = stats.linregress(known.sequences, known[name])
    return _Line(float(line.slope), float((line.slope / line.stderr) ** 2), float(line.pvalue))


def _tests(cases: Any) -> Any:
    manova = "MANOVA on the cooling rate (Wilks' lambda)"
    rows: list[tuple[Any, ...]] = [("all three", manova, *_wilks(cases), PUBLISHED_WILKS_LAMBDA)]
    for name, label in MEASURES.items():
        side, sign = ("below", -1) if _PERFECT[name] else ("above", 1)
        (t, p), line = above_zero(_shortfall(cases, name)), _on_size(cases, name)
        short, cooling, size = PUBLISHED_TESTS[name]
        rows += [
            (label, "standard deviation", cases[name].std(), None, PUBLISHED_DEVIATION[name]),
            (label, f"{side} {_PERFECT[name]} (t)", sign * t, p, short),
            (label, "ANOVA on the cooling rate (F)", *_by_cooling(cases, name), cooling),
            (label, "regression on the number of sequences (F)", line.f, line.p, size),
        ]
    return pd.DataFrame(rows, columns=["measure", "test", "statistic", "p", "published"])


def _conclusions(cases: Any) -> Any:
    claims = {"The cooling rate affects the measures together": _wilks(cases)[1] < SIGNIFICANCE}
    for name, (matters, trend) in PUBLISHED_FINDINGS.items():
        label = MEASURES[name].removesuffix(" %")
        claims[f"The {label} falls short of the exact frontier's"] = (
            above_zero(_shortfall(cases, name))[1] < SIGNIFICANCE
        )
        claims[f"The cooling rate {'affects' if matters else 'does not affect'} the {label}"] = (
            _by_cooling(cases, name)[1] < SIGNIFICANCE
        ) == matters
        claims[f"The {label} {trend} with the number of sequences"] = (
            _trend(_on_size(cases, name)) == trend
        )
    return verdicts(claims)


def _trend(line: _Line) -> str:
    if line.p < SIGNIFICANCE:
        return "rises" if line.slope > 0 else "falls"
    return "shows no trend"
