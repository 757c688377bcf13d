"""The three mixed-integer linear programmes in Yeloglu (2020), solved by CP-SAT.

Times are whole ticks, so the continuous variables of the models can be integers.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import combinations, permutations, product
from typing import Any

from ortools.sat.python import cp_model

from frontier.algorithms.common.cp_sat import LIGHT_PRESOLVE, Minimum, minimise
from frontier.algorithms.customer_orders.catalog import has_fixed_setups, lists_every_total
from frontier.core.run import Run
from frontier.core.search.front import UNLIMITED
from frontier.problems.customer_orders.problem import CustomerOrders

_sum = cp_model.LinearExpr.sum
Value = Callable[[Any], int]

_EFFORT_ALONE = 8.0
_PORTFOLIO = 8
"""With fewer workers, CP-SAT leaves out the strategies that raise its bound."""


class _Formulation(ABC):
    """A model, with the book's numbers as lists. Sublots stand for the pairs (order, product)."""

    makes_lots = True

    def __init__(self, problem: CustomerOrders) -> None:
        data = problem.data
        self.model = cp_model.CpModel()
        self.saves_setups = problem.saves_setups
        self.order, self.product = data.order.tolist(), data.product.tolist()
        self.work, self.setup = data.work.tolist(), data.setup.tolist()
        self.products, self.orders = range(len(self.setup)), range(len(problem.orders))
        self.lots = [
            data.lots[data.lot_first[j] : data.lot_first[j + 1]].tolist() for j in self.products
        ]
        self.blocks = [range(data.first[o], data.first[o + 1]) for o in self.orders]
        self.horizon = sum(self.setup) + sum(self.work)
        self.objective: Any = 0

    def binary(self) -> Any:
        return self.model.new_bool_var("")

    def time(self) -> Any:
        return self.model.new_int_var(0, self.horizon, "")

    @abstractmethod
    def constraints(self) -> Iterator[Any]:
        """Create the variables and the objective, and give the constraints one by one."""

    @abstractmethod
    def plan(self, value: Value) -> list[int]: ...

    def decisions(self) -> list[Any]:
        """Binaries to branch on in turn, where the solver's own choice does badly."""
        return []


class _Positional(_Formulation):
    def constraints(self) -> Iterator[Any]:
        places, big = self.products, self.horizon
        at = {key: self.binary() for key in product(self.products, places)}
        lot_end = {key: self.time() for key in at}
        shipped = [self.time() for _ in self.orders]
        self.objective = _sum(shipped)
        self.slots: dict[tuple[int, int, int], Any] = {}
        for one in places:
            yield _sum([at[j, one] for j in self.products]) == 1
            yield _sum([at[one, place] for place in places]) == 1
        for j, place in at:
            lot, ranks = self.lots[j], range(len(self.lots[j]))
            takes = {key: self.binary() for key in product(lot, ranks)}
            end = {key: self.time() for key in takes}
            for rank, sublot in enumerate(lot):
                yield _sum([takes[other, rank] for other in lot]) == at[j, place]
                yield _sum([takes[sublot, other] for other in ranks]) == at[j, place]
            for (sublot, rank), taken in takes.items():
                self.slots[place, rank, sublot] = taken
                if rank:
                    starts = [end[other, rank - 1] for other in lot if other != sublot]
                elif place:
                    starts = [lot_end[k, place - 1] + self.setup[j] for k in places if k != j]
                else:
                    starts = [self.setup[j]]
                for start in starts:
                    yield end[sublot, rank] >= start + self.work[sublot] * taken - big * (1 - taken)
                yield lot_end[j, place] >= end[sublot, rank] - big * (1 - at[j, place])
                yield shipped[self.order[sublot]] >= end[sublot, rank]

    def plan(self, value: Value) -> list[int]:
        return [key[2] for key in sorted(key for key, taken in self.slots.items() if value(taken))]

    def decisions(self) -> list[Any]:
        return [self.slots[key] for key in sorted(self.slots)]


class _Precedence(_Formulation):
    def constraints(self) -> Iterator[Any]:
        self.lot_before = {pair: self.binary() for pair in permutations(self.products, 2)}
        yield from _linear_order(self.products, self.lot_before)
        lengths = [self.setup[j] + sum(self.work[s] for s in self.lots[j]) for j in self.products]
        shipped = [self.time() for _ in self.orders]
        self.objective = _sum(shipped)
        self.before: dict[tuple[int, ...], Any] = {}
        for j, lot in enumerate(self.lots):
            self.before |= {pair: self.binary() for pair in permutations(lot, 2)}
            yield from _linear_order(lot, self.before)
            start = _sum([lengths[k] * self.lot_before[k, j] for k in self.products if k != j])
            for sublot in lot:
                wait = _sum([self.work[s] * self.before[s, sublot] for s in lot if s != sublot])
                end = self.time()
                yield end >= start + self.setup[j] + self.work[sublot] + wait
                yield shipped[self.order[sublot]] >= end

    def plan(self, value: Value) -> list[int]:
        def in_turn(items: Any, before: Any) -> list[int]:
            return sorted(items, key=lambda b: sum(value(before[a, b]) for a in items if a != b))

        products = in_turn(self.products, self.lot_before)
        return [sublot for j in products for sublot in in_turn(self.lots[j], self.before)]


