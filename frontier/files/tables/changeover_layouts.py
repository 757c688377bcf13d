"""Where a from-to table has its labels and values: a matrix, or a list of pairs."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from frontier.files.tables import words
from frontier.files.tables.changeover_axes import rows_are_to
from frontier.files.tables.mapping import advice
from frontier.files.tables.measures import Dimension, is_figure
from frontier.files.tables.sheets import Names, Sheet

_ANY = words.vocabulary(
    "any all default other others else rest all_others any_other anything otherwise alle "
    "andere sonst sonstige beliebig tous autre autres défaut todos otros cualquiera altri tutti"
)
_ATTRIBUTE = words.vocabulary("attribute characteristic property feature merkmal attribut atributo")
_ALLOWED = words.vocabulary("allowed permitted feasible possible erlaubt autorisé permitido")
_BANNED = words.vocabulary("forbidden prohibited blocked verboten gesperrt interdit prohibido")
_NO = words.vocabulary("no n false 0 nein non")
_EVERY = "*"


class Entry(NamedTuple):
    row: int
    column: int
    before: str
    after: str
    lane: int
    """The index of its machine, or -1 for all."""


@dataclass
class Layout:
    names: Names
    parts: dict[str, list[Entry]]
    """By the attribute that changes, or under "" if the table names none."""
    columns: list[int]
    """Those that hold the values."""
    hints: set[str]
    """Words in the headings that may say what the labels are, as in `from_family`."""
    direction: str | None
    is_matrix: bool = False
    is_flipped: bool = False
    banned: Collection[int] = ()
    """The rows of a list that a column of its own forbids."""


def is_wildcard(label: str) -> bool:
    return label in (_EVERY, "**", "%", "?") or words.key(label.strip("()[]")) in _ANY


def find_layout(sheet: Sheet, names: Names, machines: Sequence[str] | None) -> Layout:
    direction = sheet.options.choice("changeover_from", "rows", "columns", "both")
    lane = _machine_column(sheet, names)
    lanes = _lanes(sheet, lane, machines)
    if ends := _pair_columns(sheet, names, lane):
        return _list(sheet, names, ends[:: -1 if direction == "columns" else 1], lanes, machines)
    sheet.options.refuse(["changeover_column"], "a matrix of changeovers")
    if layout := _by_next_product(sheet, names, lane, lanes):
        return layout
    return _matrix(sheet, names, lane, lanes, direction)


def looks_like_changeovers(sheet: Sheet) -> bool:
    """By its cells alone: columns headed from and to, or the same names down and across."""
    if _ends(sheet, words.FROM) and _ends(sheet, words.TO):
        return True
    down = ({sheet.text(row, at) for row in sheet.rows} for at in range(len(sheet.header))[:2])
    across = set(sheet.other_columns() and sheet.header[1:]) - {""}
    return any(
        len(labels & across) > 1 and 2 * len(labels & across) >= len(across) for labels in down
    )


def _ends(sheet: Sheet, vocabulary: frozenset[str]) -> list[int]:
    """The columns headed as one end of a changeover: `from`, `from_sku`, `grade_from`."""

    def names_end(heading: str) -> bool:
        terms = words.terms(re.sub(r"^(from|to|From|To)(?=[A-Z])", r"\1 ", heading))
        if words.mentions(heading, words.TIME | words.MONEY):
            return False
        inner = {"from", "to"}.intersection(terms)
        return not vocabulary.isdisjoint((*terms[:1], *terms[-1:], *inner))

    return [at for at, heading in enumerate(sheet.header) if names_end(heading)]


def _matches(sheet: Sheet, column: int, names: Names) -> int:
    return sum(names.find(str(cell)) is not None for cell in set(sheet.cells(column)) - {None})


def _pair_columns(sheet: Sheet, names: Names, lane: int | None) -> tuple[int, int] | None:
    """The columns of a list's from and to. None for a matrix."""
    across = {_label(heading, names) for heading in sheet.header[1 if lane != 0 else 2 :]}
    down = {str(cell) for at in range(len(sheet.header))[:3] for cell in sheet.cells(at)}
    if across >= {*names.names} or len(across & down) > 1:
        return None
    starts, ends = _ends(sheet, words.FROM), _ends(sheet, words.TO)
    if len(ends) > len(starts) + 1:  # to_1, to_2 and so on
        ends = [at for at in ends if not sheet.is_numeric(at)]
    if bool(starts) != bool(ends):  # "de" beside "à", or "product" beside "next product"
        other = sheet.columns(words.PRODUCT | {"a"})
        other = [at for at in other if not sheet.is_numeric(at) or _matches(sheet, at, names) > 1]
        starts, ends = starts or other, ends or other
    if starts and ends:
        start = max(starts, key=lambda at: _matches(sheet, at, names))
        if ends := [at for at in ends if at != start]:
            return start, max(ends, key=lambda at: _matches(sheet, at, names))
    columns = [at for at in range(len(sheet.header)) if at != lane]
    if len(columns) < 3:
        return None
    first, second = ({*sheet.cells(at)} - {None} for at in columns[:2])
    is_names = not sheet.is_numeric(columns[1]) or _matches(sheet, columns[1], names) == len(second)
    if not (first & second) or not is_names:
        return None
    if is_figure(sheet.header[columns[2]]) and len(columns) == 3:
        raise sheet.error("there is no header. Add one, such as from,to,time.")
    if {*map(str, first)} & {*sheet.header[1:]}:
        return None
    sheet.note(
        f"changeovers were read from {sheet.mapping.listed(columns[:1])} to "
        f"{sheet.mapping.listed(columns[1:2])}. To swap them, give "
        f"{advice('changeover_from', 'columns')}."
    )
    return columns[0], columns[1]


