"""The algorithms for the flow shop with buffers, and their settings."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.core.errors import InputError
from frontier.core.goal import Goal
from frontier.core.settings import setting

PUBLISHED_SECONDS = 600.0
_algorithm = partial(
    Algorithm,
    kinds=("buffered-flowshop",),
    rules=("start", "sizes"),
    objectives=("makespan", "setup_cost", "setup_time", "job_changes", "usage"),
)
_SOURCE = "Färber 2006"
_MOST_MODEL_CELLS = 1_000_000


@dataclass(frozen=True)
class AutoSettings:
    permutation_share: float | None = setting(
        None, "The time for permutations: 0.4, or 0.8 above 50 units.", minimum=0, maximum=1
    )


@dataclass(frozen=True)
class FlexibilitySettings:
    max_up: int | None = setting(
        None, "The most positions that a unit may gain at an access station.", minimum=0
    )
    max_down: int | None = setting(None, "The most positions that it may lose.", minimum=0)
    work: float | None = setting(
        None,
        "CP-SAT's deterministic seconds for each weighted sum or point, on one core. A run that "
        "ends on these repeats under any load.",
        minimum=0.001,
    )


@dataclass(frozen=True)
class CpSettings(FlexibilitySettings):
    variant: Literal[
        "buffers", "permutation", "unconstrained", "unlimited-places", "unlimited-sized"
    ] = setting(
        "buffers",
        "The model: the shop's buffers; one order; an order for each station; any number of "
        "places at the access stations; or any number of each buffer's largest place.",
    )


@dataclass(frozen=True)
class MultistartSettings(FlexibilitySettings):
    orders: int = setting(100, "Random orders that are scored.", minimum=1, maximum=100_000)
    starts: int = setting(10, "How many of the best are re-sequenced.", minimum=1)


@dataclass(frozen=True)
class FeedbackSettings(FlexibilitySettings):
    candidates: int = setting(5, "Orders scored in each iteration.", minimum=1, maximum=10_000)
    iterations: int | None = setting(
        None, "Orders re-sequenced: 10, or 20 with limited flexibility.", minimum=1, maximum=10**6
    )


def _chance(default: float, help: str) -> float:
    return setting(default, help, minimum=0, maximum=1)


@dataclass(frozen=True)
class GeneticSettings:
    population: int = setting(100, "Chromosomes in each generation.", minimum=2, maximum=10_000)
    generations: int = setting(1000, "The most generations of each cascade.", minimum=1)
    patience: int = setting(300, "Generations without a gain that end a cascade.", minimum=1)
    elite: int = setting(5, "The best chromosomes, which are kept and copied.", minimum=0)
    penalty: float = setting(10.0, "Added to an infeasible chromosome's objective.", minimum=0)
    cascades: int = setting(2, "1 searches permutations only.", minimum=1, maximum=2)
    deletion_1: float = _chance(0.4, "First cascade: the chance of deletion in the elite.")
    one_cut_1: float = _chance(0.5, "First cascade: the chance of crossover I.")
    two_cuts_1: float = _chance(0.35, "First cascade: the chance of crossover II.")
    forward_1: float = _chance(0.1, "First cascade: the chance of a forward shift.")
    backward_1: float = _chance(0.1, "First cascade: the chance of a backward shift.")
    swap_1: float = _chance(0.1, "First cascade: the chance of a swap.")
    overwrite_1: Literal["last", "random"] = setting("last", "First cascade: whom children oust.")
    deletion_2: float = _chance(0.1, "Second cascade: the chance of deletion in the elite.")
    one_cut_2: float = _chance(0.3, "Second cascade: the chance of crossover I.")
    two_cuts_2: float = _chance(0.6, "Second cascade: the chance of crossover II.")
    forward_2: float = _chance(0.25, "Second cascade: the chance of a forward shift.")
    backward_2: float = _chance(0.25, "Second cascade: the chance of a backward shift.")
    swap_2: float = _chance(0.25, "Second cascade: the chance of a swap.")
    overwrite_2: Literal["last", "random"] = setting("random", "Second cascade: the same.")
    degression: int | None = setting(
        None, "The generation by which crossover has faded to a tenth.", minimum=1
    )
    roulette: Literal["reciprocal", "inverted", "literal"] = setting(
        "reciprocal",
        "A parent's weight: 1 / (1 + its value − the best); the worst − its value; or, as "
        "printed, its value, which favours bad parents.",
    )
    deletion: Literal["shared", "each"] = setting(
        "shared", "The elite's members share the chance of deletion, or each has all of it."
    )
    placement: Literal["greedy", "exact"] = setting(
        "greedy", "Give each stay the smallest free place, or search for an assignment."
    )

    def __post_init__(self) -> None:
        if 2 * self.elite >= self.population:
            raise InputError(
                f"elite is {self.elite}, but it must be below half the population of "
                f"{self.population}."
            )
        for number, total in enumerate(
            (self.one_cut_1 + self.two_cuts_1, self.one_cut_2 + self.two_cuts_2), 1
        ):
            if total > 1 + 1e-9:
                raise InputError(
                    f"one_cut_{number} and two_cuts_{number} add up to {total:g}, but they can "
                    "add up to at most 1."
                )


def proof_within_reach(problem: Any, goal: Goal) -> bool:
    return bool(problem.log10_solutions() <= 12)


def _pareto_only(problem: Any, goal: Goal) -> bool:
    return not goal.all_levels


def too_large_to_model(problem: Any) -> str | None:
    if problem.mix.units**2 * len(problem.machines) <= _MOST_MODEL_CELLS:
        return None
    return (
        f"A constraint model of {problem.mix.units:,} units on {len(problem.machines)} stations "
        "is too large to build. Use auto or cascade-ga."
    )


def _on_cp_sat(name: str, summary: str, search: str, settings: type) -> Algorithm:
    return _algorithm(
        name,
        summary,
        f"buffered_flowshop.published.{search}",
        settings=settings,
        source=_SOURCE,
        time_limit=PUBLISHED_SECONDS,
        objection=too_large_to_model,
    )


ALGORITHMS = (
    _algorithm(
        "auto",
        "A proof if one fits in the time, else the best permutations, annealed with the buffers.",
        "buffered_flowshop.auto:auto",
        settings=AutoSettings,
        time_limit=AUTO_TIME_LIMIT,
        handles=_pareto_only,
    ),
    _algorithm(
        "exact",
        "The proven frontier, by branch and bound over all segments at once.",
        "buffered_flowshop.auto:exact",
        handles=_pareto_only,
        within_reach=proof_within_reach,
    ),
    _on_cp_sat("cp", "The constraint programming (CP) model, on CP-SAT.", "cp:cp", CpSettings),
    _on_cp_sat(
        "cp-cascade",
        "The CP model finds the best permutation, and then re-sequences it.",
        "hybrids:cascade",
        FlexibilitySettings,
    ),
    _on_cp_sat(
        "cp-multistart",
        "The CP model re-sequences the best of many random orders.",
        "hybrids:multistart",
        MultistartSettings,
    ),
    _on_cp_sat(
        "cp-shift-swap",
        "The CP model re-sequences orders that are one shift or swap from the best so far.",
        "hybrids:shift_swap",
        FeedbackSettings,
    ),
    _on_cp_sat(
        "cp-positions",
        "The CP model re-sequences orders drawn from the positions that jobs have had.",
        "hybrids:positions",
        FeedbackSettings,
    ),
    _on_cp_sat(
        "cp-successors",
        "The CP model re-sequences orders drawn from the successors that jobs have had.",
        "hybrids:successors",
        FeedbackSettings,
    ),
    _algorithm(
        "cascade-ga",
        "A genetic algorithm (GA) on permutations, and then another that uses the buffers.",
        "buffered_flowshop.published.genetic:cascade_ga",
        settings=GeneticSettings,
        source=_SOURCE,
    ),
)
