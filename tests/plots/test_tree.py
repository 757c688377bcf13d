from collections import Counter

import pytest

import frontier
from frontier.plots import plot_tree
from frontier.problems import Line, Resequencing

PAPER = Resequencing({"A": 2, "B": 1, "C": 1}, processes=10)


def test_the_table_is_the_papers():
    table = PAPER.children_table()
    assert table.loc[4].tolist() == ["A,B,C,A", 4, 1.25, [3, 4, 5, 6, 7, 8, 9]]
    assert table.loc[11].tolist() == ["C,A,B,A", 4, 1.75, [3, 4, 5, 6, 10, 11, 12]]
    assert table.children.map(len).tolist() == [4, 4, 6, 7, 6, 7, 6, 7, 6, 6, 7, 6]


@pytest.mark.parametrize("buffer", [0, 1, 2])
def test_children_are_what_evaluate_accepts(buffer):
    problem = Resequencing({"A": 2, "B": 2, "C": 1}, 2, buffer=buffer, start="free")
    table = problem.children_table()
    for parent in table.itertuples():
        for child in table.itertuples():
            plan = {"sequences": [parent.sequence.split(","), child.sequence.split(",")]}
            if child.Index in parent.children:
                assert problem.evaluate(plan)["setups"] == parent.setups + child.setups
            else:
                with pytest.raises(frontier.InputError):
                    problem.evaluate(plan)


def test_the_tree_has_the_papers_levels_and_marks_a_plan():
    plan = {"sequences": [list("ABAC"), *[list("BAAC")] * 9]}
    _, path, nodes = plot_tree(PAPER, plan).data
    assert Counter(nodes.x) == {0: 1, 1: 4, 2: 21, 3: 121}
    names = dict(zip(zip(nodes.x, nodes.y, strict=True), nodes.hovertext, strict=True))
    ends = zip(path.x[1::3], path.y[1::3], strict=True)
    assert [names[end][:4] for end in ends] == ["ABAC", "BAAC", "BAAC"]
    with pytest.raises(frontier.InputError, match="Only re-sequencing"):
        plot_tree(Line({"A": 2, "B": 1}))
