"""Kurz's analyses of variance, paired t-tests and means by factor, measured beside published."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from frontier.studies.flexible_flow_line import published
from frontier.studies.statistics import anova, factorial_anova, paired
from frontier.studies.study import Section

_TOO_FEW = "This size has too few instances for it."


def single_stage_anovas(single: Any) -> Section:
    runs = _with_jobs_each(single).assign(y=np.log10(1 + single.loss))
    factors, rows = ["algorithm", *published.SINGLE_STAGE_FACTORS], []
    every_term = [term for size in range(1, 8) for term in combinations(factors, size)]
    for title, (methods, theirs) in published.SINGLE_STAGE_ANOVAS.items():
        sample = runs[runs.algorithm.isin(methods) & runs.release.eq(False)]
        if tests := factorial_anova(sample, "y", every_term):
            cells = (_f(*tests[(name,)], f) for name, f in zip(factors, theirs, strict=True))
            rows.append([title, *cells])
    dated = runs[runs.algorithm.isin(["multiple-insertion", "ga1"]) & runs.release.eq(True)]
    one_way = anova(group.y for _, group in dated.groupby("algorithm"))
    return Section(
        "One stage: analyses of variance",
        "F for the main effects on log10(makespan / bound) without release dates, in a model with "
        "all interactions; the thesis's F is in brackets, and ns marks p > 0.05. F grows with the "
        "number of instances, so outside --full compare which effects are significant. With "
        f"release dates, multiple-insertion against ga1 gives F = {_f(*one_way, '1139')}."
        + f" {_TOO_FEW}"
        * (not rows),
        pd.DataFrame(rows, columns=["treatment", "F", *factors[1:]]) if rows else None,
    )


def single_stage_means(single: Any) -> Section:
    runs, rows = _with_jobs_each(single), []
    for (method, release), theirs in published.SINGLE_STAGE_MEANS.items():
        sample = runs[(runs.algorithm == method) & (runs.release == release)]
        cells = sample.groupby(list(published.SINGLE_STAGE_FACTORS)).loss.mean()
        row = {
            "method": method + ", release dates" * release,
            "all": f"{cells.mean():.3f} ({theirs[0]})",
        }
        for (name, levels), figures in zip(
            published.SINGLE_STAGE_FACTORS.items(), theirs[1:], strict=True
        ):
            row[name] = _by_level(cells.groupby(name).mean(), levels, figures)
        rows.append(row)
    return Section(
        "One stage: mean loss by factor",
        "At each factor's low and high level, every scenario weighing the same. In brackets are "
        "our averages of the cells that the thesis prints.",
        pd.DataFrame(rows),
    )


def paired_tests(losses: Any) -> Section:
    rows = []
    for (first, second), (mean, t) in published.PAIRED.items():
        difference = losses[first] - losses[second]
        test = paired(losses[first], losses[second])
        rows.append((f"{first} - {second}", round(difference.mean(), 3), mean, *test, t))
    return Section(
        "Several stages: paired t-tests on loss",
        f"{len(losses):,} instances with setups of 12-24. In the thesis every difference is "
        "significant, on 6,840 instances (3,420 for ga).",
        pd.DataFrame(rows, columns=["pair", "difference", "published", "t", "p", "published t"]),
    )


def multi_stage_anova(multi: Any) -> Section:
    runs = _with_shop(multi[multi.algorithm.isin(published.FINALISTS)])
    factors = [term[0] for term in published.MULTI_STAGE_ANOVA if len(term) == 1]
    pairs = [pair for pair in combinations(factors, 2) if set(pair) != {"shop", "jobs"}]
    tests = factorial_anova(runs, "loss", [*((name,) for name in factors), *pairs])
    rows = [
        (" × ".join(term), *test, published.MULTI_STAGE_ANOVA.get(term))
        for term, test in tests.items()
    ]
    return Section(
        "Several stages: analysis of variance",
        "The four finalists' loss, by main effects and all two-way interactions but shop × jobs; "
        "shop is the five kinds of machine count. In the thesis every interaction without setups "
        "is significant, and of those with setups only that with shop. Its large setups were "
        "apparently never generated, so it could find no effect of them."
        + f" {_TOO_FEW}"
        * (not rows),
        pd.DataFrame(rows, columns=["effect", "F", "p", "published F"]) if rows else None,
    )


def multi_stage_means(multi: Any) -> Section:
    runs, rows = _with_shop(multi[multi.setups == "12-24"]), []
    for method, theirs in published.MULTI_STAGE_MEANS.items():
        row, own = {"method": method}, runs[runs.algorithm == method]
        for (name, levels), figures in zip(
            published.MULTI_STAGE_FACTORS.items(), theirs, strict=True
        ):
            sample = own if name == "skip" else own[own.skip == 0]
            heading = f"{name} {'/'.join(map(str, levels))}"
            row[heading] = _by_level(sample.groupby(name).loss.mean(), levels, figures)
        rows.append(row)
    return Section(
        "Several stages: mean loss by factor",
        "Setups of 12-24; after the first column, only scenarios without skipping. In brackets are "
        "our averages of the thesis's means by scenario. Many of those are barely legible: allow "
        "0.02, or 0.04 with skipping.",
        pd.DataFrame(rows),
    )


def backward_pass_by_skipping(losses: Any, facts: Any) -> Section:
    rows = []
    for reading in published.BACKWARD_READINGS:
        rises = (losses[reading] - losses["johnson-halves"]).round(9)
        by_skip = {f"skip {skip:g}": group.mean() for skip, group in rises.groupby(facts.skip)}
        shares = {"better": f"{(rises < 0).mean():.1%}", "worse": f"{(rises > 0).mean():.1%}"}
        rows.append({"reading": reading, **by_skip, "all": rises.mean(), **shares})
    rows.append({"reading": "published", "all": 0.327, "better": "9.0%", "worse": "80.1%"})
    return Section(
        "Several stages: why the backward pass may have done harm",
        "The rise in loss over johnson-halves. The thesis does not say when a job is due that "
        "skips the next stage. backward-pass takes its setup start at the next stage that it "
        "visits. The other readings are ours: it is due at 0, as the bottleneck example needs, and "
        "the schedule is then timed forwards again, or its length is taken as it stands.",
        pd.DataFrame(rows).round(3),
    )


def _with_jobs_each(single: Any) -> Any:
    return single.assign(jobs_each=single.jobs // single.machines)


def _with_shop(multi: Any) -> Any:
    """Six jobs have up to six machines where others have up to ten."""
    counts = multi.machines.astype(int).replace(6, 10).astype(str)
    return multi.assign(shop=counts.mask(multi.varied_machines.eq(True), "1-" + counts))


def _f(f: float, p: float, theirs: str) -> str:
    return f"{f:.3g}{' ns' * (p > 0.05)} ({theirs})"


def _by_level(means: Any, levels: tuple[Any, ...], theirs: str) -> str:
    ours = (
        f"{means.loc[level]:.3f}".removeprefix("0") if level in means.index else "-"
        for level in levels
    )
    return f"{'/'.join(ours)} ({theirs})"
