import math

import numpy as np
import pytest

import frontier
from frontier.algorithms.general import annealing as general
from frontier.problems import FlowShop, Line, Resequencing
from tests.naive import sequences as naive


def published_annealing(line, seed, cooling_rate, iterations):
    """McMullen's pseudo-code, drawing its random numbers in the same order."""
    rng = np.random.default_rng(seed)
    current = line.random_genes(int(rng.integers(2**62)))
    best = {len(naive.runs(current.tolist())): naive.usage(current.tolist())}
    temperature = 25
    while temperature > 1:
        for move, chance in zip(
            rng.integers(2**62, size=iterations), rng.random(iterations), strict=True
        ):
            (test,) = line.annealing_move(current, int(move))
            assert np.count_nonzero(test != current) == 2
            level, usage = len(naive.runs(test.tolist())), naive.usage(test.tolist())
            if usage < best.get(level, math.inf):
                best[level], current = usage, test
            else:
                worse = 100 * (usage - best[level]) / best[level]
                if chance < math.exp(-worse / (10 / (25 * math.log(4)) * temperature)):
                    current = test
        temperature *= cooling_rate
    return best


@pytest.mark.parametrize("seed", range(4))
def test_follows_the_published_scheme(seed):
    line = Line({"A": 5, "B": 3, "C": 3})
    result = frontier.solve(line, "annealing", all_levels=True, seed=seed, cooling_rate=0.85)
    found = {point.values["setups"]: point.values["usage"] for point in result.points}
    expected = published_annealing(line, seed, 0.85, 10)
    assert found == {level: naive.close(usage) for level, usage in expected.items()}


def test_the_default_schedule_has_160_temperatures():
    assert frontier.solve(Line({"A": 2, "B": 2}), "annealing").details["moves"] == 1600


@pytest.mark.parametrize(
    "goal",
    [
        {"all_levels": True},
        {"objectives": ["usage", "setups"]},
        {"weights": {"setups": 2, "usage": 0.3}},
    ],
)
@pytest.mark.parametrize(
    "problem",
    [
        Line.generate(seed=1, changeovers=True, max_run=4),
        Line({"A": 3, "B": 1}, previous="A"),
        Resequencing.generate(seed=2, buffer=2),
        FlowShop.generate(seed=3),
    ],
    ids=lambda problem: problem.kind,
)
def test_the_compiled_moves_equal_the_plain_ones(problem, goal, monkeypatch):
    def annealed():
        return frontier.solve(problem, "annealing", seed=5, iterations=20, **goal)

    compiled = annealed()
    loop, replaced = general.annealing, []

    def plain_loop(run, settings, moves):
        replaced.append(moves)
        loop(run, settings)

    monkeypatch.setattr(general, "annealing", plain_loop)
    plain = annealed()
    assert replaced
    assert (compiled.points, compiled.details) == (plain.points, plain.details)
