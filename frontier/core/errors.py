"""The one error that bad input raises, and help with wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the value and the fix."""


class RuleError(InputError):
    """A plan breaks a rule, first at this position, from 0."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position


def shown(value: object) -> str:
    """Quote a value for a message, cut to a readable length."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "an enormous number"
    text = repr(value.item() if hasattr(value, "item") and not hasattr(value, "__len__") else value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """Build the error for a name that is not among the choices."""
    known = list(choices)
    if not known:
        return InputError(f"Unknown {what} {shown(name)}. There are none to choose from.")
    close = get_close_matches(str(name)[:100], known, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    listed = ", ".join(known[:30]) + (", ..." if len(known) > 30 else "")
    return InputError(f"Unknown {what} {shown(name)}.{hint} Choose from: {listed}.")
