"""The speed and quality targets. Every run has the machine to itself, and compiling is left out."""

import csv
import os
import platform
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from frontier.problems.instances import product_names
from frontier.studies.jit_flowshop import published as jit_flowshop
from frontier.studies.resequencing import published as resequencing
from frontier.studies.speed import assembly_cases, line_cases, shop_cases, start_cases
from frontier.studies.speed.case import Case
from frontier.studies.speed.checks import Keys, data_folder
from frontier.studies.study import Row, Section, Size, Study, Task

_DAY_485 = "roadef2005/022_3_4_EP_RAF_ENP"
_TAILLARD = {"20_10": 11, "20_20": 21, "50_5": 31, "50_20": 51, "100_20": 81, "500_20": 111}


def _line(*counts: int, **options: Any) -> Keys:
    return {"demand": dict(zip(product_names(len(counts)), counts, strict=True)), **options}


def _shop(*counts: int, machines: int = 3) -> Keys:
    return {"generate": "flowshop", "demand": ",".join(map(str, counts)), "machines": machines}


def _counts(text: str) -> Iterator[int]:
    return map(int, text.split())


def _proof(name: str, problem: Keys, seconds: float, quick: bool = False, **options: Any) -> Case:
    arguments = {"problem": problem, "seconds": seconds, **options}
    return Case(name, f"proven in {seconds} s", "proof", arguments, quick)


def _frontier(name: str, problem: Keys, seconds: float, mean_gap: float = 1) -> Case:
    target = f"mean gap ≤ {mean_gap:.0%}" if mean_gap < 1 else "a frontier with bounds"
    arguments = {"problem": problem, "seconds": seconds, "mean_gap": mean_gap}
    return Case(name, f"{target} in {seconds} s", "bounded_frontier", arguments)


def _generated_cases() -> Iterator[Case]:
    yield from start_cases.cases()
    command = ["solve", "--demand", "A=2,B=1,C=1", "--processes", "10"]
    arguments: dict[str, Any] = {"arguments": command, "seconds": 1.5}
    yield Case("A second small `frontier solve`", "about a second", "second_command", arguments)
    papers = {
        "The 55 re-sequencing problems, all levels": [
            _line(*_counts(row.demand), processes=int(row.processes))
            for row in resequencing.published().itertuples()
        ],
        "The 31 flow shop problems": [
            _shop(*_counts(row.demand), machines=int(row.machines))
            for row in jit_flowshop.published().itertuples()
        ],
    }
    for name, problems in papers.items():
        arguments = {"problems": problems, "seconds": 5, "algorithm": "exact"}
        arguments["all_levels"] = name.endswith("all levels")
        yield Case(name, "all proven in 5 s", "proofs", arguments, quick=True)
    yield _proof("Line (40,25,15,12,8)", _line(40, 25, 15, 12, 8), 1, quick=True)
    yield _proof("Line (20,20,20,20,20)", _line(20, 20, 20, 20, 20), 1, quick=True)
    yield _proof("Line (60,50,40,30,20)", _line(60, 50, 40, 30, 20), 60)
    big = {"generate": "line", "products": 20, "units": 5000}
    yield _frontier("Line, 5,000 units of 20 products", big, 60)
    yield _proof("Re-sequencing (3,3,3,3), 6 processes", _line(3, 3, 3, 3, processes=6), 2, True)
    yield _proof("Re-sequencing (4,4,4,4,4), 3 processes", _line(*[4] * 5, processes=3), 10)
    yield _proof("Flow shop (6,6,6,6,6), 3 machines", _shop(6, 6, 6, 6, 6), 2, quick=True)
    yield _proof("Flow shop (12,10,8,6,4), 3 machines", _shop(12, 10, 8, 6, 4), 60)

    flexible = {"generate": "flexible-flow-line", "jobs": 100, "stages": 8}
    yield _frontier("Flexible flow line, 100 jobs, 8 stages", flexible, 10)
    name, target = "Flexible flow lines against rkga", "as good on 95%, better on average"
    yield Case(name, target, "against_rkga", {"instances": 60})
    example, weights = {"example": "farber-example"}, {"makespan": 1, "setup_cost": 0.3}
    yield _proof("Färber's example of 4 jobs, 10 stations", example, 1, True, weights=weights)
    book: Keys = {"generate": "customer-orders", "orders": 20, "products": 20}
    yield _proof("Job-based, 20 orders, 20 products", book | {"policy": "job-based"}, 5, True)

    for name, problem in {
        "line (40,25,15,12,8)": _line(40, 25, 15, 12, 8),
        "line, 500 units of 12 products": {"generate": "line", "products": 12, "units": 500},
        "flow shop (12,10,8,6,4)": _shop(12, 10, 8, 6, 4),
        "flow shop (30,25,20,15,10), 5 machines": _shop(30, 25, 20, 15, 10, machines=5),
    }.items():
        target, arguments = "better hypervolume in 1/100 of its time", {"problem": problem}
        yield Case(f"NSGA-II: {name}", target, "against_nsga2", arguments | {"seconds": 30})
    for name, problem in {
        "line (5,4,3,2)": _line(5, 4, 3, 2),
        "line (8,6,4,2)": _line(8, 6, 4, 2),
        "flow shop (3,3,2,2)": _shop(3, 3, 2, 2),
    }.items():
        target, arguments = "the same frontier 100 times faster", {"problem": problem}
        quick = name == "line (5,4,3,2)"
        yield Case(f"CP-SAT: {name}", target, "against_cp_sat", arguments | {"seconds": 300}, quick)


