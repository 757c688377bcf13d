"""A re-sequencing problem as the arrays that kernels take."""

from typing import NamedTuple

from frontier.core.arrays import Genes, Ints


class ProblemData(NamedTuple):
    """A plan's genes are the sequences of all processes, one after another."""

    source: Genes
    """The order in which units arrive. A free start is any order before an unlimited buffer."""
    demand: Ints
    buffers: Ints
    """The places before each process; at most one less than the units, which is unlimited."""
    max_run: int
    """For the last process. Without a limit it is the number of units."""
