"""The general algorithms and their settings."""

from dataclasses import dataclass, replace

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.core.errors import InputError
from frontier.core.goal import Goal
from frontier.core.problem import Problem
from frontier.core.settings import setting

LOG10_QUICK_ENUMERATION = 7.0


@dataclass(frozen=True)
class EnumerationSettings:
    max_solutions: float = setting(2e9, "Refuse a problem with more solutions.", minimum=1)


@dataclass(frozen=True)
class AnnealingSettings:
    cooling_rate: float = setting(
        0.98, "The temperature's factor after each round.", minimum=0.01, maximum=0.9999999
    )
    iterations: int = setting(10, "Moves at each temperature.", minimum=1)
    start_temperature: float = setting(25.0, "The first temperature.", minimum=1e-9)
    final_temperature: float = setting(1.0, "The search ends at this temperature.", minimum=1e-9)
    worsening: float = setting(10.0, "A worsening, in percent, ...", minimum=1e-9)
    acceptance: float = setting(
        0.25, "... and the chance to accept it at the start.", minimum=1e-9, maximum=0.999999
    )

    def __post_init__(self) -> None:
        if self.final_temperature >= self.start_temperature:
            raise InputError(
                f"final_temperature is {self.final_temperature:g}, but it must be below "
                f"start_temperature, {self.start_temperature:g}."
            )


@dataclass(frozen=True)
class TabuSettings:
    iterations: int = setting(5000, "Steps in all.", minimum=1)
    neighbours: int = setting(64, "Moves drawn at each step.", minimum=1, maximum=10_000)
    tenure: int = setting(8, "Steps for which a move may not be undone.", minimum=0)
    patience: int = setting(25, "Steps without a gain before it turns to another point.", minimum=1)


@dataclass(frozen=True)
class Nsga2Settings:
    population: int = setting(100, "Solutions in each generation.", minimum=4, maximum=10_000)
    generations: int = setting(200, "Generations in all.", minimum=1)
    crossover: float = setting(0.9, "The chance that parents are crossed.", minimum=0, maximum=1)
    mutation: float = setting(0.9, "The chance that a child gets a move.", minimum=0, maximum=1)


@dataclass(frozen=True)
class LocalSearchSettings:
    patience: int = setting(
        2_000_000, "Solutions tried without a gain before the search ends.", minimum=1
    )


def quick_to_enumerate(problem: Problem, goal: Goal) -> bool:
    return problem.log10_solutions() <= LOG10_QUICK_ENUMERATION


ANNEALING = Algorithm(
    "annealing",
    "Simulated annealing against the best value known at each level.",
    "general.annealing:annealing",
    rules="all",
    keeps_limits=True,
    settings=AnnealingSettings,
    source="McMullen",
)


def compiled_annealing(kind: str, objectives: tuple[str, ...]) -> Algorithm:
    """The entry of a family that compiles annealing's moves in its `published/annealing.py`."""
    search = f"{kind}.published.annealing:annealing"
    return replace(
        ANNEALING, search=search, kinds=(kind,), rules=("max_run",), objectives=objectives
    )


ALGORITHMS = (
    Algorithm(
        "auto",
        "A proof if one fits in the time, else the best search, with bounds.",
        "general.auto:auto",
        rules="all",
        keeps_limits=True,
        time_limit=AUTO_TIME_LIMIT,
    ),
    Algorithm(
        "exact",
        "The proven frontier.",
        "general.auto:exact",
        rules="all",
        keeps_limits=True,
        within_reach=quick_to_enumerate,
    ),
    Algorithm(
        "enumeration",
        "Scores and counts every solution, which also gives percentiles.",
        "general.enumeration:enumeration",
        rules="all",
        keeps_limits=True,
        settings=EnumerationSettings,
    ),
    ANNEALING,
    Algorithm(
        "tabu",
        "Tabu search that works on one point of the frontier after another.",
        "general.tabu:tabu",
        rules="all",
        keeps_limits=True,
        settings=TabuSettings,
    ),
    Algorithm(
        "nsga2",
        "pymoo's non-dominated sorting genetic algorithm, with the problem's own operators.",
        "general.nsga2:nsga2",
        rules="all",
        keeps_limits=True,
        settings=Nsga2Settings,
        source="Deb et al. 2002",
    ),
    Algorithm(
        "local-search",
        "Pareto local search with random kicks.",
        "general.local_search:local_search",
        rules="all",
        keeps_limits=True,
        settings=LocalSearchSettings,
        time_limit=AUTO_TIME_LIMIT,
    ),
)
