"""How kernels are compiled, stopped and given random numbers."""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic, overload

from frontier.core.arrays import Flag, Genes, Rng
from frontier.core.kernel_cache import KernelCache
from frontier.core.search.clock import watch_compiler

Function = TypeVar("Function", bound=Callable[..., Any])

watch_compiler()


def kernel(function: Function) -> Function:
    """Compile on first call, cache on disk, and run without the GIL."""
    return _compiled(function)


def inline_kernel(function: Function) -> Function:
    """A kernel that is pasted into its callers, for tiny helpers in hot loops."""
    return _compiled(function, inline="always")


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    Counting is atomic, and a tuple of many arrays pays for each of them at every call. Drawing
    200,000 neighbours on a flexible flow line of 30 jobs and 4 stages takes 0.15 CPU seconds,
    against 0.22 with counting (the best of five). `_nrt` is private to numba, so its version is
    capped, and tests/test_kernel_options.py tests the option.
    """
    return _compiled(function, _nrt=False, no_cfunc_wrapper=True)


def inner_kernel(function: Function) -> Function:
    """A lean kernel that only other kernels may call, which halves the time to compile it."""
    return _compiled(function, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True)


def hot_kernel(function: Function) -> Function:
    """An inner kernel that LLVM pastes into its callers, so that no tuple of arrays is copied."""
    options = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True, "forceinline": True}
    return _compiled(function, _nrt=False, **options)


def _compiled(function: Function, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    compiled._cache = KernelCache(cast(FunctionType, function))
    return cast(Function, compiled)


def stopped(flag: Flag) -> bool:
    """Tell a kernel whether to return. A plain `flag[0]` could be hoisted out of its loop."""
    return bool(flag[0])


def _load_atomically(typing_context: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 8)

    return numba.int64(flag), generate


_load = intrinsic(_load_atomically)


def _compile_stopped(flag: Any) -> Any:
    def implementation(flag: Any) -> Any:
        return _load(flag) != 0

    return implementation


overload(stopped)(_compile_stopped)


@kernel
def new_rng(seed: int) -> Rng:
    """Start a SplitMix64 generator: cheap to seed, and the same on every platform."""
    return np.full(1, seed, dtype=np.uint64)


@kernel
def uniform(rng: Rng) -> float:
    """Draw from [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 9007199254740992.0


@kernel
def below(rng: Rng, limit: int) -> int:
    """Draw from 0 .. limit - 1."""
    return int(uniform(rng) * limit)


@kernel
def shuffle(rng: Rng, items: Genes) -> None:
    """Fisher and Yates's shuffle, in place."""
    for last in range(len(items) - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
