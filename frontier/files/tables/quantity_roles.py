"""Which columns hold the quantity. It is never taken as 1 while a column could hold it."""

from collections.abc import Sequence
from itertools import takewhile

from frontier.files.tables import measures, periods, words
from frontier.files.tables.columns import ROUGH_COUNT, Column, Holds
from frontier.files.tables.mapping import ColumnRole, advice
from frontier.files.tables.open_columns import OpenColumns

_PER_PACK = words.vocabulary("batch lot pack packing packaging box pallet carton pro je par por")
_VAGUE = words.vocabulary("number n no nr num value share mix kg order_size job_size")
_FIGURE_ENDS = words.OTHER_FIGURE | words.TIME | words.vocabulary("class group type point unit")


def assign_quantity(table: OpenColumns) -> None:
    is_named = table.sheet.options.demand_column is not None
    spread = _period_columns(table)
    if table.lacks_quantity:
        found = _headed_as_quantity([column for column in table.open() if column not in spread])
        if not found and len(spread) == 1:  # such as "March demand"
            found, spread = _headed_as_quantity(spread), []
        if len({tuple(column.cells) for column in found}) > 1:
            table.choose(
                found, ColumnRole.QUANTITY, "demand", "demand_column", _adding_up(table, found)
            )
        else:
            table.give(found[:1], ColumnRole.QUANTITY, "its heading or its unit")
    quantity = table.having(ColumnRole.QUANTITY)
    if not spread:
        return
    picks = table.sheet.options.period is not None and not is_named
    if picks or (quantity is None and not is_named and len(spread) > 1):
        table.give([quantity] if quantity else [], ColumnRole.LEFT_OUT, "all periods together")
        parts = spread if picks else _without_subtotals(spread)
        table.give(parts, ColumnRole.QUANTITY, "the demand of a period")
        totals = [c for c in table.open() if c in spread or c.adds_up(parts)]
        totals = [column for column in totals if not words.names_a_machine(column.heading)]
        table.give(totals, ColumnRole.LEFT_OUT, "a sum of periods")
    elif quantity and words.series(c.heading for c in spread) == "w" and not is_named:
        # Beside a demand that is not their sum, W1 and W2 may as well be workstations.
        if quantity.adds_up(spread):
            table.give(spread, ColumnRole.LEFT_OUT, "parts of the quantity")
    elif quantity or is_named:
        table.give(spread, ColumnRole.LEFT_OUT, "periods, beside the quantity")
        table.sheet.note(f"periods that were not used: {table.listed(spread)}.")


def _adding_up(table: OpenColumns, columns: Sequence[Column]) -> str:
    """Advice for headings of one kind, such as `Early shift` and `Late shift`."""
    shared = set.intersection(*({*words.terms(column.heading)} for column in columns))
    is_apart = len({column.heading for column in columns}) == len(columns) > 1
    if not (shared - words.QUANTITY and is_apart and all(column.is_numeric for column in columns)):
        return ""
    return f" To add them up, give {table.advice('columns', columns, ColumnRole.QUANTITY)}."


def _period_columns(table: OpenColumns) -> list[Column]:
    """The columns of a demand that is spread over days, weeks or months."""
    columns = [c for c in table.open() if c.is_numeric or c.holds is Holds.NOTHING]
    columns = [column for column in columns if column.holds is not Holds.TIMES]
    return [columns[at] for at in periods.among([column.heading for column in columns])]


def _without_subtotals(columns: list[Column]) -> list[Column]:
    """A week or a quarter may stand before or after the days or months that it adds up."""
    grains = {column: periods.grain(column.heading) for column in columns}

    def is_subtotal(column: Column, beside: list[Column]) -> bool:
        run = list(takewhile(lambda other: not grains[other] & grains[column], beside))
        finest = [other for other in run if grains[other] & grains[run[0]]]
        return column.adds_up(finest)

    parts = columns
    for _ in range(2):  # quarters first, and then the year
        parts = [
            column
            for at, column in enumerate(parts)
            if not (is_subtotal(column, parts[:at][::-1]) or is_subtotal(column, parts[at + 1 :]))
        ]
    return parts


