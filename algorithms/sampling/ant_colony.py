"""Monte Carlo and ant colony search (McMullen, Am. J. Oper. Res. 2(1), 2012).

A replication *gains* if its value is below the best so far at its very level. It then joins the
frontier, and the ant colony adds 1 to the pheromone of each of its steps. Nothing evaporates.
"""

from typing import Any

from frontier.algorithms.resequencing.published.ant_colony import sample_by_process
from frontier.algorithms.sampling.by_position import sample_by_position
from frontier.algorithms.sampling.catalog import SamplingSettings
from frontier.core.run import Run
from frontier.problems.sequences.problem import SequenceProblem


def monte_carlo(run: Run[Any], settings: SamplingSettings) -> None:
    _sample(run, settings.replications, ants=False)


def ant_colony(run: Run[Any], settings: SamplingSettings) -> None:
    _sample(run, settings.replications, ants=True)


def _sample(run: Run[Any], replications: int, ants: bool) -> None:
    run.report("sampling")
    sample = sample_by_position if isinstance(run.problem, SequenceProblem) else sample_by_process
    run.detail(replications=sample(run, replications, ants))
