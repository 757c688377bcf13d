"""Finding the table of a demand in a grid, with a row for each product whatever the file has."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from unicodedata import is_normalized, normalize

from frontier.core.errors import InputError
from frontier.core.table import Row, Table
from frontier.files.options import ReadOptions
from frontier.files.tables import measures, periods, words
from frontier.files.tables.grids import Grid
from frontier.files.tables.mapping import RowRole, advice, named_columns, named_rows
from frontier.files.tables.numbers import is_number
from frontier.files.tables.routings import by_machine

_LARGEST_TURNED = 400
"""Rows. A longer table has no row for each machine or day."""


def find_table(grid: Grid, options: ReadOptions, notes: list[str]) -> Table:
    """Options may name the headings of the table as it is shown, or as the file has them."""
    named = [str(name) for name in (options.product_column, options.demand_column) if name]
    named += [name for name, _ in named_columns(options.columns) if not name.startswith("#")]
    if not named:
        return _rearranged(grid, options, notes)
    with suppress(InputError):
        said: list[str] = []
        table = _rearranged(grid, options, said)
        if {*map(words.key, named)} <= {*map(words.key, table.header)}:
            notes += said
            return table
    table = _found(grid, options, named, notes)
    return (
        _turned(table) if options.choice("products_in", "rows", "columns") == "columns" else table
    )


def _rearranged(grid: Grid, options: ReadOptions, notes: list[str]) -> Table:
    direction = options.choice("products_in", "rows", "columns")
    if grid.rows and all(role is RowRole.LEFT_OUT for _, role in named_rows(options.rows)):
        grid = _with_header(grid, direction, notes)
    table = _with_plain_corner(_found(grid, options, (), notes))
    if direction is None and _is_turned(table):
        direction = "columns"
        notes.append(
            f"{grid.source.place}: each column was read as a product. If each row is one, give "
            f"{advice('products_in', 'rows')}."
        )
    table = _turned(table) if direction == "columns" else table
    return by_machine(table, notes) if options.machines is None else table


def _found(grid: Grid, options: ReadOptions, named: Sequence[str], notes: list[str]) -> Table:
    table = grid.table(named, named_rows(options.rows))
    skipped = table.source.skipped if table.source else ()
    if numbers := [str(n) for n, kind, row in skipped if kind == "a title" and _has_numbers(row)]:
        place = grid.source.place
        notes.append(f"{place}: above the header, and left out: row {', '.join(numbers)}.")
    return table


def composed(table: Table) -> Table:
    """macOS stores an accent apart from its letter, which would make one product two."""
    texts = {cell for cell in set(chain.from_iterable(table.rows)) if isinstance(cell, str)}
    spelt = {text: normalize("NFC", text) for text in texts if not is_normalized("NFC", text)}
    if not spelt:
        return table
    rows = (tuple(spelt.get(c, c) if isinstance(c, str) else c for c in row) for row in table.rows)
    return replace(table, rows=tuple(rows))


def _with_plain_corner(table: Table) -> Table:
    """`Jobs/Machines` names the rows, and then the columns."""
    parts = re.split(r"[/\\]", table.header[0]) if table.header else []
    axes = words.PRODUCT | words.OPERATION | words.PERIOD
    if len(parts) != 2 or not all(words.means(part, axes) for part in parts):
        return table
    if all(words.means(part, words.PRODUCT) for part in parts):
        return table
    return replace(table, header=(parts[0].strip(), *table.header[1:]))


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, row))


def _with_header(grid: Grid, direction: str | None, notes: list[str]) -> Grid:
    """Rows of just a name and a number need no header, nor does a matrix of times."""
    first, place = grid.rows[0], grid.source.place
    is_pairs = all(len(row) == 2 and is_number(row[1]) for row in grid.rows)
    if is_pairs and direction is None:
        is_header = first[0] is None or words.is_heading(str(first[0]))
        if not is_header:
            notes.append(f"{place} has no header. Its columns were read as product, demand.")
        return grid if is_header else grid.with_header(("product", "demand"))
    if len(first) < 2 or not all(map(is_number, first)):
        return grid
    if not all(is_number(cell) for row in grid.rows[:50] for cell in row):
        return grid
    if direction is None:
        raise bare_matrix(place)
    rows = grid.rows
    if direction == "rows":
        return grid.with_header(tuple(f"M{at + 1}" for at in range(len(first))))
    labelled = replace(grid, rows=[(f"M{at + 1}", *row) for at, row in enumerate(rows)])
    return labelled.with_header(("job", *(f"J{at + 1}" for at in range(len(first)))))


def bare_matrix(place: str) -> InputError:
    return InputError(
        f"{place} is a bare matrix, without headings or sizes that tell its jobs from its "
        f"machines. If each row is a job, give {advice('products_in', 'rows')}; if each column "
        f"is, {advice('products_in', 'columns')}."
    )


def _is_turned(table: Table) -> bool:
    """Whether the first column is what a header would be, and the header is a list of names."""
    if not 0 < len(table.rows) <= _LARGEST_TURNED or len(table.header) < 2:
        return False
    corner, *names = table.header
    labels = [str(row[0]) for row in table.rows if not words.may_be_total(str(row[0]))]
    names = [name for name in names if name and not words.may_be_total(name)]
    if not names or not labels or any(map(_heads_a_column, names)):
        return False
    if any(words.key(label) in words.QUANTITY for label in labels):
        return True
    if not all(measures.is_figure(cell) for cell in table.rows[0][1:] if cell is not None):
        return False
    if _all_periods(names) or all(map(words.names_a_machine, names)):
        return False
    if words.means(corner, words.OPERATION):
        return True
    if _all_periods(labels) or words.means(corner, words.PERIOD | words.DATE):
        # Q3 and W12 may be products, but Monday and a date are none.
        are_days = all(periods.is_date(text) or text.isalpha() for text in labels)
        are_days = are_days and len(labels) > 1 and _all_periods(labels)
        return are_days or not words.means(corner, words.PRODUCT)
    machines = [label for label in labels if not words.mentions(label, words.OTHER_FIGURE)]
    if 2 * len(machines) <= len(labels) or not all(map(words.names_a_machine, machines)):
        return False
    stem = words.series(machines)
    is_plain = all(words.mentions(label, words.OPERATION) for label in machines)
    lists_products = (words.series(names) or "") in words.PRODUCT | words.JOB
    is_open = not corner or words.means(corner, words.JOB)
    is_numbered = all(re.search(r"\bm ?\d", words.key(label)) for label in machines)
    if is_plain or lists_products or (is_open and is_numbered) or (not corner and stem is None):
        return True
    raise table.error(
        f"the rows, such as {labels[0]!r}, may be products or machines. If each row is a "
        f"product, give {advice('products_in', 'rows')}; if each column is, "
        f"{advice('products_in', 'columns')}."
    )


def _heads_a_column(name: str) -> bool:
    known = words.QUANTITY | words.WANTED | words.TIME | words.MONEY
    is_plain = words.is_heading(name) and not any(map(str.isdigit, name))
    return is_plain or words.mentions(name, known)


def _all_periods(labels: Sequence[str]) -> bool:
    return len(periods.among(labels)) == len(labels)


def _turned(table: Table) -> Table:
    if not table.header:
        return table
    corner, *columns = zip(table.header, *table.rows, strict=True)
    is_named = words.means(str(corner[0]), words.PRODUCT)
    is_shop = words.means(str(corner[0]), words.OPERATION)
    header = ["" if cell is None else str(cell) for cell in corner[1:]]
    if words.means(str(corner[0]), words.OPERATION | words.PERIOD):
        header = [f"{corner[0]} {name}" if name.isdigit() else name for name in header]
    has_jobs = is_shop or all(map(words.names_a_machine, header))
    first = str(corner[0]) if is_named else "job" if has_jobs else "product"
    rows = {at: (row[0] or None, *row[1:]) for at, row in enumerate(columns, 2) if any(row)}
    source = table.source and replace(
        table.source, row_numbers=list(rows), units=(), is_transposed=True
    )
    return Table(table.name, (first, *header), tuple(rows.values()), source)
