"""A planner's own table: a demand, an order list or an order book, whatever its headings."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from unicodedata import normalize

from frontier.core.errors import shown, unknown
from frontier.core.names import join_names, split_names
from frontier.core.table import Row, Table
from frontier.files.draft import Draft
from frontier.files.options import ReadOptions
from frontier.files.tables import words
from frontier.files.tables.demand import add_up, drop_totals, order_lines, processing_times
from frontier.files.tables.grids import Grid
from frontier.files.tables.numbers import is_number
from frontier.files.tables.sheets import Sheet, listed

_NONE = "none"


def find_table(grid: Grid, options: ReadOptions, notes: list[str]) -> Table:
    """The table in a grid. Rows of just a name and a number need no header."""
    named = [name for name in (options.product_column, options.demand_column) if name]
    pairs = all(len(row) == 2 and is_number(row[1]) for row in grid.rows)
    if grid.rows and pairs and not named and not words.is_heading(str(grid.rows[0][0])):
        notes.append(
            f"{grid.source.place} has no header. Its columns were read as product, demand."
        )
        grid = grid.with_header(("product", "demand"))
    table = grid.table([str(name) for name in named])
    return replace(table, rows=tuple(map(_composed, table.rows)))


def _composed(row: Row) -> Row:
    """macOS stores an accent apart from its letter, which would make one product two."""
    if all(cell.isascii() for cell in row if isinstance(cell, str)):
        return row
    return tuple(normalize("NFC", cell) if isinstance(cell, str) else cell for cell in row)


def has_products(table: Table, options: ReadOptions) -> bool:
    wanted = [words.key(options.product_column)] if options.product_column else words.PRODUCT
    return bool(table.rows) and any(words.means(heading, wanted) for heading in table.header)


def has_times(sheet: Sheet) -> bool:
    return bool(sheet.columns(words.SETUP) and sheet.columns(words.UNIT_TIME))


def read_demand_table(sheet: Sheet, options: ReadOptions) -> Draft:
    product = product_column(sheet, options)
    quantity = quantity_column(sheet, options, product)
    identifier = identifier_column(sheet, product, quantity)
    machines = _machine_columns(sheet, options, quantity, (product, identifier))
    drop_totals(sheet, product, quantity if quantity is not None or not machines else machines[0])
    lines = order_lines(sheet, product, quantity, identifier)
    data: dict[str, Any] = {"kind": "line", "demand": add_up(lines)}
    roles = {"products": product, "quantities": quantity, "identifiers": identifier}
    read = [f"{role} from {sheet.header[at]!r}" for role, at in roles.items() if at is not None]
    if machines:
        data["kind"], data["machines"] = "flowshop", list(sheet.headings(machines, "machine"))
        data["processing"] = processing_times(sheet, product, machines)
        read.append(f"times from {listed(data['machines'], 6)}")
    repeats = len(lines) > len(data["demand"])
    is_list = repeats or identifier is not None or (quantity is None and not machines)
    layout = f"{'an order list' if is_list else 'a demand table'} ({'; '.join(read)})"
    return Draft(layout, data, lines if is_list else ())


def product_column(sheet: Sheet, options: ReadOptions) -> int:
    if options.product_column is not None:
        return _named(sheet, options.product_column)
    found = sheet.columns(words.PRODUCT)
    # "Job" is an order number wherever something else names the product.
    found = [at for at in found if not words.means(sheet.header[at], words.IDENTIFIER)] or found
    found = [at for at in found if words.key(sheet.header[at]) == "product"] or found
    if not found:
        raise sheet.error(
            f"no column is headed product, item, model, SKU or colour; the header is "
            f"{listed(sheet.header)}. Name the column with --product-column."
        )
    if len(found) > 1:
        rows = {tuple(sheet.text(row, at) for at in found) for row in sheet.rows}
        if any(len(set(names)) != len(rows) for names in zip(*rows, strict=True)):
            raise _ambiguous(sheet, found, "product", "--product-column")
    return found[0]


def quantity_column(sheet: Sheet, options: ReadOptions, product: int | None) -> int | None:
    if options.demand_column is not None:
        if str(options.demand_column).casefold() == _NONE:
            return None
        named = _named(sheet, options.demand_column)
        if named == product:
            raise sheet.error("one column cannot be both product and demand.", None, named)
        return named
    others = sheet.other_columns(product)
    exact = [at for at in others if words.key(sheet.header[at]) in words.QUANTITY]
    loose = [
        at
        for at in others
        if words.mentions(sheet.header[at], words.QUANTITY)
        and not words.mentions(sheet.header[at], words.NOT_A_QUANTITY)
    ]
    # An amount is often money, a volume litres and units a unit of measure.
    plain = [at for at in exact or loose if words.key(sheet.header[at]) not in ("amount", "volume")]
    found = [at for at in plain if sheet.is_numeric(at)] or plain or exact
    if len({tuple(sheet.cell(row, at) for row in sheet.rows) for at in found}) > 1:
        raise _ambiguous(sheet, found, "demand", "--demand-column")
    return found[0] if found else None


def identifier_column(sheet: Sheet, *taken: int | None) -> int | None:
    """Of several, the one that tells most rows apart."""
    found = [at for at in sheet.columns(words.IDENTIFIER) if at not in taken]
    return max(found, key=lambda at: len({sheet.cell(row, at) for row in sheet.rows}), default=None)


def _named(sheet: Sheet, name: str) -> int:
    wanted = str(name).strip()
    for spelling in (str, str.casefold, words.key):
        found = [
            at for at in sheet.other_columns() if spelling(sheet.header[at]) == spelling(wanted)
        ]
        if len(found) > 1:
            raise sheet.error(f"{len(found)} columns are headed {shown(name)}. Rename all but one.")
        if found:
            return found[0]
    if wanted in map(str, range(1, len(sheet.header) + 1)):
        return int(wanted) - 1
    raise sheet.error(str(unknown("column", name, filter(None, sheet.header))))


def _ambiguous(sheet: Sheet, columns: Sequence[int], what: str, option: str) -> Exception:
    headings = listed(sheet.header[at] for at in columns)
    return sheet.error(f"each of {headings} may be the {what}. Choose one with {option}.")


def _machine_columns(
    sheet: Sheet, options: ReadOptions, quantity: int | None, taken: Sequence[int | None]
) -> list[int]:
    if options.machines is not None:
        given = options.machines
        names = split_names(given) if isinstance(given, str) else list(given)
        if [str(name).casefold() for name in names] == [_NONE]:
            return []
        named = [_named(sheet, name) for name in names]
        if len({*named} - {quantity, *taken}) < len(named):
            raise sheet.error(f"--machines {shown(given)} names a column that is already in use.")
        return named
    numeric = [at for at in sheet.other_columns(quantity, *taken) if sheet.is_numeric(at)]
    unused = [at for at in numeric if _is_no_machine(sheet.header[at])]
    candidates = [at for at in numeric if not _is_no_machine(sheet.header[at])]
    headings = [sheet.header[at] for at in candidates]
    is_plain = all(map(words.names_a_machine, headings))
    may_be_demand = quantity is None and options.demand_column is None
    if may_be_demand and not candidates and _lacks_demand(sheet, unused, taken):
        raise sheet.error(
            f"no column is headed demand or quantity. If it is one of "
            f"{listed(sheet.header[at] for at in unused)}, name it with --demand-column; "
            "if each row is one unit, give --demand-column none."
        )
    if not is_plain and (unused or len(candidates) == 1):
        demand = " If it is the demand, give --demand-column." * may_be_demand
        machines = join_names(headings) if len(headings) <= 30 else "with their headings"
        raise sheet.error(
            f"it is unclear whether {listed(headings)} holds processing times. If so, give "
            f"--machines {machines}; if not, --machines none.{demand}"
        )
    if unused:
        sheet.note(f"not read as machines: {listed(sheet.header[at] for at in unused)}.")
    if not is_plain:
        sheet.note(f"{listed(headings)} were read as machines. If not, give --machines none.")
    return candidates


def _is_no_machine(heading: str) -> bool:
    if words.is_heading(heading) or words.key(heading) in ("line", "no", "nr", "number", ""):
        return True
    has_other_sense = words.mentions(heading, words.NOT_A_MACHINE | words.QUANTITY)
    return has_other_sense and words.key(heading) != "pack"


def _lacks_demand(sheet: Sheet, numeric: Sequence[int], taken: Sequence[int | None]) -> bool:
    """Whether this looks like a row for each product, with its demand under another heading."""
    product, identifier = taken
    names = {sheet.cell(row, product) for row in sheet.rows}
    return bool(numeric) and identifier is None and len(names) == len(sheet.rows)
