"""No algorithm may ignore a rule or a score that it does not know."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pytest

import frontier
from frontier.algorithms import register, registry
from frontier.problems import FlowShop, Line, Resequencing

DEMAND = {"A": 3, "B": 2, "C": 2}
SHORT = {"tabu": {"iterations": 60}, "nsga2": {"generations": 6, "population": 20}}


class ByFeasible(Line):
    def feasible(self, batch):
        return super().feasible(batch) & (batch[:, 0] == 2) & (batch[:, 3] == 2)


class ByEncode(Line):
    def encode(self, solution):
        (names,) = solution["sequences"]
        if not names[0] == names[3] == "C":
            raise frontier.InputError("C must be first and fourth.")
        return super().encode(solution)


class ByScore(Line):
    def score(self, sequence):
        values = super().score(sequence)
        return values | {"usage": values["usage"] - 2 * sequence.index("A")}


class ByScoreBatch(Line):
    def score_batch(self, batch):
        return super().score_batch(batch) - np.outer(batch[:, 0], [1, 0, 0])


class OnlyRenamed(Line):
    def describe(self):
        return "our line"


def brute_force(problem):
    scored = set()
    for names in set(permutations("AAABBCC")):
        try:
            values = problem.evaluate({"sequences": [list(names)]})
        except frontier.InputError:
            continue
        scored.add((values["setups"], values["usage"]))
    return sorted(p for p in scored if not any(q[0] <= p[0] and q[1] <= p[1] for q in scored - {p}))


def pairs(result):
    return [(point.values["setups"], point.values["usage"]) for point in result.points]


@pytest.mark.parametrize("subclass", [ByFeasible, ByEncode, ByScore, ByScoreBatch])
@pytest.mark.parametrize("algorithm", ["auto", "exact", "enumeration"])
def test_a_subclass_is_proven_on_its_own_terms(subclass, algorithm):
    problem = subclass(DEMAND)
    result = frontier.solve(problem, algorithm)
    assert result.status == "optimal"
    assert pairs(result) == brute_force(problem) != brute_force(Line(DEMAND))


@pytest.mark.parametrize("algorithm", ["annealing", "tabu", "nsga2", "local-search"])
def test_general_searches_keep_a_subclass_rule(algorithm):
    result = frontier.solve(ByFeasible(DEMAND), algorithm, settings=SHORT.get(algorithm))
    assert {tuple(point.solution["sequences"][0][:4:3]) for point in result.points} == {("C", "C")}


def test_a_family_method_declines_what_it_does_not_know():
    with pytest.raises(frontier.InputError, match="does not know ByFeasible's own feasible"):
        frontier.solve(ByFeasible(DEMAND), "ant-colony")
    assert "does not know ByScore's own score" in frontier.solve(ByScore(DEMAND)).notes[0]
    assert not frontier.solve(OnlyRenamed(DEMAND)).notes


def test_a_changed_score_drops_the_familys_floors():
    class Earlier(FlowShop):
        def score_batch(self, batch):
            return super().score_batch(batch) // 2

    shop = Earlier.from_dict(FlowShop.generate(seed=1).to_dict())
    result = frontier.solve(shop, "tabu", iterations=5)
    assert (result.status, result.lower_bounds) == ("feasible", {})


@dataclass(frozen=True)
class Draws:
    count: int = 50


def random_plans(run, settings):
    for _ in range(settings.count):
        run.offer(run.problem.random_genes(run.draw_seed()))


def test_a_registered_algorithm_gets_only_what_it_names(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    register("mine", random_plans, kinds="line", settings=Draws)
    assert pairs(frontier.solve(Line(DEMAND), "mine", count=3000)) == brute_force(Line(DEMAND))
    with pytest.raises(frontier.InputError, match="mine does not know the rule max_run"):
        frontier.solve(Line(DEMAND, max_run=2), "mine")
    with pytest.raises(frontier.InputError, match="runs on line, not on resequencing"):
        frontier.solve(Resequencing(DEMAND, processes=2), "mine")
    register("mine", random_plans, kinds=["line"], rules=["max_run"], settings=Draws)
    assert frontier.solve(Line(DEMAND, max_run=2), "mine").algorithm == "mine"
    with pytest.raises(frontier.InputError, match="built-in"):
        register("tabu", random_plans)
