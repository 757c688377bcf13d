"""From what is built and what has changed to a new run."""

from collections.abc import Sequence
from typing import Literal

import msgspec

from frontier.app.plans.moved import order_numbers
from frontier.app.runs.record import Record
from frontier.app.runs.runner import Runner, RunRequest
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice
from frontier.core.errors import InputError, shown
from frontier.core.problem import Problem
from frontier.files.orders.replanning import add_order, freeze, set_quantity
from frontier.problems.sequences.mix import counted
from frontier.problems.sequences.problem import SequenceProblem


class Change(msgspec.Struct, frozen=True):
    kind: Literal["rush", "quantity"]
    product: str
    units: int
    order: str = ""
    due: str = ""
    """A date, or a position."""

    def apply(self, problem: Problem, notes: list[str]) -> Problem:
        if self.kind == "quantity":
            return set_quantity(problem, self.product, self.units, self.order or None, notes)
        has_days = problem.origin and problem.origin.calendar
        if self.due and not has_days and not self.due.isdecimal():
            raise InputError(
                f"“Due by position” is {shown(self.due)}. This problem has no days, so give the "
                "position by which the order must be built."
            )
        due = int(self.due) if self.due and not has_days else self.due or None
        return add_order(problem, self.product, self.units, self.order, due, notes=notes)

    def __str__(self) -> str:
        if self.kind == "quantity":
            order = f" in order {self.order}" * bool(self.order)
            return f"{self.product}{order}: now {counted(self.units, 'unit')}"
        due = f", due by {'position ' * self.due.isdecimal()}{self.due}" * bool(self.due)
        return f"Rush order {self.order}".strip() + f": {self.units:,} × {self.product}{due}"


def can_plan_again(problem: Problem) -> bool:
    return isinstance(problem, SequenceProblem)


def can_freeze(problem: Problem) -> bool:
    return hasattr(problem, "frozen")


def changed_problem(
    choice: Choice, built: int, changes: Sequence[Change], notes: list[str]
) -> Problem:
    problem = choice.result.problem
    if built or can_freeze(problem):
        sequence = [unit.product for unit in choice.scored.layout.output]
        problem = freeze(problem, sequence, built, notes)
    for change in changes:
        is_new = change.product not in getattr(problem, "demand", ())
        notes.append(f"{change}{' (a new product)' * is_new}.")
        problem = change.apply(problem, notes)
    return problem


def plan_again(
    workspace: Workspace, runner: Runner, choice: Choice, built: int, changes: Sequence[Change]
) -> Record:
    """Start a run with the same goal, and keep the chosen plan to set against it."""
    notes: list[str] = []
    result, title = choice.result, choice.record.title
    request = RunRequest(
        f"{title}, {built:,} built" if built else f"{title}, changed",
        title,
        changed_problem(choice, built, changes, notes),
        objectives=None if result.weights else result.objectives,
        weights=result.weights,
        all_levels=result.all_levels,
        limits=result.limits,
    )
    (record,) = runner.start([request])
    workspace.plans.add(
        title,
        choice.name or choice.record.name,
        choice.point.solution,
        before=record.id,
        identifiers=order_numbers(choice.scored),
        notes=tuple(dict.fromkeys(notes)),
    )
    return record
