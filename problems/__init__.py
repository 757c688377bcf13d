"""The problem families: data, checks, scoring, layouts and generators."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from frontier.problems import registry

if TYPE_CHECKING:
    from frontier.core.problem import Problem
    from frontier.problems.assembly_line.problem import AssemblyLine
    from frontier.problems.buffered_flowshop.problem import BufferedFlowShop
    from frontier.problems.customer_orders.problem import CustomerOrders
    from frontier.problems.flexible_flow_line.problem import FlexibleFlowLine
    from frontier.problems.flowshop.problem import FlowShop
    from frontier.problems.line.problem import Line
    from frontier.problems.resequencing.problem import Resequencing
    from frontier.problems.sequences.problem import SequenceProblem

__all__ = [
    "AssemblyLine",
    "BufferedFlowShop",
    "CustomerOrders",
    "FlexibleFlowLine",
    "FlowShop",
    "Line",
    "Problem",
    "Resequencing",
    "SequenceProblem",
]


def __getattr__(name: str) -> Any:
    if name == "Problem":
        return import_module("frontier.core.problem").Problem
    if name == "SequenceProblem":
        return import_module("frontier.problems.sequences.problem").SequenceProblem
    for kind, class_name in registry.KINDS.items():
        if name == class_name:
            return registry.family(kind)
    raise AttributeError(f"module 'frontier.problems' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
