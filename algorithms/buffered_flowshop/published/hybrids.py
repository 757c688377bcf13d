"""Färber's hybrids (2006, chapter 5): choose incoming orders, and let the model re-sequence them.

His budgets add up to 600 s; here they are the same shares of the time limit and of `work`.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from frontier.algorithms.buffered_flowshop.catalog import (
    FeedbackSettings,
    FlexibilitySettings,
    MultistartSettings,
)
from frontier.algorithms.buffered_flowshop.published.cp import offer_plan, solve_clone
from frontier.algorithms.buffered_flowshop.published.cp_model import Model
from frontier.algorithms.buffered_flowshop.published.weights import weighted_goals
from frontier.algorithms.common.deadline import OutOfTime
from frontier.core.arrays import Batch, Floats, Genes
from frontier.core.goal import Goal
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_PERMUTATION_SHARE = 200 / 600


class _Resequencer:
    """The search for one weighted sum. Orders list units, each product's in turn."""

    def __init__(
        self, run: Run[BufferedFlowShop], model: Model, goal: Goal, work: float | None
    ) -> None:
        self.run, self.goal, self._model, self._work = run, goal, model, work
        self.best: Genes = run.problem.first_order()
        """The incoming order of the best plan so far."""
        self.tried: set[bytes] = set()
        self._least = np.inf

    def solve(self, model: Model, order: Genes | None, share: float) -> None:
        """Minimise in a share of the remaining time, from a fixed order or a free one."""
        posed = model.model.clone()
        model.hint(posed, self.best if order is None else order)
        if order is not None:
            model.fix_first(posed, order)
        objective = model.weighted(self.goal.coefficients.tolist())
        work = None
        if self._work is not None:
            work, self._work = self._work * share, self._work * (1 - share)
        with self.run.part(share) as part:
            solve_clone(part, model, posed, objective, partial(self._keep, model.problem), work)

    def resequence(self, order: Genes, share: float) -> None:
        if order.tobytes() not in self.tried and not self.run.stopped:
            self.tried.add(order.tobytes())
            self._keep(self.run.problem, np.tile(order, (self.run.problem.shape[0], 1)))
            self.solve(self._model, order, share)

    def ranked(self, orders: list[Genes]) -> list[Genes]:
        """From the best as a permutation."""
        problem = self.run.problem
        plans = problem.throughout(problem.data.product[np.array(orders)].astype(np.int32))
        _, values = self.goal.split(problem.score_batch(plans))
        return list(plans[np.argsort(values, kind="stable"), : problem.mix.units])

    def random_order(self) -> Genes:
        return self.run.rng.permutation(self.run.problem.mix.units).astype(np.int32)

    def _keep(self, variant: BufferedFlowShop, plan: Batch) -> None:
        offer_plan(self.run, variant, plan)
        value = self.goal.split(variant.score_batch(plan))[1][0]
        if value < self._least:
            self._least, self.best = value, plan[0]


def _arrange(
    run: Run[BufferedFlowShop], limits: FlexibilitySettings, scheme: Callable[[_Resequencer], None]
) -> None:
    """With a fixed incoming order, every scheme comes down to re-sequencing that one."""
    goals = weighted_goals(run)
    run.report("building the model")
    with suppress(OutOfTime):
        model = Model(run, run.problem, limits)
        run.report("re-sequencing")
        for index, goal in enumerate(goals):
            with run.part(1 / (len(goals) - index)) as part, suppress(OutOfTime):
                search = _Resequencer(part, model, goal, limits.work)
                if run.problem.start is None:
                    scheme(search)
                else:
                    search.resequence(search.best, 1.0)


def cascade(run: Run[BufferedFlowShop], settings: FlexibilitySettings) -> None:
    def scheme(search: _Resequencer) -> None:
        one_order = Model(search.run, run.problem.with_layout(()), settings)
        search.solve(one_order, None, _PERMUTATION_SHARE)
        search.resequence(search.best, 1.0)

    _arrange(run, settings, scheme)


def multistart(run: Run[BufferedFlowShop], settings: MultistartSettings) -> None:
    def scheme(search: _Resequencer) -> None:
        ranked = search.ranked([search.random_order() for _ in range(settings.orders)])
        orders = list({order.tobytes(): order for order in ranked}.values())[: settings.starts]
        for index, order in enumerate(orders):
            search.resequence(order, 1 / (len(orders) - index))

    _arrange(run, settings, scheme)


class ShiftSwap:
    """What a feedback scheme remembers, and how it draws an order from that."""

    extra_orders = 0

    def __init__(self, units: int, iterations: int, rng: np.random.Generator) -> None:
        self.units, self.iterations, self.rng = units, iterations, rng
        self.at_position = np.full((units, units), 1 / units)
        """`[job][position]`."""
        self.after = np.full((units, units), 1 / units)
        """`[job][the job that directly follows it]`."""

    def learn(self, order: Genes) -> None:
        step = 1 / (self.units * self.iterations)
        self.at_position -= step
        self.at_position[order, np.arange(self.units)] += self.units * step
        self.after[order[:-1]] -= step
        self.after[order[:-1], order[1:]] += self.units * step

    def draw(self, best: Genes, extra: bool = False) -> Genes:
        if self.units == 1:
            return best
        one, other = self.rng.choice(self.units, 2, replace=False)
        if self.rng.random() < 0.5:
            return np.insert(np.delete(best, one), other, best[one])
        order = best.copy()
        order[[one, other]] = best[[other, one]]
        return order

    def _by_roulette(self, weights_after: Callable[[list[int]], Floats]) -> Genes:
        order: list[int] = []
        unused = np.ones(self.units)
        for _ in range(self.units):
            weights = np.where(weights_after(order) > 1e-12, weights_after(order), 0) * unused
            weights = weights if weights.any() else unused
            order.append(int(self.rng.choice(self.units, p=weights / weights.sum())))
            unused[order[-1]] = 0
        return np.array(order, dtype=np.int32)


class Positions(ShiftSwap):
    def draw(self, best: Genes, extra: bool = False) -> Genes:
        return self._by_roulette(lambda order: self.at_position[:, len(order)])


class Successors(ShiftSwap):
    extra_orders = 1

    def draw(self, best: Genes, extra: bool = False) -> Genes:
        first = self.at_position[:, 0] if extra else np.ones(self.units)
        return self._by_roulette(lambda order: self.after[order[-1]] if order else first)


def _feed_back(
    kind: type[ShiftSwap], run: Run[BufferedFlowShop], settings: FeedbackSettings
) -> None:
    limited = settings.max_up is not None or settings.max_down is not None
    iterations, count = settings.iterations or (20 if limited else 10), settings.candidates

    def scheme(search: _Resequencer) -> None:
        memory = kind(run.problem.mix.units, iterations, run.rng)
        for done in range(iterations):
            learnt = round((count - 1) * done / max(1, iterations - 1))
            orders = []
            for index in range(count):
                if search.run.stopped:
                    return
                orders.append(memory.draw(search.best) if index < learnt else search.random_order())
            order = min(search.ranked(orders), key=lambda order: order.tobytes() in search.tried)
            search.resequence(order, 1 / (iterations + memory.extra_orders - done))
            memory.learn(order)
        if memory.extra_orders:
            search.resequence(search.ranked([memory.draw(search.best, extra=True)])[0], 1.0)

    _arrange(run, settings, scheme)


shift_swap = partial(_feed_back, ShiftSwap)
positions = partial(_feed_back, Positions)
successors = partial(_feed_back, Successors)
