import csv
import itertools
import pickle
import random

import numpy as np
import pytest

from frontier.core.errors import InputError
from frontier.problems import BufferedFlowShop
from frontier.problems.buffered_flowshop import buffer_assignment
from tests.naive import buffered_flowshop as naive

EXAMPLE_B = BufferedFlowShop.examples()[0].problem
BEST_OF_B = {"sequences": [["J2", "J3", "J4", "J1"], *[["J2", "J3", "J1", "J4"]] * 2]}


def shop(**changes):
    data = {
        "processing": {"J1": [7, 1, 1, 7], "J2": [1, 7, 7, 1]},
        "machines": ["S1", "S2", "S3", "S4"],
        "buffers": [{"after": ["S2"], "places": [1]}],
    }
    return BufferedFlowShop(**data | changes)


def stays_of(layout):
    rows = {row.name for row in layout.resources if row.is_buffer}
    return [stay for stay in layout.operations if stay.resource in rows]


def test_example_a_gains_from_one_overtaking():
    for order in (["J1", "J2"], ["J2", "J1"]):
        assert shop().evaluate({"sequences": [order, order]})["makespan"] == 23
    plan = {"sequences": [["J2", "J1"], ["J1", "J2"]]}
    assert shop().evaluate(plan)["makespan"] == 18
    (stay,) = stays_of(shop().layout(plan))
    assert (stay.unit.name, stay.start, stay.end) == ("J2", 8, 10)


def test_example_b_has_the_published_schedule():
    values = EXAMPLE_B.evaluate(BEST_OF_B)
    assert [values[name] for name in EXAMPLE_B.objectives[:4]] == [436, 130, 96, 1]
    layout = EXAMPLE_B.layout(BEST_OF_B)
    (stay,) = stays_of(layout)
    assert (stay.resource, stay.unit.name, stay.start, stay.end) == (
        "Place 1 after S2",
        "J4",
        178,
        195,
    )
    ends = {step.unit.name: step.end for step in layout.operations if step.resource == "S10"}
    assert ends == {"J1": 400, "J2": 337, "J3": 382, "J4": 436}
    assert [(step.resource, step.unit.name) for step in layout.operations if step.moved] == [
        ("S2", "J4")
    ]
    assert [strip.moved for strip in layout.strips] == [set(), {3}, set()]
    assert sum(step.setup_time for step in layout.operations) == 96


def test_example_b_is_the_printed_one(data):
    def table(name, skip):
        with (data / f"farber/example_4x10_{name}.csv").open() as file:
            return np.array(list(csv.reader(file))[1:], dtype=int)[:, skip:]

    assert np.array_equal(list(EXAMPLE_B.processing.values()), table("processing", 1))
    assert np.array_equal(EXAMPLE_B.setups.reshape(40, 4), table("setup_time", 2))
    assert np.array_equal(EXAMPLE_B.setup_costs.reshape(40, 4), table("setup_cost", 2))


@pytest.mark.parametrize(
    ("gaps", "absolute_sum", "same_order"),
    [((7, 1), 8, True), ((7, -1), 6, False), ((-7, 1), 6, False), ((-7, -1), 8, True)],
)
def test_example_d_tells_permutations_by_their_start_differences(gaps, absolute_sum, same_order):
    problem = shop(
        processing={"A": [7, 1], "B": [7, 1]},
        machines=["S1", "S2"],
        buffers=[{"after": ["S1"], "places": [1]}],
    )
    plan = {"sequences": [["A", "B"] if gap > 0 else ["B", "A"] for gap in gaps]}
    starts = {
        (step.resource, step.unit.name): step.start for step in problem.layout(plan).operations
    }
    found = [starts[station, "B"] - starts[station, "A"] for station in problem.machines]
    assert np.array_equal(np.sign(found), np.sign(gaps))
    assert (abs(sum(found)) == sum(map(abs, found))) == same_order == (absolute_sum == 8)
    assert (problem.evaluate(plan)["job_changes"] == 0) == same_order


def assigned(stays, sizes, effort):
    """The place of each (start, end, size) stay, or None."""
    names = [f"J{number}" for number in range(len(stays))]
    problem = shop(
        processing=dict.fromkeys(names, (1, 1, 1, 1)),
        sizes={name: size for name, (*_, size) in zip(names, stays, strict=True)},
        buffers=[{"after": ["S2"], "places": sizes}],
    )
    scratch = buffer_assignment.new_scratch(problem.data, problem.storage)
    for unit, (start, end, _) in enumerate(stays):
        buffer_assignment.add_stay(problem.storage, scratch.stays, unit, (0, unit, start, end))
    if (
        buffer_assignment.assign_places(problem.storage, scratch, len(stays), effort)
        != buffer_assignment.FITS
    ):
        return None
    return [
        place
        for _, place in sorted(
            scratch.stays[: len(stays), [buffer_assignment.UNIT, buffer_assignment.PLACE]].tolist()
        )
    ]


