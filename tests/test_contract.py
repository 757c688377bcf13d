"""Every family, with every rule and goal, against brute force.

A new family or rule is one more entry in CASES. The scores of all plans come from `tests/naive`,
which shares no code with the kernels.
"""

from functools import cache
from inspect import signature
from itertools import count, permutations

import pytest

import frontier
from frontier import problems
from frontier.algorithms.registry import all_algorithms
from frontier.core.run import Run
from frontier.problems.registry import KINDS, family
from tests.naive import (
    assembly_line,
    buffered_flowshop,
    customer_orders,
    flexible_flow_line,
    flowshop,
)
from tests.naive import line as naive_line
from tests.naive import resequencing as naive_resequencing
from tests.naive.sequences import assert_honest, close

CHANGEOVERS = [[0, 3, 1.5], [9, 0, 3], [12, 1, 0]]


def line(**rules):
    problem = problems.Line({"A": 4, "B": 2, "C": 2}, changeovers=CHANGEOVERS, **rules)
    return problem, lambda: naive_line.all_scores(problem)


def assembly(**more):
    keys = assembly_line.SMALL | {"demand": {"A": 2, "B": 2, "C": 2, "D": 1}} | more
    return problems.AssemblyLine(**keys), lambda: assembly_line.all_scores(keys)


def resequencing(**more):
    keys = {"demand": {"A": 3, "B": 2, "C": 1}, "processes": 2, **more}
    return problems.Resequencing(**keys), lambda: naive_resequencing.scores(**keys)


def shop(seed):
    keys = flowshop.random_shop(seed)
    return problems.FlowShop(**keys), lambda: flowshop.all_scores(keys)


def stages(seed):
    keys = flexible_flow_line.random_line(seed, units=3, stages=2)
    return problems.FlexibleFlowLine(**keys), flexible_flow_line.Line(keys).all_scores


def buffered(seed):
    keys = buffered_flowshop.small_case(seed)
    plans = buffered_flowshop.feasible_plans
    return problems.BufferedFlowShop(**keys), lambda: list(plans(keys).values())


def orders(policy):
    problem = customer_orders.small_book(4, policy)
    return problem, lambda: customer_orders.all_scores(problem)


CASES = {
    "line": line(),
    "line-max-run": line(max_run=2),
    "line-previous": line(previous="B"),
    "line-max-run-previous": line(max_run=2, previous="A"),
    "line-windows": line(due={"C": [[3, 1], [6, 1]]}, release={"A": [[6, 2]]}),
    "line-frozen-min-run": line(frozen=["A", "B"], min_run=3),
    "line-forbidden-previous": line(forbidden=[["A", "B"], ["C", "A"]], previous="A"),
    "line-all-rules": line(
        due={"C": [[6, 2]]},
        release={"A": [[5, 2]]},
        frozen=["A"],
        forbidden=[["B", "C"]],
        min_run=2,
        max_run=3,
    ),
    "assembly-line": assembly(changeovers={"Red": {"Blue": 1.5}, "Blue": {"Red": 4}}),
    "assembly-line-all-rules": assembly(
        groups={"A": "Red", "B": "Red", "C": "Blue"},
        boundary="closed",
        due={"C": [[4, 1]]},
        release={"B": [[5, 1]]},
        frozen=["A"],
        forbidden=[["Blue", "D"]],
        max_run=3,
    ),
    "resequencing": resequencing(),
    "resequencing-free": resequencing(start="free"),
    "resequencing-given-max-run": resequencing(start=list("BAAACB"), buffer=2, max_run=2),
    "flowshop": shop(0),
    "flowshop-decimals": shop(1),
    "flexible-flow-line": stages(1),
    "flexible-flow-line-other": stages(5),
    "buffered-flowshop": buffered(10),
    "buffered-flowshop-start": buffered(15),
    **{
        f"customer-orders-{policy}": orders(policy)
        for policy in ("free", "job-based", "order-based", "order-based-no-saving")
    },
}
"""By name: a problem, and a function that lists the objective values of all its plans."""
every_case = pytest.mark.parametrize("case", CASES)


@cache
def brute_force(case):
    return CASES[case][1]()


def goals(problem):
    """The keywords of `solve` for each kind of goal."""
    names = problem.objectives
    yield from ({"objectives": [name]} for name in names)
    for pair in permutations(names, 2):
        yield {"objectives": pair}
        yield {"objectives": pair, "all_levels": True}
    yield {"weights": dict(zip(names, (1, 0.3), strict=False))}
    yield {"weights": {name: number / 2 for number, name in enumerate(names, 1)}}


def checked(case, algorithm, goal, **options):
    """Solve, and hold all that the result claims to brute force."""
    problem, scores = CASES[case][0], brute_force(case)
    try:
        result = frontier.solve(problem, algorithm, **goal, **options)
        assert result.status in ("optimal", "feasible")
        assert result.points
        assert_honest(result, scores)
        for point in result.points:
            assert any(
                all(abs(point.values[name] - row[name]) < 1e-9 for name in problem.objectives)
                for row in scores
            ), f"no plan scores {point.values}"
    except Exception as error:
        error.add_note(f"{case}: {algorithm} with {goal}")
        raise
    return result


def test_every_family_and_rule_has_a_case():
    covered = {
        (problem.kind, rule)
        for problem, _ in CASES.values()
        for rule in (None, *problem.active_rules())
    }
    assert {(kind, None) for kind in KINDS} <= covered
    for algorithm in all_algorithms():
        for rule in () if algorithm.rules == "all" else algorithm.rules:
            kinds = algorithm.kinds or KINDS
            takers = {(kind, rule) for kind in kinds if rule in signature(family(kind)).parameters}
            assert rule in {name for _, name in covered}
            assert takers <= covered


@every_case
def test_floors_and_constant_objectives_are_true(case):
    problem, scores = CASES[case][0], brute_force(case)
    for name, floor in problem.floors().items():
        assert problem.scale(name).value(floor) <= min(row[name] for row in scores) + 1e-9
    for name in problem.constant_objectives():
        assert all(float(row[name]) == close(scores[0][name]) for row in scores)


@every_case
@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_every_goal_is_solved_and_proven(case, algorithm):
    for goal in goals(CASES[case][0]):
        assert checked(case, algorithm, goal, time_limit=60).status == "optimal", goal


@every_case
@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_run_that_is_cut_short_claims_only_what_is_true(case, algorithm, monkeypatch):
    """Time runs out at once, or at a later look at the clock, whatever the machine's speed."""
    remaining = Run.remaining.fget
    for number, goal in enumerate(goals(CASES[case][0])):
        checked(case, algorithm, goal, time_limit=1e-9)
        looks, last = count(), (2, 5, 12, 30, 80)[number % 5]

        def running_out(run, looks=looks, last=last):
            if next(looks) >= last:
                run.stop()
            return remaining(run)

        with monkeypatch.context() as patched:
            patched.setattr(Run, "remaining", property(running_out))
            checked(case, algorithm, goal, time_limit=60)
