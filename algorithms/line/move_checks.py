"""Whether a move keeps the rules. Its four cuts lie around A, B and C, which become C, B and A."""

from typing import NamedTuple

from frontier.core.arrays import Ints
from frontier.core.kernels import inner_kernel
from frontier.problems.line.rules import RuleArrays, may_change


class Runs(NamedTuple):
    """The sequence before the move, as in `local_search.Scratch`."""

    starts: Ints
    run_at: Ints
    padded: Ints
    number: Ints


@inner_kernel
def keeps_max_run(runs: Runs, cuts: Ints, limit: int) -> bool:
    """Whether the runs that a move joins stay within the limit."""
    units = len(runs.padded) - 2
    if limit >= units:
        return True
    a, b, c, end = cuts[0], cuts[1], cuts[2], cuts[3]
    starts, run_at, padded = runs.starts, runs.run_at, runs.padded
    last, length = padded[a], a - starts[run_at[a - 1]] if a else 0
    for first, stop in ((c, end), (b, c), (a, b), (end, units)):
        if first < stop:
            head_end = min(stop, starts[run_at[first] + 1])
            length = head_end - first + (length if padded[first + 1] == last else 0)
            if length > limit:
                return False
            if head_end < stop:
                length = stop - starts[run_at[stop - 1]]
            last = padded[stop]
    return True


@inner_kernel
def keeps_rules(rules: RuleArrays, runs: Runs, cuts: Ints) -> bool:
    """Whether the runs that a move cuts or joins are allowed, and units stay in their windows."""
    a, b, c, end = cuts[0], cuts[1], cuts[2], cuts[3]
    if a < rules.frozen:
        return False
    starts, run_at, padded, units = runs.starts, runs.run_at, runs.padded, len(runs.padded) - 2
    last, length, position = padded[a], a - starts[run_at[a - 1]] if a else 0, a
    for first, stop in ((c, end), (b, c), (a, b), (end, units)):
        if first < stop:
            head, head_end = padded[first + 1], min(stop, starts[run_at[first] + 1])
            if head != last and not may_change(rules, last, length, head, position):
                return False
            length = head_end - first + (length if head == last else 0)
            if head_end < stop:
                if length < rules.least_run[head]:
                    return False
                length = stop - starts[run_at[stop - 1]]
            last, position = padded[stop], position + stop - first
    if length < rules.least_run[last]:
        return False
    position = a
    for first, stop in ((c, end), (b, c), (a, b)):
        source = first
        while source < stop:
            # Windows rise along a run, so its first and its last unit decide.
            count = min(stop, starts[run_at[source] + 1]) - source
            unit = rules.first_unit[padded[source + 1]] + runs.number[source]
            if position > rules.latest[unit]:
                return False
            source, position = source + count, position + count
            if position <= rules.earliest[unit + count - 1]:
                return False
    return True
