"""The raw scores of sequences on an assembly line."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.kernels import kernel
from frontier.problems.assembly_line.data import SETUP_COST, SETUPS, USAGE, ProblemData, Ratios


@kernel
def window_excess(sequence: Genes, ratios: Ratios, ratio: int, excess: Ints) -> int:
    """One ratio's violations. `excess` gets those of each window that counts, by its end."""
    units, window, at_most = len(sequence), ratios.window[ratio], ratios.at_most[ratio]
    needs, past = ratios.needs[:, ratio], ratios.past[:, ratio]
    inside = total = 0
    for back in range(window):
        inside += int(past[back])
    for end in range(ratios.last_end[ratio] + 1):
        leaving = end - window
        inside += int(needs[sequence[end]]) if end < units else 0
        inside -= int(needs[sequence[leaving]]) if leaving >= 0 else int(past[-leaving - 1])
        excess[end] = max(0, inside - at_most) if end >= ratios.first_end[ratio] else 0
        total += excess[end]
    return total


@kernel
def part_usage(sequence: Genes, steps: Ints, weights: Ints) -> int:
    """The raw usage of parts."""
    deviation = np.zeros(len(weights), dtype=np.int64)
    total = 0
    for product in sequence:
        squares = 0
        for part in range(len(weights)):
            deviation[part] += steps[product, part]
            squares += weights[part] * deviation[part] * deviation[part]
        total += squares // len(sequence)
    return total


@kernel
def score_sequences(batch: Batch, data: ProblemData) -> Ints:
    """A row of all five objectives for each sequence."""
    scores = np.zeros((len(batch), 5), dtype=np.int64)
    excess = np.empty(batch.shape[1] + len(data.ratios.past), dtype=np.int64)
    for row in range(len(batch)):
        sequence, last = batch[row], data.previous
        for product in sequence:
            group = data.group[product]
            scores[row, SETUPS] += group != last
            scores[row, SETUP_COST] += data.costs[last, group]
            last = group
        for ratio, column in enumerate(data.ratios.column):
            scores[row, column] += window_excess(sequence, data.ratios, ratio, excess)
        scores[row, USAGE] = part_usage(sequence, data.steps, data.part_weights)
    return scores
