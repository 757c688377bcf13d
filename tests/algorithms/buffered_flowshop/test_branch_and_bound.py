import numpy as np
import pytest

from frontier.algorithms.buffered_flowshop.branch_and_bound import (
    _build_tables,
    _makespan_bound,
    _usage_bound,
)
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import BufferedFlowShop
from frontier.problems.buffered_flowshop.enumeration import (
    EXHAUSTED,
    LEAF,
    PLACED,
    advance,
)
from frontier.problems.buffered_flowshop.evaluation import MAKESPAN, USAGE
from tests.naive import buffered_flowshop as naive


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_below_a_node_beats_its_bounds(seed):
    problem = BufferedFlowShop(**naive.small_case(seed))
    data, tree, scratch = problem.data, problem.new_tree(), problem.new_scratch()
    tables, path = _build_tables(Run(problem, goal_for(problem, ("makespan", "usage")))), []
    while (node := advance(data, problem.storage, scratch, tree)) != EXHAUSTED:
        depth = tree.depth[0]
        for row, placed in enumerate(tree.segments[depth, :, PLACED]):
            waiting = sorted({*range(problem.mix.units)} - {*tree.plan[row, :placed]})
            tables.waiting[row, : len(waiting)] = waiting
            tables.sets[row] = tables.radix[data.product[waiting]].sum()
        bounds = _makespan_bound(data, tree, scratch.ends, tables), _usage_bound(data, tree, tables)
        path[tree.segments[depth, :, PLACED].sum() - 1 :] = [bounds]  # a node for each unit placed
        if node == LEAF:
            scores = problem.score_batch(tree.plan)[0, [MAKESPAN, USAGE]]
            assert np.max(path, axis=0).tolist() == [*scores] == [*bounds]
            tree.depth[0] -= 1
    assert path
