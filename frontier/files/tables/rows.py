"""The rows that hold no demand: totals, remarks, and periods that were not asked for."""

import math
from collections.abc import Sequence

from frontier.core.errors import shown, unknown
from frontier.core.names import split_names
from frontier.files.options import flag
from frontier.files.tables import words
from frontier.files.tables.columns import rough_values
from frontier.files.tables.mapping import ColumnRole, RowRole, advice, named_rows
from frontier.files.tables.measures import is_figure
from frontier.files.tables.sheets import Sheet, listed

_NOTHING = (0.0, 0.0)
_FOOTERS = words.vocabulary(
    "capacity available available_time load utilisation utilization difference count min max "
    "minimum maximum kapazität auslastung differenz capacité charge capacidad"
)
_SETTINGS = words.SETUP | words.vocabulary(
    "capacity available_time load utilisation utilization machines number_of_machines operators "
    "buffer buffer_size makespan kapazität capacité capacidad"
)
_STATUS = words.vocabulary("status state order_status statut état estado stato")
_CLOSED = words.vocabulary(
    "cancelled canceled closed deleted done complete completed finished shipped delivered on_hold "
    "storniert erledigt abgeschlossen geliefert annulé annulée terminé cancelado cerrado annullato"
)


class _Sums:
    """Each row's amount, at its lowest and highest reading: 1.200 may be 1.2 or 1200."""

    def __init__(self, sheet: Sheet, columns: Sequence[int]) -> None:
        self.of = dict.fromkeys(sheet.rows, _NOTHING)
        for column in columns:
            cells = sheet.cells(column)
            found = {cell: rough_values(cell) or _NOTHING for cell in set(cells)}
            ends = {cell: (min(values), max(values)) for cell, values in found.items()}
            for row, cell in zip(sheet.rows, cells, strict=True):
                (low, high), (least, most) = self.of[row], ends[cell]
                self.of[row] = (low + least, high + most)

    def over(self, rows: Sequence[int]) -> tuple[float, float]:
        return sum(self.of[row][0] for row in rows), sum(self.of[row][1] for row in rows)

    def equals(self, row: int, *sums: tuple[float, float]) -> bool:
        values = (value for value in self.of[row] if value)
        return any(math.isclose(value, end) for value in values for sum_ in sums for end in sum_)


def drop_totals(sheet: Sheet, label: int, amounts: Sequence[int]) -> None:
    """Leave out the rows that add up other rows, and a footer below the table."""
    if sheet.rows and amounts and _is_header(sheet, sheet.rows[0], label, amounts):
        sheet.note(f"{sheet.table.row_name(sheet.rows[0])} is a header and was left out.")
        sheet.rows = sheet.rows[1:]
    rows, sums = sheet.rows, _Sums(sheet, amounts)
    told = [span for span, role in named_rows(sheet.options.rows) if role is RowRole.DATA]
    suspects = _suspects(sheet, label, amounts)
    kept: list[int] = []
    before, closed = _NOTHING, 0  # the sum of the first `closed` rows that were kept
    for at, row in enumerate(rows):
        if (row not in suspects and at < len(rows) - 3) or any(
            sheet.table.row_number(row) in span for span in told
        ):
            kept.append(row)
            continue
        part = sums.over(kept[closed:])
        total = (before[0] + part[0], before[1] + part[1])
        kind = None
        if row in suspects:
            # One row with the same amount above a blank label is a repeated order, not a total.
            runs = [(part, len(kept) - closed), (total, len(kept))]
            is_sum = sums.equals(row, *(sum_ for sum_, n in runs if n > 1 or suspects[row]))
            is_sum = is_sum and (bool(suspects[row]) or _holds_figures_only(sheet, row, amounts))
            if is_sum or (
                words.is_total(suspects[row]) and _heads_its_rows(sums, rows, at, suspects)
            ):
                kind = "a total"
            elif not suspects[row] and _is_section(sheet, row):
                kind = "a heading"
            elif kept:
                kind = _doubtful_total(sheet, row, suspects[row], label, amounts, total[1])
        if kind is None and kept and at >= len(rows) - 3:
            kind = _closing_row(sheet, row, label, sums, kept, closed == len(kept))
        if kind:
            sheet.note(f"{sheet.table.row_name(row)} is {kind} and was left out.")
            sheet.mapping.dropped_rows[row] = kind
            if kind != "a heading":
                before, closed = total, len(kept)
        else:
            kept.append(row)
    sheet.rows = kept
    if sheet.mapping.columns(ColumnRole.MACHINE):
        _ask_about_settings(sheet, label, told)
    if len(kept) > 2 and kept[-1] == rows[-1] and not told:
        _check_last_row(sheet, label, amounts, sums)


def _is_header(sheet: Sheet, row: int, label: int, amounts: Sequence[int]) -> bool:
    """As when cells are pasted together with their headings."""
    is_product = words.means(sheet.text(row, label), words.PRODUCT)
    return is_product and all(words.mentions(sheet.text(row, at), words.QUANTITY) for at in amounts)


