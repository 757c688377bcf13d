"""Beam search for level usage at a price for each setup. With a width of 1 it is goal chasing."""

import numpy as np

from frontier.core.arrays import Genes
from frontier.core.run import Run
from frontier.problems.assembly_line.problem import AssemblyLine


def beam_search(run: Run[AssemblyLine], width: int, price: float, seed: int) -> Genes | None:
    """A plan, or None if the run stops. It avoids breaking a rule, but may not succeed."""
    line, data, windows = run.problem, run.problem.data, run.problem.windows
    units, products = line.mix.units, len(data.demand)
    scaled = data.steps * np.sqrt(data.part_weights / units)
    gram = np.einsum("ap,bp->ab", scaled, scaled)
    penalty, is_dated = (gram.max() + price) * units**2, bool(windows.keys)
    groups = np.arange(data.costs.shape[1] + 1)[:, np.newaxis]
    entering = gram.diagonal(), price * (groups != data.group), penalty * line.barred[:, data.group]
    codes = np.random.default_rng(seed).integers(2**40, size=(2, products))
    group_codes = codes[1, data.group] * bool(price or line.max_run or line.forbidden)

    # By partial plan. `slope` is twice its deviations times each product's steps.
    made, slope = np.zeros((1, products), dtype=np.int16), np.zeros((1, products))
    cost, squares, code = np.zeros(1), np.zeros(1), np.zeros(1, dtype=np.int64)
    last, length, trail = np.full(1, data.previous), np.zeros(1, dtype=np.int64), []
    for position in range(units):
        if run.stopped:
            return None
        rise = slope + entering[0]
        costs = rise + (cost + squares)[:, np.newaxis] + (entering[1] + entering[2])[last]
        if line.binding_max_run:
            full = np.flatnonzero(length >= line.run_limit)
            costs[full] += penalty * (last[full, np.newaxis] == data.group)
        if is_dated:
            unit = np.minimum(windows.first_unit + made, units - 1)
            is_due = (windows.latest[unit] <= position) & (made < data.demand)
            costs += penalty * ((windows.earliest[unit] > position) - is_due.astype(np.int64))
            costs += penalty * is_due.sum(axis=1, keepdims=True)
        costs[made == data.demand] = np.inf
        costs = costs.ravel()
        best = np.argpartition(costs, min(3 * width, len(costs) - 1))[: 3 * width]
        best = best[np.argsort(costs[best])][: np.isfinite(costs[best]).sum()]
        parent, product = np.divmod(best, products)
        keys = code[parent] + codes[0, product] + group_codes[product]
        kept = np.sort(np.unique(keys, return_index=True)[1])[:width]
        parent, product, cost = parent[kept], product[kept], costs[best[kept]]
        squares, code = squares[parent] + rise[parent, product], code[parent] + codes[0, product]
        made, slope = made[parent], slope[parent] + 2 * gram[product]
        made[np.arange(len(kept)), product] += 1
        length = np.where(last[parent] == data.group[product], length[parent] + 1, 1)
        last = data.group[product]
        trail.append((parent.astype(np.int32), product.astype(np.int16)))
    genes, index = np.empty(units, dtype=np.int32), 0
    for position in reversed(range(units)):
        index, genes[position] = trail[position][0][index], trail[position][1][index]
    return line.mended(genes)
