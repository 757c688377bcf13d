"""The searches, a place for your own, and the adapter that hands any problem to pymoo."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from frontier.algorithms.general.pymoo_adapter import PymooAdapter
    from frontier.algorithms.registry import register

__all__ = ["PymooAdapter", "register"]


def __getattr__(name: str) -> Any:
    if name == "PymooAdapter":  # pymoo takes a second to import
        return import_module("frontier.algorithms.general.pymoo_adapter").PymooAdapter
    if name == "register":
        return import_module("frontier.algorithms.registry").register
    raise AttributeError(f"module 'frontier.algorithms' has no attribute {name!r}")
