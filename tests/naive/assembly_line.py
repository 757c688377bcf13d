"""An assembly line read straight from its keys: scores, rules, and every plan."""

import random
from collections import Counter
from fractions import Fraction
from itertools import groupby, pairwise

SMALL = {
    "demand": {"A": 3, "B": 2, "C": 2, "D": 1},
    "groups": {"A": "Red", "B": "Red", "C": "Blue", "D": "Blue"},
    "parts": {
        "A": {"Roof": 1, "Seat": 2},
        "B": {"Roof": 1, "Tow": 1, "Seat": 2},
        "C": {"Seat": 4},
        "D": {"Tow": 1, "Seat": 1},
    },
    "ratios": [
        {"part": "Roof", "at_most": 2, "window": 3},
        {"part": "Tow", "at_most": 1, "window": 4, "priority": "low"},
    ],
    "history": [
        {"group": "Red", "parts": {"Roof": 1}},
        {"group": "Red", "parts": {"Roof": 1, "Tow": 1}},
    ],
}


def groups_of(keys, plan):
    """The group of the history's last unit, and those of the plan."""
    history = keys.get("history") or [{}]
    return [history[-1].get("group"), *(keys.get("groups", {}).get(name, name) for name in plan)]


def needs_of(keys, plan):
    return [keys["parts"].get(name, {}) if "parts" in keys else {name: 1} for name in plan]


def violations(keys, plan, ratio):
    history = [unit.get("parts", {}) for unit in keys.get("history", [])]
    flags = [parts.get(ratio["part"], 0) > 0 for parts in history + needs_of(keys, plan)]
    total = 0
    for first in range(len(history) - ratio["window"] + 1, len(flags)):
        inside = flags[max(0, first) : first + ratio["window"]]
        if len(inside) == ratio["window"] or keys.get("boundary", "open") == "open":
            total += max(0, sum(inside) - ratio["at_most"])
    return total


def usage(keys, plan):
    needs, total = needs_of(keys, plan), 0
    for part in {part for parts in needs for part in parts}:
        amounts = [int(Fraction(str(parts.get(part, 0))) * 100) for parts in needs]
        used = (sum(amounts[:i]) * len(plan) - i * sum(amounts) for i in range(1, len(plan) + 1))
        weight = Fraction(str(keys.get("part_weights", {}).get(part, 1)))
        total += weight * sum(gap * gap for gap in used)
    return total / Fraction(100 * len(plan)) ** 2


def scores(keys, plan):
    groups = groups_of(keys, plan)
    changes = [(a, b) for a, b in pairwise(groups) if a != b]
    broken = Counter()
    for ratio in keys.get("ratios", []):
        broken[ratio.get("priority", "high")] += violations(keys, plan, ratio)
    costs = keys.get("changeovers", {})
    return {
        "setups": len(changes),
        "violations": broken["high"],
        "minor_violations": broken["low"],
        "usage": float(usage(keys, plan)),
        "setup_cost": sum(costs.get(a, {}).get(b, 0) for a, b in changes),
    }


def keeps_rules(keys, plan):
    groups, frozen = groups_of(keys, plan), keys.get("frozen", [])
    if max(len(list(run)) for _, run in groupby(groups[1:])) > keys.get("max_run", len(plan)):
        return False
    if any(
        groups[at : at + 2] in keys.get("forbidden", []) for at in range(len(frozen), len(plan))
    ):
        return False
    for name, lots in keys.get("due", {}).items():
        if any(plan[:at].count(name) < sum(n for p, n in lots if p <= at) for at, _ in lots):
            return False
    for name, lots in keys.get("release", {}).items():
        if any(plan[at - 1 :].count(name) < sum(n for p, n in lots if p >= at) for at, _ in lots):
            return False
    return plan[: len(frozen)] == frozen


def orders(demand):
    if not any(demand.values()):
        yield []
    for name, count in demand.items():
        for rest in orders(demand | {name: count - 1}) if count else ():
            yield [name, *rest]


def all_scores(keys):
    return [scores(keys, plan) for plan in orders(keys["demand"]) if keeps_rules(keys, plan)]


def random_keys(seed, units=7, rules=0.3):
    """A line with any of the keys. Each rule is there with the chance `rules`."""
    rng = random.Random(seed)
    plan = rng.choices("ABCD", k=units)
    demand, parts, colours = dict(Counter(plan)), ["p", "q", "r"], ["Red", "Blue", "Grey"]

    def bill():
        return {part: rng.choice([0, 0, 0, 1, 1, 2, 0.25]) for part in parts}

    keys = {"demand": demand, "boundary": rng.choice(["open", "closed"])}
    if rng.random() < 0.8:
        keys["groups"] = {name: rng.choice(colours) for name in demand}
    if rng.random() < 0.85:
        keys["parts"] = {name: bill() for name in demand}
    else:
        parts = list(demand)
    groups = sorted(set(groups_of(keys, plan)[1:]))
    keys["part_weights"] = {rng.choice(parts): rng.choice([0, 0.5, 1, 3])}
    keys["history"] = [
        {"group": rng.choice([*groups, "Old"]), "parts": bill()} for _ in range(rng.randrange(4))
    ]
    keys["ratios"] = [
        {
            "part": rng.choice(parts),
            "at_most": min(window, rng.choice([0, 1, 1, 1, 2, 2])),
            "window": window,
            "priority": rng.choice(["high", "high", "low"]),
        }
        for window in rng.choices([1, 2, 2, 3, 3, 4, 5, 9], k=rng.randrange(5))
    ]
    before = sorted({*groups, *groups_of(keys, [])} - {None})
    keys["changeovers"] = {a: {b: rng.choice([0, 1, 2.5, 7]) for b in groups} for a in before}
    rng.shuffle(plan)
    if rng.random() < rules:
        longest = max(len(list(run)) for _, run in groupby(groups_of(keys, plan)[1:]))
        keys["max_run"] = longest
    if rng.random() < rules:
        keys["frozen"] = plan[: rng.randint(1, 3)]
    if rng.random() < rules:
        keys["forbidden"] = [
            [a, b] for a in before for b in groups if a != b and rng.random() < 0.3
        ]
    for key in ("due", "release"):
        if rng.random() < rules:
            keys[key] = {plan[at]: [[at + 1, 1]] for at in rng.sample(range(units), 2)}
    return keys
