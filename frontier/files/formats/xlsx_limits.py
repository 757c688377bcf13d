"""Refusing a small workbook that would fill the memory, before its reader allocates anything."""

import io
import re
import zipfile
import zlib
from collections import Counter

from frontier.core.errors import InputError
from frontier.files.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES

_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>""")
_SHARED_CELL = re.compile(rb"""t=["']s["'][^<>]*><(?:\w+:)?v>(\d{1,12})<""")
_SHARED_COUNT = re.compile(rb"""uniqueCount=["'](\d{1,30})""")
_SHARED_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si/>")
_ERROR_CELL = re.compile(rb"""(<(?:\w+:)?c [^<>]*?)\bt=["']e["']""")
_LONG_TEXT = 1000


def unpacked_size(data: bytes) -> int:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return sum(member.file_size for member in archive.infolist())


def prepared(name: str, data: bytes) -> bytes:
    """The workbook, if it is safe to open, with its error values such as #REF! made text."""
    try:
        _check_size(name, unpacked_size(data))
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(f"{name} is not an Excel workbook. Save it as .xlsx or CSV.")
            return _errors_as_text(archive) if _check_parts(name, archive) else data
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{name} is damaged ({error}). Save it again as .xlsx.") from None


def _check_parts(name: str, archive: zipfile.ZipFile) -> bool:
    """Whether a cell holds an error. Reading every part proves none larger than it claims."""
    has_errors = False
    long_texts: dict[int, int] = {}
    repeated = 0
    for member in sorted(
        archive.infolist(), key=lambda m: "sharedstrings" not in m.filename.lower()
    ):
        with archive.open(member) as file:
            part = file.read(member.file_size + 1)
        if "sharedstrings" in member.filename.lower():
            claimed = _SHARED_COUNT.search(part, 0, 2000)
            _check_size(name, 24 * int(claimed[1]) if claimed else 0)
            lengths = enumerate(map(len, _SHARED_END.split(part)))
            long_texts = {index: length for index, length in lengths if length > _LONG_TEXT}
        elif b"sheetData" in part:
            _check_area(name, part)
            uses = Counter(map(int, _SHARED_CELL.findall(part))) if long_texts else {}
            repeated += sum(length * uses.get(index, 0) for index, length in long_texts.items())
            _check_size(name, repeated)
            has_errors |= b">#" in part and bool(_ERROR_CELL.search(part))
    return has_errors


def _errors_as_text(archive: zipfile.ZipFile) -> bytes:
    """The reader would give them as blanks, and a blank can mean zero."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for member in dict.fromkeys(archive.namelist()):
            part = archive.read(member)
            is_sheet = b"sheetData" in part
            copy.writestr(member, _ERROR_CELL.sub(rb'\1t="str"', part) if is_sheet else part)
    return file.getvalue()


def _check_size(name: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to {size // 10**6:,} MB, above the limit of "
            f"{MAX_UNPACKED_BYTES // 10**6} MB. Copy the table that you need to a new workbook."
        )


def _check_area(name: str, sheet: bytes) -> None:
    """The reader holds the whole rectangle round a sheet's cells, however empty it is."""
    columns, last_row = set(), 0
    for cell in _FILLED_CELL.finditer(sheet):
        columns.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    last_column = max(
        (column.upper() for column in columns), key=lambda c: (len(c), c), default=b""
    )
    width = sum((letter - 64) * 26**place for place, letter in enumerate(last_column[::-1]))
    if width * last_row > MAX_SHEET_CELLS:
        raise InputError(
            f"{name} has a sheet that reaches column {last_column.decode()} and row {last_row:,}, "
            f"over {MAX_SHEET_CELLS:,} cells. Delete what lies outside the table."
        )
