import random
from itertools import permutations

import numpy as np
import pytest

import frontier
from frontier.problems import Line
from tests.naive.line_rules import keeps_rules, random_rules

DEMAND = {"A": 4, "B": 3, "C": 2}
KEYS = ["due", "release", "frozen", "forbidden", "min_run", "max_run", "previous"]


@pytest.mark.parametrize(
    ("rules", "first_level", "usages"),
    [
        (
            {"due": {"C": [[3, 2]], "B": [[5, 1]]}},
            3,
            [27.037, 13.7037, 10.3704, 9.7037, 9.2593, 9.037],
        ),
        ({"release": {"A": [[6, 3]]}}, 3, [27.037, 15.037, 7.7037, 6.8148, 6.3704, 6.1481]),
        ({"frozen": ["B", "B", "A"]}, 4, [13.7037, 8.3704, 8.1481, 7.2593]),
        (
            {"forbidden": [["A", "B"], ["C", "A"]]},
            3,
            [24.3704, 11.4815, 6.5926, 4.8148, 3.7037, 3.2593],
        ),
        ({"min_run": 2}, 3, [24.3704, 11.4815]),
        ({"forbidden": [["A", "B"], ["A", "C"], ["B", "A"], ["C", "A"]]}, 0, []),
    ],
)
def test_checked_frontiers(rules, first_level, usages):
    result = frontier.solve(Line(DEMAND, **rules))
    found = [(point.values["setups"], round(point.values["usage"], 4)) for point in result.points]
    assert found == list(enumerate(usages, first_level))
    assert result.status == ("optimal" if usages else "infeasible")


@pytest.mark.parametrize("seed", range(150))
def test_rules_agree_with_their_plain_reading(seed):
    rng, demand = random.Random(seed), {"A": 3, "B": 2, "C": 1}
    keys = rng.sample(KEYS, rng.randint(1, 3)) if seed % 2 else rng.sample(KEYS[:3], 2)
    line = Line(demand, **random_rules(rng, demand, keys))
    plans = sorted(set(permutations("AAABBC")))
    expected = [keeps_rules(plan, line.to_dict()) for plan in plans]
    batch = np.stack([line.mix.encode(plan) for plan in plans])
    assert line.feasible(batch).tolist() == expected == (line.infeasibility(batch) == 0).tolist()
    assert not (line.why_infeasible() and any(expected))
    for plan in rng.sample(
        [p for p, kept in zip(plans, expected, strict=True) if not kept] or [None], 1
    ):
        if plan:
            with pytest.raises(frontier.InputError, match=r"[Pp]osition \d"):
                line.evaluate({"sequences": [list(plan)]})
    if set(keys) <= set(KEYS[:3]):  # windows alone are decided, and repaired, exactly
        assert bool(line.why_infeasible()) != any(expected)
        mended = np.stack([line.mended(genes.copy()) for genes in batch])
        assert line.feasible(mended).all() == any(expected)
        assert np.array_equal(mended[expected], batch[expected])


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"due": {"C": [[8, 2]]}}, "Unit 2 of 'C' is at position 9, but it is due by position 8"),
        (
            {"release": {"A": [[6, 3]]}},
            "Unit 2 of 'A' is at position 2, but its release is at position 6",
        ),
        ({"frozen": ["A", "B"]}, "Position 2 holds 'A', but it is frozen as 'B'"),
        ({"forbidden": [["B", "C"]], "due": {"C": [[8, 2]]}}, "At position 8, 'C' follows 'B'"),
        ({"forbidden": [["Z", "A"]], "previous": "Z"}, "At position 1, 'A' follows 'Z'"),
    ],
)
def test_evaluate_names_the_first_breach(rules, message):
    with pytest.raises(frontier.InputError, match=message):
        Line(DEMAND, **rules).evaluate({"sequences": [list("AAAABBBCC")]})


def test_an_overfull_stretch_is_named():
    result = frontier.solve(Line(DEMAND, due={"A": [[4, 3]], "C": [[4, 2]]}))
    assert result.status == "infeasible"
    assert (
        "Positions 1 to 4 must hold 5 units, but have room for 4: 3 of 'A', 2 of 'C'."
        in result.notes
    )


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"due": {"D": [[1, 1]]}}, "Unknown product in due: 'D'"),
        ({"due": {"C": [[3, 3]]}}, "adds up to 3 units, but the demand is 2"),
        ({"release": {"C": [3, 1]}}, "Each lot in release of 'C' must be a list"),
        ({"release": {"C": [[0, 1]]}}, "position in release of 'C' is 0"),
        ({"frozen": ["C"] * 3}, "frozen holds 3 of 'C'"),
        ({"forbidden": [["A", "A"]]}, "use max_run"),
        ({"forbidden": ["AB"]}, "must be a list"),
        ({"min_run": 0}, "min_run is 0"),
        ({"changeovers": {"A": {"Z": 1}}}, "Unknown product in changeovers: 'Z'"),
    ],
)
def test_bad_rules_are_refused(rules, message):
    with pytest.raises(frontier.InputError, match=message):
        Line(DEMAND, **rules)


def test_changeovers_by_name_do_not_depend_on_the_order_of_keys():
    line = Line(DEMAND, changeovers={"C": {"A": 3}, "A": {"B": 0.5}})
    assert line.to_dict()["changeovers"] == [[0, 0.5, 0], [0, 0, 0], [3, 0, 0]]
