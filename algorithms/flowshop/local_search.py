"""Pareto local search, iterated greedy and branch and bound, in rounds that grow longer."""

import operator
from collections.abc import Callable
from functools import partial

import numpy as np

from frontier.algorithms.common.directions import DirectionParams, choose_direction
from frontier.algorithms.common.local_archive import new_archive
from frontier.algorithms.flowshop.annealing import AnnealingParams, anneal, new_state
from frontier.algorithms.flowshop.beam_search import beam_sequence
from frontier.algorithms.flowshop.branch_and_bound import BranchAndBound
from frontier.algorithms.flowshop.catalog import IteratedGreedySettings
from frontier.algorithms.flowshop.construction import cyclic_starts, nearest_neighbour
from frontier.algorithms.flowshop.iterative_beam_search import iterative_beam_search
from frontier.algorithms.flowshop.published.iterated_greedy import IteratedGreedy, neh_sequence
from frontier.algorithms.flowshop.states import is_timed
from frontier.core.arrays import Batch, Flag, Genes
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.core.search.archive import Entry
from frontier.core.search.front import Front
from frontier.problems.flowshop.evaluation import MAKESPAN, USAGE
from frontier.problems.flowshop.problem import FlowShop

_TASKS_PER_ROUND = 8
_FIRST_WORK = 300_000
_FIRST_WORK_PER_UNIT = 300
_GROWTH = 1.25
_MOST_WORK = 400_000_000
_MOST_WORK_PER_UNIT = 400_000
_MOST_WORK_FOR_NEH = 10_000_000
_MOST_BRANCHED = 500
_REPEATABLE_WORK = 3e9
_FEWEST_JOBS_FOR_BEAMS = {"flow_time": 25, "makespan": 75}
"""From so many distinct jobs on, iterative beam search does better than local search."""
_BEAM_CHANCE = 0.5
_BEAM_SHARE = 0.6
_ACCEPTANCE_AFTER_BEAM = 0.005
_FIRST_ACCEPTANCE = (0.003, 0.1)
_DIRECTIONS = DirectionParams(level_only=0.3)
_MOST_ARCHIVE_ROWS, _MOST_ARCHIVE_ROWS_AT_ALL_LEVELS = 4096, 32_768
_MOST_ARCHIVE_OPERATIONS = 15_000_000