def _list(
    sheet: Sheet,
    names: Names,
    ends: Sequence[int],
    lanes: dict[int, int],
    machines: Sequence[str] | None,
) -> Layout:
    attribute = next(iter(sheet.columns(_ATTRIBUTE)), None)
    labels = [*_ends(sheet, words.FROM | words.TO), *sheet.columns(words.MACHINE)]
    rest = sheet.other_columns(*ends, attribute)
    by_machine = {at: Names(machines or ()).find(sheet.header[at]) for at in rest}
    values = {at: lane for at, lane in by_machine.items() if lane is not None}
    rest = [at for at in rest if at not in labels] or rest
    if not values or sheet.options.changeover_column is not None:
        values = {_value_column(sheet, rest, machines is not None): -1}
    rules = sheet.columns(_ALLOWED | _BANNED)
    known = (*values, *rules, *sheet.columns(words.UNIT_OF_MEASURE))
    if unused := [at for at in rest if at not in known]:
        sheet.note(f"not used: {sheet.mapping.listed(unused)}.")
    parts: dict[str, list[Entry]] = {}
    for row in sheet.rows:
        before, after = (sheet.text(row, at) for at in ends)
        if not after and words.is_total(sheet.text(row, 0)):
            continue
        if (not before or is_wildcard(before)) and (not after or is_wildcard(after)):
            before, after = before or _EVERY, after or _EVERY
        else:
            before, after = (sheet.name(row, at, "product") for at in ends)
        parts.setdefault(sheet.text(row, attribute), []).extend(
            Entry(row, at, before, after, lanes[row] if lane < 0 else lane)
            for at, lane in values.items()
        )
    direction = sheet.options.choice("changeover_from", "rows", "columns", "both")
    hints = {term for at in ends for term in words.terms(sheet.header[at])}
    banned = {row for at in rules for row in sheet.rows if _is_banned(sheet, row, at)}
    return Layout(names, parts or {"": []}, list(values), hints, direction, banned=banned)


def _by_next_product(
    sheet: Sheet, names: Names, lane: int | None, lanes: dict[int, int]
) -> Layout | None:
    """A setup that is the same whatever ran before: `product,setup time`."""
    columns = sheet.other_columns(lane)
    if len(columns) != 2 or names.find(sheet.header[columns[1]]) is not None:
        return None
    label, value = columns
    is_setup = words.mentions(sheet.header[value], words.SETUP | words.TIME | words.MONEY)
    if not is_setup or not words.means(sheet.header[label], words.PRODUCT | words.GROUP | {"to"}):
        return None
    sheet.note("each value was read as the changeover to its product, from any other.")
    entries = [
        Entry(row, value, _EVERY, sheet.name(row, label, "product"), lanes[row])
        for row in sheet.rows
    ]
    hints = {*words.terms(sheet.header[label])}
    return Layout(names, {"": entries}, [value], hints, "rows")


def _is_banned(sheet: Sheet, row: int, column: int) -> bool:
    says_no = words.key(sheet.text(row, column)) in _NO
    if words.means(sheet.header[column], _ALLOWED):
        return says_no
    return not says_no and not sheet.is_blank(row, column)


