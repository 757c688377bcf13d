"""Giving every column a role, by its heading and its cells, or else asking.

Each step takes its columns from those still without a role. What the user has said comes first.
"""

import re
from collections.abc import Mapping

from frontier.core.errors import shown
from frontier.core.names import split_names
from frontier.files.options import flag
from frontier.files.orders.dates import is_date
from frontier.files.tables import periods, words
from frontier.files.tables.columns import Column, Holds
from frontier.files.tables.mapping import SINGLE_ROLES, TOLD, ColumnRole, advice, named_columns
from frontier.files.tables.number_roles import assign_numbers
from frontier.files.tables.numbers import is_number
from frontier.files.tables.open_columns import OpenColumns, is_none
from frontier.files.tables.quantity_roles import assign_quantity
from frontier.files.tables.sheets import Sheet, listed

_ONCE = (*SINGLE_ROLES, ColumnRole.QUANTITY)
_ITEM = words.vocabulary("item items")
_COLOUR = words.vocabulary("colour color paint_colour paint_color farbe couleur colore cor kleur")


def assign_roles(
    sheet: Sheet,
    numbers_are: ColumnRole | None = None,
    fixed: Mapping[int, ColumnRole] | None = None,
) -> None:
    """Fill in `sheet.mapping`.

    `numbers_are` is the role of unknown numbers where the kind of problem settles it. `fixed`
    are the columns that a family knows by their headings.
    """
    assign_named(sheet)
    mapping = sheet.mapping
    operations = sheet.table.source.machines if sheet.table.source else ()
    for at, role in {**dict.fromkeys(operations, ColumnRole.MACHINE), **(fixed or {})}.items():
        if at not in mapping.roles and not (role in _ONCE and mapping.columns(role)):
            mapping.give([at], role, "its heading")
    table = OpenColumns(sheet, numbers_are)
    if mapping.column(ColumnRole.PRODUCT) is None:
        _assign_product(table)
    _assign_identifier(table)
    _assign_dates(table)
    assign_quantity(table)
    _assign_groups_and_options(table)
    assign_numbers(table)
    for column in table.open():
        if column.values:
            table.give([column], ColumnRole.CARRIED, f"holds {column.holds.value}")
        else:
            table.give(
                [column], ColumnRole.LEFT_OUT, "nothing in it" if column.heading else "empty"
            )


def product_and_quantity(sheet: Sheet, has_quantity: bool) -> tuple[int, int | None]:
    """For a list that is read as a plan, whose other columns do not matter."""
    table = OpenColumns(sheet, ColumnRole.CARRIED)
    _assign_product(table)
    if has_quantity:
        assign_quantity(table)
    product = sheet.mapping.column(ColumnRole.PRODUCT)
    if sheet.mapping.questions or product is None:
        unclear = sheet.mapping.listed(sorted(sheet.mapping.unsure))
        raise sheet.error(
            f"the role of {unclear} is unclear. Head a plan's columns product, quantity."
        )
    return product, sheet.mapping.column(ColumnRole.QUANTITY)


def assign_named(sheet: Sheet) -> None:
    """The roles that options give."""
    options, mapping = sheet.options, sheet.mapping
    named: list[tuple[object, ColumnRole, str]] = []
    if options.product_column is not None:
        named.append((options.product_column, ColumnRole.PRODUCT, "product_column"))
    if options.demand_column is not None and not is_none(options.demand_column):
        named.append((options.demand_column, ColumnRole.QUANTITY, "demand_column"))
    if (given := options.machines) is not None and not is_none(given):
        names = split_names(given) if isinstance(given, str) else given
        named += [(name, ColumnRole.MACHINE, "machines") for name in names]
    named += [(name, role, "columns") for name, role in named_columns(options.columns)]
    for name, role, option in named:
        column = sheet.find(name)
        if column in mapping.roles and (mapping.roles[column] is not role or option != "columns"):
            raise sheet.error(
                f"{flag(option)} names {shown(name)}, a column that is already in use as "
                f"{mapping.roles[column]}. Give each column one role."
            )
        mapping.give([column], role, TOLD)
    for role in SINGLE_ROLES:
        if len(columns := mapping.columns(role)) > 1:
            raise sheet.error(f"only one of {mapping.listed(columns)} can have the role {role}.")


