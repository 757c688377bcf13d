"""Flexible flow lines, straight from their definitions, on the data of a problem file."""

import math
import random
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise, permutations, product

import numpy as np

from tests.naive.sequences import usage


class Line:
    def __init__(self, data):
        demand = data.get("demand") or dict.fromkeys(data["processing"], 1)
        self.data = data
        self.products = list(demand)
        self.product = {
            name if count == 1 else f"{name}#{number}": name
            for name, count in demand.items()
            for number in range(1, count + 1)
        }
        self.units = list(self.product)
        self.stages = range(len(data["stages"]))
        self.machines = [stage["machines"] for stage in data["stages"]]
        self.ready = [stage.get("ready", 0) for stage in data["stages"]]
        self.release = {
            unit: data.get("release", {}).get(name, 0) for unit, name in self.product.items()
        }

    def time(self, stage, unit):
        return self.data["processing"][self.product[unit]][stage]

    def visitors(self, stage):
        return [unit for unit in self.units if self.time(stage, unit)]

    def setup(self, stage, before, unit):
        table = self.data.get("initial_setups" if before is None else "setups")
        if table is None:
            return 0
        row = table[stage]
        if before is not None:
            row = row[self.products.index(self.product[before])]
        return row[self.products.index(self.product[unit])]

    def modified(self, stage, unit):
        if not self.time(stage, unit):
            return 0
        ways = [None, *(other for other in self.visitors(stage) if other != unit)]
        return self.time(stage, unit) + min(self.setup(stage, way, unit) for way in ways)

    def run_machine(self, stage, made, arrivals):
        ends, free = {}, self.ready[stage]
        for before, unit in pairwise([None, *made]):
            free = max(free, arrivals[unit]) + self.setup(stage, before, unit)
            ends[unit] = free = free + self.time(stage, unit)
        return ends

    def completions(self, stages):
        done = dict(self.release)
        for stage, lists in enumerate(stages):
            for made in lists:
                done |= self.run_machine(stage, made, done)
        return done

    def score(self, stages):
        done = self.completions(stages)
        return {
            "makespan": max(done.values()),
            "setup_time": sum(
                self.setup(stage, before, unit)
                for stage, lists in enumerate(stages)
                for made in lists
                for before, unit in pairwise([None, *made])
            ),
            "flow_time": sum(done.values()),
            "usage": usage([self.product[unit] for unit in sorted(self.units, key=done.get)]),
        }

    def schedules(self):
        """All schedules, those that only renumber a stage's machines counted once."""
        return product(*(self._stage_schedules(stage) for stage in self.stages))

    def _stage_schedules(self, stage):
        units = self.visitors(stage)
        cuts = list(combinations_with_replacement(range(len(units) + 1), self.machines[stage] - 1))
        return sorted(
            {
                tuple(sorted(order[low:high] for low, high in pairwise([0, *cut, len(units)])))
                for order in permutations(units)
                for cut in cuts
            }
        )

    def all_scores(self):
        return [self.score(stages) for stages in self.schedules()]

    def greedy(self, stage, order, arrivals):
        lists = [[] for _ in range(self.machines[stage])]
        for unit in order:
            ends = [self.run_machine(stage, [*made, unit], arrivals)[unit] for made in lists]
            lists[ends.index(min(ends))].append(unit)
        return lists

    def rest(self, stages):
        for stage in self.stages[len(stages) :]:
            done = self.completions(stages)
            stages = [*stages, self.greedy(stage, sorted(self.visitors(stage), key=done.get), done)]
        return stages

    def insertion(self, cost):
        stages = []
        for stage in self.stages:
            lists = [[] for _ in range(self.machines[stage])]
            arrivals = self.completions(stages)

            def judge(trial, stage=stage, arrivals=arrivals):
                ends = [self.run_machine(stage, made, arrivals) for made in trial]
                return cost([(end, arrivals[unit]) for one in ends for unit, end in one.items()])

            for unit in sorted(self.visitors(stage), key=lambda one: -self.modified(stage, one)):
                trials = [
                    [*lists[:machine], [*made[:place], unit, *made[place:]], *lists[machine + 1 :]]
                    for machine, made in enumerate(lists)
                    for place in range(len(made) + 1)
                ]
                lists = min(trials, key=judge)
            stages.append(lists)
        return stages

    def johnson(self, first_stages, last_stages):
        first = {u: sum(self.modified(stage, u) for stage in first_stages) for u in self.units}
        last = {u: sum(self.modified(stage, u) for stage in last_stages) for u in self.units}
        early = [unit for unit in self.visitors(0) if first[unit] < last[unit]]
        late = [unit for unit in self.visitors(0) if unit not in early]
        order = sorted(early, key=first.get) + sorted(late, key=lambda unit: -last[unit])
        return self.rest([self.greedy(0, order, self.release)])

    def doubling(self):
        def apart(inside, unit):
            back = 0 if inside is None else self.setup(0, unit, inside)
            return max(self.setup(0, inside, unit), back)

        children = {None: []}
        while outside := [unit for unit in self.units if unit not in children]:
            edges = [(inside, unit) for unit in outside for inside in children]
            parent, unit = min(edges, key=lambda edge: apart(*edge))
            children[parent].append(unit)
            children[unit] = []

        def walk(node):
            return [unit for child in children[node] for unit in (child, *walk(child))]

        return walk(None)

    def bounds(self):
        def work(stages, unit):
            return sum(self.modified(stage, unit) for stage in stages)

        second, third = [], []
        for stage in self.stages:
            if units := self.visitors(stage):
                machines = min(self.machines[stage], len(units))
                load = Fraction(sum(self.modified(stage, unit) for unit in units), machines)
                second.append(load + max(0, self.ready[stage] - [0, *self.ready][stage]))
                heads = sorted(self.release[unit] + work(range(stage), unit) for unit in units)
                tail = min(work(self.stages[stage + 1 :], unit) for unit in units)
                waits = Fraction(sum(head - heads[0] for head in heads[1:machines]), machines)
                third.append(heads[0] + load + tail + waits)
        first = max(self.release[unit] + work(self.stages, unit) for unit in self.units)
        return {"LB1": first, "LB2": math.ceil(max(second)), "LB3": math.ceil(max(third))}

    def path_lengths(self, stages):
        """The length of every chain of operations, from a release or ready time to a finish."""
        chains = {unit: [date] for unit, date in self.release.items()}
        for stage, lists in enumerate(stages):
            for made in lists:
                for before, unit in pairwise([None, *made]):
                    length = self.setup(stage, before, unit) + self.time(stage, unit)
                    earlier = [self.ready[stage]] if before is None else chains[before]
                    chains[unit] = [start + length for start in earlier + chains[unit]]
        return [length for lengths in chains.values() for length in lengths]


