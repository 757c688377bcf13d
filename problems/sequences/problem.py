"""The base of every problem whose solution is one sequence of repeated products."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from frontier.core.arrays import Batch, Bools, Floats, Genes, Scores
from frontier.core.kernels import new_rng
from frontier.core.layout import Layout
from frontier.core.limits import MAX_PRODUCTS
from frontier.core.problem import Problem, Solution
from frontier.core.subclassing import redefined
from frontier.problems.sequences import moves
from frontier.problems.sequences.mix import Mix, solution_part, strip
from frontier.problems.sequences.rules.dates import (
    nested_products,
    nesting_note,
    own_windows,
    why_dates_fail,
)
from frontier.problems.sequences.rules.max_run import MaxRun
from frontier.problems.sequences.rules.rule import Groups, Rule, refuse_breaches
from frontier.problems.sequences.rules.windows import Windows
from frontier.problems.sequences.rules.wording import rule_sentences

_CELLS_PER_BATCH = 1_000_000


class SequenceProblem(Problem):
    """Subclass it, set `kind` and `objectives`, and write `score`: all general searches then run.

    The genes are the sequence, with products numbered in the order of the demand.
    """

    meanings: ClassVar = {"setups": "runs of one product", "usage": "how uneven the mix is"}
    most_products: ClassVar[int] = MAX_PRODUCTS
    max_run: int | None = None
    _compiled_family: ClassVar[type[Problem] | None] = None
    """The family whose kernel gives `super().score`, if a subclass has replaced its score."""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        parent = next(base for base in cls.__bases__ if issubclass(base, SequenceProblem))
        has_kernel = parent.score_batch is not SequenceProblem.score_batch
        if has_kernel and redefined(cls, parent, ["score", "score_batch"]) == ["score"]:
            cls._compiled_family = parent
            cls.score_batch = SequenceProblem.score_batch  # type: ignore[method-assign]
            if not redefined(cls, parent, ["scale"]):
                cls.scale = Problem.scale  # type: ignore[method-assign]

    def __init__(self, demand: Mapping[str, int]) -> None:
        self.mix = Mix(demand, self.most_products)
        self.demand = self.mix.demand

    def score(self, sequence: Sequence[str]) -> Mapping[str, float]:
        """The value of each objective. Faster families write `score_batch` instead."""
        family = self._compiled_family or type(self)
        (raw,) = family.score_batch(self, self.mix.encode(list(sequence))[np.newaxis]).tolist()
        pairs = zip(family.objectives, raw, strict=True)
        return {name: family.scale(self, name).value(score) for name, score in pairs}

    def score_batch(self, batch: Batch) -> Scores:
        if type(self).score is SequenceProblem.score:
            raise NotImplementedError(f"{type(self).__name__} must define score(sequence).")
        scored = [self.score(self.mix.decode(genes)) for genes in batch]
        rows = [[values[name] for name in self.objectives] for values in scored]
        return np.array(rows, dtype=np.float64).reshape(len(batch), len(self.objectives))

    @property
    def run_limit(self) -> int:
        """The longest run allowed, as a number that kernels can always use."""
        return min(self.max_run or self.mix.units, self.mix.units)

    @cached_property
    def sequence_rules(self) -> tuple[Rule, ...]:
        """The one statement of the hard rules, in the order in which they are repaired."""
        if self.max_run is None:
            return ()
        return (MaxRun(self.max_run, Groups.singletons(self.mix.products)),)

    @property
    def moves_keep_rules(self) -> bool:
        return all(rule.kept_by_moves for rule in self.sequence_rules)

    def encode(self, solution: Mapping[str, Any]) -> Genes:
        (names,) = solution_part(solution, "sequences", 1)
        genes = self.mix.encode(names)
        refuse_breaches(self.sequence_rules, genes)
        return genes

    def decode(self, genes: Genes) -> Solution:
        return {"sequences": [self.mix.decode(genes)]}

    def layout(self, solution: Mapping[str, Any]) -> Layout:
        units = self.mix.numbered(self.mix.decode(self.encode(solution)))
        return Layout(strips=(strip("Line", units),), output=units)

    def feasible(self, batch: Batch) -> Bools:
        whole: Bools = (np.sort(batch, axis=1) == self.mix.batch_order()).all(axis=1)
        for rule in self.sequence_rules:
            whole[whole] = ~rule.breaches(batch[whole]).any(axis=1)
        return whole

    def infeasibility(self, batch: Batch) -> Floats:
        if type(self).feasible is not SequenceProblem.feasible:
            return super().infeasibility(batch)
        amounts = (rule.breaches(batch).sum(axis=1) for rule in self.sequence_rules)
        return sum(amounts, np.zeros(len(batch)))

    def active_rules(self) -> frozenset[str]:
        return frozenset(key for rule in self.sequence_rules for key in rule.keys)

    def rules_in_words(self) -> list[str]:
        return rule_sentences(self)

    def why_infeasible(self) -> str | None:
        if self.origin and self.active_rules() & {"due", "release"}:
            frozen = getattr(self, "frozen", None) or ()
            has_failed = any(isinstance(r, Windows) and r.overload() for r in self.sequence_rules)
            if has_failed and (reason := why_dates_fail(self.origin, self.demand, frozen)):
                return reason
        return next(filter(None, (rule.why_infeasible() for rule in self.sequence_rules)), None)

    def caveats(self) -> list[str]:
        origin = self.origin
        if not (origin and origin.calendar and origin.earliest_dates) or self.why_infeasible():
            return []
        windows = own_windows(origin, self.demand, getattr(self, "frozen", None) or ())
        nested = nested_products(self.demand, *windows)
        return [nesting_note(nested)] if nested else []

    def mended(self, genes: Genes) -> Genes:
        """The same array, after each rule's repair."""
        for rule in self.sequence_rules:
            rule.repair(genes)
        return genes

    def random_genes(self, seed: int) -> Genes:
        return self.mended(np.random.default_rng(seed).permutation(self.mix.batch_order()))

    def neighbours(self, genes: Genes, count: int, seed: int) -> Batch:
        return moves.varied_copies(genes, self.mix.counts, self.run_limit, count, seed)

    def annealing_move(self, genes: Genes, seed: int) -> Batch:
        return moves.swapped_copy(genes, self.run_limit, seed)

    def crossover(self, first: Genes, second: Genes, seed: int) -> Genes:
        products = len(self.mix.products)
        return self.mended(moves.order_crossover(first, second, products, new_rng(seed)))

    def from_keys(self, keys: Floats) -> Genes:
        return self.mended(self.mix.batch_order()[np.argsort(keys, kind="stable")])

    def starting_points(self) -> Batch:
        """Evenly spread runs, from one run a product to one run a unit."""
        counts = self.mix.counts
        fewest = -(-counts // self.run_limit)
        shares = np.sqrt(counts / counts.max())
        most_runs = np.unique(np.geomspace(1, counts.max(), 12).round())
        runs = [np.maximum(fewest, (shares * most).round().astype(np.int64)) for most in most_runs]
        return np.stack([self.mended(self.mix.level_order(parts)) for parts in [*runs, counts]])

    def log10_solutions(self) -> float:
        return self.mix.log10_sequences()

    def all_genes(self) -> Iterator[Batch]:
        sequence, more = self.mix.batch_order(), True
        # A score written in Python is far slower than a kernel, and a stop must not wait for it.
        cells = _CELLS_PER_BATCH // (1 if type(self).score is SequenceProblem.score else 50)
        while more:
            batch = np.empty((max(1, cells // len(sequence)), len(sequence)), dtype=np.int32)
            rows, more = moves.list_permutations(sequence, self.run_limit, batch)
            yield batch[:rows]

    def describe(self) -> str:
        return self.mix.describe()
