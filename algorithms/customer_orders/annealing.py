"""Rounds of short annealing runs, each from a point of the frontier in a direction of its own."""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.common.directions import DirectionParams, choose_direction
from frontier.algorithms.customer_orders.moves_lots import shift_lots, size_lots
from frontier.algorithms.customer_orders.moves_orders import anneal_blocks, move_orders
from frontier.core.arrays import Batch, Floats, Genes, Rng, Scores
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.problems.customer_orders.decoders import by_orders, shipping_sequence
from frontier.problems.customer_orders.evaluation import COMPLETION, SETUP_TIME, SETUPS
from frontier.problems.customer_orders.problem import CustomerOrders

_RUNS_PER_ROUND = 32
_MOST_SWEEPS = 128
_MANY_STEPS = 20
_JITTER = 1.0
_BLOCK_MOVES_PER_ORDER = 40
_TIE_BREAKER = 0.01


class AnnealingParams(NamedTuple):
    genes: Genes
    weights: tuple[float, float]
    """On a setup and on a tick of setup time, against a tick of total completion."""
    temperature: float
    sweeps: int
    steps: int
    """How far to step from the last plan to the levels on either side."""
    afresh: bool
    """Whether to forget the lots first, and keep only a rough sequence of shipments."""
    keep_lots: bool
    seed: int


def search(run: Run[CustomerOrders], patience: int, rounds: float = math.inf) -> None:
    """Search until so many rounds in a row gain nothing. The goal must not be all levels."""
    run.report("searching")
    anneal = _anneal_orders if run.problem.policy == "order-based" else _anneal_lots

    def scored(params: AnnealingParams) -> tuple[Batch, Scores]:
        batch = anneal(run, params)
        return batch, run.problem.score_batch(batch)

    # A first round without sweeps only sizes lots, which gives a large book a frontier at once.
    done, fruitless, longest = 0, 0, 0.1 if run.problem.policy == "free" else 2.0
    while done < rounds and fruitless < patience and not (run.stopped or run.is_optimal):
        started = run.seconds
        outcomes = run.map(scored, _plan_round(run, longest, opening=done < 2))
        gained = sum(run.offer(*found) for found in outcomes)
        done, fruitless = done + 1, 0 if gained else fruitless + 1
        # Runs grow longer, and then shorter to end in time: short ones fill in the levels.
        affordable = 0.6 * run.remaining / max(run.seconds - started, 1e-6)
        longest = min(_MOST_SWEEPS, max(2, longest * min(3, affordable)))


def _plan_round(run: Run[CustomerOrders], longest: float, opening: bool) -> list[AnnealingParams]:
    """The longest runs come first, so that the cores end a round together."""
    data, rng, front = run.problem.data, run.rng, run.front()
    typical = max(1.0, float(data.work.mean() + data.setup.mean()))
    lengths = np.geomspace(longest, min(longest, 2), _RUNS_PER_ROUND).round().astype(np.int64)
    orders, level_unit = len(run.problem.orders), 1.0 if run.goal.level_scale.counts else typical
    tuned = DirectionParams(
        low_end=0.07,
        high_end=0.1,
        targeted=0.0,
        from_best=0.5,
        spread=0.43,
        tilt=10.0 * orders,
        typical_weight=0.1 * orders * typical / level_unit,
    )
    runs = []
    for turn, sweeps in enumerate(lengths.tolist(), int(rng.integers(2**20))):
        entry, direction = choose_direction(front, turn, rng, tuned)
        weights = direction.weights(run.goal)
        per_completion = weights[COMPLETION] or 1 / (typical * orders * len(data.work))
        params = AnnealingParams(
            genes=entry.genes,
            weights=(weights[SETUPS] / per_completion, weights[SETUP_TIME] / per_completion),
            temperature=typical * sweeps * 0.05 * 10 ** rng.random(),
            sweeps=sweeps,
            steps=(1 + sweeps // 2) * run.goal.is_pair,
            afresh=opening or rng.random() < 0.25,
            keep_lots=False,
            seed=run.draw_seed(),
        )
        if run.goal.is_pair and sweeps < 8 and not opening and (draw := rng.random()) < 0.6:
            params = (
                params._replace(sweeps=1, steps=_MANY_STEPS, afresh=False)
                if draw < 0.4
                else params._replace(steps=0, keep_lots=True)
            )
        runs.append(params)
    return runs


def _anneal_lots(run: Run[CustomerOrders], params: AnnealingParams) -> Batch:
    """The plan after each sweep, and those that the last leads to at neighbouring levels."""
    data, flag, rng = run.problem.data, run.flag, new_rng(params.seed)
    free = run.problem.policy == "free"
    penalties = params.weights[0] + params.weights[1] * data.setup  # for a lot of each product
    genes = params.genes.copy()
    if free and params.afresh:
        jitter = np.random.default_rng(params.seed).normal(0, _JITTER, len(run.problem.orders))
        orders = shipping_sequence(data, genes)[np.argsort(np.arange(len(jitter)) + jitter)]
        genes = by_orders(data, orders, 0.0, 0.0)
        size_lots(data, genes, penalties, True, _TIE_BREAKER, rng, flag)
    plans = [genes.copy()]
    for sweep in range(params.sweeps):
        temperature = params.temperature * (1 - (sweep + 1) / params.sweeps) ** 2 + _TIE_BREAKER
        if free and not params.keep_lots:
            size_lots(data, genes, penalties, False, temperature, rng, flag)
        if free:
            move_orders(data, genes, penalties, params.keep_lots, temperature, rng, flag)
        shift_lots(data, genes, temperature, rng, flag)
        plans.append(genes.copy())
        if run.stopped:
            break
    if free:
        plans += _neighbouring_levels(run, genes, penalties, params.steps, rng)
    return np.stack(plans)


def _neighbouring_levels(
    run: Run[CustomerOrders], start: Genes, penalties: Floats, steps: int, rng: Rng
) -> list[Genes]:
    """Raise the penalties step by step, and lower them, so that about one lot goes or comes."""
    data, plans = run.problem.data, []
    lots = 1 + int(np.count_nonzero(np.diff(data.product[start])))
    for factor in (1 + 2 / lots, 1 / (1 + 2 / lots)):
        genes = start.copy()
        for step in range(1, min(steps, lots // 3 + 1) + 1):
            if run.stopped:
                break
            size_lots(data, genes, penalties * factor**step, False, _TIE_BREAKER, rng, run.flag)
            if step % 4 == 0:
                move_orders(
                    data, genes, penalties * factor**step, False, _TIE_BREAKER, rng, run.flag
                )
                shift_lots(data, genes, _TIE_BREAKER, rng, run.flag)
            plans.append(genes.copy())
    return plans


def _anneal_orders(run: Run[CustomerOrders], params: AnnealingParams) -> Batch:
    data = run.problem.data
    orders = shipping_sequence(data, params.genes)
    moves = params.sweeps * len(orders) * _BLOCK_MOVES_PER_ORDER
    anneal_blocks(
        data, orders, params.weights, params.temperature, moves, new_rng(params.seed), run.flag
    )
    return by_orders(data, orders, *params.weights)[np.newaxis]
