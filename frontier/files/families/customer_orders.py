"""An order book as tables."""

from frontier.core.errors import shown, unknown
from frontier.core.table import Table
from frontier.files.draft import Draft
from frontier.files.families import Data, Family
from frontier.files.formats.xlsx import Workbook
from frontier.files.options import ReadOptions
from frontier.files.tables import demand_tables, words
from frontier.files.tables.demand import drop_totals
from frontier.files.tables.sheets import Names, Sheet, Sheets, settings_table
from frontier.files.tables.side_tables import side_table

ORDERS, PRODUCTS = "Orders", "Products"
HELP = {
    ORDERS: "A row for each product of each order. A row for each order with a column for each "
    "product is read too.",
    PRODUCTS: "Each product's setup time, and the time that one unit takes.",
    "Settings": "policy: free, job-based, order-based or order-based-no-saving.",
}
_SETTINGS = {"policy": str}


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
    orders = sheets.required(ORDERS)
    product = orders.column("product", words.PRODUCT)
    quantity = None if product is None else orders.required("quantity", words.QUANTITY)
    data = _read_order_book(
        orders, sheets.required(PRODUCTS), (product, quantity), sheets.has_totals
    )
    return data | sheets.settings(_SETTINGS)


def _read_order_book(
    orders: Sheet, times: Sheet, columns: tuple[int | None, int | None], has_totals: bool = True
) -> Data:
    """Orders as rows, given the columns of product and quantity; without them, as a matrix."""
    product, quantity = columns
    label = orders.column("order", words.ORDER | {"customer"})
    if label is None:
        label = 0 if product is None else orders.required("order")
    if has_totals:
        drop_totals(orders, label, quantity)
    products = _read_products(times, has_totals and times is not orders)
    names = Names(list(products))
    matrix = _matrix_columns(orders, label, names) if product is None else {}
    found: dict[str, dict[str, float]] = {}
    for row in orders.rows:
        wanted = found.setdefault(orders.name(row, label, "order"), {})
        if product is None:
            amounts = [(name, orders.time(row, at, blank=0)) for at, name in matrix.items()]
        else:
            amount = 1 if quantity is None else orders.time(row, quantity)
            amounts = [(names.names[names.at(orders, row, product, "product")], amount)]
        for name, amount in amounts:
            if amount:
                wanted[name] = wanted.get(name, 0) + amount
    for row in orders.rows:
        if not found[name := orders.text(row, label)]:
            raise orders.error(f"the order {shown(name)} is empty. Fill it or delete it.", row)
    return {"products": products, "orders": found}


def _matrix_columns(sheet: Sheet, label: int, names: Names) -> dict[int, str]:
    """The product of each column."""
    found = {}
    for heading, column in sheet.headings(
        sheet.without_remarks(sheet.other_columns(label), names), "product"
    ).items():
        index = names.find(heading)
        if index is not None:
            found[column] = names.names[index]
        elif not words.is_total(heading):
            raise sheet.error(str(unknown("product", heading, names.names)), None, column)
    return found


def _read_products(sheet: Sheet, has_totals: bool) -> dict[str, dict[str, float]]:
    label = sheet.required("product", words.PRODUCT)
    setup, unit = sheet.required("setup", words.SETUP), sheet.required("unit_time", words.UNIT_TIME)
    if has_totals:
        drop_totals(sheet, label, setup)
    found: dict[str, dict[str, float]] = {}
    for row in sheet.rows:
        name = sheet.name(row, label, "product")
        times = {"setup": sheet.time(row, setup, blank=0), "unit_time": sheet.time(row, unit)}
        if found.setdefault(name, times) != times:
            raise sheet.error(f"{shown(name)} has other times in an earlier row. Keep one.", row)
    return found


def _recognise(sheet: Sheet, workbook: Workbook | None, options: ReadOptions) -> Draft | None:
    """A table is an order book if the products' times come with it."""
    name = workbook.find(PRODUCTS) if workbook else None
    beside = workbook.grid(name).table() if workbook and name and name != sheet.table.name else None
    beside = beside if beside and demand_tables.has_times(Sheet(beside, [])) else None
    has_orders = bool(sheet.columns(words.ORDER))
    has_products = demand_tables.has_products(sheet.table, options)
    if options.products is not None:
        times = side_table(options.products, (PRODUCTS,), options, sheet.notes)
    elif beside is not None:
        times = Sheet(beside, sheet.notes)
    elif has_orders and demand_tables.has_times(sheet) and options.machines is None:
        times = sheet
    elif has_orders and (options.policy or not has_products):
        raise sheet.error(
            "as an order book, this needs a table of product, setup and unit_time: give "
            "--products FILE. If it is an order list, name its products with --product-column."
        )
    else:
        return None
    options.refuse(["machines"], "an order book")
    product = quantity = None
    if has_products or options.product_column:
        product = demand_tables.product_column(sheet, options)
        quantity = demand_tables.quantity_column(sheet, options, product)
    data = {"kind": "customer-orders", **_read_order_book(sheet, times, (product, quantity))}
    return Draft("an order book", data, other_sheets=(beside.name,) if beside else ())


FAMILY = Family(
    to_tables=to_tables,
    from_tables=from_tables,
    help=HELP,
    marks=("policy",),
    recognise=_recognise,
)
