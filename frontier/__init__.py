"""Certified trade-off frontiers for mixed-model production."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# In a checkout this folder shadows the install, and three subpackages lie beside it.
_root = Path(__file__).resolve().parent.parent
if (_root / "pyproject.toml").is_file() and (_root / "problems").is_dir():
    __path__.append(str(_root))

if TYPE_CHECKING:
    from frontier.core.comparison import Comparison
    from frontier.core.errors import InputError
    from frontier.core.measures import Measures, measure
    from frontier.core.result import Point, Result
    from frontier.core.search.supervisor import Progress
    from frontier.files import read, read_result, run_list, unit_list, write, write_plan
    from frontier.solving import compare, solve

__all__ = [
    "Comparison",
    "InputError",
    "Measures",
    "Point",
    "Progress",
    "Result",
    "compare",
    "measure",
    "read",
    "read_result",
    "run_list",
    "solve",
    "unit_list",
    "write",
    "write_plan",
]

# Loaded on first use, so that `frontier --help` needs neither numpy nor numba.
_HOMES = {
    "core.errors": ("InputError",),
    "core.measures": ("Measures", "measure"),
    "core.result": ("Point", "Result"),
    "core.search.supervisor": ("Progress",),
    "files": ("read", "read_result", "run_list", "unit_list", "write", "write_plan"),
    "core.comparison": ("Comparison",),
    "solving": ("compare", "solve"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"frontier.{module}"), name)
    if name in ("algorithms", "plots", "problems", "studies"):
        return import_module(f"frontier.{name}")
    raise AttributeError(f"module 'frontier' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
