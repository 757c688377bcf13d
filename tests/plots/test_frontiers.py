from dataclasses import replace

import pytest

import frontier
from frontier.plots import plot_frontier, plot_hypervolume, plot_inferiority
from frontier.plots.axes import spans_decades, visible_knee
from frontier.plots.style import lower_bound, number
from frontier.problems import Line

PROBLEM = Line({"A": 4, "B": 3, "C": 2})


@pytest.fixture(scope="module")
def exact():
    return frontier.solve(PROBLEM, "enumeration", all_levels=True)


@pytest.fixture(scope="module")
def found(exact):
    """Misses levels 4 and 6, and is 50% too high at level 5."""
    points = [
        frontier.Point(
            point.values | {"usage": point.values["usage"] * (1 + (level == 5) / 2)}, point.solution
        )
        for point in exact.points
        if (level := point.values["setups"]) not in (4, 6)
    ]
    return replace(
        exact, algorithm="guess", status="feasible", points=tuple(points), bounds=(), census=None
    )


def trace(figure, name):
    return [one for one in figure.data if one.name == name][-1]


def test_a_run_lies_over_the_exact_frontier_with_its_voids(found, exact):
    figure = plot_frontier(found, exact)
    assert list(trace(figure, "Exact frontier").x) == [3, 4, 5, 6, 7, 8, 9]
    assert list(trace(figure, "guess").x) == [3, 5, 7, 8, 9]
    assert list(trace(figure, "Voids of guess").x) == [4, 6]


def test_proof_shows_in_the_shape(found, exact):
    figure = plot_frontier([found, exact])
    assert trace(figure, "guess").marker.symbol != trace(figure, "enumeration").marker.symbol


def test_without_a_proof_a_band_reaches_down_to_the_bound(found, exact):
    bounded = replace(found, bounds=tuple((level, 1.0) for level in range(3, 10)))
    band = trace(plot_frontier(bounded), "Gap to the bound")
    corners = set(zip(band.x, band.y, strict=True))
    assert corners == {
        *bounded.bounds,
        *((p.values["setups"], p.values["usage"]) for p in found.points),
    }
    assert not any(one.fill for one in plot_frontier([bounded, exact]).data)


def test_dominated_levels_can_be_left_out(exact):
    last = exact.points[-1]
    points = (*exact.points[:-1], frontier.Point(last.values, last.solution, efficient=False))
    result = replace(exact, points=points)
    assert 9 in trace(plot_frontier(result), "enumeration").x
    assert 9 not in trace(plot_frontier(result, dominated=False), "enumeration").x


def test_landmarks_and_marks_are_drawn(exact):
    marked = replace(exact, details={"landmarks": {"Policy": {"setups": 3, "usage": 30}}})
    figure = plot_frontier(marked, marks={"Today": {"setups": 5, "usage": 20}}, log=True)
    assert (trace(figure, "Policy").y, trace(figure, "Today").x) == ((30,), (5,))
    assert figure.layout.yaxis.type == "log"


def test_runs_are_named_by_what_sets_them_apart(exact):
    other = frontier.solve(Line({"A": 2, "B": 2}), "enumeration")
    names = {one.name for one in plot_frontier([exact, replace(exact, seed=1), other]).data}
    assert "enumeration, 9 units of 3 products, seed 1" in names
    assert "enumeration, 4 units of 2 products" in names


@pytest.mark.parametrize("goal", [{"objectives": "usage"}, {"weights": {"usage": 1, "setups": 2}}])
def test_a_single_point_is_drawn_on_two_objectives(goal):
    result = frontier.solve(PROBLEM, "enumeration", **goal)
    point, values = trace(plot_frontier(result), "enumeration"), result.points[0].values
    assert (point.x, point.y) == ((values["usage"],), (values["setups"],))


def test_inferiority_and_hypervolume(found, exact):
    curve = trace(plot_inferiority(found, exact), "guess")
    assert dict(zip(curve.x, curve.y, strict=True)) == pytest.approx(
        {3: 0, 5: 0.5, 7: 0, 8: 0, 9: 0}
    )
    assert trace(plot_hypervolume(exact), "enumeration").y[-1] == pytest.approx(1)


def test_no_results_are_refused():
    with pytest.raises(frontier.InputError, match="no result"):
        plot_frontier([])


@pytest.mark.parametrize(
    ("value", "nearest", "below"),
    [
        (0, "0", "0"),
        (100, "100", "100"),
        (8.05, "8.05", "8.05"),
        (1234.568, "1,234.57", "1,234.56"),
        (0.07639, "0.0764", "0.0763"),
        (169725.9, "169,726", "169,725"),
    ],
)
def test_a_bound_is_never_rounded_up(value, nearest, below):
    assert (number(value), lower_bound(value)) == (nearest, below)


def test_points_are_coloured_by_a_third_objective():
    costly = PROBLEM.replace(changeovers=[[0, 1, 9], [2, 0, 3], [4, 5, 0]])
    result = frontier.solve(costly, "enumeration")
    colours = trace(plot_frontier(result, colour_by="setup_cost"), "enumeration").marker.color
    assert list(colours) == [point.values["setup_cost"] for point in result.points]
    with pytest.raises(frontier.InputError, match="colour by"):
        plot_frontier(result, colour_by="speed")


def test_todays_plan_is_drawn_with_the_rule_that_it_breaks():
    problem = PROBLEM.replace(max_run=3, origin={"current": list("AAAABBBCC")})
    figure = plot_frontier(frontier.solve(problem, "enumeration"))
    assert trace(figure, "Today's plan (breaks: max run)").x == (3,)


@pytest.mark.parametrize("plot", [plot_frontier, plot_hypervolume, plot_inferiority])
def test_a_run_without_a_plan_is_left_out(plot, found, exact):
    empty = replace(found, algorithm="late", status="unknown", points=(), history=())
    assert not any(one.x for one in plot(empty).data)
    for reference in (exact, None):
        assert trace(plot([empty, found], reference), "guess").x


def test_the_knee_of_a_log_axis_is_its_visible_bend(exact):
    values = {1: 1e5, 2: 1e4, 3: 1e3, 4: 100, 5: 90, 6: 80, 7: 70, 8: 60}
    points = tuple(frontier.Point({"setups": x, "usage": y}, {}) for x, y in values.items())
    steep = replace(exact, points=points)
    assert [visible_knee(steep, log).values["setups"] for log in (False, True)] == [2, 4]
    narrow = replace(exact, points=points[3:])
    assert (spans_decades(narrow), spans_decades(narrow, steep)) == (False, True)
