"""Keeps a problem consistent when a subclass redefines only a part of it."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from frontier.core.arrays import Batch, Bools, Genes
from frontier.core.errors import InputError

SCORING = ("score", "score_batch", "scale", "objectives")
"""What says how good a plan is."""
FEASIBILITY = ("encode", "feasible", "all_genes")
"""What says which plans there are."""


def redefined(child: type, parent: type, names: Iterable[str]) -> list[str]:
    return [name for name in names if getattr(child, name, None) != getattr(parent, name, None)]


def reconcile(child: Any, parent: Any, base: Any) -> None:
    """Drop the parent's knowledge of scores that have changed, and heed a new rule everywhere."""
    if redefined(child, parent, SCORING):
        for name in ("floors", "constant_objectives", "facts"):
            if not redefined(child, parent, [name]):
                setattr(child, name, getattr(base, name))
    if parent.encode is base.encode:
        return
    changed = redefined(child, parent, ["encode", "feasible"])
    if changed and not redefined(child, parent, ["moves_keep_rules"]):
        child.moves_keep_rules = False
    if changed == ["encode"]:

        def feasible(problem: Any, batch: Batch) -> Bools:
            kept: Bools = parent.feasible(problem, batch)
            return kept & np.array([_encodes(problem, genes) for genes in batch], dtype=np.bool_)

        child.feasible = feasible


def _encodes(problem: Any, genes: Genes) -> bool:
    try:
        problem.encode(problem.decode(genes))
    except InputError:
        return False
    return True
