"""Färber's experiments (2006) as data, each with the gains that he published.

The gains are in percent, averaged by us over the numbers of jobs in his tables. Experiments on
the same instances draw job sizes even if their places fit any job, and so share their runs.
"""

from dataclasses import replace
from functools import partial

from frontier.studies.buffered_flowshop.published import TAILLARD_GAPS
from frontier.studies.buffered_flowshop.report import report
from frontier.studies.buffered_flowshop.trials import Case, Experiment, Sample, arguments, run_trial
from frontier.studies.study import Size, Study, Task


def _samples(
    quick: tuple[int, ...], default: tuple[int, ...], full: range, seeds: tuple[int, int] = (8, 8)
) -> dict[Size, Sample]:
    """From the numbers of jobs at each size, and the seeds by default and in full."""
    return {
        "quick": Sample(quick, 1),
        "default": Sample(default, seeds[0]),
        "full": Sample(tuple(full), seeds[1]),
    }


def _two_ways(first: int, second: int) -> dict[str, str]:
    return {"I22": f"{first}=2,{second}=2", "C3": f"{first}+{second}=3"}


# Chapters 5 and 8. Here a layout's digits are the sizes of single places.

_EIGHT = {name: name for name in ("I111", "I231", "I132", "I222", "I333")} | {
    f"C{size}": f"3+5+8=1x{size}" for size in (1, 2, 3)
}
_LARGE = {name: _EIGHT[name] for name in ("I333", "C3")}
_CLP = {"family": "clp", "sizes": True}
_THREE = ("A_NP", "A_C", "A_MSS")
_LIMITED = tuple(name + limit for name in _THREE for limit in ("", " (2,2)", " (5,1)", " (1,5)"))
_small = partial(Experiment, cases={"static": Case(_CLP)}, layouts=_LARGE, baseline="exact")
_clp_samples = partial(_samples, seeds=(1, 5))

_CONSTRAINT_MODEL = (
    _small(
        "Choice of hybrid",
        "Section 5.4. Ten stations, with access after 3, 5 and 8: I333 has a place at each, and "
        "C3 one that they share. Gains are over the proven best permutation, where the thesis "
        "has A_P. A_P and A_NP are cp, A_C cp-cascade, A_M cp-multistart, A_MSS cp-shift-swap, "
        "A_MJP cp-positions and A_MSJ cp-successors.",
        samples=_clp_samples((4,), (4, 7), range(4, 9)),
        methods=("A_P", "A_NP", "A_C", "A_M", "A_MSS", "A_MJP", "A_MSJ"),
        published={
            "A_NP": (-1.10, 0.00),
            "A_C": (0.12, 0.06),
            "A_M": (-1.13, -0.47),
            "A_MSS": (-0.02, 0.27),
            "A_MJP": (-1.38, -0.85),
            "A_MSJ": (-1.68, -0.73),
        },
    ),
    _small(
        "Limited flexibility",
        "Section 5.5. In brackets are the most positions that a job may gain and lose.",
        samples=_clp_samples((4,), (7,), range(7, 11)),
        methods=_LIMITED,
        published={
            "A_MSS": (-2.36, -1.69),
            "A_MSS (2,2)": (-1.05, -0.30),
            "A_MSS (5,1)": (-0.25, 0.04),
            "A_MSS (1,5)": (-1.15, -0.28),
        },
    ),
    _small(
        "Centralised against intermediate",
        "Section 5.6.1. For each number of jobs, the best of the methods and limits above.",
        samples=_clp_samples((4,), (4, 7), range(4, 11)),
        methods=_LIMITED,
        best_of_methods=True,
        published={"static": (1.26, 1.53)},
    ),
    _small(
        "Eight layouts, static",
        "Sections 5.6.2 and 8.2. Digits are the sizes of single places, for jobs of three sizes.",
        layouts=_EIGHT,
        samples=_clp_samples((4,), (6,), range(4, 11)),
        methods=(*(f"{name} {limit}" for name in _THREE for limit in ("(5,1)", "(1,5)")), "GA"),
        published={
            "A_MSS (5,1)": (0.34, 0.56, 0.61, 0.64, 1.23, 0.32, 0.64, 1.37),
            "GA": (0.87, 1.40, 1.40, 1.17, 2.12, 0.79, 1.13, 1.98),
        },
    ),
    _small(
        "Eight layouts, semi-dynamic",
        "Sections 5.6.3 and 8.3. The gain over keeping a random incoming order. CLP is cp.",
        cases={"semi-dynamic": Case(_CLP | {"fixed_start": True})},
        layouts=_EIGHT,
        samples=_clp_samples((4,), (4, 6, 8, 10), range(4, 11)),
        methods=("CLP", "GA"),
        published={
            "CLP": (3.83, 4.40, 4.57, 4.15, 4.41, 3.79, 4.04, 5.04),
            "GA": (2.64, 3.74, 3.94, 3.66, 5.28, 2.49, 3.23, 4.74),
        },
    ),
)

