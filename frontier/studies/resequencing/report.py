"""The tables, tests and conclusions of McMullen's re-sequencing study."""

from itertools import combinations
from typing import Any

import pandas as pd

from frontier.studies.figures import boxes
from frontier.studies.resequencing.published import (
    ABOVE_ZERO,
    MEASURES,
    SECONDS,
    STRATEGIES,
    STRATEGY_F,
    published,
)
from frontier.studies.statistics import SIGNIFICANCE, above_zero, anova, paired, verdicts
from frontier.studies.study import Row, Section, Size

_LEVEL_FOR_VOIDS = 0.105
"""The paper accepts its p of 0.10, which is given to two places."""


def report(runs: Any, size: Size) -> list[Section]:
    sampled = runs[runs.algorithm != "auto"]
    by_seed = [_by_measure(rows) for _, rows in sampled.groupby("repeat")]
    proven = "proven" if runs.reference_proven.all() else "not all proven"
    return [
        Section(
            "Overall",
            f"Percentages over {runs.problem.nunique()} problems, against all-levels frontiers "
            f"that are {proven}: the mean, the deviation over the problems, and the range of the "
            f"mean over {len(by_seed)} seed(s). The paper states neither its number of plans nor "
            "the first pheromone, which is 1 unless named. Nor does it describe its annealing, so "
            "that row follows the author's flow shop paper.",
            _overall(runs),
        ),
        Section(
            "The paper's conclusions",
            f"At the {SIGNIFICANCE:.0%} level; for voids at the paper's own p of 0.10. Each seed "
            "repeats the paper's single experiment, and the verdict is that of most seeds.",
            _conclusions(by_seed),
        ),
        Section("Tests", "The median and range over the seeds.", _tests(by_seed)),
        *(
            Section(title, figure=boxes(runs, "algorithm", f"{name}_pct", f"{title}, %"))
            for name, title in zip(MEASURES, ("Inferiority", "Voids"), strict=True)
        ),
        Section(
            "By problem",
            "Mean inferiority % / voids %, then the paper's two figures in brackets.",
            _by_problem(runs),
        ),
    ]


def _by_measure(runs: Any) -> dict[str, Any]:
    return {
        name: runs.pivot(index="problem", columns="algorithm", values=f"{name}_pct").astype(float)
        for name in MEASURES
    }


def _overall(runs: Any) -> Any:
    rows = []
    for algorithm, own in runs.groupby("algorithm", sort=False):
        row: Row = {"strategy": algorithm, "plans": own.replications.iloc[0]}
        for name in MEASURES:
            ours = own[f"{name}_pct"].astype(float).groupby(own.repeat)
            means, theirs = ours.mean(), published().get(f"{algorithm} {name}")
            row[f"{name} (sd)"] = f"{means.mean():.3f} ({ours.std().mean():.3f})"
            row[f"{name} by seed"] = f"{means.min():.3f} to {means.max():.3f}"
            row[f"published {name}"] = (
                "-" if theirs is None else f"{theirs.mean():.3f} ({theirs.std():.3f})"
            )
        row["seconds"] = round(own.seconds.mean(), 3)
        rows.append(row | {"published seconds": SECONDS.get(algorithm, "-")})
    return pd.DataFrame(rows)


def _tests(by_seed: list[dict[str, Any]]) -> Any:
    outcomes = pd.DataFrame(
        [row for by in by_seed for row in _tests_of_one_seed(by)],
        columns=["measure", "test", "statistic", "p", "published"],
    )
    table = outcomes.groupby(["measure", "test"], sort=False).agg(
        statistic=("statistic", "median"),
        least=("statistic", "min"),
        most=("statistic", "max"),
        p=("p", "median"),
        published=("published", "first"),
    )
    return table.reset_index()


def _tests_of_one_seed(by: dict[str, Any]) -> list[tuple[Any, ...]]:
    rows: list[tuple[Any, ...]] = []
    for name, table in by.items():
        groups = [table[algorithm] for algorithm in STRATEGIES]
        rows.append((name, "ANOVA over the strategies (F)", *anova(groups), STRATEGY_F[name]))
        for first, second in combinations(STRATEGIES, 2):
            outcome = paired(table[first], table[second])
            rows.append((name, f"{first} against {second} (paired t)", *outcome, None))
        rows += [
            (name, f"{one} above 0 (t)", *above_zero(table[one]), ABOVE_ZERO.get((name, one)))
            for one in STRATEGIES
        ]
    return rows


def _conclusions(by_seed: list[dict[str, Any]]) -> Any:
    held = pd.DataFrame([_claims(**by) for by in by_seed]).sum()
    table = verdicts((2 * held > len(by_seed)).to_dict())
    return table.assign(seeds=[f"{count} of {len(by_seed)}" for count in held])


def _claims(inferiority: Any, voids: Any) -> dict[str, bool]:
    def differ(table: Any, level: float) -> bool:
        return anova(table[algorithm] for algorithm in STRATEGIES)[1] < level

    def beats_annealing(strategy: str) -> bool:
        statistic, p = paired(inferiority[strategy], inferiority["annealing"])
        return statistic < 0 and p < SIGNIFICANCE

    def is_above_zero(strategy: str) -> bool:
        return above_zero(inferiority[strategy])[1] < SIGNIFICANCE

    return {
        "The strategy affects inferiority": differ(inferiority, SIGNIFICANCE),
        "Monte Carlo comes closer than annealing": beats_annealing("monte-carlo"),
        "The ant colony comes closer than annealing": beats_annealing("ant-colony"),
        "Monte Carlo's inferiority is above 0": is_above_zero("monte-carlo"),
        "The ant colony's inferiority is not above 0": not is_above_zero("ant-colony"),
        "The strategy affects voids": differ(voids, _LEVEL_FOR_VOIDS),
    }


def _by_problem(runs: Any) -> Any:
    rows: dict[str, Row] = {}
    for (problem, algorithm), own in runs.groupby(["problem", "algorithm"], sort=False):
        row = rows.setdefault(problem, published().loc[problem, ["demand", "processes"]].to_dict())
        row[algorithm] = f"{own.inferiority_pct.mean():.2f} / {own.voids_pct.mean():.1f}"
        if algorithm in STRATEGIES:
            theirs = [published()[f"{algorithm} {name}"][problem] for name in MEASURES]
            row[algorithm] += " ({:.2f} / {:.1f})".format(*theirs)
    return pd.DataFrame(list(rows.values()))
