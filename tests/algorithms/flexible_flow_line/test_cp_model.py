import pytest

import frontier
from frontier import InputError, solve
from frontier.algorithms.flexible_flow_line.bounds import assignment_bounds
from frontier.algorithms.flexible_flow_line.cp_model import prove
from frontier.core.run import Run
from frontier.core.search.supervisor import Supervisor
from frontier.problems import FlexibleFlowLine
from frontier.problems.flexible_flow_line import instances
from frontier.solving import choose_goal
from tests.naive import flexible_flow_line as naive
from tests.naive.flexible_flow_line import Line, example_c, random_line
from tests.naive.sequences import assert_honest

GOALS = [
    {"objectives": "makespan,setup_time"},
    {"objectives": "makespan"},
    {"objectives": "setup_time"},
    {"objectives": "flow_time,makespan"},
    {"objectives": "setup_time,flow_time"},
    {"objectives": "makespan,usage"},
    {"weights": {"makespan": 2, "setup_time": 0.5, "usage": 1}},
]


def from_one_plan(step, problem, **goal):
    """Run a step with no search before it, so that it must do all the work itself."""
    run = Run(problem, choose_goal(problem, **goal)[0])
    run.offer(problem.random_genes(0))
    return Supervisor(run, "exact", {}).supervise(lambda: step(run), None)


@pytest.mark.parametrize("algorithm", ["exact", "mip", "auto"])
def test_the_worked_examples(algorithm):
    # The thesis prints 17865.51, which its printed data miss by 0.03.
    for keys, optimum in (
        (naive.kurz_one_stage(), 17865.54),
        (instances.kurz_four_stages(), 320),
    ):
        result = solve(FlexibleFlowLine(**keys), algorithm, objectives="makespan")
        assert result.status == "optimal"
        assert result.points[0].values["makespan"] == optimum


@pytest.mark.parametrize(("with_setups", "best"), [((), 12), ((0,), 12), ((1,), 13), ((0, 1), 13)])
def test_the_line_whose_stages_need_different_schedules(with_setups, best):
    result = solve(FlexibleFlowLine(**example_c(with_setups)), "exact", objectives="makespan")
    assert result.points[0].values["makespan"] == best


@pytest.mark.parametrize("seed", range(28))
def test_the_model_alone_equals_brute_force(seed):
    keys = random_line(seed)
    problem, scores = FlexibleFlowLine(**keys), Line(keys).all_scores()
    result = from_one_plan(prove, problem, **GOALS[seed % len(GOALS)])
    assert result.status == "optimal"
    assert_honest(result, scores)
    assert_honest(from_one_plan(assignment_bounds, problem, **GOALS[0]), scores)


@pytest.mark.parametrize("seed", [0, 1])
def test_the_model_finds_all_levels(seed):
    keys = random_line(seed, units=3, stages=2)
    goal = {"objectives": "makespan,setup_time", "all_levels": True}
    result = from_one_plan(prove, FlexibleFlowLine(**keys), **goal)
    assert result.status == "optimal"
    assert_honest(result, Line(keys).all_scores())


@pytest.mark.parametrize("seed", range(30, 35))
def test_exact_and_mip_equal_brute_force(seed):
    keys = random_line(seed)
    problem, scores = FlexibleFlowLine(**keys), Line(keys).all_scores()
    for result in (
        solve(problem, "exact"),
        solve(problem, "exact", all_levels=True),
        solve(problem, "mip", objectives="makespan"),
    ):
        assert result.status == "optimal"
        assert_honest(result, scores)


def test_assignments_tighten_the_bounds():
    problem = FlexibleFlowLine.generate(jobs=12, stages=2, setups="1-99")
    bounds = from_one_plan(assignment_bounds, problem).lower_bounds
    assert all(bounds[name] > problem.floors()[name] for name in ("makespan", "setup_time"))


def test_exact_out_of_time_keeps_its_plans_and_says_so():
    result = solve(FlexibleFlowLine.generate(jobs=30), "exact", time_limit=0.3)
    assert result.status == "feasible"
    assert any("did not end in time" in note for note in result.notes)


def test_mip_refuses_a_model_too_large_to_build():
    with pytest.raises(InputError, match="binary variables"):
        solve(FlexibleFlowLine.generate(jobs=200, skip=0), "mip")


@pytest.mark.parametrize(
    ("name", "optimum"), [("j10c5a2", 88), ("j10c5c1", 68), ("j10c5d1", 66), ("j15c5a1", 178)]
)
def test_carlier_and_neron_optima(data, name, optimum):
    result = solve(frontier.read(data / "hfs" / f"{name}.txt"), objectives="makespan")
    assert (result.status, result.points[0].values["makespan"]) == ("optimal", optimum)
