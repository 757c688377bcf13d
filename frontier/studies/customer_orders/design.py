"""Yeloglu's experiment: the job-based heuristic, and the two policies, against true optima."""

from itertools import product

from frontier.core.result import Result
from frontier.problems.customer_orders.problem import CustomerOrders
from frontier.solving import solve
from frontier.studies.customer_orders.report import SIZES, report
from frontier.studies.study import Row, Size, Study, Task

_REPLICATES = {"quick": 2, "default": 25, "full": 25}
_MILP_SECONDS = 60
_PROOF_SECONDS = 600
_COMPLETION = "total_completion"


def tasks(size: Size) -> list[Task]:
    """The full study also gives the precedence model a minute on each book."""
    milp_seconds = _MILP_SECONDS if size == "full" else None
    return [
        Task(
            f"{orders}-orders-{products}-products-{number}",
            solve_book,
            {
                "orders": orders,
                "products": products,
                "number": number,
                "milp_seconds": milp_seconds,
            },
        )
        for orders, products, number in product(SIZES, SIZES, range(1, _REPLICATES[size] + 1))
    ]


def solve_book(orders: int, products: int, number: int, milp_seconds: float | None) -> list[Row]:
    """One row for a book with its setups, and one for the same book without."""
    seed, rows = (orders * 100 + products) * 100 + number, []
    for factor in (None, 0.0):
        book = CustomerOrders.generate(
            seed=seed, orders=orders, products=products, setup_factor=factor, policy="job-based"
        )
        heuristic, by_lots = _solved(book, "insertion-tabu"), _solved(book, "exact")
        by_orders = _solved(book.under("order-based"), "exact")
        row = {
            "orders": orders,
            "products": products,
            "seed": seed,
            "with_setups": factor is None,
            "insertion": heuristic.details["after_insertion"],
            "insertion_tabu": _total(heuristic),
            "job_based": _total(by_lots),
            "order_based": _total(by_orders),
            "job_based_proven": by_lots.status == "optimal",
            "order_based_proven": by_orders.status == "optimal",
            "job_based_seconds": by_lots.seconds,
        }
        if milp_seconds:
            milp = _solved(book, "milp-precedence", milp_seconds)
            row |= {"milp_proven": milp.status == "optimal", "milp_gap": milp.details["gap"]}
        rows.append(row)
    return rows


def _solved(book: CustomerOrders, algorithm: str, seconds: float = _PROOF_SECONDS) -> Result:
    return solve(book, algorithm, objectives=[_COMPLETION], time_limit=seconds)


def _total(result: Result) -> float:
    return result.points[0].values[_COMPLETION]


STUDY = Study("customer-orders", tasks, report)
