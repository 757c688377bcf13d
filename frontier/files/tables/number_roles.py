"""The roles of the columns that hold numbers: quantity, processing time, or neither."""

import math
import re
from collections.abc import Sequence
from enum import Enum, auto

from frontier.files.tables import measures, periods, words
from frontier.files.tables.columns import Column, Holds
from frontier.files.tables.mapping import ColumnRole, advice
from frontier.files.tables.open_columns import OpenColumns


class Verdict(Enum):
    MACHINE = auto()
    UNKNOWN = auto()
    """Nothing speaks for or against a machine."""
    DOUBTFUL = auto()
    """Something speaks each way."""
    OTHER = auto()


_LOOSE_WORDS = words.vocabulary(
    "batch lot size length width height lead day shift total level rate"
)
"""Words of other figures that the names of machines have too."""
_ALSO_NO_MACHINE = words.vocabulary("pack packaging finish form format")
"""Alone in a table, these are as likely to be a size or a code."""


def assign_quantity(table: OpenColumns) -> None:
    is_named = table.sheet.options.demand_column is not None
    spread = _period_columns(table)
    if not is_named and not table.mapping.columns(ColumnRole.QUANTITY):
        found = _headed_as_quantity([column for column in table.open() if column not in spread])
        if len({tuple(column.cells) for column in found}) > 1:
            table.choose(found, ColumnRole.QUANTITY, "demand", "demand_column")
        else:
            table.give(found[:1], ColumnRole.QUANTITY, "its heading or its unit")
    quantity = table.having(ColumnRole.QUANTITY)
    if not spread:
        return
    picks = table.sheet.options.period is not None and not is_named
    if picks or (quantity is None and not is_named and len(spread) > 1):
        table.give([quantity] if quantity else [], ColumnRole.LEFT_OUT, "all periods together")
        table.give(spread, ColumnRole.QUANTITY, "the demand of a period")
        totals = [column for column in table.open() if _adds_up(column, spread)]
        table.give(totals[:1], ColumnRole.LEFT_OUT, "the sum of the periods")
    elif quantity and words.series(c.heading for c in spread) == "w" and not is_named:
        # Beside a demand that is not their sum, W1 and W2 may as well be workstations.
        if _adds_up(quantity, spread):
            table.give(spread, ColumnRole.LEFT_OUT, "parts of the quantity")
    elif quantity or is_named:
        table.give(spread, ColumnRole.LEFT_OUT, "periods, beside the quantity")
        table.sheet.note(f"periods that were not used: {table.listed(spread)}.")


def _period_columns(table: OpenColumns) -> list[Column]:
    """The columns of a demand that is spread over days, weeks or months."""
    columns = [c for c in table.open() if c.is_numeric or c.holds is Holds.NOTHING]
    columns = [column for column in columns if column.holds is not Holds.TIMES]
    return [columns[at] for at in periods.among([column.heading for column in columns])]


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
        if not (column.mentions(_LOOSE_WORDS - {"total", "day"}) or _is_per_pack(column))
    ]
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
    return [column for column in plain if column.is_numeric] or plain or counted or exact


def _is_per_pack(column: Column) -> bool:
    return column.mentions(words.vocabulary("pack box pallet carton pro je par por"))


def _is_money(column: Column) -> bool:
    units = [column.unit, *(found[1] for c in column.sample if (found := measures.split(str(c))))]
    return any(unit and unit.dimension is measures.Dimension.MONEY for unit in units)


def _adds_up(total: Column, parts: Sequence[Column]) -> bool:
    if len(parts) < 2 or not total.is_numeric or not any(total.numbers):
        return False
    rows = zip(total.numbers, *(part.numbers for part in parts), strict=True)
    return all(math.isclose(first, sum(rest), rel_tol=1e-3) for first, *rest in rows)


