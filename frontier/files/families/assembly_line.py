"""An assembly line as tables."""

from typing import NoReturn

from frontier.core.errors import InputError
from frontier.files.families import Family


def _refuse(_: object) -> NoReturn:
    raise InputError("An assembly line has no tables. Use a JSON file.")


FAMILY = Family(to_tables=_refuse, from_tables=_refuse, help={}, by_product=("groups", "parts"))
