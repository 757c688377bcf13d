import pandas as pd
import pytest

from frontier.studies import run_study
from frontier.studies.resequencing.published import published
from frontier.studies.statistics import above_zero, anova


def test_the_shipped_figures_give_the_papers_summary():
    table = published()
    assert len(table) == 55
    assert table["annealing inferiority"].mean() == pytest.approx(2.774, abs=1e-3)
    assert table["ant-colony voids"].mean() == pytest.approx(1.389, abs=1e-3)
    f_value, _ = anova(table[name] for name in table if name.endswith("inferiority"))
    assert f_value == pytest.approx(43.73, abs=0.05)
    assert above_zero(table["monte-carlo inferiority"])[0] == pytest.approx(3.92, abs=0.01)
    assert above_zero(table["ant-colony inferiority"])[0] == pytest.approx(1.21, abs=0.01)


def test_the_shipped_figures_equal_the_public_file(data):
    public = pd.read_csv(data / "mcmullen" / "resequencing.csv")
    assert public.iloc[:, 2:].to_numpy().tolist() == published().to_numpy().tolist()


def test_quick_prints_measured_beside_published(tmp_path):
    outcome = run_study("resequencing", tmp_path, size="quick")
    assert len(outcome.runs) == 5 * 55
    assert outcome.runs.reference_proven.all()
    auto = outcome.runs[outcome.runs.algorithm == "auto"]
    assert (auto.inferiority_pct == 0).all() and (auto.voids_pct == 0).all()
    for figure in (
        "2.774",
        "0.308",
        "0.020",
        "43.73",
        "3.92",
        "1.21",
        "The strategy affects voids",
    ):
        assert figure in outcome.summary
