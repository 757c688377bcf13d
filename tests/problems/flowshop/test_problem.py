import pickle

import numpy as np
import pytest

from frontier.core.errors import InputError
from frontier.core.goal import default_objectives
from frontier.problems import FlowShop
from frontier.problems.flowshop.instances import taillard_times
from tests.naive import flowshop as naive
from tests.naive.sequences import close, sequences

TWO = {"A": [3, 5], "B": [4, 1]}
SETUPS = [[[0, 2], [6, 0]], [[1, 9], [3, 0]]]


def plan(names):
    return {"sequences": [list(names)]}


def test_a_plan_worked_by_hand():
    """The saw ends at 3, 6 and 12; the drill at 8, 14 (after its own setup of 1) and 24."""
    problem = FlowShop({"A": 2, "B": 1}, TWO, machines=["Saw", "Drill"], setups=SETUPS)
    assert problem.evaluate(plan("AAB")) == {
        "makespan": 24,
        "usage": close(10 / 9),
        "setups": 2,
        "setup_time": 12,
        "flow_time": 46,
    }
    last = problem.layout(plan("AAB")).operations[-1]
    assert (last.resource, last.unit.name, last.start, last.end) == ("Drill", "B", 23, 24)
    assert (last.setup_start, last.setup_time) == (14, 9)


@pytest.mark.parametrize("seed", range(30))
def test_scores_floors_and_constants_against_the_naive_model(seed):
    data = naive.random_shop(seed)
    problem, rows = FlowShop(**data), naive.all_scores(data)
    for sequence, row in zip(sequences(data["demand"]), rows, strict=True):
        assert problem.evaluate(plan(sequence)) == {name: float(row[name]) for name in row}
    for name, floor in problem.floors().items():
        assert problem.scale(name).value(floor) <= float(min(row[name] for row in rows))
    for name in problem.constant_objectives():
        assert len({row[name] for row in rows}) == 1


def test_floors_are_exact_where_they_can_be():
    problem = FlowShop({"A": 3, "B": 3}, {"A": [2], "B": [5]}, setups=[[[0, 4], [1, 0]]])
    assert problem.floors() == dict(
        zip(
            problem.objectives,
            problem.score_batch(np.concatenate(list(problem.all_genes()))).min(axis=0),
            strict=True,
        )
    ) | {"flow_time": 2 + 4 + 6 + 11 + 16 + 21}


@pytest.mark.parametrize("seed", range(8))
def test_layout_follows_the_recurrence(seed):
    data = naive.random_shop(seed)
    problem = FlowShop(**data)
    solution = problem.decode(problem.random_genes(seed))
    layout, (done, paid) = problem.layout(solution), naive.completions(data, *solution["sequences"])
    by_machine = [float(done[key]) for key in sorted(done, key=lambda key: key[::-1])]
    assert [operation.end for operation in layout.operations] == by_machine
    assert sum(operation.setup_time for operation in layout.operations) == close(paid)
    assert all(step.setup_start + step.setup_time <= step.start for step in layout.operations)
    assert problem.from_lanes(layout.lanes()) == solution


def test_machines_with_different_orders_are_refused():
    problem = FlowShop(processing=TWO)
    lanes = problem.layout(plan("AB")).lanes()
    with pytest.raises(InputError, match="'M1' and 'M2' make different sequences"):
        problem.from_lanes(lanes | {"M2": lanes["M2"][::-1]})


@pytest.mark.parametrize("example", FlowShop.examples(), ids=lambda example: example.name)
def test_problems_survive_json_and_pickling(example):
    problem = example.problem
    assert FlowShop.from_dict(problem.to_dict()) == problem == pickle.loads(pickle.dumps(problem))


def test_constant_objectives_give_way_to_the_next():
    assert default_objectives(FlowShop(processing=TWO))[0] == ("makespan", "flow_time")
    with_setups = FlowShop(processing=TWO, setups=SETUPS)
    assert default_objectives(with_setups)[0] == ("makespan", "setup_time")


def test_another_demand_keeps_the_setups_with_their_products():
    problem = FlowShop(processing=TWO, setups=SETUPS)
    turned = problem.with_demand({"B": 1, "A": 2})
    assert turned.setups.tolist() == [[[0, 6], [2, 0]], [[0, 3], [9, 1]]]
    assert turned.evaluate(plan("AAB"))["makespan"] == 24


def test_a_large_shop_without_setups_holds_no_setup_table():
    assert FlowShop(processing=taillard_times(1, 1000, 100)).data.setups.shape == (1, 100)


def test_the_generator_repeats_and_keeps_to_the_papers_range():
    problem = FlowShop.generate(seed=3, demand="6, 4,2", machines=4)
    assert problem == FlowShop.generate(seed=3, demand="A=6,B=4,C=2", machines=4)
    assert problem != FlowShop.generate(seed=4, demand="6,4,2", machines=4)
    between = problem.setups[:, ~np.eye(3, dtype=bool)]
    assert min(between.min(), problem.data.times.min()) >= 1
    assert max(between.max(), problem.data.times.max()) <= 99
    assert not problem.setups[:, np.eye(3, dtype=bool)].any()
    assert FlowShop.generate(setups=False).setups is None


def test_taillards_seed_gives_his_first_instance(data):
    lines = (data / "taillard" / "tai20_5_0.fsp").read_text().splitlines()[3:8]
    by_job = np.array([line.split() for line in lines], dtype=int).T.tolist()
    assert list(taillard_times(873654221, 20, 5).values()) == by_job


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"demand": {"A": 1}}, "processing is missing"),
        ({"demand": {"A": 0}, "processing": TWO}, "demand for 'A' is 0"),
        ({"demand": {"C": 1}, "processing": TWO}, "'C', which has no processing times"),
        ({"processing": {"A": [1, 2], "B": [1]}}, "product 'B' has 1 entries, but needs 2"),
        ({"processing": {"A": [1, -2]}}, "machine 'M2' is -2"),
        ({"processing": {"A": [float("nan")]}}, "is nan"),
        ({"processing": {"A": []}}, "0 machines"),
        ({"processing": {"A": 5}}, "must be a list"),
        ({"processing": TWO, "machines": ["Saw", "Saw"]}, "'Saw' appears twice"),
        ({"processing": TWO, "setups": SETUPS[:1]}, "setups has 1 entries, but needs 2"),
    ],
)
def test_bad_data_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        FlowShop(**keys)


@pytest.mark.parametrize("demand", ["", "6,x", "A=6,4", "6,0", "A=1,A=2", "-1"])
def test_a_bad_demand_for_the_generator_is_refused(demand):
    with pytest.raises(InputError):
        FlowShop.generate(demand=demand)
