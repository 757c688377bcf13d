"""The one table of file formats, for the reader, the writer and the dashboard's downloads."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.core.result import Point, Result
from frontier.core.table import Table
from frontier.files.draft import Draft, InputFile
from frontier.files.formats import benchmarks, csplib, html, json_files
from frontier.files.formats.delimited import csv_bytes
from frontier.files.formats.xlsx import workbook_bytes
from frontier.files.options import ReadOptions
from frontier.files.orders.origin_tables import CURRENT, ORDER_LINES
from frontier.files.overrides import build
from frontier.files.results import plans, result_files
from frontier.files.results.frontiers import frontier_table
from frontier.files.tables import convert, detect


@dataclass(frozen=True)
class Format:
    title: str
    suffix: str = ""
    read: Callable[[InputFile], Draft | None] = lambda _: None
    """Gives None if the content is not in this format."""
    result: Callable[[Result], bytes] | None = None
    plan: Callable[[Result, Point, bool], bytes] | None = None
    """The flag asks for a row for each run, not for each unit."""
    problem: Callable[[Problem], bytes] | None = None
    downloads: tuple[str, ...] = ()
    """What the dashboard offers in it: report, frontier, selection, result, problem or plan."""


def recognise(file: InputFile) -> Draft:
    """Later rows are asked first. Text that none of them knows is taken for a table."""
    drafts = filter(None, (form.read(file) for form in reversed(FORMATS)))
    return next(drafts, None) or detect.read_text_table(file)


def _delimited(title: str, suffix: str, downloads: tuple[str, ...] = ()) -> Format:
    def write(table: Table) -> bytes:
        return csv_bytes([table.header, *table.rows], suffix)

    def write_problem(problem: Problem) -> bytes:
        tables = convert.problem_tables(problem)
        # The demand, or else the order list that it was added up from.
        for table in (
            tables[0],
            *(table for table in tables if table.name in (CURRENT, ORDER_LINES)),
        ):
            file = InputFile("", write(table), None, ReadOptions(), [])
            with suppress(InputError):
                if build(recognise(file), file.options, []) == problem:
                    return file.data
        raise InputError(f"One table cannot hold this {problem.kind} problem. Use .xlsx or .json.")

    return Format(
        title,
        suffix,
        result=lambda result: write(frontier_table(result)),
        plan=lambda result, point, runs: write(
            plans.plan_table(result.problem, point.solution, runs)
        ),
        problem=write_problem,
        downloads=downloads,
    )


FORMATS: tuple[Format, ...] = (
    Format("flow shop benchmark", read=benchmarks.read_benchmark),
    Format("car sequencing benchmark", read=csplib.read_csplib),
    _delimited("CSV", ".csv", downloads=("frontier", "selection", "plan")),
    Format(
        "JSON",
        ".json",
        read=json_files.read_problem,
        result=result_files.result_json,
        plan=plans.plan_json,
        problem=lambda problem: json_files.pretty(problem.to_dict()) + b"\n",
        downloads=("result", "problem"),
    ),
    Format(
        "workbook",
        ".xlsx",
        read=detect.read_workbook,
        result=result_files.result_workbook,
        plan=plans.plan_workbook,
        problem=lambda problem: workbook_bytes(convert.workbook_tables(problem)),
        downloads=("frontier", "plan"),
    ),
    Format("HTML", ".html", result=html.result_page, plan=html.plan_page, downloads=("report",)),
    _delimited("TSV", ".tsv"),
)
