from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

import frontier
from frontier.algorithms.resequencing.published import ant_colony, counting
from frontier.algorithms.resequencing.published.graph import END_ARC, lay_pheromone, list_children
from frontier.algorithms.resequencing.published.incumbents import empty_incumbents
from frontier.algorithms.resequencing.published.largest_usage import chord_bound, largest_usage
from frontier.algorithms.sampling.ant_colony import draw_sequences
from frontier.core.errors import InputError
from frontier.core.goal import goal_for
from frontier.core.kernels import new_rng
from frontier.problems import FlowShop, Line, Resequencing
from frontier.problems.sequences.usage import usage_scale
from tests.naive import resequencing as naive
from tests.naive.sequences import assert_honest, close, sequences, usage

BOTH = pytest.mark.parametrize("algorithm", ["monte-carlo", "ant-colony"])


def assert_drawn_by(chances, drawn):
    assert set(drawn) <= set(chances)
    expected = [float(chance) * drawn.total() for chance in chances.values()]
    assert chisquare([drawn[key] for key in chances], expected).pvalue > 1e-3


@pytest.mark.parametrize("counts", [(2, 1, 1), (3, 3), (4, 2, 1), (2, 2, 2, 1), (1, 1, 1, 1), (3,)])
def test_the_largest_and_the_mean_usage(counts):
    demand, scale = np.array(counts), usage_scale(counts)
    usages = [usage(order) for order in sequences(dict(enumerate(counts)))]
    largest, is_exact = largest_usage(demand)
    assert is_exact
    assert scale.value(largest) == close(max(usages))
    assert chord_bound(demand) >= largest
    assert max(counts) > 1 or chord_bound(demand) == largest
    assert counting.mean_usage(demand) == close(sum(usages) / len(usages))


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize("ants", [False, True])
@pytest.mark.parametrize(
    "problem",
    [
        Resequencing({"A": 2, "B": 1, "C": 1}, 2),
        Resequencing({"A": 3, "B": 2, "C": 1}, 1, buffer=2, start=list("ABACAB")),
        Resequencing({"A": 3, "B": 2}, 2, start="free"),
    ],
)
@pytest.mark.parametrize("initial", [1.0, 0.25])
def test_plans_are_drawn_by_the_published_weights(problem, ants, listed, initial):
    demand, going = problem.mix.counts, np.zeros(1, dtype=np.int64)
    graph, counter, state = ant_colony.prepare(problem, largest_usage(demand)[0], 5, going)
    state = state._replace(initial_pheromone=initial)
    source, pheromone = tuple(problem.data.source.tolist()), Counter()
    for seed in (1, 2, 2, 3) * ants:
        plan = problem.by_process(problem.random_genes(seed))
        assert lay_pheromone(graph, plan, demand)
        rows = [*map(tuple, plan.tolist())]
        pheromone.update(zip(problem.data.buffers.tolist(), [source, *rows], rows, strict=False))
    incumbents, drawn = (
        empty_incumbents(goal_for(problem, problem.objectives), state.plan.size),
        Counter(),
    )
    for _ in range(8000):
        incumbents.levels[:] = 0  # so that every plan gains, and is shown
        assert ant_colony.replicate(graph, counter, state, incumbents, 1, None) == (1, True)
        drawn[tuple(map(tuple, state.plan.tolist()))] += 1
        if listed and state.requests[0, 0]:
            list_children(graph, state.requests[1 : state.requests[0, 0] + 1], demand)
        state.requests[0, 0] = 0
    assert bool(graph.nodes[0, END_ARC]) == listed
    pheromone = Counter({arc: laid / initial for arc, laid in pheromone.items()})
    assert_drawn_by(naive.plan_chances(source, problem.data.buffers.tolist(), pheromone), drawn)


@pytest.mark.parametrize("max_run", [1, 2, 6])
@pytest.mark.parametrize("most_laid", [0, 3])
def test_sequences_are_drawn_by_the_same_weights_at_each_position(max_run, most_laid):
    demand = {0: 3, 1: 2, 2: 1}
    laid = np.random.default_rng(0).integers(0, most_laid + 1, (6, 3), dtype=np.int32)
    batch = draw_sequences(np.array([3, 2, 1]), max_run, 1.0 + laid, 40_000, new_rng(1))
    drawn = Counter(map(tuple, batch.tolist()))
    assert_drawn_by(naive.sequence_chances(demand, max_run, laid), drawn)


@BOTH
@pytest.mark.parametrize("seed", range(0, 36, 5))
def test_small_problems_are_covered(algorithm, seed):
    arguments = naive.random_arguments(seed)
    problem, goal = Resequencing(**arguments), {"objectives": "setups,usage", "all_levels": True}
    result = frontier.solve(problem, algorithm, replications=30_000, **goal)
    assert_honest(result, naive.scores(**arguments))
    assert result.details["replications"] == 30_000
    assert frontier.measure(result, frontier.solve(problem, **goal)).inferiority < 0.02


@BOTH
@pytest.mark.parametrize(
    "problem",
    [
        Resequencing({"A": 3, "B": 2, "C": 1}, 2),
        Line({"A": 4, "B": 2, "C": 1}, max_run=2, previous="B"),
        FlowShop.generate(products=3, units=6),
    ],
)
def test_any_goal_is_pursued(algorithm, problem):
    first, second = problem.objectives[:2]
    for goal in (
        {"objectives": [first, second]},
        {"objectives": [second, first]},
        {"objectives": [first]},
        {"weights": {first: 1, second: 2}},
    ):
        found, exact = (
            frontier.solve(problem, name, **goal, **settings)
            for name, settings in [(algorithm, {"replications": 20_000}), ("enumeration", {})]
        )
        assert [[point.values[name] for name in found.objectives] for point in found.points] == [
            [point.values[name] for name in exact.objectives] for point in exact.points
        ]


@pytest.mark.parametrize(
    "problem", [Resequencing({"A": 3, "B": 2, "C": 1}, 7), Line.generate(units=40)]
)
def test_a_seed_repeats_and_pheromone_lowers_usage(problem):
    def solve(algorithm, seed):
        return frontier.solve(problem, algorithm, seed=seed, replications=20_000).points

    def least(algorithm):
        return sum(solve(algorithm, seed)[-1].values["usage"] for seed in range(5))

    assert solve("ant-colony", 1) == solve("ant-colony", 1) != solve("ant-colony", 2)
    assert least("ant-colony") < least("monte-carlo")


@BOTH
@pytest.mark.parametrize("start", ["given", "free"])
def test_a_day_is_sampled_without_listing_children(algorithm, start):
    day = Resequencing.generate(products=11, units=485, processes=2, start=start, max_run=4)
    result = frontier.solve(day, algorithm, replications=20)
    assert result.details["replications"] == 20
    assert [note for note in result.notes if "upper bound on MaxU" in note]
    for point in result.points:
        assert day.evaluate(point.solution) == point.values


def test_a_buffer_too_large_to_count_is_reported(monkeypatch):
    scratch = counting.empty_scratch(6)
    narrow = scratch._replace(counts=np.empty((2, 20, 6), dtype=np.int64))
    monkeypatch.setattr(counting, "empty_scratch", lambda products: narrow)
    problem = Resequencing.generate(products=6, units=30, buffer=8, start="given")
    result = frontier.solve(problem, "ant-colony", replications=50)
    assert [note for note in result.notes if "without the published weights" in note]
    assert result.details["replications"] == 50


def test_no_replications_are_refused():
    with pytest.raises(InputError, match="replications is 0"):
        frontier.solve(Line({"A": 2, "B": 1}), "monte-carlo", replications=0)
