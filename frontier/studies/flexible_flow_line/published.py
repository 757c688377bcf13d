"""The figures of M. E. Kurz, Scheduling Flexible Flow Lines with Sequence Dependent Setup Times.

PhD thesis, University of Arizona, 2001.
"""

from typing import Any, NamedTuple


class Published(NamedTuple):
    family: str
    mean: float
    deviation: float
    worst: float
    family_wins: int
    final_wins: int | None = None


SINGLE_STAGE = ("slicing", "multi-fit", "multiple-insertion", "ga1")
MULTI_STAGE = {
    "ch": Published("cyclic", 0.33, 0.23, 1.54, 789),
    "rch": Published("cyclic", 0.27, 0.16, 1.11, 2133),
    "sptch": Published("cyclic", 0.24, 0.16, 1.23, 4540, 79),
    "ftmih": Published("insertion", 0.23, 0.15, 1.04, 5287, 413),
    "ctmih": Published("insertion", 0.80, 1.79, 13.77, 4334),
    "mmih": Published("insertion", 0.44, 0.36, 2.24, 1750),
    "johnson-ends": Published("Johnson", 0.21, 0.13, 0.88, 4271),
    "johnson-halves": Published("Johnson", 0.20, 0.12, 0.83, 5219, 255),
    "ga": Published("genetic", 0.17, 0.12, 0.79, 517),
    "rkga": Published("genetic", 0.12, 0.09, 0.49, 3364, 6343),
}
VARIANTS = {
    # The method that it varies, the rise in mean loss over all instances, and the shares better
    # and worse. A bottleneck rule's shares are of the instances whose bottleneck is not first.
    "backward-pass": ("johnson-halves", 0.327, 615 / 6840, 5480 / 6840),
    "bnsptch": ("sptch", 0.209, 329 / 4837, None),
    "bnftmih": ("ftmih", 0.200, 994 / 4837, None),
}

# By release dates and method: the mean and worst ratio to the optimum, and times optimal of 160.
SIX_JOBS = {
    (False, "slicing"): (1.063, 1.621, 6),
    (False, "multi-fit"): (1.036, 1.152, 2),
    (False, "multiple-insertion"): (1.009, 1.079, 37),
    (False, "ga1"): (1.003, 1.047, 78),
    (True, "multiple-insertion"): (1.023, 1.232, 45),
    (True, "ga1"): (1.116, 1.408, 17),
}
TIMES_BEST_OF_640 = {
    (False, "multiple-insertion"): 446,
    (False, "ga1"): 207,
    (True, "multiple-insertion"): 610,
    (True, "ga1"): 30,
}
INSTANCES = 6840
SPTCH_BY_SKIP = {0: 0.08, 0.05: 0.22, 0.4: 0.29}
RISE_WITH_LATER_BOTTLENECK = {"bnsptch": 0.296, "bnftmih": 0.283}
"""The published rises, spread over the 4,837 instances that can differ."""
FINALISTS = [name for name, one in MULTI_STAGE.items() if one.final_wins]
BACKWARD_READINGS = ("backward-pass", "backward-pass, due 0", "backward-pass, due 0, not retimed")

