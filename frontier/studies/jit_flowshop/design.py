"""McMullen's 31 flow shops by annealing at each cooling rate, against complete enumerations."""

from frontier.core.measures import measure
from frontier.core.result import Result
from frontier.solving import solve
from frontier.studies.jit_flowshop.published import cooling_rates, paper_problem, published
from frontier.studies.jit_flowshop.report import report
from frontier.studies.study import Row, Size, Study, Task, result_row

__all__ = ["STUDY", "published"]

_SEEDS = {"quick": 1, "default": 3, "full": 10}
_MOST_SEQUENCES_IF_QUICK = 500_000
# Long enough for `auto` to finish on a slow machine, so that its rows do not depend on the clock.
_AUTO_SECONDS = 600


def _tasks(size: Size) -> list[Task]:
    return [
        Task(name, _run, {"name": name, "seeds": _SEEDS[size]})
        for name, sequences in published().sequences.items()
        if size != "quick" or sequences <= _MOST_SEQUENCES_IF_QUICK
    ]


def _run(name: str, seeds: int) -> list[Row]:
    problem = paper_problem(name)
    reference = solve(problem, "enumeration", all_levels=True)

    def row(found: Result, rate: int | None = None) -> Row:
        measures = measure(found, reference)
        beaten = sum(excess > 0 for excess in measures.inferiority_by_level.values())
        return {
            "problem": name,
            "demand": published().demand[name],
            "machines": len(problem.machines),
            "sequences": reference.details["solutions"],
            "levels": len(reference.points),
            "rate": rate,
            "cooling_rate": found.settings.get("cooling_rate"),
            **result_row(found),
            "moves": found.details.get("moves"),
            "void_ratio": measures.void_ratio,
            "inferiority_pct": None if measures.inferiority is None else 100 * measures.inferiority,
            "percentile": measures.percentile,
            "levels_lost": beaten + len(measures.voids),
        }

    annealed = [
        row(solve(problem, "annealing", all_levels=True, seed=seed, cooling_rate=value), rate)
        for rate, value in enumerate(cooling_rates(name), 1)
        for seed in range(seeds)
    ]
    automatic = solve(problem, "auto", all_levels=True, time_limit=_AUTO_SECONDS)
    return [row(reference), *annealed, row(automatic)]


STUDY = Study("jit-flowshop", _tasks, report, design=2)
