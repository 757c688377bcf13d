"""The flow shop files of Taillard, the OR-Library, Ruiz, and Carlier and Néron."""

import re
from collections.abc import Sequence
from typing import Any, TypeVar

from frontier.core.errors import InputError, shown, unknown
from frontier.files.draft import Draft, InputFile

Block = TypeVar("Block")

_TAILLARD = re.compile(r"number of jobs, +number of machines.*", re.IGNORECASE)
_OR_LIBRARY = re.compile(r"^[ \t]*instance[ \t]+(\S+)\s+\+{5}.*", re.MULTILINE)
_NUMBERS = re.compile(r"[\d\s]+", re.ASCII)
_SIZES = re.compile(r"\s*\d{1,9}\s+\d{1,9}\s+\d", re.ASCII)


def read_benchmark(file: InputFile) -> Draft | None:
    """None if the text is in none of these layouts."""
    text = file.text
    head = text[:20_000].replace("\r", "\n")
    if _TAILLARD.search(head[:1000]):
        blocks = _TAILLARD.split(text.replace("\r", "\n"))[1:]
        numbered = {str(number): block for number, block in enumerate(blocks, 1)}
        label, block = pick_instance(file, numbered)
        return Draft(f"Taillard's instance {label}", _taillard(block))
    if _OR_LIBRARY.search(head):
        _, *parts = _OR_LIBRARY.split(text.replace("\r", "\n"))
        label, block = pick_instance(file, dict(zip(parts[::2], parts[1::2], strict=True)))
        return Draft(f"the OR-Library's instance {label}", _or_library(block))
    if _SIZES.match(head) and _NUMBERS.fullmatch(head.partition("SSD")[0]):
        draft = _bare_numbers(text)
        if draft:
            file.options.allow(draft.layout)
        return draft
    return None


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


def _jobs(times: Sequence[Sequence[int]]) -> dict[str, list[int]]:
    return {f"J{number}": list(row) for number, row in enumerate(times, 1)}


def _taillard(block: str) -> dict[str, Any]:
    sizes, *times = re.split(r"(?i)processing times *:?", block, maxsplit=1)
    jobs, machines, *_ = *_integers(sizes), 0, 0
    by_machine = _rows(_integers("".join(times)), machines, jobs)
    return {"kind": "flowshop", "processing": _jobs(list(zip(*by_machine, strict=True)))}


def _or_library(block: str) -> dict[str, Any]:
    sizes = re.search(r"^[ \t]*\d+[ \t]+\d+[ \t]*$", block, re.MULTILINE)
    body = block[sizes.start() :].partition("+")[0] if sizes else "0 0"
    jobs, machines, *numbers = _integers(body)
    return _paired(_rows(numbers, jobs, 2 * machines))


def _paired(rows: Sequence[list[int]]) -> dict[str, Any]:
    """From a row of `machine time` pairs for each job."""
    for number, row in enumerate(rows, 1):
        if row[::2] != list(range(len(row) // 2)):
            raise InputError(f"Job {number} takes the machines in another order: not a flow shop.")
    return {"kind": "flowshop", "processing": _jobs([row[1::2] for row in rows])}


def _bare_numbers(text: str) -> Draft | None:
    """The layouts without labels, told apart by their first lines and their length."""
    lines = (line.split() for line in text[:100_000].splitlines() if line.strip())
    first, second, third = (next(lines, ["0"]) for _ in range(3))
    if len(first) > 2 or (len(first) == 1 and len(third) == 1 and second != ["1"]):
        return None
    if "SSD" in text:
        return _ruiz_labelled(text)
    jobs, machines, *numbers = _integers(text)
    cells = jobs * machines
    if len(first) == 1:
        times = _rows(numbers[:cells], jobs, machines)
        return _ruiz({"kind": "flowshop", "processing": _jobs(times)}, numbers[cells:], machines)
    if len(second) == 2 * machines and second[0] == "0":
        return Draft("an OR-Library flow shop", _paired(_rows(numbers, jobs, 2 * machines)))
    if len(second) != machines or len(third) != jobs:
        return None
    by_stage = _rows(numbers[machines:], machines, jobs)
    stages = [{"name": f"S{at}", "machines": size} for at, size in enumerate(numbers[:machines], 1)]
    processing = _jobs(list(zip(*by_stage, strict=True)))
    data = {"kind": "flexible-flow-line", "stages": stages, "processing": processing}
    return Draft("a Carlier–Néron line", data)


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
