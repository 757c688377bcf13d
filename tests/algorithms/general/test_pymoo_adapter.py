import multiprocessing
import pickle

import cloudpickle
import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

from frontier import InputError
from frontier.algorithms import PymooAdapter
from frontier.problems import Line, registry
from frontier.problems.instances import generate

LINE = Line({"A": 5, "B": 3, "C": 2}, max_run=3)


def sms(adapter, seed):
    algorithm = SMSEMOA(pop_size=20, **adapter.operators())
    return minimize(adapter, algorithm, ("n_gen", 10), seed=seed, save_history=True)


def test_pymoo_sees_our_values_and_no_plan_twice():
    adapter = PymooAdapter(LINE)
    population = sms(adapter, 1).pop
    plans = [LINE.decode(genes) for genes in population.get("X")]
    assert len({str(plan) for plan in plans}) == len(plans)
    for plan, seen in zip(plans, population.get("F"), strict=True):
        values = LINE.evaluate(plan)
        assert seen.tolist() == pytest.approx([values["setups"], values["usage"]])


def test_operators_draw_from_pymoos_generator():
    adapter = PymooAdapter(LINE)
    first, again, other = (sms(adapter, seed).pop.get("X") for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("objectives", "algorithm"),
    [(["usage"], DE(pop_size=10)), (None, MOEAD(np.array([[0, 1], [0.5, 0.5], [1, 0]]), 2))],
)
def test_real_vector_algorithms_work_on_random_keys(objectives, algorithm):
    adapter = PymooAdapter(LINE, objectives)
    outcome = minimize(adapter, algorithm, ("n_gen", 5), seed=3)
    result = adapter.result(outcome)
    assert result.status == "feasible"
    assert result.points[-1].values["usage"] == pytest.approx(np.atleast_2d(outcome.F)[:, -1].min())
    assert all(LINE.evaluate(point.solution) == point.values for point in result.points)


DIRECTIONS = np.linspace([0, 1], [1, 0], 8)
ALGORITHMS = {
    "NSGA-II": lambda **operators: NSGA2(pop_size=8, **operators),
    "NSGA-III": lambda **operators: NSGA3(DIRECTIONS, **operators),
    "MOEA/D": lambda **operators: MOEAD(DIRECTIONS, n_neighbors=3, **operators),
    "SMS-EMOA": lambda **operators: SMSEMOA(pop_size=8, **operators),
    "GA": lambda **operators: GA(pop_size=8, **operators),
}
PERMUTATIONS = {
    "sampling": PermutationRandomSampling(),
    "crossover": OrderCrossover(),
    "mutation": InversionMutation(),
}


@pytest.mark.parametrize("own_operators", [True, False])
@pytest.mark.parametrize("name", ALGORITHMS)
def test_an_algorithm_keeps_its_history_and_resumes_from_a_checkpoint(name, own_operators):
    adapter = PymooAdapter(LINE, ["usage"] if name == "GA" else None)
    algorithm = ALGORITHMS[name](**(adapter.operators() if own_operators else PERMUTATIONS))
    algorithm.setup(adapter, termination=("n_gen", 4), seed=1, save_history=True)
    algorithm.next()
    # Some of pymoo's own selections are closures, which plain pickle refuses.
    resumed = pickle.loads((pickle if name == "NSGA-II" else cloudpickle).dumps(algorithm))
    whole, again = algorithm.run(), resumed.run()
    assert len(whole.history) == 4
    assert np.array_equal(whole.F, again.F)
    least = min(point.values["usage"] for point in adapter.result(again).points)
    assert least == pytest.approx(again.pop.get("F")[:, -1].min())


def test_a_process_pool_can_score():
    adapter = PymooAdapter(LINE)
    rows = [LINE.random_genes(seed) for seed in range(3)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert np.array_equal(pool.map(adapter.evaluate, rows), adapter.evaluate(np.array(rows)))


@pytest.mark.parametrize("kind", [np.int8, np.int32, np.int64, float, object])
def test_a_plan_and_a_permutation_mean_the_same_in_any_type(kind):
    plan, units = [1, 0, 0, 2, 0, 1, 0, 2, 1, 0], [5, 0, 1, 8, 2, 6, 3, 9, 7, 4]
    assert PymooAdapter(LINE).genes(np.array([plan, units], dtype=kind)).tolist() == [plan, plan]


@pytest.mark.parametrize("kind", registry.KINDS)
def test_what_is_no_plan_is_refused(kind):
    adapter = PymooAdapter(generate(kind, {"seed": 1}))
    size, rng = adapter.n_var, np.random.default_rng(0)
    for row in ([0] * size, [-7] * size, [10**12] * size, [np.nan] * size, [0.5] * (size + 1)):
        with pytest.raises(InputError):
            adapter.genes(row)
    permutations = np.stack([rng.permutation(size) for _ in range(20)])
    assert adapter.source.feasible(adapter.genes(permutations)).all()


def test_a_plan_that_breaks_a_rule_is_refused_or_a_constraint():
    blocks = np.array([[0] * 5 + [1] * 3 + [2] * 2])
    with pytest.raises(InputError, match="neither a feasible plan"):
        PymooAdapter(LINE).evaluate(blocks)
    dated = PymooAdapter(Line(LINE.demand, due={"C": [[7, 1]]}))
    assert dated.evaluate(blocks, return_values_of=["G"]).tolist() == [[2]]


def test_the_released_key_can_still_be_removed():
    operators = PymooAdapter(LINE).operators()
    assert operators.pop("eliminate_duplicates")
    del operators["eliminate_duplicates"]
    assert set(operators) == {"sampling", "crossover", "mutation"}
