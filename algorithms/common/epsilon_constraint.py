"""The epsilon-constraint method: a frontier from one exact solve for each of its points."""

from collections.abc import Callable
from typing import Any, NamedTuple

from frontier.core.run import Run
from frontier.core.search.front import UNLIMITED


class Least(NamedTuple):
    """What a solver learnt of the least value within a range of levels."""

    level: int | None
    """That of the best plan known in the range, if there is one."""
    bound: int
    """No plan in the range has a smaller value."""
    proven: bool
    """Whether that plan is the best in the range, or else the range has none."""


def epsilon_constraint(
    run: Run[Any],
    least_within: Callable[[int, int], Least],
    lowest: int = 0,
    highest: int = UNLIMITED,
    *,
    with_bounds: bool = True,
) -> bool:
    """Minimise the value over all levels, then over those below the level found, and so on.

    `least_within(low, high)` offers its plans to the run; both ends are included, and no plan lies
    outside `lowest` and `highest`. It may give up early, and is then asked again in the next pass.
    A goal at all levels also searches the range above each level found. `with_bounds` is false for
    a model that leaves plans out, since its bounds do not hold for the problem.

    Return True after a pass that is proven at every step, and False if the run stops first.
    """
    proven: dict[tuple[int, int], Least] = {}
    while True:
        ranges, is_complete = [(lowest, highest)], True
        while ranges:
            low, high = ranges.pop()
            if low > high:
                continue
            least = proven.get((low, high))
            if least is None:
                if run.stopped:
                    return False
                least = least_within(low, high)
                if with_bounds:
                    _post(run, least, low == lowest, high if high < highest else None)
            if least.proven:
                proven[low, high] = least
            is_complete &= least.proven
            if least.level is not None and run.goal.all_levels:
                ranges.append((least.level + 1, high))
            if least.level is not None and run.goal.is_pair:
                ranges.append((low, least.level - 1))
        if is_complete:
            return True


def _post(run: Run[Any], least: Least, from_lowest: bool, limit: int | None) -> None:
    """Tell the run what a solve proves. `limit` is its highest level, unless that is free."""
    if least.level is None and least.proven:
        if from_lowest and limit is not None:
            run.floor(level=limit + 1)
        return
    if from_lowest and limit is None:
        run.floor(value=least.bound)
    elif from_lowest and limit is not None:
        run.bound(limit, least.bound)
    if run.goal.all_levels and least.level is not None:
        run.bound_exactly_at(least.level, least.bound)
