import math
import pickle

import numpy as np
import pytest

from frontier import InputError
from frontier.problems import FlexibleFlowLine
from frontier.problems.flexible_flow_line import instances
from tests.naive import flexible_flow_line as naive
from tests.naive.flexible_flow_line import Line, example_c, random_line, schedule
from tests.naive.sequences import close

A = FlexibleFlowLine(**naive.kurz_one_stage())
B = FlexibleFlowLine(**instances.kurz_four_stages())
SEEDS = range(30)


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("(1,5,2/6,4,3)", 17865.51),
        ("(6,1,5,2,3,4)", 34943.41),
        ("(6,1,5/2,3,4)", 18950.97),
        ("(2,4,3/6,1,5)", 19059.73),
        ("(3,2,4/6,1,5)", 18950.97),
        ("(1,2,3/5,6,4)", 17866.76),
    ],
)
def test_printed_one_stage_schedules_retime(text, printed):
    """The thesis prints its data rounded, so sums agree to within 0.1."""
    assert A.evaluate(schedule(text))["makespan"] == pytest.approx(printed, abs=0.1)


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("(2,4/3,5)(1,5/2,6)(1,4/2)(1,6/2)", 320),
        ("(2,4/3,5)(1,2/6,5)(1,2/4)(1/6,2)", 347),
        ("(5,2/4,3)(1,5,2/6)(1,2/4)(1,2/6)", 399),
        ("(4,2/5,3)(1,2/6,5)(1/4,2)(1,2/6)", 389),
        ("(4,2/3,5)(1,2/6,5)(4,1/2)(1,2/6)", 372),
        ("(2,4/3,5)(1,2,5/6)(1,2/4)(1,2/6)", 330),
        ("(2,5/4,3)(1,2,5/6)(1,2/4)(1,2/6)", 330),
        ("(2,5,4/3)(1,6/2,5)(1,4/2)(1,2/6)", 324),
        ("(2/3,5,4)(1,2,5/6)(1,4/2)(1,2/6)", 328),
        ("(4,2/3,5)(5,1/6,2)(4,1/2)(2,1/6)", 468),
    ],
)
def test_printed_four_stage_schedules_retime(text, printed):
    assert B.evaluate(schedule(text))["makespan"] == printed


@pytest.mark.parametrize(
    ("with_setups", "best", "best_alike"),
    [((), 12, 13), ((0,), 12, 13), ((1,), 13, 14), ((0, 1), 13, 15)],
)
def test_one_schedule_for_all_stages_can_miss_the_optimum(with_setups, best, best_alike):
    keys = example_c(with_setups)
    problem = FlexibleFlowLine(**keys)
    alike = [stages for stages in Line(keys).schedules() if stages[0] == stages[1]]
    assert problem.evaluate(schedule("(1/3,2)(2,1/3)"))["makespan"] == best
    assert min(problem.evaluate({"stages": stages})["makespan"] for stages in alike) == best_alike


def test_bounds_of_the_worked_examples():
    assert B.facts() == {"LB1": 283, "LB2": 147, "LB3": 202}
    assert max(A.facts().values()) == pytest.approx(17360.33, abs=0.1)


@pytest.mark.parametrize("seed", SEEDS)
def test_listing_scores_bounds_and_constants_agree_with_brute_force(seed):
    keys = random_line(seed)
    problem, naive = FlexibleFlowLine(**keys), Line(keys)
    batch = np.concatenate(list(problem.all_genes()))
    listed = [problem.decode(genes)["stages"] for genes in batch]
    unordered = [tuple(tuple(sorted(map(tuple, lists))) for lists in one) for one in listed]
    assert sorted(unordered) == sorted(naive.schedules())
    assert problem.log10_solutions() == pytest.approx(math.log10(len(batch)))
    assert problem.feasible(batch).all()

    scores = [naive.score(stages) for stages in listed]
    for name, column in zip(problem.objectives, problem.score_batch(batch).T, strict=True):
        expected = [float(row[name]) for row in scores]
        assert np.allclose(problem.scale(name).value(column), expected, rtol=1e-12)
        assert problem.floors().get(name, 0) <= column.min()
        assert name not in problem.constant_objectives() or len(set(expected)) == 1
    assert problem.facts() == naive.bounds()
    assert max(problem.facts().values()) <= problem.floors()["makespan"]


@pytest.mark.parametrize("seed", range(10))
def test_moves_stay_feasible_and_layouts_match_the_times(seed):
    keys = random_line(seed, units=60, stages=3)
    problem, naive = FlexibleFlowLine(**keys), Line(keys)
    genes, other = problem.random_genes(1), problem.random_genes(2)
    kept = genes.copy()
    keys = np.random.default_rng(seed).random(len(genes))
    made = [problem.crossover(genes, other, seed), problem.from_keys(keys)]
    batch = np.vstack([problem.neighbours(genes, 300, seed), problem.starting_points(), *made])
    assert problem.feasible(batch).all()
    assert (genes == kept).all()

    solution = problem.decode(batch[7])
    layout = problem.layout(solution)
    expected = naive.score(solution["stages"])
    assert problem.evaluate(solution) == {name: close(value) for name, value in expected.items()}
    assert {op.unit.name: op.end for op in layout.operations} == naive.completions(
        solution["stages"]
    )
    assert sum(op.setup_time for op in layout.operations) == expected["setup_time"]
    assert all(op.setup_start + op.setup_time == op.start for op in layout.operations)
    assert problem.from_lanes(layout.lanes()) == solution
    assert problem.from_sequences(list(problem.to_sequences(solution).values())) == solution


