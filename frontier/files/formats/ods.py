"""What the reader of workbooks does not tell about an OpenDocument spreadsheet."""

from dataclasses import dataclass, field
from xml.parsers import expat

from frontier.core.errors import InputError
from frontier.files.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES

Corner = tuple[int, int]


@dataclass
class SheetExtras:
    merged: list[tuple[Corner, Corner]] = field(default_factory=list)
    without_value: dict[Corner, str] = field(default_factory=dict)
    """Errors, and formulas that were saved without a value. Both would pass for blanks."""


def scan(name: str, content: bytes) -> dict[str, SheetExtras]:
    """By sheet. It also refuses a small file whose repeated cells would fill the memory."""
    scanner = _Scanner(name)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = scanner.start, scanner.text
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is damaged ({error}). Save it again.") from None
    return scanner.sheets


class _Scanner:
    def __init__(self, name: str) -> None:
        self.name, self.sheet = name, SheetExtras()
        self.sheets: dict[str, SheetExtras] = {}
        self.row = self.next_row = self.column = self.width = self.copies = self.size = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += max(int(attributes.get("table:number-rows-repeated", 1)), 1)
        elif tag == "table:table":
            self.sheet = self.sheets[attributes.get("table:name", "")] = SheetExtras()
            self.next_row = self.width = 0
        elif tag == "text:s":
            self._count(int(attributes.get("text:c", 1)))

    def text(self, text: str) -> None:
        self._count(len(text))

    def _count(self, characters: int) -> None:
        self.size += max(characters, 0) * self.copies
        if self.size > MAX_UNPACKED_BYTES:
            raise self._too_large(f"over {MAX_UNPACKED_BYTES // 10**6} MB of text")

    def _cell(self, attributes: dict[str, str]) -> None:
        corner = (self.row, self.column)
        repeats = max(int(attributes.get("table:number-columns-repeated", 1)), 1)
        self.column += repeats
        self.copies = repeats * (self.next_row - self.row)
        has_value = any(key.startswith("office:") for key in attributes)
        formula = attributes.get("table:formula")
        if has_value or formula:
            self.width = max(self.width, self.column)
            if self.width * self.next_row > MAX_SHEET_CELLS:
                raise self._too_large(f"a sheet of over {MAX_SHEET_CELLS:,} cells")
            self._count(len(attributes.get("office:string-value", "")))
        if attributes.get("calcext:value-type") == "error":
            self.sheet.without_value[corner] = "#VALUE!"
        elif formula and not has_value:
            self.sheet.without_value[corner] = "=" + formula.partition("=")[2]
        if (rows := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            self.sheet.merged.append((corner, (self.row + rows - 1, corner[1])))

    def _too_large(self, what: str) -> InputError:
        return InputError(f"{self.name} has {what}. Copy the table that you need to a new file.")