SINGLE_STAGE_FACTORS: dict[str, tuple[Any, ...]] = {
    "spread": (0.06, 0.6),
    "mean_processing": (450, 4500),
    "symmetric": (True, False),
    "setup_deviation": (37.5, 75),
    "machines": (2, 10),
    "jobs_each": (3, 10),
}
ESTIMATES = {
    name: (name, f"{name}, mean", f"{name}, maximum")
    for name in ("multi-fit", "multiple-insertion")
}
"""The runs with each estimate of a job's setup. The first takes the minimum."""
# The treatments, and F for them and for each factor.
SINGLE_STAGE_ANOVAS = {
    "multi-fit's estimate": (
        ESTIMATES["multi-fit"],
        ("167.7", "709", "5220", "28.0", "1588", "798", "190"),
    ),
    "multiple-insertion's estimate": (
        ESTIMATES["multiple-insertion"],
        ("0.74 ns", "411", "3702", "62.8", "about 1150", "222", "3056"),
    ),
    "the four methods": (SINGLE_STAGE, ("836", "346", "1258", "0.36 ns", "336", "2699", "1770")),
}
# By method and release dates: the mean loss, then its means at each factor's two levels.
SINGLE_STAGE_MEANS = {
    key: figures.split()
    for key, figures in {
        ("slicing", False): ".088 .050/.125 .104/.071 .089/.086 .078/.098 .069/.106 .121/.055",
        ("multi-fit", False): ".071 .060/.081 .097/.044 .068/.073 .058/.084 .061/.080 .079/.062",
        ("multiple-insertion", False): ".032 .027/.037 .047/.017 .034/.030 .023/.040 "
        ".028/.036 .046/.018",
        ("ga1", False): ".112 .125/.099 .133/.091 .110/.114 .103/.122 .025/.199 .155/.069",
        ("multiple-insertion", True): ".136 .149/.123 .129/.142 .137/.135 .129/.143 "
        ".114/.158 .137/.135",
        ("ga1", True): ".420 .435/.405 .409/.430 .416/.424 .411/.429 .286/.554 .322/.517",
    }.items()
}
# The mean difference in loss, and t.
PAIRED = {
    ("ch", "rch"): (0.062, 48.4),
    ("ch", "sptch"): (0.086, 57.8),
    ("rch", "sptch"): (0.023, 25.3),
    ("ftmih", "ctmih"): (-0.568, -26.6),
    ("ftmih", "mmih"): (-0.207, -53.7),
    ("ctmih", "mmih"): (0.361, 18.4),
    ("johnson-ends", "johnson-halves"): (0.009, 16.5),
    ("ga", "rkga"): (0.049, 54.1),
    ("sptch", "ftmih"): (0.016, 16.1),
    ("sptch", "johnson-halves"): (0.045, 49.0),
    ("sptch", "rkga"): (0.121, 95.6),
    ("ftmih", "johnson-halves"): (0.029, 27.9),
    ("ftmih", "rkga"): (0.105, 83.6),
    ("johnson-halves", "rkga"): (0.076, 92.8),
    ("johnson-halves", "backward-pass"): (-0.327, -48.5),
    ("sptch", "bnsptch"): (-0.209, -45.1),
    ("ftmih", "bnftmih"): (-0.200, -43.6),
}
MULTI_STAGE_ANOVA: dict[tuple[str, ...], float] = {
    ("algorithm",): 2234,
    ("skip",): 7508,
    ("jobs",): 985,
    ("stages",): 453,
    ("shop",): 377,
    ("processing",): 220,
    ("setups",): 2.5,
    ("skip", "jobs"): 249,
    ("algorithm", "skip"): 219,
    ("skip", "processing"): 216,
}
MULTI_STAGE_FACTORS: dict[str, tuple[Any, ...]] = {
    "skip": (0, 0.05, 0.4),
    "processing": ("50-70", "20-100"),
    "stages": (2, 4, 8),
    "shop": ("1", "2", "10", "1-4", "1-10"),
    "jobs": (6, 20, 30, 100),
}
MULTI_STAGE_MEANS = {
    "sptch": (
        ".145/.27/.36",
        ".106/.185",
        ".130/.148/.158",
        ".114/.162/.217/.114/.138",
        ".136/.155/.154/.135",
    ),
    "ftmih": (
        ".134/.24/.32",
        ".105/.163",
        ".109/.134/.160",
        ".102/.183/.174/.107/.116",
        ".120/.119/.118/.178",
    ),
    "johnson-halves": (
        ".126/.24/.30",
        ".098/.154",
        ".110/.125/.143",
        ".101/.142/.189/.098/.116",
        ".119/.131/.135/.117",
    ),
    "ga": (
        ".108/.21/.24",
        ".095/.121",
        ".104/.105/.114",
        ".078/.126/.221/.062/.079",
        ".083/.106/.123/.114",
    ),
    "rkga": (
        ".065/.15/.17",
        ".058/.072",
        ".059/.061/.074",
        ".051/.073/.127/.037/.051",
        ".058/.058/.064/.077",
    ),
}
