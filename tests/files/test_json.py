"""Problem and result files, including those that every later release must open."""

import json
from pathlib import Path

import pytest

import frontier
from frontier import InputError
from frontier.files.results.result_files import result_from_bytes
from frontier.problems import Line

STORED = Path(__file__).parent / "stored"
LINE = '{"kind": "line", "demand": {"A": 2, "B": 1}}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_any_unicode_encoding(upload, encoding):
    assert upload(LINE.encode(encoding)).problem == Line({"A": 2, "B": 1})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LINE.replace('"B"', '"A"'), "The key 'A' appears twice"),
        (LINE.replace("1}", "NaN}"), 'NaN under "B"'),
        (LINE.replace("demand", "demands"), "Unknown key in a line problem: 'demands'"),
        (LINE.replace("}}", '}, "colour": null}'), "Unknown key in a line problem: 'colour'"),
        (LINE.replace("{", '{"format": 2, ', 1), "format is 2"),
        (LINE.replace("}}", "},\n}"), "line [12], column"),
        ("[1, 2]", "JSON object"),
        ("{}", 'needs the key "kind"'),
    ],
)
def test_refusals_name_the_file_and_the_cause(upload, text, message):
    with pytest.raises(InputError, match=f"^week.csv.*{message}"):
        upload(text)


def test_the_stored_problem_opens():
    assert frontier.read(STORED / "problem-format-1.json") == Line(
        {"Crème": 2, "B": 1, "C": 1},
        max_run=2,
        changeovers=[[0, 1.5, 2], [3, 0, 4], [5, 6, 0]],
        origin={"current": ["B", "Crème", "C", "Crème"], "identifiers": {"Crème": ["01", "02"]}},
    )


def test_the_stored_result_opens_and_rescores():
    result = frontier.read_result(STORED / "result-format-1.json")
    assert result.problem == frontier.read(STORED / "problem-format-1.json")
    assert result.problem == frontier.read(STORED / "result-format-1.json")
    assert (result.status, result.bounds) == ("optimal", ((3, 2.25), (4, 1.25)))
    for point in result.points:
        assert result.problem.evaluate(point.solution) == point.values


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "format is 2"),
        ({"colour": 1}, "unknown field `colour`"),
        ({"status": "great"}, r"\$.status"),
        ({"objectives": ["speed"]}, "'speed' is no objective"),
        ({"points": [{"values": {"setups": 3}, "solution": {}}]}, "no value for usage"),
        ({"kind": "line"}, "not a saved result"),
    ],
)
def test_a_damaged_result_is_refused(change, message):
    content = json.loads((STORED / "result-format-1.json").read_bytes()) | change
    with pytest.raises(InputError, match=message):
        result_from_bytes("result.json", json.dumps(content).encode())


def test_sorted_keys_get_a_note_unless_the_matrix_names_its_products(upload):
    line = {"kind": "line", "demand": {"White": 2, "Red": 1}, "changeovers": [[0, 3], [9, 0]]}
    assert not upload(json.dumps(line)).notes
    assert "alphabetical order" in upload(json.dumps(line, sort_keys=True)).notes[0]
    line["changeovers"] = {"White": {"Red": 3}, "Red": {"White": 9}}
    loaded = upload(json.dumps(line, sort_keys=True))
    assert (loaded.problem.changeovers.tolist(), loaded.notes) == ([[0, 9], [3, 0]], ())
