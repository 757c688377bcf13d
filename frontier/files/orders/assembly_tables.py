"""The tables of an assembly line's ratios, parts and history, as planners lay them out."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from frontier.core.errors import shown
from frontier.core.table import Table
from frontier.files.tables import words
from frontier.files.tables.mapped import note_lookalikes
from frontier.files.tables.measures import Dimension
from frontier.files.tables.sheets import Names, Sheet, folded, listed
from frontier.files.tables.words import marked

Parts: TypeAlias = dict[str, dict[str, float]]
"""By product, what one unit needs."""

RATIO_NAMES = ("Ratios", "Ratio", "Option ratios", "Ratio rules")
PART_NAMES = ("Parts", "Bill of materials", "BOM", "Options", "Stückliste")
HISTORY = "History"
GROUP = words.vocabulary("group setup_group family colour color paint_colour paint_color farbe")

_PART = words.vocabulary("part option component feature ingredient teil komponente pièce child")
_PARENT = words.vocabulary("product model variant parent parent_item assembly finished_good sku")
_AMOUNT = words.QUANTITY | words.vocabulary(
    "per_unit quantity_per quantity_per_unit qty_per usage consumption verbrauch consumo"
)
_OTHER_FIGURES = (
    words.MONEY | words.QUANTITY | words.vocabulary("unit_price unit_cost weight stock")
)
_AT_MOST = words.vocabulary("at_most max maximum most max_units max_cars limit allowed capacity")
_WINDOW = words.vocabulary("window in of out_of per every in_any in_every block block_size length")
_RATIO = re.compile(
    r"(?:max\.? |at most )?(\d{1,9}) *(?:[/:]|in|(?:out )?of|von|aus|sur?|de(?: cada)?) *(\d{1,9})"
)
_PRIORITY = words.vocabulary("priority prio priorität priorité prioridad priorità")
_PRIORITIES = dict.fromkeys(("", "high", "h", "hard", "major", "hoch", "1"), "high")
_PRIORITIES |= dict.fromkeys(("low", "l", "soft", "minor", "niedrig", "0", "2"), "low")
_MOST_WIDE_CELLS = 200_000


def _is_ratio(text: str) -> bool:
    return bool(_RATIO.fullmatch(folded(text)))


def _is_no_part(name: str) -> bool:
    """Whether it heads another figure of a matrix of parts."""
    return words.is_total(name) or words.key(name) in _OTHER_FIGURES


def _need(sheet: Sheet, row: int, column: int) -> float:
    return sheet.within_limits(sheet.number(row, column, False, [Dimension.COUNT]), row, column)


def _parts_among(sheet: Sheet, places: dict[str, int]) -> dict[str, int]:
    if others := list(filter(_is_no_part, places)):
        sheet.note(f"no parts, so not used: {listed(others)}.")
    return {name: at for name, at in places.items() if name not in others}


def _amounts(sheet: Sheet, row: int, columns: Mapping[str, int]) -> dict[str, float]:
    filled = {part: at for part, at in columns.items() if sheet.cell(row, at) is not None}
    return {
        part: _need(sheet, row, at) if (mark := marked(sheet.cell(row, at))) is None else mark
        for part, at in filled.items()
    }


def _amount_columns(sheet: Sheet, *taken: int | None) -> dict[str, int]:
    """The columns of numbers or marks, by heading. Those of other text are left out."""
    others = sheet.other_columns(*taken)
    flags = [at for at in others if all(marked(sheet.cell(r, at)) is not None for r in sheet.rows)]
    known = Names([sheet.header[at] for at in flags])
    return sheet.headings(sheet.without_remarks(others, known), "part")


# Ratios


def ratio_table(ratios: Iterable[Mapping[str, Any]]) -> Table:
    rows = tuple((r["part"], r["at_most"], r["window"], r["priority"]) for r in ratios)
    return Table(RATIO_NAMES[0], ("part", "at most", "window", "priority"), rows)


def _ratio_columns(sheet: Sheet) -> list[int]:
    columns = range(len(sheet.header))
    return [at for at in columns if all(_is_ratio(sheet.text(row, at)) for row in sheet.rows)]


def ratios_by_row(sheet: Sheet) -> Sheet:
    """With a header and a row for each option, where it had a column for each, or no header."""
    table, header = sheet.table, ("option", "ratio", "priority")
    rows = [sheet.header, *(table.rows[row] for row in sheet.rows)]
    across = [at for at in range(len(sheet.header)) if _is_ratio(sheet.text(sheet.rows[0], at))]
    has_priority = len(rows) == 3 and words.means(str(rows[2][0]), _PRIORITY)
    if len(across) > 1 and (len(rows) == 2 or has_priority):
        rows = [tuple(row[at] for row in rows) for at in range(across[0], len(sheet.header))]
    elif len(sheet.header) not in (2, 3) or not _is_ratio(sheet.header[1]):
        return sheet
    return Sheet(Table(table.name, header[: len(rows[0])], tuple(rows)), sheet.notes)


def read_ratios(sheet: Sheet | None) -> list[dict[str, Any]]:
    """From a column of ratios such as 2/3, or from one for each of the two numbers."""
    if sheet is None:
        return []
    part = sheet.column("part", _PART | {"ident", "name"})
    priority, ratio = sheet.column("priority", _PRIORITY), sheet.column("ratio", ["rule"])
    written = _ratio_columns(sheet)
    if ratio is None and len(written) == 1:
        ratio = written[0]
    if (
        part is None
        and ratio is not None
        and len(rest := sheet.other_columns(ratio, priority)) == 1
    ):
        part = rest[0]
    part = sheet.required("option", words.PRODUCT) if part is None else part
    most, window = sheet.column("at most", _AT_MOST), sheet.column("window", _WINDOW)
    for letters in ("pq", "np"):  # as CSPLib and Renault write them
        if most is None and window is None and all(sheet.columns([name]) for name in letters):
            most, window = map(sheet.column, letters)
    if ratio is None and window is None:
        ratio, most = most, None
    if ratio is None and (most is None or window is None):
        raise sheet.error(
            "give a column ratio, as in 2/3, or the columns at most and window. "
            f"The header is {listed(sheet.header)}."
        )
    if others := sheet.other_columns(part, priority, ratio, most, window):
        sheet.note(f"not used: {listed(sheet.header[at] for at in others)}.")
    ratios = []
    for row in sheet.rows:
        if most is not None and window is not None:
            numbers = sheet.whole(row, most), sheet.whole(row, window, least=1)
        elif found := _RATIO.fullmatch(folded(sheet.text(row, ratio))):
            numbers = int(found[1]), int(found[2])
        else:
            cause = "is no ratio. Write 2 in 3; a spreadsheet takes 2/3 for a date."
            raise sheet.error(f"{shown(sheet.text(row, ratio))} {cause}", row, ratio)
        if (level := _PRIORITIES.get(words.key(sheet.text(row, priority)))) is None:
            raise sheet.error(
                f"{shown(sheet.text(row, priority))} must be high or low.", row, priority
            )
        name = sheet.name(row, part, "part")
        ratios.append(
            {"part": name, "at_most": numbers[0], "window": numbers[1], "priority": level}
        )
    return ratios


# Parts


def part_table(parts: Parts | None, products: Sequence[str]) -> Table:
    """A column for each part; or a row for each, where that is far smaller or safer to read."""
    parts = {products[0]: {}} if parts == {} else parts or {}
    names = list(dict.fromkeys(part for needs in parts.values() for part in needs))
    looks_long = any(words.means(name, _PART | GROUP) or _is_no_part(name) for name in names)
    if parts and len(names) * len(parts) <= _MOST_WIDE_CELLS and not looks_long:
        wide = tuple((product, *map(needs.get, names)) for product, needs in parts.items())
        return Table(PART_NAMES[0], ("product", *names), wide)
    rows = (
        (product, *need)
        for product, needs in parts.items()
        for need in needs.items() or [(None, None)]
    )
    return Table(PART_NAMES[0], ("product", "part", "quantity"), tuple(rows))


def read_parts(sheet: Sheet, products: Sequence[str]) -> tuple[Parts, dict[str, str]]:
    """A bill of materials, and the groups if it names them.

    It has a row for each product and part, or is a matrix with the products down or across.
    """
    names = Names(products)
    label = _product_column(sheet, names)
    if label is None:
        written, groups = _read_across(sheet), dict[str, str]()
    else:
        written, groups = _read_down(sheet, label)
    known = {name: products[at] for name in written if (at := names.find(name)) is not None}
    if others := [name for name in written if name not in known]:
        sheet.note(f"not in the demand, so left out: {listed(others)}.")
    parts: Parts = {}
    for name, product in known.items():
        parts.setdefault(product, {}).update(written[name])
    note_lookalikes(sheet, dict.fromkeys(p for needs in parts.values() for p in needs), "parts")
    if absent := [name for name in products if name not in parts]:
        sheet.note(f"not listed, so taken to need no parts: {listed(absent)}.")
    return parts, {product: groups[name] for name, product in known.items() if groups.get(name)}


def _product_column(sheet: Sheet, names: Names) -> int | None:
    """The column that names the products; None if they head the columns."""

    def found(texts: Iterable[str]) -> int:
        return len({names.find(text) for text in texts} - {None})

    down = [found(sheet.text(row, at) for row in sheet.rows) for at in range(len(sheet.header))]
    headed = [at for at in sheet.columns(_PARENT) if down[at]]
    if headed or max(down) >= max(1, found(sheet.header)):
        return headed[0] if headed else down.index(max(down))
    if not found(sheet.header):
        raise sheet.error(f"none of the products is named here: {listed(names.names)}.")
    return None


def _read_across(sheet: Sheet) -> Parts:
    label = sheet.column("part", _PART) or 0
    columns, parts = _amount_columns(sheet, label), Parts()
    for part, row in _parts_among(sheet, sheet.by_name(label, "part")).items():
        for product, amount in _amounts(sheet, row, columns).items():
            parts.setdefault(product, {})[part] = amount
    return {product: parts.get(product, {}) for product in columns}


def _read_down(sheet: Sheet, label: int) -> tuple[Parts, dict[str, str]]:
    group = next((at for at in sheet.columns(GROUP) if at != label), None)
    groups = {sheet.text(row, label): sheet.text(row, group) for row in sheet.rows}
    part = next((at for at in sheet.columns(_PART) if at != label), None)
    amount = next(iter(sheet.columns(_AMOUNT)), None)
    if part is None and amount is not None:
        part = _unheaded_parts(sheet, sheet.other_columns(label, group, amount), label)
    if part is None:
        columns = _parts_among(sheet, _amount_columns(sheet, label, group))
        rows = sheet.by_name(label, "product")
        return {product: _amounts(sheet, row, columns) for product, row in rows.items()}, groups
    others = sheet.other_columns(label, group, part, amount)
    if amount is None and (numeric := [at for at in others if sheet.is_numeric(at)]):
        headings = listed(sheet.header[at] for at in numeric)
        raise sheet.error(f"no column is headed quantity. If it is one of {headings}, rename it.")
    if others:
        sheet.note(f"not used: {listed(sheet.header[at] for at in others)}.")
    parts: Parts = {}
    product = None
    for row in sheet.rows:
        if product is None or sheet.cell(row, label) is not None or sheet.cell(row, part) is None:
            product = sheet.name(row, label, "product")
        else:
            sheet.note("rows without a product were read as parts of the one above.")
        needs = parts.setdefault(product, {})
        if sheet.cell(row, part) is not None or sheet.cell(row, amount) is not None:
            name = sheet.name(row, part, "part")
            needs[name] = needs.get(name, 0) + (1 if amount is None else _need(sheet, row, amount))
    return parts, groups


def _unheaded_parts(sheet: Sheet, columns: list[int], label: int) -> int | None:
    """The column of parts beside a quantity, if a product has several rows or a heading says so."""
    columns = [at for at in columns if not words.means(sheet.header[at], words.COUNTER | {"level"})]
    found = [at for at in columns if words.means(sheet.header[at], words.PRODUCT)]
    if len(set(sheet.cells(label))) < len(sheet.rows):
        found = found or columns
    return min(found, key=sheet.is_numeric, default=None)


# History


def history_table(history: Sequence[Mapping[str, Any]]) -> Table:
    names = list(dict.fromkeys(part for unit in history for part in unit["parts"]))
    rows = tuple(
        (number, unit.get("group"), *map(unit["parts"].get, names))
        for number, unit in enumerate(history, 1)
    )
    return Table(HISTORY, ("unit", "group", *names), rows)


def read_history(sheet: Sheet | None) -> list[dict[str, Any]]:
    """A row for each unit, oldest first, with its group and a column for each part."""
    if sheet is None:
        return []
    group, label = sheet.column("group", GROUP), sheet.column("unit", words.IDENTIFIER)
    columns = _amount_columns(sheet, label, group)
    return [
        {"group": sheet.text(row, group) or None, "parts": _amounts(sheet, row, columns)}
        for row in sheet.rows
    ]
