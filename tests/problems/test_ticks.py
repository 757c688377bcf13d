import json
import math
from pathlib import Path

import numpy as np
import pytest

import frontier
from frontier.problems import FlowShop
from frontier.problems.ticks import tick_scale

MINUTES = json.loads(Path(__file__).with_name("minutes.json").read_text())


def in_unit(factor):
    def scaled(table):
        return np.rint(np.array(table) * 60) * factor

    processing = {name: scaled(times) for name, times in MINUTES["processing"].items()}
    return FlowShop(MINUTES["demand"], processing, setups=scaled(MINUTES["setups"]))


def pairs(problem, factor=1, **options):
    result = frontier.solve(problem, "exact", **options)
    assert result.status == "optimal"
    return [(round(p.values["makespan"] / factor), p.values["usage"]) for p in result.pareto]


@pytest.mark.parametrize(
    ("numbers", "divisor"),
    [
        ([3, 12], 1),
        ([0.5, 0.25], 100),
        ([1 / 3, 0.25], 12),
        ([88 / 60, 1 / 60], 60),
        ([1.46666666666667, 0.0166666666666667], 60),
        ([7 / 86400, 1 / 24], 86400),
    ],
)
def test_the_common_unit_is_found(numbers, divisor):
    scale = tick_scale(numbers, None, terms=100)
    assert (scale.divisor, scale.rounding) == (divisor, None)


def test_minutes_give_the_frontier_of_the_same_times_in_seconds():
    minutes = FlowShop.from_dict(MINUTES)
    assert pairs(minutes, 1 / 60) == pairs(in_unit(1))
    assert not frontier.solve(minutes).notes


@pytest.mark.parametrize("factor", [math.pi / 60, math.sqrt(2), math.e / 7])
@pytest.mark.parametrize("all_levels", [False, True])
def test_rounding_is_told_and_splits_no_point(factor, all_levels):
    assert pairs(in_unit(factor), factor, all_levels=all_levels) == pairs(in_unit(1))
    (note,) = frontier.solve(in_unit(factor)).notes
    assert "rounded to 1e-09" in note
