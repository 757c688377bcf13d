"""`auto` and `exact`: how the search, the bounds and the proofs share the time."""

from frontier.algorithms.common.deadline import search_seconds
from frontier.algorithms.flexible_flow_line.annealing import Annealing
from frontier.algorithms.flexible_flow_line.bounds import assignment_bounds
from frontier.algorithms.flexible_flow_line.catalog import AutoSettings, arc_count, proof_is_quick
from frontier.algorithms.flexible_flow_line.construction import LineRun
from frontier.algorithms.flexible_flow_line.cp_model import can_model, prove
from frontier.algorithms.general.enumeration import walk

_LOG10_LISTED_AT_ONCE = 3.7
_WARM_UP_ROUNDS = 6
_SECONDS_WORTH_A_SOLVER = 0.3
_TASKS_ON_A_COUNT = 4


def auto(run: LineRun, settings: AutoSettings) -> None:
    digits = run.problem.log10_solutions()
    if digits <= _LOG10_LISTED_AT_ONCE:
        walk(run)
        return
    if settings.rounds:
        annealing = Annealing(run, _TASKS_ON_A_COUNT)
        assignment_bounds(run)
        annealing.search(run, settings.rounds, timed=False)
        return
    annealing = _warmed_up(run)
    if digits <= _log10_worth_listing(run) and not run.is_optimal:
        with run.part(0.7) as part:
            walk(part)
    if proof_is_quick(run.problem, run.goal):
        _try_proof(run, share=0.5 if run.goal.is_pair else 0.15)
    if _solver_may_help(run):
        with run.part(0.6) as part:
            annealing.search(part)
        _try_proof(run, share=0.6)
    annealing.search(run)


def exact(run: LineRun, settings: object) -> None:
    if _is_irregular(run) and run.problem.log10_solutions() <= _log10_worth_listing(run):
        walk(run)
        return
    annealing = _warmed_up(run)
    if not can_model(run):
        run.note("This line has too many jobs or digits for a proof, so a search ran instead.")
        with run.part(seconds=search_seconds(run)) as part:
            annealing.search(part)
        return
    if not proof_is_quick(run.problem, run.goal):
        with run.part(0.3, seconds=5) as part:
            annealing.search(part)
    if not run.is_optimal:
        prove(run)
    if not run.is_optimal:
        run.note("The proof did not end in time. These are the best plans and bounds so far.")


def _warmed_up(run: LineRun) -> Annealing:
    annealing = Annealing(run, tasks=2)
    annealing.search(run, rounds=1)
    with run.part(0.1) as part:
        assignment_bounds(part)
    annealing.search(run, min(_WARM_UP_ROUNDS, int(run.problem.log10_solutions() / 2)))
    annealing.tasks = max(2, run.cores)
    return annealing


def _is_irregular(run: LineRun) -> bool:
    """Whether a later start could score better, which makes the solver's model far weaker."""
    return run.goal.all_levels or "usage" in run.goal.involved


def _log10_worth_listing(run: LineRun) -> float:
    return 7.7 if _is_irregular(run) else 6.0


def _solver_may_help(run: LineRun) -> bool:
    if _is_irregular(run):
        return run.problem.log10_solutions() <= 12
    if proof_is_quick(run.problem, run.goal):
        return True
    if run.problem.data.setups.any():
        return arc_count(run.problem) <= (400 if run.goal.is_pair else 1000)
    return not run.goal.is_pair and int(run.problem.data.offsets[-1]) <= 300


def _try_proof(run: LineRun, share: float) -> None:
    if run.remaining > _SECONDS_WORTH_A_SOLVER and not run.is_optimal and can_model(run):
        with run.part(share) as part:
            prove(part)
