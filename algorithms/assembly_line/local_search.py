"""Which annealing runs are made for a goal, in rounds that grow longer.

Objectives that rank strictly one above another get a phase each, in which those above are held at
their best (Estellon, Gardi and Nouioua, 2008). That serves a weighted sum and both ends of a
frontier. Between the ends, short runs follow the frontier's slope.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count

import numpy as np

from frontier.algorithms.assembly_line.annealing import (
    HOT,
    Phase,
    anneal,
    free,
    limits_of,
    typical_steps,
)
from frontier.algorithms.assembly_line.beam_search import beam_search
from frontier.algorithms.assembly_line.data import BREACHES, COLUMNS
from frontier.algorithms.common.directions import DirectionParams, choose_direction
from frontier.core.arrays import Batch, Floats, Genes, Ints
from frontier.core.limits import MAX_PRODUCTS, memory_budget
from frontier.core.run import Run
from frontier.problems.assembly_line.data import (
    MINOR_VIOLATIONS,
    SETUP_COST,
    SETUPS,
    USAGE,
    VIOLATIONS,
)
from frontier.problems.assembly_line.problem import AssemblyLine

_RANKS_ABOVE = 50
"""An objective whose typical step weighs so many times more than another's is settled first."""
_PHASE_SHARES = ((0.2, 0.3), (0.25, 0.75))
"""Of the time left, for a short and a long run: in the first phase, and in a later one."""
_DIRECTIONS = DirectionParams(low_end=0.03, high_end=0.03, tilt=30)
_ENDS_SHARE, _RUNS_BETWEEN = 0.45, 16
"""Of a round: the time for the two ends, and the runs of each thread between them."""
_ENDS_SHARE_USAGE, _RUNS_BETWEEN_USAGE = 0.15, 80
"""The same for usage, whose frontier has a point at nearly every level."""
_WEIGHT_ABOVE = 2.0
"""In a later phase, the weight of an earlier objective that might still fall."""
_BEAM_SHARE, _PRICES, _SECONDS_PER_CELL, _MOST_BEAM_CELLS = 0.2, 16, 2e-8, 4_000_000
_SECONDS_PER_POSITION = 2e-5
"""With `_SECONDS_PER_CELL`, the rough cost of a beam search, from which its width is chosen."""
_HARDEST_FIRST = (BREACHES, VIOLATIONS, MINOR_VIOLATIONS, USAGE, SETUP_COST, SETUPS)


