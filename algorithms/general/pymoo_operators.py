"""A problem's own moves as pymoo operators. All draw from the generator that pymoo passes."""

from typing import Any

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.sampling import Sampling

from frontier.core.arrays import Batch, Bools


def _seeds(random_state: np.random.Generator, count: int) -> list[int]:
    seeds: list[int] = random_state.integers(2**62, size=count).tolist()
    return seeds


class RandomPlans(Sampling):  # type: ignore[misc]
    def _do(self, adapter: Any, count: int, *_: Any, random_state: Any, **__: Any) -> Batch:
        return np.stack([adapter.source.random_genes(seed) for seed in _seeds(random_state, count)])


class PlanCrossover(Crossover):  # type: ignore[misc]
    def __init__(self, chance: float) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=chance)

    def _do(self, adapter: Any, parents: Any, *_: Any, random_state: Any, **__: Any) -> Batch:
        firsts, seconds = adapter.genes(parents[0]), adapter.genes(parents[1])
        matings = list(zip(firsts, seconds, _seeds(random_state, len(firsts)), strict=True))
        cross = adapter.source.crossover
        return np.array(
            [
                [cross(first, second, seed) for first, second, seed in matings],
                [cross(second, first, seed) for first, second, seed in matings],
            ]
        )


class PlanMutation(Mutation):  # type: ignore[misc]
    def _do(self, adapter: Any, rows: Any, *_: Any, random_state: Any, **__: Any) -> Batch:
        pairs = zip(adapter.genes(rows), _seeds(random_state, len(rows)), strict=True)
        return np.concatenate([adapter.source.neighbours(genes, 1, seed) for genes, seed in pairs])


class SamePlan(DuplicateElimination):  # type: ignore[misc]
    """Genes name products, not units, so two orders of equal units are one plan."""

    def _do(self, population: Any, others: Any, is_duplicate: Bools) -> Bools:
        seen = set() if others is None else {member.X.tobytes() for member in others}
        for index, member in enumerate(population):
            plan = member.X.tobytes()
            is_duplicate[index] = plan in seen
            seen.add(plan)
        return is_duplicate


class Operators(dict[str, Any]):
    """Keyword arguments without `eliminate_duplicates`, which MOEA/D sets itself.

    Programs may still read or remove that key.
    """

    def __missing__(self, key: str) -> Any:
        if key != "eliminate_duplicates":
            raise KeyError(key)
        return SamePlan()

    def pop(self, key: str, *default: Any) -> Any:
        return super().pop(key, *default) if default or key in self else self[key]

    def __delitem__(self, key: str) -> None:
        self.pop(key)
