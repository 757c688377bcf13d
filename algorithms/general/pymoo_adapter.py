"""Hands any problem to any pymoo algorithm, and turns what it finds into a result."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from pymoo.core.problem import Problem as PymooProblem

from frontier.algorithms.general import pymoo_operators
from frontier.algorithms.general.constraints import excess, is_constrained
from frontier.core.arrays import Batch, Scores
from frontier.core.goal import Goal, default_objectives, goal_for
from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.core.search.state import SearchState


class PymooAdapter(PymooProblem):  # type: ignore[misc]
    """A pymoo problem.

    Give a genetic algorithm `**adapter.operators()`, and it works on plans with the problem's own
    moves. Any other algorithm works on real vectors, which are read as random keys.
    """

    def __init__(self, problem: Problem, objectives: Sequence[str] | None = None) -> None:
        self.source = problem
        self._goal = goal_for(problem, objectives or default_objectives(problem)[0])
        self._observe: Callable[[Batch, Scores], object] = lambda batch, scores: None
        length = len(problem.random_genes(0))
        super().__init__(n_var=length, n_obj=len(self._goal.objectives), xl=0.0, xu=1.0)
        self.n_ieq_constr = int(is_constrained(problem, self._goal))

    @classmethod
    def _for_goal(
        cls, problem: Problem, goal: Goal, observe: Callable[[Batch, Scores], object]
    ) -> Self:
        adapter = cls(problem, goal.involved[: len(goal.objectives)])
        adapter._goal, adapter._observe = goal, observe
        adapter.n_ieq_constr = int(is_constrained(problem, goal))
        return adapter

    def operators(self, crossover: float = 0.9, mutation: float = 0.9) -> dict[str, Any]:
        """Keyword arguments for a genetic algorithm, given the chance of each operator."""
        return {
            "sampling": pymoo_operators.RandomPlans(),
            "crossover": pymoo_operators.PlanCrossover(crossover),
            "mutation": pymoo_operators.PlanMutation(prob=mutation),
            "eliminate_duplicates": pymoo_operators.SamePlan(),
        }

    def genes(self, rows: Any) -> Batch:
        """The plans behind pymoo's `X`."""
        rows = np.atleast_2d(rows)
        if rows.dtype == np.int32:
            return np.ascontiguousarray(rows)
        return np.stack([self.source.from_keys(keys) for keys in rows.astype(float).clip(0, 1)])

    def result(self, outcome: Any, all_levels: bool = False) -> Result:
        """The frontier of the final population and optimum in what pymoo's `minimize` returned."""
        state = SearchState(self.source, goal_for(self.source, self._goal.objectives, all_levels))
        for members in (outcome.opt, outcome.pop):
            if members is not None and len(members):
                batch = self.genes(members.get("X"))
                batch = batch[self.source.feasible(batch)]
                state.archive.add(batch, self.source.score_batch(batch))
        algorithm = outcome.algorithm
        return Result(
            problem=self.source,
            objectives=state.goal.objectives,
            all_levels=state.goal.all_levels,
            algorithm="pymoo" if algorithm is None else f"pymoo {type(algorithm).__name__}",
            settings={},
            seed=int(getattr(algorithm, "seed", None) or 0),
            seconds=float(outcome.exec_time or 0),
            **state.result_fields(),
        )

    def _evaluate(self, rows: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        batch, goal = self.genes(rows), self._goal
        scores = self.source.score_batch(batch)
        over = excess(self.source, goal, batch, scores)
        self._observe(batch[over == 0], scores[over == 0])
        if self.n_ieq_constr:
            out["G"] = over[:, np.newaxis]
        pairs = zip((goal.level_scale, goal.value_scale), goal.split(scores), strict=True)
        columns = [[float(scale.value(raw)) for raw in column.tolist()] for scale, column in pairs]
        out["F"] = np.column_stack(columns[-self.n_obj :])

    def __deepcopy__(self, memo: Any) -> Self:
        return self  # pymoo copies algorithms with their problem, which never changes
