"""An order list with columns of options as the variants of an assembly line."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from frontier.core.errors import shown, unknown
from frontier.core.table import Cell
from frontier.files.disk import AnyPath
from frontier.files.draft import Draft
from frontier.files.formats.xlsx import Workbook
from frontier.files.options import ReadOptions
from frontier.files.orders import assembly_tables
from frontier.files.orders.assembly_tables import HISTORY, PART_NAMES, RATIO_NAMES, Parts
from frontier.files.tables.mapped import MappedTable, add_up, note_lookalikes
from frontier.files.tables.mapping import ColumnRole
from frontier.files.tables.numbers import readings
from frontier.files.tables.sheets import Names, Sheet, folded, listed
from frontier.files.tables.side_tables import side_table
from frontier.files.tables.words import marked

_LONGEST_NAME = 60


class _Variant(NamedTuple):
    product: str
    group: str
    options: tuple[tuple[str, float], ...]


def read_variants(draft: Draft, workbook: Workbook | None, options: ReadOptions) -> Draft:
    """Rows of one product that differ in their group or options become different variants."""
    table, used = draft.table, list(draft.other_sheets)
    assert table is not None

    def beside(path: AnyPath | None, names: tuple[str, ...]) -> Sheet | None:
        if path is not None:
            return side_table(path, names, options, table.sheet.notes)
        name = workbook.find(*names) if workbook else None
        if workbook is None or name is None or name == table.sheet.table.name:
            return None
        used.append(name)
        sheet = Sheet(workbook.grid(name).table(), table.sheet.notes)
        return sheet if sheet.rows else None

    products = list(add_up(table.lines))
    limits, bill = beside(options.ratios, RATIO_NAMES), beside(options.parts, PART_NAMES)
    parts, groups = assembly_tables.read_parts(bill, products) if bill else ({}, {})
    limits = limits and assembly_tables.ratios_by_row(limits)
    ratios = assembly_tables.read_ratios(limits)
    columns = _option_columns(table)
    if limits:
        named = [*columns, *dict.fromkeys(part for needs in parts.values() for part in needs)]
        columns |= _columns_for_ratios(table, limits, ratios, named or products)
    rows = [
        _Variant(
            line.product,
            group or groups.get(line.product, line.product),
            tuple((part, amounts[at]) for part, amounts in columns.items() if amounts[at]),
        )
        for at, (line, group) in enumerate(zip(table.lines, _groups(table), strict=True))
    ]
    names = _names(rows)
    lines = [line._replace(product=names[row]) for line, row in zip(table.lines, rows, strict=True)]
    data: dict[str, Any] = {
        "kind": options.kind,
        "demand": add_up(lines),
        "groups": {name: row.group for row, name in names.items() if row.group != name},
        "ratios": ratios,
        "history": assembly_tables.read_history(beside(None, (HISTORY,))),
    }
    if bill or columns:
        needs = {
            name: parts.get(row.product, {}) | dict(row.options) for row, name in names.items()
        }
        data["parts"] = naming([*columns, *(r["part"] for r in ratios)], needs, list(needs))
    if columns and not ratios:
        table.note(
            "no ratios came with the options, so only their usage is levelled. Give --ratios FILE, "
            f"or add a sheet {RATIO_NAMES[0]!r}, with the columns option and ratio."
        )
    plan = lines if draft.lines else ()
    return replace(draft, data=data, lines=plan, other_sheets=used, has_side_tables=True)


def naming(names: Iterable[str], parts: Parts, products: Sequence[str]) -> Parts:
    """With a need of 0 for each of these parts that no product has, so that a ratio can name it."""
    used = {part for needs in parts.values() for part in needs}
    unused = {name: 0.0 for name in names if name not in used}
    return parts | {products[0]: parts.get(products[0], {}) | unused} if unused else parts


def _groups(table: MappedTable) -> list[str]:
    """The group of each row, where it names one."""
    sheet, column = table.sheet, table.mapping.column(ColumnRole.GROUP)
    if column is None:
        return [""] * len(table.rows)
    groups = [sheet.text(row, column) and sheet.name(row, column, "group") for row in table.rows]
    if "" in groups:
        number = table.row_numbers[groups.index("")]
        table.note(f"rows without a group, such as row {number}, take their product as one.")
    note_lookalikes(sheet, dict.fromkeys(filter(None, groups)), "groups")
    return groups


def _option_columns(table: MappedTable) -> dict[str, list[float]]:
    """By part, what a unit of each row needs. A column of names has a part for each name."""
    columns: dict[str, list[float]] = {}
    for heading, cells in table.cells(ColumnRole.OPTION).items():
        amounts = [_amount(cell) for cell in cells]
        given = [n for n, cell in zip(amounts, cells, strict=True) if marked(cell) != 0]
        if given and all(amount is None for amount in given):
            for name in dict.fromkeys(cell for cell in cells if marked(cell) != 0):
                columns[f"{heading} {name}"] = [cell == name for cell in cells]
        else:
            columns[heading] = _checked(table, heading, cells)
    return {part: list(map(float, amounts)) for part, amounts in columns.items()}


def _amount(cell: Cell) -> float | None:
    if (mark := marked(cell)) is not None:
        return mark
    values = set(readings(cell).values()) if isinstance(cell, str) else {float(cell or 0)}
    return values.pop() if len(values) == 1 and min(values) >= 0 else None


def _checked(table: MappedTable, heading: str, cells: Sequence[Cell]) -> list[float]:
    amounts = []
    for index, cell in enumerate(cells):
        if (amount := _amount(cell)) is None:
            cause = "must be x, yes, no, a blank, or a plain number of parts."
            raise table.error(f"{shown(cell)} {cause}", index, heading)
        amounts.append(amount)
    return amounts


def _columns_for_ratios(
    table: MappedTable, sheet: Sheet, ratios: list[dict[str, Any]], parts: Sequence[str]
) -> dict[str, list[float]]:
    """Match each ratio to a part, or else to another column or to a name in the rows' cells.

    The ratios are renamed in place, as the parts are spelled. The new parts are returned.
    """
    others = table.cells(ColumnRole.GROUP, ColumnRole.CARRIED)
    known, headings = Names(parts), Names(list(others))
    unmatched = [ratio["part"] for ratio in ratios if known.find(ratio["part"]) is None]
    lines = table.lines if unmatched else ()
    mentions = [_mentions(line.product, others, at) for at, line in enumerate(lines)]
    columns: dict[str, list[float]] = {}
    for ratio, row in zip(ratios, sheet.rows, strict=True):
        name = ratio["part"]
        if (at := known.find(name)) is not None:
            ratio["part"] = parts[at]
        elif (at := headings.find(name)) is not None:
            columns[name] = _checked(table, headings.names[at], others[headings.names[at]])
        else:
            columns[name] = [float(folded(name) in cells) for cells in mentions]
        if name in columns and not any(columns[name]) and at is None:
            raise sheet.error(
                f"{unknown('option', name, parts)} If no unit has it today, delete the row.", row
            )
    if columns and set(parts) == {line.product for line in table.lines}:
        for part in {ratio["part"]: None for ratio in ratios if ratio["part"] not in columns}:
            columns[part] = [float(line.product == part) for line in table.lines]
    if free := [p for p in table.cells(ColumnRole.OPTION) if all(r["part"] != p for r in ratios)]:
        sheet.note(f"without a ratio, and so only levelled: {listed(free)}.")
    return columns


def _mentions(product: str, columns: dict[str, list[Cell]], row: int) -> set[str]:
    """The names in a row: `Diesel`, `Engine Diesel`, and each of a list like `Sunroof, Tow bar`."""
    found = {product}
    for heading, cells in columns.items():
        for name in filter(None, map(str.strip, re.split("[,;|+/]", str(cells[row] or "")))):
            found |= {name, *(f"{heading}{mark}{name}" for mark in (" ", "=", ": "))}
    return set(map(folded, found))


def _names(rows: Iterable[_Variant]) -> dict[_Variant, str]:
    """A variant is called after its product, and what sets it apart from the product's others."""
    by_product: dict[str, list[_Variant]] = {}
    for row in dict.fromkeys(rows):
        by_product.setdefault(row.product, []).append(row)
    names: dict[_Variant, str] = {}
    for product, own in by_product.items():
        shared = set(own[0].options).intersection(*(row.options for row in own))
        has_groups = len({row.group for row in own}) > 1
        for row in own:
            extras = (p if n == 1 else f"{n:g} {p}" for p, n in row.options if (p, n) not in shared)
            apart = ", ".join([*[row.group] * has_groups, *extras])
            names[row] = f"{product} ({apart})" if apart else product
        if len(own) > 1 and any(len(names[row]) > _LONGEST_NAME for row in own):
            names |= {row: f"{product[:190]} V{number}" for number, row in enumerate(own, 1)}
    counts = Counter(names.values())
    return {
        row: name if counts[name] == 1 else f"{name[:190]} ({number})"
        for number, (row, name) in enumerate(names.items(), 1)
    }
