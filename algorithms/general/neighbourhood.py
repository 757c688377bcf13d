"""What the general neighbourhood searches share."""

from frontier.algorithms.common.directions import DirectionParams
from frontier.core.arrays import Genes

DIRECTIONS = DirectionParams(low_end=0.15, high_end=0.15, spread=1.0, tilt=1000.0)
"""The two ends get many turns: they alone can widen the frontier."""

_CELLS_PER_BATCH = 500_000


def batch_size(genes: Genes, wanted: int) -> int:
    """As many neighbours as wanted, but few enough that a stop never waits for them."""
    return max(1, min(wanted, _CELLS_PER_BATCH // len(genes)))
