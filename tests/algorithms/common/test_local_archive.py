import numpy as np
import pytest

from frontier.algorithms.common.local_archive import improves, keep, new_archive
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import Line

LINE = Line({"A": 6, "B": 5, "C": 4})


def points_by_both_ways(objectives, all_levels, rows):
    """The frontier of plans that pass through a local archive, and of the same plans offered."""
    goal = goal_for(LINE, objectives, all_levels)
    plans = np.stack([LINE.random_genes(seed) for seed in range(400)])
    filtered, direct = Run(LINE, goal), Run(LINE, goal)
    filtered.offer(plans[:3])
    direct.offer(plans)
    archive = new_archive(filtered.front(), rows)
    for genes, level, value in zip(plans, *goal.split(LINE.score_batch(plans)), strict=True):
        if improves(archive, level, value):
            keep(archive, genes, level, value)
    assert len(archive.plans()) <= rows + 2
    filtered.offer(archive.plans())
    return [[entry[:2] for entry in run.entries()] for run in (filtered, direct)]


@pytest.mark.parametrize("all_levels", [False, True])
@pytest.mark.parametrize("objectives", [["setups", "usage"], ["usage"]])
def test_with_a_row_for_each_level_nothing_is_lost(objectives, all_levels):
    filtered, direct = points_by_both_ways(objectives, all_levels, rows=100)
    assert filtered == direct


def test_with_few_rows_both_ends_are_kept():
    filtered, direct = points_by_both_ways(["setups", "usage"], False, rows=2)
    assert filtered[0] == direct[0]
    assert filtered[-1][1] == direct[-1][1]
