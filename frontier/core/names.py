"""Lists of names as one line of text, whatever the names hold."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import groupby, islice

from frontier.core.errors import InputError, shown


def by_runs(names: Iterable[str], most: int | None = None) -> str:
    """The first `most` runs of a sequence, for reading: `A×3 B`."""
    runs = ((name, len(list(run))) for name, run in islice(groupby(names), most))
    return " ".join(name if length == 1 else f"{name}×{length}" for name, length in runs)


def join_names(names: Sequence[str]) -> str:
    """Separate names by commas, quoting those that hold a comma, a quote or a line end."""
    line = io.StringIO()
    csv.writer(line).writerow(names)
    return line.getvalue().removesuffix("\r\n")


def split_names(text: str) -> list[str]:
    """The inverse of `join_names`. Line ends separate too; spaces around a name are dropped."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"Cannot read the list {shown(text)}: {error}.") from None
    return [name.strip() for row in rows for name in row if name.strip()]
