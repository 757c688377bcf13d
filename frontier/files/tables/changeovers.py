"""From-to tables: their values for each pair of products, whichever way they are given."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from frontier.core.arrays import Floats
from frontier.core.errors import shown
from frontier.core.frozen import plain
from frontier.core.limits import MAX_TABLE_CELLS
from frontier.core.table import Table
from frontier.files.tables import words
from frontier.files.tables.changeover_layouts import Entry, Layout, find_layout, is_wildcard
from frontier.files.tables.mapping import advice
from frontier.files.tables.measures import is_figure
from frontier.files.tables.sheets import Names, Sheet, listed
from frontier.files.tables.times import Times

CHANGEOVERS = "Changeovers"
CHANGEOVER_NAMES = (CHANGEOVERS, "Changeover", "Changeover times", "Setups", "Setup times")
_FORBIDDEN = words.vocabulary(
    "x xx xxx inf infinity n/a na no never forbidden not_allowed impossible blocked verboten "
    "gesperrt nein interdit prohibido vietato proibido"
)


def changeover_table(
    name: str,
    matrices: Any,
    products: Sequence[str],
    machines: Sequence[str] | None = None,
    lane: str = "machine",
    forbidden: Iterable[Sequence[str]] | None = None,
) -> Table:
    """A matrix, or one for each machine below each other. Without data, a header for rows."""
    lead = () if machines is None else (lane,)
    if matrices is None:
        value = "cost" if machines is None or "cost" in name else "time"
        return Table(name, (*lead, "from", "to", value), ())
    never = {tuple(pair) for pair in forbidden or ()}
    labels = [()] if machines is None else [(machine,) for machine in machines]
    rows = (
        (
            *label,
            before,
            *("x" if (before, to) in never else v for to, v in zip(products, row, strict=True)),
        )
        for label, matrix in zip(labels, [matrices] if machines is None else matrices, strict=True)
        for before, row in zip(products, matrix, strict=True)
    )
    return Table(name, (*lead, "from", *products), tuple(rows))


def read_changeovers(
    sheet: Sheet | None, products: Sequence[str], machines: Sequence[str] | None = None
) -> Any:
    """`[from][to]`, or `[machine][from][to]`. A row without a machine holds for all of them."""
    if sheet is None:
        return None
    values = _Reader(sheet, products, machines, may_forbid=False).values()
    return plain(values[0] if machines is None else values)


def read_line_changeovers(sheet: Sheet | None, products: Sequence[str]) -> dict[str, Any]:
    """The keys `changeovers` and `forbidden`, where the table has something for them."""
    if sheet is None:
        return {}
    values = _Reader(sheet, products, None, may_forbid=True).values()[0]
    never = np.isinf(values)
    pairs = [[products[before], products[after]] for before, after in np.argwhere(never)]
    values[never] = 0
    if not pairs:
        return {"changeovers": plain(values)}
    sheet.note(
        f"changeovers that are never made: {len(pairs):,}, such as {shown(pairs[0][0])} to "
        f"{shown(pairs[0][1])}."
    )
    return {"forbidden": pairs} | ({"changeovers": plain(values)} if values.any() else {})


class _Reader:
    """Works in layers, one for each machine. NaN is a gap, and infinity a forbidden pair."""

    def __init__(
        self,
        sheet: Sheet,
        products: Sequence[str],
        machines: Sequence[str] | None,
        may_forbid: bool,
    ) -> None:
        self.sheet, self.products, self.may_forbid = sheet, products, may_forbid
        self.depth = len(machines or "1")
        if self.depth * len(products) ** 2 > MAX_TABLE_CELLS:
            raise sheet.error(
                f"changeovers between {len(products):,} products would be over "
                f"{MAX_TABLE_CELLS:,} numbers. Group similar products into families."
            )
        self.layout: Layout = find_layout(sheet, Names(products), machines)
        unit = sheet.main.time_unit if sheet.main else None
        columns, names = self.layout.columns, self.layout.names
        named = {at for at in columns if names.find(sheet.header[at]) is not None}
        self.times = Times(sheet, columns, unit, named if self.layout.is_matrix else ())

    def values(self) -> Floats:
        parts = [self._part(name, entries) for name, entries in self.layout.parts.items()]
        if len(parts) == 1:
            return parts[0]
        rule = self.sheet.options.choice("changeover_combine", "sum", "max")
        if rule is None:
            raise self.sheet.error(
                f"a changeover may change each of {listed(self.layout.parts)}. If their values add "
                f"up, give {advice('changeover_combine', 'sum')}; if the largest counts, "
                f"{advice('changeover_combine', 'max')}."
            )
        combined: Floats = (np.sum if rule == "sum" else np.max)(parts, axis=0)
        return combined

    def _part(self, attribute: str, entries: list[Entry]) -> Floats:
        sheet, count = self.sheet, len(self.products)
        labels = list(dict.fromkeys(label for entry in entries for label in entry[2:4]))
        groups = self._groups(attribute, labels)
        members = self._members(labels, groups)
        if any(not members[label] for label in labels):
            sheet.note("changeovers of products that are not in the demand were left out.")
        entries = self._mirrored(entries, labels)
        if self.layout.is_matrix and not any(map(is_wildcard, labels)):
            self._check_matrix(entries, members)
        # The last layer holds the rows that name no machine. A rank says how specific a row is.
        given = {lane: np.full((count, count), np.nan) for lane in {-1, *(e.lane for e in entries)}}
        ranks = {label: self._rank(label) for label in labels}
        by_rank: dict[tuple[int, int], list[Entry]] = {}
        for entry in entries:
            if members[entry.before] and members[entry.after]:
                rank = ranks[entry.before] + ranks[entry.after]
                by_rank.setdefault((-rank, entry.lane), []).append(entry)
        for (rank, lane), ranked in sorted(by_rank.items()):
            self._fill(given[lane], ranked, members, groups.values() if rank > -2 else ())
        for group in groups.values():
            block = np.ix_(group, group)
            given[-1][block] = np.where(np.isnan(given[-1][block]), 0, given[-1][block])
        layers = [given.get(lane, given[-1]) for lane in range(self.depth)]
        merged = np.stack([np.where(np.isnan(layer), given[-1], layer) for layer in layers])
        self._note_gaps(merged)
        return np.where(np.isnan(merged), 0, merged)

    def _rank(self, label: str) -> int:
        """3 for a product, 1 for a group, and 0 for any."""
        return 3 if self.layout.names.find(label) is not None else 0 if is_wildcard(label) else 1

    def _members(self, labels: list[str], groups: dict[str, list[int]]) -> dict[str, list[int]]:
        """The products for which each label stands."""
        names, group_names = self.layout.names, Names(list(groups))
        members: dict[str, list[int]] = {label: [] for label in labels}
        for label in labels:
            if (at := names.find(label)) is not None:
                members[label] = [at]
            elif (at := group_names.find(label)) is not None:
                members[label] = groups[group_names.names[at]]
            elif "*" in label and not is_wildcard(label):
                members[label] = [at for at, n in enumerate(self.products) if fnmatchcase(n, label)]
        wild = [label for label in labels if not members[label] and is_wildcard(label)]
        named = {at for found in members.values() for at in found}
        absent = [name for at, name in enumerate(self.products) if at not in named]
        has_default = bool(wild) and (bool(named) or wild == labels)
        if absent and len(self.products) > 1 and not has_default:
            raise self._missing("column" if self.layout.is_matrix else None, absent)
        return members | {label: list(range(len(self.products))) for label in wild}

    def _check_matrix(self, entries: list[Entry], members: dict[str, list[int]]) -> None:
        sides = ({entry.after for entry in entries}, {entry.before for entry in entries})
        for what, side in zip(
            ("column", "row"), sides[:: -1 if self.layout.is_flipped else 1], strict=True
        ):
            found = {at for label in side for at in members[label]}
            if absent := [name for at, name in enumerate(self.products) if at not in found]:
                raise self._missing(what, absent)

    def _missing(self, what: str | None, absent: list[str]) -> Exception:
        cause = f"the matrix has no {what}" if what else "there are no changeovers"
        return self.sheet.error(
            f"{cause} for {listed(absent)}. Add them or check the spelling. If the table is by "
            "family, give the demand a column with each product's family."
        )

    def _groups(self, attribute: str, labels: list[str]) -> dict[str, list[int]]:
        """The products by their value in that column of the demand which the table is about."""
        others = Names([label for label in labels if self._rank(label) == 1])
        if not others.names and any(self._rank(label) for label in labels):
            return {}
        found: dict[str, dict[str, list[int]]] = {}
        for heading, values in (self.sheet.main.attributes() if self.sheet.main else {}).items():
            for at, product in enumerate(self.products):
                if value := values.get(product):
                    found.setdefault(heading, {}).setdefault(value, []).append(at)
        sizes = {
            heading: sum(
                len(held) for name, held in groups.items() if others.find(name) is not None
            )
            for heading, groups in found.items()
        }
        hints = {*words.terms(attribute)} or self.layout.hints
        fitting = [heading for heading in found if sizes[heading] or not others.names]
        named = [heading for heading in fitting if hints & {*words.terms(heading)}]
        best = named or [h for h in fitting if 0 < sizes[h] == max(sizes.values())]
        if attribute and not best:
            raise self.sheet.error(f"the demand has no column {shown(attribute)} with these names.")
        if any(found[heading] != found[best[0]] for heading in best):
            raise self.sheet.error(
                f"its names are in each of the demand's columns {listed(best)}. Say which in the "
                f"heading, as in 'from {best[0]}'."
            )
        if best:
            self.sheet.note(f"products were matched by their {shown(best[0])}.")
        return found[best[0]] if best else {}

    def _mirrored(self, entries: list[Entry], labels: list[str]) -> list[Entry]:
        """A triangle holds for both directions."""
        sheet, is_matrix = self.sheet, self.layout.is_matrix
        filled = [e for e in entries if e.before == e.after or not _is_gap(sheet, e)]
        if len(filled) == len(entries) and is_matrix and len(filled) >= len(labels) ** 2:
            return entries
        pairs = {(e.before, e.after) for e in filled if e.before != e.after}
        direction, count = self.layout.direction, len(labels)
        is_triangle = len(pairs) == len({*map(frozenset, pairs)}) == count * (count - 1) // 2 > 1
        if direction != "both" and (not is_triangle or any(map(is_wildcard, labels))):
            return entries
        if direction is None and not is_matrix:
            raise sheet.error(
                "each pair is listed in one direction only. If its value holds for both, give "
                f"{advice('changeover_from', 'both')}; if the way back is free, "
                f"{advice('changeover_from', 'rows')}."
            )
        if direction != "both" and not is_matrix:
            return entries
        sheet.note("a value given for one direction holds for both.")
        given = {(e.lane, e.before, e.after) for e in filled}
        back = [e._replace(before=e.after, after=e.before) for e in filled]
        return filled + [e for e in back if (e.lane, e.before, e.after) not in given]

    def _fill(
        self,
        layer: Floats,
        entries: list[Entry],
        members: dict[str, list[int]],
        spared: Iterable[list[int]],
    ) -> None:
        """Fill the gaps from rows that are equally specific, and so must agree.

        Staying within one of the `spared` groups is no changeover, whatever a wildcard says.
        """
        new, is_open = np.full(layer.shape, np.nan), np.isnan(layer)
        for group in spared:
            is_open[np.ix_(group, group)] = False
        for entry in entries:
            if (value := self._value(entry)) is None:
                continue
            down, across = members[entry.before], members[entry.after]
            is_pair = len(down) == len(across) == 1 and self._rank(entry.before) == 3
            for before in down:
                for after in across:
                    if (before == after and not is_pair) or not is_open[before, after]:
                        continue
                    if new[before, after] >= 0 and new[before, after] != value:
                        pair = f"{shown(self.products[before])} to {shown(self.products[after])}"
                        fix = "Keep one." if is_pair else "Keep one, or add a row for this pair."
                        cause = f"{pair} has another value in an earlier row. {fix}"
                        raise self.sheet.error(cause, entry.row, entry.column)
                    new[before, after] = value
        np.copyto(layer, new, where=is_open)

    def _value(self, entry: Entry) -> float | None:
        sheet, (row, column, before, after, _) = self.sheet, entry
        cell = sheet.cell(row, column)
        cell = "x" if row in self.layout.banned else cell
        if is_figure(cell) or str(cell).startswith(("=", "#")):
            return self.times.read(row, column)
        if before == after and not is_wildcard(before):
            return None
        if words.key(str(cell)) in _FORBIDDEN or cell in ("×", "✗", "✕", "∞"):
            if self.may_forbid:
                return np.inf
            raise sheet.error(
                f"{shown(cell)} forbids a changeover, but this kind of problem has no forbidden "
                "changeovers. Give a time, if need be a long one.",
                row,
                column,
            )
        if sheet.is_blank(row, column):
            found = "the cell is empty" if cell is None else f"{shown(cell)} may mean free or never"
            never = ", or x if it is never made" if self.may_forbid else ""
            raise sheet.error(
                f"{found}. Fill in a number, 0 for none{never}. If each value holds for both "
                f"directions, give {advice('changeover_from', 'both')}.",
                row,
                column,
            )
        return self.times.read(row, column)

    def _note_gaps(self, matrices: Floats) -> None:
        gaps = np.isnan(matrices) & ~np.eye(len(self.products), dtype=np.bool_)
        if gaps.any():
            _, before, after = map(int, np.unravel_index(gaps.argmax(), gaps.shape))
            self.sheet.note(
                f"changeovers that are not listed count as 0: {int(gaps.sum()):,} of them, such as "
                f"{shown(self.products[before])} to {shown(self.products[after])}."
            )


def _is_gap(sheet: Sheet, entry: Entry) -> bool:
    cell = sheet.cell(entry.row, entry.column)
    return cell is None or (isinstance(cell, str) and not cell.strip("-–—"))
