"""From-to tables, as a matrix or as `from,to,time` rows, matched by name."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from frontier.core.arrays import Floats
from frontier.core.errors import shown
from frontier.core.frozen import plain
from frontier.core.limits import MAX_TABLE_CELLS
from frontier.core.table import Table
from frontier.files.tables import words
from frontier.files.tables.sheets import Names, Sheet, listed

CHANGEOVERS = "Changeovers"
CHANGEOVER_NAMES = (CHANGEOVERS, "Changeover", "Changeover times", "Setups", "Setup times")


def changeover_table(
    name: str,
    matrices: Any,
    products: Sequence[str],
    machines: Sequence[str] | None = None,
    lane: str = "machine",
) -> Table:
    """A matrix, or one for each machine below each other. Without data, a header for rows."""
    lead = () if machines is None else (lane,)
    if matrices is None:
        value = "cost" if machines is None or "cost" in name else "time"
        return Table(name, (*lead, "from", "to", value), ())
    labels = [()] if machines is None else [(machine,) for machine in machines]
    rows = (
        (*label, product, *row)
        for label, matrix in zip(labels, [matrices] if machines is None else matrices, strict=True)
        for product, row in zip(products, matrix, strict=True)
    )
    return Table(name, (*lead, "from", *products), tuple(rows))


def read_changeovers(
    sheet: Sheet | None, products: Sequence[str], machines: Sequence[str] | None = None
) -> Any:
    """`[from][to]`, or `[machine][from][to]`. A row without a machine holds for all of them."""
    if sheet is None:
        return None
    count, names = len(products), Names(products)
    if len(machines or "1") * count * count > MAX_TABLE_CELLS:
        raise sheet.error(
            f"changeovers between {count:,} products would be over {MAX_TABLE_CELLS:,} numbers. "
            "Group similar products into families."
        )
    lane = _machine_column(sheet, names)
    lanes = _lanes(sheet, lane, machines)
    # The last layer holds the rows that name no machine.
    given = {layer: np.full((count, count), np.nan) for layer in {*lanes.values(), -1}}
    named: set[int | None] = set()
    for row, column, before, after in _entries(sheet, names, lane):
        named.update((before, after))
        if before is None or after is None:
            continue
        if before == after and sheet.text(row, column).casefold() in ("", "x", "n/a"):
            continue
        time, layer = sheet.time(row, column, 0 if before == after else None), given[lanes[row]]
        if layer[before, after] >= 0 and layer[before, after] != time:
            pair = f"{shown(products[before])} to {shown(products[after])}"
            raise sheet.error(f"{pair} has another value in an earlier row. Keep one.", row, column)
        layer[before, after] = time
    if count > 1 and (absent := [name for at, name in enumerate(products) if at not in named]):
        raise sheet.error(
            f"there are no changeovers for {listed(absent)}. Add them, or check the spelling."
        )
    if None in named:
        sheet.note("changeovers of products that are not in the demand were left out.")
    layers = [given.get(layer, given[-1]) for layer in range(len(machines or "1"))]
    merged = np.stack([np.where(np.isnan(layer), given[-1], layer) for layer in layers])
    _note_gaps(sheet, merged, products)
    return plain(np.nan_to_num(merged[0] if machines is None else merged))


def _machine_column(sheet: Sheet, names: Names) -> int | None:
    start = sheet.column("from", words.FROM) or 0
    found = (
        at
        for at in sheet.columns(words.MACHINE)
        if at < start or names.find(sheet.header[at]) is None
    )
    return next(found, None)


def _lanes(sheet: Sheet, column: int | None, machines: Sequence[str] | None) -> dict[int, int]:
    """For each row, the index of its machine, or -1."""
    written = {row: sheet.text(row, column) for row in sheet.rows}
    if column is None or machines is None:
        if len(set(written.values())) > 1:
            raise sheet.error(
                "there are several machines, but the problem is one line.", None, column
            )
        return dict.fromkeys(written, -1)
    names = Names(machines)
    numbers = {str(number): number - 1 for number in range(1, len(machines) + 1)}
    by_number = not any(name.isdigit() for name in machines)

    def lane(row: int, name: str) -> int:
        if by_number and name in numbers:
            return numbers[name]
        return names.at(sheet, row, column, "machine") if name else -1

    return {row: lane(row, name) for row, name in written.items()}


def _entries(
    sheet: Sheet, names: Names, lane: int | None
) -> Iterator[tuple[int, int, int | None, int | None]]:
    """The row and column of each value, with the products that it is from and to."""
    start, end = sheet.column("from", words.FROM), sheet.column("to", words.TO)
    if start is not None and end is not None and not _is_matrix(sheet, names, start, lane):
        rest = sheet.other_columns(start, end, lane)
        values = [at for at in rest if words.mentions(sheet.header[at], words.CHANGEOVER)] or rest
        if len(values) != 1:
            raise sheet.error("beside from and to there must be one column of times or costs.")
        for row in sheet.rows:
            if sheet.cell(row, end) is None and words.is_total(sheet.text(row, 0)):
                continue
            before, after = (names.find(sheet.name(row, at, "product")) for at in (start, end))
            yield row, values[0], before, after
        return
    if start is None or (start > 1 and names.find(sheet.header[start]) is not None):
        start = 1 if lane == 0 and len(sheet.header) > 1 else 0
    # A corner headed "to" or "to \ from" says that the rows are the products changed to.
    flipped = words.key(sheet.header[start]) in ("to", "to from")
    headings = sheet.headings(sheet.other_columns(start, lane), "product")
    columns = {column: _product_of(heading, names) for heading, column in headings.items()}
    rows = {row: names.find(sheet.name(row, start, "product")) for row in sheet.rows}
    for what, found in (("column", set(columns.values())), ("row", set(rows.values()))):
        if absent := [name for at, name in enumerate(names.names) if at not in found]:
            raise sheet.error(
                f"the matrix has no {what} for {listed(absent)}. Add it, check the spelling, or "
                "list the changeovers in columns headed from, to and time."
            )
    for row, down in rows.items():
        for column, across in columns.items():
            yield (row, column, across, down) if flipped else (row, column, down, across)


def _is_matrix(sheet: Sheet, names: Names, start: int, lane: int | None) -> bool:
    """Tells a matrix with a product named `to` from a list of pairs."""
    return set(names.names) <= {sheet.header[at] for at in sheet.other_columns(start, lane)}


def _product_of(heading: str, names: Names) -> int | None:
    found = names.find(heading)
    return names.find(re.sub(r"(?i)^to[ _]", "", heading)) if found is None else found


def _note_gaps(sheet: Sheet, matrices: Floats, products: Sequence[str]) -> None:
    gaps = np.isnan(matrices) & ~np.eye(len(products), dtype=np.bool_)
    if gaps.any():
        _, before, after = map(int, np.unravel_index(gaps.argmax(), gaps.shape))
        sheet.note(
            f"changeovers that are not listed count as 0: {int(gaps.sum()):,} of them, such as "
            f"{shown(products[before])} to {shown(products[after])}."
        )