def _value_column(sheet: Sheet, columns: list[int], needs_times: bool) -> int:
    if sheet.options.changeover_column is not None:
        return sheet.find(sheet.options.changeover_column)

    def holds(at: int, vocabulary: frozenset[str], dimension: Dimension) -> bool:
        unit = sheet.unit(at)
        return unit.dimension is dimension if unit else words.mentions(sheet.header[at], vocabulary)

    numeric = [at for at in columns if sheet.is_numeric(at)] or columns
    costs = [at for at in numeric if holds(at, words.MONEY, Dimension.MONEY)]
    times = [at for at in numeric if holds(at, words.TIME | words.SETUP, Dimension.TIME)]
    times = [at for at in times if at not in costs]
    wanted = costs if "cost" in sheet.table.name.casefold().split() else times
    counters = sheet.columns(words.COUNTER | words.IDENTIFIER)
    found = (wanted if needs_times else []) or sorted(times + costs)
    found = found or [at for at in numeric if at not in counters]
    if not found:
        raise sheet.error("beside from and to there must be a column of times or costs.")
    if len(found) > 1:
        options = " or ".join(sheet.mapping.advice("changeover_column", [at]) for at in found[:6])
        raise sheet.error(
            f"each of {sheet.mapping.listed(found)} may be what a changeover takes. Give {options}."
        )
    return found[0]


def _matrix(
    sheet: Sheet, names: Names, lane: int | None, lanes: dict[int, int], direction: str | None
) -> Layout:
    across = Names([_label(heading, names) for heading in sheet.header])
    is_bare = len(sheet.header) == len(sheet.rows) + 1 and all(map(is_figure, sheet.header))
    if is_bare and any(names.find(heading) is None for heading in sheet.header[1:]):
        raise sheet.error("the matrix has no names. Add a first row with the products, in order.")
    leading = [at for at in range(len(sheet.header)) if at != lane][:3] or [0]
    start = leading[0]
    # Columns before the labels may hold a word for the axis, or the row's number.
    for at in leading[1:]:
        is_labels = (
            not sheet.header[at] or not sheet.is_numeric(at) or at in _ends(sheet, words.FROM)
        )
        if is_labels and names.find(across.names[at]) is None:
            start = max(start, at, key=lambda column: _matches(sheet, column, across))
    columns = [at for at in sheet.other_columns(lane) if at > start]
    columns = [at for at in columns if not _is_total(sheet.header[at], names)]
    is_square = len(sheet.rows) == len(sheet.header) and sheet.is_numeric(0)
    if is_unlabelled := is_square and names.find(sheet.header[0]) is not None:
        columns = list(range(len(sheet.header)))
        sheet.note("the rows have no names, and were read in the order of the columns.")
    sheet.headings(columns, "product")
    side = {sheet.text(row, at) for row in sheet.rows for at in leading if at < start}
    corner = " ".join(sheet.header[at] for at in leading if at <= start)
    is_flipped = direction == "columns"
    if direction is None and rows_are_to(sheet, corner, side):
        is_flipped = True
        sheet.note(
            "the rows were read as the products changed to. If they are changed from, give "
            f"{advice('changeover_from', 'rows')}."
        )
    entries: list[Entry] = []
    labels = across.names
    for index, row in enumerate(sheet.rows):
        down = labels[index] if is_unlabelled else _label(sheet.name(row, start, "product"), names)
        if _is_total(down, names):
            continue
        if is_flipped:
            entries += [Entry(row, at, labels[at], down, lanes[row]) for at in columns]
        else:
            entries += [Entry(row, at, down, labels[at], lanes[row]) for at in columns]
    return Layout(
        names, {"": entries}, columns, {*words.terms(corner)}, direction, True, is_flipped
    )


def _is_total(label: str, names: Names) -> bool:
    return names.find(label) is None and words.is_total(label)


def _label(text: str, names: Names) -> str:
    """A label as the demand spells it, without a `to` or `from` before it."""
    for spelling in (text, re.sub(r"(?i)^(to|from)[ _:]+", "", text)):
        if (found := names.find(spelling)) is not None:
            return names.names[found]
    return spelling


def _machine_column(sheet: Sheet, names: Names) -> int | None:
    start = sheet.column("from", words.FROM) or 0
    found = (
        at
        for at in sheet.columns(words.MACHINE | {"line"})
        if at < start or names.find(sheet.header[at]) is None
    )
    return next(found, None)


def _lanes(sheet: Sheet, column: int | None, machines: Sequence[str] | None) -> dict[int, int]:
    """For each row, the index of its machine, or -1."""
    written = {row: sheet.text(row, column) for row in sheet.rows}
    if column is None or machines is None:
        if len(set(written.values())) > 1:
            raise sheet.error(
                "there are several machines, but the problem is one line. Keep the rows of one.",
                None,
                column,
            )
        return dict.fromkeys(written, -1)
    names = Names(machines)
    numbers = {str(number): number - 1 for number in range(1, len(machines) + 1)}
    by_number = not any(name.isdigit() for name in machines)

    def lane(row: int, name: str) -> int:
        if by_number and name in numbers:
            return numbers[name]
        if not name or (names.find(name) is None and is_wildcard(name)):
            return -1
        return names.at(sheet, row, column, "machine")

    return {row: lane(row, name) for row, name in written.items()}
