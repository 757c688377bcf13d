"""The car sequencing files of CSPLib's problem 001."""

import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from frontier.core.errors import InputError
from frontier.files.draft import Draft, InputFile
from frontier.files.formats.benchmarks import pick_instance

Rows: TypeAlias = list[list[int]]

_NUMBERS = re.compile(r"[ \t]*\d{1,9}(?:[ \t]+\d{1,9})*[ \t]*", re.ASCII)
_SIZES = re.compile(r"(?:^|[\r\n])[ \t]*\d+[ \t]+\d+[ \t]+\d+[ \t]*[\r\n]", re.ASCII)
_LABEL = re.compile(r"problem +(\d\S*)", re.IGNORECASE)
_USUAL_RATIOS = [[1, 2, 1, 2, 1], [2, 3, 3, 5, 5]]


def read_csplib(file: InputFile) -> Draft | None:
    """None if the text is not in this layout. Lines of words are remarks."""
    if not _SIZES.search(file.text[:20_000]):
        return None
    blocks = list(_blocks(file.text))
    if not blocks or not _is_instance(blocks[0][1]):
        return None
    labelled = {label or str(number): rows for number, (label, rows) in enumerate(blocks, 1)}
    label, rows = pick_instance(file, labelled, "car sequencing")
    which = f" {label}" * (len(blocks) > 1)
    return Draft(f"CSPLib's car sequencing instance{which}", _instance(rows, file.notes))


def _blocks(text: str) -> Iterator[tuple[str, Rows]]:
    """The rows of numbers from each `Problem NAME` to the next."""
    label, rows = "", list[list[int]]()
    for line in text.splitlines():
        if _NUMBERS.fullmatch(line):
            rows.append([int(word) for word in line.split()])
        elif named := _LABEL.search(line):
            if rows:
                yield label, rows
            label, rows = named[1], []
    if rows:
        yield label, rows


def _is_instance(rows: Rows) -> bool:
    if len(rows[0]) != 3:
        return False
    options = rows[0][1]
    classes = rows[3:] if _has_ratios(rows) else rows[1:] * (options == len(_USUAL_RATIOS[0]))
    return bool(classes) and _is_class(classes[0], options) and classes[0][0] <= 1


def _has_ratios(rows: Rows) -> bool:
    return len(rows) > 2 and len(rows[1]) == len(rows[2]) == rows[0][1]


def _is_class(row: list[int], options: int) -> bool:
    return len(row) == options + 2 > 2 and max(row[2:]) <= 1


def _instance(rows: Rows, notes: list[str]) -> dict[str, Any]:
    if not _is_instance(rows):
        raise InputError("This instance does not start with its cars, options and classes.")
    if not _has_ratios(rows):
        rows = [rows[0], *_USUAL_RATIOS, *rows[1:]]
        notes.append("The file has no ratios. CSPLib's usual 1/2, 2/3, 1/3, 2/5, 1/5 were taken.")
    (cars, options, count), at_most, windows, *classes = rows
    for row in classes:
        if not _is_class(row, options):
            raise InputError(f"Class {row[0]} needs a demand, then 0 or 1 for {options} options.")
    demand = {str(row[0]): row[1] for row in classes}
    if len(classes) != count or len(demand) != count or sum(demand.values()) != cars:
        raise InputError(
            f"Its first line calls for {cars:,} cars in {count:,} classes, but "
            f"{sum(demand.values()):,} in {len(demand):,} follow. The file may be cut short."
        )
    names = [f"Option {number}" for number in range(1, options + 1)]
    parts = {str(row[0]): dict(zip(names, row[2:], strict=True)) for row in classes if row[1]}
    return {
        "kind": "assembly-line",
        "demand": {name: demand[name] for name in parts},
        "groups": dict.fromkeys(parts, "Cars"),
        "parts": parts,
        "part_weights": dict.fromkeys(names, 0),
        "ratios": [
            {"part": name, "at_most": most, "window": window}
            for name, most, window in zip(names, at_most, windows, strict=True)
        ],
        "boundary": "closed",
    }
