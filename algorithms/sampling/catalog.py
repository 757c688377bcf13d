"""The sampling algorithms and their settings."""

from dataclasses import dataclass

from frontier.algorithms.algorithm import Algorithm
from frontier.core.settings import setting

_KINDS = ("line", "flowshop")


@dataclass(frozen=True)
class SamplingSettings:
    replications: int = setting(1_000_000, "Plans drawn in all.", minimum=1)


ALGORITHMS = (
    Algorithm(
        "monte-carlo",
        "Draws plans at random, favouring low usage.",
        "sampling.ant_colony:monte_carlo",
        kinds=_KINDS,
        rules=("max_run",),
        settings=SamplingSettings,
        source="McMullen 2012",
    ),
    Algorithm(
        "ant-colony",
        "Draws plans at random, favouring low usage and the steps of plans that gained before.",
        "sampling.ant_colony:ant_colony",
        kinds=_KINDS,
        rules=("max_run",),
        settings=SamplingSettings,
        source="McMullen 2012",
    ),
)
