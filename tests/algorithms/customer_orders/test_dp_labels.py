import numpy as np
import pytest

from frontier.algorithms.customer_orders.dp_labels import under_some_corner, undominated


@pytest.mark.parametrize("all_levels", [False, True])
@pytest.mark.parametrize("debts", [0, 2])
def test_the_labels_kept_are_those_that_no_other_beats(debts, all_levels):
    rng, rate = np.random.default_rng(debts), 2
    keys, (levels, values) = rng.integers(3, size=(150, 1 + debts)), rng.integers(9, size=(2, 150))

    def beats(one, other):
        comparable = levels[one] == levels[other] if all_levels else levels[one] <= levels[other]
        owed = rate * np.maximum(keys[one, 1:] - keys[other, 1:], 0).sum()
        return comparable and keys[one, 0] == keys[other, 0] and values[one] + owed <= values[other]

    def loses(label):
        rivals = (other for other in range(150) if other != label and beats(other, label))
        return any(other < label or not beats(label, other) for other in rivals)

    kept = undominated(keys, levels, values, debts, rate, all_levels, np.zeros(1, dtype=np.int64))
    assert kept.tolist() == [not loses(label) for label in range(150)]


def test_floors_under_some_corner():
    floors, corners = np.split(np.random.default_rng(0).integers(6, size=(60, 3)) * 1.0, [56])
    expected = (floors[:, np.newaxis] <= corners).all(axis=2).any(axis=1)
    assert under_some_corner(floors, corners).tolist() == expected.tolist()
