"""`auto` and `exact`: the full programme where it is small, else beams that close in on a proof."""

import math

from frontier.algorithms.resequencing.dp import Course, Limits, course_of, sweep
from frontier.core.goal import Goal
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.resequencing.problem import Resequencing

_QUICK_SECONDS = 3.0
_QUICK_WIDTH = 300


def auto(run: Run[Resequencing], settings: object) -> None:
    _solve(run, "auto")


def exact(run: Run[Resequencing], settings: object) -> None:
    _solve(run, "exact")
    if not run.is_optimal:
        cause = "ran out of time" if run.stopped else "is too large for the memory"
        run.note(f"The proof {cause}, so these are the best plans found, with their bounds.")


def within_reach(problem: Resequencing, goal: Goal) -> bool:
    """Guess from the ways to fill the buffers that are in use at the same time."""
    units, products = problem.mix.units, len(problem.demand)
    lattice = sum(math.log10(count + 1) for count in problem.demand.values())
    ways = sum(
        min(
            math.log10(math.comb(min(buffer, 100) + products - 1, products - 1)),
            lattice - math.log10(units),
        )
        + 0.3
        for buffer in problem.data.buffers.tolist()
        if buffer
    )
    states = min(max(0.0, ways), problem.mix.log10_sequences())
    return states + 2 * math.log10(units * problem.processes) <= 10


def _solve(run: Run[Resequencing], algorithm: str) -> None:
    course = course_of(run.problem.data)
    if _prove(run, course, min(_QUICK_SECONDS, run.remaining / 2)):
        return
    # Imported late, so that small problems start sooner.
    from frontier.algorithms import registry
    from frontier.algorithms.resequencing.bounds import Guide
    from frontier.algorithms.resequencing.ledger import Ledger
    from frontier.algorithms.resequencing.line_relaxation import learn_from_line, solve_as_line
    from frontier.algorithms.resequencing.local_search import branch_off
    from frontier.algorithms.resequencing.weighted_sum import Rounds

    run.offer(run.problem.starting_points())
    if run.stopped:
        return
    is_free = run.problem.data.buffers[0] == course.units - 1
    if is_free and run.problem.processes == 1:
        solve_as_line(run, algorithm)
        return
    ledger, guide = Ledger(run), Guide.fitting(course)
    if is_free or guide is None:
        learn_from_line(run, ledger, share=0.4 if guide else 0.6)
    if is_free and not (run.is_optimal or run.stopped):
        with run.part(0.6) as part:
            branch_off(part)
    if guide is None:
        if not run.stopped:
            registry.execute("local-search", run)
        return
    rounds = Rounds(run, course, guide, ledger)
    rounds.widen_to(_QUICK_WIDTH)
    if not (run.is_optimal or _prove(run, course, run.remaining / 2)):
        rounds.widen_to()


def _prove(run: Run[Resequencing], course: Course, seconds: float) -> bool:
    """Run the full programme, unless it turns out to need more than these seconds."""
    run.report("proving")
    with run.part(0.7) as part:
        ending = sweep(course, not run.goal.all_levels, Limits(part.flag, memory_budget()), seconds)
    if ending is not None:
        run.offer(ending.plans)
        run.prove()
    return ending is not None
