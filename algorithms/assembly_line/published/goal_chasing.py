"""Toyota's goal chasing (Monden, Toyota Production System, 1983, its first method)."""

import numpy as np

from frontier.core.run import Run
from frontier.problems.assembly_line.problem import AssemblyLine


def goal_chasing(run: Run[AssemblyLine], settings: object) -> None:
    """Each position takes the product that leaves the parts' use nearest to an even one.

    Of equals, the first in the demand is taken.
    """
    data, units = run.problem.data, run.problem.mix.units
    left, genes = data.demand.copy(), np.empty(units, dtype=np.int32)
    weighted = data.steps * data.part_weights
    rise = np.einsum("vp,vp->v", weighted, data.steps)  # in the squared distance, by product
    for position in range(units):
        if run.stopped:
            return
        (candidates,) = left.nonzero()
        genes[position] = product = candidates[rise[candidates].argmin()]
        left[product] -= 1
        rise += 2 * (weighted @ data.steps[product])
    run.offer(genes)
