"""The tables of Kurz's study, measured beside published."""

from typing import Any

import pandas as pd

from frontier.studies.figures import boxes
from frontier.studies.flexible_flow_line import analyses
from frontier.studies.flexible_flow_line.published import (
    FINALISTS,
    INSTANCES,
    MULTI_STAGE,
    RISE_WITH_LATER_BOTTLENECK,
    SINGLE_STAGE,
    SIX_JOBS,
    SPTCH_BY_SKIP,
    TIMES_BEST_OF_640,
    VARIANTS,
)
from frontier.studies.statistics import verdicts
from frontier.studies.study import Section, Size


def report(runs: Any, size: Size) -> list[Section]:
    bound = runs[["LB1", "LB2", "LB3"]].max(axis=1)
    runs = runs.assign(loss=(runs.makespan - bound) / bound)
    single, multi = runs[runs.part == "one stage"], runs[runs.part == "several stages"]
    losses = _by_instance(multi, "loss")
    facts = multi.groupby("instance").first()
    return [
        _six_jobs(single),
        _times_best(single),
        analyses.single_stage_anovas(single),
        analyses.single_stage_means(single),
        _losses(multi, losses, facts),
        _wins(losses, facts),
        _bounds(losses, facts, runs[runs.part == "skipping"]),
        _variants(losses, facts),
        analyses.backward_pass_by_skipping(_low(losses, facts), facts),
        analyses.paired_tests(_as_counted(losses, facts)),
        analyses.multi_stage_anova(multi),
        analyses.multi_stage_means(multi),
        _conclusions(single, losses, facts),
    ]


def _by_instance(runs: Any, column: str = "makespan") -> Any:
    return runs.pivot(index="instance", columns="algorithm", values=column)


def _is_best(values: Any) -> Any:
    return values.eq(values.min(axis=1), axis=0)


def _share(part: float | None, whole: float = 1) -> str:
    return "" if part is None or pd.isna(part) else f"{part / whole:.1%}"


def _dates(release: bool) -> str:
    return "yes" if release else "no"


def _six_jobs(single: Any) -> Section:
    rows = []
    for (release, method), (mean, worst, optimal) in SIX_JOBS.items():
        makespans = _by_instance(single[(single.jobs == 6) & (single.release == release)])
        ratios = makespans[method] / makespans["enumeration"]
        rows.append(
            {
                "release dates": _dates(release),
                "method": method,
                "instances": len(ratios),
                "mean": round(ratios.mean(), 3),
                "published mean": mean,
                "worst": round(ratios.max(), 3),
                "published worst": worst,
                "optimal": _share((ratios == 1).mean()),
                "published optimal": _share(optimal, 160),
            }
        )
    return Section(
        "One stage, six jobs: makespan over the optimum",
        "Instances are drawn anew from Kurz's generator; optima are by enumeration. The thesis "
        "gives slicing and multi-fit differently in its text and its example. These follow the "
        "example.",
        pd.DataFrame(rows),
    )


def _best_shares(single: Any, release: bool) -> Any:
    """Each size weighs the same, as in the full design, however many instances it has here."""
    runs = single[(single.release == release) & single.algorithm.isin(SINGLE_STAGE)]
    sizes = runs.groupby("instance").jobs.first()
    return _is_best(_by_instance(runs)).groupby(sizes).mean().mean()


def _times_best(single: Any) -> Section:
    rows = [
        {
            "release dates": _dates(release),
            "method": method,
            "best": _share(_best_shares(single, release)[method]),
            "published best": _share(wins, 640),
        }
        for (release, method), wins in TIMES_BEST_OF_640.items()
    ]
    larger = _by_instance(single[single.jobs > 6])
    gain = 1 - larger["auto"] / larger.filter(SINGLE_STAGE).min(axis=1)
    return Section(
        "One stage, all sizes: how often a method is best",
        f"{single.instance.nunique():,} instances; ties count for both, and each size weighs the "
        f"same. Beyond six jobs, a short run of auto is {gain.mean():.1%} below the best of these "
        "methods on average.",
        pd.DataFrame(rows),
    )


def _low(losses: Any, facts: Any) -> Any:
    return losses[facts.setups == "12-24"]


def _losses(multi: Any, losses: Any, facts: Any) -> Section:
    low, rows = _low(losses, facts), []
    for method in (*MULTI_STAGE, "auto"):
        published = MULTI_STAGE.get(method)
        rows.append(
            {
                "method": method,
                "mean": round(low[method].mean(), 3),
                "published mean": published and published.mean,
                "sd": round(low[method].std(), 3),
                "published sd": published and published.deviation,
                "worst": round(low[method].max(), 3),
                "published worst": published and published.worst,
                "mean, setups 54-66": round(losses[method].drop(low.index).mean(), 3),
                "seconds": round(multi.seconds[multi.algorithm == method].mean(), 3),
            }
        )
    return Section(
        "Several stages: loss, (makespan - bound) / bound",
        f"{len(low):,} instances with setups of 12-24, and {len(losses) - len(low):,} with 54-66. "
        "Compare with the first kind only: the thesis reports makespans for the second that such "
        "setups cannot give, so they were apparently never generated. ftmih and ctmih are one "
        "algorithm, since the arrivals that tell them apart are the same for every position; "
        "their published gap suggests a fault in the program. Published losses with skipping "
        "look inflated: see the bounds below. auto is ours, stopped after a few rounds.",
        pd.DataFrame(rows),
        boxes(multi[multi.algorithm.isin([*MULTI_STAGE, "auto"])], "algorithm", "loss", "Loss"),
    )


