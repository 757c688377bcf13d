"""JSON, read strictly and written so that people can read it."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NoReturn

import msgspec

from frontier.core.errors import InputError, shown
from frontier.core.frozen import plain
from frontier.files.draft import Draft, InputFile
from frontier.files.tables.sheets import listed
from frontier.problems.registry import check_format

_OBJECT = re.compile(r'\s*(\{|\[\s*([\[\]{"\d]|$)|//|/\*)')
_TOKEN = re.compile(r'("(?:[^"\\]|\\.)*")(\s*:)?|(NaN|-?Infinity)')
_MATRICES = ("changeovers", "setups", "setup_costs", "initial_setups")
encode = msgspec.json.Encoder(enc_hook=plain).encode


def is_json(text: str) -> bool:
    return bool(_OBJECT.match(text))


def parse(name: str, text: str) -> Any:
    """The content of a JSON file. The solution of each point is left packed, as bytes."""

    def refuse_constant(word: str) -> NoReturn:
        key = ""
        for token in _TOKEN.finditer(text):
            if token[3]:
                line = text.count("\n", 0, token.start()) + 1
                raise InputError(f"{name}, line {line}: {word} under {key} must be a number.")
            key = token[1] if token[2] else key
        raise InputError(f"{name}: {word} must be a number.")

    try:
        return json.loads(text, object_pairs_hook=_object, parse_constant=refuse_constant)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({error.msg.removesuffix(' at')}). Check the commas, quotes and brackets."
        ) from None
    except RecursionError:
        raise InputError(f"{name}: its brackets are nested too deeply.") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{name}: a number or a name cannot be read ({error}).") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"The key {shown(key)} appears twice. Keep one.")
    # Millions of small strings would take ten times the room of their text.
    if isinstance(found.get("solution"), dict) and isinstance(found.get("efficient"), bool):
        found["solution"] = encode(found["solution"])
    return found


def pretty(value: Any, indent: bytes = b"") -> bytes:
    """Indented, but with each innermost list or object on one line."""
    is_mapping = isinstance(value, Mapping)
    items = value.values() if is_mapping else value if isinstance(value, list) else ()
    if not any(isinstance(item, Mapping | list) for item in items):
        return msgspec.json.format(encode(value), indent=0)
    inner = indent + b"  "
    keys = [encode(key) + b": " for key in value] if is_mapping else [b""] * len(value)
    lines = (inner + key + pretty(item, inner) for key, item in zip(keys, items, strict=True))
    opening, closing = (b"{", b"}") if is_mapping else (b"[", b"]")
    return b"%b\n%b\n%b%b" % (opening, b",\n".join(lines), indent, closing)


def is_result(content: object) -> bool:
    return isinstance(content, dict) and "problem" in content and "kind" not in content


def read_problem(file: InputFile) -> Draft | None:
    if not is_json(file.text):
        return None
    file.options.allow("a JSON file")
    file.options.refuse_unless_side_table(["decimal"], "a JSON file")
    content, layout = parse(file.name, file.text), "a problem file"
    if is_result(content):
        check_format(content)
        layout, content = "the problem of a result", content["problem"]
    if not isinstance(content, dict):
        raise InputError('A problem is a JSON object, as in {"kind": "line", "demand": ...}.')
    if _may_be_reordered(content):
        file.notes.append(
            f"{file.name}: its keys are in alphabetical order, and its matrices follow the order "
            f"of the demand ({listed(content['demand'], 4)}). If a program has sorted the keys, "
            "they no longer fit. Matrices that name their products are safe, as in "
            '{"White": {"Red": 3}, "Red": {"White": 9}}.'
        )
    return Draft(layout, content)


def _may_be_reordered(content: dict[str, Any]) -> bool:
    """Whether the products seem to have been sorted, beside a matrix that cannot have been."""
    demand = content.get("demand")
    if not isinstance(demand, dict) or len(demand) < 2:
        return False
    has_matrix = any(isinstance(content.get(key), list) for key in _MATRICES)
    return has_matrix and all(list(keys) == sorted(keys) for keys in (content, demand))