# Chapter 7. Here digits count places.

_COUNTS = {"I22": "2=2,3=2", "C2": "2+3=2", "C3": "2+3=3", "C4": "2+3=4"}
_INTERMEDIATE = {
    "I 300": "2=1x3,3=2x3",
    "I 111": "2=1x2,3=1x1+1x3",
    "I 102": "2=1x1,3=1x1+1x3",
    "I 012": "2=1x1,3=1x1+1x2",
}
_CENTRALISED = {f"C {name[2:]}": "2+3={}x3+{}x2+{}x1".format(*name[2:]) for name in _INTERMEDIATE}
_DEMANDS = {
    "static": Case({"family": "base", "sizes": True}),
    "semi-dynamic": Case({"family": "base", "fixed_start": True}),
    "paced": Case({"family": "paced"}, {"setup_cost": 0.3}),
}
_TWO_SIZES, _ONE_SIZE = (_samples((10,), jobs, range(10, 101, 10)) for jobs in ((10, 40), (20,)))
_LONG = {"family": "setups"}

_GENETIC = (
    Experiment(
        "Gain by layout",
        "Sections 7.3 and 7.4. From here on, the gain is that of the GA's second cascade over "
        "its first. Access is after stations 2 and 3 of 5: I22 has two places at each, and C2 "
        "to C4 share so many.",
        {"static": _DEMANDS["static"]},
        _COUNTS,
        _TWO_SIZES,
        published={"static": (3.16, 2.28, 2.92, 3.48)},  # Table A.25 exchanges C2 and C4
    ),
    Experiment(
        "Gain by place size",
        "Section 7.5. The digits count large, medium and small places, intermediate or shared.",
        {"static": _DEMANDS["static"]},
        _INTERMEDIATE | _CENTRALISED,
        _ONE_SIZE,
        published={"static": (2.49, 2.17, 1.90, 1.61, 2.92, 2.72, 2.34, 2.08)},
    ),
    Experiment(
        "Semi-dynamic demand",
        "Section 7.7. The gain over keeping a random incoming order.",
        {"semi-dynamic": _DEMANDS["semi-dynamic"]},
        {"I20": "2=2", "I02": "3=2"} | _COUNTS,
        _TWO_SIZES,
        published={"semi-dynamic": (4.62, 3.74, 4.56, 3.80, 5.22, 6.39)},
    ),
    Experiment(
        "Paced line",
        "Section 7.8. All times are equal, so only the setup cost counts.",
        {"paced": _DEMANDS["paced"]},
        _COUNTS,
        _TWO_SIZES,
        published={"paced": (9.58, 5.96, 8.95, 11.52)},
    ),
    Experiment(
        "Setups",
        "Section 7.2. Thirty stations, with access after 6 and 20. The times of 0 to 20 are ours.",
        {
            "no setups": Case(_LONG, {"makespan": 1}, ("setups", "setup_costs")),
            "times only": Case(_LONG, {"makespan": 1}, ("setup_costs",)),
            "costs only": Case(_LONG, without=("setups",)),
            "both": Case(_LONG),
        },
        _two_ways(6, 20),
        _samples((5,), (10,), range(5, 51, 5)),
        published={
            "no setups": (0.91, 0.95),
            "times only": (0.88, 0.91),
            "costs only": (2.19, 2.29),
            "both": (2.02, 1.92),
        },
    ),
    Experiment(
        "Range of times",
        "Section 7.6.1. Twenty stations, with access after 7 and 14.",
        {
            f"{20 - by} to {20 + by}": Case({"family": "range", "half_range": by})
            for by in (4, 8, 12)
        },
        _two_ways(7, 14),
        _samples((10,), (10,), range(10, 91, 20)),
        published={"16 to 24": (0.29, 0.28), "12 to 28": (0.71, 0.69), "8 to 32": (1.04, 1.00)},
    ),
    Experiment(
        "Spreading",
        "Section 7.6.2. Times and costs are pushed toward the ends of their range, so often. The "
        "thesis's table repeats another, so only its direction is known.",
        {
            "never": _DEMANDS["static"],
            "once": Case({"family": "base", "spreading": 1}),
            "three times": Case({"family": "base", "spreading": 3}),
        },
        _two_ways(2, 3),
        _ONE_SIZE,
    ),
    Experiment(
        "Normal times",
        "Section 7.6.3. The standard deviation is a share of the mean, which we take to be 10.",
        {f"{sd}%": Case({"family": "base", "deviation": sd / 100}) for sd in (10, 20, 30, 40)},
        _two_ways(2, 3),
        _ONE_SIZE,
        published={
            "10%": (0.87, 0.88),
            "20%": (1.16, 1.17),
            "30%": (1.44, 1.40),
            "40%": (1.76, 1.73),
        },
    ),
    Experiment(
        "Gain with auto",
        "Not in the thesis: auto with the buffer against auto without. It stops on the clock, "
        "so these figures move with the machine's load.",
        _DEMANDS,
        {"C3": _COUNTS["C3"]},
        _samples((10,), (10, 30), range(10, 31, 10), seeds=(1, 8)),
        methods=("auto",),
    ),
)