class LocalSearch:
    """Work is counted in operations timed, so a round's outcome depends on the seed alone."""

    def __init__(self, run: Run[FlowShop], proving: bool = False) -> None:
        """`proving` gives branch and bound, where it applies, most of the work."""
        self._problem, self._goal = run.problem, run.goal
        self._rng = np.random.default_rng(run.draw_seed())
        operations = run.problem.mix.units * max(5, len(run.problem.machines))
        most = _MOST_ARCHIVE_ROWS_AT_ALL_LEVELS if run.goal.all_levels else _MOST_ARCHIVE_ROWS
        self._archive_rows = min(most, max(32, _MOST_ARCHIVE_OPERATIONS // operations))
        self._setup_sums = run.problem.data.setups.sum(axis=1)
        self._chains: list[IteratedGreedy] = []
        self._work = float(max(_FIRST_WORK, _FIRST_WORK_PER_UNIT * run.problem.mix.units))
        self._turn = 0
        unsuited = self._mostly_distinct or "flow_time" in run.goal.involved
        self._beams = len(run.problem.demand) > 1 and not unsuited
        suited = self._mostly_distinct and run.problem.mix.units <= _MOST_BRANCHED
        branches = suited and run.goal.involved == ("makespan",)
        self._branching = BranchAndBound(run.problem) if branches else None
        self._branching_share = 16 if proving else 1
        self._spent = 0.0

    def start(self, run: Run[FlowShop]) -> None:
        """Offer the sequences that are built in one pass."""
        problem = self._problem
        units = problem.mix.units
        run.report("building sequences")
        run.offer(problem.starting_points())
        if units > len(problem.demand) and not run.stopped:
            run.offer(cyclic_starts(problem, self._rng))
        if len(problem.data.setups) > 1 and not run.stopped:
            run.offer(nearest_neighbour(problem))
        affordable = units * units * len(problem.machines) <= _MOST_WORK_FOR_NEH
        if is_timed(run.goal) and (affordable or self._mostly_distinct):
            run.offer(neh_sequence(problem, run.flag))

    def seed_ends(self, run: Run[FlowShop]) -> None:
        """Give iterative beam search a share of the time for each objective that it knows."""
        goal, proving = self._goal, self._branching_share > 1
        if self.branches:  # a quick proof should not wait for the beams
            with run.part(0.7 if proving else 0.1) as part:
                self.improve(part)
        for objective, fewest in _FEWEST_JOBS_FOR_BEAMS.items():
            if objective in goal.involved and not (run.stopped or run.is_optimal):
                suited = self._mostly_distinct and self._problem.mix.units >= fewest
                alone = len({*goal.involved, *goal.limits}) == 1
                with run.part((0.85 if alone else 0.15) * (1 if suited else 0.15)) as part:
                    iterative_beam_search(part, objective)
                self._chains.clear()

    def improve(self, run: Run[FlowShop], work: float = np.inf) -> None:
        """Search until so much more work is done, the run stops, or the bounds close."""
        until = self._spent + work
        while self._spent < until and not (run.stopped or run.is_optimal):
            run.report("local search")
            front = run.front()
            # Early rounds, in which proofs end, are the same on any number of cores.
            core_pairs = 1 if self._spent < _REPEATABLE_WORK else -(-run.cores // 2)
            tasks = [
                *self._branching_tasks(front.entries, run.flag),
                *self._greedy_tasks(front.entries, core_pairs, run.flag),
            ]
            while len(tasks) < _TASKS_PER_ROUND * core_pairs:
                tasks.append(self._annealing_task(front, run.flag))
            for batch in run.map(operator.call, tasks):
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
        self, entries: list[Entry], core_pairs: int, flag: Flag
    ) -> list[Callable[[], Batch]]:
        """Iterated greedy works on the least makespan, where that is part of the goal."""
        goal, problem = self._goal, self._problem
        if "makespan" not in goal.involved or (not goal.is_pair and len(goal.involved) > 1):
            return []
        while len(self._chains) < core_pairs * (2 - goal.is_pair):
            start = min(entries, key=lambda entry: entry.scores[MAKESPAN]).genes
            seed = int(self._rng.integers(2**62))
            self._chains.append(
                IteratedGreedy(problem, start, seed, IteratedGreedySettings(), random_ties=True)
            )
        share = (2 if goal.is_pair else 12) if self._mostly_distinct else 1
        iterations = int(share * self._work / self._chains[0].iteration_work)
        if self._mostly_distinct and not goal.is_pair:
            iterations = max(1, iterations)
        advance = [partial(chain.advance, iterations, flag) for chain in self._chains]
        return list(advance) if iterations else []

    def _annealing_task(self, front: Front, flag: Flag) -> Callable[[], Batch]:
        self._turn += 1
        start, direction = choose_direction(front, self._turn, self._rng, _DIRECTIONS)
        acceptance = float(np.exp(self._rng.uniform(*np.log(_FIRST_ACCEPTANCE))))
        goal_rows = self._goal.rows.astype(np.float64)
        params = AnnealingParams(goal_rows, direction, acceptance, float(self._work))
        seed = int(self._rng.integers(2**62))
        return partial(self._anneal, front, start.genes, params, seed, flag)

    def _anneal(
        self, front: Front, genes: Genes, params: AnnealingParams, seed: int, flag: Flag
    ) -> Batch:
        """What beats the front in one run, from `genes` or from a beam search's sequence."""
        data, rng, direction = self._problem.data, np.random.default_rng(seed), params.direction
        weight, weights = direction.level_weight, direction.weights(self._goal)
        suits_beam = self._beams and weights[USAGE] and (weight or not self._goal.is_pair)
        if suits_beam and rng.random() < _BEAM_CHANCE:
            genes = beam_sequence(data, weights, genes, _BEAM_SHARE * params.work, rng, flag)
            params = params._replace(
                direction=direction._replace(weight_above=weight, weight_below=weight),
                acceptance=_ACCEPTANCE_AFTER_BEAM,
                work=params.work * (1 - _BEAM_SHARE),
            )
        state = new_state(data, genes, self._problem.score_batch(genes[np.newaxis])[0])
        archive = new_archive(front, self._archive_rows)
        anneal(state, data, self._setup_sums, params, archive, new_rng(seed), flag)
        return np.vstack([archive.plans(), genes])