def _assign_product(table: OpenColumns) -> None:
    found = [column for column in table.open() if column.means(words.PRODUCT)]
    found = [column for column in found if column.values] or found
    if table.numbers_are is ColumnRole.OPTION:
        found = [column for column in found if not column.means(_COLOUR)] or found
    # "Job" is an order number wherever something else names the product.
    found = [column for column in found if not column.means(words.JOB)] or found
    found = [column for column in found if words.key(column.heading) == "product"] or found
    others = [column for column in found if not _may_number_lines(column)]
    if found and not others and _has_order_lines(table, found[0]):
        found += _names(table, found)
    else:
        found = others or found
        if all(one.follows(found[0]) and found[0].follows(one) for one in found[1:]):
            found = found[:1]
    if len(found) == 1:
        table.give(found, ColumnRole.PRODUCT, "its heading")
    elif found:
        table.choose(found, ColumnRole.PRODUCT, "product", "product_column")
    else:
        _assign_unheaded_product(table)


def _may_number_lines(column: Column) -> bool:
    """In many order systems, "Item" is the line of the order: 10, 20, 30."""
    if not column.means(_ITEM) or column.holds is not Holds.NUMBERS:
        return False
    return column.counts_rows or all(n % 10 == 0 and n < 1000 for n in column.numbers)


def _has_order_lines(table: OpenColumns, item: Column) -> bool:
    """Whether there are orders, or names that repeat under different numbers."""
    return item.counts_rows and any(
        column.means(words.ORDER)
        or (column.means(words.NAME) and len(column.values) < len(item.values))
        for column in table.open()
    )


def _names(table: OpenColumns, apart_from: list[Column]) -> list[Column]:
    """The columns whose text could name products."""
    known = words.IDENTIFIER | words.REMARK | words.PERIOD | words.DATE | words.UNIT_OF_MEASURE
    return [
        column
        for column in table.open()
        if column.holds is Holds.TEXT and column not in apart_from
        if not column.mentions(known | words.OPERATION) or column.mentions(words.PRODUCT)
        if len(periods.among(list(map(str, column.sample)))) < len(column.sample)
    ]


def _assign_unheaded_product(table: OpenColumns) -> None:
    """No heading says product. The other headings must then show that there is a header at all."""
    sheet, columns = table.sheet, table.open()
    numeric = [column for column in columns if column.is_numeric]
    machines = [column for column in numeric if words.names_a_machine(column.heading)]
    is_shop = len(machines) > 1 or len(table.mapping.columns(ColumnRole.MACHINE)) > 1
    has_header = (
        is_shop
        or bool(table.mapping.roles)
        or not sheet.header[0]
        or any(column.mentions(words.QUANTITY | words.WANTED | words.ORDER) for column in columns)
        or len(periods.among([c.heading for c in numeric if not is_number(c.heading)])) > 1
    )
    names = _names(table, [])
    names = [column for column in names if column.mentions(words.PRODUCT)] or names
    names = [column for column in names if not column.mentions(words.GROUP)] or names
    if not names and columns and columns[0].is_unique and columns[0] not in machines:
        first = columns[0]
        is_label = first.means(words.COUNTER | words.IDENTIFIER - words.ORDER) and is_shop
        is_label |= words.key(first.heading) in ("", "code") and len(columns) > 1
        names = [first] if is_label else []
    if len(names) == 1 and (has_header or names[0].mentions(words.PRODUCT)):
        table.give(names, ColumnRole.PRODUCT, "the only column of names")
        if names[0].heading and not names[0].mentions(words.PRODUCT | words.NAME):
            sheet.note(f"{table.listed(names)} was read as the products.")
    elif is_shop and not names and (columns[:1] == machines[:1] or _starts_with_count(columns)):
        sheet.note("no column names the jobs, so they are called J1, J2 and so on.")
    else:
        _ask_for_product(table, names)


def _starts_with_count(columns: list[Column]) -> bool:
    return not columns or columns[0].mentions(words.QUANTITY)


def _ask_for_product(table: OpenColumns, names: list[Column]) -> None:
    sheet, likely = table.sheet, (names or table.open())[:1]
    if not any(sheet.header):
        question = "there is no header to tell which column holds the products."
    else:
        question = (
            "no column is headed product, item, model, SKU or colour; the header is "
            f"{listed(sheet.header)}."
        )
    if likely:
        options = (table.advice("product_column", [column]) for column in names[:4] or likely)
        question += f" Name the column, as in {' or '.join(options)}."
    if likely and any(sheet.header) and not any(map(words.is_heading, sheet.header)):
        first = max(sheet.table.row_number(0) - 1, 1) if sheet.rows else 1
        question += f" If that row is no header, add {advice('rows', f'{first}=data')}."
    table.ask(likely, ColumnRole.PRODUCT, question)


