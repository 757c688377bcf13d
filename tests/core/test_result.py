import pytest

import frontier
from tests.core.made_up import result_of

RESULT = result_of({3: 100, 4: 30, 5: 20, 6: 25, 9: 10})


def setups(point):
    return point.values["setups"]


def test_knee():
    assert setups(RESULT.knee()) == 4
    assert setups(result_of({3: 1}).knee()) == 3


def test_a_limit_on_one_objective_minimises_the_other():
    assert setups(RESULT.best_within(setups=8)) == 5
    assert setups(RESULT.best_within(usage=30)) == 4
    assert setups(RESULT.best_within(setups=6, usage=50)) == 5
    assert setups(RESULT.best_within()) == 9


def test_impossible_and_unknown_limits():
    with pytest.raises(frontier.InputError, match="least found is setups 3"):
        RESULT.best_within(setups=2)
    with pytest.raises(frontier.InputError, match="Did you mean 'setups'"):
        RESULT.best_within(setup=2)


def test_next_step_skips_dominated_levels():
    assert RESULT.next_step(RESULT.points[2]) == {"setups": 4, "usage": -10}
    assert RESULT.next_step(RESULT.points[-1]) is None


def test_savings_over_a_plan():
    plan = {"sequences": [list("AABCBAA")]}  # 5 setups, usage 24/7
    saved = result_of({3: 9.4, 4: 3.2, 5: 2.9, 6: 2.3}).savings(plan)
    assert (setups(saved["setups"]), setups(saved["usage"])) == (4, 5)
    assert result_of({3: 9.4}).savings(plan) == {"setups": None, "usage": None}


def test_gaps_cover_limits_without_a_point():
    result = result_of({3: 10, 5: 4}, all_levels=False, bounds=((2, 20), (3, 9), (4, 5), (5, 4)))
    assert result.gaps() == {3: pytest.approx(0.1), 4: 0.5, 5: 0}
