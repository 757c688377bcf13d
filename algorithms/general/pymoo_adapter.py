"""Hands any problem to any pymoo algorithm, and turns what it finds into a result."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from pymoo.core.problem import Problem as PymooProblem

from frontier.algorithms.general import pymoo_operators
from frontier.algorithms.general.constraints import excess, is_constrained
from frontier.core.arrays import Batch, Bools, Scores
from frontier.core.errors import InputError, shown
from frontier.core.goal import Goal, default_objectives, goal_for
from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.core.search.state import SearchState


class PymooAdapter(PymooProblem):  # type: ignore[misc]
    """A pymoo problem.

    Give a genetic algorithm `**adapter.operators()`, and it works on plans with the problem's own
    moves. pymoo's permutation operators order the units, numbered product by product. Real vectors
    are read as random keys. Rules that a move may break are one constraint.
    """

    def __init__(self, problem: Problem, objectives: Sequence[str] | None = None) -> None:
        self.source = problem
        self._goal = goal_for(problem, objectives or default_objectives(problem)[0])
        self._observe: Callable[[Batch, Scores], object] | None = None
        self._sorted_genes = np.sort(problem.random_genes(0))
        super().__init__(
            n_var=len(self._sorted_genes),
            n_obj=len(self._goal.objectives),
            n_ieq_constr=int(is_constrained(problem, self._goal)),
            xl=0.0,
            xu=1.0,
        )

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
        return pymoo_operators.Operators(
            sampling=pymoo_operators.RandomPlans(),
            crossover=pymoo_operators.PlanCrossover(crossover),
            mutation=pymoo_operators.PlanMutation(prob=mutation),
        )

    def genes(self, rows: Any) -> Batch:
        """The plans behind pymoo's `X`: plans, permutations or random keys. Else InputError."""
        numbers = np.atleast_2d(rows)
        numbers = np.array(numbers.tolist()) if numbers.dtype == object else numbers
        if numbers.dtype.kind not in "iuf" or numbers.shape[1:] != (self.n_var,):
            raise InputError(f"X is {shown(rows)}, but each row must hold {self.n_var} numbers.")
        if not np.isfinite(numbers).all():
            raise InputError("X holds a number that is not finite, so it stands for no plan.")
        if numbers.dtype.kind == "f" and (numbers.max(initial=0) <= 1 or (numbers % 1).any()):
            return np.stack([self.source.from_keys(keys) for keys in numbers.clip(0, 1)])
        batch = np.ascontiguousarray(numbers.clip(-(2**30), 2**30), dtype=np.int32)
        for row in np.flatnonzero(~self._are_plans(batch)):
            if not np.array_equal(np.sort(batch[row]), np.arange(self.n_var)):
                raise InputError(
                    f"The row {shown(numbers[row].tolist())} is neither a feasible plan nor a "
                    f"permutation of 0 to {self.n_var - 1}. Use adapter.operators(), pymoo's "
                    "permutation operators, or real numbers from 0 to 1."
                )
            batch[row] = self.source.from_keys(np.argsort(batch[row]) / self.n_var)
        return batch

    def _are_plans(self, batch: Batch) -> Bools:
        if self.source.moves_keep_rules:
            return self.source.feasible(batch)
        whole: Bools = (np.sort(batch, axis=1) == self._sorted_genes).all(axis=1)
        return whole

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
        if self._observe:
            self._observe(batch[over == 0], scores[over == 0])
        if self.n_ieq_constr:
            out["G"] = over[:, np.newaxis]
        pairs = zip((goal.level_scale, goal.value_scale), goal.split(scores), strict=True)
        columns = [[float(scale.value(raw)) for raw in column.tolist()] for scale, column in pairs]
        out["F"] = np.column_stack(columns[-self.n_obj :])

    def __deepcopy__(self, memo: Any) -> Self:
        return self  # pymoo copies algorithms with their problem, which never changes
