"""An order book as tables."""

from collections.abc import Mapping
from typing import Any

from frontier.core.errors import shown, unknown
from frontier.core.table import Table
from frontier.files.tables import words
from frontier.files.tables.demand import drop_totals
from frontier.files.tables.sheets import Book, Names, Sheet, settings_table

ORDERS, PRODUCTS = "Orders", "Products"
MARKS = ("policy",)
HELP = {
    ORDERS: "A row for each product of each order. A row for each order with a column for each "
    "product is read too.",
    PRODUCTS: "Each product's setup time, and the time that one unit takes.",
    "Settings": "policy: free, job-based, order-based or order-based-no-saving.",
}
_SETTINGS = {"policy": str}


def to_tables(data: Mapping[str, Any]) -> tuple[Table, ...]:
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


def from_tables(book: Book) -> dict[str, Any]:
    orders = book.required(ORDERS)
    product = orders.column("product", words.PRODUCT)
    quantity = None if product is None else orders.required("quantity", words.QUANTITY)
    data = read_order_book(orders, book.required(PRODUCTS), (product, quantity), book.has_totals)
    return data | book.settings(_SETTINGS)


def read_order_book(
    orders: Sheet, times: Sheet, columns: tuple[int | None, int | None], has_totals: bool = True
) -> dict[str, Any]:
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
    book: dict[str, dict[str, float]] = {}
    for row in orders.rows:
        wanted = book.setdefault(orders.name(row, label, "order"), {})
        if product is None:
            amounts = [(name, orders.time(row, at, blank=0)) for at, name in matrix.items()]
        else:
            amount = 1 if quantity is None else orders.time(row, quantity)
            amounts = [(names.names[names.at(orders, row, product, "product")], amount)]
        for name, amount in amounts:
            if amount:
                wanted[name] = wanted.get(name, 0) + amount
    for row in orders.rows:
        if not book[name := orders.text(row, label)]:
            raise orders.error(f"the order {shown(name)} is empty. Fill it or delete it.", row)
    return {"products": products, "orders": book}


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
