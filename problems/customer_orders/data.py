"""An order book: its checks, and its numbers as kernels read them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import FrozenDict
from frontier.core.limits import MAX_PRODUCTS, MAX_UNITS
from frontier.core.scale import Scale
from frontier.problems.checks import check_mapping, check_names, check_time
from frontier.problems.ticks import tick_scale, to_ticks

Table = FrozenDict[FrozenDict[float]]

_PRODUCT_KEYS = ("setup", "unit_time")


class ProblemData(NamedTuple):
    """Sublots are numbered order by order. Only products that are ordered have a number."""

    order: Ints
    product: Ints
    work: Ints
    """Each sublot's order, product and processing ticks."""
    setup: Ints
    """Each product's setup ticks."""
    first: Ints
    """Order `o` has the sublots `first[o]` to `first[o + 1] - 1`."""
    lots: Ints
    lot_first: Ints
    """Product `j` has the sublots `lots[lot_first[j]:lot_first[j + 1]]`, the shortest first."""


def check_products(products: object) -> Table:
    given = check_mapping(products, "products", '{"J1": {"setup": 10, "unit_time": 1}}')
    checked = {}
    for name in check_names(list(given), "product", MAX_PRODUCTS):
        what = f"product {shown(name)}"
        times = check_mapping(given[name], f"The {what}", '{"setup": 10, "unit_time": 1}')
        for key in times:
            if key not in _PRODUCT_KEYS:
                raise unknown(f"key in {what}:", key, _PRODUCT_KEYS)
        if "unit_time" not in times:
            raise InputError(f"The {what} has no unit_time. Give the time that one unit takes.")
        checked[name] = FrozenDict(
            {key: _number(times.get(key, 0), f"The {key} of {what}") for key in _PRODUCT_KEYS}
        )
    return FrozenDict(checked)


def check_orders(orders: object, products: Mapping[str, object]) -> Table:
    """The quantities of each order, without those that are 0."""
    given = check_mapping(orders, "orders", '{"O1": {"J1": 5}}')
    checked = {}
    for name in check_names(list(given), "order", MAX_UNITS):
        what = f"order {shown(name)}"
        wanted = {}
        for product, quantity in check_mapping(given[name], f"The {what}", '{"J1": 5}').items():
            if product not in products:
                raise unknown(f"product in {what}:", product, products)
            if amount := _number(quantity, f"The quantity of {shown(product)} in {what}"):
                wanted[str(product)] = amount
        if not wanted:
            raise InputError(f"The {what} is empty. Give it a quantity above 0, or remove it.")
        checked[name] = FrozenDict(wanted)
    if (lines := sum(map(len, checked.values()))) > MAX_UNITS:
        raise InputError(
            f"The orders have {lines:,} lines, but a plan holds at most {MAX_UNITS:,}. "
            "Plan a shorter period."
        )
    return FrozenDict(checked)


def _number(value: object, what: str) -> float:
    number = check_time(value, what)
    return int(number) if number.is_integer() else number


def number_book(products: Table, orders: Table) -> tuple[ProblemData, tuple[str, ...], Scale]:
    """The book in ticks, the names of the products that are ordered, and the tick."""
    lines = [line for wanted in orders.values() for line in wanted.items()]
    ordered = {name for name, _ in lines}
    names = tuple(name for name in products if name in ordered)
    index = {name: number for number, name in enumerate(names)}
    sizes = [len(wanted) for wanted in orders.values()]
    product = np.array([index[name] for name, _ in lines], dtype=np.int64)
    setups = [products[name]["setup"] for name in names]
    times = [float(products[name]["unit_time"]) * quantity for name, quantity in lines]
    scale = tick_scale(setups, times, terms=2 * len(lines) * len(orders))
    work = to_ticks(times, scale)
    data = ProblemData(
        order=np.repeat(np.arange(len(orders), dtype=np.int64), sizes),
        product=product,
        work=work,
        setup=to_ticks(setups, scale),
        first=np.cumsum([0, *sizes], dtype=np.int64),
        lots=np.lexsort((work, product)).astype(np.int64),
        lot_first=np.cumsum([0, *np.bincount(product)], dtype=np.int64),
    )
    return data, names, scale


def lot_times(data: ProblemData) -> Ints:
    """The ticks that each product takes as one lot, with its setup."""
    times: Ints = data.setup + np.add.reduceat(data.work[data.lots], data.lot_first[:-1])
    return times


def order_times(data: ProblemData) -> Ints:
    """The ticks that each order takes on its own, with a setup for each of its products."""
    times: Ints = np.add.reduceat(data.work + data.setup[data.product], data.first[:-1])
    return times
