"""Setups against total completion time for customer orders on one machine."""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, Literal, Self, get_args

import numpy as np

from frontier.core.arrays import Batch, Bools, Floats, Genes, Ints, Scores
from frontier.core.errors import InputError, shown, unknown
from frontier.core.kernels import new_rng
from frontier.core.layout import Layout, Unit
from frontier.core.origin import Origin, check_origin
from frontier.core.problem import Example, Problem, Solution, as_solution
from frontier.core.scale import COUNT, Scale
from frontier.problems.customer_orders import bounds, instances, moves
from frontier.problems.customer_orders.data import (
    check_orders,
    check_products,
    lot_times,
    number_book,
    order_times,
)
from frontier.problems.customer_orders.decoders import by_orders, by_products
from frontier.problems.customer_orders.encoding import (
    encode_sublots,
    numbers_of,
    refuse_split_blocks,
)
from frontier.problems.customer_orders.enumeration import all_plans
from frontier.problems.customer_orders.evaluation import score_sublots
from frontier.problems.customer_orders.layout import lay_out
from frontier.problems.sequences.mix import counted, solution_part
from frontier.problems.sequences.moves import order_crossover

Policy = Literal["free", "job-based", "order-based", "order-based-no-saving"]
POLICIES: tuple[str, ...] = get_args(Policy)