def judge_heading(heading: str) -> Verdict:
    """What a heading alone says about a column of numbers."""
    terms = words.terms(heading)
    if not terms or words.key(heading).isdigit():
        return Verdict.OTHER if periods.is_period(heading) else Verdict.UNKNOWN
    is_numbered = bool(re.search(r"\d", words.key(heading)))
    is_label = words.means(heading, words.OPERATION | words.COUNTER | words.PRODUCT | words.GROUP)
    if is_label or words.means(heading, words.IDENTIFIER) or words.mentions(heading, words.MONEY):
        return Verdict.OTHER
    others = {term for term in terms if term in words.OTHER_FIGURE or term in words.QUANTITY}
    others -= {"no", "nr", "number"} if is_numbered else set()
    if words.may_be_total(heading) and not others:
        return Verdict.OTHER
    if not words.names_a_machine(heading):
        if not others:
            return Verdict.OTHER if periods.is_date(heading) else Verdict.UNKNOWN
        is_qualified = terms[-1] not in others | words.TIME and others <= _LOOSE_WORDS
        return Verdict.DOUBTFUL if is_qualified else Verdict.OTHER
    if not others or re.search(r" to (length|size|width)$", words.key(heading)):
        return Verdict.MACHINE
    if others & {"total", "setup", "changeover", "rust"}:
        return Verdict.OTHER
    if words.names_a_machine(terms[-1]) or terms[-1] == "check":  # a batch oven is an oven
        return Verdict.MACHINE if others <= _LOOSE_WORDS | {"weight", "end"} else Verdict.DOUBTFUL
    return Verdict.DOUBTFUL if others <= _LOOSE_WORDS else Verdict.OTHER


def _judge(column: Column) -> Verdict:
    verdict = judge_heading(column.heading)
    if column.holds is Holds.RATES and (
        column.mentions(words.QUANTITY) or verdict is not Verdict.OTHER
    ):
        return Verdict.DOUBTFUL
    if column.holds in (Holds.MEASURES, Holds.COUNTS):
        is_minutes = all(str(cell).endswith("m") for cell in column.sample)
        if verdict is Verdict.MACHINE:
            return Verdict.MACHINE if is_minutes else Verdict.DOUBTFUL
        return Verdict.OTHER
    if column.holds is Holds.TIMES and words.means(column.heading, words.OPERATION):
        return Verdict.UNKNOWN
    return verdict


def assign_numbers(table: OpenColumns) -> None:
    """Give the remaining columns of numbers their roles, and say which are not used."""
    numeric = [
        column
        for column in table.open()
        if column.is_numeric
        or ((column.has_numbers or column.has_worded_numbers) and _judge(column) is Verdict.MACHINE)
    ]
    _assign_unheaded(table, [column for column in numeric if not column.heading])
    numeric = [column for column in numeric if column.heading]
    verdicts = {column: _judge(column) for column in numeric}
    if table.numbers_are is None:
        verdicts |= dict.fromkeys(_weeks_or_stages(table, numeric), Verdict.UNKNOWN)
    candidates = [column for column in numeric if verdicts[column] is not Verdict.OTHER]
    if len(candidates) > 2 and verdicts[last := candidates[-1]] is not Verdict.MACHINE:
        is_sum = len(last.cells) > 2 and not words.series(c.heading for c in candidates)
        if is_sum and table.numbers_are is None and _adds_up(last, candidates[:-1]):
            verdicts[candidates.pop()] = Verdict.OTHER
    unused = [column for column in numeric if column not in candidates]
    is_named = table.sheet.options.machines is not None
    if table.numbers_are in (ColumnRole.MACHINE, ColumnRole.OPTION) and not is_named:
        counts = [
            c for c in candidates if c.mentions(words.MAY_BE_QUANTITY) and table.lacks_quantity
        ]
        counts = [column for column in counts if verdicts[column] is not Verdict.MACHINE]
        table.give((c for c in candidates if c not in counts), table.numbers_are, "holds numbers")
        _order_machines(table)
        unused += counts
    elif is_named or table.numbers_are is not None:
        unused = numeric
    else:
        _assign_machines(table, candidates, verdicts, bool(unused))
    _leave(table, unused, verdicts)
    _check_text(table)


def _weeks_or_stages(table: OpenColumns, columns: list[Column]) -> list[Column]:
    """Without a quantity, S12 and S13 may be weeks, as in French, and M1 to M12 months."""
    product = table.having(ColumnRole.PRODUCT)
    if not table.lacks_quantity or product is None or product.means(words.JOB):
        return []
    found = [column for column in columns if re.fullmatch(r"[sm] ?\d+", words.key(column.heading))]
    stem = words.series(column.heading for column in found)
    starts_late = bool(found) and int(words.key(found[0].heading)[1:]) not in (0, 1, 10)
    is_romance = product.means(words.vocabulary("produit producto produto prodotto artículo"))
    is_doubtful = (starts_late or is_romance) if stem == "s" else len(found) == 12
    return found if stem and is_doubtful else []


