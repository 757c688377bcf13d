"""Which table of a CSV file or workbook is what."""

import math
from dataclasses import replace

from frontier.core.errors import InputError, unknown
from frontier.core.limits import MAX_PRODUCTS, MAX_UNITS
from frontier.core.table import Cell, Table
from frontier.files.draft import Draft, InputFile
from frontier.files.families import family_files
from frontier.files.formats.delimited import read_grid
from frontier.files.formats.renault import is_renault_day, read_renault_day
from frontier.files.formats.xlsx import Workbook, is_workbook
from frontier.files.limits import MAX_ROWS
from frontier.files.options import ReadOptions
from frontier.files.results.frontiers import RESULT_SHEETS, is_frontier
from frontier.files.tables import demand_tables, words
from frontier.files.tables.changeovers import CHANGEOVER_NAMES
from frontier.files.tables.convert import ABOUT, data_from_sheets
from frontier.files.tables.demand import DEMAND
from frontier.files.tables.sheets import SETTINGS, Sheet, Sheets, listed
from frontier.problems import registry


def read_text_table(file: InputFile) -> Draft:
    name, text, options, notes = file.name, file.text, file.options, file.notes
    if text[:200].lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "<table", "%pdf")):
        raise InputError(f"{name} is a web page or a document. Save its table as CSV or xlsx.")
    options.refuse(["sheet", "instance"], "a table in a text file")
    _refuse_long_list(name, text, options)
    table = _text_table(name, text, options, notes)
    if is_renault_day(table) and options.product_column is None:
        options.allow("a Renault day")
        return read_renault_day(table, file)
    return _read_main_table(Sheet(table, notes), None, options)


def read_workbook(file: InputFile) -> Draft | None:
    if not is_workbook(file.data):
        return None
    options, notes = file.options, file.notes
    options.refuse_unless_side_table(["encoding"], "a workbook")
    options.refuse(["instance"], "a workbook")
    workbook = Workbook(file.name, file.data, options.decimal_mark)
    settings = _settings(workbook) if options.sheet is None else {}
    if kind := _kind(workbook, settings) if options.sheet is None else None:
        return _read_family(workbook, kind, settings.get("totals") != "no", options, notes)
    main = _main_table(workbook, options, notes)
    draft = _read_main_table(Sheet(main, notes), workbook, options)
    used = {main.name, *draft.other_sheets}
    changeovers = workbook.find(*CHANGEOVER_NAMES)
    read_changeovers = family_files(draft.data["kind"]).changeovers
    if changeovers and read_changeovers and options.changeovers is None:
        used.add(changeovers)
        sheet = Sheet(workbook.grid(changeovers).table(), notes)
        draft.data.update(read_changeovers(sheet if sheet.rows else None, draft.data))
    if options.sheet is None:
        _note_unread(workbook, [s for s in workbook.visible if s not in used], notes)
    return replace(draft, layout=f"sheet {main.name!r}, {draft.layout}")


def _refuse_long_list(name: str, text: str, options: ReadOptions) -> None:
    """Refuse from its first rows a list that is far too long, rather than read it all."""
    rows = max(text.count("\n"), text.count("\r"))
    if rows > MAX_ROWS:
        raise InputError(
            f"{name} has over {MAX_ROWS:,} rows. Add them up by product, and plan in lots with "
            "--lot-size."
        )
    if rows < 3 * MAX_UNITS or options.demand is not None:
        return
    share = 1.25 * MAX_UNITS / rows
    head = text[: int(share * len(text))].rpartition("\n")[0]
    try:
        sheet = Sheet(_text_table(name, head, options, []), [])
        demand = demand_tables.read_demand_table(sheet, options).data["demand"]
    except InputError:
        return
    if len(demand) > MAX_PRODUCTS:
        raise InputError(f"{name} has over {MAX_PRODUCTS:,} products. Group them into families.")
    units = sum(demand.values())
    if units > MAX_UNITS and options.lot_size is None:
        size = math.ceil(1.1 * units / share / (MAX_UNITS - len(demand)))
        raise InputError(
            f"{name} has {rows:,} rows, but a plan holds at most {MAX_UNITS:,} positions. "
            f"Plan in lots, with a --lot-size of about {size:,} or more."
        )


