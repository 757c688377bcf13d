"""The algorithms for customer orders, and their settings."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.algorithms.customer_orders import reach
from frontier.core.goal import Goal
from frontier.core.settings import setting

if TYPE_CHECKING:
    from frontier.problems.customer_orders.problem import CustomerOrders

_KINDS = ("customer-orders",)
_SOURCE = "Yeloglu 2020"
_MILP_TIME_LIMIT = 60.0


@dataclass(frozen=True)
class InsertionTabuSettings:
    tenure: int = setting(5, "Swaps for which a pair of products stays tabu.", minimum=0)
    iterations: int | None = setting(
        None, "The most swaps; by default twice the products, less one.", minimum=0
    )


def _handles(problem: "CustomerOrders", goal: Goal) -> bool:
    """Total completion against setups is found the other way round."""
    return goal.all_levels or not goal.is_pair or goal.objectives[0] != "total_completion"


ALGORITHMS = (
    Algorithm(
        "auto",
        "A proof if one fits in the time, else annealing on lots or blocks, with bounds.",
        "customer_orders.auto:auto",
        _KINDS,
        time_limit=AUTO_TIME_LIMIT,
        handles=_handles,
    ),
    Algorithm(
        "exact",
        "The proven frontier, by a dynamic programme for the policy.",
        "customer_orders.auto:exact",
        _KINDS,
        handles=_handles,
        within_reach=reach.within_reach,
    ),
    Algorithm(
        "shortest-total-time",
        "One order after another, the shortest first: optimal if no setup can be saved.",
        "customer_orders.published.heuristics:shortest_total_time",
        _KINDS,
        source=_SOURCE,
        objection=reach.objection_to_blocks,
    ),
    Algorithm(
        "insertion",
        "One lot of each product, each inserted where it delays the orders least.",
        "customer_orders.published.heuristics:insertion",
        _KINDS,
        source=_SOURCE,
        objection=reach.objection_to_lots,
    ),
    Algorithm(
        "insertion-tabu",
        "Insertion, then a tabu search over swaps of neighbouring lots.",
        "customer_orders.published.heuristics:insertion_tabu",
        _KINDS,
        settings=InsertionTabuSettings,
        source=_SOURCE,
        objection=reach.objection_to_lots,
    ),
    Algorithm(
        "milp-positional",
        "The job-based mixed-integer linear programme that assigns lots to positions.",
        "customer_orders.published.mip:positional",
        _KINDS,
        source=_SOURCE,
        time_limit=_MILP_TIME_LIMIT,
        objection=reach.objection_to_positional,
    ),
    Algorithm(
        "milp-precedence",
        "The job-based mixed-integer linear programme that orders each pair of lots.",
        "customer_orders.published.mip:precedence",
        _KINDS,
        source=_SOURCE,
        time_limit=_MILP_TIME_LIMIT,
        objection=reach.objection_to_precedence,
    ),
    Algorithm(
        "milp-orders",
        "The order-based mixed-integer linear programme.",
        "customer_orders.published.mip:orders",
        _KINDS,
        source="Akkocaoglu 2014, as given in Yeloglu 2020",
        time_limit=_MILP_TIME_LIMIT,
        objection=reach.objection_to_orders,
    ),
)
