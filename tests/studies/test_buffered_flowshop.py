import csv
import json

import pandas as pd
import pytest

from frontier.studies.buffered_flowshop import design as study
from frontier.studies.buffered_flowshop import published


@pytest.mark.parametrize("size", ["quick", "default", "full"])
def test_tasks_are_distinct_data(size):
    tasks = study.STUDY.tasks(size)
    assert len({task.key for task in tasks}) == len({json.dumps(task.arguments) for task in tasks})
    assert len({task.key for task in tasks}) == len(tasks)


def test_the_benchmarks_are_taillards(data):
    with (data / "taillard/best_known.csv").open() as file:
        rows = list(csv.DictReader(file))[:50]
    columns = ("jobs", "machines", "time_seed", "best_known_makespan")
    expected = {row["instance"]: tuple(int(row[name]) for name in columns) for row in rows}
    assert expected == published.TAILLARD


def test_the_report_sets_measured_beside_published(monkeypatch):
    solve = study.solve

    def briefly(problem, algorithm="auto", **options):
        if algorithm == "cascade-ga":
            return solve(problem, algorithm, generations=15, **options)
        return solve(problem, algorithm, **options | {"time_limit": 0.02})

    monkeypatch.setattr(study, "solve", briefly)
    tasks = study.STUDY.tasks("quick")
    rows = pd.DataFrame([row for task in tasks for row in task.function(**task.arguments)])
    tables = {section.title: section.table for section in study.STUDY.report(rows, "quick")}
    bred = rows[rows["algorithm"] == "cascade-ga"]
    assert (bred["gain"].dropna() >= 0).all()
    assert tables["Hybrids"].set_index("method").loc["GA", "published gain %"] == 1.31
    paced = tables["Paced line"].set_index("layout").loc["C4"]
    measured = bred.query("case == 'paced' and layout == 'C4'")["gain"].mean()
    assert (paced["gain %"], paced["published %"]) == (round(measured, 2), 11.52)
    assert tables["Taillard's benchmarks"]["published I3"].tolist() == [-0.09]
    assert set(tables["Färber's conclusions"]["here"]) <= {"holds", "does not hold"}
