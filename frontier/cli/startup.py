"""A small run spends its time starting and ending, not searching. These steps shorten both."""

import atexit
import gc
import sys
from importlib import import_module

_BLAS = "scipy.linalg.cython_blas"


def calm_garbage_collector() -> None:
    """Imports make many objects and little garbage, and at exit none is worth collecting."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def skip_blas_probe() -> None:
    """numba imports scipy.linalg just to speed up `np.convolve`, which no kernel calls.

    Hiding it saves about 0.1 s of CPU time a start. This leans on where numba looks for it, so
    numba is capped to one minor version.
    """
    if _BLAS in sys.modules:
        return
    sys.modules[_BLAS] = None  # type: ignore[assignment]
    try:
        import_module("numba.np.arraymath")
    finally:
        del sys.modules[_BLAS]
