"""The benchmark's own parts. Nothing here depends on how fast the machine is."""

import pandas as pd
import pytest

import frontier
from frontier.problems import FlowShop, Line
from frontier.studies.experiment_file import described_problem
from frontier.studies.speed import baselines, design, line_baselines


@pytest.mark.parametrize(
    "problem",
    [
        Line({"A": 3, "B": 2, "C": 1}),
        Line({"A": 1, "B": 4, "C": 2}),
        Line.generate(products=3, units=7, days=3, release=True, frozen=1),
        Line.generate(products=3, units=8, min_run=2, forbidden=0.3),
        *(FlowShop.generate(demand="2,2,1", seed=seed) for seed in range(3)),
    ],
)
def test_the_peers_solve_the_same_problem(problem):
    exact = frontier.solve(problem, "exact")
    expected = [tuple(point.values[name] for name in exact.objectives) for point in exact.points]
    assert baselines.cp_sat_frontier(problem, cores=1, limit=600)[0] == expected
    if problem.active_rules():
        found = line_baselines.cp_sat_plans(problem, seconds=60, seed=0)
        assert found[-1][1] < found[0][1] or len(expected) == 1
        assert all(usage >= exact.best_within(setups=at).values["usage"] for at, usage in found)
        return
    for level, usage in baselines.stock_nsga2(problem, seconds=0.01, seed=0):
        assert usage >= exact.best_within(**{exact.objectives[0]: level}).values["usage"]


def test_every_case_names_a_problem_that_loads(data):
    tasks = design.STUDY.tasks("default")
    problems = [task.arguments["problem"] for task in tasks if "problem" in task.arguments]
    assert len({described_problem(data, keys).kind for keys in problems}) == 6


def test_a_miss_is_reported():
    shared = {"case": "set", "target": "1%", "seed": 0, "_most_excess": 1, "instance": "x"}
    columns = dict.fromkeys(["makespan", "best_known", "status", "seconds"], 0)
    runs = pd.DataFrame([shared | columns | {"excess_pct": excess} for excess in (0.5, 2.5)])
    targets = design.STUDY.report(runs, "default")[0]
    assert targets.table.met.tolist() == ["NO"]
    assert "0 of 1 targets" in targets.text
