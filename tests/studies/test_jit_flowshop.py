import pandas as pd
import pytest

from frontier.studies import run_study
from frontier.studies.jit_flowshop import design
from frontier.studies.jit_flowshop.published import (
    PUBLISHED_BY_RATE,
    PUBLISHED_OVERALL,
    cooling_rates,
    paper_problem,
    published,
)


def test_the_first_cooling_rates_and_sizes_are_the_published_ones():
    assert len(published()) == 31
    for name, row in published().iterrows():
        assert 100 * cooling_rates(name)[0] == pytest.approx(row.first_cooling_rate_pct, abs=6e-5)
        assert round(10 ** paper_problem(name).log10_solutions()) == row.sequences
    assert cooling_rates("1-1")[0] == pytest.approx(0.957462, abs=1e-6)
    assert cooling_rates("2-6")[0] == pytest.approx(0.982555, abs=1e-6)


def test_each_rate_halves_the_gap_to_one():
    rates = cooling_rates("2-1")
    assert rates[1:] == pytest.approx([rate + (1 - rate) / 2 for rate in rates[:-1]])


@pytest.mark.parametrize("measure", ["void_ratio", "inferiority_pct"])
def test_the_number_of_rates_for_each_problem_gives_the_papers_overall_means(measure):
    means = PUBLISHED_BY_RATE[measure]
    cases = [mean for name in published().index for mean in means[: len(cooling_rates(name))]]
    assert sum(cases) / len(cases) == pytest.approx(PUBLISHED_OVERALL[measure], rel=1e-3)


def test_the_problems_with_six_rates_give_the_overall_means_from_those_by_problem():
    counts = pd.Series({name: len(cooling_rates(name)) for name in published().index})
    means = published()[list(PUBLISHED_OVERALL)].mul(counts, axis=0).sum() / counts.sum()
    assert means.tolist() == pytest.approx([0.2529, 30.287, 99.773], abs=6e-4)


def test_the_shipped_figures_equal_the_public_file(data):
    public = pd.read_csv(data / "mcmullen" / "flowshop.csv")
    assert public.iloc[:, 2:].to_numpy().tolist() == published().to_numpy().tolist()


def test_a_small_study_prints_measured_beside_published(tmp_path, monkeypatch):
    monkeypatch.setattr(design, "_MOST_SEQUENCES_IF_QUICK", 30_000)
    outcome = run_study("jit-flowshop", tmp_path, size="quick")
    runs = outcome.runs
    assert len(runs) == 3 * (6 + 2) + (4 + 2)
    exact = runs[runs.algorithm != "annealing"]
    assert set(zip(exact.void_ratio, exact.inferiority_pct, exact.percentile, strict=True)) == {
        (0, 0, 100)
    }
    voids = (
        runs[(runs.algorithm == "annealing") & (runs.machines == 2)]
        .groupby("rate")
        .void_ratio.mean()
    )
    assert voids.is_monotonic_decreasing
    for text in (
        "0.2494",
        "30.29",
        "99.773",
        "0.2283",
        "21.58",
        "by sequence",
        "MANOVA",
        "regression",
        "holds",
    ):
        assert text in outcome.summary
