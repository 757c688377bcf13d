"""The algorithms for flexible flow lines, and their settings."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm, no_objection
from frontier.core.errors import InputError
from frontier.core.goal import Goal
from frontier.core.settings import NoSettings, setting

_algorithm = partial(
    Algorithm,
    kinds=("flexible-flow-line",),
    objectives=("makespan", "setup_time", "flow_time", "usage"),
)
MOST_ARCS = 100_000
"""The largest model that is built, in pairs of units that may follow each other."""


@dataclass(frozen=True)
class AutoSettings:
    rounds: int | None = setting(
        None, "End the search after so many rounds, each longer than the last.", minimum=1
    )


@dataclass(frozen=True)
class SlicingSettings:
    iterations: int = setting(100, "The most target loads to try.", minimum=1, maximum=10_000)


@dataclass(frozen=True)
class EstimateSettings:
    setup_estimate: Literal["minimum", "mean", "maximum"] = setting(
        "minimum", "The setup added to each job's time when the jobs are sorted."
    )


@dataclass(frozen=True)
class MultiFitSettings(EstimateSettings):
    iterations: int = setting(5, "Halvings of the range of capacities.", minimum=1, maximum=100)


@dataclass(frozen=True)
class BackwardSettings:
    skipping_due: Literal["next-visit", "zero"] = setting(
        "next-visit", "The due date of jobs that skip the next stage: their next setup, or 0."
    )


@dataclass(frozen=True)
class BottleneckSettings:
    skipping_due: Literal["zero", "last"] = setting(
        "zero", "The due date of jobs that skip the bottleneck: 0, or its last completion."
    )


@dataclass(frozen=True)
class BnftmihSettings(BottleneckSettings):
    later_stages: Literal["greedy", "insertion"] = setting(
        "greedy", "How the stages after the bottleneck are scheduled."
    )


@dataclass(frozen=True)
class GeneticSettings:
    population: int = setting(20, "Chromosomes in each generation.", minimum=1, maximum=10_000)
    generations: int | None = setting(None, "Generations in all; 20 a job if not set.", minimum=1)
    crossover: float = setting(0.25, "The chance that a gene is swapped.", minimum=0, maximum=1)
    mutation: float = setting(0.5, "The chance that a machine is redrawn.", minimum=0, maximum=1)
    least_gain: float = setting(
        0.0, "Stop when a new best raises 1/makespan by less. Published: 1e-6.", minimum=0
    )


@dataclass(frozen=True)
class RandomKeySettings:
    population: int = setting(100, "Chromosomes in each generation.", minimum=2, maximum=10_000)
    elite: int = setting(20, "The best chromosomes, which are kept unchanged.", minimum=0)
    immigrants: int = setting(1, "New random chromosomes in each generation.", minimum=0)
    bias: float = setting(0.7, "The chance of a key from the first parent.", minimum=0, maximum=1)
    patience: int = setting(100, "Generations without a gain before it stops.", minimum=1)

    def __post_init__(self) -> None:
        if self.elite + self.immigrants >= self.population:
            raise InputError(
                f"elite and immigrants add up to {self.elite + self.immigrants}, which leaves no "
                f"room for children in a population of {self.population}. Lower them."
            )


def arc_count(problem: Any) -> int:
    return int(((problem.data.times > 0).sum(axis=1) ** 2).sum())


def proof_is_quick(problem: Any, goal: Goal) -> bool:
    digits: float = problem.log10_solutions()
    if goal.all_levels or "usage" in goal.involved:
        return digits <= 7.5
    if goal.involved == ("setup_time",):
        return arc_count(problem) <= 4000
    if goal.involved != ("makespan",):
        return digits <= 12 and problem.mix.units <= 10
    if problem.data.setups.any():
        return digits <= 25 and problem.mix.units <= 12
    return digits <= 45


def _needs_one_stage(problem: Any) -> str | None:
    if len(problem.stages) == 1:
        return None
    return (
        f"This method schedules one stage, but the line has {len(problem.stages)}. "
        "Use auto, or a method for several stages such as rkga or johnson-halves."
    )


def _too_large_for_mip(problem: Any) -> str | None:
    if arc_count(problem) <= MOST_ARCS:
        return None
    return (
        f"The MIP would have {arc_count(problem):,} binary variables, above the limit of "
        f"{MOST_ARCS:,}. Use auto instead."
    )


def _published(name: str, search: str, summary: str, settings: type = NoSettings) -> Algorithm:
    one_stage = summary.startswith("One stage")
    return _algorithm(
        name,
        summary,
        f"flexible_flow_line.published.{search}",
        settings=settings,
        source="Kurz 2001",
        objection=_needs_one_stage if one_stage else no_objection,
    )


ALGORITHMS = (
    _algorithm(
        "auto",
        "Compiled annealing of job orders and of every stage, with bounds and CP-SAT proofs.",
        "flexible_flow_line.auto:auto",
        settings=AutoSettings,
        time_limit=AUTO_TIME_LIMIT,
    ),
    _algorithm(
        "exact",
        "The proven frontier, level by level with CP-SAT.",
        "flexible_flow_line.auto:exact",
        within_reach=proof_is_quick,
    ),
    _algorithm(
        "mip",
        "The mixed-integer program for the makespan, solved by OR-Tools.",
        "flexible_flow_line.published.mip:mip",
        source="Kurz 2001",
        time_limit=AUTO_TIME_LIMIT,
        objection=_too_large_for_mip,
    ),
    _published(
        "doubling", "one_stage:doubling", "One stage: one tour from a doubled spanning tree."
    ),
    _published(
        "slicing",
        "one_stage:slicing",
        "One stage: the doubling tour, sliced into a part for each machine.",
        SlicingSettings,
    ),
    _published(
        "multi-fit",
        "one_stage:multi_fit",
        "One stage: multiple MULTI-FIT, first-fit packing under a bisected capacity.",
        MultiFitSettings,
    ),
    _published(
        "multiple-insertion",
        "one_stage:multiple_insertion",
        "One stage: longest job first, each inserted where the makespan is least.",
        EstimateSettings,
    ),
    _published(
        "ga1",
        "genetic:ga1",
        "One stage: a genetic algorithm that assigns machines, each ordered by doubling.",
        GeneticSettings,
    ),
    _published("ch", "heuristics:ch", "Cyclic heuristic: jobs dealt to the machines in turn."),
    _published("rch", "heuristics:rch", "Ready-time cyclic heuristic: dealt in order of arrival."),
    _published(
        "sptch",
        "heuristics:sptch",
        "Shortest-processing-time cyclic heuristic: short jobs first, each where it ends first.",
    ),
    _published(
        "ftmih", "heuristics:ftmih", "Flow-time multiple-insertion heuristic, stage by stage."
    ),
    _published(
        "ctmih",
        "heuristics:ftmih",
        "Completion-time multiple-insertion heuristic; it always agrees with ftmih.",
    ),
    _published("mmih", "heuristics:mmih", "Makespan multiple-insertion heuristic, stage by stage."),
    _published(
        "johnson-ends", "heuristics:johnson_ends", "Johnson's rule on the first and last stage."
    ),
    _published(
        "johnson-halves", "heuristics:johnson_halves", "Johnson's rule on the line's two halves."
    ),
    _published(
        "ga",
        "genetic:ga",
        "A genetic algorithm on the first stage's order and machines.",
        GeneticSettings,
    ),
    _published(
        "rkga",
        "genetic:rkga",
        "Random-keys genetic algorithm on the first stage.",
        RandomKeySettings,
    ),
    _published(
        "backward-pass",
        "heuristics:backward_pass",
        "Reschedules johnson-halves from the last stage back to the first.",
        settings=BackwardSettings,
    ),
    _published(
        "bnsptch",
        "heuristics:bnsptch",
        "Bottleneck sptch: shortest first at the busiest stage, then the stages around it.",
        BottleneckSettings,
    ),
    _published(
        "bnftmih",
        "heuristics:bnftmih",
        "Bottleneck ftmih: insertion at the busiest stage, then the stages around it.",
        BnftmihSettings,
    ),
)