def random_line(seed, units=None, stages=None):
    """A line with any of: skips, repeats, dates, and setups that break the triangle inequality."""
    rng = random.Random(seed)
    stages = stages or rng.choice([1, 2, 2, 3])
    units = units or {1: 5, 2: 4, 3: 3}[stages]
    names = [f"P{number}" for number in range(units - rng.choice([0, 0, 1, units // 2]))]
    made = names + rng.choices(names, k=units - len(names))

    def times():
        row = [rng.randint(1, 12) * (rng.random() > 0.25) for _ in range(stages)]
        return row if any(row) else times()

    def setups():
        return [rng.choice([0, 1, 2, 5, 20]) for _ in names]

    data = {
        "stages": [
            {"machines": rng.choice([1, 2, 2, 3]), "ready": rng.choice([0, 0, 4, 15])}
            for _ in range(stages)
        ],
        "processing": {name: times() for name in names},
        "demand": {name: made.count(name) for name in names},
    }
    if rng.random() < 0.8:
        data["setups"] = [[setups() for _ in names] for _ in range(stages)]
    if rng.random() < 0.6:
        data["initial_setups"] = [setups() for _ in range(stages)]
    if rng.random() < 0.5:
        data["release"] = {name: rng.randint(0, 20) for name in names[1:]}
    return data


def schedule(text):
    """A solution from the thesis' notation: `(1,2/3)(3/2,1)` has two stages of two machines."""
    stages = [stage.split("/") for stage in text.strip("()").split(")(")]
    return {"stages": [[[f"J{job}" for job in made.split(",")] for made in one] for one in stages]}


def example_c(with_setups):
    """Kurz's line on which the best schedule differs between the stages."""
    setups = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    return {
        "stages": [{"machines": 2}] * 2,
        "processing": {"J1": [11, 1], "J2": [1, 1], "J3": [1, 11]},
        "setups": [setups if stage in with_setups else [[0] * 3] * 3 for stage in range(2)],
    }


def kurz_one_stage():
    """The worked example with one stage in Kurz (2001)."""
    setups = np.zeros((6, 6))
    setups[np.triu_indices(6, 1)] = [
        *(394.26, 455.17, 447.97, 378.30, 380.27),
        *(412.94, 521.70, 482.70, 390.24),
        *(463.84, 425.67, 453.40),
        *(522.35, 408.66),
        396.63,
    ]
    setups += setups.T
    times = [4697.51, 7019.87, 4115.43, 6417.20, 4114.94, 6007.01]
    return {
        "stages": [2],
        "processing": {f"J{job}": [time] for job, time in enumerate(times, 1)},
        "setups": [setups],
        "initial_setups": [setups.max(axis=0)],
    }