def _assign_identifier(table: OpenColumns) -> None:
    """Of several, the one that tells most rows apart."""
    has_quantity = not table.lacks_quantity or any(c.mentions(words.QUANTITY) for c in table.open())
    days = periods.among(table.sheet.header)  # "So" is a sales order, or a Sunday
    found = [
        column
        for column in table.open()
        if column.means(words.IDENTIFIER) and column.holds is not Holds.DATES
        if column.index not in days
        # A column of numbers headed "Orders" may count them.
        if not (words.key(column.heading) == "orders" and not has_quantity and column.may_count)
    ]
    if found and table.mapping.column(ColumnRole.IDENTIFIER) is None:
        best = max(found, key=lambda column: len(set(column.cells)))
        table.give([best], ColumnRole.IDENTIFIER, "its heading")
        found.remove(best)
    table.give(found, ColumnRole.CARRIED, "another identifier")


def _assign_dates(table: OpenColumns) -> None:
    are_wanted = table.sheet.options.per_day is not None
    dates = [c for c in table.open() if _holds_dates(c) or (are_wanted and _should_hold_dates(c))]
    earliest = [
        column
        for column in dates
        if column.mentions(words.EARLIEST) or words.NOT_BEFORE.search(words.key(column.heading))
    ]
    rest = [column for column in dates if column not in earliest]
    due = [column for column in rest if column.mentions(words.DUE)]
    due = [column for column in due if "due" in words.terms(column.heading)] or due
    due = due or [column for column in rest if not column.mentions(words.RECORDED)]
    for role, found in ((ColumnRole.DUE, due), (ColumnRole.EARLIEST, earliest)):
        if not found or table.mapping.columns(role):
            continue
        if len(found) > 1 and table.sheet.options.per_day is not None:
            table.choose(found, role, f"{role} date", "columns")
        else:
            table.give(found[:1], role, "holds dates")
    table.give([c for c in table.open() if c in dates], ColumnRole.CARRIED, "other dates")
    for column in table.open():
        labels = [str(cell) for cell in column.sample]
        has_periods = column.holds is Holds.TEXT and len(periods.among(labels)) == len(labels) > 1
        has_periods = has_periods and not words.names_a_machine(column.heading)
        if column.values and (column.means(words.PERIOD) or has_periods):
            table.give([column], ColumnRole.PERIOD, "names days, weeks or months")


def _holds_dates(column: Column) -> bool:
    if column.holds is Holds.DATES:
        return True
    if not column.values or not column.mentions(words.DATE | words.DUE | words.EARLIEST):
        return False
    # Dates in a spelling of their own, or as the numbers that spreadsheets store.
    form = r"\d\d?[-/. ]\d\d?([-/. ].*)?|20\d\d\D\d.*|20\d{6}|4[3-9]\d{3}(\.\d+)?"
    is_named = column.mentions(words.DATE)
    texts = [str(cell) for cell in column.sample if is_named or not is_number(cell)]
    return 2 * sum(bool(re.fullmatch(form, text)) for text in texts) > len(column.sample)


def _should_hold_dates(column: Column) -> bool:
    """Once dates are asked for, such a column is read, and a cell that is no date is refused."""
    if column.values and words.key(column.heading) in ("due", "due date", "due day", "deadline"):
        return True
    is_named = column.mentions(words.DATE | words.DUE | words.EARLIEST) and not column.is_numeric
    return is_named and 2 * sum(is_date(str(cell)) for cell in column.sample) > len(column.sample)


def _assign_groups_and_options(table: OpenColumns) -> None:
    has_options = table.numbers_are is ColumnRole.OPTION
    for vocabulary in (words.GROUP, _COLOUR) if has_options else (words.GROUP,):
        groups = [column for column in table.open() if column.means(vocabulary) and column.values]
        if not table.mapping.columns(ColumnRole.GROUP):
            table.give(groups[:1], ColumnRole.GROUP, "its heading")
    for column in table.open() if has_options else ():
        is_marked = all(
            words.marked(cell) is not None or words.key(str(cell)) in ("", "0", "1")
            for cell in column.sample
        )
        if column.heading and is_marked and not column.mentions(words.REMARK):
            table.give([column], ColumnRole.OPTION, "holds marks")
