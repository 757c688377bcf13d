"""`auto` and `exact`: the full programme where it is small, else beams that close in on a proof."""

from frontier.algorithms.resequencing.dp import Limits, StateSpace, full_dp, state_space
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


def _solve(run: Run[Resequencing], algorithm: str) -> None:
    space = state_space(run.problem.data)
    if _prove(run, space, min(_QUICK_SECONDS, run.remaining / 2)):
        return
    # Imported late, so that small problems start sooner.
    from frontier.algorithms import registry
    from frontier.algorithms.resequencing.bounds import Relaxation, first_bounds
    from frontier.algorithms.resequencing.line_relaxation import learn_from_line, solve_as_line
    from frontier.algorithms.resequencing.local_search import switch_to_children
    from frontier.algorithms.resequencing.weighted_sum import WeightedSumSearch

    run.offer(run.problem.starting_points())
    if run.stopped:
        return
    is_free = run.problem.data.buffers[0] == space.units - 1
    if is_free and run.problem.processes == 1:
        solve_as_line(run, algorithm)
        return
    bounds, relaxation = first_bounds(run.problem), Relaxation.fitting(space)
    if is_free or relaxation is None:
        learn_from_line(run, bounds, share=0.4 if relaxation else 0.6)
    if is_free and not (run.is_optimal or run.stopped):
        with run.part(0.6) as part:
            switch_to_children(part)
    if relaxation is None:
        if not run.stopped:
            registry.execute("local-search", run)
        return
    search = WeightedSumSearch(run, space, relaxation, bounds)
    search.widen_to(_QUICK_WIDTH)
    if not (run.is_optimal or _prove(run, space, run.remaining / 2)):
        search.widen_to()


def _prove(run: Run[Resequencing], space: StateSpace, seconds: float) -> bool:
    """Run the full programme, unless it turns out to need more than these seconds."""
    run.report("proving")
    with run.part(0.7) as part:
        best = full_dp(space, not run.goal.all_levels, Limits(part.flag, memory_budget()), seconds)
    if best is not None:
        run.offer(best.plans)
        run.prove()
    return best is not None
