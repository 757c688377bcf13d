"""The tests that the papers run, from scipy. Each gives its statistic and p, or NaN for both."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

SIGNIFICANCE = 0.05


def anova(groups: Iterable[ArrayLike]) -> tuple[float, float]:
    """One-way analysis of variance."""
    return _outcome(lambda: stats.f_oneway(*groups, nan_policy="omit"))


def factorial_anova(
    table: Any, response: str, terms: Sequence[tuple[str, ...]]
) -> dict[tuple[str, ...], tuple[float, float]]:
    """Type III tests of effects, each a tuple of columns. Empty if too few rows differ."""
    from statsmodels.formula.api import ols

    levels = {name: table[name].astype(str) for term in terms for name in term}
    names = {term: ":".join(f"C({name}, Sum)" for name in term) for term in terms}
    if min(column.nunique() for column in levels.values()) < 2:
        return {}
    model = ols(f"y ~ {' + '.join(names.values())}", pd.DataFrame(levels).assign(y=table[response]))
    rows, columns = model.exog.shape
    if rows <= columns or np.linalg.matrix_rank(model.exog) < columns:
        return {}
    tests = model.fit().wald_test_terms(scalar=True).table
    return {
        term: (float(tests.statistic[name]), float(tests.pvalue[name]))
        for term, name in names.items()
    }


def above_zero(values: ArrayLike) -> tuple[float, float]:
    """One-sided t-test that the mean is above 0."""
    return _outcome(lambda: stats.ttest_1samp(values, 0, alternative="greater", nan_policy="omit"))


def paired(first: ArrayLike, second: ArrayLike) -> tuple[float, float]:
    """Two-sided t-test on the differences within pairs."""
    return _outcome(lambda: stats.ttest_rel(first, second, nan_policy="omit"))


def verdicts(claims: Mapping[str, Any]) -> pd.DataFrame:
    """A table of a publication's conclusions, and whether each is true of the runs here."""
    words = ["holds" if holds else "does not hold" for holds in claims.values()]
    return pd.DataFrame({"conclusion": list(claims), "here": words})


def _outcome(test: Callable[[], Any]) -> tuple[float, float]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # samples without variance, which give NaN
        outcome = test()
    statistic, p = float(outcome.statistic), float(outcome.pvalue)
    return (math.nan, math.nan) if math.isnan(p) else (statistic, p)
