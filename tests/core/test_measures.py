from dataclasses import replace

import numpy as np
import pytest

import frontier
from frontier.core.comparison import best_known
from frontier.core.measures import hypervolume_over_time
from frontier.core.search.histogram import Histogram
from frontier.problems import Line
from tests.core.made_up import result_of
from tests.naive import sequences as naive

EXACT = dict(enumerate([8, 6, 4.5, 3.5, 2.9, 2.5, 2.2, 2, 1.9, 1.8]))
FOUND = {0: 10, 1: 7.5, 2: 5.5, 4: 3.9, 5: 3.5, 7: 3, 8: 2.8, 9: 2.3}


def test_mcmullens_worked_example():
    measures = frontier.measure(result_of(FOUND), result_of(EXACT, status="optimal"))
    assert measures.void_ratio == 0.2
    assert measures.voids == (3, 6)
    assert measures.inferiority == pytest.approx(0.3398, abs=5e-5)
    assert measures.reference_proven

    better = [5, 6, 3, 2, 3, 5, 3, 9, 6, 7]
    census = Histogram.of(
        np.array([*EXACT, 0]), np.array([*EXACT.values(), 10]), np.array([*better, 4451])
    )
    assert census.total == 4500
    assert 100 - 100 * census.better_than(FOUND) / 4500 == pytest.approx(98.9111, abs=5e-5)


def test_one_void_of_eleven():
    exact = {level: 20 - level for level in range(11)}
    found = {level: value for level, value in exact.items() if level != 4}
    measures = frontier.measure(result_of(found), result_of(exact))
    assert measures.void_ratio == pytest.approx(0.0909, abs=5e-5)
    assert not measures.reference_proven


def test_indicators_by_hand():
    measures = frontier.measure(result_of({0: 10, 10: 0}), result_of({0: 10, 5: 5, 10: 0}))
    assert measures.hypervolume == pytest.approx(0.21)
    assert measures.hypervolume_ratio == pytest.approx(0.21 / 0.46)
    assert measures.epsilon == pytest.approx(0.5)
    assert measures.igd_plus == pytest.approx(0.5 / 3)


def test_no_shared_level_has_no_inferiority():
    assert frontier.measure(result_of({1: 5}), result_of({2: 4})).inferiority is None


@pytest.mark.parametrize("seed", range(3))
def test_percentile_counts_better_sequences(seed):
    line = Line({"A": 3, "B": 2, "C": 2})
    found = frontier.solve(line, "annealing", all_levels=True, seed=seed, cooling_rate=0.1)
    ours = {point.values["setups"]: point.values["usage"] for point in found.points}
    everything = list(naive.sequences(line.demand))
    better = sum(
        naive.usage(order) < ours.get(len(naive.runs(order)), np.inf) - 1e-9 for order in everything
    )
    reference = frontier.solve(line, "enumeration", all_levels=True)
    assert better > 0
    assert frontier.measure(found, reference).percentile == naive.close(
        100 - 100 * better / len(everything)
    )


def test_other_problems_or_objectives_are_refused():
    with pytest.raises(frontier.InputError, match="different problems"):
        frontier.measure(result_of(FOUND), replace(result_of(EXACT), problem=Line({"X": 3})))
    with pytest.raises(frontier.InputError, match="same objectives"):
        frontier.measure(result_of(FOUND), replace(result_of(EXACT), objectives=("usage",)))


def test_hypervolume_over_time_rises_to_the_final_value():
    history = ((0.1, 0, 10), (0.1, 10, 0), (0.5, 5, 5))
    exact = result_of({0: 10, 5: 5, 10: 0}, history=history)
    curve = hypervolume_over_time(exact, exact)
    assert curve == [(0.1, pytest.approx(0.21 / 0.46)), (0.5, pytest.approx(1))]


def test_an_unproven_reference_takes_in_better_points():
    first = result_of({1: 9, 2: 7}, bounds=((1, 8), (2, 5)))
    merged = best_known([first, result_of({2: 5, 3: 6})])
    points = [(*point.values.values(), point.proven, point.efficient) for point in merged.points]
    assert points == [(1, 9, False, True), (2, 5, True, True), (3, 6, False, False)]
    assert merged.status == "feasible"
