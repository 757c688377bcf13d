"""Seeded assembly lines, and those of the gallery, as the keys of a problem file."""

from collections import Counter
from typing import Any

import numpy as np

from frontier.core.limits import MAX_PRODUCTS, MAX_UNITS
from frontier.problems.assembly_line.data import MAX_RATIOS
from frontier.problems.checks import check_whole
from frontier.problems.instances import product_names, random_demand

_RATIOS = ((1, 2), (2, 3), (1, 3), (2, 5), (1, 5), (1, 4), (1, 6), (1, 8), (1, 10), (3, 4))


def random_line(
    rng: np.random.Generator, units: int, products: int | None, groups: int, ratios: int, parts: int
) -> dict[str, Any]:
    """See `AssemblyLine.generate`."""
    units = check_whole(units, "units", most=MAX_UNITS)
    groups = check_whole(groups, "groups", most=MAX_PRODUCTS)
    ratios = check_whole(ratios, "ratios", least=0, most=MAX_RATIOS)
    parts = check_whole(parts, "parts", least=0, most=MAX_PRODUCTS)
    if products is None:
        counts = np.ones(units, dtype=np.int64)
        group = rng.choice(groups, units, p=rng.dirichlet(np.full(groups, 2.0)))
    else:
        counts = np.array(list(random_demand(rng, products, units).values()))
        group = np.arange(len(counts)) % groups
    limits = [_RATIOS[index] for index in rng.integers(len(_RATIOS), size=ratios)]
    needs = np.zeros((len(counts), ratios + parts), dtype=np.int64)
    for column, (at_most, window) in enumerate(limits):
        room = rng.uniform(0.7, 0.95) * units * at_most / window
        for row in rng.permutation(len(counts)).tolist():
            if counts[row] <= room:
                needs[row, column], room = 1, room - counts[row]
    shape = (len(counts), parts)
    needs[:, ratios:] = rng.integers(1, 5, shape) * (rng.random(shape) < 0.5)

    kinds = list(zip(group.tolist(), map(tuple, needs.tolist()), strict=True))
    if products is None:
        alike = Counter(kinds).most_common()
        kinds, counts = [kind for kind, _ in alike], np.array([count for _, count in alike])
    names = product_names(len(kinds))
    options = [f"Option {number + 1}" for number in range(ratios)]
    labels = options + [f"Part {number + 1}" for number in range(parts)]
    bills = [{p: n for p, n in zip(labels, row, strict=True) if n} for _, row in kinds]
    for column in np.flatnonzero(~needs.any(axis=0)).tolist():
        bills[0][labels[column]] = 0
    return {
        "demand": dict(zip(names, counts.tolist(), strict=True)),
        "groups": {name: f"Colour {g + 1}" for name, (g, _) in zip(names, kinds, strict=True)},
        "parts": dict(zip(names, bills, strict=True)) if labels else None,
        "ratios": [
            {
                "part": options[number],
                "at_most": at_most,
                "window": window,
                "priority": "high" if 2 * number < ratios else "low",
            }
            for number, (at_most, window) in enumerate(limits)
        ],
    }


def car_plant() -> dict[str, Any]:
    trims = {
        "base": {},
        "comfort": {"Sunroof": 1},
        "touring": {"Sunroof": 1, "Tow bar": 1},
        "hybrid": {"Battery": 1},
        "luxury": {"Sunroof": 1, "Battery": 1, "Leather": 1},
    }
    orders = {
        "White": {"base": 12, "comfort": 2, "touring": 2, "hybrid": 4},
        "Grey": {"base": 5, "comfort": 4, "touring": 3, "hybrid": 3},
        "Black": {"base": 1, "comfort": 3, "hybrid": 2, "luxury": 6},
        "Blue": {"base": 2, "touring": 3, "hybrid": 3},
        "Red": {"comfort": 3, "luxury": 2},
    }
    variants = {f"{paint} {trim}": (paint, trim) for paint in orders for trim in orders[paint]}
    return {
        "demand": {name: orders[paint][trim] for name, (paint, trim) in variants.items()},
        "groups": {name: paint for name, (paint, _) in variants.items()},
        "parts": {name: trims[trim] for name, (_, trim) in variants.items()},
        "ratios": [
            {"part": "Sunroof", "at_most": 1, "window": 2},
            {"part": "Battery", "at_most": 2, "window": 5},
            {"part": "Tow bar", "at_most": 1, "window": 6, "priority": "low"},
            {"part": "Leather", "at_most": 1, "window": 5, "priority": "low"},
        ],
        "history": [{"group": "White", "parts": trims[trim]} for trim in ("hybrid", "comfort")],
        "max_run": 12,
    }


def pump_plant() -> dict[str, Any]:
    return {
        "demand": {"Garden": 10, "Well": 8, "Booster": 6, "Drain": 4, "Slurry": 2},
        "parts": {
            "Garden": {"Small motor": 1, "Impeller": 1, "Seal": 2, "Cable (m)": 1.5},
            "Well": {"Small motor": 1, "Impeller": 4, "Seal": 3, "Cable (m)": 6},
            "Booster": {"Large motor": 1, "Impeller": 3, "Seal": 2, "Cable (m)": 1.5},
            "Drain": {"Small motor": 1, "Impeller": 1, "Seal": 4, "Cable (m)": 4},
            "Slurry": {"Large motor": 1, "Impeller": 1, "Seal": 6, "Cable (m)": 4},
        },
        "part_weights": {"Small motor": 4, "Large motor": 4, "Cable (m)": 0.25},
    }