def _suspects(sheet: Sheet, label: int, amounts: Sequence[int]) -> dict[int, str]:
    """The rows that have no name, or a word for a total, with that word."""
    found: dict[int, str] = {}
    for column in sorted({0, label} - {*amounts}):
        cells = sheet.cells(column)
        totals = {c for c in set(cells) if isinstance(c, str) and words.may_be_total(c)}
        for row, cell in zip(sheet.rows, cells, strict=True):
            if cell in totals:
                found[row] = str(cell)
            elif cell is None and column == label and row not in found:
                texts = (sheet.text(row, at) for at in range(len(sheet.header)))
                found[row] = next(filter(words.may_be_total, texts), "")
    # A pivot table has a product's total in the column of its weeks or customers.
    roles = (ColumnRole.PERIOD, ColumnRole.DUE, ColumnRole.GROUP, ColumnRole.CARRIED)
    for column in {*sheet.mapping.columns(*roles)} - {0, label}:
        cells = sheet.cells(column)
        if marks := {
            c for c in set(cells) if words.may_be_total(str(c)) and words.is_total(str(c))
        }:
            found |= {r: str(c) for r, c in zip(sheet.rows, cells, strict=True) if c in marks}
    return found


def _ask_about_settings(sheet: Sheet, label: int, told: Sequence[range]) -> None:
    """Above or below a shop's jobs, a row may describe the machines."""
    quantities = sheet.mapping.columns(ColumnRole.QUANTITY)
    for row in sheet.rows[:1] + sheet.rows[-3:]:
        number, name = sheet.table.row_number(row), sheet.text(row, label)
        is_open = not any(number in span for span in told)
        is_open = is_open and all(sheet.cell(row, at) is None for at in quantities)
        if is_open and words.key(name) in _SETTINGS:
            raise sheet.error(
                f"{shown(name)} may be no job. To do without it, give "
                f"{advice('rows', f'{number}=left-out')}; if it is one, "
                f"{advice('rows', f'{number}=data')}.",
                row,
            )


def _is_section(sheet: Sheet, row: int) -> bool:
    """Whether a row only names the family or the customer of those below it."""
    filled = [at for at in range(len(sheet.header)) if sheet.cell(row, at) is not None]
    is_label = filled == [0] and 0 in sheet.mapping.columns(ColumnRole.GROUP, ColumnRole.CARRIED)
    has_quantity = bool(sheet.mapping.columns(ColumnRole.QUANTITY))
    return is_label and has_quantity and not is_figure(sheet.cell(row, 0))


def _holds_figures_only(sheet: Sheet, row: int, amounts: Sequence[int]) -> bool:
    identifier = sheet.mapping.column(ColumnRole.IDENTIFIER)
    others = (sheet.cell(row, at) for at in range(len(sheet.header)) if at not in amounts)
    is_plain = all(cell is None or is_figure(cell) for cell in others)
    return is_plain and sheet.cell(row, identifier) is None


def _heads_its_rows(sums: _Sums, rows: list[int], at: int, suspects: dict[int, str]) -> bool:
    """Whether a total stands above what it adds up."""
    end = next((later for later in range(at + 1, len(rows)) if rows[later] in suspects), len(rows))
    groups = [rows[at + 1 : end]]
    if at == 0:
        groups.append([row for row in rows if row not in suspects])
    return sums.equals(rows[at], *(sums.over(group) for group in groups if len(group) > 1))


def _doubtful_total(
    sheet: Sheet, row: int, word: str, label: int, amounts: Sequence[int], total: float
) -> str | None:
    """A row that looks like a total, but is not the sum of others."""
    cells = [cell for at in amounts if (cell := sheet.cell(row, at)) is not None]
    is_last, is_named = row == sheet.rows[-1], words.is_total(word)
    is_alone = sheet.cell(row, label) is None
    if cells and all(str(cell).upper().startswith(("=SU", "=AGG")) for cell in cells):
        return "a total"
    if is_named and not cells and (is_last or is_alone):
        return "a total"
    number = sheet.table.row_number(row)
    if is_named and is_last and any(any(rough_values(cell)) for cell in cells):
        raise sheet.error(
            f"this total is {listed(cells)}, but the rows above add up to {total:.15g}. Correct "
            f"the row, or give {advice('rows', f'{number}=left-out')}; if it is a product, "
            f"{advice('rows', f'{number}=data')}.",
            row,
            amounts[0],
        )
    if word and not is_alone and (is_named or is_last):
        name = sheet.table.row_name(row)
        sheet.note(f"{name} is no sum of the rows above, so it was read as data.")
    return None


