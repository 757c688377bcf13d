"""What every problem family provides, and all that general code may rely on."""

import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np

from frontier.core.arrays import Batch, Bools, Floats, Genes, Scores
from frontier.core.display import html_table
from frontier.core.errors import InputError, unknown
from frontier.core.frozen import plain
from frontier.core.layout import Layout, SequenceGraph, Unit
from frontier.core.origin import Origin
from frontier.core.scale import Scale
from frontier.core.subclassing import reconcile

FORMAT = 1

Solution: TypeAlias = dict[str, Any]
"""A plan as users see it: JSON data with names, such as `{"sequences": [["A", "B"]]}`."""


def as_solution(plan: Any) -> Any:
    """A point stands for its solution."""
    return plan if isinstance(plan, Mapping) else getattr(plan, "solution", plan)


class Problem(ABC):
    """Checked data that cannot change, with the rules to score and vary a plan.

    Each argument of `__init__` is a key of the problem file and an attribute of the same name.
    Algorithms see a plan as *genes*, a flat int32 array, and its objectives as *raw* scores.
    """

    kind: ClassVar[str]
    title: ClassVar[str] = ""
    summary: ClassVar[str] = ""
    objectives: ClassVar[tuple[str, ...]]
    """All objectives, the default pair first. Raw scores come in this order."""
    meanings: ClassVar[Mapping[str, str]] = {}
    """What each objective measures, in a few words for reports and the dashboard."""
    tie_breakers: ClassVar[tuple[str, ...]] = ()
    """Objectives that decide, in this order, between plans that tie on a run's goal."""

    origin: Origin | None = None

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        parent = next(base for base in cls.__bases__ if issubclass(base, Problem))
        reconcile(cls, parent, Problem)

    # Solutions

    @abstractmethod
    def encode(self, solution: Mapping[str, Any]) -> Genes:
        """Turn a solution into genes, or raise InputError with the reason it is infeasible."""

    @abstractmethod
    def decode(self, genes: Genes) -> Solution:
        """The solution that feasible genes stand for."""

    @abstractmethod
    def layout(self, solution: Mapping[str, Any]) -> Layout:
        """Lay a solution out by position or in time."""

    def to_sequences(self, solution: Mapping[str, Any]) -> dict[str, list[str]]:
        """A solution as headed lists of names, for tables and CSV columns."""
        lists = as_solution(solution)["sequences"]
        if len(lists) == 1:
            return {"sequence": list(lists[0])}
        return {f"sequence_{number}": list(names) for number, names in enumerate(lists, 1)}

    def from_sequences(self, sequences: Sequence[Sequence[str]]) -> Solution:
        """The inverse of `to_sequences`, from its lists in their order."""
        return {"sequences": [list(names) for names in sequences]}

    def from_lanes(self, lanes: Mapping[str, Sequence[Unit]]) -> Solution:
        """The inverse of `layout(solution).lanes()`. Idle lanes may be absent."""
        return self.from_sequences([[unit.product for unit in lane] for lane in lanes.values()])

    def current_plan(self) -> Solution | None:
        """The plan that came with the input. It may break the problem's rules."""
        if self.origin is None or self.origin.current is None:
            return None
        return self.from_sequences([self.origin.current])

    # Scores

    @abstractmethod
    def score_batch(self, batch: Batch) -> Scores:
        """Raw scores of feasible genes: a row for each, a column for each objective."""

    def feasible(self, batch: Batch) -> Bools:
        """Which rows obey the rules. A frontier checks every plan that it takes in."""
        return np.ones(len(batch), dtype=np.bool_)

    def infeasibility(self, batch: Batch) -> Floats:
        """How far each row is from obeying the rules, to guide a search: 0 where it does."""
        return (~self.feasible(batch)).astype(np.float64)

    def active_rules(self) -> frozenset[str]:
        """The optional rules that this instance has, by their keys, such as `max_run`.

        An algorithm is only offered the problem if it names all of them.
        """
        return frozenset()

    def rules_in_words(self) -> list[str]:
        """What a plan must keep, as sentences for the report."""
        return [f"The rule {name} is kept." for name in sorted(self.active_rules())]

    def why_infeasible(self) -> str | None:
        """A sentence that shows that no plan keeps the rules, if that is plain at once."""
        return None

    def scale(self, objective: str) -> Scale:
        """How a raw score becomes the value that users see."""
        return Scale()

    def constant_objectives(self) -> frozenset[str]:
        """Objectives known to have the same value for every solution."""
        return frozenset()

    def floors(self) -> dict[str, int]:
        """Instant lower bounds on raw scores, by objective. Every result gets them."""
        return {}

    def caveats(self) -> list[str]:
        """Sentences that every result should carry among its notes."""
        return []

    def facts(self) -> dict[str, Any]:
        """JSON data that every result should carry among its details."""
        return {}

    def evaluate(self, solution: Mapping[str, Any]) -> dict[str, float]:
        """Score a solution on every objective, or raise InputError if it is infeasible."""
        batch = self.encode(as_solution(solution))[np.newaxis]
        if not self.moves_keep_rules and not self.feasible(batch)[0]:
            raise InputError(f"The plan breaks a rule of {type(self).__name__}.")
        raw = self.score_batch(batch)[0].tolist()
        return {
            name: self.scale(name).value(score)
            for name, score in zip(self.objectives, raw, strict=True)
        }

    # Moves. Each returns feasible genes only, and leaves its arguments unchanged.

    @property
    def moves_keep_rules(self) -> bool:
        """If False, moves and `all_genes` may give infeasible plans, and searches test each."""
        return True

    @abstractmethod
    def random_genes(self, seed: int) -> Genes:
        """A random plan, the same for the same seed."""

    @abstractmethod
    def neighbours(self, genes: Genes, count: int, seed: int) -> Batch:
        """Draw `count` small changes, varied enough to reach every solution in the end."""

    def annealing_move(self, genes: Genes, seed: int) -> Batch:
        """One neighbour, as a batch of one, by the move that is published for annealing."""
        return self.neighbours(genes, 1, seed)

    @abstractmethod
    def crossover(self, first: Genes, second: Genes, seed: int) -> Genes:
        """A child with parts of both parents."""

    def from_keys(self, keys: Floats) -> Genes:
        """Genes from as many numbers in 0..1, for optimisers that know only real vectors.

        Override it so that near keys give near plans; here the first few pick a chain of moves.
        """
        genes: Genes = self.starting_points()[0]
        for step, key in enumerate(keys[:64].tolist()):
            genes = self.neighbours(genes, 1, step * 1024 + int(key * 1023))[0]
        return genes

    def starting_points(self) -> Batch:
        """A few cheap, sensible plans, for searches that are free to choose their start."""
        return self.random_genes(0)[np.newaxis]

    # Size

    def log10_solutions(self) -> float:
        """The size of what `all_genes` walks, or an estimate from above."""
        return math.inf

    def all_genes(self) -> Iterator[Batch]:
        """Every feasible solution once, in batches that each take well under a second."""
        raise InputError(f"A {self.kind} problem cannot list its solutions. Use auto instead.")

    def sequence_graph(self, most: int) -> SequenceGraph | None:
        """For a plan that is a path of sequences: their graph, if there are at most so many."""
        return None

    def describe(self) -> str:
        """The instance in a few words, such as "485 units of 11 products"."""
        return self.kind

    # Data

    def to_dict(self) -> dict[str, Any]:
        """The content of a problem file."""
        stored = {key: getattr(self, key, None) for key in self._keys()}
        present = {key: plain(value) for key, value in stored.items() if value is not None}
        return {"format": FORMAT, "kind": self.kind, **present}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """A problem from the content of a problem file."""
        keys = cls._keys()
        given = {key: value for key, value in data.items() if key not in ("format", "kind")}
        for key in given:
            if key not in keys:
                raise unknown(f"key in a {cls.kind} problem:", key, keys)
        for key, parameter in keys.items():
            if key not in given and parameter.default is parameter.empty:
                raise InputError(f"A {cls.kind} problem needs the key {key!r}. Add it.")
        return cls(**given)

    def replace(self, **changes: Any) -> Self:
        """A copy with some data changed, checked like any new problem."""
        return self.from_dict(self.to_dict() | changes)

    @classmethod
    def examples(cls) -> tuple["Example", ...]:
        """The family's entries in the gallery."""
        return ()

    @classmethod
    def _keys(cls) -> Mapping[str, inspect.Parameter]:
        return inspect.signature(cls).parameters

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.__dict__ and not name.startswith("_"):
            raise AttributeError(f"A problem cannot change. Use replace({name}=...) instead.")
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Problem) and self.to_dict() == other.to_dict())

    def __hash__(self) -> int:
        return hash((self.kind, self.describe()))

    def _repr_html_(self) -> str:
        stored = self.to_dict()
        rows = [{"key": key, "value": stored[key]} for key in self._keys() if key in stored]
        return html_table(f"{type(self).__name__}: {self.describe()}", rows)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.describe()}>"


@dataclass(frozen=True)
class Example:
    name: str
    """Unique among all families, in lower case with hyphens."""
    summary: str
    problem: Problem
