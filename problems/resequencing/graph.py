"""McMullen's permutation graph of a small problem: every sequence with its feasible children."""

import numpy as np

from frontier.core.arrays import Batch, Bools
from frontier.core.layout import SequenceGraph
from frontier.problems.resequencing.data import ProblemData
from frontier.problems.resequencing.evaluation import score_plans
from frontier.problems.sequences.mix import Mix
from frontier.problems.sequences.moves import list_permutations
from frontier.problems.sequences.usage import usage_scale


def sequence_graph(mix: Mix, data: ProblemData, buffer: int) -> SequenceGraph:
    """Sequences come in dictionary order. The run limit plays no part."""
    batch = np.empty((round(10 ** mix.log10_sequences()), mix.units), dtype=np.int32)
    list_permutations(mix.batch_order(), mix.units, batch)
    scores, scale = score_plans(batch, mix.counts, mix.units).tolist(), usage_scale(mix.counts)

    def children(parent: Batch, places: int) -> tuple[int, ...]:
        return tuple(np.flatnonzero(_may_follow(parent, batch, places)).tolist())

    return SequenceGraph(
        sequences=tuple(tuple(mix.decode(row)) for row in batch),
        values=tuple({"setups": setups, "usage": scale.value(raw)} for setups, raw in scores),
        children=tuple(children(parent, buffer) for parent in batch),
        start=tuple(mix.decode(data.source)),
        first=children(data.source, int(data.buffers[0])),
        depth=len(data.buffers),
    )


def _may_follow(parent: Batch, batch: Batch, buffer: int) -> Bools:
    """Whether no unit of a row lies more than `buffer` positions before its place in the parent."""
    arrivals, places = np.argsort(parent, kind="stable"), np.argsort(batch, axis=1, kind="stable")
    return np.asarray((places >= arrivals - buffer).all(axis=1))
