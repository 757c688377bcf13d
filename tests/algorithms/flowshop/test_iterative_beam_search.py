import math

import numpy as np
import pytest

from frontier.algorithms.flowshop import iterative_beam_search as beams
from frontier.algorithms.flowshop.construction import nearest_neighbour
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import FlowShop
from frontier.problems.flowshop.instances import taillard_times
from tests.algorithms.flowshop.cases import SEEDS, TA001, case

TA051 = FlowShop(processing=taillard_times(1539989115, 50, 20))


def new_run(problem, objective):
    return Run(problem, goal_for(problem, (objective,)))


def least(problem, objective, batch):
    return min(problem.evaluate(problem.decode(genes))[objective] for genes in batch)


def plain_beam(problem, objective, width):
    """The method as it is defined, on lists. A node is its front and its back, outermost first."""
    data, machines = problem.data, range(len(problem.machines))
    count, load = len(data.demand), data.demand @ data.times

    def timed(products, backwards):
        free, flow_time = np.zeros(len(machines)), 0
        for at, product in enumerate(products):
            pair = [products[at - 1], product][:: -1 if backwards else 1]
            setups, end = data.setups[1 + pair[0] * count + pair[1] if at else 0], 0
            for machine in reversed(machines) if backwards else machines:
                end = max(end, free[machine] + setups[machine]) + data.times[product, machine]
                free[machine] = end
            flow_time += end
        return free, free - data.times[products].sum(axis=0), flow_time

    def bound(node):
        return (load + timed(node[0], False)[1] + timed(node[1], True)[1]).max()

    def rank(node):
        sides, placed = [timed(node[0], False), timed(node[1], True)], len(node[0] + node[1])
        alpha = placed / problem.mix.units
        if objective == "flow_time":
            return alpha * sides[0][2] + (1 - alpha) * sides[0][1].sum() * placed / len(machines)
        shares = sum(((idle + 1e-9) / (free + 1e-9)).sum() for free, idle, _ in sides)
        return bound(node) * (alpha + (1 - alpha) * shares)

    def children(front, back):
        left = [p for p in range(count) if (front + back).count(p) < data.demand[p]]
        ways = [[([*front, p], back) for p in left], [(front, [*back, p]) for p in left]]
        return ways[0] if objective == "flow_time" else max(ways, key=lambda w: sum(map(bound, w)))

    nodes = [([], [])]
    for _ in range(problem.mix.units):
        nodes = sorted((child for node in nodes for child in children(*node)), key=rank)[:width]
    return sorted(front + back[::-1] for front, back in nodes)


@pytest.mark.parametrize("objective", ["makespan", "flow_time"])
@pytest.mark.parametrize("seed", range(3))
def test_a_beam_keeps_the_nodes_that_its_definition_does(objective, seed):
    problem = FlowShop.generate(seed=seed, demand="3,2,1,1,1,1", machines=4)
    found = beams.beam_pass(new_run(problem, objective), objective, 3, math.inf)
    assert sorted(found.tolist()) == plain_beam(problem, objective, 3)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_beam_that_drops_nothing_finds_the_optimum(seed, monkeypatch):
    problem, scores = case(seed)
    monkeypatch.setattr(beams, "_FINALISTS", len(scores))
    for objective, by_slack in (("flow_time", False), ("makespan", False), ("makespan", True)):
        run = new_run(problem, objective)
        batch = beams.beam_pass(run, objective, len(scores), math.inf, by_slack)
        assert len(np.unique(batch, axis=0)) == len(scores)
        assert least(problem, objective, batch) == min(row[objective] for row in scores)


def test_a_beam_comes_close_to_the_best_known_flow_time_on_any_cores(monkeypatch):
    monkeypatch.setattr(beams, "_LEAST_WORK_FOR_A_THREAD", 1000)
    batches = []
    for threads in "13":
        monkeypatch.setenv("FRONTIER_THREADS", threads)
        batches.append(beams.beam_pass(new_run(TA051, "flow_time"), "flow_time", 2000, math.inf))
    assert np.array_equal(*batches)
    assert least(TA051, "flow_time", batches[0]) <= 1.003 * 125_831


def test_a_stopped_beam_and_one_under_the_optimum_give_nothing():
    run = new_run(TA001, "makespan")
    assert len(beams.beam_pass(run, "makespan", 50, 1278)) == 0
    run.stop()
    assert len(beams.beam_pass(run, "makespan", 50, math.inf)) == 0


def test_the_beams_end_at_the_width_that_fits_in_memory(monkeypatch):
    monkeypatch.setattr(beams, "memory_budget", lambda: 100_000)
    widths, beam_pass = [], beams.beam_pass
    monkeypatch.setattr(beams, "beam_pass", lambda *a: widths.append(a[2]) or beam_pass(*a))
    run = new_run(TA001, "flow_time")
    beams.iterative_beam_search(run, "flow_time")
    assert widths == [1, 3, 9, 27, 81, 145]
    assert run.entries()[0].value <= 1.01 * 14_033


def test_the_nearest_neighbour_follows_the_cheapest_setups():
    setups = [[[0, 5, 1], [1, 0, 1], [1, 2, 0]]]
    problem = FlowShop({"A": 1, "B": 1, "C": 2}, dict.fromkeys("ABC", (1,)), setups=setups)
    assert nearest_neighbour(problem).tolist() == [0, 2, 2, 1]
