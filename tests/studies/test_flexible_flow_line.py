import pandas as pd
import pytest

from frontier.studies.flexible_flow_line.design import (
    STUDY,
    multi_stage_scenarios,
    single_stage_scenarios,
)
from frontier.studies.statistics import factorial_anova


def test_the_full_design_has_the_published_size():
    assert (len(single_stage_scenarios()), len(multi_stage_scenarios())) == (128, 684)
    tasks = STUDY.tasks("full")
    seeds = [seed for task in tasks for seed in task.arguments["seeds"]]
    assert len(set(seeds)) == len(seeds) == 1280 + 6840 + 30
    assert len({task.key for task in tasks}) == len(tasks)


def test_the_report_sets_measured_beside_published():
    """One small task of each kind stands in for the study."""
    kinds = {}
    for task in STUDY.tasks("quick"):
        options = task.arguments["options"]
        kind = (options["jobs"], options.get("release"), options.get("setups"))
        if (
            options["jobs"] == 6
            or kind == (20, False, None)
            or task.arguments["part"] == "skipping"
        ):
            kinds.setdefault(kind, task)
    runs = pd.DataFrame([row for task in kinds.values() for row in task.function(**task.arguments)])
    assert (runs.makespan >= runs[["LB1", "LB2", "LB3"]].max(axis=1)).all()

    six_jobs, _, _, _, losses, _, _, variants, backward, *_, conclusions = STUDY.report(
        runs, "quick"
    )
    rises = variants.table.set_index("method").loc["bnsptch"]
    assert (rises["published rise"], rises["published later"]) == (0.209, 0.296)
    assert abs(rises["rise in loss"]) <= abs(rises["later bottleneck"])
    assert backward.table["all"][2] >= backward.table["all"][1]  # retiming can only shorten
    assert (six_jobs.table["mean"] >= 1).all()
    assert six_jobs.table["published mean"].tolist()[:2] == [1.063, 1.036]
    by_method = losses.table.set_index("method")
    assert by_method["mean"]["ftmih"] == by_method["mean"]["ctmih"] >= by_method["mean"]["auto"]
    assert by_method["published mean"]["rkga"] == 0.12
    verdicts = dict(conclusions.table.to_numpy())
    assert verdicts["ftmih has less loss than ctmih"] == "does not hold"


def test_the_factorial_anova_of_a_balanced_design_is_the_textbooks():
    table = pd.DataFrame({"a": [*"xxxxyyyy"], "b": [*"ppqq" * 2], "y": [1, 3, 2, 4, 5, 7, 10, 12]})
    terms = [("a",), ("b",), ("a", "b")]
    tests = factorial_anova(table, "y", terms)
    assert [tests[term][0] for term in terms] == pytest.approx([72 / 2, 18 / 2, 8 / 2])
    assert factorial_anova(table.iloc[:6], "y", terms) == {}
