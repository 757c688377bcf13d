"""The roles of the columns of numbers beside the quantity: processing times, or no use."""

import re

from frontier.files.tables import words
from frontier.files.tables.columns import Column, Holds
from frontier.files.tables.machine_evidence import Verdict, has_faulty_times, judge, judge_columns
from frontier.files.tables.mapping import ColumnRole, advice
from frontier.files.tables.open_columns import OpenColumns
from frontier.files.tables.quantity_roles import ask_if_quantity_is_missing

_ALSO_NO_MACHINE = words.vocabulary("pack packaging finish form format")
"""Alone in a table, these are as likely to be a size or a code."""
_OFTEN_CODES = words.vocabulary("paint mould mold press coating dye oven")


def assign_numbers(table: OpenColumns) -> None:
    """Give the remaining columns of numbers their roles, and say which are not used."""
    numeric = [column for column in table.open() if column.is_numeric or has_faulty_times(column)]
    _assign_unheaded(table, [column for column in numeric if not column.heading])
    numeric = [column for column in numeric if column.heading]
    verdicts = judge_columns(table, numeric)
    candidates = [column for column in numeric if verdicts[column] is not Verdict.OTHER]
    is_named = table.sheet.options.machines is not None
    if table.numbers_are in (ColumnRole.MACHINE, ColumnRole.OPTION) and not is_named:
        for column in candidates:
            may_count = table.lacks_quantity and column.mentions(words.MAY_BE_QUANTITY)
            if verdicts[column] is Verdict.MACHINE or not may_count:
                table.give([column], table.numbers_are, "holds numbers")
    elif table.numbers_are is None and not is_named:
        _assign_machines(table, candidates, verdicts, len(candidates) < len(numeric))
    if not is_named:
        _order_machines(table)
    unused = [column for column in numeric if column.index not in table.mapping.roles]
    _leave(table, unused)
    unknown = [column for column in candidates if not is_named]
    ask_if_quantity_is_missing(table, unused, unknown)


def _leave(table: OpenColumns, unused: list[Column]) -> None:
    is_shop = table.numbers_are in (None, ColumnRole.MACHINE)
    idle = [column for column in table.open() if column.holds is Holds.NOTHING and is_shop]
    if idle := [column for column in idle if judge(column) is Verdict.MACHINE]:
        table.sheet.note(f"no times, so not read as machines: {table.listed(idle)}.")
    if unused:
        role = ColumnRole.CARRIED if table.is_list else ColumnRole.LEFT_OUT
        table.give(unused, role, "other figures")
        table.sheet.note(
            f"not {'read as machines' if is_shop else 'used'}: {table.listed(unused)}."
        )
        _note_backlog(table, unused)
        _ask_about_routing(table, unused)


def _note_backlog(table: OpenColumns, unused: list[Column]) -> None:
    quantities = [table.all[at] for at in table.mapping.columns(ColumnRole.QUANTITY)]
    if quantities and (late := [column for column in unused if column.means(words.BACKLOG)]):
        both = table.advice("columns", late + quantities, ColumnRole.QUANTITY)
        table.sheet.note(f"{table.listed(late)} is no part of the demand. To add it, give {both}.")


def _assign_unheaded(table: OpenColumns, columns: list[Column]) -> None:
    for column in columns:
        is_stray = 2 * column.values.total() < len(column.cells)
        if column.index == 0 and column.is_unique:
            table.give([column], ColumnRole.LEFT_OUT, "numbers the rows")
        elif is_stray or table.sheet.options.machines is not None:
            table.give([column], ColumnRole.LEFT_OUT, "numbers without a heading")
            table.sheet.note(f"the numbers in {table.listed([column])} were not used.")
    if rest := [column for column in columns if column in table.open()]:
        roles = [ColumnRole.QUANTITY] if table.lacks_quantity else []
        roles += [ColumnRole.MACHINE] * (table.numbers_are in (None, ColumnRole.MACHINE))
        options = (table.advice("columns", rest, role) for role in (*roles, ColumnRole.LEFT_OUT))
        table.ask(
            rest,
            ColumnRole.LEFT_OUT,
            f"{table.listed(rest)} holds numbers but has no heading. Add one, or give "
            f"{' or '.join(options)}.",
        )


def _assign_machines(
    table: OpenColumns, columns: list[Column], verdicts: dict[Column, Verdict], has_others: bool
) -> None:
    named = table.mapping.columns(ColumnRole.MACHINE)
    timed = [c for c in columns if c.holds is Holds.TIMES and verdicts[c] is Verdict.UNKNOWN]
    sure = [column for column in columns if verdicts[column] is Verdict.MACHINE]
    sure = [c for c in columns if c in sure or (c in timed and len(sure + timed + named) > 1)]
    if len(columns) == 1 and not named and words.key(columns[0].heading) in _ALSO_NO_MACHINE:
        sure = sure if columns[0].holds is Holds.TIMES else []
    unsure = [column for column in columns if column not in sure]
    table.give(sure, ColumnRole.MACHINE, "its heading or its unit")
    if not unsure:
        if len(sure) == 1 and not named and words.key(sure[0].heading) in _OFTEN_CODES:
            none = advice("machines", "none")
            table.sheet.note(f"{table.listed(sure)} was read as a machine. If not, give {none}.")
        return
    is_doubtful = any(verdicts[column] is Verdict.DOUBTFUL for column in unsure)
    if not (sure or named or is_doubtful) and _belong_to_orders(table, unsure):
        return
    if not (sure or named) and _are_parts_of_quantity(table, unsure):
        return
    is_doubtful = is_doubtful or (not sure and _are_marks(unsure))
    counts = _may_be_quantity(table, unsure, sure)
    is_alone = len(columns) + len(named) == 1
    if counts or is_doubtful or is_alone or has_others or not _may_be_times(table, unsure, sure):
        _ask_about_machines(table, unsure, counts)
    else:
        table.give(unsure, ColumnRole.MACHINE, "numbers that could be nothing else")
        instead = table.advice("machines", sure) if sure else advice("machines", "none")
        table.sheet.note(f"{table.listed(unsure)} were read as machines. If not, give {instead}.")