def _check_text(table: OpenColumns) -> None:
    """Columns without a number in them that might have been meant to have some."""
    rest = table.open()
    idle = [c for c in rest if c.holds is Holds.NOTHING and _judge(c) is Verdict.MACHINE]
    if idle and table.numbers_are in (None, ColumnRole.MACHINE):
        table.sheet.note(f"no times, so not read as machines: {table.listed(idle)}.")
    if not table.lacks_quantity or table.sheet.options.demand is not None:
        return
    for column in rest:
        if column.has_worded_numbers and column.mentions(words.WANTED | words.MAY_BE_QUANTITY):
            table.ask(
                [column],
                ColumnRole.QUANTITY,
                f"{table.listed([column])} may hold the quantities. If so, write them as plain "
                f"numbers; if each row is one unit, give {advice('demand_column', 'none')}.",
            )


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
        _order_machines(table)
        return
    counts = _may_be_quantity(table, unsure, sure)
    is_doubtful = any(verdicts[column] is Verdict.DOUBTFUL for column in unsure)
    is_alone = len(columns) + len(named) == 1
    if counts or is_doubtful or is_alone or has_others or not _may_be_times(table, unsure, sure):
        _ask_about_machines(table, unsure, counts)
    else:
        table.give(unsure, ColumnRole.MACHINE, "numbers that could be nothing else")
        instead = table.advice("machines", sure) if sure else advice("machines", "none")
        table.sheet.note(f"{table.listed(unsure)} were read as machines. If not, give {instead}.")
    _order_machines(table)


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
    if len(counts) > 1 and words.series(column.heading for column in counts) is not None:
        spread = table.advice("columns", counts, ColumnRole.QUANTITY)
        question += f" If they are the demand of several periods, give {spread}."
    elif counts:
        options = " or ".join(table.advice("demand_column", [column]) for column in counts[:4])
        question += f" If it is the demand, give {options}."
    table.ask(unsure, ColumnRole.MACHINE, question)
    if len(counts) == 1:
        table.give(counts, ColumnRole.QUANTITY, "unclear")


def _leave(table: OpenColumns, unused: list[Column], verdicts: dict[Column, Verdict]) -> None:
    """Numbers without a use. If one of them could be the missing quantity, ask."""
    if not unused:
        return
    product, identifier = table.having(ColumnRole.PRODUCT), table.having(ColumnRole.IDENTIFIER)
    is_list = identifier is not None or (product is not None and not product.is_unique)
    table.give(unused, ColumnRole.CARRIED if is_list else ColumnRole.LEFT_OUT, "other figures")
    is_shop = table.numbers_are in (None, ColumnRole.MACHINE)
    table.sheet.note(f"not {'read as machines' if is_shop else 'used'}: {table.listed(unused)}.")
    _ask_about_routing(table, unused)
    options = table.sheet.options
    if not table.lacks_quantity or options.demand is not None or table.mapping.questions:
        return
    machines = [table.all[at] for at in table.mapping.columns(ColumnRole.MACHINE)]
    is_open = options.machines is None
    counts = [
        column
        for column in unused
        if column.may_count or column.mentions(words.QUANTITY)
        if column.mentions(words.MAY_BE_QUANTITY | words.QUANTITY)
        or (is_open and (verdicts[column] is not Verdict.OTHER or not (is_list or machines)))
        if not _adds_up(column, machines) and not _is_label(column)
    ]
    if counts:
        named = " or ".join(table.advice("demand_column", [column]) for column in counts[:4])
        table.ask(
            counts[:1],
            ColumnRole.QUANTITY,
            f"no column is headed demand or quantity. If {table.listed(counts)} holds it, give "
            f"{named}; if each row is one unit, give {advice('demand_column', 'none')}.",
        )


def _is_label(column: Column) -> bool:
    """As `Batch no.` is, where `Batch` might be a quantity."""
    ending = words.terms(column.heading)[-1:]
    is_code = ending in (("no",), ("nr",), ("number",), ("nummer",), ("id",), ("code",))
    return is_code and len(words.terms(column.heading)) > 1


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
