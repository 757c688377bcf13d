"""An order book as tables."""

from frontier.core.errors import shown, unknown
from frontier.core.table import Table
from frontier.files.draft import Draft
from frontier.files.families import Data, Family
from frontier.files.formats.xlsx import Workbook
from frontier.files.options import ReadOptions, flag
from frontier.files.tables import demand_tables, words
from frontier.files.tables.mapped import map_sheet, note_lookalikes
from frontier.files.tables.mapping import ColumnRole, advice, named_columns
from frontier.files.tables.roles import assign_named
from frontier.files.tables.rows import drop_totals
from frontier.files.tables.sheet_sets import Sheets, settings_table
from frontier.files.tables.sheets import Names, Sheet, listed
from frontier.files.tables.side_tables import side_table
from frontier.files.tables.times import Times

ORDERS, PRODUCTS = "Orders", "Products"
HELP = {
    ORDERS: "A row for each product of each order. A row for each order with a column for each "
    "product is read too.",
    PRODUCTS: "Each product's setup time, and the time that one unit takes.",
    "Settings": "policy: free, job-based, order-based or order-based-no-saving.",
}
_SETTINGS = {"policy": str}
_USED = (
    ColumnRole.PRODUCT,
    ColumnRole.QUANTITY,
    ColumnRole.IDENTIFIER,
    ColumnRole.SETUP,
    ColumnRole.UNIT_TIME,
    ColumnRole.LEFT_OUT,
)


def to_tables(data: Data) -> tuple[Table, ...]:
    lines = (
        (order, product, quantity)
        for order, wanted in data["orders"].items()
        for product, quantity in wanted.items()
    )
    times = (
        (name, product.get("setup", 0), product["unit_time"])
        for name, product in data["products"].items()
    )
    return (
        Table(ORDERS, ("order", "product", "quantity"), tuple(lines)),
        Table(PRODUCTS, ("product", "setup", "unit_time"), tuple(times)),
        settings_table(data, _SETTINGS),
    )


def from_tables(sheets: Sheets) -> Data:
    orders = sheets.main_sheet = sheets.required(ORDERS)
    data = _read_order_book(orders, sheets.required(PRODUCTS), sheets.has_totals)
    return data | sheets.settings(_SETTINGS)


def _read_order_book(orders: Sheet, times: Sheet, has_totals: bool = True) -> Data:
    """Orders as rows if a column names the products, and else as a matrix."""
    mapping, label = orders.mapping, orders.column("order", words.ORDER | {"customer"})
    fixed = {} if label is None else {label: ColumnRole.IDENTIFIER}
    if times is orders:
        fixed |= _time_columns(times)
    if _has_product_column(orders):
        map_sheet(orders, ColumnRole.CARRIED, fixed, has_totals)
        products = _read_products(times, has_totals)
    else:
        products = _read_products(times, has_totals)
        _map_matrix(orders, label or 0, Names(list(products)), has_totals)
    # The plan of an order book has no place for other columns.
    unused = [at for at, role in mapping.roles.items() if role not in _USED]
    mapping.give(unused, ColumnRole.LEFT_OUT, "not part of an order book")
    found = _read_orders(orders, Names(list(products)))
    note_lookalikes(times, products, "products")
    note_lookalikes(orders, found, "orders")
    return {"products": products, "orders": found}


def _has_product_column(sheet: Sheet) -> bool:
    roles = [role for _, role in named_columns(sheet.options.columns)]
    is_named = sheet.options.product_column is not None or ColumnRole.PRODUCT in roles
    return is_named or demand_tables.has_products(sheet)


def _read_orders(sheet: Sheet, names: Names) -> dict[str, dict[str, float]]:
    mapping = sheet.mapping
    label, product = mapping.column(ColumnRole.IDENTIFIER), mapping.column(ColumnRole.PRODUCT)
    label = sheet.required("order") if label is None else label
    quantities = mapping.columns(ColumnRole.QUANTITY)
    blank = 0 if product is None or len(quantities) > 1 else None
    across = [names.names[names.find(sheet.header[at]) or 0] for at in quantities]
    found: dict[str, dict[str, float]] = {}
    for row in sheet.rows:
        wanted = found.setdefault(sheet.name(row, label, "order"), {})
        amounts = [sheet.amount(row, at, blank) for at in quantities] or [1]
        if product is not None:
            across = [names.names[names.at(sheet, row, product, "product")]] * len(amounts)
        for name, amount in zip(across, amounts, strict=True):
            if amount:
                wanted[name] = wanted.get(name, 0) + amount
    for row in sheet.rows:
        if not found[name := sheet.text(row, label)]:
            raise sheet.error(f"the order {shown(name)} is empty. Fill it or delete it.", row)
    return found


