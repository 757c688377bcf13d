"""Limits admit only some plans. Points, bounds and statuses are then about those."""

import math
from itertools import permutations

import pytest

import frontier
from frontier.problems import FlowShop, Line

COSTS = [[0, 1, 7], [5, 0, 2], [1.5, 9, 0]]
LINE = Line({"A": 3, "B": 2, "C": 2}, changeovers=COSTS)
SHOP = FlowShop.generate(seed=1, products=3, units=6, machines=2)
SHORT = {
    "tabu": {"iterations": 40},
    "nsga2": {"generations": 4, "population": 12},
    "ant-colony": {"replications": 500},
    "local-search": {"patience": 500},
}


def every_plan(problem):
    units = [name for name, count in problem.demand.items() for _ in range(count)]
    return [problem.evaluate({"sequences": [list(plan)]}) for plan in set(permutations(units))]


def within(values, limits):
    return all(values[name] <= most for name, most in limits.items())


def best_by_level(plans, names, all_levels=False):
    best = {}
    for level, value in sorted((plan[names[0]], plan[names[-1]]) for plan in plans):
        if level not in best and (all_levels or value < min(best.values(), default=math.inf)):
            best[level] = value
    return list(best.items())


def some_limits(plans, names):
    """Below every plan, at the least, and in the middle; on one objective and on two."""
    for name, other in zip(names, [*names[1:], names[0]], strict=True):
        values, others = (sorted(plan[key] for plan in plans) for key in (name, other))
        yield from ({name: most} for most in (values[0] - 0.01, values[0], values[len(plans) // 4]))
        yield {name: values[len(plans) // 8], other: others[len(plans) // 8]}


@pytest.mark.parametrize("problem", [LINE, SHOP], ids=lambda problem: problem.kind)
@pytest.mark.parametrize("algorithm", ["auto", "exact", "enumeration"])
@pytest.mark.parametrize(("count", "all_levels"), [(1, False), (2, False), (2, True)])
def test_the_limited_frontier_equals_brute_force(problem, algorithm, count, all_levels):
    plans, names = every_plan(problem), problem.objectives[:count]
    for limits in some_limits(plans, problem.objectives[:3]):
        result = frontier.solve(
            problem, algorithm, objectives=names, limits=limits, all_levels=all_levels
        )
        expected = best_by_level([p for p in plans if within(p, limits)], names, all_levels)
        found = [(point.values[names[0]], point.values[names[-1]]) for point in result.points]
        assert (found, result.limits) == (expected, limits)
        assert result.status == ("optimal" if expected else "infeasible")
        assert all(within(point.values, limits) for point in result.points)


def test_a_weighted_sum_under_a_limit():
    limits = {"setup_cost": 6}
    admitted = [plan for plan in every_plan(LINE) if within(plan, limits)]
    (point,) = frontier.solve(LINE, weights={"setups": 1, "usage": 2}, limits=limits).points
    least = min(plan["setups"] + 2 * plan["usage"] for plan in admitted)
    assert (point.values["weighted"], point.proven) == (pytest.approx(least), True)


@pytest.mark.parametrize("algorithm", ["annealing", *SHORT])
def test_heuristics_keep_a_limit_and_never_claim_that_no_plan_exists(algorithm):
    def solved(most):
        return frontier.solve(
            LINE, algorithm, limits={"setup_cost": most}, settings=SHORT.get(algorithm)
        )

    assert max(point.values["setup_cost"] for point in solved(8).points) <= 8
    nothing = solved(1)
    assert (nothing.status, nothing.points) == ("unknown", ())
    assert nothing.notes[0].startswith("No plan was found that has setup_cost at most 1")


def test_bounds_from_the_relaxation_hold_where_enumeration_cannot_reach():
    line = Line({"A": 8, "B": 7, "C": 5}, changeovers=COSTS)
    limits = {"setup_cost": 9}
    result = frontier.solve(line, limits=limits, time_limit=1)
    free = dict(frontier.solve(line).bounds)
    assert all(within(point.values, limits) for point in result.points)
    assert all(bound >= free[level] for level, bound in result.bounds if level in free)
    assert frontier.solve(line, limits={"setup_cost": 2}, time_limit=5).status == "infeasible"


def test_a_result_without_a_plan_says_why():
    result = frontier.solve(LINE, limits={"setups": 2})
    assert result.notes[0] == "No plan has setups at most 2. The nearest found has setups 3."
    assert "infeasible" in result.summary()
    assert result.to_dataframe().empty
    with pytest.raises(frontier.InputError, match="No plan has setups at most 2"):
        result.knee()


def test_compare_judges_within_the_limits():
    runs = frontier.compare(LINE, ["exact", "annealing"], limits={"setup_cost": 8})
    assert runs.measures[0].percentile == 100
    nothing = frontier.compare(LINE, ["annealing"], limits={"setups": 2})
    assert nothing.reference.status == "infeasible"
    assert math.isnan(nothing.measures[0].void_ratio)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"setup": 1}, "Did you mean 'setups'"),
        ({"setups": "few"}, "limit on setups is 'few'"),
        ({"setups": math.nan}, "finite"),
        ([3], "must map names"),
    ],
)
def test_bad_limits_name_the_value(limits, message):
    with pytest.raises(frontier.InputError, match=message):
        frontier.solve(LINE, limits=limits)
