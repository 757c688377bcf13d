"""What speaks for and against a column of numbers being a machine's times."""

import re
from enum import Enum, auto

from frontier.files.tables import periods, words
from frontier.files.tables.columns import ROUGH_TIME, Column, Holds
from frontier.files.tables.mapping import ColumnRole
from frontier.files.tables.measures import HOUR
from frontier.files.tables.open_columns import OpenColumns


class Verdict(Enum):
    MACHINE = auto()
    UNKNOWN = auto()
    """Nothing speaks for or against a machine."""
    DOUBTFUL = auto()
    """Something speaks each way."""
    OTHER = auto()


_LOOSE_WORDS = words.vocabulary(
    "batch lot size length width height lead day shift total level rate speed capacity"
)
"""Words of other figures that the names of machines have too."""
_NEVER_MACHINES = words.MONEY | words.QUANTITY | words.vocabulary("total sum setup changeover rüst")
_NEUTRAL_ENDS = words.TIME | words.vocabulary("unit piece each ref reference point class")
_UNITS = words.vocabulary("min minutes hours hrs seconds sec minuten stunden")
_OF_A_MACHINE = words.vocabulary(
    "operators workers crew staff scrap yield oee efficiency utilisation utilization temp "
    "temperature pressure sd stdev stddev deviation variance"
)
_DAY = r"20\d\d[01]\d[0-3]\d"
_EARLIEST_SHIFT = 4 * HOUR


def judge_columns(table: OpenColumns, columns: list[Column]) -> dict[Column, Verdict]:
    """Each by itself, and then in the light of the others."""
    verdicts = {column: judge(column) for column in columns}
    if table.numbers_are is not None:
        return verdicts
    verdicts |= dict.fromkeys(_weeks_or_stages(table, columns), Verdict.UNKNOWN)
    sizes = [column for column in columns if words.key(column.heading) in ("l", "w", "h")]
    if len(sizes) == 3:  # length, width and height
        columns = [column for column in columns if column not in sizes]
        verdicts |= dict.fromkeys(sizes, Verdict.OTHER)
    sure = [column.index for column in columns if verdicts[column] is Verdict.MACHINE]
    has_series = any(re.search(r"\d", column.heading) for column in columns)
    for column in columns:
        if verdicts[column] is Verdict.OTHER and sure and _may_join(column, sure):
            verdicts[column] = Verdict.DOUBTFUL
        elif has_series and words.key(column.heading) in ("r", "d", "w"):
            verdicts[column] = Verdict.DOUBTFUL  # release date, due date and weight
    headings = {words.key(column.heading) for column in columns}
    for column in columns:
        stem, _, last_word = words.key(column.heading).rpartition(" ")
        if stem in headings and last_word in ("load", "usage", "util"):
            verdicts[column] = Verdict.OTHER
    candidates = [column for column in columns if verdicts[column] is not Verdict.OTHER]
    for column in candidates:
        if _may_sum_up(column, [c for c in candidates if c is not column], verdicts[column]):
            verdicts[column] = Verdict.DOUBTFUL
    if candidates and verdicts[candidates[-1]] is not Verdict.MACHINE and len(table.sheet.rows) > 2:
        *others, last = candidates
        is_series = words.series(column.heading for column in (*others, last)) is not None
        if not is_series and last.adds_up(others):
            verdicts[last] = Verdict.OTHER
    return verdicts


def _may_sum_up(column: Column, others: list[Column], verdict: Verdict) -> bool:
    """Whether it is headed by just a unit, or is the sum or the longest of the times before it."""
    if not others or verdict is not Verdict.UNKNOWN:
        return False
    if len(column.heading) > 2 and words.key(column.heading) in _UNITS:
        return True
    if len(others) < 2 or len(column.values) < 2 or column.index < others[-1].index:
        return False
    if not all(words.names_a_machine(other.heading) for other in others):
        return False
    longest = list(map(max, *(other.numbers for other in others)))
    return column.numbers == longest or column.adds_up(others)


