"""A planner's own table as a draft of a problem."""

from typing import Any

from frontier.files.draft import Draft
from frontier.files.tables import words
from frontier.files.tables.mapped import MappedTable, map_sheet
from frontier.files.tables.mapping import ColumnRole, named_columns
from frontier.files.tables.sheets import Sheet


def has_products(sheet: Sheet) -> bool:
    """Whether a heading or an option names a column of products."""
    options = sheet.options
    named = [name for name, role in named_columns(options.columns) if role is ColumnRole.PRODUCT]
    named += [str(options.product_column)] * (options.product_column is not None)
    wanted = [words.key(name) for name in named] or words.PRODUCT
    return bool(sheet.rows and sheet.columns(wanted))


def has_times(sheet: Sheet) -> bool:
    return bool(sheet.columns(words.SETUP) and sheet.columns(words.UNIT_TIME))


def read_demand_table(sheet: Sheet, numbers_are: ColumnRole | None = None) -> Draft:
    map_sheet(sheet, numbers_are)
    table = MappedTable(sheet)
    data: dict[str, Any] = {"kind": "line", "demand": table.demand}
    if machines := sheet.mapping.columns(ColumnRole.MACHINE):
        data["kind"], data["machines"] = "flowshop", list(sheet.headings(machines, "machine"))
        data["processing"] = table.processing(machines)
    layout = (
        f"{'an order list' if table.is_list else 'a demand table'} ({sheet.mapping.describe()})"
    )
    return Draft(layout, data, table.lines if table.is_list else (), table=table)
