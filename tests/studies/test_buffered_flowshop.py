import csv
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import frontier
from frontier.problems import BufferedFlowShop
from frontier.studies import run_study
from frontier.studies.buffered_flowshop import design as study
from frontier.studies.buffered_flowshop import published, trials
from frontier.studies.buffered_flowshop.report import report

RELEASED = Path(__file__).parents[1] / "released/stored/studies/buffered-flowshop"


def experiment(title):
    return next(each for each in study.EXPERIMENTS if each.title == title)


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


def test_the_full_design_has_one_instance_a_size_and_eight_search_seeds():
    runs = [pair for place, *pair in experiment("Gain by layout").trials("full")]
    assert len({json.dumps(trial.instance) for trial, _ in runs}) == 10
    assert {trial.seed for trial, _ in runs} == set(range(8))
    assert all(before == trial._replace(buffers="none") for trial, before in runs)


def test_only_the_full_design_gives_the_model_the_clock():
    _, trial, _ = next(experiment("Eight layouts, static").trials("full"))
    assert trials.arguments(trial, "full")["search"] == {
        "algorithm": "cp",
        "settings": {"max_up": 5, "max_down": 1},
        "time_limit": None,
    }
    assert trials.arguments(trial, "default")["search"]["settings"]["work"] == 0.2


@pytest.fixture(scope="module")
def brief_run(tmp_path_factory):
    """The quick design in a released folder. A brief GA stands in for the slower searches."""
    shops = []

    def briefly(problem, algorithm, settings, time_limit, **options):
        shops.append(problem)
        if algorithm == "exact":
            return frontier.solve(problem, algorithm, **options)
        return frontier.solve(problem, "cascade-ga", generations=10, population=20, **options)

    folder = shutil.copytree(RELEASED, tmp_path_factory.mktemp("study") / "folder")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(trials, "solve", briefly)
        outcome = run_study("buffered-flowshop", folder, size="quick")
    rows = outcome.runs.assign(_trial=[task.key for task in study.STUDY.tasks("quick")])
    return outcome, rows, shops


def tables_of(rows):
    return {section.title: section.table for section in report(study.EXPERIMENTS, rows, "quick")}


def test_the_report_sets_measured_beside_published(brief_run):
    _, rows, _ = brief_run
    tables = tables_of(rows)
    assert (tables["Gain by layout"]["gain %"] >= 0).all()
    assert tables["Hybrids"].set_index("method").loc["GA", "published gain %"] == 1.31
    paced = tables["Paced line"].set_index("layout").loc["C4"]
    values = rows.query("family == 'paced' and method == 'GA'").set_index("buffers")["weighted"]
    measured = 100 * (1 - values["2+3=4"] / values["none"])
    assert (paced["gain %"], paced["published %"]) == (round(measured, 2), 11.52)
    makespans = rows.query("family == 'taillard' and method == 'GA' and buffers == 'I3'")
    gaps = 100 * (makespans["weighted"] / 1278 - 1)
    line = tables["Taillard's benchmarks"].set_index("layout").loc["I3"]
    assert line.tolist()[1:] == [round(gaps.mean(), 2), 0.25, round(gaps.min(), 2), -0.09]
    assert tables["Beside Brucker's tabu search"]["Brucker, 1 place"].tolist() == [2.84]
    assert set(tables["Färber's conclusions"]["here"]) == {"holds", "does not hold", "not run"}


def test_the_published_gains_bear_out_the_conclusions_drawn_from_them(brief_run):
    values = dict.fromkeys(brief_run[1]["_trial"], 100.0)
    for title in ("Semi-dynamic demand", "Setups", "Normal times", "Eight layouts, semi-dynamic"):
        each = experiment(title)
        for place, trial, _ in each.trials("quick"):
            gains = each.published.get(place["case"]) or each.published[place["method"]]
            values[trial.key] -= gains[list(each.layouts).index(place["layout"])]
    tables = tables_of(pd.DataFrame(values.items(), columns=["_trial", "weighted"]))
    verdicts = tables["Färber's conclusions"].set_index("conclusion")["here"]
    borne_out = verdicts.filter(regex="earlier buffer|^Setup |normal times|^Semi-dynamic")
    assert borne_out.tolist() == ["holds"] * 7
    assert verdicts["A wider range of times gains more."] == "does not hold"  # all left at 0


def test_the_setup_cases_differ_in_their_setups_alone(brief_run):
    shops = [shop for shop in brief_run[2] if len(shop.machines) == 30]
    assert len({(shop.setups is None, shop.setup_costs is None) for shop in shops}) == 4
    drawn = BufferedFlowShop.generate(family="setups", jobs=5, seed=5)
    assert all((shop.data.times == drawn.data.times).all() for shop in shops)


def test_released_runs_are_kept_out_of_the_figures(brief_run):
    outcome, _, _ = brief_run
    assert pd.read_csv(outcome.folder / "design-1/runs.csv")["weighted"].tolist() == [925.5]
    assert len(outcome.runs) == len(study.STUDY.tasks("quick"))
    assert "earlier design" in outcome.summary
