"""The problems, cooling rates and results of McMullen's flow shop study.

P. R. McMullen, "The permutation flow shop problem with just in time production considerations".
"""

import math
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from frontier.algorithms.general.catalog import AnnealingSettings
from frontier.problems.flowshop.problem import FlowShop

MEASURES = {
    "void_ratio": "void ratio",
    "inferiority_pct": "inferiority %",
    "percentile": "percentile by level",
}
PUBLISHED_BY_RATE = {
    "void_ratio": (0.413, 0.315, 0.236, 0.191, 0.100, 0.075),
    "inferiority_pct": (57.44, 39.50, 26.20, 16.06, 14.85, 8.43),
    "percentile": (99.70, 99.71, 99.74, 99.80, 99.89, 99.96),
}
PUBLISHED_OVERALL = {"void_ratio": 0.2494, "inferiority_pct": 30.29, "percentile": 99.773}
PUBLISHED_DEVIATION = {"void_ratio": 0.1434, "inferiority_pct": 28.79, "percentile": 0.378}
PUBLISHED_WILKS_LAMBDA = 0.2283
# t against the exact frontier, F for the cooling rate, and F for the number of sequences.
PUBLISHED_TESTS = {
    "void_ratio": (21.58, 42.23, 1.31),
    "inferiority_pct": (13.06, 15.20, 25.51),
    "percentile": (-7.46, 1.51, 4.42),
}
# Whether the paper finds that the cooling rate matters, and the trend with the size.
PUBLISHED_FINDINGS = {
    "void_ratio": (True, "shows no trend"),
    "inferiority_pct": (True, "rises"),
    "percentile": (False, "rises"),
}

# The paper does not list the problems that ran six cooling rates. With these, its means by problem
# give its overall inferiority and percentile, and a void ratio of 0.2529 for its 0.2494.
_SIX_RATES = ("1-", "2-", "4-8", "4-9")


@cache
def published() -> Any:
    """The 31 problems, named set-number, with the paper's means for each."""
    path = Path(__file__).with_name("published.csv")
    return pd.read_csv(path, comment="#", index_col="problem")


def paper_problem(name: str) -> FlowShop:
    """The paper gives no times, so they are drawn from its range, with the row's number as seed."""
    return FlowShop.generate(
        seed=int(published().index.get_loc(name)),
        demand=published().demand[name].replace(" ", ","),
        machines=int(published().machines[name]),
    )


def cooling_rates(name: str) -> list[float]:
    """The first cools in 20 rounds per digit of the problem's size; each next halves the gap to 1.

    The formula that the paper prints does not give its own table. This one does.
    """
    plan = AnnealingSettings()
    rounds = 20 * math.log10(published().sequences[name])
    first = math.exp(math.log(plan.final_temperature / plan.start_temperature) / rounds)
    count = 6 if name.startswith(_SIX_RATES) else 4
    return [1 - (1 - first) / 2**step for step in range(count)]
