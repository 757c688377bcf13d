"""The flow shop files of Taillard, the OR-Library, Ruiz, Carlier and Néron, and bare matrices."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from frontier.core.errors import InputError, shown, unknown
from frontier.files.draft import Draft, InputFile
from frontier.files.tables.layouts import bare_matrix
from frontier.files.tables.numbers import tidy

Block = TypeVar("Block")

_TAILLARD = re.compile(r"number of jobs, +number of machines.*", re.IGNORECASE)
_OR_LIBRARY = re.compile(r"^[ \t]*instance[ \t]+(\S+)\s+\+{5}.*", re.MULTILINE)
_NUMBERS = re.compile(r"\s*\d[\d\s.]*", re.ASCII)
_SEPARATED = re.compile(r"\s*\d[\d\s,]*|\s*\d[\d\s;]*", re.ASCII)
_DUE_DATES = re.compile(r"^[ \t]*(rel ?due|due[ _-]?dates?)\b", re.IGNORECASE | re.MULTILINE)
_COMMENTS = re.compile(r"\A(\s*(# |//|% )[^\r\n,;\t]*[\r\n])+")
_MATRIX = "a matrix of times"
_TAILLARD_SIZES = 5
"""Jobs, machines, the seed and two bounds."""


def read_benchmark(file: InputFile) -> Draft | None:
    """None if the text is in none of these layouts."""
    text = file.text
    head = text[:20_000].replace("\r", "\n")
    if _TAILLARD.search(head[:1000]):
        blocks = _TAILLARD.split(text.replace("\r", "\n"))[1:]
        numbered = {str(number): block for number, block in enumerate(blocks, 1)}
        picking = replace(file, options=replace(file.options, products_in=None))
        label, block = pick_instance(picking, numbered)
        return Draft(f"Taillard's instance {label}", _taillard(block, file))
    if _OR_LIBRARY.search(head):
        _, *parts = _OR_LIBRARY.split(text.replace("\r", "\n"))
        label, block = pick_instance(file, dict(zip(parts[::2], parts[1::2], strict=True)))
        return Draft(f"the OR-Library's instance {label}", _or_library(block))
    if comments := _COMMENTS.match(head):
        text = _COMMENTS.sub("", text, count=1)
        head = head[comments.end() :]
    if not head.lstrip()[:1].isdigit():
        return None
    due = _DUE_DATES.search(text)
    numbers = text[: due.start()] if due else text
    draft = None
    if _NUMBERS.fullmatch(numbers[:20_000].partition("SSD")[0]):
        draft = _bare_numbers(numbers, file)
    elif _SEPARATED.fullmatch(head):
        lines = _lines(re.sub("[,;]", " ", text))
        draft = _matrix(lines, file) if max(map(len, lines)) > 2 else None
    if draft:
        file.options.allow(draft.layout, *["products_in"] * draft.layout.startswith(_MATRIX))
        if due:
            file.notes.append(f"{file.name}: the due dates below the times were not read.")
    return draft


def pick_instance(
    file: InputFile, blocks: dict[str, Block], subject: str = "flow shop"
) -> tuple[str, Block]:
    """The one of a file's labelled instances that --instance names, or else the first."""
    options = file.options
    options.allow(f"a file of {subject} instances", "instance")
    labels = list(blocks)
    if options.instance is None and len(labels) > 1:
        file.notes.append(
            f"{file.name} holds {len(labels)} instances. --instance picks another than the first."
        )
    wanted = "1" if options.instance is None else str(options.instance).strip().casefold()
    known = {str(number): label for number, label in enumerate(labels, 1)}
    known |= {label.casefold(): label for label in labels}
    if wanted not in known:
        raise unknown("instance", options.instance, labels)
    return known[wanted], blocks[known[wanted]]


def _integers(text: str) -> list[int]:
    words = text.split()
    for word in words:
        if not (word.isascii() and word.isdigit() and len(word) < 20):
            raise InputError(f"{shown(word)} stands where a whole number belongs. Correct it.")
    return list(map(int, words))


def _rows(numbers: Sequence[int], count: int, width: int) -> list[list[int]]:
    if not count or not width or len(numbers) != count * width:
        raise InputError(
            f"Its sizes call for {count:,} rows of {width:,} numbers, but {len(numbers):,} numbers "
            "follow. The file may be cut short."
        )
    return [list(numbers[start : start + width]) for start in range(0, len(numbers), width)]


def _jobs(times: Sequence[Sequence[float]]) -> dict[str, list[float]]:
    return {f"J{number}": list(row) for number, row in enumerate(times, 1)}


def _lines(text: str) -> list[list[str]]:
    return [words for line in text.splitlines() if (words := line.split())]


def _taillard(block: str, file: InputFile) -> dict[str, Any]:
    """A row for each machine, unless the rows' lengths show that there is one for each job."""
    sizes, *rest = re.split(r"(?i)processing times *:?", block, maxsplit=1)
    jobs, machines, *_ = *_integers(sizes), 0, 0
    times, direction = "".join(rest), file.options.choice("products_in", "rows", "columns")
    if direction is None and jobs != machines and {*map(len, _lines(times))} == {machines}:
        file.notes.append(f"{file.name}: each of the {jobs} rows of times was read as a job.")
        direction = "rows"
    if direction == "rows":
        return {"kind": "flowshop", "processing": _jobs(_rows(_integers(times), jobs, machines))}
    by_machine = _rows(_integers(times), machines, jobs)
    return {"kind": "flowshop", "processing": _jobs(list(zip(*by_machine, strict=True)))}


def _or_library(block: str) -> dict[str, Any]:
    sizes = re.search(r"^[ \t]*\d+[ \t]+\d+[ \t]*$", block, re.MULTILINE)
    body = block[sizes.start() :].partition("+")[0] if sizes else "0 0"
    jobs, machines, *numbers = _integers(body)
    return _paired(_rows(numbers, jobs, 2 * machines))


