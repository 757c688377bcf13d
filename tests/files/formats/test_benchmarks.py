"""The layouts of public benchmark files."""

import pytest

import frontier
from frontier import InputError

TIMES = {"J1": [1, 2], "J2": [3, 4], "J3": [5, 6]}
TAILLARD = (
    "number of jobs, number of machines, initial seed, upper bound and lower bound :\r\n"
    "   3   2   99   20   10\r\nprocessing times :\r\n 1 3 5\r\n 2 4 6\r\n"
)
PAIRS = " 3 2\n 0 1 1 2\n 0 3 1 4\n 0 5 1 6\n"
OR_LIBRARY = (
    "Some text\n +++++++\n\n instance one\n\n +++++++\n A 1x1 instance\n 1 1\n 0 9\n"
    f" +++++++\n\n instance Two\n\n +++++++\n A 3x2 instance\n{PAIRS} +++++ END OF DATA +++++\n"
)
MATRICES = ["0\t1\t2\t\n3\t0\t4\t\n5\t6\t0\t\n", "0\t7\t8\t\n9\t0\t1\t\n2\t3\t0\t\n"]
DAY = (
    "Date;SeqRank;Ident;Paint Color;HPRC1\n2003 9 5;7;01;4;0\n"
    "2003 10 1;1;02;10;1\n2003 10 1;2;03;2;0\n2003 10 1;3;04;10;0"
)


@pytest.mark.parametrize(
    ("text", "instance"),
    [
        (TAILLARD, None),
        (TAILLARD.replace("1 3 5", "7 7 7") + TAILLARD, 2),
        (OR_LIBRARY, "two"),
        (OR_LIBRARY, "2"),
        (PAIRS, None),
    ],
)
def test_flow_shops(upload, text, instance):
    assert upload(text, instance=instance).problem.to_dict()["processing"] == TIMES


@pytest.mark.parametrize(
    "text",
    [
        "3\n2\n1\t2\t\n3\t4\t\n5\t6\t\n" + "".join(MATRICES),
        f"{PAIRS}SSD\nM0\n{MATRICES[0]}M1\n{MATRICES[1]}",
    ],
)
def test_ruiz(upload, text):
    shop = upload(text).problem.to_dict()
    assert shop["processing"] == TIMES
    assert shop["setups"][1] == [[0, 7, 8], [9, 0, 1], [2, 3, 0]]


def test_carlier_neron(upload):
    line = upload("3\t2\r\n2\t1\t\r\n1\t3\t5\t\r\n2\t4\t6\t\r\n").problem.to_dict()
    assert [stage["machines"] for stage in line["stages"]] == [2, 1]
    assert line["processing"] == TIMES


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TAILLARD[:-5], {}, "cut short"),
        (TAILLARD, {"instance": 2}, "Unknown instance 2"),
        (TAILLARD, {"sheet": "x"}, "--sheet does not apply"),
        (PAIRS.replace("0 3 1 4", "1 3 0 4"), {}, "Job 2 takes the machines in another order"),
        (PAIRS, {"instance": 1}, "--instance does not apply"),
    ],
)
def test_refusals(upload, text, options, message):
    with pytest.raises(InputError, match=message):
        upload(text, **options)


def test_a_renault_day_is_its_later_date(saved):
    saved("paint_batch_limit.txt", "limitation;\n15;")
    path = saved("vehicles.txt", DAY)
    day = frontier.read(path.parent)
    assert day == frontier.read(path)
    assert (list(day.demand.items()), day.max_run, day.previous) == (
        [("2", 1), ("10", 2)],
        15,
        None,
    )
    assert day.origin.current == ("10", "2", "10")
    assert day.origin.identifiers == {"10": ("02", "04"), "2": ("03",)}


def test_an_uploaded_day_says_that_it_lacks_its_batch_limit(upload):
    assert "paint_batch_limit.txt" in upload(DAY).notes[0]


def test_the_public_files(data):
    day = frontier.read(data / "roadef2005/064_38_2_EP_RAF_ENP_ch2")
    assert (sum(day.demand.values()), day.max_run) == (335, 15)
    assert day.evaluate(day.current_plan())["setups"] == 46
    first = frontier.read(data / "taillard/tai20_5_0.fsp")
    assert first == frontier.read(data / "taillard/tai20_5.txt", instance=1)
    assert first.processing == frontier.read(data / "sdst/SDST50_ta001.txt").processing
    for number in range(1, 32):
        shop = frontier.read(data / "taillard/flowshop1.txt", instance=number)
    assert (len(shop.demand), len(shop.machines)) == (75, 20)
    line = frontier.read(data / "hfs/j10c5a2.txt")
    assert [stage.machines for stage in line.stages] == [3, 3, 1, 3, 3]


BY_JOB, BY_MACHINE = "1 2\n3 4\n5 6\n", "1 3 5\n2 4 6\n"


@pytest.mark.parametrize(
    "text",
    [
        f"3 2\n{BY_JOB}",
        f"3 2\n{BY_MACHINE}",
        f"3\n2\n{BY_JOB}",
        f"3\n2\n{BY_MACHINE}",
        f"3 2 99 20 10\n{BY_MACHINE}",
        f"3,2\n{BY_MACHINE.replace(' ', ',')}",
        "3 2\n1 1 2\n2 3 4\n3 5 6.0\n",
        "3 2\n1 1 2 2\n1 3 2 4\n1 5 2 6\n",
        TAILLARD.partition(" 1 3 5")[0] + BY_JOB,
    ],
)
def test_the_sizes_settle_whether_rows_are_jobs(upload, text):
    assert upload(text).problem.to_dict()["processing"] == TIMES


@pytest.mark.parametrize("text", ["1 3\n2 4\n", "2 2\n1 3\n2 4\n"])
def test_a_matrix_that_may_lie_either_way_is_asked_about(upload, text):
    with pytest.raises(InputError, match=r"bare matrix.*--products-in rows"):
        upload(text)
    assert upload(text, products_in="rows").problem.processing == {"J1": (1, 3), "J2": (2, 4)}
    assert upload(text, products_in="columns").problem.processing == {"J1": (1, 2), "J2": (3, 4)}


def test_due_dates_below_the_times_get_a_note(upload):
    loaded = upload(f"{PAIRS}Reldue\n-1 20 -1 1\n-1 30 -1 2\n-1 30 -1 2\n")
    assert loaded.problem.to_dict()["processing"] == TIMES
    assert "due dates" in loaded.notes[0]
