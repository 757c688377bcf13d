"""What Färber concludes from each experiment, and whether it is true of the runs here."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, TypeAlias

from frontier.studies.statistics import verdicts

_Claims: TypeAlias = Iterator[tuple[str, Any]]
"""A conclusion with its truth, which is None if its numbers of jobs were not run."""
_TIE = 1e-9


def conclusions(gains: Mapping[str, Any], gaps: Any) -> Any:
    """`gains` has each experiment's gains by instance, and `gaps` the runs on Taillard's."""
    means = {
        title: runs.pivot_table("gain", "line", "layout", sort=False)
        for title, runs in gains.items()
    }
    claims = dict([*_hybrids(gains, means), *_genetic(gains, means), *_benchmarks(gaps)])
    table = verdicts(claims)
    table.loc[[holds is None for holds in claims.values()], "here"] = "not run"
    return table


def _rises(values: Any) -> bool:
    return all(one + _TIE < other for one, other in pairwise(values))


def _match(one: float, other: float) -> bool:
    return abs(one - other) <= 0.1 * max(abs(one), abs(other)) + _TIE


def _hybrids(gains: Mapping[str, Any], means: Mapping[str, Any]) -> _Claims:
    choice = means["Choice of hybrid"].mean(axis=1).drop("A_P")
    yield "The best hybrid beats the full model alone.", _rises([choice["A_NP"], choice.max()])
    best_two, others = choice[["A_C", "A_MSS"]], choice.drop(["A_C", "A_MSS"])
    yield "A_C and A_MSS are the best two.", _rises([others.max(), best_two.min()])
    limits = means["Limited flexibility"].mean(axis=1)
    free = ~limits.index.str.contains(" ")
    yield "Limited flexibility helps.", _rises([limits[free].mean(), limits[~free].mean()])
    shift_swap = limits.filter(like="A_MSS")
    yield (
        "A_MSS does best with (5,1).",
        _rises([shift_swap.drop("A_MSS (5,1)").max(), shift_swap["A_MSS (5,1)"]]),
    )

    location = gains["Centralised against intermediate"].pivot_table("gain", "jobs", "layout")
    lead = location["C3"] - location["I333"]
    for claim, part, sign in (
        ("At 4 and 5 jobs, the buffer's location makes no difference.", lead.loc[4:5], 0),
        ("At 6 and 7 jobs, intermediate places gain more.", lead.loc[6:7], -1),
        ("At 8 to 10 jobs, one centralised place gains more.", lead.loc[8:10], 1),
    ):
        holds = sign * part.mean() > _TIE if sign else part.abs().max() < _TIE
        yield claim, None if part.empty else holds

    static = means["Eight layouts, static"]
    bred, hybrids = static.loc["GA"], static.drop("GA")
    yield (
        "A_C stays within 0.2% of the permutation.",
        static.filter(like="A_C", axis=0).abs().max(axis=None) <= 0.2,
    )
    yield "A_NP never gains.", static.filter(like="A_NP", axis=0).max(axis=None) < _TIE
    for name in ("A_MSS (5,1)", "GA"):
        small, large = (
            static.loc[name, names].mean() for names in (["I111", "C1"], ["I333", "C3"])
        )
        yield f"On the eight layouts, {name} gains more from larger places.", _rises([small, large])
    yield (
        "Static: the GA beats the hybrids on most layouts.",
        (bred > hybrids.max() + _TIE).mean() > 0.5,
    )
    fixed = means["Eight layouts, semi-dynamic"]
    wins = fixed.columns[fixed.loc["GA"] > fixed.loc["CLP"] + _TIE]
    yield (
        "Semi-dynamic: CLP beats the GA on average.",
        _rises(fixed.loc[["GA", "CLP"]].mean(axis=1)),
    )
    yield "Semi-dynamic: the GA wins on I333 alone.", list(wins) == ["I333"]


def _genetic(gains: Mapping[str, Any], means: Mapping[str, Any]) -> _Claims:
    static, sizes, fixed, paced = (
        means[title].iloc[0]
        for title in ("Gain by layout", "Gain by place size", "Semi-dynamic demand", "Paced line")
    )
    yield "Each further shared place gains more.", _rises(static[["C2", "C3", "C4"]])
    yield "Four shared places beat two at each station.", _rises(static[["I22", "C4"]])
    own, shared = sizes.filter(like="I"), sizes.filter(like="C")
    yield "Smaller intermediate places gain less.", _rises(own.iloc[::-1])
    yield "Smaller centralised places gain less.", _rises(shared.iloc[::-1])
    yield "Of the same sizes, shared places gain more.", _rises([own.mean(), shared.mean()])
    yield "A fixed input leaves more to gain.", _rises([static.mean(), fixed[static.index].mean()])
    yield "With a fixed input, the earlier buffer gains more.", _rises(fixed[["I02", "I20"]])
    yield "The earlier buffer alone matches both.", _match(fixed["I20"], fixed["I22"])
    yield "A paced line gains more than an unpaced one.", _rises([static.mean(), paced.mean()])
    by_jobs = gains["Paced line"].groupby("jobs")["gain"].mean()
    falls = _rises(by_jobs.iloc[[-1, 0]]) if len(by_jobs) > 1 else None
    yield "A paced line gains less with more jobs.", falls

    setups = means["Setups"].mean(axis=1)
    with_costs, with_times = setups[["costs only", "both"]], setups[["times only", "both"]]
    without_costs, without_times = setups.drop(with_costs.index), setups.drop(with_times.index)
    yield "Setup costs double the gain.", _rises([1.5 * without_costs.mean(), with_costs.mean()])
    yield (
        "Setup times add nothing (his table; his text says that they do).",
        with_times.mean() <= 1.1 * without_times.mean(),
    )
    yield "A wider range of times gains more.", _rises(means["Range of times"].mean(axis=1))
    yield "More spreading gains more.", _rises(means["Spreading"].mean(axis=1))
    yield "With spreading, C3 matches I22.", _match(*means["Spreading"].mean())
    yield (
        "A larger deviation of normal times gains more.",
        _rises(means["Normal times"].mean(axis=1)),
    )
    watson = means["Lines of Watson's size"].mean(axis=1)
    added = watson.index.str.contains("setups")
    yield (
        "On Watson's lines, setups raise the gain.",
        _rises([watson[~added].mean(), watson[added].mean()]),
    )


def _benchmarks(runs: Any) -> _Claims:
    gaps, layouts = runs.pivot_table("gap", "case", "layout"), ["I3", "C3", "I22"]
    yield (
        "On Taillard's instances, buffers beat the permutation cascade.",
        _rises([gaps[layouts].mean(axis=None), gaps["permutation"].mean()]),
    )
    moved = max((gaps[name] - gaps[f"{name} limited"]).abs().max() for name in layouts)
    yield "There, limits on size move the means by at most 0.05.", moved <= 0.05
