"""Refusing a small workbook that would fill the memory, before its reader allocates anything."""

import io
import re
import zipfile
import zlib
from collections import Counter

from frontier.core.errors import InputError
from frontier.files.formats import ods
from frontier.files.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES

_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>""")
_FAR_CELL = re.compile(rb"""r=["'](?:[A-Za-z]{2,9}\d|[A-Za-z]\d{7})""")
"""Without one beyond column Z or row 999,999, a sheet is within the limit."""
_SHARED_CELL = re.compile(rb"""t=["']s["'][^<>]*><(?:\w+:)?v>(\d{1,12})<""")
_SHARED_COUNT = re.compile(rb"""uniqueCount=["'](\d{1,30})""")
_SHARED_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si/>")
_ERROR_CELL = re.compile(rb"""(<(?:\w+:)?c [^<>]*?)\bt=["']e["']""")
_FORMULA_CELL = re.compile(
    rb"""<((?:\w+:)?)c ([^<>]*)><\1f\b[^<>]*?(?:/>|>([^<]*)</\1f>)"""
    rb"""(?:<\1v ?/>|<\1v>([^<]*)</\1v>)?"""
)
_CELL_TYPE = re.compile(rb"""\bt=["'](\w+)["']""")
_LONG_TEXT = 1000
HEADER_COLOUR = "EEF1F5"


def unpacked_size(data: bytes) -> int:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return sum(member.file_size for member in archive.infolist())


def prepared(name: str, data: bytes) -> tuple[bytes, dict[str, ods.SheetExtras], bool]:
    """The workbook if it is safe to open, an ods file's extras, and whether it is as we wrote it.

    Errors such as #REF! and formulas without a value are made text.
    """
    try:
        _check_size(name, unpacked_size(data))
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.namelist()
            if "mimetype" in members and b"spreadsheet" in archive.read("mimetype"):
                return data, ods.scan(name, archive.read("content.xml")), False
            if "xl/workbook.xml" not in members:
                raise InputError(f"{name} is not a workbook. Save it as .xlsx, .ods or CSV.")
            has_gaps = _check_parts(name, archive)
            # Other programs put their own build in place of XlsxWriter's.
            is_xlsxwriter = b'rupBuild="4505"' in archive.read("xl/workbook.xml")
            styles = archive.read("xl/styles.xml") if "xl/styles.xml" in members else b""
            is_untouched = is_xlsxwriter and HEADER_COLOUR.encode() in styles
            if has_gaps:
                data = _gaps_as_text(archive, is_xlsxwriter)
            return data, {}, is_untouched
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
        KeyError,
    ) as error:
        raise InputError(f"{name} is damaged ({error}). Save it again as .xlsx.") from None


def _check_parts(name: str, archive: zipfile.ZipFile) -> bool:
    """Whether there are errors or formulas. Reading each part proves it no larger than said."""
    has_gaps = False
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
            has_gaps |= b">#" in part and bool(_ERROR_CELL.search(part))
            has_gaps |= b"f>" in part and _FORMULA_CELL.search(part) is not None
    return has_gaps


def _gaps_as_text(archive: zipfile.ZipFile, is_uncalculated: bool) -> bytes:
    """The reader would give them as blanks, and a blank can mean zero."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for member in dict.fromkeys(archive.namelist()):
            part = archive.read(member)
            if b"sheetData" in part:
                part = _formulas_as_text(_ERROR_CELL.sub(rb'\1t="str"', part), is_uncalculated)
            copy.writestr(member, part)
    return file.getvalue()


def _formulas_as_text(sheet: bytes, is_uncalculated: bool) -> bytes:
    """Libraries save a formula without a value, or with 0 for every one."""
    has_zeros = is_uncalculated and all(cell[4] == b"0" for cell in _FORMULA_CELL.finditer(sheet))

    def as_text(cell: re.Match[bytes]) -> bytes:
        prefix, attributes, formula, value = cell.groups()
        is_empty_text = b"str" in _CELL_TYPE.findall(attributes)
        if (value or is_empty_text) and not has_zeros:
            return cell[0]
        start = b'<%bc %b t="str">' % (prefix, _CELL_TYPE.sub(b"", attributes))
        return start + b"<%bv>=%b</%bv>" % (prefix, formula or b"...", prefix)

    return _FORMULA_CELL.sub(as_text, sheet)


def _check_size(name: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to {size // 10**6:,} MB, above the limit of "
            f"{MAX_UNPACKED_BYTES // 10**6} MB. Copy the table that you need to a new workbook."
        )


def _check_area(name: str, sheet: bytes) -> None:
    """The reader holds the whole rectangle round a sheet's cells, however empty it is."""
    if not _FAR_CELL.search(sheet):
        return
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
