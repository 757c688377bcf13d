"""Rounds of short annealing runs, each from a point of the frontier at its own price for setups."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from frontier.algorithms.customer_orders import lines
from frontier.algorithms.customer_orders.block_moving import move_blocks
from frontier.algorithms.customer_orders.lot_shifting import shift_lots
from frontier.algorithms.customer_orders.lot_sizing import size_lots
from frontier.algorithms.customer_orders.moves_orders import move_orders
from frontier.core.arrays import Batch, Floats, Genes, Rng, Scores
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.core.search.archive import Entry
from frontier.problems.customer_orders.plans import by_orders, shipping_sequence
from frontier.problems.customer_orders.problem import CustomerOrders

_TRIPS_PER_ROUND = 32
_MOST_SWEEPS = 128
_LONG_WALK = 20
_JITTER = 1.0
_BLOCK_MOVES_PER_ORDER = 40
_TIE_BREAKER = 0.01
_GOLDEN_RATIO = 0.6180339887


class Trip(NamedTuple):
    """One annealing run. Prices are those of a setup and of a tick of setup time."""

    genes: Genes
    prices: tuple[float, float]
    heat: float
    sweeps: int
    steps: int
    """How far to walk from the last plan to the levels on either side."""
    afresh: bool
    """Whether to forget the lots first, and keep only a rough sequence of shipments."""
    keep_lots: bool
    seed: int


def search(run: Run[CustomerOrders], patience: int, rounds: float = math.inf) -> None:
    """Search until so many rounds in a row gain nothing. The goal must not be all levels."""
    run.report("searching")
    travel = partial(_anneal_blocks if run.problem.policy == "order-based" else _anneal_lots, run)
    # A first round without sweeps only sizes lots, which gives a large book a frontier at once.
    done, fruitless, longest = 0, 0, 0.1 if run.problem.policy == "free" else 2.0
    while done < rounds and fruitless < patience and not (run.stopped or run.is_optimal):
        started = run.seconds
        trips = _plan_round(run, longest, opening=done < 2)
        gained = sum(run.offer(*found) for found in _spread(run, travel, trips))
        done, fruitless = done + 1, 0 if gained else fruitless + 1
        # Trips grow longer, and then shorter to end in time: short ones fill in the levels.
        affordable = 0.6 * run.remaining / max(run.seconds - started, 1e-6)
        longest = min(_MOST_SWEEPS, max(2, longest * min(3, affordable)))


def _spread(
    run: Run[CustomerOrders], travel: Callable[[Trip], Batch], trips: list[Trip]
) -> list[tuple[Batch, Scores]]:
    """The plans of each trip, in the trips' own order whichever core took them."""
    waiting, found = list(enumerate(trips))[::-1], {}

    def work() -> None:
        while not run.stopped:
            try:
                number, trip = waiting.pop()
            except IndexError:
                return
            batch = travel(trip)
            found[number] = batch, run.problem.score_batch(batch)

    run.in_parallel([work] * min(run.cores, len(trips)))
    return [found[number] for number in sorted(found)]


