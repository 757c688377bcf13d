"""A problem defined outside the package: an oven that loses time when its temperature changes."""

from itertools import pairwise

import frontier
from frontier.problems import SequenceProblem


class Oven(SequenceProblem):
    kind = "oven"
    objectives = ("degrees_changed", "longest_wait")

    def __init__(self, demand, temperatures):
        super().__init__(demand)
        self.temperatures = temperatures

    def score(self, sequence):
        heat = [self.temperatures[product] for product in sequence]
        waits = []
        for product in self.demand:
            baked = [at for at, name in enumerate(sequence) if name == product]
            waits += [later - at for at, later in pairwise([-1, *baked, len(sequence)])]
        return {
            "degrees_changed": sum(abs(after - before) for before, after in pairwise(heat)),
            "longest_wait": max(waits),
        }


oven = Oven({"Rolls": 4, "Loaves": 3, "Buns": 3}, {"Rolls": 220, "Loaves": 240, "Buns": 180})
exact = frontier.solve(oven, "exact")
print(exact.to_dataframe())
searches = {"annealing": {}, "tabu": {"iterations": 200}, "nsga2": {"generations": 10}}
for algorithm, settings in searches.items():
    found = frontier.solve(oven, algorithm, seed=1, settings=settings)
    print(algorithm, "hypervolume", f"{frontier.measure(found, exact).hypervolume_ratio:.1%}")