class CustomerOrders(Problem):
    """Orders for several products on one machine. An order ships when it is complete.

    `products` gives each product's `setup` and `unit_time`, and `orders` each order's quantities.
    A plan is a sequence of sublots, each one order's quantity of one product. The `policy` is:

    - `free`: any sequence, with a setup whenever the product changes;
    - `job-based`: each product is made in one lot;
    - `order-based`: each order is made in one block;
    - `order-based-no-saving`: the same, with a setup even where the product stays.
    """

    kind = "customer-orders"
    title = "Customer orders"
    summary = "Orders for several products on one machine: few setups against early deliveries."
    objectives = ("setups", "total_completion", "setup_time")
    meanings: ClassVar = {
        "setups": "runs of one product",
        "total_completion": "the orders' shipping times, added up",
        "setup_time": "the time spent on setups",
    }

    def __init__(
        self,
        products: Mapping[str, Mapping[str, float]],
        orders: Mapping[str, Mapping[str, float]],
        policy: str = "free",
        origin: Origin | Mapping[str, Any] | None = None,
    ) -> None:
        self.products = check_products(products)
        self.orders = check_orders(orders, self.products)
        self.origin = check_origin(origin)
        self.data, self.ordered_products, self._tick = number_book(self.products, self.orders)
        self.sublots = tuple((name, item) for name in self.orders for item in self.orders[name])
        self._adopt(policy)

    def _adopt(self, policy: str) -> None:
        if not isinstance(policy, str) or policy not in POLICIES:
            raise unknown("policy", policy, POLICIES)
        self.policy = policy
        blocks = {"free": np.zeros_like(self.data.order), "job-based": self.data.product}
        self._block: Ints = blocks.get(policy, self.data.order)

    @property
    def saves_setups(self) -> bool:
        """Whether a sublot needs no setup after one of the same product."""
        return self.policy != "order-based-no-saving"

    def active_rules(self) -> frozenset[str]:
        """The policy by its name, unless it is `free`, which restricts nothing."""
        return frozenset({self.policy}) - {"free"}

    def rules_in_words(self) -> list[str]:
        sentences = {
            "job-based": ["Each product is made in one lot."],
            "order-based": ["Each order is made in one block."],
            "order-based-no-saving": ["Each order is made in one block, with all its own setups."],
        }
        return sentences.get(self.policy, [])

    def under(self, policy: str) -> Self:
        """The same book under another policy, without checking it all again."""
        twin = copy.copy(self)
        del twin.policy
        twin._adopt(policy)
        return twin

    # Solutions

    def encode(self, solution: Mapping[str, Any]) -> Genes:
        genes = encode_sublots(solution_part(solution, "sublots"), self.orders, self.sublots)
        refuse_split_blocks(genes, self._block, self.sublots, self.policy)
        return genes

    def decode(self, genes: Genes) -> Solution:
        return {"sublots": [list(self.sublots[number]) for number in genes.tolist()]}

    def layout(self, solution: Mapping[str, Any]) -> Layout:
        return lay_out(self.data, self.orders, self.encode(solution), self.saves_setups, self._tick)

    def to_sequences(self, solution: Mapping[str, Any]) -> dict[str, list[str]]:
        sublots = as_solution(solution)["sublots"]
        return {"orders": [pair[0] for pair in sublots], "products": [pair[1] for pair in sublots]}

    def from_sequences(self, sequences: Sequence[Sequence[str]]) -> Solution:
        """From the sublots' orders and their products, or from one list of products or of orders.

        One list stands for the best plan that makes one lot, or one block, of each in turn.
        """
        if len(sequences) == 1:
            return self._from_one_list(sequences[0])
        if len(sequences) != 2 or len(sequences[0]) != len(sequences[1]):
            lengths = " and ".join(str(len(names)) for names in sequences) or "no"
            raise InputError(
                f"The plan has lists of {lengths} names. Give two of the same length: "
                "the order of each sublot, then its product."
            )
        return {"sublots": [list(pair) for pair in zip(*sequences, strict=True)]}

    def _from_one_list(self, names: Sequence[str]) -> Solution:
        products = numbers_of(names, self.ordered_products)
        orders = numbers_of(names, tuple(self.orders))
        if products is not None and (orders is None or not self.policy.startswith("order")):
            return self.decode(by_products(self.data, products))
        if orders is not None:
            return self.decode(by_orders(self.data, orders, 0.0, 0.0))
        raise InputError(
            f"The sequence {shown(list(names))} must name every ordered product once, or every "
            "order once. For any other plan give two: the order of each sublot, then its product."
        )

    def from_lanes(self, lanes: Mapping[str, Sequence[Unit]]) -> Solution:
        return {"sublots": [[unit.order, unit.product] for lane in lanes.values() for unit in lane]}

    def current_plan(self) -> Solution | None:
        """The rows of the input: `origin.identifiers` holds each product's orders in turn."""
        if self.origin is None or self.origin.current is None or self.origin.identifiers is None:
            return None
        turns = {product: iter(orders) for product, orders in self.origin.identifiers.items()}
        rows = self.origin.current
        return {"sublots": [[next(turns.get(name, iter(())), ""), name] for name in rows]}

    # Scores

    def score_batch(self, batch: Batch) -> Scores:
        return score_sublots(batch, self.data, self.saves_setups)

    def feasible(self, batch: Batch) -> Bools:
        whole = (np.sort(batch, axis=1) == np.arange(len(self.sublots))).all(axis=1)
        changes = np.count_nonzero(np.diff(self._block.take(batch, mode="clip"), axis=1), axis=1)
        kept: Bools = whole & (changes == self._block.max())
        return kept

    def scale(self, objective: str) -> Scale:
        return COUNT if objective == "setups" else self._tick

    def floors(self) -> dict[str, int]:
        if not self.saves_setups:
            return bounds.without_saving(self.data)
        return (bounds.with_saving if self.policy == "order-based" else bounds.any_plan)(self.data)

    def constant_objectives(self) -> frozenset[str]:
        if len(self.orders) == 1:
            return frozenset(self.objectives)
        shared = np.diff(self.data.lot_first) > 1
        fixed = self.policy in ("job-based", "order-based-no-saving") or len(shared) == 1
        constant = {
            "setups": fixed or not shared.any(),
            "setup_time": fixed or not self.data.setup[shared].any(),
        }
        return frozenset(name for name, is_constant in constant.items() if is_constant)

    # Moves

    def random_genes(self, seed: int) -> Genes:
        genes = np.random.default_rng(seed).permutation(len(self.sublots)).astype(np.int32)
        return moves.gather(genes, self._block)

    def neighbours(self, genes: Genes, count: int, seed: int) -> Batch:
        free, sort = self.policy == "free", self.policy in ("free", "job-based")
        return moves.varied_plans(self.data, genes, self._block, free, sort, count, seed)

    def crossover(self, first: Genes, second: Genes, seed: int) -> Genes:
        return moves.gather(order_crossover(first, second, len(first), new_rng(seed)), self._block)

    def from_keys(self, keys: Floats) -> Genes:
        return moves.gather(np.argsort(keys, kind="stable").astype(np.int32), self._block)

    def starting_points(self) -> Batch:
        """The shortest orders first, and the products that serve most orders per tick first."""
        data, plans = self.data, []
        if not self.policy.startswith("order"):
            per_order = lot_times(data) / np.diff(data.lot_first)
            plans.append(by_products(data, np.argsort(per_order, kind="stable")))
        if self.policy != "job-based":
            plans.append(by_orders(data, np.argsort(order_times(data), kind="stable"), 0.0, 0.0))
        return np.stack(plans)

    # Size

    def log10_solutions(self) -> float:
        sizes = np.bincount(self._block).tolist()
        return sum(math.lgamma(size + 1) for size in [*sizes, len(sizes)]) / math.log(10)

    def all_genes(self) -> Iterator[Batch]:
        return all_plans(self._block)

    def describe(self) -> str:
        policy = "" if self.policy == "free" else f", {self.policy}"
        products = counted(len(self.ordered_products), "product")
        return f"{counted(len(self.orders), 'order')} for {products}{policy}"

    # Data

    @classmethod
    def generate(
        cls,
        *,
        seed: int = 0,
        orders: int = 10,
        products: int = 5,
        setup_factor: float | None = None,
        lines: int | None = None,
        policy: Policy = "free",
    ) -> Self:
        """A random book after Yeloglu (2020), with quantities and unit times from 1 to 10.

        Setups run from 0 to 100 times `setup_factor`, which is 0.5, 1, 1.5 or 2 unless given.
        Each product goes to 1 to all of the orders; with `lines`, each order has 1 to so many.
        """
        return cls(
            **instances.random_book(seed, orders, products, setup_factor, lines), policy=policy
        )

    @classmethod
    def examples(cls) -> tuple[Example, ...]:
        return (
            Example(
                "joinery-orders",
                "Six orders for doors, drawers, shelves and worktops from one router.",
                cls(**instances.joinery()),
            ),
            Example(
                "coffee-roaster",
                "A day's orders from 30 shops for eight roasts.",
                cls(**instances.coffee_roaster()),
            ),
        )
