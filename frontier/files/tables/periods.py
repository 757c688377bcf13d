"""Telling days, weeks and months from other text. What day they are is not decided here."""

import re
from collections.abc import Sequence
from functools import lru_cache

from frontier.files.tables import words

_WEEKDAYS = words.vocabulary(
    "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag "
    "freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes "
    "miércoles jueves viernes sábado domingo lunedì martedì mercoledì giovedì venerdì sabato "
    "domenica segunda terça quarta quinta sexta maandag dinsdag woensdag donderdag vrijdag "
    "poniedziałek wtorek środa czwartek piątek pazartesi salı çarşamba perşembe cuma пн вт ср чт "
    "пт 周一 周二 周三 周四 周五 周六 周日"
)
_MONTHS = words.vocabulary(
    "january february march april may june july august september october november december januar "
    "februar märz mrz mai juni juli oktober dezember janvier février mars avril juin juillet août "
    "septembre octobre novembre décembre enero febrero marzo abril mayo junio julio agosto "
    "septiembre octubre noviembre diciembre gennaio febbraio aprile maggio giugno luglio settembre "
    "ottobre dicembre janeiro fevereiro março maio junho julho setembro outubro novembro dezembro "
    "januari februari maart mei augustus"
)
_SHORT_DAYS = {name[:length] for name in _WEEKDAYS for length in (2, 3, 4, 5)} | _WEEKDAYS
_SHORT_MONTHS = {name[:length] for name in _MONTHS for length in (3, 4)} | _MONTHS
_NUMBERED = words.PERIOD | words.vocabulary("w q sem woche неделя hafta tydzień 月 周")
_FILLERS = (
    words.QUANTITY
    | words.MAY_BE_QUANTITY
    | words.vocabulary("st nd rd th of de feira 年 第 commencing starting ending")
)
_SHIFTS = words.vocabulary("am pm early late night morning afternoon früh spät nacht")
_CLOCK = r"([ T]+\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[AaPp][Mm]|Z|[+-]\d\d:?\d\d)?)?"
_FULL_DATE = re.compile(
    rf"(\d{{4}}([-/.])\d\d?\2\d\d?|\d\d?([-/.]) ?\d\d?\3 ?(\d\d|\d{{4}})){_CLOCK}"
    r"|\d{4}年\d\d?月\d\d?日"
)
_PART_DATE = re.compile(
    r"\d\d?[-/]\d\d?|\d\d?\.\d\d?\.|\d\d\.\d\d|20\d\d[-/.]\d\d?|\d\d?[-/.]20\d\d|20\d\d(\d\d){0,2}"
    r"|4[3-9]\d{3}|\d\d?月\d\d?日"
    r"|M\d\d?[-/. ]20\d\d|20\d\d[- ]?M\d\d?|FY ?(20)?\d\d|(?i:w/[ce] .*\d.*)"
)


@lru_cache(maxsize=4096)
def is_date(text: str) -> bool:
    """Whether a cell names a day, as `2026-03-02`, `2.3.26` and `Mon 2 March` do."""
    if len(text) > 40:
        return False
    terms = [term for term in words.terms(text) if term not in _FILLERS]
    if not terms or _FULL_DATE.fullmatch(text):
        return bool(_FULL_DATE.fullmatch(text))
    if not all(term in _SHORT_MONTHS or term in _SHORT_DAYS for term in terms):
        return False
    has_month = any(term in _SHORT_MONTHS for term in terms) and re.search(r"\d", text)
    return bool(has_month or _FULL_DATE.search(text))


@lru_cache(maxsize=4096)
def is_period(label: str) -> bool:
    """Whether a label may name a day, week or month, as `W12`, `Mo` and `Qty March` do."""
    if is_date(label) or _PART_DATE.fullmatch(label):
        return True
    terms = [term for term in words.terms(label) if term not in _FILLERS]
    if not _SHORT_DAYS.isdisjoint(terms[:1]):
        terms = [term for term in terms if term not in _SHIFTS]
    has_number = bool(re.search(r"\d", label))
    if not terms:
        return bool(words.terms(label) and re.search(r"20\d\d|\d[-/.]\d", label))
    return all(
        term in _SHORT_DAYS or term in _SHORT_MONTHS or (has_number and term in _NUMBERED)
        for term in terms
    )


def grain(label: str) -> set[str]:
    """How long a period is. `Mar` may be a Tuesday or a month."""
    terms = {term for term in words.terms(label) if term not in _FILLERS}
    if label[:2].lower() == "w/" or re.fullmatch(r"FY ?\d+|.*M\d.*20\d\d|20\d\d.?M\d+", label):
        return terms & {"w", "fy", "m"}
    if numbered := terms & _NUMBERED:
        return numbered
    if not terms:
        return {"year" if re.fullmatch(r"\D*20\d\d\D*", label) else "day"}
    is_day = bool(terms & _SHORT_DAYS) or is_date(label)
    return {"day"} if not terms & _SHORT_MONTHS else {"month", "day"} if is_day else {"month"}


def among(labels: Sequence[str]) -> list[int]:
    """Which labels are periods. A lone `SAT` or `W1` is more likely something else."""
    found = [index for index, label in enumerate(labels) if is_period(label)]
    if len(found) == 1 and len(labels[found[0]]) < 4:
        return []
    return found