# Section 7.9. Limited places have the sizes 1, 2 and 3.

_BENCHMARK_LAYOUTS = {
    "I3": "I3",
    "I3 limited": "{one}=1x1+1x2+1x3",
    "C3": "C3",
    "C3 limited": "{first}+{second}=1x1+1x2+1x3",
    "I22": "I22",
    "I22 limited": "{first}=1x2+1x3,{second}=1x1+1x2",
}


def _watson(jobs: int, *gains: tuple[float, float]) -> Experiment:
    cases = {
        f"{jobs} jobs{words}": Case({"family": "watson", "sizes": True, "setups": bool(words)})
        for words in ("", ", setups")
    }
    name = "I3" if jobs <= 50 else "C3"
    samples: dict[Size, Sample] = {"full": Sample((jobs,), 8, 5 if jobs == 200 else 20)}
    if jobs == 20:
        samples |= {"quick": Sample((jobs,), 1), "default": Sample((jobs,), 8)}
    return Experiment(
        "Lines of Watson's size",
        "Section 7.9.1. The best of the seeds, on 20 stations. Our times are uniform, and we "
        "read the undefined layout C33 as C3.",
        cases,
        {layout: _BENCHMARK_LAYOUTS[layout] for layout in (name, f"{name} limited")},
        samples,
        best_of_seeds=True,
        published=dict(zip(cases, gains, strict=True)),
    )


def _taillard(jobs: int, machines: int) -> tuple[Experiment, Experiment]:
    case = Case({"family": "taillard", "machines": machines, "sizes": True}, {"makespan": 1})
    samples: dict[Size, Sample] = {"full": Sample((jobs,), 8, 10)}
    if (jobs, machines) == (20, 5):
        samples |= {"quick": Sample((jobs,), 2), "default": samples["full"]}
    bred = Experiment("Taillard", "", {f"{jobs} × {machines}": case}, _BENCHMARK_LAYOUTS, samples)
    once = {size: sample._replace(seeds=1) for size, sample in samples.items()}
    return bred, replace(bred, layouts={"I3": "I3"}, samples=once, methods=("auto",), baseline="GA")


EXPERIMENTS = (
    *_CONSTRAINT_MODEL,
    *_GENETIC,
    _watson(20, (0.29, 0.28), (0.46, 0.46)),
    _watson(50, (1.05, 1.00), (1.53, 1.49)),
    _watson(100, (0.52, 0.51), (2.03, 1.73)),
    _watson(200, (0.22, 0.10), (1.21, 0.96)),
    *(experiment for size in TAILLARD_GAPS for experiment in _taillard(*size)),
)


def tasks(size: Size) -> list[Task]:
    trials = {
        trial.key: trial
        for experiment in EXPERIMENTS
        for _, *pair in experiment.trials(size)
        for trial in pair
    }
    return [Task(key, run_trial, arguments(trial, size)) for key, trial in trials.items()]


STUDY = Study("buffered-flowshop", tasks, partial(report, EXPERIMENTS), design=2)
