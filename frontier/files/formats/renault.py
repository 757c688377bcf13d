"""A production day from Renault's data for the ROADEF 2005 challenge."""

import re
from collections.abc import Iterable
from typing import Any

from frontier.core.errors import InputError, shown
from frontier.core.table import Table
from frontier.files.disk import read_bytes
from frontier.files.draft import Draft, InputFile
from frontier.files.formats.delimited import read_grid
from frontier.files.formats.text import decode
from frontier.files.limits import MAX_PROBLEM_BYTES
from frontier.files.orders.assembly_tables import read_ratios
from frontier.files.tables import words
from frontier.files.tables.mapped import OrderLine, add_up, order_lines
from frontier.files.tables.sheets import Names, Sheet, listed

VEHICLES, RATIOS = "vehicles.txt", "ratios.txt"
WHOLE_DAY = "assembly-line"
"""The kind of problem that holds all of a day."""

_HEADINGS = ("Date", "SeqRank", "Ident", "Paint Color")
_BATCH_LIMIT, _OBJECTIVES = "paint_batch_limit.txt", "optimization_objectives.txt"
_OBJECTIVE_NAMES = {
    "high_priority": "violations",
    "low_priority": "minor_violations",
    "paint_color": "setups",
}
_CHALLENGE_WEIGHTS = (1_000_000, 1_000, 1)


def is_renault_day(table: Table) -> bool:
    wanted = ("date", "seq rank", "ident", "paint color")
    return all(any(words.means(name, [heading]) for name in table.header) for heading in wanted)


def read_renault_day(table: Table, file: InputFile) -> Draft:
    """The cars of the last date: whole, or else as a line with their colours as products."""
    sheet = Sheet(table, file.notes)
    date, rank, identifier, colour = map(sheet.required, _HEADINGS)
    others = sheet.without_remarks(sheet.other_columns(date, rank, identifier, colour), Names([]))
    options = sheet.headings(others, "option")
    days = {
        row: [int(part) for part in re.findall(r"\d{1,9}", sheet.name(row, date, "date"))]
        for row in sheet.rows
    }
    today, is_whole = max(days.values(), default=None), file.options.kind == WHOLE_DAY
    rows = sorted(days, key=lambda row: (days[row], sheet.whole(row, rank))) if is_whole else days
    sheet.rows = [row for row in rows if days[row] == today]
    lines = order_lines(sheet, colour, (), identifier)
    if is_whole:
        history = [
            {"group": sheet.name(row, colour, "colour"), "parts": _parts(sheet, row, options)}
            for row in rows
            if days[row] != today
        ]
        return _whole_day(sheet, lines, options, history, file)
    demand = add_up(lines)
    demand = {name: demand[name] for name in _by_number(demand)}
    data = {"kind": "line", "demand": demand, "max_run": _batch_limit(file)}
    if options and file.options.kind is None:
        file.notes.append(
            "Only the colours were read. The day's option ratios are ignored, so these plans "
            f"may break them. To keep them, give --kind {WHOLE_DAY}."
        )
    return Draft("a Renault day", data, lines)


def _whole_day(
    sheet: Sheet,
    by_colour: list[OrderLine],
    options: dict[str, int],
    history: list[dict[str, Any]],
    file: InputFile,
) -> Draft:
    """A product is a colour with a set of options: `C4-V17` has colour 4 and the 17th set."""
    needs = [tuple(_parts(sheet, row, options)) for row in sheet.rows]
    sets = {parts: number for number, parts in enumerate(sorted(set(needs)), 1)}
    lines, groups, parts = [], {}, {}
    for line, own in zip(by_colour, needs, strict=True):
        name = f"C{line.product}-V{sets[own]}"
        lines.append(line._replace(product=name))
        groups[name], parts[name] = line.product, dict.fromkeys(own, 1)
    demand = add_up(lines)
    names = sorted(demand, key=lambda name: (len(groups[name]), groups[name], len(name), name))
    parts[names[0]] |= {part: 0 for part in options if not any(part in own for own in sets)}
    data = {
        "kind": WHOLE_DAY,
        "demand": {name: demand[name] for name in names},
        "groups": {name: groups[name] for name in names},
        "parts": {name: parts[name] for name in names},
        "ratios": _ratios(file, options) if file.options.ratios is None else None,
        "history": history,
        "max_run": _batch_limit(file),
        "origin": {"name": file.folder.resolve().name if file.folder else "Renault day"},
    }
    _note_weights(file)
    return Draft("a Renault day", data, lines)


def _by_number(codes: Iterable[str]) -> list[str]:
    return sorted(codes, key=lambda code: (len(code), code))


def _parts(sheet: Sheet, row: int, options: dict[str, int]) -> dict[str, int]:
    for column in options.values():
        if sheet.whole(row, column) > 1:
            raise sheet.error(f"{shown(sheet.cell(row, column))} must be 0 or 1.", row, column)
    return {name: 1 for name, column in options.items() if sheet.whole(row, column)}


def _companion(file: InputFile, name: str) -> str | None:
    if file.folder is None or not (path := file.folder / name).is_file():
        return None
    return decode(str(path), read_bytes(path, MAX_PROBLEM_BYTES), None, file.notes)


def _companion_sheet(file: InputFile, name: str) -> Sheet | None:
    text = _companion(file, name)
    return None if text is None else Sheet(read_grid(name, text).table(), file.notes)


def _ratios(file: InputFile, options: dict[str, int]) -> list[dict[str, Any]]:
    sheet = _companion_sheet(file, RATIOS)
    if sheet is None:
        raise InputError(f"{RATIOS} did not come with the day. Bring all the files of its folder.")
    ratios, names = read_ratios(sheet), Names(list(options))
    for ratio, row in zip(ratios, sheet.rows, strict=True):
        ratio["part"] = names.names[names.at(sheet, row, sheet.required("Ident"), "option")]
    limited = {entry["part"] for entry in ratios}
    if free := [name for name in options if name not in limited]:
        sheet.note(f"there is no ratio for {listed(free)}.")
    return ratios


def _batch_limit(file: InputFile) -> int | None:
    text = _companion(file, _BATCH_LIMIT)
    if text is None:
        file.notes.append(
            f"{_BATCH_LIMIT} did not come with the day. Set max_run to limit a colour's run."
        )
        return None
    limit = re.fullmatch(r"[^\d-]*(\d{1,9})[;\s]*", text)
    if limit is None:
        raise InputError(f"{_BATCH_LIMIT} must hold one whole number below its heading.")
    return int(limit[1])


def _note_weights(file: InputFile) -> None:
    sheet = _companion_sheet(file, _OBJECTIVES)
    if sheet is None or not sheet.rows:
        return
    rank, column = sheet.required("rank"), sheet.required("objective name")
    ranked = []
    for row in sorted(sheet.rows, key=lambda row: sheet.whole(row, rank)):
        text = sheet.text(row, column)
        known = [name for start, name in _OBJECTIVE_NAMES.items() if text.startswith(start)]
        if not known:
            sheet.note(f"{shown(text)} is none of the challenge's objectives.")
            return
        ranked += known
    pairs = zip(dict.fromkeys(ranked), _CHALLENGE_WEIGHTS, strict=False)
    weights = ",".join(f"{name}={weight}" for name, weight in pairs)
    file.notes.append(f"The challenge's score for this day is --weights {weights}")
