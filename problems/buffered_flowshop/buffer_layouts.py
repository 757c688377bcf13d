"""Puts a buffer layout, as `buffer_syntax` reads it, on any flow shop, and writes it back."""

import json
import re

from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.problems.buffered_flowshop.buffer_syntax import read_layout
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop
from frontier.problems.flowshop.problem import FlowShop


def as_buffered(problem: Problem) -> BufferedFlowShop:
    """A flow shop as a buffered one that has no buffers yet."""
    if isinstance(problem, BufferedFlowShop):
        return problem
    if not isinstance(problem, FlowShop):
        raise InputError(
            f"Buffer places go between the machines of a flow shop, but this problem's kind is "
            f"{problem.kind}. Give a flow shop, with processing times."
        )
    return BufferedFlowShop(
        problem.demand,
        problem.processing,
        machines=problem.machines,
        setups=problem.setups,
        origin=problem.origin,
    )


def with_buffers(problem: Problem, text: str) -> BufferedFlowShop:
    """A flow shop with this layout in place of any that it has."""
    shop = as_buffered(problem)
    return shop.with_layout(read_layout(text, shop.machines, int(shop.storage.sizes.max())))


def write_layout(shop: BufferedFlowShop) -> str:
    """Text that `with_buffers` turns into this shop's layout."""
    largest, items = int(shop.storage.sizes.max()), []
    for buffer in shop.buffers:
        sizes = buffer.sizes
        groups = [f"{sizes.count(size)}x{size}" for size in sorted(set(sizes), reverse=True)]
        places = len(sizes) if set(sizes) <= {largest} else "+".join(groups)
        items.append(f"{'+'.join(buffer.after)}={places}")
    if any(re.search(r"[,+]|^[\[{]", name) for buffer in shop.buffers for name in buffer.after):
        return json.dumps([vars(buffer) for buffer in shop.buffers], ensure_ascii=False)
    return ",".join(items) or "none"
