"""The tables, tests and conclusions of McMullen's flow shop study."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.multivariate.manova import MANOVA

from frontier.studies.figures import boxes
from frontier.studies.jit_flowshop.published import (
    MEASURES,
    PUBLISHED_BY_RATE,
    PUBLISHED_OVERALL,
    PUBLISHED_WILKS_LAMBDA,
    published,
)
from frontier.studies.statistics import SIGNIFICANCE, above_zero, anova, verdicts
from frontier.studies.study import Row, Section, Size

_PERFECT = {"void_ratio": 0, "inferiority_pct": 0, "percentile": 100}
_HIGH_PERCENTILE = 99


class _Line(NamedTuple):
    slope: float
    t: float
    p: float


def report(runs: Any, size: Size) -> list[Section]:
    annealed = runs[runs.algorithm == "annealing"].astype({"rate": int})
    # As in the paper, one observation is one problem at one cooling rate.
    averaged = [*MEASURES, "sequences", "seconds", "moves", "levels_lost"]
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
            "Rate 1 cools fastest. Only the problems of sets 2 and 4 run at rates 5 and 6.",
            _by_rate(cases),
        ),
        Section("The percentile", _about_percentile(cases)),
        Section(
            "The paper's conclusions", f"At the {SIGNIFICANCE:.0%} level.", _conclusions(cases)
        ),
        Section(
            "Tests",
            "The published column for a regression is computed from the paper's means by problem.",
            _tests(cases),
        ),
        *(
            Section(
                f"{label.capitalize()} by cooling rate", figure=boxes(cases, "rate", name, label)
            )
            for name, label in MEASURES.items()
        ),
        Section("By problem", "Means over the cooling rates.", _by_problem(counted, cases)),
    ]


def _about_percentile(cases: Any) -> str:
    by_levels = (100 - 100 * cases.levels_lost / cases.sequences).mean()
    return (
        "By the paper's definition every sequence counts that beats the search at its own "
        f"makespan, which gives {cases.percentile.mean():.3f} here. Counting only one sequence for "
        f"each makespan that is missed or beaten gives {by_levels:.3f}. The paper reports "
        f"{PUBLISHED_OVERALL['percentile']}."
    )


def _beside(measured: Any, theirs: Any) -> Row:
    row = {}
    for name, label in MEASURES.items():
        row[label] = round(measured[name].mean(), 4)
        row[f"published {label}"] = "-" if theirs is None else theirs[name]
    return row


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


def _on_size(table: Any, name: str) -> _Line:
    """The regression of a measure's means by problem on the number of sequences."""
    means = table.groupby("problem")[["sequences", name]].mean().dropna()
    if len(means) < 3:
        return _Line(math.nan, math.nan, math.nan)
    line = stats.linregress(means.sequences, means[name])
    return _Line(float(line.slope), float(line.slope / line.stderr), float(line.pvalue))


def _tests(cases: Any) -> Any:
    rows: list[tuple[Any, ...]] = [
        (
            "all three",
            "MANOVA on the cooling rate (Wilks' lambda)",
            *_wilks(cases),
            PUBLISHED_WILKS_LAMBDA,
        )
    ]
    for name, label in MEASURES.items():
        side = f"{'below' if _PERFECT[name] else 'above'} {_PERFECT[name]} (t)"
        line, theirs = _on_size(cases, name), _on_size(published(), name)
        rows += [
            (label, side, *above_zero(_shortfall(cases, name)), None),
            (label, "ANOVA on the cooling rate (F)", *_by_cooling(cases, name), None),
            (label, "regression on the number of sequences (t)", line.t, line.p, theirs.t),
        ]
    return pd.DataFrame(rows, columns=["measure", "test", "statistic", "p", "published"])


def _conclusions(cases: Any) -> Any:
    """What the paper's figures show, each tried on the runs here."""
    claims = {
        f"Annealing beats over {_HIGH_PERCENTILE}% of all sequences on average": (
            cases.percentile.mean() > _HIGH_PERCENTILE
        ),
        "Annealing falls short of the exact frontier on every measure": all(
            above_zero(_shortfall(cases, name))[1] < SIGNIFICANCE for name in MEASURES
        ),
        "The cooling rate affects the measures taken together": _wilks(cases)[1] < SIGNIFICANCE,
    }
    for name, label in MEASURES.items():
        gains = np.corrcoef(cases.rate, _shortfall(cases, name).fillna(0))[0, 1] < 0
        differs = _by_cooling(cases, name)[1] < SIGNIFICANCE
        claims[f"Slower cooling improves the {label.removesuffix(' %')}"] = gains and differs
    for name, label in MEASURES.items():
        theirs = _trend(_on_size(published(), name))
        claim = f"The {label.removesuffix(' %')} {theirs} with the number of sequences"
        claims[claim] = _trend(_on_size(cases, name)) == theirs
    return verdicts(claims)


def _trend(line: _Line) -> str:
    if line.p < SIGNIFICANCE:
        return "rises" if line.slope > 0 else "falls"
    return "shows no trend"
