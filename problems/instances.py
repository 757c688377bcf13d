"""What the families' seeded generators share."""

import inspect
from collections.abc import Mapping
from typing import Any, get_type_hints

import numpy as np

from frontier.core.errors import unknown
from frontier.core.limits import MAX_PRODUCTS, MAX_UNITS
from frontier.core.problem import Problem
from frontier.core.settings import Setting, describe_setting
from frontier.problems.checks import check_whole
from frontier.problems.registry import family


def seeded(seed: int) -> np.random.Generator:
    return np.random.default_rng(check_whole(seed, "seed", least=0))


def product_names(count: int) -> list[str]:
    """A, B, ... Z, AA, AB, ..."""

    def name(index: int) -> str:
        return (name(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)

    return [name(index) for index in range(count)]


def random_demand(rng: np.random.Generator, products: int, units: int) -> dict[str, int]:
    """An uneven mix with at least one unit of each product, the largest first."""
    products = check_whole(products, "products", most=MAX_PRODUCTS)
    units = check_whole(units, "units", least=products, most=MAX_UNITS)
    counts = 1 + rng.multinomial(units - products, rng.dirichlet(np.full(products, 2.0)))
    return dict(zip(product_names(products), sorted(counts.tolist(), reverse=True), strict=True))


def generator_options(kind: str) -> dict[str, Setting]:
    """The keyword arguments of a family's `generate` class method."""
    generator = getattr(family(kind), "generate")  # noqa: B009 - each family has its own signature
    hints = get_type_hints(generator)
    return {
        name: describe_setting(name, hints[name], parameter.default, {})
        for name, parameter in inspect.signature(generator).parameters.items()
    }


def generate(kind: str, options: Mapping[str, Any]) -> Problem:
    """Call a family's generator with options that may be text."""
    known = generator_options(kind)
    for name in options:
        if name not in known:
            raise unknown(f"option for generating a {kind}:", name, known)
    checked = {name: known[name].convert(value) for name, value in options.items()}
    problem: Problem = getattr(family(kind), "generate")(**checked)  # noqa: B009
    return problem
