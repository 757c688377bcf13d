"""Setups against total completion time for customer orders on one machine."""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, Literal, Self, get_args

import numpy as np

from frontier.core.arrays import Batch, Bools, Floats, Genes, Ints, Scores
from frontier.core.errors import InputError, shown, unknown
from frontier.core.kernels import new_rng
from frontier.core.layout import Layout, Operation, Resource, Strip, Unit
from frontier.core.origin import Origin, check_origin
from frontier.core.problem import Example, Problem, Solution
from frontier.core.scale import COUNT, Scale
from frontier.problems.checks import check_list
from frontier.problems.customer_orders import bounds, instances, moves
from frontier.problems.customer_orders.data import (
    check_orders,
    check_products,
    lot_times,
    number_book,
    order_times,
)
from frontier.problems.customer_orders.evaluation import score_sublots
from frontier.problems.customer_orders.plans import by_orders, by_products
from frontier.problems.sequences.mix import counted, solution_part
from frontier.problems.sequences.moves import order_crossover

Policy = Literal["free", "job-based", "order-based", "order-based-no-saving"]
POLICIES: tuple[str, ...] = get_args(Policy)

_MACHINE = "Machine"
_CELLS_PER_BATCH = 1_000_000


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
        self.book, self.ordered_products, self._tick = number_book(self.products, self.orders)
        self.sublots = tuple((name, item) for name in self.orders for item in self.orders[name])
        self._numbers = {sublot: number for number, sublot in enumerate(self.sublots)}
        self._adopt(policy)

    def _adopt(self, policy: str) -> None:
        if not isinstance(policy, str) or policy not in POLICIES:
            raise unknown("policy", policy, POLICIES)
        self.policy = policy
        blocks = {"free": np.zeros_like(self.book.order), "job-based": self.book.product}
        self._block: Ints = blocks.get(policy, self.book.order)

    @property
    def saves_setups(self) -> bool:
        """Whether a sublot needs no setup after one of the same product."""
        return self.policy != "order-based-no-saving"

    def under(self, policy: str) -> Self:
        """The same book under another policy, without checking it all again."""
        twin = copy.copy(self)
        del twin.policy
        twin._adopt(policy)
        return twin

    # Solutions

    def encode(self, solution: Mapping[str, Any]) -> Genes:
        numbers: dict[int, None] = {}
        for sublot in solution_part(solution, "sublots"):
            number = self._number(sublot)
            if number in numbers:
                raise InputError(f"The plan makes {self._words(number)} twice. List it once.")
            numbers[number] = None
        for number in range(len(self.sublots)):
            if number not in numbers:
                raise InputError(f"The plan never makes {self._words(number)}. Add it.")
        genes = np.array(list(numbers), dtype=np.int32)
        self._refuse_split_blocks(genes)
        return genes

    def _number(self, sublot: object) -> int:
        pair = check_list(sublot, "A sublot")
        if len(pair) != 2:
            raise InputError(f"A sublot is {shown(sublot)}, but it must be [order, product].")
        order, product = pair
        if not isinstance(order, str) or order not in self.orders:
            raise unknown("order in the plan:", order, self.orders)
        if not isinstance(product, str) or product not in self.orders[order]:
            raise unknown(f"product for order {shown(order)}:", product, self.orders[order])
        return self._numbers[order, product]

    def _words(self, number: int) -> str:
        order, product = self.sublots[number]
        return f"{shown(product)} for order {shown(order)}"

    def _refuse_split_blocks(self, genes: Genes) -> None:
        blocks, seen = self._block[genes], set()
        for position in np.flatnonzero(np.diff(blocks, prepend=-1)).tolist():
            if blocks[position] in seen:
                order, product = self.sublots[genes[position]]
                rule, name = (
                    ("product in one lot", product)
                    if self.policy == "job-based"
                    else ("order in one block", order)
                )
                raise InputError(
                    f"The policy {self.policy} makes each {rule}, but the plan returns to "
                    f"{shown(name)} at position {position + 1}. Keep its sublots together, "
                    "or use the policy free."
                )
            seen.add(blocks[position])

    def decode(self, genes: Genes) -> Solution:
        return {"sublots": [list(self.sublots[number]) for number in genes.tolist()]}

    def layout(self, solution: Mapping[str, Any]) -> Layout:
        time, work = self._tick.value, self.book.work.tolist()
        setups = self.book.setup[self.book.product].tolist()
        operations, paid, shipped = [], set(), {}
        clock, last = 0, None
        for position, number in enumerate(self.encode(solution).tolist()):
            order, product = self.sublots[number]
            setup = 0
            if product != last or not self.saves_setups:
                paid.add(position)
                setup = setups[number]
            start, end = clock + setup, clock + setup + work[number]
            unit = Unit(product, f"{product} for {order}", order, self.orders[order][product])
            operations.append(
                Operation(_MACHINE, unit, time(start), time(end), time(clock), time(setup))
            )
            shipped[order] = (position, time(end))
            clock, last = end, product
        units = tuple(operation.unit for operation in operations)
        return Layout(
            strips=(Strip(_MACHINE, units, setups=frozenset(paid)),),
            resources=(Resource(_MACHINE),),
            operations=tuple(operations),
            milestones=tuple(
                (order, shipped[order][1]) for order in sorted(shipped, key=shipped.__getitem__)
            ),
            output=units,
        )

    def to_sequences(self, solution: Mapping[str, Any]) -> dict[str, list[str]]:
        sublots = solution["sublots"]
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
        products = _positions(names, self.ordered_products)
        orders = _positions(names, tuple(self.orders))
        if products is not None and (orders is None or not self.policy.startswith("order")):
            return self.decode(by_products(self.book, products))
        if orders is not None:
            return self.decode(by_orders(self.book, orders, 0.0, 0.0))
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
        return score_sublots(batch, self.book, self.saves_setups)

    def feasible(self, batch: Batch) -> Bools:
        whole = (np.sort(batch, axis=1) == np.arange(len(self.sublots))).all(axis=1)
        changes = np.count_nonzero(np.diff(self._block.take(batch, mode="clip"), axis=1), axis=1)
        kept: Bools = whole & (changes == self._block.max())
        return kept

    def scale(self, objective: str) -> Scale:
        return COUNT if objective == "setups" else self._tick

    def floors(self) -> dict[str, int]:
        if not self.saves_setups:
            return bounds.without_saving(self.book)
        return (bounds.with_saving if self.policy == "order-based" else bounds.any_plan)(self.book)

    def constant_objectives(self) -> frozenset[str]:
        if len(self.orders) == 1:
            return frozenset(self.objectives)
        shared = np.diff(self.book.lot_first) > 1
        fixed = self.policy in ("job-based", "order-based-no-saving") or len(shared) == 1
        constant = {
            "setups": fixed or not shared.any(),
            "setup_time": fixed or not self.book.setup[shared].any(),
        }
        return frozenset(name for name, is_constant in constant.items() if is_constant)

    # Moves

    def random_genes(self, seed: int) -> Genes:
        genes = np.random.default_rng(seed).permutation(len(self.sublots)).astype(np.int32)
        return moves.gather(genes, self._block)

    def neighbours(self, genes: Genes, count: int, seed: int) -> Batch:
        free, sort = self.policy == "free", self.policy in ("free", "job-based")
        return moves.varied_plans(self.book, genes, self._block, free, sort, count, seed)

    def crossover(self, first: Genes, second: Genes, seed: int) -> Genes:
        return moves.gather(order_crossover(first, second, len(first), new_rng(seed)), self._block)

    def from_keys(self, keys: Floats) -> Genes:
        return moves.gather(np.argsort(keys, kind="stable").astype(np.int32), self._block)

    def starting_points(self) -> Batch:
        """The shortest orders first, and the products that serve most orders per tick first."""
        book, plans = self.book, []
        if not self.policy.startswith("order"):
            per_order = lot_times(book) / np.diff(book.lot_first)
            plans.append(by_products(book, np.argsort(per_order, kind="stable")))
        if self.policy != "job-based":
            plans.append(by_orders(book, np.argsort(order_times(book), kind="stable"), 0.0, 0.0))
        return np.stack(plans)

    # Size

    def log10_solutions(self) -> float:
        sizes = np.bincount(self._block).tolist()
        return sum(math.lgamma(size + 1) for size in [*sizes, len(sizes)]) / math.log(10)

    def all_genes(self) -> Iterator[Batch]:
        starts = np.cumsum([0, *np.bincount(self._block)], dtype=np.int64)
        blocks = np.arange(len(starts) - 1, dtype=np.int32)
        members, more = np.argsort(self._block, kind="stable").astype(np.int32), True
        while more:
            batch = np.empty((_CELLS_PER_BATCH // len(members), len(members)), dtype=np.int32)
            rows, more = moves.list_plans(blocks, members, starts, batch)
            yield batch[:rows]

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


def _positions(names: Sequence[str], known: Sequence[str]) -> Ints | None:
    """Each name's number, if the names are the known ones in some sequence."""
    if sorted(map(str, names)) != sorted(known):
        return None
    numbers = {name: number for number, name in enumerate(known)}
    return np.array([numbers[str(name)] for name in names], dtype=np.int64)
