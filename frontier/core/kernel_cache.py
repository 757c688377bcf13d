"""Compiled kernels on disk.

numba's own cache looks only at a kernel's own file, so it keeps the old code of the kernels that
it calls, and it hands damaged files to LLVM, which aborts. Here a file's name is a digest of all
that went into its code, and its content has a checksum.

This stands in for a class that numba does not document, so numba's version is capped.
"""

import hashlib
import logging
import os
import pickle
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

import llvmlite
import numba
import numpy as np
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

_CHECKSUM_BYTES = 32
_SECONDS_KEPT = 7 * 24 * 3600
"""How long another version of a kernel stays, since installs may share a folder."""
_OWN = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("kernel*.py")))
).hexdigest()
"""This format, and the options and intrinsics that kernels are compiled with."""
_COMPILER_OPTIONS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")

_sources: WeakKeyDictionary[FunctionType, str] = WeakKeyDictionary()
_warned: list[str] = []


class KernelCache:
    """One kernel's cache, with the methods that numba's dispatcher calls."""

    def __init__(self, function: FunctionType) -> None:
        self._function = function
        self._source = Path(function.__code__.co_filename)
        self.cache_path = str(self._source.parent / "__pycache__")
        # Read now: after an upgrade, the file no longer holds the code that this process runs.
        _source_digest(function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        name = self._file_name(signature, context.codegen())
        for folder in self._folders():
            with suppress(OSError):
                content = (folder / name).read_bytes()
                checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if checksum == hashlib.sha256(name.encode() + payload).digest():
                    return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals or not self._source.is_file():
            return  # it holds this process's addresses, or was typed into a notebook
        name, payload = self._file_name(signature, compiled.codegen), dumps(compiled._reduce())
        content = hashlib.sha256(name.encode() + payload).digest() + payload
        reasons = []
        for folder in self._folders():
            try:
                _write(folder / name, content)
                return
            except OSError as error:
                reasons.append(f"{folder}: {error.strerror}")
        if not _warned:
            _warned.append(reasons[0])
            logging.getLogger("frontier").warning(
                "Compiled code cannot be kept (%s), so every start compiles it again. "
                "Free some space, or set NUMBA_CACHE_DIR to a folder that can be written.",
                reasons[0],
            )

    def flush(self) -> None:
        """Nothing is ever stale."""

    def _file_name(self, signature: Any, codegen: Any) -> str:
        function = self._function
        arguments = _digest(_described(tuple(signature)), codegen.magic_tuple(), _versions())
        stem = f"{self._source.stem}.{function.__name__}"[:60]
        return f"{stem}-{_digest(function.__module__, arguments)}-{code_digest(function)}.nbc"

    def _folders(self) -> Iterator[Path]:
        if chosen := os.environ.get("NUMBA_CACHE_DIR") or numba.config.CACHE_DIR:
            yield Path(chosen)
            return
        yield Path(self.cache_path)
        from platformdirs import user_cache_path

        yield user_cache_path("frontier-explorer", appauthor=False) / "kernels"
        yield from _private_temporary_folder()


def code_digest(kernel: FunctionType) -> str:
    """A digest of the source of a kernel and of all that it calls, and of their constants."""
    facts, seen, waiting = set(), {kernel}, [kernel]
    while waiting:
        function = waiting.pop()
        facts.add(f"{function.__qualname__} {_source_digest(function)}")
        for name, value in _references(function):
            called = getattr(value, "py_func", value)
            if not isinstance(called, FunctionType):
                facts.add(f"{function.__qualname__} {name} {_described(value)}")
            elif called not in seen and not called.__module__.startswith(("numpy", "numba")):
                seen.add(called)
                waiting.append(called)
    return _digest(sorted(facts))


def _references(function: FunctionType) -> Iterator[tuple[str, Any]]:
    """The globals, module attributes, defaults and closure cells that numba freezes into code."""
    names = set(_names(function.__code__))
    scopes, seen = [function.__globals__], set()
    while scopes:
        scope = scopes.pop()
        for name in names & scope.keys():
            value = scope[name]
            if not isinstance(value, ModuleType):
                yield name, value
            elif value not in seen and value.__name__.partition(".")[0] not in ("numpy", "numba"):
                seen.add(value)
                scopes.append(vars(value))
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    for number, value in enumerate([*cells, *(function.__defaults__ or ())]):
        yield str(number), value


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _described(value: Any) -> str:
    """A constant or an argument's type as text. The order of a named tuple's fields matters."""
    if isinstance(value, np.ndarray):
        return _digest(value.dtype, value.shape, value.tobytes())
    if isinstance(value, numba.types.Dispatcher):
        return code_digest(value.dispatcher.py_func)
    if isinstance(value, numba.types.BaseNamedTuple):
        return f"{_described(value.instance_class)}{_described(value.types)}"
    if isinstance(value, tuple | numba.types.BaseTuple):
        return f"{getattr(value, '_fields', '')}({','.join(map(_described, value))})"
    if isinstance(value, type):
        defaults = getattr(value, "_field_defaults", "")
        return f"{value.__module__}.{value.__qualname__}{getattr(value, '_fields', '')}{defaults}"
    return repr(value)


def _source_digest(function: FunctionType) -> str:
    if function not in _sources:
        try:
            _sources[function] = _digest(Path(function.__code__.co_filename).read_bytes())
        except OSError:
            _sources[function] = uuid.uuid4().hex
    return _sources[function]


def _versions() -> list[Any]:
    """What changes the code of every kernel."""
    options = [repr(getattr(numba.config, name)) for name in _COMPILER_OPTIONS]
    return [sys.version, numba.__version__, llvmlite.__version__, np.__version__, *options, _OWN]


def _digest(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def _write(path: Path, content: bytes) -> None:
    """Write whole or not at all, and drop the kernel's old versions."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    with suppress(OSError):
        for other in path.parent.glob(f"{path.name.rpartition('-')[0]}-*.nbc"):
            if other.stat().st_mtime < time.time() - _SECONDS_KEPT:
                other.unlink()


def _private_temporary_folder() -> Iterator[Path]:
    with suppress(OSError):
        user = os.getuid() if hasattr(os, "getuid") else 0
        folder = Path(tempfile.gettempdir()) / f"frontier-kernels-{user}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        # Cached code is executed, so nobody else may be able to write it.
        if status.st_uid == user and not status.st_mode & 0o077:
            yield folder
