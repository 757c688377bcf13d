import numpy as np
import pytest

from frontier.core.errors import InputError
from frontier.problems import BufferedFlowShop, FlowShop, Line
from frontier.problems.buffered_flowshop.buffer_layouts import with_buffers, write_layout

SHOP = FlowShop(processing={"A": [1, 2, 3, 4]}, machines=["Weld", "Paint", "1", "Test"])


def layout_of(problem):
    return [(*buffer.after, buffer.places) for buffer in problem.buffers]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Paint=2", [("Paint", (1, 1))]),
        (" 2 : 1 , Weld=1", [("Paint", (1,)), ("Weld", (1,))]),
        ("1=1", [("1", (1,))]),
        ("Weld+Paint=1x3+2x1", [("Weld", "Paint", (3, 1, 1))]),
        ('[{"after": ["Weld"], "places": [2, 0]}]', [("Weld", (2, 0))]),
        ("none", []),
    ],
)
def test_layouts_are_read_and_written(text, expected):
    problem = with_buffers(SHOP, text)
    assert layout_of(problem) == expected
    again = with_buffers(SHOP, write_layout(problem))
    assert [(b.after, b.sizes) for b in again.buffers] == [
        (b.after, b.sizes) for b in problem.buffers
    ]


@pytest.mark.parametrize(
    ("machines", "middle", "pair"), [(5, 2, (1, 3)), (10, 5, (3, 6)), (20, 10, (6, 14))]
)
def test_benchmark_layouts_are_the_published_ones(machines, middle, pair):
    problem = BufferedFlowShop.generate(family="taillard", machines=machines, sizes=True)
    first, second = (f"S{number}" for number in pair)
    assert layout_of(problem) == [(f"S{middle}", (3, 3, 3))]
    assert layout_of(with_buffers(problem, "C3")) == [(first, second, (3, 3, 3))]
    assert layout_of(with_buffers(problem, "I22")) == [(first, (3, 3)), (second, (3, 3))]
    assert layout_of(with_buffers(problem, "i20")) == [(first, (3, 3))]
    assert list(problem.sizes.values()) == [1, 1, 1, 2, 2, 2, 3, 3, 3, 1]


def test_three_digits_are_sizes():
    problem = BufferedFlowShop.generate(family="clp", buffers="I132")
    assert layout_of(problem) == [("S3", (1,)), ("S5", (3,)), ("S8", (2,))]


def test_buffers_leave_a_flow_shops_scores_alone():
    flowshop = FlowShop.generate(seed=3)
    plan = flowshop.decode(flowshop.random_genes(0))
    theirs, ours = flowshop.evaluate(plan), with_buffers(flowshop, "1=1").evaluate(plan)
    assert all(ours[name] == theirs[name] for name in ("makespan", "setup_time", "usage"))


@pytest.mark.parametrize(
    ("problem", "text", "message"),
    [
        (SHOP, "4=1", "'Test', the last station"),
        (SHOP, "7=1", "no station 7"),
        (SHOP, "Pant=1", "Did you mean 'Paint'"),
        (SHOP, "Paint=1,2=1", "'Paint' is in two buffers"),
        (SHOP, "Paint", "Cannot read the buffer 'Paint'"),
        (SHOP, "Paint=two", "Cannot read"),
        (SHOP, "Paint=99999999999", "at most 20,000"),
        (SHOP, '[{"after"', "not JSON"),
        (SHOP, "", "STATION=PLACES"),
        (SHOP, ",", "STATION=PLACES"),
        (FlowShop(processing={"A": [1, 2]}), "C3", "at least 3 stations"),
        (Line({"A": 1}), "1=1", "kind is line"),
    ],
)
def test_bad_layouts_are_named(problem, text, message):
    with pytest.raises(InputError, match=message):
        with_buffers(problem, text)


def test_generators_follow_the_published_families():
    def times(**options):
        return np.array(list(BufferedFlowShop.generate(jobs=100, **options).processing.values()))

    assert BufferedFlowShop.generate(family="taillard", jobs=20).data.times[0, :3].tolist() == [
        54,
        83,
        15,
    ]
    assert (times().min(), times().max()) == (0, 20)
    assert (times(family="range", half_range=4).min(), times(family="range").max()) == (16, 28)
    assert times().std() < times(spreading=1).std() < times(spreading=3).std()
    assert times(family="range", deviation=0.2).std() == pytest.approx(4, abs=0.3)
    assert np.ptp(times(family="paced")) == 0
    problem = BufferedFlowShop.generate(jobs=100, sizes=True)
    assert np.bincount(list(problem.sizes.values())).tolist() == [0, 40, 30, 30]
    assert set(problem.setup_costs.ravel()) == {0, *range(2, 9)}
    assert set(problem.setups.ravel()) == set(range(6))
    assert problem == BufferedFlowShop.generate(jobs=100, sizes=True)
    assert BufferedFlowShop.generate(family="fixed-order").start is not None
