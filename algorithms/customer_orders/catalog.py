"""The algorithms for customer orders, their settings, and the books that each can take."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.core.goal import Goal
from frontier.core.settings import setting

if TYPE_CHECKING:
    from frontier.problems.customer_orders.problem import CustomerOrders

_algorithm = partial(
    Algorithm,
    kinds=("customer-orders",),
    rules=("job-based", "order-based", "order-based-no-saving"),
    objectives=("setups", "total_completion", "setup_time"),
)
_SOURCE = "Yeloglu 2020"
_MILP_TIME_LIMIT = 60.0
_MOST_CONSTRAINTS = 1_000_000
_LARGEST_EXACT_FLOAT = 2**53


@dataclass(frozen=True)
class InsertionTabuSettings:
    tenure: int = setting(5, "Swaps for which a pair of products stays tabu.", minimum=0)
    iterations: int | None = setting(
        None, "The most swaps; by default twice the products, less one.", minimum=0
    )


def _handles(problem: "CustomerOrders", goal: Goal) -> bool:
    """Total completion against setups is found the other way round."""
    return goal.all_levels or not goal.is_pair or goal.objectives[0] != "total_completion"


def has_fixed_setups(problem: "CustomerOrders") -> bool:
    return problem.policy in ("job-based", "order-based-no-saving")


def lists_every_total(goal: Goal) -> bool:
    """Whether the goal asks for a plan at every total completion that can occur."""
    return goal.all_levels and goal.objectives[0] == "total_completion"


def within_reach(problem: "CustomerOrders", goal: Goal) -> bool:
    orders, products = len(problem.orders), len(problem.ordered_products)
    sublots = len(problem.sublots)
    if lists_every_total(goal):
        return sublots <= 11 or (problem.policy.startswith("order") and orders <= 7)
    if problem.policy == "order-based-no-saving":
        return True
    if problem.policy == "job-based":
        return products <= 25 or orders <= 18
    if problem.policy == "order-based":
        return orders <= (13 if goal.all_levels else 20)
    if goal.all_levels:
        return sublots <= 18
    return "total_completion" not in goal.involved or (sublots <= 40 and orders <= 12)


def _objection_to_lots(problem: "CustomerOrders") -> str | None:
    """Why a plan with one lot of each product may break the policy."""
    lots_are_blocks = len(problem.orders) in (1, len(problem.sublots))
    if problem.policy in ("free", "job-based") or lots_are_blocks:
        return None
    return (
        f"This algorithm makes each product in one lot, which breaks the policy {problem.policy}. "
        "Use the policy job-based or free, or the algorithm milp-orders or auto."
    )


def _objection_to_blocks(problem: "CustomerOrders") -> str | None:
    """Why a plan with one block for each order may break the policy."""
    if problem.policy != "job-based" or len(problem.ordered_products) in (1, len(problem.sublots)):
        return None
    return (
        "This algorithm makes each order in one block, which breaks the policy job-based. "
        "Use the policy order-based or free, or the algorithm insertion-tabu or auto."
    )


def _objection_to_positional(problem: "CustomerOrders") -> str | None:
    sizes = np.diff(problem.data.lot_first).astype(float)
    count = len(sizes)
    rows = count * (sizes**3 + 2 * sizes**2 + count * sizes).sum()
    return _objection_to_lots(problem) or _objection_to_size(problem, rows)


def _objection_to_precedence(problem: "CustomerOrders") -> str | None:
    sizes = np.diff(problem.data.lot_first).astype(float)
    rows = (len(sizes) ** 3 + (sizes**3).sum()) / 3
    return _objection_to_lots(problem) or _objection_to_size(problem, rows)


def _objection_to_orders(problem: "CustomerOrders") -> str | None:
    sizes = np.diff(problem.data.first).astype(float)
    rows = len(sizes) * (sizes.sum() ** 2 - (sizes**2).sum() + 3 * sizes.sum())
    return _objection_to_blocks(problem) or _objection_to_size(problem, rows)


def _objection_to_size(problem: "CustomerOrders", rows: float) -> str | None:
    if rows > _MOST_CONSTRAINTS:
        return (
            f"This model would have about {rows:,.0f} constraints for {problem.describe()}, "
            f"above the limit of {_MOST_CONSTRAINTS:,}. Use exact or auto instead."
        )
    data = problem.data
    horizon = int(data.work.sum() + data.setup[data.product].sum())
    if horizon * max(len(problem.orders) ** 2, rows / 256) >= _LARGEST_EXACT_FLOAT:
        return (
            "The times have too many digits for the solver to add them exactly. "
            "Round them, or use exact or auto instead."
        )
    return None


ALGORITHMS = (
    _algorithm(
        "auto",
        "A proof if one fits in the time, else annealing on lots or blocks, with bounds.",
        "customer_orders.auto:auto",
        time_limit=AUTO_TIME_LIMIT,
        handles=_handles,
    ),
    _algorithm(
        "exact",
        "The proven frontier, by a dynamic programme for the policy.",
        "customer_orders.auto:exact",
        handles=_handles,
        within_reach=within_reach,
    ),
    _algorithm(
        "shortest-total-time",
        "One order after another, the shortest first: optimal if no setup can be saved.",
        "customer_orders.published.heuristics:shortest_total_time",
        source=_SOURCE,
        objection=_objection_to_blocks,
    ),
    _algorithm(
        "insertion",
        "One lot of each product, each inserted where it delays the orders least.",
        "customer_orders.published.heuristics:insertion",
        source=_SOURCE,
        objection=_objection_to_lots,
    ),
    _algorithm(
        "insertion-tabu",
        "Insertion, then a tabu search over swaps of neighbouring lots.",
        "customer_orders.published.heuristics:insertion_tabu",
        settings=InsertionTabuSettings,
        source=_SOURCE,
        objection=_objection_to_lots,
    ),
    _algorithm(
        "milp-positional",
        "The job-based mixed-integer linear programme that assigns lots to positions.",
        "customer_orders.published.mip:positional",
        source=_SOURCE,
        time_limit=_MILP_TIME_LIMIT,
        objection=_objection_to_positional,
    ),
    _algorithm(
        "milp-precedence",
        "The job-based mixed-integer linear programme that orders each pair of lots.",
        "customer_orders.published.mip:precedence",
        source=_SOURCE,
        time_limit=_MILP_TIME_LIMIT,
        objection=_objection_to_precedence,
    ),
    _algorithm(
        "milp-orders",
        "The order-based mixed-integer linear programme.",
        "customer_orders.published.mip:orders",
        source="Akkocaoglu 2014, as given in Yeloglu 2020",
        time_limit=_MILP_TIME_LIMIT,
        objection=_objection_to_orders,
    ),
)