def _closing_row(
    sheet: Sheet, row: int, label: int, sums: _Sums, kept: list[int], closed: bool
) -> str | None:
    """An average, a capacity, or a lone sentence that a total or an empty row sets off."""
    quantities = sheet.mapping.columns(ColumnRole.QUANTITY)
    is_blank = bool(quantities) and all(sheet.cell(row, at) is None for at in quantities)
    if (closed or is_blank) and words.key(sheet.text(row, label)) in _FOOTERS:
        return "a footer"
    if words.is_average(sheet.text(row, label)):
        mean = sums.over(kept)[1] / len(kept)
        if any(math.isclose(value, mean, rel_tol=0.05) for value in sums.of[row]):
            return "an average"
    texts = [text for column in range(len(sheet.header)) if (text := sheet.text(row, column))]
    gap = sheet.table.row_number(row) - sheet.table.row_number(row - 1) > 1
    is_remark = len(texts[0].split()) > 2 or texts[0].startswith(("#", "("))
    is_lone = len(sheet.header) > 1 and len(texts) == 1 and not is_figure(texts[0])
    is_aside = is_blank and texts[0].startswith("(") and texts[0].endswith(")")
    return "a remark" if is_lone and (closed or is_aside or (gap and is_remark)) else None


def _check_last_row(sheet: Sheet, label: int, amounts: Sequence[int], sums: _Sums) -> None:
    """The last row may be a total under a word that we do not know."""
    *above, last = sheet.rows
    name = sheet.text(last, label)
    is_word = not any(map(str.isdigit, name)) and (len(name) > 2 or not name.isascii())
    is_count = name.startswith(f"{len(above)} ")  # as in "12 orders"
    if not (is_word or is_count) or not sums.equals(last, sums.over(above)):
        return
    if any(sheet.text(row, label) == name for row in above):
        return
    number = sheet.table.row_number(last)
    cause = f"{shown(name)} equals the sum of the rows above. If it is a total, give"
    cause += f" {advice('rows', f'{number}=left-out')}"
    each = (_Sums(sheet, [column]) for column in amounts)
    if len(amounts) > 1 and all(one.equals(last, one.over(above)) for one in each):
        raise sheet.error(f"{cause}; if it is a product, {advice('rows', f'{number}=data')}.", last)
    sheet.note(f"the last row, {cause}.")


def note_closed_orders(sheet: Sheet) -> None:
    """An export may still list orders that nobody will build."""
    for at in sheet.columns(_STATUS):
        cells = sheet.cells(at)
        closed = {cell for cell in set(cells) if words.key(str(cell)) in _CLOSED}
        rows = [row for row, cell in zip(sheet.rows, cells, strict=True) if cell in closed]
        if not rows:
            continue
        left_out = ",".join(f"{sheet.table.row_number(row)}=left-out" for row in rows)
        can_list = len(rows) <= 10 and len(rows) < len(cells) and sheet.options.rows is None
        fix = f"give {advice('rows', left_out)}" if can_list else "delete them"
        states = listed(sorted(map(str, closed)))
        sheet.note(f"rows with the status {states} are planned too. To leave them out, {fix}.")


def pick_period(sheet: Sheet) -> None:
    """Keep the columns or rows of the periods that were asked for, or say that all are added."""
    mapping, given = sheet.mapping, sheet.options.period
    spread = mapping.columns(ColumnRole.QUANTITY)
    dated = mapping.columns(ColumnRole.PERIOD) + mapping.columns(ColumnRole.DUE)
    if len(spread) > 1:
        labels = {at: sheet.header[at] for at in spread}
    else:
        labels = {row: sheet.text(row, dated[0]) for row in sheet.rows} if dated else {}
    known = list(dict.fromkeys(filter(None, labels.values())))
    if given is None:
        is_demand = len(spread) > 1 or mapping.column(ColumnRole.IDENTIFIER) is None
        if len(known) > 1 and is_demand and sheet.options.per_day is None:
            sheet.note(
                f"the demand of {listed(known, 4)} was added up. To plan one of them, give "
                f"{advice('period', known[0])}."
            )
        return
    if not known:
        raise sheet.error(f"{flag('period')} needs a column of periods, or a column for each.")
    names = given if isinstance(given, list | tuple) else [str(given)]
    if isinstance(given, str) and given not in known:
        names = split_names(given)
    if [words.key(str(name)) for name in names] == ["all"]:
        return
    if len(spread) < 2:
        # Of a week and a date, say, take the column that has what was asked for.
        columns = ({row: sheet.text(row, at) for row in sheet.rows} for at in dated)
        labels = next((c for c in columns if _matching(names[0], set(c.values()))), labels)
    wanted: set[str] = set()
    for name in names:
        if not (found := _matching(name, set(labels.values()))):
            raise sheet.error(str(unknown("period", name, known)))
        wanted |= found
    others = [at for at, label in labels.items() if label not in wanted]
    if len(spread) > 1:
        mapping.give(others, ColumnRole.LEFT_OUT, "another period")
    else:
        mapping.dropped_rows |= dict.fromkeys(others, "another period")
        sheet.rows = [row for row in sheet.rows if labels[row] in wanted]
        sheet.note(f"{len(others):,} rows of other periods were left out.")


def _matching(name: object, labels: set[str]) -> set[str]:
    """A day matches all its hours."""
    wanted = str(name).strip()
    if wanted in labels:
        return {wanted}
    plain = words.key(wanted)
    alike = {label for label in labels if label and words.key(label) == plain}
    return alike or {label for label in labels if label.startswith(f"{wanted} ") and ":" in label}