def _may_join(column: Column, machines: list[int]) -> bool:
    """Among machines, `Stock removal` may be one more. A plain `Weight` is none."""
    terms = words.terms(column.heading)
    if column.holds is not Holds.NUMBERS or column.mentions(_NEVER_MACHINES) or not terms:
        return False
    is_qualified = terms[0] in words.OTHER_FIGURE and terms[-1] not in words.OTHER_FIGURE
    is_plain = {*terms} <= words.OTHER_FIGURE | _NEUTRAL_ENDS or column.means(words.BOOKKEEPING)
    is_plain = is_plain or (len(terms) > 1 and terms[-1] in _OF_A_MACHINE)
    is_between = machines[0] < column.index < machines[-1] and not is_plain
    return is_between or (is_qualified and terms[-1] not in _NEUTRAL_ENDS)


def has_faulty_times(column: Column) -> bool:
    """Text below a machine's name, of which enough is numbers that a message is due."""
    has_figures = column.has_numbers or column.has_text_like(ROUGH_TIME)
    return has_figures and judge(column) is Verdict.MACHINE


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


def _judge_heading(heading: str) -> Verdict:
    """What a heading alone says about a column of numbers."""
    terms = words.terms(heading)
    if not terms or words.key(heading).isdigit():
        return Verdict.OTHER if periods.is_period(heading) else Verdict.UNKNOWN
    is_numbered = bool(re.search(r"\d", words.key(heading)))
    if words.key(heading) in words.BOOKKEEPING:
        return Verdict.OTHER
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
        is_qualified = terms[-1] not in others | _NEUTRAL_ENDS and others <= _LOOSE_WORDS
        return Verdict.DOUBTFUL if is_qualified else Verdict.OTHER
    if terms[-1] in _OF_A_MACHINE:
        return Verdict.OTHER
    if others <= {"mean", "avg", "average"} or re.search(
        r" to (length|size|width)$", words.key(heading)
    ):
        return Verdict.MACHINE
    if others & {"total", "setup", "changeover", "rust"}:
        return Verdict.OTHER
    if words.names_a_machine(terms[-1]) or terms[-1] == "check":  # a batch oven is an oven
        return Verdict.MACHINE if others <= _LOOSE_WORDS | {"weight", "end"} else Verdict.DOUBTFUL
    return Verdict.DOUBTFUL if others <= _LOOSE_WORDS else Verdict.OTHER


def judge(column: Column) -> Verdict:
    verdict = _judge_heading(column.heading)
    if verdict is Verdict.UNKNOWN and all(re.fullmatch(_DAY, str(c)) for c in column.sample or "-"):
        return Verdict.OTHER
    if column.holds is Holds.RATES and (
        column.mentions(words.QUANTITY) or verdict is not Verdict.OTHER
    ):
        return Verdict.DOUBTFUL
    if column.holds in (Holds.MEASURES, Holds.COUNTS):
        if verdict is not Verdict.MACHINE:
            return Verdict.OTHER
        if all(re.fullmatch(r"[\d.,]+ ?m|-", str(cell)) for cell in column.sample):
            return Verdict.MACHINE  # minutes, not metres
        return Verdict.DOUBTFUL if column.unit else Verdict.OTHER
    if column.holds is Holds.TIMES and words.means(column.heading, words.OPERATION):
        return Verdict.UNKNOWN
    if verdict is Verdict.UNKNOWN and all(":" in str(cell) for cell in column.sample):
        if column.means(words.FROM | words.TO | {"time", "bis", "uhrzeit", "heure", "hora"}):
            return Verdict.OTHER
        is_time_of_day = min(filter(None, column.numbers), default=0) >= _EARLIEST_SHIFT
        return Verdict.DOUBTFUL if is_time_of_day and not column.unit else verdict
    return verdict
