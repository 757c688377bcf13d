"""One line, straight from the definitions: scores, the plain programme, and the relaxation."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

from frontier.problems import Line
from tests.naive.line_rules import keeps_rules
from tests.naive.sequences import frontier, sequences, usage


def step(problem, before, product):
    """The setups and setup cost of one unit after another."""
    names = list(problem.demand)
    if before == product:
        return 0, 0
    if problem.changeovers is None or before not in names:
        return 1, 0
    return 1, Fraction(repr(float(problem.changeovers[names.index(before)][names.index(product)])))


def score(problem, sequence):
    steps = [step(problem, *pair) for pair in pairwise([problem.previous, *sequence])]
    return {
        "setups": sum(setups for setups, _ in steps),
        "usage": usage(sequence),
        "setup_cost": sum(cost for _, cost in steps),
    }


def plans(problem):
    data = problem.to_dict()
    return [plan for plan in sequences(dict(problem.demand)) if keeps_rules(plan, data)]


@cache
def all_scores(problem):
    return [score(problem, plan) for plan in plans(problem)]


def programme(problem, level, value):
    """The least value at every level, by a programme over (counts, last product, run length)."""
    names, demand = list(problem.demand), list(problem.demand.values())
    n = sum(demand)
    layer = {((0,) * len(names), problem.previous, 0): {0: 0}}
    for position in range(1, n + 1):
        following = {}
        for (counts, last, run), best in layer.items():
            for j, name in enumerate(names):
                length = (run + 1 if name == last else 1) if problem.max_run else 0
                if counts[j] == demand[j] or length > (problem.max_run or n):
                    continue
                made = (*counts[:j], counts[j] + 1, *counts[j + 1 :])
                setups, cost = step(problem, last, name)
                squares = sum(
                    (n * y - position * d) ** 2 for y, d in zip(made, demand, strict=True)
                )
                adds = {"setups": setups, "setup_cost": int(cost), "usage": squares}
                known = following.setdefault((made, name, length), {})
                for at, total in best.items():
                    at, total = at + adds[level], total + adds[value]
                    known[at] = min(total, known.get(at, total))
        layer = following
    pairs = frontier([pair for best in layer.values() for pair in best.items()], all_levels=True)
    divisor = n * n if value == "usage" else 1
    return [{level: at, value: Fraction(total, divisor)} for at, total in pairs]


def cheapest_positions(units, demand, limit, cost_of):
    """The least `cost_of(positions, starts of runs)` over all ways to place one product."""
    costs = []
    for positions in combinations(range(units), demand):
        starts = [at for at in positions if at - 1 not in positions]
        if all(set(range(at, at + limit + 1)) - set(positions) for at in starts):
            costs.append(cost_of(positions, starts))
    return min(costs)


def random_line(seed, units=8, products=4, whole_costs=False):
    """A problem with any mix of twins, a run limit, a previous product and changeovers."""
    rng = random.Random(seed)
    names = "ABCDEFGH"[: rng.randint(2, products)]
    weights = [rng.choice([1, 1, 3]) for _ in names]
    drawn = [*names, *rng.choices(names, weights, k=rng.randint(units - 2, units) - len(names))]
    demand = {name: drawn.count(name) for name in names}
    largest = max(demand.values())
    tightest = -(-largest // (len(drawn) - largest + 1))
    choices = [0, 1, 2, 3, 9] if whole_costs else rng.choice([[0, 1, 5], range(40), [0.1, 2.25, 7]])
    return Line(
        demand,
        max_run=rng.choice([None, tightest, tightest + 1, rng.randint(tightest, largest)]),
        previous=rng.choice([None, "Other", *names]),
        changeovers=[[rng.choice(choices) for _ in names] for _ in names],
    )
