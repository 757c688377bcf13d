"""From a filled-in form to the runs that it asks for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from frontier.algorithms.registry import proof_within_reach
from frontier.app.components import typed_number
from frontier.app.editor_state import OpenedProblems, with_setting
from frontier.app.runs.runner import MOST_WAITING, RunRequest
from frontier.app.runs.workspace import LONGEST_NAME, Workspace
from frontier.app.selection import Data
from frontier.core.errors import InputError
from frontier.core.names import split_names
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
        raise InputError("Both objectives are the same. Pick two different ones to trade off.")
    return {"objectives": (goal["first"], goal["second"]), "all_levels": goal["all_levels"]}


def requests_for(
    form: Form,
    edited: Data,
    opened: OpenedProblems,
    workspace: Workspace,
    earlier: Sequence[Problem] = (),
) -> list[RunRequest]:
    """Runs are named after what sets them apart, from each other and from earlier problems."""
    if not form.algorithms:
        raise InputError("No algorithm is picked. Pick one; auto suits most problems.")
    problems = [opened.problem(variant) for variant in _variants(form, edited)]
    scalars = [_scalars(problem) for problem in (*problems, *earlier)]
    varying = [
        name
        for name in dict.fromkeys(name for known in scalars for name in known)
        if len({known.get(name) for known in scalars}) > 1
    ]
    seed = check_whole(typed_number(form.seed) or 0, "The seed", least=0, most=2**53)
    requests = []
    for problem, known in zip(problems, scalars, strict=False):
        apart = (f"{label(name).lower()} {known.get(name, 'none')}" for name in varying)
        stem = ", ".join([form.name, *apart, *_goal_words(form.goal)])
        common = RunRequest(stem, form.name, problem, **goal_options(problem, form.goal))
        common = replace(common, seed=seed, time_limit=typed_number(form.time_limit))
        for algorithm in form.algorithms:
            ending = f" · {algorithm}" * (form.algorithms != ["auto"]) + f", seed {seed}" * (
                seed > 0
            )
            own = {key[1]: value for key, value in form.settings.items() if key[0] == algorithm}
            requests.append(replace(common, name=stem + ending, algorithm=algorithm, settings=own))
        if _wants_reference(form, common, workspace):
            limit = _SECONDS_FOR_A_REFERENCE
            requests.append(
                replace(common, name=f"{stem} · exact", algorithm="exact", time_limit=limit)
            )
    return requests


def _goal_words(goal: Data) -> list[str]:
    words = {"weights": ["weighted"], "single": [f"least {label(goal['first']).lower()}"]}
    return words.get(goal["mode"], [])


def _variants(form: Form, edited: Data) -> list[Data]:
    if not form.vary:
        return [edited]
    values = list(dict.fromkeys(split_names(form.variants or "")))
    if not 1 <= len(values) <= MOST_WAITING:
        raise InputError(
            f"The what-if has {len(values)} values for {label(form.vary).lower()}. "
            f"Give 1 to {MOST_WAITING}, with commas between, or clear the setting."
        )
    return [with_setting(edited, form.vary, value) for value in values]


def _scalars(problem: Problem) -> Data:
    return {key: x for key, x in problem.to_dict().items() if isinstance(x, str | int | float)}


def _wants_reference(form: Form, request: RunRequest, workspace: Workspace) -> bool:
    """Heuristics are drawn over the exact frontier, so it is proven too where that is quick."""
    proving = form.algorithms == ["enumeration"] or {"auto", "exact"} & set(form.algorithms)
    if proving or not proof_within_reach(request.problem, request.goal()):
        return False
    proofs = (workspace.result(record) for record in workspace.proofs(*request.keys()))
    return not any(proof and proof.all_levels >= request.all_levels for proof in proofs)
