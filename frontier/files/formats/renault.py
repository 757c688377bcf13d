"""A production day from Renault's data for the ROADEF 2005 challenge."""

import re
from pathlib import Path

from frontier.core.errors import InputError
from frontier.core.table import Table
from frontier.files.disk import read_bytes
from frontier.files.draft import Draft
from frontier.files.formats.text import decode
from frontier.files.limits import MAX_PROBLEM_BYTES
from frontier.files.tables import words
from frontier.files.tables.demand import add_up, order_lines
from frontier.files.tables.sheets import Sheet

VEHICLES = "vehicles.txt"
_HEADINGS = ("date", "seq rank", "ident", "paint color")
_BATCH_LIMIT = "paint_batch_limit.txt"


def is_renault_day(table: Table) -> bool:
    return all(any(words.means(name, [wanted]) for name in table.header) for wanted in _HEADINGS)


def read_renault_day(table: Table, folder: Path | None, notes: list[str]) -> Draft:
    """The cars of the later date, with their colours as products."""
    sheet = Sheet(table, notes)
    date = sheet.required("Date")
    days = {
        row: [int(part) for part in re.findall(r"\d{1,9}", sheet.name(row, date, "date"))]
        for row in sheet.rows
    }
    today = max(days.values(), default=None)
    sheet.rows = [row for row, day in days.items() if day == today]
    lines = order_lines(sheet, sheet.required("Paint Color"), None, sheet.required("Ident"))
    demand = dict(sorted(add_up(lines).items(), key=lambda item: (len(item[0]), item[0])))
    data = {"kind": "line", "demand": demand, "max_run": _batch_limit(folder, notes)}
    return Draft("a Renault day", data, lines)


def _batch_limit(folder: Path | None, notes: list[str]) -> int | None:
    if folder is None or not (folder / _BATCH_LIMIT).is_file():
        notes.append(
            f"{_BATCH_LIMIT} did not come with the day. Set max_run to limit a colour's run."
        )
        return None
    path = folder / _BATCH_LIMIT
    text = decode(str(path), read_bytes(path, MAX_PROBLEM_BYTES), None, notes)
    limit = re.fullmatch(r"[^\d-]*(\d{1,9})[;\s]*", text)
    if limit is None:
        raise InputError(f"{path} must hold one whole number below its heading.")
    return int(limit[1])
