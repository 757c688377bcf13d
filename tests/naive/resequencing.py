"""Re-sequencing straight from its definition."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, groupby

from tests.naive.sequences import runs, sequences, usage


def is_child(parent, child, buffer):
    return all(
        child[:i].count(name) <= parent[: i + buffer].count(name)
        for i in range(1, len(child) + 1)
        for name in set(child)
    )


def batch_order(demand):
    return tuple(name for name, count in demand.items() for _ in range(count))


@cache
def children(parent, buffer):
    return [child for child in sequences(dict(Counter(parent))) if is_child(parent, child, buffer)]


def plans(demand, processes, buffer=1, start="batch", max_run=None):
    """Every feasible plan, as a tuple of sequences."""
    source = batch_order(demand) if isinstance(start, str) else tuple(start)
    paths = [(first,) for first in children(source, len(source) if start == "free" else buffer)]
    for _ in range(processes - 1):
        paths = [(*path, child) for path in paths for child in children(path[-1], buffer)]
    return [path for path in paths if max_run is None or max(runs(path[-1])) <= max_run]


@cache
def _score_one(sequence):
    return len(runs(sequence)), usage(sequence)


def score(plan):
    setups, usages = zip(*map(_score_one, plan), strict=True)
    return {"setups": sum(setups), "usage": sum(usages)}


def scores(**arguments):
    """The distinct scores of all plans."""
    distinct = {tuple(sorted(map(_score_one, plan))): plan for plan in plans(**arguments)}
    return [score(plan) for plan in distinct.values()]


def random_arguments(seed):
    """A problem small enough to list. Seeds cycle through starts, buffers and run limits."""
    rng = random.Random(seed)
    start, buffer = ("batch", "free", "given")[seed % 3], 1 + seed // 3 % 3
    processes = rng.choice([1, 2, 2, 3])
    units = {1: 7, 2: 6 if buffer == 1 else 5, 3: 5 if buffer == 1 else 4}[processes]
    order = ["A", "B", *rng.choices("AABBC" if seed % 4 else "AABCD", k=units - 2)]
    rng.shuffle(order)
    arguments = {
        "demand": dict(sorted(Counter(order).items())),
        "processes": processes,
        "buffer": buffer,
        "start": order if start == "given" else start,
    }
    if seed // 9 % 2:
        tightest = next(limit for limit in range(1, 9) if plans(**arguments, max_run=limit))
        arguments["max_run"] = tightest + (rng.random() < 0.3)
    return arguments


def relaxed_cost(source, reach, max_run, weight, multipliers):
    """Each product takes positions on its own, and is paid their multipliers."""
    n, total = len(source), sum(multipliers)
    for name, demand in Counter(source).items():
        costs = []
        for taken in combinations(range(n), demand):
            own = [name if i in taken else None for i in range(n)]
            theirs = [name if product == name else None for product in source]
            lengths = [len(list(run)) for product, run in groupby(own) if product]
            if is_child(theirs, own, reach) and max(lengths) <= (max_run or n):
                deviations = (own[:i].count(name) - Fraction(i * demand, n) for i in range(n + 1))
                paid = sum(multipliers[i] for i in taken)
                costs.append(sum(d * d for d in deviations) + weight * len(lengths) - paid)
        total += min(costs)
    return total


def child_weights(parent, buffer):
    """McMullen's weights, 1 + MaxU - U."""
    largest = max(_score_one(order)[1] for order in children(parent, len(parent)))
    return {child: 1 + largest - _score_one(child)[1] for child in children(parent, buffer)}


def plan_chances(source, buffers, pheromone):
    """The chance of each plan. `pheromone[buffer, parent, child]` lies on top of 1."""
    if not buffers:
        return {(): 1}
    weights = {
        child: weight * (1 + pheromone[buffers[0], source, child])
        for child, weight in child_weights(source, buffers[0]).items()
    }
    return {
        (child, *rest): weight / sum(weights.values()) * chance
        for child, weight in weights.items()
        for rest, chance in plan_chances(child, buffers[1:], pheromone).items()
    }


def sequence_chances(demand, max_run, laid):
    """The same weights a position at a time. `laid[position][product]` lies on top of 1."""
    names, n = list(demand), sum(demand.values())
    allowed = [order for order in sequences(demand) if max(runs(order)) <= max_run]
    chances = dict.fromkeys(allowed, Fraction(1))
    for order in allowed:
        for i in range(1, n + 1):
            prefixes = {other[:i] for other in allowed if other[: i - 1] == order[: i - 1]}
            added = {
                prefix[-1]: sum((prefix.count(j) - Fraction(i * demand[j], n)) ** 2 for j in names)
                for prefix in prefixes
            }
            weights = {
                name: (1 + int(laid[i - 1][names.index(name)])) * (1 + max(added.values()) - value)
                for name, value in added.items()
            }
            chances[order] *= weights[order[i - 1]] / sum(weights.values())
    return chances
