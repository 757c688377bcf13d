"""A line's rules, read off a list of names in the plainest way."""

from itertools import groupby, pairwise


def keeps_rules(sequence, data):
    """`data` is the content of a problem file."""
    frozen, end = list(data.get("frozen", [])), 0
    if list(sequence[: len(frozen)]) != frozen:
        return False
    for name, lots in data.get("due", {}).items():
        for position, _ in lots:
            if sequence[:position].count(name) < sum(n for at, n in lots if at <= position):
                return False
    for name, lots in data.get("release", {}).items():
        for position, _ in lots:
            if sequence[position - 1 :].count(name) < sum(n for at, n in lots if at >= position):
                return False
    changes = list(pairwise([data.get("previous"), *sequence]))[len(frozen) :]
    if any(tuple(pair) in changes for pair in data.get("forbidden", [])):
        return False
    for name, run in groupby(sequence):
        length = len(list(run))
        end += length
        if length > data.get("max_run", length):
            return False
        if end > len(frozen) and length < min(data.get("min_run", 1), data["demand"][name]):
            return False
    return True


def random_rules(rng, demand, keys):
    """Seeded values for some of the rules, tight enough that a good share leaves no plan."""
    names = list(demand)
    units = [name for name in names for _ in range(demand[name])]

    def lots():
        chosen = {}
        for name in rng.sample(units, rng.randint(1, max(1, len(units) // 2))):
            chosen.setdefault(name, []).append([rng.randint(1, len(units)), 1])
        return chosen

    least_max = -(-max(demand.values()) // (len(units) - max(demand.values()) + 1))
    makers = {
        "due": lots,
        "release": lots,
        "frozen": lambda: rng.sample(units, rng.randint(1, min(4, len(units)))),
        "forbidden": lambda: [rng.sample(names, 2) for _ in range(rng.randint(1, 3))],
        "min_run": lambda: rng.randint(2, 3),
        "max_run": lambda: least_max + rng.randint(0, 2),
        "previous": lambda: rng.choice(names),
    }
    return {key: makers[key]() for key in keys}
