import numpy as np
import pytest

from frontier import InputError
from frontier.problems import FlexibleFlowLine

generate = FlexibleFlowLine.generate


def test_several_stages_keep_to_their_ranges():
    problem = generate(jobs=100, stages=2, skip=0.4, processing="50-70", setups="54-66")
    times, setups = problem.data.times, problem.setups[:, ~np.eye(100, dtype=bool)]
    assert (times[times > 0].min(), times.max()) == (50, 70)
    assert (setups.min(), setups.max()) == (54, 66)
    assert problem.initial_setups.min() == 54
    assert 0.2 < (times == 0).mean() < 0.4
    assert times.any(axis=0).all()


def test_varied_machines_are_never_all_equal():
    for seed in range(20):
        problem = generate(seed=seed, jobs=3, stages=2, machines=2, varied_machines=True)
        assert sorted(problem.data.machines) == [1, 2]


def test_one_stage_follows_the_published_rules():
    problem = generate(
        generator="single-stage",
        jobs=100,
        machines=10,
        mean_processing=4500,
        spread=0.06,
        setup_deviation=37.5,
        symmetric=True,
        release=True,
    )
    (setups,) = problem.setups
    drawn = setups[~np.eye(100, dtype=bool)]
    assert (setups == setups.T).all()
    assert (drawn.mean(), drawn.std()) == (pytest.approx(450, abs=2), pytest.approx(37.5, abs=1))
    assert (problem.initial_setups[0] == setups.max(axis=0)).all()
    assert all(4230 <= time <= 4770 for (time,) in problem.processing.values())
    assert min(problem.release.values()) == 0
    assert 40_000 < max(problem.release.values()) <= 9 * 4950
    assert problem.scale("makespan").divisor == 100


def test_a_seed_settles_the_line():
    assert generate(seed=4) == generate(seed=4) != generate(seed=5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"skip": 1}, "skip is 1"),
        ({"processing": "70-50"}, "high end of processing"),
        ({"setups": "low"}, "setups is 'low'"),
        ({"machines": 0}, "machines is 0"),
        ({"jobs": 2000, "stages": 50}, "fewer jobs"),
        ({"release": True}, "single-stage"),
        ({"generator": "single-stage", "spread": 2}, "spread is 2"),
        ({"generator": "single-stage", "setup_deviation": 300}, "negative setups"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        generate(**options)
