"""McMullen's 55 re-sequencing problems, by three strategies at equal replications."""

import math
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from frontier.algorithms.general.catalog import AnnealingSettings
from frontier.core.measures import measure
from frontier.problems.instances import product_names
from frontier.problems.resequencing.problem import Resequencing
from frontier.solving import solve
from frontier.studies.figures import boxes
from frontier.studies.statistics import SIGNIFICANCE, above_zero, anova, paired, verdicts
from frontier.studies.study import Row, Section, Size, Study, Task, result_row

STRATEGIES = ("annealing", "monte-carlo", "ant-colony")
_MEASURES = ("inferiority", "voids")
_REPLICATIONS = {"quick": 10_000, "default": 100_000, "full": 1_000_000}
_PUBLISHED_SECONDS = {"annealing": "under 10", "monte-carlo": "90.6", "ant-colony": "91.2"}
_PUBLISHED_F = {"inferiority": 43.73, "voids": 2.33}


@cache
def published() -> Any:
    """The problems, with the paper's figures for each."""
    path = Path(__file__).with_name("published.csv")
    return pd.read_csv(path, comment="#", index_col="problem")


def paper_problem(name: str) -> Resequencing:
    counts = [int(count) for count in published().demand[name].split()]
    demand = dict(zip(product_names(len(counts)), counts, strict=True))
    return Resequencing(demand, processes=int(published().processes[name]))


def _tasks(size: Size) -> list[Task]:
    return [
        Task(
            f"{name}/{algorithm}",
            _run,
            {"name": name, "algorithm": algorithm, "replications": _REPLICATIONS[size], "seed": at},
        )
        for at, name in enumerate(published().index)
        for algorithm in (*STRATEGIES, "auto")
    ]


def _run(name: str, algorithm: str, replications: int, seed: int) -> list[Row]:
    problem = paper_problem(name)
    settings: dict[str, int] = {} if algorithm == "auto" else {"replications": replications}
    if algorithm == "annealing":  # the same number of plans, spread over its temperatures
        plan = AnnealingSettings()
        rounds = math.log(plan.final_temperature / plan.start_temperature, plan.cooling_rate)
        settings = {"iterations": round(replications / math.ceil(rounds))}
    exact = solve(problem, "exact", all_levels=True)
    found = solve(problem, algorithm, all_levels=True, seed=seed, settings=settings)
    measures = measure(found, exact)
    return [
        {
            "problem": name,
            "demand": published().demand[name],
            "processes": problem.processes,
            "replications": None if algorithm == "auto" else replications,
            **result_row(found),
            "levels": len(exact.points),
            "inferiority_pct": None if measures.inferiority is None else 100 * measures.inferiority,
            "voids_pct": 100 * measures.void_ratio,
            "reference_proven": measures.reference_proven,
        }
    ]


def _report(runs: Any, size: Size) -> list[Section]:
    by = {
        name: runs.pivot(index="problem", columns="algorithm", values=f"{name}_pct").astype(float)
        for name in _MEASURES
    }
    proven = "proven" if runs.reference_proven.all() else "not all proven"
    return [
        Section(
            "Overall",
            f"Percentages over {runs.problem.nunique()} problems, against all-levels frontiers "
            f"that are {proven}. Each strategy tries {_REPLICATIONS[size]:,} plans. The paper does "
            "not state its number; a million (--full) brings the two samplers closest to its "
            "results. Nor does it describe its annealing, so that row follows the author's flow "
            "shop paper.",
            _overall(runs, by),
        ),
        Section("The paper's conclusions", f"At the {SIGNIFICANCE:.0%} level.", _conclusions(by)),
        Section("Tests", "Pairs are compared problem by problem.", _tests(by)),
        *(
            Section(title, figure=boxes(runs, "algorithm", f"{name}_pct", f"{title}, %"))
            for name, title in zip(_MEASURES, ("Inferiority", "Voids"), strict=True)
        ),
        Section(
            "By problem",
            "Inferiority % / voids % / seconds, then the paper's two figures in brackets.",
            _by_problem(runs),
        ),
    ]


def _overall(runs: Any, by: dict[str, Any]) -> Any:
    rows = []
    for algorithm in (*STRATEGIES, "auto"):
        row: Row = {"strategy": algorithm}
        for name in _MEASURES:
            theirs = published().get(f"{algorithm} {name}")
            row[f"{name} (sd)"] = _mean_and_deviation(by[name][algorithm])
            row[f"published {name}"] = "-" if theirs is None else _mean_and_deviation(theirs)
        row["seconds"] = round(runs[runs.algorithm == algorithm].seconds.mean(), 3)
        rows.append(row | {"published seconds": _PUBLISHED_SECONDS.get(algorithm, "-")})
    return pd.DataFrame(rows)


def _mean_and_deviation(values: Any) -> str:
    return f"{values.mean():.3f} ({values.std():.3f})"


def _tests(by: dict[str, Any]) -> Any:
    rows: list[tuple[Any, ...]] = []
    for name, table in by.items():
        groups = [table[algorithm] for algorithm in STRATEGIES]
        rows.append((name, "ANOVA over the strategies (F)", *anova(groups), _PUBLISHED_F[name]))
        for first, second in combinations(STRATEGIES, 2):
            outcome = paired(table[first], table[second])
            rows.append((name, f"{first} against {second} (t)", *outcome, None))
        rows += [(name, f"{one} above 0 (t)", *above_zero(table[one]), None) for one in STRATEGIES]
    return pd.DataFrame(rows, columns=["measure", "test", "statistic", "p", "published"])


def _conclusions(by: dict[str, Any]) -> Any:
    inferiority, voids = by["inferiority"], by["voids"]

    def differ(table: Any) -> bool:
        return anova(table[algorithm] for algorithm in STRATEGIES)[1] < SIGNIFICANCE

    def closer(first: str, second: str) -> bool:
        statistic, p = paired(inferiority[first], inferiority[second])
        return statistic < 0 and p < SIGNIFICANCE

    claims = {
        "The strategy affects inferiority": differ(inferiority),
        "The strategy does not affect voids": not differ(voids),
        "Monte Carlo comes closer than annealing": closer("monte-carlo", "annealing"),
        "The ant colony comes closer than annealing": closer("ant-colony", "annealing"),
        "The ant colony comes closer than Monte Carlo": closer("ant-colony", "monte-carlo"),
    }
    return verdicts(claims)


def _by_problem(runs: Any) -> Any:
    rows: dict[str, Row] = {}
    for run in runs.itertuples():
        row = rows.setdefault(run.problem, {"demand": run.demand, "processes": run.processes})
        row[run.algorithm] = f"{run.inferiority_pct:.2f} / {run.voids_pct:.1f} / {run.seconds:.2f}"
        if run.algorithm in STRATEGIES:
            theirs = [published()[f"{run.algorithm} {name}"][run.problem] for name in _MEASURES]
            row[run.algorithm] += " ({:.2f} / {:.1f})".format(*theirs)
    return pd.DataFrame(list(rows.values()))


STUDY = Study("resequencing", _tasks, _report)
