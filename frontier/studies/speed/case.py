"""One row of the speed study."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Case:
    name: str
    target: str
    check: str
    """A function of `checks`, or `module:function` for another module of this study."""
    arguments: dict[str, Any] = field(default_factory=dict)
    quick: bool = False
    most_excess: float | None = None
    """For a set of instances: the highest mean excess over best known, in percent."""
