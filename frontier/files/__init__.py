"""Problems and results, from and to files."""

from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from frontier.core.problem import Problem
    from frontier.core.result import Result

__all__ = ["read", "read_result", "write"]


def read(path: str | PathLike[str], **options: Any) -> "Problem":
    """Read any problem file, recognised by its content.

    The options are those of the command line, such as `demand`, `lot_size` or `sheet`. What
    was left out or assumed on the way is reported as a warning.
    """
    import warnings

    from frontier.files.options import ReadOptions
    from frontier.files.reader import load

    loaded = load(path, ReadOptions.of(options))
    for note in loaded.notes:
        warnings.warn(note, stacklevel=2)
    return loaded.problem


def read_result(path: str | PathLike[str]) -> "Result":
    """Read a result that was saved as JSON or as a workbook."""
    from frontier.files.disk import read_bytes
    from frontier.files.results.result_files import result_from_bytes

    return result_from_bytes(str(path), read_bytes(path))


def write(content: "Result | Problem", path: str | PathLike[str]) -> None:
    """Write a result or a problem, whole or not at all. The suffix picks the format."""
    from pathlib import Path

    from frontier.files.disk import write_atomically
    from frontier.files.writer import check_output, render

    check_output(path)
    write_atomically(path, render(content, Path(path).suffix))
