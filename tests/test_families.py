"""What every family and every algorithm owes to general code."""

import copy
import json
import pickle

import numpy as np
import pytest

import frontier
from frontier.algorithms.registry import algorithms_for
from frontier.core.settings import describe_settings
from frontier.problems import registry
from frontier.problems.instances import generate

EXAMPLES = registry.examples()
COUNTED = {
    "annealing": {"cooling_rate": 0.7},
    "tabu": {"iterations": 30},
    "nsga2": {"generations": 4, "population": 12},
    "local-search": {"patience": 1},
}


def values(result):
    return [(point.values, point.solution) for point in result.points]


@pytest.mark.parametrize("name", EXAMPLES)
def test_data_round_trips_and_cannot_change(name):
    problem = EXAMPLES[name].problem
    assert registry.problem_from_dict(json.loads(json.dumps(problem.to_dict()))) == problem
    assert pickle.loads(pickle.dumps(problem)) == copy.deepcopy(problem) == problem
    with pytest.raises(AttributeError, match="cannot change"):
        problem.origin = None


@pytest.mark.parametrize("name", EXAMPLES)
def test_moves_stay_feasible_and_plans_round_trip(name):
    problem = EXAMPLES[name].problem
    first, second = problem.random_genes(1), problem.random_genes(2)
    before = first.copy()
    batch = np.stack(
        [
            *problem.starting_points(),
            *problem.neighbours(first, 10, 3),
            *problem.annealing_move(first, 4),
            problem.crossover(first, second, 5),
            problem.from_keys(np.random.default_rng(6).random(len(first))),
        ]
    )
    assert np.array_equal(first, before)
    assert problem.feasible(batch).all()
    for genes, scores in zip(batch, problem.score_batch(batch), strict=True):
        solution = problem.decode(genes)
        expected = problem.evaluate(solution)
        assert list(expected.values()) == [
            problem.scale(objective).value(raw)
            for objective, raw in zip(problem.objectives, scores.tolist(), strict=True)
        ]
        lists = list(problem.to_sequences(solution).values())
        assert problem.evaluate(problem.from_sequences(lists)) == expected
        assert problem.evaluate(problem.from_lanes(problem.layout(solution).lanes())) == expected


@pytest.mark.parametrize("kind", registry.KINDS)
def test_generators_are_seeded(kind):
    first, again, other = (generate(kind, {"seed": seed}) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("kind", registry.KINDS)
@pytest.mark.parametrize("algorithm", COUNTED)
def test_general_searches_repeat_for_a_seed_and_re_score(kind, algorithm):
    problem = generate(kind, {"seed": 3})
    first, again = (
        frontier.solve(problem, algorithm, seed=5, settings=COUNTED[algorithm]) for _ in range(2)
    )
    assert values(first) == values(again)
    assert all(problem.evaluate(point.solution) == point.values for point in first.points)
    assert not any("before it had a plan" in note for note in first.notes)


@pytest.mark.parametrize("kind", registry.KINDS)
def test_every_algorithm_loads_and_describes_its_settings(kind):
    for algorithm in algorithms_for(kind).values():
        assert callable(algorithm.load())
        for item in describe_settings(algorithm.settings).values():
            assert item.help
            assert item.convert(str(item.default)) == item.default
