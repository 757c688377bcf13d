"""What is too large is refused before it is allocated."""

import io
import zipfile

import pytest

from frontier import InputError
from frontier.files import reader
from frontier.files.formats import xlsx_limits

SHEET = "xl/worksheets/sheet1.xml"


def repacked(data, changes):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, changes.get(name, bytes)(old.read(name)))
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("product,demand\nA,1000000000000\n", "--lot-size 50002501"),
        ("order,product,demand\n1,A,1000000000000\n", "--lot-size 50002501"),
        ("product,demand\nA,1e300\n", "too large"),
        ("product\n" + "A\nB\n" * 40_000, "80,001 rows.*--lot-size of about 5"),
        ("product\n" + "A\n" * 1_100_000, "over 1,048,576 rows"),
        ("product" + "," * 20_000 + "\nA", "16,384 columns"),
        ("[" * 100_000, "nested too deeply"),
        ('{"kind": "line", "demand": {"A": 1' + "0" * 5000 + "}}", "cannot be read"),
        ("999999999\n999999999\n1 2\n", "cut short"),
    ],
    ids=range(9),
)
def test_too_much_text(upload, text, message):
    with pytest.raises(InputError, match=message):
        upload(text)


def test_a_file_above_the_limit(saved, monkeypatch):
    monkeypatch.setattr(reader, "MAX_PROBLEM_BYTES", 10)
    with pytest.raises(InputError, match="the limit for a problem file"):
        reader.load(saved("big.csv", "product,demand\nA,1\n"))


def test_a_workbook_that_unpacks_to_too_much(upload, workbook, monkeypatch):
    monkeypatch.setattr(xlsx_limits, "MAX_UNPACKED_BYTES", 10**6)
    data = workbook(Demand=[["product", "demand"], ["A", 1]])
    with pytest.raises(InputError, match="unpacks to 2 MB"):
        upload(repacked(data, {SHEET: lambda xml: xml + b" " * 2_000_000}))


def test_a_long_text_that_many_cells_share(upload, monkeypatch):
    import xlsxwriter

    monkeypatch.setattr(xlsx_limits, "MAX_UNPACKED_BYTES", 10**6)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet().write_column(0, 0, ["x" * 30_000] * 100)
    with pytest.raises(InputError, match="unpacks to 3 MB"):
        upload(file.getvalue())


def test_a_stray_cell_in_the_far_corner(upload, workbook):
    data = workbook(Demand=[["product", "demand"], ["A", 1]])
    far = repacked(data, {SHEET: lambda xml: xml.replace(b'r="B2"', b'r="XFD1048576"')})
    with pytest.raises(InputError, match="column XFD and row 1,048,576"):
        upload(far)


def test_a_workbook_cut_short(upload, workbook):
    with pytest.raises(InputError, match="damaged"):
        upload(workbook(Demand=[["product"]])[:-100])
