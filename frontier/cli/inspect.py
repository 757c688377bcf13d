"""`frontier inspect`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from frontier.cli.common import Source, takes_problem
from frontier.core.errors import InputError
from frontier.files.options import ReadOptions, flag

if TYPE_CHECKING:
    from frontier.files.inspection import Preview

_SHOWN_COLUMNS, _CELL_WIDTH = 12, 18


@takes_problem
def inspect(source: Source) -> None:
    """Show how a file is read: the role of each column, and its first rows. Solves nothing."""
    from frontier.files.inspection import preview_file
    from frontier.files.reader import open_file

    if source.path is None:
        raise InputError("There is no file to inspect. Name one, as in: frontier inspect week.csv")
    found = preview_file(open_file(source.path, ReadOptions(**source.options)))
    if found.headings:
        _print_table(found)
    for note in found.notes:
        print(f"Note: {note}")
    for question in found.questions:
        if question not in (found.error or ""):
            print(f"Also open: {question}")
    if found.error:
        raise InputError(found.error)
    print(found.summary)


def _print_table(found: "Preview") -> None:
    from frontier.files.tables.mapping import ColumnRole, advice

    line = "column" if found.is_transposed else "row"
    print(f"{found.place}: {found.row_count:,} {line}{'s' * (found.row_count != 1)} of data\n")
    roles = [f"{role}{'?' * (at in found.unsure)}" for at, role in enumerate(found.roles)]
    numbers = map(str, range(1, len(roles) + 1))
    columns = zip(numbers, found.headings, roles, found.reasons, strict=True)
    _print_aligned([("#", "heading", "role", "why"), *columns], 60)
    rows = [(str(n), *row) for n, row in zip(found.row_numbers, found.rows, strict=True)]
    shown = [row[: _SHOWN_COLUMNS + 1] for row in [(line, *found.headings), *rows]]
    _print_aligned(shown, _CELL_WIDTH)
    if len(roles) > _SHOWN_COLUMNS:
        print(f"The rows go on for {len(roles) - _SHOWN_COLUMNS:,} more columns.")
    for kind, places in found.other_rows.items():
        more = f" and {len(places) - 10:,} more" if len(places) > 10 else ""
        print(f"Not data ({kind}): {', '.join(map(str, places[:10]))}{more}")
    if len(roles) <= 3 * _SHOWN_COLUMNS:
        print(f"As an option: {advice('columns', found.columns_option(found.roles))}")
    names = ", ".join(role for role in ColumnRole if role is not ColumnRole.SETTING)
    print(f"Roles for {flag('columns')}: {names}\n")


def _print_aligned(rows: Sequence[Sequence[str]], most: int) -> None:
    texts = [[" ".join(cell.split()) for cell in row] for row in rows]
    cut = [
        [cell if len(cell) <= most else f"{cell[: most - 3]}..." for cell in row] for row in texts
    ]
    widths = [max(map(len, column)) for column in zip(*cut, strict=True)]
    for row in cut:
        print("  ".join(c.ljust(width) for c, width in zip(row, widths, strict=True)).rstrip())
    print()
