"""What files and options need to know of each family."""

from importlib import import_module
from types import ModuleType

from frontier.core.errors import unknown
from frontier.problems.registry import KINDS


def family_files(kind: str) -> ModuleType:
    if not isinstance(kind, str) or kind not in KINDS:
        raise unknown("kind of problem", kind, KINDS)
    return import_module(f"{__name__}.{kind.replace('-', '_')}")