def _text_table(name: str, text: str, options: ReadOptions, notes: list[str]) -> Table:
    return demand_tables.find_table(read_grid(name, text, options.decimal_mark), options, notes)


def _read_main_table(sheet: Sheet, workbook: Workbook | None, options: ReadOptions) -> Draft:
    if is_frontier(sheet.header):
        raise sheet.error(
            "this is a frontier, which does not hold its problem. Use the result's JSON."
        )
    if not sheet.rows:
        raise sheet.error("there are no rows below a header. Start with product,demand and A,4.")
    for kind in registry.KINDS:
        if draft := family_files(kind).recognise(sheet, workbook, options):
            return draft
    return demand_tables.read_demand_table(sheet, options)


def _settings(workbook: Workbook) -> dict[str, Cell]:
    found = workbook.find(SETTINGS)
    rows = workbook.grid(found).rows if found else ()
    filled = ([cell for cell in row if cell is not None] for row in rows)
    return {words.key(str(row[0])): row[1] for row in filled if len(row) > 1}


def _kind(workbook: Workbook, settings: dict[str, Cell]) -> str | None:
    """The kind that a workbook's settings name, or that its sheets and settings show."""
    if "kind" in settings:
        registry.check_format(settings)
        return str(settings["kind"]).casefold()
    # Later families have the settings of the first too, so theirs are the telling marks.
    for kind in reversed(registry.KINDS):
        marks = family_files(kind).marks
        if any(workbook.find(mark) or mark in settings for mark in marks):
            return kind
    return None


def _read_family(
    workbook: Workbook, kind: str, has_totals: bool, options: ReadOptions, notes: list[str]
) -> Draft:
    options.allow(f"a {kind} workbook unless --sheet picks one table")
    names = [sheet for sheet in workbook.visible if sheet not in (ABOUT, *RESULT_SHEETS)]
    sheets = Sheets((workbook.grid(sheet).table() for sheet in names), notes, has_totals)
    data = data_from_sheets(kind, sheets)
    _note_unread(workbook, [table.name for table in sheets.unread.values()], notes)
    return Draft("a workbook", data)


def _main_table(workbook: Workbook, options: ReadOptions, notes: list[str]) -> Table:
    if options.sheet is not None:
        numbered = {str(number): sheet for number, sheet in enumerate(workbook.visible, 1)}
        chosen = workbook.find(str(options.sheet)) or numbered.get(str(options.sheet))
        if chosen is None:
            raise unknown("sheet", options.sheet, workbook.sheets)
    else:
        chosen = workbook.find(DEMAND)
    if chosen is not None:
        return demand_tables.find_table(workbook.grid(chosen), options, notes)
    side = {workbook.find(name) for name in CHANGEOVER_NAMES}
    grids = [grid for s in workbook.visible if s not in side and (grid := workbook.grid(s)).rows]
    if not grids:
        raise InputError(f"{workbook.name} has no sheet with a demand.")
    tables = {grid.name: demand_tables.find_table(grid, options, []) for grid in grids}
    likely = [grid for grid in grids if _may_be_main(tables[grid.name], options)] or grids
    if len(likely) > 1:
        names = listed(grid.name for grid in likely)
        raise InputError(f"{workbook.name} has the sheets {names}. Choose one with --sheet.")
    return demand_tables.find_table(likely[0], options, notes)


def _may_be_main(table: Table, options: ReadOptions) -> bool:
    sheet = Sheet(table, [])
    if sheet.columns(words.ORDER):
        return bool(table.rows)
    return demand_tables.has_products(table, options) and not demand_tables.has_times(sheet)


def _note_unread(workbook: Workbook, sheets: list[str], notes: list[str]) -> None:
    if filled := [sheet for sheet in sheets if workbook.grid(sheet).rows]:
        notes.append(f"{workbook.name}: sheets that were not read: {listed(filled)}.")