class LocalSearch:
    def __init__(self, run: Run[AssemblyLine], starts: Batch, floors: Ints) -> None:
        line = run.problem
        self._run, self._starts, self._limits = run, starts, limits_of(run.goal)
        self.floors, self._latest, constant = floors, starts[-1], line.constant_objectives()
        self._varies = np.array([name not in constant for name in (*line.objectives, "")])
        self._turns, self._attempts = count(), count()
        ties = [name for name in line.tie_breakers if name not in {*constant, *run.goal.involved}]
        self._ties = [np.eye(COLUMNS)[line.objectives.index(name)] for name in ties]
        self.has_ties = bool(ties)
        bytes_each = 24 * line.mix.units * len(line.data.part_weights) + 50 * line.data.costs.size
        self._workers = max(1, min(run.cores, memory_budget() // bytes_each))

    def round(self, seconds: float) -> None:
        """Work on the whole goal, on all cores, for about so long."""
        run, until = self._run, self._run.seconds + seconds
        if "usage" in (*run.goal.involved, *run.goal.limits):
            self._level_by_beam(seconds * _BEAM_SHARE)
        if not run.entries():
            run.report("seeking a plan within the rules and limits")
            self._share([partial(self._reach_limits, next(self._attempts))], seconds)
        if not run.entries() or run.is_optimal:
            return
        run.report("annealing")
        rows = np.pad(run.goal.rows.astype(np.float64), ((0, 0), (0, 1)))
        if not run.goal.is_pair:
            self._share([partial(self._minimise, self._ranked(rows[1]))], until - run.seconds)
            return
        ends = [partial(self._minimise, order) for order in (rows[::-1], rows)]
        share, runs = _ENDS_SHARE, _RUNS_BETWEEN
        if "usage" in run.goal.involved:
            share, runs = _ENDS_SHARE_USAGE, _RUNS_BETWEEN_USAGE
        self._share(ends, (until - run.seconds) * share)
        each = max((until - run.seconds) / runs, 0.01)
        while (left := until - run.seconds) > 0 and not (run.stopped or run.is_optimal):
            self._share([self._follow_frontier], min(left, each))

    def break_ties(self, seconds: float) -> None:
        """Lower the violations of each point, then the minor ones, at no loss on the goal."""
        run, names = self._run, self._run.problem.objectives
        if not (self._ties and run.entries()):
            return
        run.report("breaking ties")

        def polish(genes: Genes, seconds: float, seed: int) -> None:
            held = np.where(np.isin([*names, ""], run.goal.involved), self._scores(genes), free())
            self._in_phases(genes, self._ties, np.minimum(held, self._limits), seconds, seed)

        self._share([partial(polish, entry.genes) for entry in run.entries()], seconds)

    def best_plan(self, column: int) -> Genes:
        """The point that is least in one score; the latest attempt while there is no point."""
        best = min(self._run.entries(), key=lambda entry: entry.scores[column], default=None)
        return self._latest if best is None else best.genes

    def _share(self, tasks: Sequence[Callable[[float, int], None]], seconds: float) -> None:
        """Call each task with its seconds and a seed; more than once if cores are to spare."""
        run, workers = self._run, self._workers
        jobs = [(tasks[i % len(tasks)], run.draw_seed()) for i in range(max(len(tasks), workers))]
        each = seconds / -(-len(jobs) // workers)
        list(run.map(lambda job: job[0](each, job[1]), jobs, workers=workers))

    def _level_by_beam(self, seconds: float) -> None:
        """Beam searches with setups free, and at prices that span the frontier."""
        run, line = self._run, self._run.problem
        units, products = line.mix.units, len(line.demand)
        if products > MAX_PRODUCTS or not self._varies[USAGE]:
            return
        if np.isfinite(self._limits[[VIOLATIONS, MINOR_VIOLATIONS]]).any():
            return  # the beam knows no ratios
        run.report("beam search")
        until = run.seconds + 2 * seconds
        has_price = "setups" in run.goal.involved and self._varies[SETUPS]
        prices = [0.0]
        if has_price:
            usage = [self._scores(self.best_plan(c))[USAGE] for c in (USAGE, SETUPS)]
            lowest, highest = max(1, usage[0] / units / 2), max(1, usage[1] / units) * 4
            steps = np.arange(0, 1, 1 / _PRICES) + run.rng.random() / _PRICES
            prices += (lowest * (highest / lowest) ** steps).tolist()

        def search(price: float, seconds: float, seed: int) -> None:
            if price and seconds < units * _SECONDS_PER_POSITION:
                return
            cells = seconds / units / _SECONDS_PER_CELL
            width = int(
                np.clip(cells / (products + 50), 1, _MOST_BEAM_CELLS // max(units, products))
            )
            with run.part(seconds=max(0, until - run.seconds)) as part:
                plan = beam_search(part, width, price, seed)
            if plan is not None and line.feasible(plan[np.newaxis])[0]:
                run.offer(plan)

        self._share([partial(search, prices.pop(0))], seconds / 3 if prices else seconds)
        if prices:
            self._share([partial(search, price) for price in prices], seconds * 2 / 3)

    def _scores(self, genes: Genes) -> Floats:
        line, batch = self._run.problem, genes[np.newaxis]
        return np.append(line.score_batch(batch)[0], line.infeasibility(batch))

    def _ranked(self, coefficients: Floats) -> list[Floats]:
        """A weighted sum as several, where some of its terms far outweigh the others."""
        steps = typical_steps(self._run.problem, np.array(self._run.entries()[0].scores))
        sizes, sums = coefficients * steps * self._varies, []
        while sizes.any():
            members = sizes == sizes.max()
            while (more := sizes * _RANKS_ABOVE > sizes[members].min()).sum() > members.sum():
                members = more
            sums.append(coefficients * members)
            sizes = sizes * ~members
        return sums

    def _minimise(self, sums: Sequence[Floats] | Floats, seconds: float, seed: int) -> None:
        """Minimise weighted sums one after another, always from the best plan of any thread."""
        ranks = np.array(sums).reshape(-1, COLUMNS)[:, :BREACHES]

        def best(_: object = None) -> Genes:
            return min(self._run.entries(), key=lambda at: (ranks @ at.scores).tolist()).genes

        if not self._run.is_optimal:
            self._in_phases(best(), list(sums), self._limits, seconds, seed, best)

    def _in_phases(
        self,
        genes: Genes,
        sums: Sequence[Floats],
        held: Floats,
        seconds: float,
        seed: int,
        successor: Callable[[Genes], Genes] = lambda own: own,
    ) -> None:
        """Each sum but the last gets a short run, and a long one if that brought a gain."""
        run, until, above = self._run, self._run.seconds + seconds, np.zeros(COLUMNS)
        sums = [weights * self._varies for weights in sums if weights @ self._varies]
        floors, seeds = np.append(self.floors, 0), count(seed)
        for number, weights in enumerate(sums):
            scores = self._scores(genes)
            weights = weights / (weights * typical_steps(run.problem, scores))[weights > 0].min()
            least = (weights + above) @ floors + 1e-9
            for share in (1.0,) if number == len(sums) - 1 else _PHASE_SHARES[min(number, 1)]:
                if (before := weights @ scores) <= weights @ floors + 1e-9 or run.stopped:
                    break
                phase, time = Phase(weights + above, held, least), (until - run.seconds) * share
                genes = successor(anneal(run, genes, phase, time, next(seeds)))
                if weights @ (scores := self._scores(genes)) >= before:
                    break
            held = np.where(weights > 0, np.minimum(held, scores), held)
            above = above + weights * _WEIGHT_ABOVE * (scores > floors)

    def _follow_frontier(self, seconds: float, seed: int) -> None:
        run, rng = self._run, np.random.default_rng(seed)
        start, direction = choose_direction(run.front(), next(self._turns), rng, _DIRECTIONS)
        level, value = np.pad(run.goal.rows, ((0, 0), (0, 1)))
        steps = typical_steps(run.problem, np.array(start.scores))
        sizes = (direction.weight_above * steps @ level, direction.value_weight * steps @ value)
        unit = min(sizes) * (max(sizes) / min(sizes)) ** (rng.random() / 2)
        phase = Phase(
            weights=(direction.weight_below * level + direction.value_weight * value) / unit,
            held=self._limits,
            hot=HOT * rng.uniform(0.6, 1.4),
            target=np.where(
                level & (direction.weight_above > direction.weight_below), direction.target, np.inf
            ),
            surcharge=(direction.weight_above - direction.weight_below) / unit,
        )
        anneal(run, start.genes, phase, seconds, seed)

    def _reach_limits(self, attempt: int, seconds: float, seed: int) -> None:
        """Bring one score after another within its limit, and hold those that are."""
        run, limits, until = self._run, self._limits, self._run.seconds + seconds
        rng = np.random.default_rng(seed)
        misses = [(self._scores(genes) > limits).sum() for genes in self._starts]
        genes = self._starts[rng.integers(len(misses)) if attempt % 2 else np.argmin(misses)]
        order = _HARDEST_FIRST if attempt < 2 else rng.permutation(COLUMNS).tolist()
        held = free()
        if attempt % 3 != 1:
            held = np.where(self._scores(genes) <= limits, limits, held)
        for column in order:
            scores = self._scores(genes)
            if (scores[column] > limits[column]) and not run.entries():
                weights = np.eye(COLUMNS)[column] / typical_steps(run.problem, scores)
                phase = Phase(weights, held, weights[column] * limits[column])
                time = (until - run.seconds) / (scores > limits).sum()
                self._latest = genes = anneal(run, genes, phase, time, seed + column)
            held[column] = limits[column]
