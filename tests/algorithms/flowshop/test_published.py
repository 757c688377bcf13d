import pytest

import frontier
from frontier.problems import FlowShop
from tests.algorithms.flowshop.cases import TA001
from tests.naive import flowshop as naive


def test_neh_gives_1286_on_taillards_first_instance():
    assert frontier.solve(TA001, "neh", objectives="makespan").points[0].values["makespan"] == 1286


@pytest.mark.parametrize("seed", range(12))
def test_neh_equals_its_naive_twin(seed):
    data = naive.random_shop(seed, counts=(3, 2, 2, 1, 1, 1, 1))
    (point,) = frontier.solve(FlowShop(**data), "neh").points
    assert point.solution == {"sequences": [naive.neh(data)]}


def test_iterated_greedy_reaches_the_optimum_and_repeats():
    first, second = (
        frontier.solve(TA001, "iterated-greedy", objectives="makespan", iterations=500, seed=1)
        for _ in range(2)
    )
    assert first.points[0].values["makespan"] == 1278
    assert first.points == second.points


def test_iterated_greedy_takes_any_setting_on_a_tiny_shop():
    problem = FlowShop(processing={"A": [3, 5], "B": [4, 1]})
    result = frontier.solve(problem, "iterated-greedy", removed=9, temperature=0, iterations=5)
    assert result.points[0].values["makespan"] == 9


def test_iterated_greedy_reaches_the_optimum_with_setups(data):
    problem = frontier.read(data / "sdst" / "SDST10_ta001.txt")
    result = frontier.solve(problem, "iterated-greedy", objectives="makespan", iterations=20_000)
    assert result.points[0].values["makespan"] == 1330
