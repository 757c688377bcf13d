"""Bounds and sequences at plant scale, from the same demand on one line.

The makespan is at least any mean of the machines' work, and that is a constant plus a cost for
each changeover. So the frontier of a line with those costs lies below the shop's. Where no time
is among the objectives and runs need no setups, the two are the same problem.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms import registry
from frontier.core.arrays import Genes, Ints
from frontier.core.goal import goal_for
from frontier.core.limits import MAX_TIME
from frontier.core.run import Run
from frontier.core.search.archive import best_rows
from frontier.problems.flowshop.bounds import before_and_after, cheapest_setups, setup_table
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import SETUPS
from frontier.problems.flowshop.problem import FlowShop
from frontier.problems.line.problem import Line

_PARTS = 16
_MOST_PRODUCTS = 200
_TUNING_STEPS = 80
_ON_THE_LINE = {
    "setups": "setups",
    "makespan": "setup_cost",
    "setup_time": "setup_cost",
    "usage": "usage",
}


class _Costs(NamedTuple):
    """`parts * objective >= constant + the changeovers paid`."""

    changeovers: Ints
    constant: int
    parts: int


def relaxed_objectives(run: Run[FlowShop]) -> tuple[str, ...]:
    """The objectives on which a line has something to tell, if any."""
    problem, involved = run.problem, run.goal.involved
    names = [name for name in _ON_THE_LINE if name in involved]
    if len(problem.data.setups) == 1:
        names = [name for name in names if _ON_THE_LINE[name] != "setup_cost"]
    if "usage" in names and problem.mix.units > len(problem.demand):
        names = [*names[:-1][:1], "usage"]
    elif {"makespan", "flow_time"} & set(involved):
        return ()
    costly = any(_ON_THE_LINE[name] == "setup_cost" for name in names)
    too_large = int(problem.data.setups.sum(axis=1).max()) * _PARTS > MAX_TIME
    if costly and (too_large or len(problem.demand) > _MOST_PRODUCTS):
        return ()
    return tuple(names[:2])


def relax(run: Run[FlowShop]) -> None:
    """Solve the line until the run stops or the line is proven, and keep what follows."""
    names, data = relaxed_objectives(run), run.problem.data
    if "makespan" in names:
        by_runs = sorted(run.entries(), key=lambda entry: entry.scores[SETUPS])
        samples = (by_runs[len(by_runs) // 4], by_runs[len(by_runs) * 3 // 4])
        few, many = (_machine_shares(data, sample.genes) for sample in samples)
        alike = np.abs(few - many).sum() <= _PARTS // 2
        choices = [_makespan_costs(data, shares) for shares in ([many] if alike else [many, few])]
    elif "setup_time" in names:
        choices = [_changeover_costs(data, setup_table(data).sum(axis=2), 0, 1)]
    else:
        choices = [_Costs(np.zeros((0, 0), dtype=np.int64), 0, 1)]
    run.report("bounding on one line")
    for done, costs in enumerate(choices):
        if run.stopped:
            return
        changeovers = costs.changeovers if costs.changeovers.size else None
        line = Line(run.problem.demand, changeovers=changeovers)
        goal = goal_for(line, [_ON_THE_LINE[name] for name in names])
        with run.on(line, goal, share=1 / (len(choices) - done)) as part:
            registry.execute("auto", part)
        run.offer([entry.genes for entry in part.entries()])
        _adopt(run, names, costs, np.array(part.front().corners(), dtype=np.int64))


def _adopt(run: Run[FlowShop], names: tuple[str, ...], costs: _Costs, corners: Ints) -> None:
    """Every sequence is at or above one of the line's corners, and so above its image here."""
    objectives, floors = run.problem.objectives, run.problem.floors()
    scores = np.tile([floors[name] for name in objectives], (len(corners), 1))
    for name, column in zip(names[::-1], corners.T[::-1], strict=False):
        if _ON_THE_LINE[name] == "setup_cost":
            column = -(-(costs.constant + column) // costs.parts)
        scores[:, objectives.index(name)] = np.maximum(column, floors[name])
    levels, values = run.goal.split(scores)
    steps = best_rows(levels, values)
    run.floor(level=levels.min(), value=values.min())
    run.bound(levels[steps[1:]] - 1, values[steps[:-1]])


def _changeover_costs(data: ProblemData, table: Ints, constant: int, parts: int) -> _Costs:
    """A line pays nothing within a run, so what every unit but the first must pay is set aside."""
    _, always = cheapest_setups(table[:, :, np.newaxis])
    always = always[:, 0]
    return _Costs(table - always, constant + int(data.demand @ always - always.max()), parts)


def _makespan_costs(data: ProblemData, shares: Ints) -> _Costs:
    before, after = before_and_after(data)
    constant = data.demand @ data.times @ shares + (before @ shares).min() + (after @ shares).min()
    return _changeover_costs(data, setup_table(data) @ shares, int(constant), _PARTS)


def _machine_shares(data: ProblemData, sequence: Genes) -> Ints:
    """Whole parts for the machines that bound best with as many runs as this sequence has."""
    products, machines = data.times.shape
    runs = np.bincount(sequence[np.diff(sequence, prepend=-1) != 0], minlength=products)
    table, load = setup_table(data).astype(np.float64), data.demand @ data.times
    barred = np.where(np.eye(products), np.inf, 0)
    shares = np.full(machines, 1 / machines)
    for step in range(_TUNING_STEPS):
        work = load + runs @ table[(table @ shares + barred).argmin(axis=0), np.arange(products)]
        shares *= np.exp((work - work.max()) / (np.ptp(work) + 1) * 2 * 0.97**step)
        shares /= shares.sum()
    parts: Ints = np.diff(np.rint(shares.cumsum() * _PARTS).astype(np.int64), prepend=0)
    return parts