def test_exact_assignment_succeeds_where_the_greedy_rule_fails():
    stays = [(0, 2, 1), (1, 5, 1), (3, 4, 2)]
    assert assigned(stays, [1, 2], buffer_assignment.GREEDY) is None
    assert assigned(stays, [1, 2], buffer_assignment.EXHAUSTIVE) == [1, 0, 1]


def test_a_plan_that_the_greedy_rule_rejects_is_accepted():
    problem = shop(
        processing={"A": [1, 1], "B": [1, 1], "C": [1, 1], "D": [3, 1], "E": [1, 1]},
        machines=["S1", "S2"],
        sizes={"D": 2},
        buffers=[{"after": ["S1"], "places": [1, 2]}],
    )
    plan = {"sequences": [list("ABCDE"), list("CAEDB")]}
    scratch, genes = (
        buffer_assignment.new_scratch(problem.data, problem.storage),
        problem.encode(plan),
    )
    greedy = buffer_assignment.check_plan(
        problem.data, problem.storage, scratch, problem.plans(genes)[0], buffer_assignment.GREEDY
    )
    assert greedy != buffer_assignment.FITS
    held = {stay.unit.name: stay.resource[-7:-1] for stay in stays_of(problem.layout(plan))}
    assert held == {"A": "size 2", "B": "size 1", "D": "size 2"}


def test_assignment_agrees_with_trying_everything():
    draw, beyond_greedy = random.Random(1), 0
    for _ in range(600):
        sizes = sorted(draw.randint(1, 3) for _ in range(draw.randint(2, 4)))
        starts = sorted(draw.randint(0, 16) for _ in range(draw.randint(3, 9)))
        stays = [(at, at + draw.randint(0, 6), draw.choice([1, 1, 1, 2, 3])) for at in starts]
        found = assigned(stays, sizes, buffer_assignment.EXHAUSTIVE)
        assert (found is not None) == naive.fits(stays, sizes)
        if found:
            beyond_greedy += assigned(stays, sizes, buffer_assignment.GREEDY) is None
            assert all(sizes[place] >= stay[2] for place, stay in zip(found, stays, strict=True))
            for (one, here), (other, there) in itertools.permutations(
                zip(stays, found, strict=True), 2
            ):
                assert here != there or not one[0] <= other[0] < one[1]
    assert beyond_greedy > 3


@pytest.mark.parametrize("seed", range(40))
def test_plans_and_scores_match_the_definition(seed):
    data = naive.small_case(seed)
    problem, expected = BufferedFlowShop(**data), naive.feasible_plans(data)
    listed = [problem.decode(genes) for batch in problem.all_genes() for genes in batch]
    assert sorted(tuple(map(tuple, plan["sequences"])) for plan in listed) == sorted(expected)
    assert len(expected) <= 10 ** problem.log10_solutions() + 1e-6
    for orders in random.Random(seed).sample(sorted(expected), min(20, len(expected))):
        assert problem.evaluate({"sequences": orders}) == pytest.approx(expected[orders])
    for name in problem.constant_objectives():
        assert len({values[name] for values in expected.values()}) == 1
    first = listed[0]["sequences"][0]
    for later in itertools.islice(itertools.permutations(first), 24):
        orders = (tuple(first), *[later] * (problem.shape[0] - 1))
        if orders not in expected:
            with pytest.raises(InputError, match="no buffer place"):
                problem.encode({"sequences": orders})


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("layout", ["1+3=1x3+1x1", "2=1x2,3=2", "none"])
def test_moves_stay_feasible_and_canonical(layout, fixed):
    problem = BufferedFlowShop.generate(
        jobs=9, models=5, buffers=layout, sizes=True, fixed_start=fixed
    )
    rng = np.random.default_rng(0)
    one, other = problem.random_genes(1), problem.random_genes(2)
    kept = one.copy()
    plans = [one, *problem.starting_points(), *problem.neighbours(one, 30, 3)]
    plans += [problem.crossover(one, other, seed) for seed in range(10)]
    plans += [problem.from_keys(rng.random(len(one))) for _ in range(10)]
    assert np.array_equal(one, kept)
    for genes in plans:
        solution = problem.decode(genes)
        assert naive.score(problem.to_dict(), solution["sequences"]) is not None
        assert np.array_equal(problem.encode(solution), genes)
        assert problem.from_lanes(problem.layout(solution).lanes()) == solution


