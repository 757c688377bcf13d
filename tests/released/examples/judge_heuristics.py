"""McMullen's comparison on one problem: three searches against the exact frontier."""

import frontier
from frontier.problems import Resequencing

problem = Resequencing({"A": 3, "B": 2, "C": 1}, processes=5)
comparison = frontier.compare(
    problem,
    ["annealing", "monte-carlo", "ant-colony"],
    seeds=3,
    settings={name: {"replications": 1600} for name in ("monte-carlo", "ant-colony")},
)
runs = comparison.to_dataframe()
print(runs.groupby("algorithm")[["void_ratio", "inferiority", "hypervolume_ratio"]].mean())
