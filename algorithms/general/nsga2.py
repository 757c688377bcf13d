"""pymoo's NSGA-II. The result keeps the best of every plan scored, not only the last population."""

from pymoo.algorithms.moo.nsga2 import NSGA2

from frontier.algorithms.general.catalog import Nsga2Settings
from frontier.algorithms.general.pymoo_adapter import PymooAdapter
from frontier.algorithms.general.pymoo_operators import SamePlan
from frontier.core.problem import Problem
from frontier.core.run import Run

_MATING_ROUNDS = 5


def nsga2(run: Run[Problem], settings: Nsga2Settings) -> None:
    adapter = PymooAdapter._for_goal(run.problem, run.goal, run.offer)
    operators = adapter.operators(settings.crossover, settings.mutation)
    algorithm = NSGA2(pop_size=settings.population, eliminate_duplicates=SamePlan(), **operators)
    # On a small problem few children are new, and pymoo would mate a hundred times to find them.
    algorithm.mating.n_max_iterations = _MATING_ROUNDS
    algorithm.setup(adapter, termination=("n_gen", settings.generations), seed=run.seed)
    run.report("evolving")
    generation = 0
    while algorithm.has_next() and not run.stopped:
        algorithm.next()
        generation += 1
        run.report(fraction=generation / settings.generations)
    run.detail(generations=generation, evaluations=int(algorithm.evaluator.n_eval))
