"""Random changes that respect runs: at scale, moving single units gets nowhere."""

from frontier.core.arrays import Genes, Rng
from frontier.core.kernels import below, inner_kernel, uniform
from frontier.problems.sequences.moves import exchange_blocks, reverse


@inner_kernel
def run_end(sequence: Genes, position: int) -> int:
    """The position after the run that holds a position."""
    end = position
    while end < len(sequence) and sequence[end] == sequence[position]:
        end += 1
    return end


@inner_kernel
def _after_runs(sequence: Genes, position: int, runs: int) -> int:
    """Where the next run starts after so many from a position, or the end."""
    while runs and position < len(sequence):
        position += 1
        runs -= position == len(sequence) or sequence[position] != sequence[position - 1]
    return position


@inner_kernel
def _few(rng: Rng, most: int) -> int:
    """From 1 to `most`, mostly small."""
    draw = uniform(rng)
    return 1 + int(draw * draw * draw * most)


@inner_kernel
def _next_of(sequence: Genes, position: int, product: int) -> int:
    """The product's first position from here on, or the end."""
    while position < len(sequence) and sequence[position] != product:
        position += 1
    return position


@inner_kernel
def change_runs(
    sequence: Genes, start: int, reach: int, repeats: bool, rng: Rng
) -> tuple[int, int]:
    """Change the run at `start` and some within `reach` runs after it. Returns the stretch."""
    end = run_end(sequence, start)
    move = below(rng, 10 if repeats else 6)
    if move >= 6:
        again = _next_of(sequence, end, sequence[start])
        if again < len(sequence):
            return start, _regroup(sequence, start, end, again, rng)
    if move < 2:
        other = _after_runs(sequence, end, _few(rng, reach) - 1)
        last = run_end(sequence, other)
        if last > other and below(rng, 3) == 0:
            start, last = end - _few(rng, end - start), other + _few(rng, last - other)
        reverse(sequence, start, last)
        if below(rng, 8):
            reverse(sequence, start + last - other, last - (end - start))
        return start, last
    short, long = _few(rng, min(reach, 4)), _few(rng, reach)
    if move & 1:
        short, long = long, short
    middle = _after_runs(sequence, start, short)
    last = _after_runs(sequence, middle, long)
    if below(rng, 4) == 0:
        start = end - _few(rng, end - start)
    if below(rng, 4) == 0 and last > middle:
        final = last - 1
        while final > middle and sequence[final - 1] == sequence[final]:
            final -= 1
        last = final + _few(rng, last - final)
    exchange_blocks(sequence, start, middle, last)
    return start, last


@inner_kernel
def _regroup(sequence: Genes, start: int, end: int, again: int, rng: Rng) -> int:
    """Pass units between the run `[start, end)` and the same product's next runs."""
    last = run_end(sequence, again)
    move = below(rng, 8)
    if move < 2:
        exchange_blocks(sequence, end - _few(rng, end - start), end, again)
    elif move < 4:
        exchange_blocks(sequence, end, again, again + _few(rng, last - again))
    elif move < 7:
        # The two runs, or parts of both, meet between them.
        meeting = end + below(rng, again - end + 1)
        while meeting < again and sequence[meeting] == sequence[meeting - 1]:
            meeting += 1
        if move == 4:
            start, last = end - 1 - below(rng, end - start), again + 1 + below(rng, last - again)
        exchange_blocks(sequence, start, end, meeting)
        exchange_blocks(sequence, meeting, again, last)
    else:
        # The second run is shared out between the first and the third.
        third = _next_of(sequence, last, sequence[start])
        cut = again + below(rng, last - again + 1)
        exchange_blocks(sequence, end, again, cut)
        exchange_blocks(sequence, cut, last, third)
        return third
    return last
