"""McMullen's Monte Carlo and ant colony rules (Am. J. Oper. Res. 2(1), 2012) on a single sequence.

The paper draws whole sequences. Here a step gives the next position a product, by the same weight.
A replication *gains* if it beats the best value at its very level, and the ant colony then adds 1
to the pheromone of each of its steps. Nothing evaporates.
"""

import math

import numpy as np

from frontier.algorithms.sampling.catalog import AntColonySettings, SamplingSettings
from frontier.algorithms.sampling.roulette import spin
from frontier.core.arrays import Batch, Floats, Ints, Rng
from frontier.core.kernels import kernel, new_rng
from frontier.core.run import Run
from frontier.problems.sequences.problem import SequenceProblem

_CELLS_PER_BATCH = 1_000_000
_MOST_ROWS = 10_000


def monte_carlo(run: Run[SequenceProblem], settings: SamplingSettings) -> None:
    _sample(run, settings.replications, ants=False)


def ant_colony(run: Run[SequenceProblem], settings: AntColonySettings) -> None:
    _sample(run, settings.replications, ants=True, initial=settings.initial_pheromone)


def _sample(run: Run[SequenceProblem], replications: int, ants: bool, initial: float = 1.0) -> None:
    run.report("sampling")
    problem, rng = run.problem, new_rng(run.draw_seed())
    units, products = problem.mix.units, len(problem.demand)
    pheromone = np.full((units, products), float(initial))
    most = min(_MOST_ROWS, 1 + _CELLS_PER_BATCH // pheromone.size)
    best: dict[float, float] = {}
    gains: list[Batch] = []
    done = fruitless = offered = 0
    while done < replications and not (done and run.stopped):
        # Draws after a gain used stale pheromone and are thrown away, so batches start small.
        count = min(most, 2 + fruitless // 4 if ants else most, replications - done)
        batch = draw_sequences(problem.mix.counts, problem.run_limit, pheromone, count, rng)
        scores = problem.score_batch(batch)
        if not ants:
            run.offer(batch, scores)
        elif (row := _first_gain(best, *run.goal.split(scores))) is None:
            fruitless += count
        else:
            pheromone[np.arange(units), batch[row]] += 1
            gains.append(batch[row].copy())
            count, fruitless = row + 1, fruitless // 2
        done += count
        if done - offered >= most:
            run.offer(gains)
            gains, offered = [], done
            run.report(fraction=done / replications)
    run.offer(gains)
    run.detail(replications=done)


def _first_gain(best: dict[float, float], levels: Ints, values: Ints) -> int | None:
    """Find the first row that beats the best value of its level, and record it."""
    for row, (level, value) in enumerate(zip(levels.tolist(), values.tolist(), strict=True)):
        if value < best.get(level, math.inf):
            best[level] = value
            return row
    return None


@kernel
def draw_sequences(demand: Ints, max_run: int, pheromone: Floats, count: int, rng: Rng) -> Batch:
    """At each position, a product's weight is `pheromone · (1 + MaxU − U)`.

    U is the usage that the position would add, and MaxU the largest U among the products that
    may come next: those that leave a way to finish within the run limit.
    """
    units, products = pheromone.shape
    batch = np.empty((count, units), dtype=np.int32)
    made, ahead = np.zeros(products, dtype=np.int64), np.zeros(products, dtype=np.int64)
    choices, weights = np.zeros(products, dtype=np.int64), np.zeros(products)
    for row in range(count):
        for product in range(products):
            made[product] = 0
        last, run = -1, 0
        for position in range(units):
            size, worst = 0, -units * units
            for product in range(products):
                left = demand[product] - made[product]
                if left == 0 or (product == last and run == max_run):
                    continue
                # Apart from a term that all choices share, U is twice this, over the units.
                lead = units * made[product] - (position + 1) * demand[product]
                if left > max_run * (units - position - left):  # it cannot wait
                    choices[0], ahead[0], size, worst = product, lead, 1, lead
                    break
                choices[size], ahead[size] = product, lead
                size, worst = size + 1, max(worst, lead)
            for choice in range(size):
                closeness = units + 2 * (worst - ahead[choice])
                weights[choice] = pheromone[position, choices[choice]] * closeness
            product = choices[spin(weights, size, rng)]
            made[product] += 1
            batch[row, position], last, run = product, product, run + 1 if product == last else 1
    return batch
