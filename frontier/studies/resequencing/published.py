"""Problems and results from P. R. McMullen, Am. J. Oper. Res. 2(1), 2012."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from frontier.problems.instances import product_names
from frontier.problems.resequencing.problem import Resequencing

STRATEGIES = ("annealing", "monte-carlo", "ant-colony")
MEASURES = ("inferiority", "voids")
SECONDS = {"annealing": "under 10", "monte-carlo": "90.6", "ant-colony": "91.2"}
STRATEGY_F = {"inferiority": 43.73, "voids": 2.33}
ABOVE_ZERO = {("inferiority", "monte-carlo"): 3.92, ("inferiority", "ant-colony"): 1.21}


@cache
def published() -> Any:
    """The problems, with the paper's figures for each."""
    path = Path(__file__).with_name("published.csv")
    return pd.read_csv(path, comment="#", index_col="problem")


def paper_problem(name: str) -> Resequencing:
    counts = [int(count) for count in published().demand[name].split()]
    demand = dict(zip(product_names(len(counts)), counts, strict=True))
    return Resequencing(demand, processes=int(published().processes[name]))
