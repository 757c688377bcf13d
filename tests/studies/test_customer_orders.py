import pandas as pd

from frontier.studies.customer_orders.design import STUDY, solve_book


def test_the_design_has_400_books_each_solved_with_and_without_setups():
    assert len({task.key for task in STUDY.tasks("default")}) == 400
    assert len(STUDY.tasks("quick")) == 32
    assert all(task.arguments["milp_seconds"] for task in STUDY.tasks("full"))


def test_rows_compare_the_heuristic_with_proven_optima():
    paying, free = solve_book(5, 5, 1, milp_seconds=60)
    assert (paying["with_setups"], free["with_setups"]) == (True, False)
    for row in (paying, free):
        assert row["job_based_proven"] and row["order_based_proven"] and row["milp_proven"]
        assert row["job_based"] <= row["insertion_tabu"] <= row["insertion"]
    assert free["order_based"] <= free["job_based"] < paying["job_based"]


def test_the_report_is_computed_from_the_rows():
    common = {"orders": 10, "products": 15, "insertion": 120, "insertion_tabu": 110}
    common |= {"job_based": 100, "job_based_proven": True, "job_based_seconds": 1.0}
    rows = [
        common | {"with_setups": True, "order_based": 80, "order_based_proven": True},
        common | {"with_setups": False, "order_based": 50, "order_based_proven": False},
    ]
    books, deviation, difference, _, proofs, conclusions = STUDY.report(pd.DataFrame(rows), "quick")
    assert "On 1 of them a proof did not end" in books.text
    assert deviation.table.dropna().to_numpy().tolist() == [[10, 15, 10, 3.28, 10, 2.31]]
    assert difference.table.dropna().to_numpy().tolist() == [[10, 15, 25, -15.5, 100, 54.91]]
    assert proofs.table["published MILP"].tolist() == ["13 of 25", "19 of 25"]
    holding = (conclusions.table["here"] == "holds").tolist()
    assert holding == [False, False, True, False, False, True]
