"""The sampling algorithms and their settings."""

from dataclasses import dataclass
from functools import partial

from frontier.algorithms.algorithm import Algorithm
from frontier.core.settings import setting

_algorithm = partial(
    Algorithm,
    kinds=("line", "flowshop"),
    rules=("max_run",),
    objectives=("setups", "usage", "setup_cost", "makespan", "setup_time", "flow_time"),
    source="McMullen 2012",
)


@dataclass(frozen=True)
class SamplingSettings:
    replications: int = setting(1_000_000, "Plans drawn in all.", minimum=1)


@dataclass(frozen=True)
class AntColonySettings(SamplingSettings):
    initial_pheromone: float = setting(
        1.0, "The pheromone on each arc at the start. A gain adds 1.", minimum=1e-6, maximum=1e9
    )


ALGORITHMS = (
    _algorithm(
        "monte-carlo",
        "Draws plans at random, favouring low usage.",
        "sampling.ant_colony:monte_carlo",
        settings=SamplingSettings,
    ),
    _algorithm(
        "ant-colony",
        "Draws plans at random, favouring low usage and the steps of plans that gained before.",
        "sampling.ant_colony:ant_colony",
        settings=AntColonySettings,
    ),
)