def _plan_round(run: Run[CustomerOrders], longest: float, opening: bool) -> list[Trip]:
    """The longest trips come first, so that the cores end a round together."""
    book, rng, entries = run.problem.book, run.rng, run.entries()
    typical = max(1.0, float(book.work.mean() + book.setup.mean()))
    lengths = np.geomspace(longest, min(longest, 2), _TRIPS_PER_ROUND).round().astype(np.int64)
    shares = (np.arange(_TRIPS_PER_ROUND) * _GOLDEN_RATIO + rng.random()) % 1
    trips = []
    for sweeps, share in zip(lengths.tolist(), shares.tolist(), strict=True):
        entry, price = _aim(run, entries, typical, share)
        trip = Trip(
            genes=entry.genes,
            prices=_prices(run, price, typical),
            heat=typical * sweeps * 0.05 * 10 ** rng.random(),
            sweeps=sweeps,
            steps=(1 + sweeps // 2) * run.goal.is_pair,
            afresh=opening or rng.random() < 0.25,
            keep_lots=False,
            seed=run.draw_seed(),
        )
        if run.goal.is_pair and sweeps < 8 and not opening and (draw := rng.random()) < 0.6:
            trip = (
                trip._replace(sweeps=1, steps=_LONG_WALK, afresh=False)
                if draw < 0.4
                else trip._replace(steps=0, keep_lots=True)
            )
        trips.append(trip)
    return trips


def _aim(
    run: Run[CustomerOrders], entries: list[Entry], typical: float, share: float
) -> tuple[Entry, float]:
    """A point so far along the frontier, and a price for the level that suits it."""
    if not run.goal.is_pair:
        return entries[0], 0.0
    levels, values = np.array([entry[:2] for entry in entries], dtype=np.float64).T
    if len(entries) < 3 or run.rng.random() < 0.15:
        unit = 1.0 if run.goal.level_scale.counts else typical
        price = 0.01 * (100 * len(run.problem.orders) ** 2) ** share * typical / unit
        return entries[int((values + price * levels).argmin())], price
    steps = np.hypot(np.diff(levels) / np.ptp(levels), np.diff(values) / np.ptp(values))
    along = np.append(0, steps.cumsum())
    index = int(np.abs(along - share * along[-1]).argmin())
    reach = run.rng.integers(1, 2 + len(entries) // 8)
    left, right = max(0, index - reach), min(len(entries) - 1, index + reach)
    slope = (values[left] - values[right]) / (levels[right] - levels[left])
    price = slope * math.exp(run.rng.normal(0, 0.3))
    if right == len(entries) - 1:  # the frontier may go on, more flatly
        price *= run.rng.random()
    if run.rng.random() < 0.5:
        index = int((values + price * levels).argmin())
    return entries[index], price


def _prices(run: Run[CustomerOrders], price: float, typical: float) -> tuple[float, float]:
    """The goal, with a price on its level, in ticks of total completion."""
    weights = lines.directions(run, np.array([price])).weights[-1]
    sizes = len(run.problem.orders) * len(run.problem.sublots)
    per_completion = weights[lines.COMPLETION] or 1 / (typical * sizes)
    return weights[lines.SETUPS] / per_completion, weights[lines.SETUP_TIME] / per_completion


def _anneal_lots(run: Run[CustomerOrders], trip: Trip) -> Batch:
    """The plan after each sweep, and those that the last leads to at neighbouring levels."""
    book, flag, rng = run.problem.book, run.flag, new_rng(trip.seed)
    free, prices = run.problem.policy == "free", trip.prices[0] + trip.prices[1] * book.setup
    genes = trip.genes.copy()
    if free and trip.afresh:
        jitter = np.random.default_rng(trip.seed).normal(0, _JITTER, len(run.problem.orders))
        orders = shipping_sequence(book, genes)[np.argsort(np.arange(len(jitter)) + jitter)]
        genes = by_orders(book, orders, 0.0, 0.0)
        size_lots(book, genes, prices, True, _TIE_BREAKER, rng, flag)
    trail = [genes.copy()]
    for sweep in range(trip.sweeps):
        heat = trip.heat * (1 - (sweep + 1) / trip.sweeps) ** 2 + _TIE_BREAKER
        if free and not trip.keep_lots:
            size_lots(book, genes, prices, False, heat, rng, flag)
        if free:
            move_orders(book, genes, prices, trip.keep_lots, heat, rng, flag)
        shift_lots(book, genes, heat, rng, flag)
        trail.append(genes.copy())
        if run.stopped:
            break
    if free:
        trail += _walk(run, genes, prices, trip.steps, rng)
    return np.stack(trail)


def _walk(
    run: Run[CustomerOrders], start: Genes, prices: Floats, steps: int, rng: Rng
) -> list[Genes]:
    """Raise the prices step by step, and lower them, so that about one lot goes or comes."""
    book, trail = run.problem.book, []
    lots = 1 + int(np.count_nonzero(np.diff(book.product[start])))
    for factor in (1 + 2 / lots, 1 / (1 + 2 / lots)):
        genes = start.copy()
        for step in range(1, min(steps, lots // 3 + 1) + 1):
            if run.stopped:
                break
            size_lots(book, genes, prices * factor**step, False, _TIE_BREAKER, rng, run.flag)
            if step % 4 == 0:
                move_orders(book, genes, prices * factor**step, False, _TIE_BREAKER, rng, run.flag)
                shift_lots(book, genes, _TIE_BREAKER, rng, run.flag)
            trail.append(genes.copy())
    return trail


def _anneal_blocks(run: Run[CustomerOrders], trip: Trip) -> Batch:
    book = run.problem.book
    orders = shipping_sequence(book, trip.genes)
    moves = trip.sweeps * len(orders) * _BLOCK_MOVES_PER_ORDER
    move_blocks(book, orders, trip.prices, trip.heat, moves, new_rng(trip.seed), run.flag)
    return by_orders(book, orders, *trip.prices)[np.newaxis]