def _linear_order(items: Any, before: Any) -> Iterator[Any]:
    for a, b in combinations(items, 2):
        yield before[a, b] + before[b, a] == 1
    for a, b, c in combinations(items, 3):
        yield before[a, b] + before[b, c] + before[c, a] <= 2
        yield before[a, c] + before[c, b] + before[b, a] <= 2


class _Orders(_Formulation):
    makes_lots = False

    def constraints(self) -> Iterator[Any]:
        places, sublots = self.orders, range(len(self.work))
        setup = [self.setup[j] for j in self.product]
        saving = [ticks * self.saves_setups for ticks in setup]
        at = {key: self.binary() for key in product(self.orders, places)}
        self.first = {key: self.binary() for key in product(sublots, places)}
        self.last = {key: self.binary() for key in product(sublots, places)}
        lengths = []
        for place in places:
            yield _sum([at[order, place] for order in self.orders]) == 1
            yield _sum([at[place, other] for other in places]) == 1
            yield _sum([self.first[sublot, place] for sublot in sublots]) == 1
            yield _sum([self.last[sublot, place] for sublot in sublots]) == 1
            for order, block in enumerate(self.blocks):
                alone = sum(setup[sublot] + self.work[sublot] for sublot in block)
                terms = [alone * at[order, place]]
                for sublot in block:
                    first, last = self.first[sublot, place], self.last[sublot, place]
                    yield first <= at[order, place]
                    yield last <= at[order, place]
                    if len(block) > 1:
                        yield first + last <= 1
                    if not place:
                        continue
                    terms.append(-saving[sublot] * first)
                    for other in sublots:
                        if (
                            self.order[other] != order
                            and self.product[other] != self.product[sublot]
                        ):
                            change = self.binary()
                            yield self.last[other, place - 1] + first - 1 <= change
                            terms.append(saving[sublot] * change)
                length = self.model.new_int_var(0, alone, "")
                yield length >= _sum(terms)
                lengths.append((len(places) - place) * length)
        self.objective = _sum(lengths)

    def plan(self, value: Value) -> list[int]:
        genes = []
        for place in self.orders:
            first, last = (
                next(sublot for sublot in range(len(self.work)) if value(chosen[sublot, place]))
                for chosen in (self.first, self.last)
            )
            inner = [s for s in self.blocks[self.order[first]] if s not in (first, last)]
            genes += list(dict.fromkeys([first, *inner, last]))
        return genes


def positional(run: Run[CustomerOrders], settings: object) -> None:
    _solve(run, _Positional(run.problem))


def precedence(run: Run[CustomerOrders], settings: object) -> None:
    _solve(run, _Precedence(run.problem))


def orders(run: Run[CustomerOrders], settings: object) -> None:
    _solve(run, _Orders(run.problem))


def _solve(run: Run[CustomerOrders], formulation: _Formulation) -> None:
    run.detail(gap=None, solver_status="unknown")
    run.report("building the model")
    for constraint in formulation.constraints():
        if run.stopped:
            return
        formulation.model.add(constraint)
    run.report("solving the model")
    found, bound = _search(run, formulation)
    run.detail(solver_bound=run.problem.scale("total_completion").value(bound))
    if found is not None:
        gap = 1 - bound / found if found else 0.0
        run.detail(gap=gap, solver_status="feasible" if gap else "optimal")
        if gap:
            run.note(f"The solver stopped with a gap of {gap:.2%} on total_completion.")
    _claim(run, formulation.makes_lots, bound, found == bound)


def _search(run: Run[CustomerOrders], formulation: _Formulation) -> Minimum:
    """The solver's best objective, if any, and its bound.

    One worker without linear relaxations goes first: it proves small books soonest, and repeats.
    """
    model = formulation.model
    alone: dict[str, Any] = {"linearization_level": 0, "max_deterministic_time": _EFFORT_ALONE}
    if decisions := formulation.decisions():
        model.add_decision_strategy(decisions, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
        alone["search_branching"] = cp_model.FIXED_SEARCH

    def receive(solution: Any) -> None:
        run.offer(formulation.plan(solution.value))

    shared: dict[str, Any] = {"num_workers": max(_PORTFOLIO, run.cores), **LIGHT_PRESOLVE}
    least = minimise(run, model, formulation.objective, receive, alone=alone, **shared)
    if least.bound == UNLIMITED:
        raise RuntimeError("The solver found no plan where there is one. Please report this.")
    return least


def _claim(run: Run[CustomerOrders], makes_lots: bool, bound: int, solved: bool) -> None:
    """Pass on the solver's bound as far as it holds under the problem's own policy."""
    problem = run.problem
    if problem.policy in (
        ("job-based",) if makes_lots else ("order-based", "order-based-no-saving")
    ):
        run.floor_objectives(problem.floors() | {"total_completion": bound})
        if solved and has_fixed_setups(problem) and not lists_every_total(run.goal):
            run.prove()
        return
    run.note(
        f"The model covers {'job' if makes_lots else 'order'}-based plans only, so its gap says "
        f"nothing of other plans that the policy {problem.policy} allows."
    )
    fewest_setups = makes_lots and problem.policy == "free"
    if fewest_setups and run.goal.objectives == ("setups", "total_completion"):
        run.bound(len(problem.ordered_products), bound)
