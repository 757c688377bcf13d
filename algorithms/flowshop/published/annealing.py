"""McMullen's annealing, with this family's move and score compiled into its loop."""

from functools import partial
from typing import Any

from frontier.algorithms.general import annealing as general
from frontier.algorithms.general.annealing_kernels import Draws, Incumbents, Step, until_a_gain
from frontier.algorithms.general.catalog import AnnealingSettings
from frontier.core.arrays import Flag, Genes
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.flowshop.evaluation import score_sequences
from frontier.problems.flowshop.problem import FlowShop
from frontier.problems.sequences.moves import swapped_copy


def annealing(run: Run[FlowShop], settings: AnnealingSettings) -> None:
    problem = run.problem
    general.annealing(run, settings, partial(_moves, (problem.run_limit, (problem.data,))))


@kernel
def _moves(data: Any, current: Genes, draws: Draws, best: Incumbents, flag: Flag) -> Step:
    """`data` holds the move's argument and the score's arguments."""
    return until_a_gain(swapped_copy, data[0], score_sequences, data[1], current, draws, best, flag)
