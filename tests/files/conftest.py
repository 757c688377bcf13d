import io

import openpyxl
import pytest

from frontier.files.options import ReadOptions
from frontier.files.reader import load_bytes


@pytest.fixture
def upload():
    """Read text or bytes as the file `week.csv`."""

    def read(content, **options):
        data = content.encode() if isinstance(content, str) else content
        return load_bytes("week.csv", data, ReadOptions(**options))

    return read


@pytest.fixture
def saved(tmp_path):
    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def workbook():
    """A workbook written by another library than ours, from rows by sheet name."""

    def write(**sheets):
        book, file = openpyxl.Workbook(), io.BytesIO()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(file)
        return file.getvalue()

    return write