def _headed_as_quantity(columns: Sequence[Column]) -> list[Column]:
    fitting = [
        column
        for column in columns
        if column.holds not in (Holds.TIMES, Holds.DATES) and not _is_money(column)
        if column.has_numbers or not column.means(words.UNIT_OF_MEASURE)
    ]
    exact = [column for column in fitting if words.key(column.heading) in words.QUANTITY]
    unspoilt = [column for column in fitting if not column.mentions(words.NOT_A_QUANTITY)]
    loose = [
        column
        for column in unspoilt
        if column.mentions(words.QUANTITY) and column.holds is not Holds.RATES
    ]
    loose = [column for column in loose if not column.mentions(_PER_PACK)] or loose
    # An amount is often money, and a volume litres.
    plain = [c for c in exact or loose if words.key(c.heading) not in ("amount", "volume")]
    plain = plain or [column for column in loose if column not in exact]
    counted = [
        column
        for column in unspoilt
        if column.means(words.WANTED) or column.holds is Holds.COUNTS
        if column.is_numeric and not column.mentions(words.OTHER_FIGURE - {"total"})
        if not words.names_a_machine(column.heading)
    ]
    if counted:  # what was ordered, or what is left of it
        counted += [c for c in unspoilt if c.means(words.OUTSTANDING) and c not in counted]
    return [column for column in plain if column.is_numeric] or plain or counted or exact


def _is_money(column: Column) -> bool:
    units = [column.unit, *(found[1] for c in column.sample if (found := measures.split(str(c))))]
    return any(unit and unit.dimension is measures.Dimension.MONEY for unit in units)


def ask_if_quantity_is_missing(
    table: OpenColumns, unused: Sequence[Column], unknown: Sequence[Column]
) -> None:
    """`unused` are the numbers without a use, and `unknown` those whose heading says nothing."""
    options, mapping = table.sheet.options, table.mapping
    if not table.lacks_quantity or options.demand is not None or mapping.questions:
        return
    machines = [table.all[at] for at in mapping.columns(ColumnRole.MACHINE)]
    # With a row for each product, a demand of 1 each would be an odd thing to ask for.
    is_odd = not (table.is_list or machines) and options.machines is None
    product = mapping.column(ColumnRole.PRODUCT) or 0

    def could_hold(column: Column) -> bool:
        if column.mentions(words.QUANTITY):
            return not _is_money(column)
        is_vague = words.key(column.heading) in _VAGUE and column.index > product
        is_hinted = column.mentions(words.MAY_BE_QUANTITY) or (is_vague and not column.counts_rows)
        is_hinted = is_hinted or _counts_something(column)
        is_free = column.may_count and not column.adds_up(machines) and not _is_code(column)
        return is_free and (is_hinted or is_odd or column in unknown)

    each_one = f"if each row is one unit, give {advice('demand_column', 'none')}."
    worded = [c for c in table.open() if c.mentions(words.WANTED | words.MAY_BE_QUANTITY)]
    if counts := list(filter(could_hold, unused)):
        named = " or ".join(table.advice("demand_column", [column]) for column in counts[:4])
        question = f"If {table.listed(counts)} holds it, give {named}; {each_one}"
        question = f"no column is headed demand or quantity. {question}{_adding_up(table, counts)}"
        table.ask(counts[:1], ColumnRole.QUANTITY, question)
    elif worded := [column for column in worded if column.has_text_like(ROUGH_COUNT)]:
        question = f"may hold the quantities. If so, write them as plain numbers; {each_one}"
        table.ask(worded[:1], ColumnRole.QUANTITY, f"{table.listed(worded[:1])} {question}")


def _counts_something(column: Column) -> bool:
    """As `Remaining`, `Number ordered` and `No. of cars` may, unlike `Engine size`."""
    terms = words.terms(column.heading)
    if column.mentions(words.MONEY | words.DATE) or not terms:
        return False
    is_qualified = column.mentions(words.OTHER_FIGURE) and terms[-1] not in _FIGURE_ENDS
    is_qualified = is_qualified and not column.mentions(words.OPERATION | words.TIME | words.SETUP)
    is_qualified = is_qualified and not words.names_a_machine(column.heading)
    return is_qualified or words.key(column.heading) in words.OTHER_COUNT


def _is_code(column: Column) -> bool:
    """As `Batch no.` is, where `Batch` might be a quantity."""
    terms = words.terms(column.heading)
    return len(terms) > 1 and terms[-1] in ("no", "nr", "number", "nummer", "id", "code")