def _map_matrix(sheet: Sheet, label: int, names: Names, has_totals: bool) -> None:
    """Each column of numbers must be headed by a product."""
    assign_named(sheet)
    mapping = sheet.mapping
    if mapping.column(ColumnRole.IDENTIFIER) is None:
        mapping.give([label], ColumnRole.IDENTIFIER, "names the orders")
    rest = [at for at in range(len(sheet.header)) if at not in mapping.roles]
    for at in (*rest, *mapping.columns(ColumnRole.QUANTITY)):
        heading = sheet.header[at]
        if names.find(heading) is not None:
            mapping.give([at], ColumnRole.QUANTITY, "headed by a product")
        elif at in rest and (words.may_be_total(heading) or not sheet.is_numeric(at)):
            mapping.give([at], ColumnRole.LEFT_OUT, "no product")
        else:
            question = f"{unknown('product', heading, names.names)} To do without the column, give"
            question += f" {mapping.advice('columns', [at], ColumnRole.LEFT_OUT)}."
            mapping.ask([at], ColumnRole.LEFT_OUT, question)
            raise sheet.error(question, None, at)
    quantities = mapping.columns(ColumnRole.QUANTITY)
    if not sheet.headings(quantities, "product"):
        raise sheet.error(f"no column is headed product, or by one of {listed(names.names)}.")
    if unused := [at for at in rest if at not in quantities and sheet.header[at]]:
        sheet.note(f"no products, so not used: {mapping.listed(unused)}.")
    if has_totals:
        drop_totals(sheet, mapping.columns(ColumnRole.IDENTIFIER)[0], quantities)


def _time_columns(sheet: Sheet) -> dict[int, ColumnRole]:
    """By their headings, unless the user has named them."""
    named = {role: name for name, role in named_columns(sheet.options.columns)}
    known = {ColumnRole.SETUP: words.SETUP, ColumnRole.UNIT_TIME: words.UNIT_TIME}
    return {
        sheet.find(named[role])
        if role in named
        else sheet.required(role.replace("-", "_"), headings): role
        for role, headings in known.items()
    }


def _read_products(sheet: Sheet, has_totals: bool) -> dict[str, dict[str, float]]:
    setup, unit = _time_columns(sheet)
    label = sheet.mapping.column(ColumnRole.PRODUCT)
    if label is None:
        label = sheet.required("product", words.PRODUCT)
        if has_totals:
            drop_totals(sheet, label, [setup])
        if unused := sheet.other_columns(label, setup, unit):
            sheet.note(f"not used: {sheet.mapping.listed(unused)}.")
    found: dict[str, dict[str, float]] = {}
    cells = Times(sheet, [setup, unit])
    for row in sheet.rows:
        name = sheet.name(row, label, "product")
        times = {"setup": cells.read(row, setup, blank=0), "unit_time": cells.read(row, unit)}
        if found.setdefault(name, times) != times:
            raise sheet.error(f"{shown(name)} has other times in an earlier row. Keep one.", row)
    return found


def _recognise(sheet: Sheet, workbook: Workbook | None, options: ReadOptions) -> Draft | None:
    """A table is an order book if the products' times come with it."""
    name = workbook.find(PRODUCTS) if workbook else None
    beside = workbook.grid(name).table() if workbook and name and name != sheet.table.name else None
    beside = beside if beside and demand_tables.has_times(Sheet(beside, [])) else None
    has_orders = bool(sheet.columns(words.ORDER))
    roles = {role for _, role in named_columns(options.columns)}
    has_times = has_orders and demand_tables.has_times(sheet) and options.machines is None
    has_quantity = any(words.mentions(heading, words.QUANTITY) for heading in sheet.header)
    is_matrix = not (_has_product_column(sheet) or has_quantity or _has_names(sheet))
    if options.products is not None:
        times = side_table(options.products, (PRODUCTS,), options, sheet.notes)
    elif beside is not None:
        times = Sheet(beside, sheet.notes)
    elif ColumnRole.UNIT_TIME in roles or (has_times and ColumnRole.MACHINE not in roles):
        times = sheet
    elif has_orders and (options.policy or is_matrix):
        named = sheet.mapping.reference(sheet.columns(words.ORDER)[0])
        raise sheet.error(
            "as an order book, this needs a table of product, setup and unit_time: give "
            f"{flag('products')} FILE. If each order is a product of its own, give "
            f"{advice('product_column', named)}."
        )
    else:
        return None
    options.refuse(["machines"], "an order book")
    data = {"kind": "customer-orders", **_read_order_book(sheet, times)}
    layout = f"an order book ({sheet.mapping.describe()})"
    return Draft(layout, data, other_sheets=(beside.name,) if beside else ())


def _has_names(sheet: Sheet) -> bool:
    """Whether text beside the orders could name products."""
    others = sheet.other_columns(*sheet.columns(words.IDENTIFIER | words.REMARK))
    return any(any(sheet.cells(at)) and not sheet.is_numeric(at) for at in others)


FAMILY = Family(
    to_tables=to_tables,
    from_tables=from_tables,
    help=HELP,
    marks=("policy",),
    recognise=_recognise,
)
