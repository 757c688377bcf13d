"""Random order books, and the gallery's."""

from typing import Any

import numpy as np

from frontier.core.limits import MAX_PRODUCTS, MAX_UNITS
from frontier.problems.checks import check_time, check_whole
from frontier.problems.instances import seeded

_SETUP_FACTORS = (0.5, 1.0, 1.5, 2.0)
_REDRAWS = 200


def random_book(
    seed: int, orders: int, products: int, setup_factor: float | None, lines: int | None
) -> dict[str, Any]:
    """Yeloglu's design. Setups are drawn last, so a seed gives the same orders without them."""
    rng = seeded(seed)
    orders = check_whole(orders, "orders", most=MAX_UNITS)
    products = check_whole(products, "products", most=MAX_PRODUCTS)
    if lines is None:
        check_whole(orders * products, "orders times products, unless lines is given,", most=30_000)
        wanted = _by_product(rng, orders, products)
    else:
        most = check_whole(lines, "lines", most=products)
        check_whole(orders * (most + 1) // 2, "The expected number of lines", most=MAX_UNITS)
        sizes = rng.integers(1, most + 1, orders)
        wanted = [np.sort(rng.choice(products, size, replace=False)).tolist() for size in sizes]
    book = {
        f"O{order}": {f"J{product + 1}": int(rng.integers(1, 11)) for product in chosen}
        for order, chosen in enumerate(wanted, 1)
    }
    unit_times = rng.integers(1, 11, products).tolist()
    drawn = float(rng.choice(_SETUP_FACTORS))
    factor = drawn if setup_factor is None else check_time(setup_factor, "setup_factor")
    setups = rng.integers(0, round(100 * factor) + 1, products).tolist()
    times = {
        f"J{number}": {"setup": setup, "unit_time": unit_time}
        for number, (setup, unit_time) in enumerate(zip(setups, unit_times, strict=True), 1)
    }
    return {"products": times, "orders": book}


def _by_product(rng: np.random.Generator, orders: int, products: int) -> list[list[int]]:
    """Each product goes to 1 to all of the orders. A book with an empty order is drawn again."""
    for _ in range(_REDRAWS):
        wants = np.zeros((orders, products), dtype=np.bool_)
        for product in range(products):
            wants[rng.choice(orders, rng.integers(1, orders + 1), replace=False), product] = True
        if wants.any(axis=1).all():
            break
    # With many orders and few products, nearly every draw leaves an order empty.
    for order in np.flatnonzero(~wants.any(axis=1)):
        wants[order, rng.integers(products)] = True
    return [np.flatnonzero(row).tolist() for row in wants]


def _times(**products: tuple[float, float]) -> dict[str, dict[str, float]]:
    return {name: {"setup": setup, "unit_time": unit} for name, (setup, unit) in products.items()}


def joinery() -> dict[str, Any]:
    return {
        "products": _times(Door=(25, 6), Drawer=(15, 3), Shelf=(10, 2), Worktop=(30, 14)),
        "orders": {
            "Kitchen": {"Door": 12, "Drawer": 8, "Shelf": 10, "Worktop": 3},
            "Office": {"Drawer": 6, "Shelf": 14},
            "Hotel": {"Door": 20, "Drawer": 16, "Shelf": 8},
            "Cafe": {"Shelf": 5, "Worktop": 2},
            "School": {"Door": 6, "Shelf": 30, "Worktop": 4},
            "Clinic": {"Door": 4, "Drawer": 3, "Worktop": 1},
        },
    }


def coffee_roaster() -> dict[str, Any]:
    products = _times(
        Espresso=(12, 1.5),
        Filter=(10, 1.2),
        Decaf=(25, 1.5),
        Brazil=(10, 1.4),
        Colombia=(10, 1.4),
        Ethiopia=(15, 1.1),
        Kenya=(15, 1.1),
        Sumatra=(20, 1.8),
    )
    names, orders = list(products), {}
    for number in range(1, 31):
        chosen = sorted({number * number % 3, number % 8, number * 5 // 3 % 8, number // 4})
        kilos = {
            names[index]: 2 + (number * 7 + index * 11) % 9 * (1 + number % 3) for index in chosen
        }
        orders[f"Shop {number}"] = kilos
    return {"products": products, "orders": orders}
