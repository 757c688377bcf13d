"""Stand-ins for what numba compiles slowly, or more than once."""

from collections.abc import Callable
from typing import cast

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.core.kernels import inner_kernel

as_int = cast(Callable[[int | np.integer], int], np.int64)
"""Keeps a kernel to one signature: each literal or narrower integer would add another."""


@inner_kernel
def copy_into(target: Genes | Ints, source: Genes | Ints) -> None:
    """Copy element by element, which compiles and runs faster than a slice assignment."""
    for index in range(len(source)):
        target[index] = source[index]
