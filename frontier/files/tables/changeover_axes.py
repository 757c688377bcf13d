"""Whether the rows of a from-to matrix are the products changed from, or those changed to."""

import re

from frontier.files.tables import words
from frontier.files.tables.sheets import Sheet

_AXIS = re.compile(r"(?P<columns>[→⇒►▶➔➡⇨>]|\b(col|spalte|across|top))|[↓⇓▼⬇⇩]|\b(row|zeile|down)")
_LEGEND = re.compile(r"\b(rows?|columns?|zeilen?|spalten?)\b")


def rows_are_to(sheet: Sheet, corner: str, side: set[str]) -> bool:
    """By a word beside the rows, by a word above the columns, or by the corner."""
    source = sheet.table.source
    titles = [row for _, kind, row in (source.skipped if source else ()) if kind == "a title"]
    above = [str(cell) for cell in (titles[-1][1:] if titles else ()) if cell is not None]
    if all(re.match(r"(?i)from[ _:]", heading) for heading in sheet.header[-2:]):
        return True
    for texts, to_rows in ((side, words.TO), (above, words.FROM)):
        short = [terms for text in texts if len(terms := words.terms(text)) in (1, 2)]
        ends = {terms[0] for terms in short} & (words.FROM | words.TO)
        if len(ends) == 1:
            return ends <= to_rows
    legends = (str(cell) for row in titles for cell in row if _LEGEND.search(str(cell).casefold()))
    has_ends = any(map(_end_of, words.terms(corner)))
    text = (corner if has_ends else " ".join(legends)).casefold()
    found = [word for word in re.finditer(r"[^\W\d_]+", text) if _end_of(word[0]) is not None]
    if not found:
        return False
    # "From → To" is a change, but in "To →" and "To (columns)" the mark points at an axis.
    bounds = [word.start() for word in found[1:]] + [len(text)]
    after = [text[word.end() : end] for word, end in zip(found, bounds, strict=True)]
    before = [text[: found[0].start()], *after[:-1]]
    is_change = len(found) == 2 and re.fullmatch(r"\s*(→|-+>|=>|>)\s*", after[0])
    marks = before if _AXIS.search(before[0]) else after
    for word, mark in zip(found, marks, strict=True):
        if (axis := _AXIS.search(mark)) and not (is_change and not _AXIS.search(after[1])):
            return (_end_of(word[0]) == "to") != bool(axis["columns"])
    # In a corner that is split by a diagonal, the upper word belongs to the columns.
    is_stacked = len(found) == 2 and "\n" in after[0]
    is_plain = words.key(corner) == "to" or {_end_of(word[0]) for word in found} == {"from", "to"}
    return is_plain and _end_of(found[0][0]) == "to" and not is_stacked


def _end_of(word: str) -> str | None:
    return (
        "from" if words.key(word) in words.FROM else "to" if words.key(word) in words.TO else None
    )
