"""`frontier evaluate`."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from frontier.cli import common, terminal
from frontier.cli.common import Format, Source, say, takes_problem
from frontier.core.errors import InputError

if TYPE_CHECKING:
    from frontier.core.problem import Problem, Solution
    from frontier.core.scored_plan import ScoredPlan


@takes_problem
def evaluate(
    source: Source,
    sequences: Annotated[
        list[str] | None,
        typer.Option("--sequence", metavar="A,B,A,C", help="The plan; once for each process."),
    ] = None,
    solution: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A plan, or a whole frontier, as saved.")
    ] = None,
    point: Annotated[
        int | None, typer.Option(metavar="N", help="Only this point of that frontier, from 1.")
    ] = None,
    weights: common.WeightsOption = None,
    limits: common.LimitsOption = None,
    form: common.FormatOption = Format.TABLE,
) -> None:
    """Score a plan, or say why it is infeasible. Without one, score the input's own order."""
    from frontier.core.even_mix import largest_deviation
    from frontier.core.goal import WEIGHTED, goal_for, weighted_goal, with_limits
    from frontier.core.scored_plan import score_plan

    problem = source.load()
    plans = _plans(problem, sequences, solution, point)
    any_goal = goal_for(problem, problem.objectives[:1])
    most = with_limits(any_goal, problem, common.parse_limits(limits)).shown_limits
    scored = [score_plan(problem, plan) for plan in plans]
    for one in scored:
        _refuse_breach(one, most)
    if len(scored) == 1 and form is Format.TABLE and (deviation := largest_deviation(scored[0])):
        say(f"{deviation}.")
    rows = [dict(one.values) for one in scored]
    if (chosen := common.parse_weights(weights)) is not None:
        goal = weighted_goal(problem, chosen)
        for row, plan in zip(rows, plans, strict=True):
            _, values = goal.split(problem.score_batch(problem.encode(plan)[None]))
            row[WEIGHTED] = goal.value_scale.value(values.item())
    if form is Format.JSON:
        points = [{"values": row, "solution": plan} for row, plan in zip(rows, plans, strict=True)]
        print(json.dumps(points[0] if len(points) == 1 else points))
    else:
        terminal.print_rows(rows, form)


def _refuse_breach(plan: "ScoredPlan", limits: Mapping[str, float]) -> None:
    faults = [breach.sentence for breach in plan.broken] + [
        f"The plan is over the limit of {terminal.number(most)} on {name}."
        for name, most in limits.items()
        if plan.values[name] > most
    ]
    if faults:
        values = ", ".join(f"{name} {terminal.number(x)}" for name, x in plan.values.items())
        raise InputError(f"{faults[0]} It scores {values}.")


def _plans(
    problem: "Problem", sequences: list[str] | None, path: Path | None, point: int | None
) -> list["Solution"]:
    from frontier.core.names import split_names
    from frontier.files.results.solutions import read_solution, read_solutions

    if sequences and path:
        raise InputError("Give the plan with --sequence or with --solution, not both.")
    if path:
        if point is None:
            return read_solutions(path, problem)
        return [read_solution(path, problem, point)]
    if point is not None:
        raise InputError("--point picks a row of a saved frontier. Name it with --solution FILE.")
    if sequences:
        return [problem.from_sequences([split_names(text) for text in sequences])]
    current = problem.current_plan()
    if current is None:
        raise InputError("There is no plan to score. Give --sequence A,B,A,C or --solution FILE.")
    say("Scoring the input's own order.")
    return [current]