def test_neighbours_reach_every_plan():
    seen, queue = set(), [EXAMPLE_B.starting_points()[0]]
    for seed, genes in enumerate(queue):
        for row in EXAMPLE_B.neighbours(genes, 100, seed):
            if row.tobytes() not in seen:
                seen.add(row.tobytes())
                queue.append(row)
    assert len(seen) == 1398


def test_it_matters_which_of_two_equal_units_waits():
    problem = shop(demand={"J1": 2, "J2": 2}, processing=dict.fromkeys(["J1", "J2"], (1, 1, 9, 1)))
    numbered = [["J1#1", "J2#1", "J1#2", "J2#2"], ["J2#1", "J1#2", "J2#2", "J1#1"]]
    assert problem.evaluate({"sequences": numbered})["job_changes"] == 1
    with pytest.raises(InputError, match="'J1#2' is overtaken after 'S2'"):
        problem.evaluate({"sequences": [[name[:2] for name in order] for order in numbered]})


def test_decimals_are_exact_and_data_round_trips():
    problem = shop(
        processing={"J1": [0.1, 0.2, 0, 0.4], "J2": [0.2, 0.1, 0.3, 0]},
        setup_costs=[[[0, 0.25], [1, 0]]] * 4,
        sizes={"J2": 2},
        start=["J1", "J2"],
    )
    values = problem.evaluate(problem.current_plan())
    assert (values["makespan"], values["setup_cost"]) == (0.7, 0.5)
    assert (
        BufferedFlowShop.from_dict(problem.to_dict())
        == problem
        == pickle.loads(pickle.dumps(problem))
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"buffers": [{"after": ["S4"], "places": [1]}]}, "after 'S4', the last station"),
        ({"buffers": [{"after": ["S9"], "places": [1]}]}, "Unknown station in a buffer: 'S9'"),
        ({"buffers": [{"after": ["S2"], "places": [1]}] * 2}, "'S2' is in two buffers"),
        ({"buffers": [{"after": ["S2", "S2"], "places": [1]}]}, "station 'S2' twice"),
        ({"buffers": [{"after": [], "places": [1]}]}, "no station"),
        ({"buffers": [{"after": ["S2"]}]}, 'needs the key "places"'),
        ({"buffers": [{"after": ["S2"], "places": 2}]}, "a size for each, must be a list"),
        ({"buffers": [{"after": ["S2"], "places": [-1]}]}, "size in the buffer after 'S2' is -1"),
        ({"sizes": {"J3": 1}}, "Unknown product in sizes: 'J3'"),
        ({"start": ["J1", "J1"]}, "names 'J1' twice|holds 2 of 'J1'"),
        ({"setup_costs": [[[0]]]}, "setup_costs has 1 entries"),
        (
            {"demand": {"A": 2, "A#1": 1}, "processing": {"A": [1] * 4, "A#1": [1] * 4}},
            "named like",
        ),
    ],
)
def test_bad_data_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        shop(**changes)


@pytest.mark.parametrize(
    ("changes", "sequences", "message"),
    [
        ({}, [["J1", "J2"]] * 3, "has 3 sequences, but this problem needs 2"),
        ({"start": ["J1", "J2"]}, [["J2", "J1"]] * 2, "incoming order is fixed"),
        ({"sizes": {"J2": 2}}, [["J2", "J1"], ["J1", "J2"]], "'J2' .* of size 2 or more"),
        ({"demand": {"J1": 2}}, [["J1#1", "J1#1"]], "names 'J1#1' twice"),
    ],
)
def test_bad_plans_are_named(changes, sequences, message):
    with pytest.raises(InputError, match=message):
        shop(**changes).evaluate({"sequences": sequences})


@pytest.mark.parametrize("buffers", [[], [{"after": ["S1", "S3"], "places": [1, 3]}]])
def test_another_layout_equals_a_shop_built_with_it(buffers):
    shop = BufferedFlowShop.generate(jobs=6, machines=5, setups=True, sizes=True)
    before = shop.to_dict()
    quick, built = shop.with_layout(buffers), shop.replace(buffers=buffers)
    assert quick == built
    assert all(map(np.array_equal, (*quick.data, *quick.storage), (*built.data, *built.storage)))
    assert shop.to_dict() == before
