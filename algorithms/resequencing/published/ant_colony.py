"""Monte Carlo and ant colony search (McMullen, Am. J. Oper. Res. 2(1), 2012).

A replication draws each process's sequence among the children of the one before. A child's weight
is `t · (1 + MaxU − U)`, with its usage U and the pheromone t of its arc. A replication *gains* if
it beats the best value at its very level, and the ant colony then adds 1 to t on each of its arcs.
Nothing evaporates. Parents that come up often get their children listed; the rest are counted.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.resequencing.published import counting
from frontier.algorithms.resequencing.published.counting import (
    count_children,
    draw_any_order,
    draw_counted,
)
from frontier.algorithms.resequencing.published.graph import (
    END_ARC,
    FIRST_ARC,
    FIRST_TRAIL,
    LONGEST_RUN,
    PHEROMONE,
    SETUPS,
    UNKNOWN,
    USAGE,
    VISITS,
    Graph,
    add_root,
    empty_graph,
    find,
    follow_trail,
    has_room,
    lay_pheromone,
    list_children,
)
from frontier.algorithms.resequencing.published.incumbents import (
    Incumbents,
    empty_incumbents,
    gains,
)
from frontier.algorithms.resequencing.published.largest_usage import largest_usage
from frontier.algorithms.sampling.catalog import AntColonySettings, SamplingSettings
from frontier.core.arrays import Batch, Flag, Floats, Ints, Rng
from frontier.core.kernels import kernel, new_rng, stopped, uniform
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.resequencing.data import ProblemData
from frontier.problems.resequencing.evaluation import score_plans
from frontier.problems.resequencing.moves import redraw
from frontier.problems.resequencing.problem import Resequencing
from frontier.problems.resequencing.repair import repair
from frontier.problems.sequences.usage import usage_scale

_MOST_LISTED = 20_000
_CHILDREN_LISTED_PER_VISIT = 20
_CELLS_LISTED_AT_ONCE = 60_000
_MOST_REQUESTS = 256
_CELLS_BETWEEN_REPORTS = 2_000_000
_NOT_COUNTED, _TOO_MANY = -1.0, 0.0


class ChildCounter(NamedTuple):
    """All that is needed to draw a child of a parent that is not listed."""

    prefix_graphs: tuple[counting.PrefixGraph, counting.PrefixGraph]
    """One for the start, which is filled once, and one for any other parent."""
    children: Floats
    """The number of children in each of them."""
    scratch: counting.Scratch
    weights: Floats
    any_order: tuple[float, float, float]
    """The number of all sequences, their mean weight, and `1 + MaxU` in true usage."""


class SamplerState(NamedTuple):
    """What `replicate` keeps between calls."""

    data: ProblemData
    plan: Batch
    """The last replication that gained, a row for each process."""
    rng: Rng
    flag: Flag
    requests: Ints
    """Parents that deserve a list, as (node, buffer, children). Row 0 counts the rows after it."""
    initial_pheromone: float = 1.0


def monte_carlo(run: Run[Resequencing], settings: SamplingSettings) -> None:
    _sample(run, settings.replications, ants=False)


def ant_colony(run: Run[Resequencing], settings: AntColonySettings) -> None:
    _sample(run, settings.replications, ants=True, initial=settings.initial_pheromone)


def _sample(run: Run[Resequencing], replications: int, ants: bool, initial: float = 1.0) -> None:
    run.report("sampling")
    problem, goal = run.problem, run.goal
    largest, is_exact = largest_usage(problem.mix.counts)
    if not is_exact:
        run.note(
            "The weights use an upper bound on MaxU, which is too costly to find at this size."
        )
    graph, counter, state = prepare(problem, largest, run.draw_seed(), run.flag)
    state = state._replace(initial_pheromone=float(initial))
    incumbents = empty_incumbents(goal, state.plan.size)
    to_mend = problem.data if problem.max_run else None
    done, longest_call = 0, 1 + _CELLS_BETWEEN_REPORTS // state.plan.size
    while done < replications and not run.stopped:
        # Lists are made between calls, so the first calls are short.
        most = min(replications - done, longest_call, _MOST_REQUESTS + done // 8)
        made, gained = replicate(graph, counter, state, incumbents, most, to_mend)
        if requested := state.requests[0, 0]:
            list_children(graph, state.requests[1 : requested + 1], problem.mix.counts)
            state.requests[0, 0] = 0
        done += made
        run.report(fraction=done / replications)
        if gained:
            run.offer(state.plan.ravel())
            if ants and not lay_pheromone(graph, state.plan, problem.mix.counts):
                run.note("The memory for pheromone ran out, so later gains laid none.")
    if (counter.children == _TOO_MANY).any() and done:
        run.note(
            "The buffer is too large to count a sequence's children, so they were drawn by "
            "releasing waiting units at random, without the published weights."
        )
    run.detail(replications=done)


def prepare(
    problem: Resequencing, largest: int, seed: int, flag: Flag
) -> tuple[Graph, ChildCounter, SamplerState]:
    """The empty state of a search. `largest` is MaxU in raw usage."""
    mix, scale = problem.mix, usage_scale(problem.mix.counts)
    graph = empty_graph(mix.units, largest + mix.units, memory_budget() // 3)
    add_root(graph, problem.data)
    top = float(scale.value(graph.top))
    sequences = 10 ** min(200.0, mix.log10_sequences())
    counter = ChildCounter(
        (counting.empty_prefix_graph(), counting.empty_prefix_graph()),
        np.full(2, _NOT_COUNTED),
        counting.empty_scratch(len(mix.counts)),
        np.zeros(len(mix.counts)),
        (sequences, (top - counting.mean_usage(mix.counts)) * mix.units, top),
    )
    plan = np.zeros((problem.processes, mix.units), dtype=np.int32)
    requests = np.zeros((_MOST_REQUESTS + 1, 3), dtype=np.int64)
    return graph, counter, SamplerState(problem.data, plan, new_rng(seed), flag, requests)


@kernel
def replicate(
    graph: Graph,
    counter: ChildCounter,
    state: SamplerState,
    incumbents: Incumbents,
    most: int,
    to_mend: ProblemData | None,
) -> tuple[int, bool]:
    """Draw plans until one gains. Return how many were drawn, and whether the last one gained.

    A plan that breaks the run limit is mended. With None for that, no mending is compiled.
    """
    data, plan, rng, flag = state.data, state.plan, state.rng, state.flag
    nodes, totals, children, trails = graph.nodes, graph.totals, graph.children, graph.trails
    path = np.zeros(len(plan), dtype=np.int64)
    for made in range(most):
        node, setups, usage = graph.root, 0, 0
        all_known = True
        for process in range(len(plan)):
            if node != UNKNOWN and nodes[node, END_ARC]:
                arc, end = nodes[node, FIRST_ARC], nodes[node, END_ARC]
                total = totals[end - 1]
                mark = uniform(rng) * (total + nodes[node, PHEROMONE] / state.initial_pheromone)
                if mark >= total:
                    trail, mark = nodes[node, FIRST_TRAIL], (mark - total) * state.initial_pheromone
                    node = follow_trail(trails, trail, mark)
                else:
                    arc = children[arc + int(mark / total * (end - arc)), 1]
                    while totals[arc] <= mark:
                        arc += 1
                    node = children[arc, 0]
            else:
                node = _draw_unlisted(graph, counter, state, node, process)
                if stopped(flag):
                    return made, False
            path[process] = node
            if node == UNKNOWN:
                all_known = False
            else:
                setups, usage = setups + nodes[node, SETUPS], usage + nodes[node, USAGE]
        is_scored = all_known and nodes[node, LONGEST_RUN] <= data.max_run
        if is_scored and not gains(incumbents, setups, usage):
            continue
        for process in range(len(plan)):
            if path[process] != UNKNOWN:
                copy_into(plan[process], graph.sequences[path[process]])
        if is_scored:
            return made + 1, True
        if to_mend is not None:
            repair(plan, to_mend)
        scores = score_plans(plan.reshape(1, plan.size), data.demand, plan.shape[1])
        if gains(incumbents, scores[0, 0], scores[0, 1]):
            return made + 1, True
        if stopped(flag):
            return made + 1, False
    return most, False


@kernel
def _draw_unlisted(
    graph: Graph, counter: ChildCounter, state: SamplerState, node: int, process: int
) -> int:
    """Return the child's number, or leave it in the plan and return UNKNOWN."""
    data, plan, rng, flag = state.data, state.plan, state.rng, state.flag
    buffer, units, child = data.buffers[process], plan.shape[1], plan[process]
    which = min(process, 1)
    prefixes = counter.prefix_graphs[which]
    if process and node != UNKNOWN:
        copy_into(plan[process - 1], graph.sequences[node])
    if buffer == units - 1:
        count, mean_weight = counter.any_order[0], counter.any_order[1]
    else:
        count = counter.children[which]
        if count == _NOT_COUNTED or (process and count != _TOO_MANY):
            parent = plan[process - 1] if process else data.source
            count = count_children(parent, buffer, data.demand, (prefixes, counter.scratch), flag)
            if stopped(flag):
                return UNKNOWN
            counter.children[which] = count
        mean_weight = graph.top - prefixes.mean[0]
    if count == _TOO_MANY:
        copy_into(child, data.source)
        redraw(plan, data, process, (0, units), rng)
        return UNKNOWN
    if node != UNKNOWN:
        graph.nodes[node, VISITS] += 1
        worth_it = min(_MOST_LISTED, graph.nodes[node, VISITS] * _CHILDREN_LISTED_PER_VISIT)
        requests, row = state.requests, state.requests[0, 0] + 1
        if count <= worth_it and row < len(requests) and count * units < _CELLS_LISTED_AT_ONCE:
            requests[row, 0], requests[row, 1], requests[row, 2] = node, buffer, int(count) + 1
            requests[0, 0] = row
        pheromone = graph.nodes[node, PHEROMONE]
        mark = uniform(rng) * (state.initial_pheromone * count * mean_weight + pheromone)
        if mark < pheromone:
            return follow_trail(graph.trails, graph.nodes[node, FIRST_TRAIL], mark)
    if buffer == units - 1:
        draw_any_order(data.demand, counter.any_order[2], child, counter.weights, rng)
    else:
        draw_counted(prefixes, float(graph.top), child, counter.weights, rng)
    return find(graph, child, data.demand, count <= _MOST_LISTED and has_room(graph, 1))