def _wins(losses: Any, facts: Any) -> Section:
    low, rows = _low(losses, facts), []
    finalists = _is_best(low[FINALISTS])
    for method, published in MULTI_STAGE.items():
        family = [name for name, one in MULTI_STAGE.items() if one.family == published.family]
        among = INSTANCES / (2 if published.family == "genetic" else 1)
        rows.append(
            {
                "method": method,
                "family": published.family,
                "best in family": _share(_is_best(low[family])[method].mean()),
                "published": _share(published.family_wins, among),
                "best finalist": _share(finalists.mean().get(method)),
                "published finalist": _share(published.final_wins, INSTANCES),
            }
        )
    return Section(
        "Several stages: wins", "Setups of 12-24. Ties count for all.", pd.DataFrame(rows)
    )


def _bounds(losses: Any, facts: Any, skipping: Any) -> Section:
    low = _low(losses, facts)
    largest = _is_best(-_low(facts[["LB1", "LB2", "LB3"]], facts)).mean()
    rows = [
        ("LB3 is the largest", _share(largest["LB3"]), _share(6015, INSTANCES)),
        ("LB1 is the largest", _share(largest["LB1"]), _share(825, INSTANCES)),
        ("rkga meets the bound", _share((low["rkga"] == 0).mean()), _share(31, INSTANCES)),
    ]
    for skip, published in SPTCH_BY_SKIP.items():
        measured = skipping.loss[skipping.skip == skip].mean()
        rows.append((f"sptch loss, skip chance {skip:g}", f"{measured:.2f}", f"{published:.2f}"))
    return Section(
        "Several stages: the bounds",
        "The last rows are for 100 jobs on two single machines, with times of 50-70 and setups of "
        "12-24. The thesis takes each job's least setup over all jobs, which probably admits zeros "
        "from those that skip the stage and so weakens its bound. Ours counts visitors only.",
        pd.DataFrame(rows, columns=["figure", "measured", "published"]),
    )


def _as_counted(losses: Any, facts: Any) -> Any:
    """As in the thesis, a bottleneck rule equals its base where the bottleneck is first."""
    is_first = facts.bottleneck_is_first.eq(True)
    same = {
        variant: losses[variant].mask(is_first, losses[VARIANTS[variant][0]])
        for variant in RISE_WITH_LATER_BOTTLENECK
    }
    return _low(losses.assign(**same), facts)


def _rises(losses: Any, facts: Any, variant: str) -> Any:
    counted = _as_counted(losses, facts)
    return counted[variant] - counted[VARIANTS[variant][0]]


def _variants(losses: Any, facts: Any) -> Section:
    rows, is_later = [], _low(facts.bottleneck_is_first, facts).eq(False)
    for variant, (base, rise, better, worse) in VARIANTS.items():
        rises, theirs = _rises(losses, facts, variant), RISE_WITH_LATER_BOTTLENECK.get(variant)
        differing = rises[is_later] if theirs else rises
        rows.append(
            {
                "method": variant,
                "against": base,
                "rise in loss": round(rises.mean(), 3),
                "published rise": rise,
                "later bottleneck": theirs and round(differing.mean(), 3),
                "published later": theirs,
                "better": _share((differing < 0).mean()),
                "published better": _share(better),
                "worse": _share((differing > 0).mean()),
                "published worse": _share(worse),
            }
        )
    return Section(
        "Several stages: backward and bottleneck variants",
        f"The rise is over all {len(is_later):,} instances with setups of 12-24; as in the thesis, "
        "it counts as 0 where the bottleneck is the first stage. A bottleneck rule's other columns "
        f"are for the {is_later.sum():,} with a later one. The thesis does not say when jobs that "
        "skip the bottleneck are due; here it is 0.",
        pd.DataFrame(rows),
    )


def _conclusions(single: Any, losses: Any, facts: Any) -> Section:
    means = _low(losses, facts)[list(MULTI_STAGE)].mean()
    claims = {
        f"multiple-insertion wins most, {'with' if release else 'without'} release dates": (
            _best_shares(single, release).idxmax() == "multiple-insertion"
        )
        for release in (False, True)
    } | {
        "sptch has the least loss of the cyclic rules": (
            means[["ch", "rch", "sptch"]].idxmin() == "sptch"
        ),
        "ftmih has less loss than mmih": means["ftmih"] < means["mmih"],
        "ftmih has less loss than ctmih": means["ftmih"] < means["ctmih"],
        "johnson-halves has the least loss of the constructions": (
            means.drop(["ga", "rkga"]).idxmin() == "johnson-halves"
        ),
        "rkga has the least loss of all published methods": means.idxmin() == "rkga",
        "every backward or bottleneck variant raises the loss": all(
            _rises(losses, facts, variant).mean() > 0 for variant in VARIANTS
        ),
    }
    return Section(
        "Kurz's conclusions",
        f"Judged on {single.instance.nunique():,} instances with one stage and "
        f"{len(_low(losses, facts)):,} with several. Close calls need the full design.",
        verdicts(claims),
    )
