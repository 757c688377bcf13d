"""The benchmark's own parts. Nothing here depends on how fast the machine is."""

import pandas as pd
import pytest

import frontier
from frontier.problems import AssemblyLine, FlowShop, Line
from frontier.studies import run_study
from frontier.studies.experiment_file import described_problem
from frontier.studies.speed import baselines, design, line_baselines
from frontier.studies.speed.assembly_baselines import cp_sat_plans
from tests.naive.assembly_line import SMALL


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
        found = line_baselines.cp_sat_plans(problem, seconds=0.3, seed=0)
        assert found
        assert all(usage >= exact.best_within(setups=at).values["usage"] for at, usage in found)
        return
    for level, usage in baselines.stock_nsga2(problem, seconds=0.01, seed=0):
        assert usage >= exact.best_within(**{exact.objectives[0]: level}).values["usage"]


def test_every_case_names_a_problem_that_loads(data):
    tasks = design.STUDY.tasks("default")
    problems = [task.arguments["problem"] for task in tasks if "problem" in task.arguments]
    assert len({described_problem(data, keys).kind for keys in problems}) == 7


def test_a_miss_is_reported():
    shared = {"case": "set", "target": "1%", "seed": 0, "_most_excess": 1, "instance": "x"}
    columns = dict.fromkeys(["makespan", "best_known", "status", "seconds"], 0)
    runs = pd.DataFrame([shared | columns | {"excess_pct": excess} for excess in (0.5, 2.5)])
    targets = design.STUDY.report(runs, "default")[0]
    assert targets.table.met.tolist() == ["NO"]
    assert "0 of 1 targets" in targets.text


def test_only_runs_the_cases_that_it_names(tmp_path):
    outcome = run_study("speed", tmp_path, size="quick", only="assembly LINE")
    assert outcome.runs.case.tolist() == ["Assembly line: 30 units of 5 products"]
    with pytest.raises(frontier.InputError, match="Unknown case 'lorries'"):
        run_study("speed", tmp_path, size="quick", only="lorries")


def test_the_car_sequencing_peer_solves_the_same_problem():
    line = AssemblyLine(**SMALL, max_run=3, origin={"current": list("AAACBBCD")})
    plans = cp_sat_plans(line, cores=1, seconds=600)
    values = line.evaluate({"sequences": [plans[-1]]})
    (best,) = frontier.solve(line, weights={"violations": 1000, "setups": 1}).points
    assert 1000 * values["violations"] + values["setups"] == best.values["weighted"]
