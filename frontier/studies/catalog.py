"""The studies that ship with the package."""

from importlib import import_module
from pathlib import Path

from frontier.core.errors import unknown
from frontier.studies.study import Study

STUDIES = {
    "resequencing": "McMullen's 55 problems by annealing, Monte Carlo and ant colony.",
    "jit-flowshop": "McMullen's 31 flow shops by annealing at each cooling rate.",
    "flexible-flow-line": "Kurz's single-stage and multi-stage heuristics.",
    "buffered-flowshop": "Färber's hybrids, and the gain from each buffer layout.",
    "customer-orders": "Yeloglu's heuristic and policies, against true optima.",
    "speed": "The speed and quality targets, with pymoo and CP-SAT in the same run.",
}


def find_study(name: str | Path) -> Study:
    """A study by its name, or an experiment from its file."""
    if name in STUDIES:
        folder = str(name).replace("-", "_")
        study: Study = import_module(f"frontier.studies.{folder}.design").STUDY
        return study
    if Path(name).suffix or Path(name).exists():
        from frontier.studies.experiment_file import read_experiment

        return read_experiment(Path(name))
    raise unknown("study", str(name), STUDIES)
