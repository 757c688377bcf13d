import pytest

import frontier
from frontier.algorithms.flowshop import box_method
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import FlowShop
from tests.algorithms.flowshop.cases import SEEDS, assert_proven, case, outcome, pareto_goals
from tests.naive.sequences import assert_honest


@pytest.mark.parametrize("seed", SEEDS)
def test_label_setting_with_bounds_equals_brute_force(seed, monkeypatch):
    monkeypatch.setattr(box_method, "_FIRST_WIDTH", 2)
    problem, scores = case(seed)
    for goal in pareto_goals(problem):
        assert_proven(outcome(problem, goal, lambda run: box_method.close_boxes(run, 999)), scores)


@pytest.mark.parametrize("seed", range(4))
def test_a_frontier_is_proven_section_by_section_when_few_relaxations_fit(seed, monkeypatch):
    monkeypatch.setattr(box_method, "_MOST_RELAXATIONS", 8)
    problem = FlowShop.generate(seed=seed, demand="7,5,4")
    listed = frontier.solve(problem, "enumeration")
    run = Run(problem, goal_for(problem, ("makespan", "usage")))
    run.offer(problem.starting_points())
    assert len(box_method.weight_sections(run, 4)) > 1
    box_method.close_boxes(run, 10**6)
    assert run.is_optimal
    assert [problem.evaluate(problem.decode(entry.genes))["usage"] for entry in run.entries()] == [
        point.values["usage"] for point in listed.points
    ]


def test_label_setting_that_overflows_claims_no_more_than_it_knows():
    statuses = set()
    for problem, scores in map(case, SEEDS):
        for goal in pareto_goals(problem)[:4]:
            result = outcome(problem, goal, lambda run: box_method.close_boxes(run, 1))
            assert_honest(result, scores)
            statuses.add(result.status)
    assert "feasible" in statuses