def test_moves_reach_every_schedule():
    problem = FlexibleFlowLine([2, 2], {"A": [1, 2], "B": [3, 0], "C": [2, 2]})
    seen, waiting = set(), [tuple(problem.random_genes(0))]
    while waiting:
        found = problem.neighbours(np.array(waiting.pop(), dtype=np.int32), 100, len(seen))
        new = set(map(tuple, found.tolist())) - seen
        seen |= new
        waiting += new
    assert len(seen) == math.factorial(4) * math.factorial(3)


def test_a_plan_with_a_unit_twice_is_infeasible():
    genes = B.random_genes(0)
    genes[0] = genes[1] if genes[1] >= 0 else genes[2]
    assert not B.feasible(genes[np.newaxis])[0]


def test_one_order_is_served_first_come_first_served():
    keys = random_line(3, units=12, stages=3)
    problem, naive = FlexibleFlowLine(**keys), Line(keys)
    expected = naive.rest([naive.greedy(0, naive.visitors(0), naive.release)])
    assert problem.from_sequences([list(naive.product.values())]) == {"stages": expected}


def test_machines_are_grouped_by_stage():
    problem = FlexibleFlowLine([{"name": "Saw", "machines": 2}, 1], {"A": [1, 2]})
    resources = problem.layout({"stages": [[["A"]], [["A"]]]}).resources
    assert [(row.name, row.group) for row in resources] == [
        ("Saw M1", "Saw"),
        ("Saw M2", "Saw"),
        ("S2 M1", "S2"),
    ]


@pytest.mark.parametrize("problem", [A, *(example.problem for example in B.examples())])
def test_round_trips(problem):
    assert FlexibleFlowLine.from_dict(problem.to_dict()) == problem
    assert pickle.loads(pickle.dumps(problem)) == problem


def test_absent_setups_take_no_room():
    problem = FlexibleFlowLine([2] * 100, {f"J{job}": [1 + job % 7] * 100 for job in range(1000)})
    assert problem.data.setups.nbytes < 10**7
    assert problem.constant_objectives() == {"setup_time", "usage"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stages": [{"name": "Saw", "machines": 0}, 1]}, "machines at stage 'Saw' is 0"),
        ({"stages": [{"name": "Saw"}, 1]}, "'Saw' has no machines"),
        ({"stages": [{"machines": 1, "ready": -2}, 1]}, "ready time at stage 'S1' is -2"),
        ({"stages": [{"machine": 1}, 1]}, "Did you mean 'machines'"),
        ({"stages": [{"name": "S2", "machines": 1}, 1]}, "'S2' appears twice"),
        ({"stages": []}, "0 stages"),
        ({"stages": ["two", 1]}, "Stage 1 is 'two'"),
        ({"processing": {"A": [0, 0]}}, "'A' skips every stage"),
        ({"processing": {"A": [1, -3]}}, "product 'A', stage 'S2' is -3"),
        ({"processing": {"A": [1]}}, "has 1 entries, but needs 2"),
        ({"setups": [[[0]], [[-1]]]}, "stage 'S2', from 'A', to 'A' is -1"),
        ({"initial_setups": [[1]]}, "initial_setups has 1 entries"),
        ({"release": {"B": 1}}, "Unknown job in release: 'B'"),
        ({"release": {"A": -1}}, "release date of 'A' is -1"),
        ({"processing": {"A": [1, 1], "A#1": [1, 1]}, "demand": {"A": 2, "A#1": 1}}, "'A#1' names"),
    ],
)
def test_impossible_data_is_named(change, message):
    with pytest.raises(InputError, match=message):
        FlexibleFlowLine(**{"stages": [2, 1], "processing": {"A": [1, 2]}} | change)


@pytest.mark.parametrize(
    ("first", "message"),
    [
        ([["A#1"], []], "'A#2' is missing at stage 'S1'"),
        ([["A#1", "A#2"], ["A#1"]], "'A#1' appears more than once"),
        ([["A#1", "A#2"], ["B"]], "'B' skips stage 'S1'"),
        ([["A", "A"]], "as in A#1 and A#2"),
        ([["A#1", "A#2", "C"]], "Unknown job at stage 'S1': 'C'"),
        ([["A#1"], ["A#2"], []], "3 lists at stage 'S1'"),
        (["A#1", "A#2"], "must be a list"),
    ],
)
def test_infeasible_solutions_are_explained(first, message):
    problem = FlexibleFlowLine([2, 1], {"A": [1, 0], "B": [0, 1]}, demand={"A": 2, "B": 1})
    with pytest.raises(InputError, match=message):
        problem.evaluate({"stages": [first, [["B"]]]})
