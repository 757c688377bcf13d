"""McMullen's 55 re-sequencing problems, by three strategies and with several seeds."""

import math

from frontier.algorithms.general.catalog import AnnealingSettings
from frontier.core.measures import measure
from frontier.solving import solve
from frontier.studies.resequencing.published import STRATEGIES, paper_problem, published
from frontier.studies.resequencing.report import report
from frontier.studies.study import Row, Size, Study, Task, result_row

_MORE_PHEROMONE = "ant-colony, pheromone 4"
# Seeds, the samplers' plans, and annealing's. The paper's annealing took a tenth of their time.
_SIZES = {"quick": (1, 10**4, 10**4), "default": (3, 10**6, 10**5), "full": (10, 10**6, 10**6)}


def _tasks(size: Size) -> list[Task]:
    repeats, sampled, annealed = _SIZES[size]
    return [
        Task(
            f"{name}/{strategy}/{repeat}",
            _run,
            {
                "name": name,
                "strategy": strategy,
                "replications": annealed if strategy == "annealing" else sampled,
                "repeat": repeat,
                "seed": 100 * repeat + number,
            },
        )
        for number, name in enumerate(published().index)
        for strategy in (*STRATEGIES, _MORE_PHEROMONE, "auto")
        for repeat in range(1 if strategy == "auto" else repeats)
    ]


def _run(name: str, strategy: str, replications: int, repeat: int, seed: int) -> list[Row]:
    problem, algorithm = paper_problem(name), strategy.partition(",")[0]
    settings = {} if algorithm == "auto" else {"replications": replications}
    if strategy == _MORE_PHEROMONE:
        settings["initial_pheromone"] = 4
    if algorithm == "annealing":  # so many plans, spread over its temperatures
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
            "algorithm": strategy,
            "repeat": repeat,
            "levels": len(exact.points),
            "inferiority_pct": None if measures.inferiority is None else 100 * measures.inferiority,
            "voids_pct": 100 * measures.void_ratio,
            "reference_proven": measures.reference_proven,
        }
    ]


STUDY = Study("resequencing", _tasks, report, design=2)
