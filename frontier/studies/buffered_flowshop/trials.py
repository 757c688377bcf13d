"""How one of Färber's experiments is described, and the one runner for all of them."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from frontier.problems.buffered_flowshop.buffer_layouts import with_buffers
from frontier.problems.buffered_flowshop.buffer_syntax import access_stations
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop
from frontier.solving import solve
from frontier.studies.buffered_flowshop.published import TAILLARD
from frontier.studies.study import Row, Size, result_row

ALGORITHMS = {
    "A_P": "cp",
    "A_NP": "cp",
    "A_C": "cp-cascade",
    "A_M": "cp-multistart",
    "A_MSS": "cp-shift-swap",
    "A_MJP": "cp-positions",
    "A_MSJ": "cp-successors",
    "CLP": "cp",
    "GA": "cascade-ga",
    "auto": "auto",
    "exact": "exact",
}
"""By the thesis's names. In a method such as "A_C (5,1)", `max_up` and `max_down` follow."""
WORK = {"quick": 0.02, "default": 0.2, "full": None}
"""CP-SAT's deterministic seconds for a run. Without them it has the published 600 s."""
AUTO_SECONDS = {"quick": 0.3, "default": 1, "full": 10}
_NEVER_REACHED = 86_400


class Case(NamedTuple):
    """A kind of instance."""

    options: Mapping[str, Any]
    """For `BufferedFlowShop.generate`."""
    weights: Mapping[str, float] = {"makespan": 1, "setup_cost": 0.3}
    without: tuple[str, ...] = ()
    """Tables that are drawn and then left out, so that the others stay the same."""


class Sample(NamedTuple):
    """How much of an experiment is run."""

    jobs: tuple[int, ...]
    seeds: int
    instances: int = 1
    """For each number of jobs."""


class Trial(NamedTuple):
    """One run. Experiments that ask for the same one share it."""

    instance: Mapping[str, Any]
    without: tuple[str, ...]
    weights: Mapping[str, float]
    buffers: str
    method: str
    seed: int

    @property
    def key(self) -> str:
        words = [f"{name}={value}" for name, value in sorted(self.instance.items())]
        words += [f"no {table}" for table in self.without]
        goal = "+".join(f"{weight:g} {name}" for name, weight in self.weights.items())
        return f"{self.method}, {self.buffers}, seed {self.seed}: {goal} on {', '.join(words)}"


@dataclass(frozen=True)
class Experiment:
    """Cases × methods × layouts. Each run is measured against one without buffers."""

    title: str
    """Experiments with one title share a table, and the text of the first."""
    text: str
    cases: Mapping[str, Case]
    layouts: Mapping[str, str]
    """Names and their text. {one}, {first} and {second} are the benchmarks' access stations."""
    samples: Mapping[Size, Sample]
    """It is left out at other sizes."""
    methods: tuple[str, ...] = ("GA",)
    baseline: str | None = None
    """The method for the shop without buffers; unless given, the same with the same seed."""
    best_of_seeds: bool = False
    """Whether an instance's gain is that of its best runs, and not the mean of its runs."""
    best_of_methods: bool = False
    """Whether, for each number of jobs, only the method with the best mean counts."""
    published: Mapping[str, tuple[float | None, ...]] = field(default_factory=dict)
    """Gains in percent by layout, for each case; or for each method, if there are several."""

    def trials(self, size: Size) -> Iterator[tuple[Row, Trial, Trial]]:
        """Each run's place in the table, the run, and its baseline."""
        jobs, seeds, instances = self.samples.get(size, Sample((), 0))
        for (name, case), count, index in product(self.cases.items(), jobs, range(instances)):
            instance = {**case.options, "jobs": count, "seed": _seed(case, count, index)}
            for method, layout, seed in product(self.methods, self.layouts, range(seeds)):
                trial = Trial(
                    instance, case.without, case.weights, self.layouts[layout], method, seed
                )
                before = trial._replace(buffers="none")
                if self.baseline:
                    before = before._replace(method=self.baseline, seed=0)
                place = {"case": name, "method": method, "layout": layout, "jobs": count}
                yield place | {"instance": instance["seed"], "seed": seed}, trial, before


def _seed(case: Case, jobs: int, index: int) -> int:
    """An instance's seed. It does not depend on the search's."""
    if case.options.get("family") != "taillard":
        return jobs + 1000 * index
    size = (jobs, case.options["machines"])
    return [known.seed for known in TAILLARD.values() if known[:2] == size][index]


def arguments(trial: Trial, size: Size) -> dict[str, Any]:
    """For `run_trial`."""
    name, _, limits = trial.method.partition(" ")
    algorithm = ALGORITHMS[name]
    settings: dict[str, Any] = {"variant": "permutation"} if name == "A_P" else {}
    if limits:
        settings["max_up"], settings["max_down"] = map(int, limits.strip("()").split(","))
    seconds = AUTO_SECONDS[size] if algorithm == "auto" else None
    if algorithm.startswith("cp") and WORK[size]:
        settings["work"], seconds = WORK[size], _NEVER_REACHED
    search = {"algorithm": algorithm, "settings": settings, "time_limit": seconds}
    return {"fields": trial._asdict(), "search": search}


def run_trial(fields: Mapping[str, Any], search: Mapping[str, Any]) -> list[Row]:
    trial = Trial(**fields)
    shop = _instance(json.dumps(dict(trial.instance)), tuple(trial.without))
    (one,), (first, second) = (access_stations(len(shop.machines), count) for count in (1, 2))
    layout = trial.buffers.format(one=one, first=first, second=second)
    result = solve(with_buffers(shop, layout), weights=trial.weights, seed=trial.seed, **search)
    options = {name: value for name, value in trial.instance.items() if name != "seed"}
    return [
        {
            "_trial": trial.key,
            **options,
            "machines": len(shop.machines),
            "instance_seed": trial.instance["seed"],
            "without": " ".join(trial.without),
            "buffers": layout,
            "method": trial.method,
            **result_row(result),
            "job_changes": result.points[0].values["job_changes"],
        }
    ]


@lru_cache(maxsize=1)
def _instance(options: str, without: tuple[str, ...]) -> BufferedFlowShop:
    shop = BufferedFlowShop.generate(**json.loads(options))
    return shop.replace(**dict.fromkeys(without)) if without else shop
