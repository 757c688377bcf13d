"""The programme for the Pareto frontier of the free policy: one shipment after another.

The orders that ship from one lot form a *wave*. Every point has a plan in which each lot starts
just before the wave of its first order, and each sublot is in the latest lot of its product by
then. So a step takes the next sublot of the order that ships next, and either starts a lot with it
or adds it to that latest lot. It costs its time for every order open now, and for those that have
shipped since the lot: the lot's *age*. The age times the work left of a product is its *debt*.
"""

import numpy as np

from frontier.algorithms.customer_orders.bounds import sums_along_front
from frontier.algorithms.customer_orders.dp import StateSpace
from frontier.algorithms.customer_orders.dp_labels import BITS, Steps, add_step
from frontier.core.arrays import Floats, Genes, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.data import ProblemData, lot_times
from frontier.problems.customer_orders.decoders import sort_lots
from frontier.problems.customer_orders.evaluation import COMPLETION, SETUP_TIME, SETUPS
from frontier.problems.customer_orders.problem import CustomerOrders

MOST_ORDERS = BITS

# The words of a key: the orders shipped, the next sublot of an order under way (or -1), what that
# order has done to the wave, the product of the wave (or -1), and then the debts: first the wave's
# age times all the time there is, then each product's.
_SHIPPED, _NEXT, _WAVE, _RUNNING, _WAVE_DEBT, _DEBTS = range(6)
_UNDECIDED, _GOES_ON, _ENDED = range(3)
# A move is 4 times a sublot, plus its way: into the latest lot, or into a new one before the
# running wave, before a new wave, or for a new wave to ship from.
_ADD, _START_EARLY, _START, _START_WAVE = range(4)
_SLOPES = 6


class ShipmentSpace(StateSpace):
    def __init__(self, run: Run[CustomerOrders]) -> None:
        self._data = data = run.problem.data
        self.depth, self.debts = len(data.work), len(data.setup) + 1
        self.branching = 4 * (len(data.first) - 1)
        self.effort = 2 * self.depth + _SLOPES * self.debts
        self.root = np.array([0, -1, _UNDECIDED, -1] + [0] * self.debts, dtype=np.int64)
        self.sums = sums_along_front(run, _SLOPES)
        self._horizon = 1 + int(lot_times(data).sum())
        self._weights = self.sums.weights
        self._shortest = np.argsort(np.add.reduceat(data.work, data.first[:-1]))

    def expand(self, keys: Ints, steps: Steps) -> int:
        return _expand(self._data, self._horizon, keys, steps)

    def floors(self, keys: Ints) -> Floats:
        return _floors(self._data, self._shortest, self._weights, keys)

    def plan(self, moves: Ints) -> Genes:
        data = self._data
        latest: dict[int, tuple[int, int, int]] = {}
        turns: dict[int, int] = {}
        lots, wave = {}, 0
        for sublot, way in zip(*np.divmod(moves, 4), strict=True):
            turn, product = turns.setdefault(data.order[sublot], len(turns)), data.product[sublot]
            wave = turn if way == _START_WAVE else wave
            if way != _ADD:
                latest[product] = (wave if way == _START_EARLY else turn, way, product)
            lots[sublot] = latest[product]
        genes = np.array(sorted(lots, key=lots.__getitem__), dtype=np.int32)
        sort_lots(data, genes)
        return genes


@kernel
def _count_remaining(data: ProblemData, key: Ints, left: Ints) -> int:
    """Count the open orders, and each product's sublots, work and least work that are left."""
    for product in range(len(data.setup)):
        left[product, 0] = left[product, 1] = left[product, 2] = 0
    still_open = 0
    for order in range(len(data.first) - 1):
        if key[_SHIPPED] >> order & 1:
            continue
        still_open += 1
        start, end = data.first[order], data.first[order + 1]
        for sublot in range(key[_NEXT] if start <= key[_NEXT] < end else start, end):
            product, work = data.product[sublot], data.work[sublot]
            left[product, 2] = min(work, left[product, 2]) if left[product, 0] else work
            left[product, 0] += 1
            left[product, 1] += work
    return still_open