def _file_cases(folder: Path) -> Iterator[Case]:
    reference = "roadef2005/reference_022_3_4.csv"
    yield Case(
        "Renault, 485 cars",
        "in 30 s: gap ≤ 2% mean, ≤ 6% worst, usage ≤ the reference's; whole range in 3 s",
        "renault_day",
        {"problem": {"file": _DAY_485}, "reference": reference, "seconds": 30},
    )
    for cars, day in (("335", "064_38_2_EP_RAF_ENP_ch2"), ("1,260", "024_38_3_EP_ENP_RAF")):
        yield _frontier(f"Renault, {cars} cars", {"file": f"roadef2005/{day}"}, 60, mean_gap=0.03)
    given = {"file": _DAY_485, "start": "given"}
    name = "485 cars in their own order"
    yield _proof(f"{name}, 1 process, buffer 3", given | {"processes": 1, "buffer": 3}, 5, True)
    yield _frontier(f"{name}, 3 processes, buffer 2", given | {"processes": 3, "buffer": 2}, 30)

    def instances(name: str, files: Keys, known: Keys, seconds: int, most: float) -> list[Case]:
        target = f"mean excess over best known ≤ {most:g}%, in {seconds} s each"
        arguments = (
            {"instance": key, "problem": keys, "best_known": known[key], "seconds": seconds}
            for key, keys in files.items()
        )
        return [Case(name, target, "makespan", each, most_excess=most) for each in arguments]

    first_ten = {f"ta{n:03}": {"file": "taillard/tai20_5.txt", "instance": n} for n in range(1, 11)}
    larger = {f"ta{n:03}": {"file": f"taillard/tai{size}_0.fsp"} for size, n in _TAILLARD.items()}
    taillard, setups, hybrid = (_best_known(folder / name) for name in ("taillard", "sdst", "hfs"))
    yield from instances("Makespan, Taillard", first_ten | larger, taillard, 30, 1)
    files = {key: {"file": f"sdst/{key}.txt"} for key in setups}
    yield from instances("Makespan, Ruiz's setup shops", files, setups, 30, 1)
    files = {key: {"file": f"hfs/{key}.txt"} for key in hybrid}
    yield from instances("Makespan, Carlier–Néron", files, hybrid, 10, 0)
    buffered = {key: keys | {"buffers": "I3"} for key, keys in first_ten.items()}
    yield from instances("Makespan, ta001–ta010 with buffers I3", buffered, taillard, 10, -0.09)


def _best_known(folder: Path) -> dict[str, int]:
    with (folder / "best_known.csv").open() as file:
        rows = list(csv.DictReader(file))
    column = next(name for name in rows[0] if name.endswith("makespan"))
    return {row["instance"]: int(row[column]) for row in rows}


def _tasks(size: Size) -> list[Task]:
    folder = data_folder()
    cases = [*(_file_cases(folder) if folder else ()), *_generated_cases()]
    cases += line_cases.cases(has_data=folder is not None)
    cases += assembly_cases.cases(has_data=folder is not None)
    cases += shop_cases.cases(folder)
    return [
        Task(
            f"{case.name}/{case.arguments.get('instance', '')}/{seed}",
            _measure,
            {
                "heading": {"case": case.name, "target": case.target},
                "check": case.check,
                "most_excess": case.most_excess,
                "seed": seed,
                **case.arguments,
            },
        )
        for seed in range(3 if size == "full" else 1)
        for case in cases
        if case.quick or size != "quick"
    ]


def _measure(
    heading: Row, check: str, most_excess: float | None, instance: str = "", **arguments: Any
) -> list[Row]:
    module, _, function = check.rpartition(":")
    measure = getattr(import_module(f"frontier.studies.speed.{module or 'checks'}"), function)
    row = heading | {"instance": instance} | measure(**arguments)
    return [row | {"seed": arguments["seed"], "_most_excess": most_excess}]


def _report(runs: Any, size: Size) -> list[Section]:
    table = pd.DataFrame(
        _verdict(members) for _, members in runs.groupby(["case", "seed"], sort=False)
    )
    machine = f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    text = f"{(table.met == 'yes').sum()} of {len(table)} targets are met ({machine})."
    if not data_folder():
        text += " Cases on public benchmark files are left out: set FRONTIER_DATA to their folder."
    sections = [Section("Targets", text, table[["case", "measured", "met", "target"]])]
    if "excess_pct" in runs:
        values = runs.reindex(columns=["found", "makespan"]).bfill(axis=1).found
        columns = ["case", "instance", "found", "best_known", "excess_pct", "status", "seconds"]
        table = runs.assign(found=values)[runs.excess_pct.notna()][columns]
        sections.append(Section("Against the best known", table=table))
    return sections


def _verdict(members: Any) -> Row:
    first = members.iloc[0]
    words, met = first.get("measured"), first.get("met")
    if pd.notna(first["_most_excess"]):
        excess = members.excess_pct
        words = f"{excess.mean():.2f}% over {len(excess)} instances, worst {excess.max():.2f}%"
        met = excess.mean() <= first["_most_excess"]
    verdict = "yes" if met else "NO"
    return {"case": first["case"], "target": first["target"], "measured": words, "met": verdict}


STUDY = Study("speed", _tasks, _report, alone=True)
