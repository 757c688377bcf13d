"""Pareto local search, iterated greedy and branch and bound, in rounds that grow longer."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from frontier.algorithms.flowshop.aiming import Snapshot
from frontier.algorithms.flowshop.annealing import Course, Sieve, descend, new_walker
from frontier.algorithms.flowshop.beam_search import beam_sequence
from frontier.algorithms.flowshop.branch_and_bound import Branching
from frontier.algorithms.flowshop.catalog import IteratedGreedySettings
from frontier.algorithms.flowshop.construction import cyclic_starts, dispatched_starts
from frontier.algorithms.flowshop.published.iterated_greedy import Chain, neh_sequence
from frontier.algorithms.flowshop.sharing import share_out
from frontier.algorithms.flowshop.weights import weights_of
from frontier.core.arrays import Batch, Flag
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.core.search.archive import Entry
from frontier.problems.flowshop.evaluation import FLOW_TIME, MAKESPAN, USAGE
from frontier.problems.flowshop.problem import FlowShop

_TASKS_PER_ROUND = 8
_FIRST_WORK = 300_000
_FIRST_WORK_PER_UNIT = 300
_GROWTH = 1.25
_MOST_WORK = 400_000_000
_MOST_WORK_PER_UNIT = 400_000
_MOST_WORK_FOR_A_START = 100_000_000
_MOST_BRANCHED = 500
_REPEATABLE_WORK = 3e9
_BEAM_CHANCE = 0.5
_BEAM_SHARE = 0.6
_ACCEPTANCE_AFTER_BEAM = 0.005


class Search:
    """Work is counted in operations timed, so a round's outcome depends on the seed alone."""

    def __init__(self, run: Run[FlowShop], proving: bool = False) -> None:
        """`proving` gives branch and bound, where it applies, most of the work."""
        self._problem, self._goal = run.problem, run.goal
        self._rng = np.random.default_rng(run.draw_seed())
        self._weights = weights_of(run.goal)
        self._setup_sums = run.problem.shop.setups.sum(axis=1)
        self._chains: list[Chain] = []
        self._work = float(max(_FIRST_WORK, _FIRST_WORK_PER_UNIT * run.problem.mix.units))
        self._turn = 0
        unsuited = self._mostly_distinct or self._weights.counts(FLOW_TIME)
        self._beams = len(run.problem.demand) > 1 and not unsuited
        suited = self._mostly_distinct and run.problem.mix.units <= _MOST_BRANCHED
        branches = suited and run.goal.involved == ("makespan",)
        self._branching = Branching(run.problem) if branches else None
        self._branching_share = 16 if proving else 1
        self._spent = 0.0

    def start(self, run: Run[FlowShop]) -> None:
        """Offer the sequences that are built in one pass."""
        problem = self._problem
        units, cells = problem.mix.units, problem.shop.times.size
        run.report("building sequences")
        run.offer(problem.starting_points())
        if units > len(problem.demand) and not run.stopped:
            run.offer(cyclic_starts(problem, self._rng))
        if 6 * units * cells <= _MOST_WORK_FOR_A_START and not run.stopped:
            run.offer(dispatched_starts(problem))
        affordable = units * units * len(problem.machines) <= _MOST_WORK_FOR_A_START / 10
        if self._weights.timed and (affordable or self._mostly_distinct):
            run.offer(neh_sequence(problem, run.flag))

    def improve(self, run: Run[FlowShop], work: float = np.inf) -> None:
        """Search until so much more work is done, the run stops, or the bounds close."""
        until = self._spent + work
        while self._spent < until and not (run.stopped or run.is_optimal):
            run.report("local search")
            snapshot = Snapshot(run)
            entries = snapshot.entries
            # Early rounds, in which proofs end, are the same on any number of cores.
            teams = 1 if self._spent < _REPEATABLE_WORK else -(-run.cores // 2)
            tasks = [
                *self._branching_tasks(entries, run.flag),
                *self._greedy_tasks(entries, teams, run.flag),
            ]
            new_sieve = snapshot.sieve_maker()
            while len(tasks) < _TASKS_PER_ROUND * teams:
                self._turn += 1
                entry, course = snapshot.aim(self._turn, self._work, self._rng)
                seed = int(self._rng.integers(2**62))
                tasks.append(partial(self._descend, entry, course, new_sieve, seed, run.flag))
            for batch in share_out(run, tasks):
                run.offer(batch)
            if self._branching and self._branching.floor:
                run.floor_objectives({"makespan": self._branching.floor})
            self._spent += self._work * _TASKS_PER_ROUND
            most = min(_MOST_WORK, _MOST_WORK_PER_UNIT * self._problem.mix.units)
            # On a frontier the many points share the time; one objective gets it all.
            slowed = self._spent / (60 if self._goal.is_pair else 20)
            self._work = min(self._work * _GROWTH, most, max(self._work, slowed))

    @property
    def branches(self) -> bool:
        return self._branching is not None

    @property
    def _mostly_distinct(self) -> bool:
        return self._problem.mix.units <= 2 * len(self._problem.demand)

    def _branching_tasks(self, entries: list[Entry], flag: Flag) -> list[Callable[[], Batch]]:
        if self._branching is None:
            return []
        best, work = entries[0], float(self._work * self._branching_share)
        return [
            partial(self._branching.advance, best.genes, int(best.scores[MAKESPAN]), work, flag)
        ]

    def _greedy_tasks(
        self, entries: list[Entry], teams: int, flag: Flag
    ) -> list[Callable[[], Batch]]:
        """Iterated greedy works on the least makespan, where that is part of the goal."""
        goal, problem = self._goal, self._problem
        if "makespan" not in goal.involved or (not goal.is_pair and len(goal.involved) > 1):
            return []
        while len(self._chains) < teams * (2 - goal.is_pair):
            start = min(entries, key=lambda entry: entry.scores[MAKESPAN]).genes
            seed = int(self._rng.integers(2**62))
            self._chains.append(
                Chain(problem, start, seed, IteratedGreedySettings(), drifting=True)
            )
        share = (2 if goal.is_pair else 12) if self._mostly_distinct else 1
        iterations = int(share * self._work / self._chains[0].iteration_work)
        if self._mostly_distinct and not goal.is_pair:
            iterations = max(1, iterations)
        advance = [partial(chain.advance, iterations, flag) for chain in self._chains]
        return list(advance) if iterations else []

    def _descend(
        self, start: Entry, course: Course, new_sieve: Callable[[], Sieve], seed: int, flag: Flag
    ) -> Batch:
        shop, sieve = self._problem.shop, new_sieve()
        genes, rng = start.genes, np.random.default_rng(seed)
        price = math.sqrt(course.price_above * max(course.price_below, 0))
        prices = course.worth * course.value_weights + price * course.level_weights
        if self._beams and price and prices[USAGE] and rng.random() < _BEAM_CHANCE:
            genes = beam_sequence(shop, prices, genes, _BEAM_SHARE * course.work, rng, flag)
            work, acceptance = course.work * (1 - _BEAM_SHARE), _ACCEPTANCE_AFTER_BEAM
            course = course._replace(
                price_above=price, price_below=price, work=work, acceptance=acceptance
            )
        walker = new_walker(shop, genes, self._problem.score_batch(genes[np.newaxis])[0])
        descend(walker, shop, self._setup_sums, course, sieve, new_rng(seed), flag)
        return np.vstack([sieve.caught[sieve.filled], genes])