@kernel
def _expand(data: ProblemData, horizon: int, keys: Ints, steps: Steps) -> int:
    """The steps out of each state. `horizon` is above the time of any plan in single lots."""
    count = 0
    left = np.empty((len(data.setup), 3), dtype=np.int64)
    for parent in range(len(keys)):
        old = keys[parent]
        still_open, wave_age = _count_remaining(data, old, left), old[_WAVE_DEBT] // horizon
        for order in range(len(data.first) - 1):
            if old[_SHIPPED] >> order & 1 or (old[_NEXT] >= 0 and data.order[old[_NEXT]] != order):
                continue
            sublot = max(old[_NEXT], data.first[order])
            product, work = data.product[sublot], data.work[sublot]
            has_lot = left[product, 0] < data.lot_first[product + 1] - data.lot_first[product]
            lot_age = old[_DEBTS + product] // max(1, left[product, 1])
            ships = sublot + 1 == data.first[order + 1]
            for way in range(_ADD if has_lot else _START_EARLY, _START_WAVE + 1):
                wave, running, age, setup = old[_WAVE], old[_RUNNING], 0, data.setup[product]
                if way == _ADD:
                    age, setup = lot_age, 0
                elif way == _START_EARLY:
                    if wave == _ENDED or running < 0 or (has_lot and lot_age <= wave_age):
                        continue
                    wave, age = _GOES_ON, wave_age
                elif wave == _GOES_ON or (way == _START_WAVE and wave == _ENDED and running >= 0):
                    continue
                elif way == _START_WAVE or wave == _UNDECIDED:
                    wave, running = _ENDED, product if way == _START_WAVE else -1
                if (ships or wave == _GOES_ON) and not _wants(data, order, running):
                    continue
                key = add_step(steps, count, keys, parent, 4 * sublot + way)
                steps.gains[count, SETUPS] = way != _ADD
                steps.gains[count, COMPLETION] = (setup + work) * (still_open + age)
                steps.gains[count, SETUP_TIME] = setup
                count += 1
                key[_NEXT], key[_WAVE], key[_RUNNING] = sublot + 1, wave, running
                key[_DEBTS + product] = age * (left[product, 1] - work)
                if wave == _ENDED:
                    key[_WAVE_DEBT] = 0
                if ships:
                    key[_SHIPPED] |= 1 << order
                    key[_NEXT], key[_WAVE] = -1, _UNDECIDED
                    key[_WAVE_DEBT] += horizon
                    for other in range(len(data.setup)):
                        size = data.lot_first[other + 1] - data.lot_first[other]
                        if other != running and (other == product or left[other, 0] < size):
                            key[_DEBTS + other] += left[other, 1] - work * (other == product)
    return count


@kernel
def _wants(data: ProblemData, order: int, product: int) -> bool:
    """Whether an order has a sublot of a product."""
    found = False
    for sublot in range(data.first[order], data.first[order + 1]):
        found |= data.product[sublot] == product
    return found


@kernel
def _floors(data: ProblemData, shortest: Ints, weights: Floats, keys: Ints) -> Floats:
    """The work that is left, shortest first, and for each product its debt or another setup."""
    floors = np.zeros((len(keys), len(weights)), dtype=np.float64)
    left = np.empty((len(data.setup), 3), dtype=np.int64)
    for row in range(len(keys)):
        key = keys[row]
        still_open, total, under_way = _count_remaining(data, key, left), 0, -1
        if key[_NEXT] >= 0:
            under_way = data.order[key[_NEXT]]
            for sublot in range(key[_NEXT], data.first[under_way + 1]):
                total += data.work[sublot] * still_open
            still_open -= 1
        for order in shortest:
            if order != under_way and not key[_SHIPPED] >> order & 1:
                for sublot in range(data.first[order], data.first[order + 1]):
                    total += data.work[sublot] * still_open
                still_open -= 1
        for sum_ in range(len(weights)):
            floors[row, sum_] = weights[sum_, COMPLETION] * total
        for product in range(len(data.setup)):
            sublots, setup = left[product, 0], data.setup[product]
            if not sublots:
                continue
            debt, delay = np.inf, setup * sublots
            if sublots < data.lot_first[product + 1] - data.lot_first[product]:
                debt = key[_DEBTS + product]
                early = key[_DEBTS + product] // max(1, left[product, 1]) * left[product, 2]
                delay = setup + (sublots - 1) * min(setup, early)
            for sum_ in range(len(weights)):
                rate = weights[sum_, COMPLETION]
                penalty = weights[sum_, SETUPS] + weights[sum_, SETUP_TIME] * setup
                start = penalty + rate * delay
                floors[row, sum_] += start if debt == np.inf else min(start, rate * debt)
    return floors
