import pytest

import frontier
from frontier.problems import FlowShop, Line

LINE = Line({"A": 3, "B": 2})


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
@pytest.mark.parametrize(("most", "status"), [(3, "optimal"), (1, "infeasible")])
def test_limits_and_results_without_a_plan_read_back(tmp_path, suffix, most, status):
    result = frontier.solve(LINE, "enumeration", limits={"setups": most, "usage": 99.5})
    frontier.write(result, tmp_path / f"result{suffix}")
    back = frontier.read_result(tmp_path / f"result{suffix}")
    assert (back.status, back.limits) == (status, {"setups": most, "usage": 99.5})
    assert back == result


@pytest.mark.parametrize("goal", [{"objectives": "makespan,usage"}, {"weights": {"makespan": 9}}])
def test_a_workbook_with_values_above_a_trillion_reads_back(tmp_path, goal):
    shop = FlowShop(demand={"A": 2, "B": 2}, processing={"A": [9e11, 1e11], "B": [2e11, 8e11]})
    result = frontier.solve(shop, "enumeration", **goal)
    assert result.points[0].values[result.objectives[0]] > 1e12
    frontier.write(result, tmp_path / "result.xlsx")
    assert frontier.read_result(tmp_path / "result.xlsx") == result