def _belong_to_orders(table: OpenColumns, columns: list[Column]) -> bool:
    """Beside a quantity, numbers that differ between the orders of one product are no times."""
    product = table.having(ColumnRole.PRODUCT)
    if product is None or table.lacks_quantity or _are_marks(columns):
        return False
    is_series = len(columns) > 1 and words.series(c.heading for c in columns) is not None
    return not is_series and not any(c.holds is Holds.TIMES or c.follows(product) for c in columns)


def _are_parts_of_quantity(table: OpenColumns, columns: list[Column]) -> bool:
    """As the demand by region or by size is."""
    quantity = table.having(ColumnRole.QUANTITY)
    return quantity is not None and len(quantity.values) > 1 and quantity.adds_up(columns)


def _are_marks(columns: list[Column]) -> bool:
    return len(columns) > 1 and all({*map(str, c.values)} <= {"0", "1"} for c in columns)


def _order_machines(table: OpenColumns) -> None:
    """Machines that were not listed by `--machines` follow each other as their columns do."""
    roles = table.mapping.roles
    for at in sorted(table.mapping.columns(ColumnRole.MACHINE)):
        roles[at] = roles.pop(at)


def _may_be_quantity(table: OpenColumns, unsure: list[Column], sure: list[Column]) -> list[Column]:
    if not table.lacks_quantity or table.sheet.options.demand is not None:
        return []
    product = table.having(ColumnRole.PRODUCT)
    lists_jobs = product is not None and product.means(words.JOB)
    if len(unsure) > 1 and "abcdefghijklmnopqrst".startswith(
        "".join(c.heading for c in unsure).lower()
    ):
        return []
    return [
        column
        for column in unsure
        if column.may_count or column.holds is Holds.RATES
        if column.mentions(words.MAY_BE_QUANTITY | words.QUANTITY) or not lists_jobs
        if not (sure and sure[0].index < column.index < sure[-1].index)
    ]


def _may_be_times(table: OpenColumns, unsure: list[Column], sure: list[Column]) -> bool:
    """Times belong to a product, differ between products, and are no codes."""
    product = table.having(ColumnRole.PRODUCT)
    is_series = words.series(column.heading for column in unsure) is not None and len(unsure) > 1
    if table.having(ColumnRole.IDENTIFIER) and not sure and not is_series:
        # An order list has many other figures. Only a product that repeats them tells for times.
        repeats = product is not None and len(product.values) < product.values.total()
        if not repeats or any(len(column.values) < 2 for column in unsure):
            return False
    for column in unsure:
        is_code = any(re.fullmatch(r"0\d+|\d{6,}", str(cell)) for cell in column.sample)
        counts_rows = len(column.cells) > 3 and len(column.values) > 3 and column.counts_rows
        is_before = product is not None and column.index < product.index
        if is_code or is_before or (counts_rows and not is_series):
            return False
        if product and not column.follows(product):
            return False
    return True


def _ask_about_machines(table: OpenColumns, unsure: list[Column], counts: list[Column]) -> None:
    mapping = table.mapping
    sure = sorted(mapping.columns(ColumnRole.MACHINE))
    with_them = mapping.advice("machines", sorted([*sure, *(column.index for column in unsure)]))
    without = mapping.advice("machines", sure) if sure else advice("machines", "none")
    if rates := [column for column in unsure if column.holds is Holds.RATES]:
        question = (
            f"{table.listed(rates)} holds a rate, not a time. To use the time that one unit "
            f"takes, give {with_them}; to leave it out, {without}."
        )
    else:
        question = (
            f"it is unclear whether {table.listed(unsure)} holds processing times. If so, give "
            f"{with_them}; if not, {without}."
        )
    is_series = len(counts) > 1 and words.series(column.heading for column in counts) is not None
    if is_series or len(counts) > 2:
        spread = table.advice("columns", counts, ColumnRole.QUANTITY)
        question += f" If they are the demand of several periods, give {spread}."
    if counts and not is_series:
        options = " or ".join(table.advice("demand_column", [column]) for column in counts[:4])
        question += f" If it is the demand, give {options}."
    if _are_marks(unsure):
        question += f" If they mark options, give {advice('kind', 'assembly-line')}."
    table.ask(unsure, ColumnRole.MACHINE, question)
    if len(counts) == 1:
        table.give(counts, ColumnRole.QUANTITY, "unclear")


def _ask_about_routing(table: OpenColumns, unused: list[Column]) -> None:
    """An order that has a row for each of its operations would be counted once for each."""
    product, order = table.having(ColumnRole.PRODUCT), table.having(ColumnRole.IDENTIFIER)
    steps = [column for column in unused if column.means(words.OPERATION)]
    if not (product and order and steps):
        return
    lines = list(zip(order.cells, product.cells, strict=True))
    if len(set(lines)) < len(set(zip(lines, steps[0].cells, strict=True))):
        table.ask(
            steps[:1],
            ColumnRole.CARRIED,
            f"an order has a row for each {table.listed(steps[:1])}, so its quantity may be "
            "repeated. Keep one row of each order; if all rows are to be added up, give "
            f"{table.advice('columns', steps[:1], ColumnRole.CARRIED)}.",
        )