def _paired(rows: Sequence[list[int]]) -> dict[str, Any]:
    """From a row of `machine time` pairs for each job."""
    first = min(rows[0][0], 1)
    for number, row in enumerate(rows, 1):
        if row[::2] != list(range(first, first + len(row) // 2)):
            raise InputError(f"Job {number} takes the machines in another order: not a flow shop.")
    return {"kind": "flowshop", "processing": _jobs([row[1::2] for row in rows])}


def _bare_numbers(text: str, file: InputFile) -> Draft | None:
    """The layouts without labels, told apart by their first lines and their length."""
    if "SSD" in text:
        return _ruiz_labelled(text)
    lines = _lines(text)
    if draft := _matrix(lines, file):
        return draft
    first, second, third, *_ = *lines[:3], ["0"], ["0"]
    is_column = len(first) == 1 and len(third) == 1 and second != ["1"]
    if len(first) > 2 or is_column or len(lines) < 2 or "." in text:
        return _without_sizes(lines, file)
    jobs, machines, *numbers = _integers(text)
    cells = jobs * machines
    if len(first) == len(second) == 1 and len(third) != 2 * machines:
        times = _rows(numbers[:cells], jobs, machines)
        return _ruiz({"kind": "flowshop", "processing": _jobs(times)}, numbers[cells:], machines)
    row = third if len(first) == 1 else second
    counts_machines = machines > 1 and row[::2] == [str(at + 1) for at in range(len(row) // 2)]
    if len(row) == 2 * machines and (row[0] == "0" or counts_machines):
        return Draft("an OR-Library flow shop", _paired(_rows(numbers, jobs, 2 * machines)))
    if len(first) == 1 or len(second) != machines or len(third) != jobs:
        return _without_sizes(lines, file)
    by_stage = _rows(numbers[machines:], machines, jobs)
    stages = [{"name": f"S{at}", "machines": size} for at, size in enumerate(numbers[:machines], 1)]
    processing = _jobs(list(zip(*by_stage, strict=True)))
    data = {"kind": "flexible-flow-line", "stages": stages, "processing": processing}
    return Draft("a Carlier–Néron line", data)


def _matrix(lines: list[list[str]], file: InputFile) -> Draft | None:
    """The numbers of jobs and machines, and then a matrix that has those sizes either way round."""
    above = 2 if len(lines[0]) == 1 else 1
    sizes, rows = [word for line in lines[:above] for word in line], lines[above:]
    is_sizes = all(size.isdigit() and len(size) < 10 for size in sizes[:2])
    if not (rows and is_sizes and 2 <= len(sizes) <= _TAILLARD_SIZES):
        return None
    jobs, machines, width = int(sizes[0]), int(sizes[1]), len(rows[0])
    if width < 2 or any(len(row) != width for row in rows) or len(sizes) == width in (3, 4):
        return None
    counters = ([str(at + first) for at in range(len(rows))] for first in (0, 1))
    if (len(rows), width - 1) == (jobs, machines) and [row[0] for row in rows] in counters:
        rows, shape = [row[1:] for row in rows], "rows"
    else:
        shape = "rows" if len(rows) == jobs else "columns"
        if sorted((len(rows), width)) != sorted((jobs, machines)):
            return None
        if jobs == machines and file.options.products_in is None:
            raise bare_matrix(file.name)
    return _shop(rows, file.options.choice("products_in", "rows", "columns") or shape)


def _without_sizes(lines: list[list[str]], file: InputFile) -> Draft | None:
    """None for what may be a table: one column of codes, or columns with tabs between."""
    widths = {*map(len, lines)}
    if max(widths) == 1 or (widths == {2} and "\t" in file.text):
        return None
    if len(widths) > 1:
        if len(lines[0]) > 2 and "\t" in file.text:
            return None
        raise InputError(
            f"Its first line, {shown(' '.join(lines[0]))}, does not give the numbers of jobs and "
            "machines of the times below it. The file may be cut short. The layouts read are a "
            "plain matrix, and those of Taillard, the OR-Library, Ruiz, and Carlier and Néron."
        )
    direction = file.options.choice("products_in", "rows", "columns")
    if direction is None:
        raise bare_matrix(file.name)
    return _shop(lines, direction)


def _shop(rows: list[list[str]], direction: str) -> Draft:
    for word in (word for row in rows for word in row):
        if not re.fullmatch(r"\d{1,18}(\.\d*)?", word):
            raise InputError(f"{shown(word)} stands where a time belongs. Correct it.")
    times = [[tidy(float(word)) for word in row] for row in rows]
    jobs = times if direction == "rows" else list(zip(*times, strict=True))
    layout = f"{_MATRIX} with a {direction[:-1]} for each job"
    return Draft(layout, {"kind": "flowshop", "processing": _jobs(jobs)})


def _ruiz(shop: dict[str, Any], numbers: Sequence[int], machines: int) -> Draft:
    jobs = len(shop["processing"])
    rows = _rows(numbers, machines * jobs, jobs)
    setups = [rows[start : start + jobs] for start in range(0, len(rows), jobs)]
    return Draft("Ruiz's flow shop with setups", {**shop, "setups": setups})


def _ruiz_labelled(text: str) -> Draft:
    """As first published: pairs, then `SSD`, and `M0`, `M1`, ... above the matrices."""
    times, _, setups = text.partition("SSD")
    jobs, machines, *numbers = _integers(times)
    shop = _paired(_rows(numbers, jobs, 2 * machines))
    return _ruiz(shop, _integers(re.sub(r"M\d+", "", setups)), machines)
