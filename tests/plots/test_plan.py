import math
from itertools import pairwise

import pytest

import frontier
from frontier.core.layout import Day, Layout, MarkRow, Operation, Resource, Strip, Unit
from frontier.plots import plot_gantt, plot_output, plot_sequence
from frontier.plots.gantt import gantt_figure
from frontier.plots.plan import plan_figures
from frontier.plots.strips import strips_figure
from frontier.plots.style import product_colours
from frontier.problems import Line, registry

A, B = Unit("A", "A"), Unit("B", "B")
LINE, PLAN = Line({"A": 3, "B": 1}), {"sequences": [["A", "B", "A", "A"]]}


def trace(figure, name):
    return next(one for one in figure.data if one.name == name)


def test_a_strip_has_a_cell_for_each_unit():
    assert plot_sequence(LINE, PLAN).data[0].z.tolist() == [[0, 1, 0, 0]]


def test_moved_units_are_marked_on_their_own_strip():
    figure = strips_figure([Strip("First", (A, B)), Strip("Second", (B, A), moved=frozenset({1}))])
    moved = trace(figure, "Moved by the buffer")
    assert (moved.x, round(moved.y[0])) == ((2,), 1)


def test_output_is_cumulative_beside_its_ideal():
    figure = plot_output(LINE, PLAN)
    assert (trace(figure, "A").x, trace(figure, "A").y) == ((0, 1, 3, 4, 4), (0, 1, 2, 3, 3))
    assert trace(figure, "Ideal").y == (0, 3, None, 0, 1, None)


def test_a_gantt_chart_groups_rows_and_shows_setups_buffers_and_milestones():
    layout = Layout(
        resources=(
            Resource("M1", "Saw"),
            Resource("Place", is_buffer=True),
            Resource("M2", "Saw"),
        ),
        operations=(
            Operation("M2", A, 2, 5, setup_start=0, setup_time=2, moved=True),
            Operation("Place", A, 5, 9),
        ),
        milestones=(("Order", 9),),
    )
    figure = gantt_figure(layout)
    assert figure.layout.yaxis.ticktext == ("Saw · M1", "Saw · M2", "<i>Place</i>")
    work, setups = (one for one in figure.data if one.type == "bar")
    assert (work.base, work.x, work.y) == ((2, 5), (3, 4), (1, 2))
    assert (setups.base, setups.x, setups.y) == ((0,), (2,), (1,))
    assert trace(figure, "Taken off the line").x == (5,)
    assert trace(figure, "Complete").text == ("Order<br>9",)


def test_a_large_gantt_chart_keeps_every_time():
    operations = tuple(
        Operation("M", (A, B)[n % 2], 10 * n + 2, 10 * n + 7, 10 * n, 2) for n in range(2000)
    )
    figure = gantt_figure(Layout(resources=(Resource("M"),), operations=operations))
    (row,) = (one for one in figure.data if one.type == "heatmap")
    cells = [(*span, z) for span, z in zip(pairwise(row.x), row.z[0], strict=True)]
    busy = [cell for cell in cells if not math.isnan(cell[2])]
    assert busy[:4] == [(0, 2, 2), (2, 7, 0), (10, 12, 2), (12, 17, 1)]
    assert len(busy) == 4000


def test_a_line_has_no_gantt_chart():
    with pytest.raises(frontier.InputError, match="no times"):
        plot_gantt(LINE, PLAN)


def test_colours_do_not_depend_on_the_plan():
    assert product_colours(["J10", "J2"]) == product_colours(["J2", "J10", "J2"])
    assert len(set(product_colours(["Grey", "Gray"]).values())) == 2


@pytest.mark.parametrize("kind", registry.KINDS)
def test_every_family_is_drawn_from_its_layout(kind):
    problem = registry.family(kind).examples()[0].problem
    solution = problem.decode(problem.random_genes(0))
    layout, figures = problem.layout(solution), plan_figures(problem, solution)
    bars = [one for figure in figures.values() for one in figure.data if one.type == "bar"]
    assert figures
    assert sum(len(one.x) for one in bars[:1]) == len(layout.operations)


def test_paints_keep_their_colours_among_other_products():
    paints = product_colours(["White", "Red", "Black"])
    mixed = product_colours([*paints, *(f"X{n}" for n in range(8))])
    assert mixed.items() >= paints.items()
    assert len(set(mixed.values())) == 11


def test_groups_ratios_days_and_the_frozen_part_are_drawn():
    units = tuple(Unit(f"V{n}", f"V{n}", group="Red" if n < 4 else "Blue") for n in range(8))
    roof = MarkRow("Roof 1/2", frozenset({0, 1, 2, 6}), (range(2), range(1, 3)))
    days = (Day("Mon", range(5)), Day("Tue", range(5, 8)))
    figure = strips_figure([Strip("Line", units)], [roof], 2, days)
    colours, marks = (one.z.tolist() for one in figure.data if one.type == "heatmap")
    assert (colours, marks) == ([[1, 1, 1, 1, 0, 0, 0, 0]], [[1, 1, 1, 0, 0, 0, 1, 0]])
    assert trace(figure, "Broken").x == (0.6, 3.4, None)
    assert "2 broken" in figure.layout.yaxis.ticktext[1]
    assert [(shape.x0, shape.x1) for shape in figure.layout.shapes] == [(0.5, 2.5), (5.5, 5.5)]
