"""From a filled-in form to the runs that it asks for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from frontier.algorithms.registry import proof_within_reach
from frontier.app.components import typed_number
from frontier.app.editor_state import OpenedProblems
from frontier.app.runs.runner import MOST_WAITING, RunRequest
from frontier.app.runs.variants import Variant, names_apart, variants_of
from frontier.app.runs.workspace import LONGEST_NAME, Workspace
from frontier.app.selection import Data
from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.core.scale import label
from frontier.problems.checks import check_whole

_SECONDS_FOR_A_REFERENCE = 60


@dataclass(frozen=True)
class Form:
    """The fields as the browser sends them."""

    title: str | None
    goal: Data
    algorithms: list[str]
    settings: Mapping[tuple[str, str], Any]
    """By algorithm and setting."""
    time_limit: Any
    seed: Any
    vary: str | None
    variants: str | None
    seeds: Any = 1

    @property
    def name(self) -> str:
        return " ".join((self.title or "").split())[:LONGEST_NAME] or "Untitled"


def goal_options(problem: Problem, goal: Data) -> Data:
    """The arguments of `solve` that say what to minimise."""
    if goal["mode"] == "weights":
        typed = zip(problem.objectives, map(typed_number, goal["weights"]), strict=False)
        return {"weights": {name: weight for name, weight in typed if weight}}
    if goal["mode"] == "single":
        return {"objectives": (goal["first"],)}
    if goal["first"] == goal["second"]:
        raise InputError("“Trade” and “Against” are the same. Pick two different objectives.")
    return {"objectives": (goal["first"], goal["second"]), "all_levels": goal["all_levels"]}


def typed_limits(goal: Data) -> dict[str, float]:
    typed = zip(goal.get("limited", ()), map(typed_number, goal.get("limits", ())), strict=True)
    return {field["limit"]: most for field, most in typed if most is not None}


def requests_for(
    form: Form,
    edited: Data,
    opened: OpenedProblems,
    workspace: Workspace,
    earlier: Sequence[Variant] = (),
) -> list[RunRequest]:
    """Runs are named after what sets them apart, from each other and from earlier ones."""
    variants = variants_of(opened, edited, typed_limits(form.goal), form.vary, form.variants or "")
    seed = check_whole(typed_number(form.seed) or 0, "“Seed”", least=0, most=2**53 - MOST_WAITING)
    requests = []
    for (problem, limits), apart in zip(variants, names_apart(variants, earlier), strict=True):
        common = RunRequest(
            ", ".join([form.name, *apart, *_goal_words(form.goal)]),
            form.name,
            problem,
            **goal_options(problem, form.goal),
            limits=limits,
            seed=seed,
            time_limit=typed_number(form.time_limit),
        )
        count = seed_count(form.seeds)
        common = replace(common, alone=count > 1)
        requests += with_algorithms(common, form.algorithms, count, workspace, form.settings)
    return requests


def seed_count(typed: Any) -> int:
    count = typed_number(typed)
    return check_whole(1 if count is None else count, "“Number of seeds”", most=MOST_WAITING)


def with_algorithms(
    common: RunRequest,
    algorithms: Sequence[str],
    seeds: int,
    workspace: Workspace,
    settings: Mapping[tuple[str, str], Any] | None = None,
) -> list[RunRequest]:
    """A run for each seed and algorithm, seed by seed, so that a stop leaves them level."""
    if not algorithms:
        raise InputError("No algorithm is picked under “Algorithms”. auto suits most problems.")
    if common.alone and common.time_limit is None:
        raise InputError("Seeds are compared at an equal budget. Fill in “Time limit”.")
    requests = []
    for seed in range(common.seed, common.seed + seeds):
        for algorithm in algorithms:
            name = common.name + f" · {algorithm}" * (common.alone or [*algorithms] != ["auto"])
            name += f", seed {seed}" * (seed > 0 or seeds > 1)
            own = {key[1]: value for key, value in (settings or {}).items() if key[0] == algorithm}
            requests.append(
                replace(common, name=name, algorithm=algorithm, seed=seed, settings=own)
            )
    if _wants_reference(algorithms, common, workspace):
        exact = replace(common, name=f"{common.name} · exact", algorithm="exact", alone=False)
        requests.append(replace(exact, time_limit=_SECONDS_FOR_A_REFERENCE))
    return requests


def _goal_words(goal: Data) -> list[str]:
    words = {"weights": ["weighted"], "single": [f"least {label(goal['first']).lower()}"]}
    return words.get(goal["mode"], [])


def _wants_reference(algorithms: Sequence[str], request: RunRequest, workspace: Workspace) -> bool:
    """Heuristics are drawn over the exact frontier, so it is proven too where that is quick."""
    proving = [*algorithms] == ["enumeration"] or {"auto", "exact"} & set(algorithms)
    if proving or not proof_within_reach(request.problem, request.goal()):
        return False
    proofs = (workspace.result(record) for record in workspace.proofs(*request.keys()))
    return not any(proof and proof.all_levels >= request.all_levels for proof in proofs)
