"""Which table of a CSV file or workbook is what."""

import math
from contextlib import suppress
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
from frontier.files.options import MAPPING_OPTIONS, ReadOptions, flag
from frontier.files.results.frontiers import RESULT_SHEETS, is_frontier
from frontier.files.tables import demand_tables, words
from frontier.files.tables.changeovers import CHANGEOVER_NAMES
from frontier.files.tables.convert import ABOUT, draft_from_sheets
from frontier.files.tables.demand import DEMAND
from frontier.files.tables.grids import Grid
from frontier.files.tables.layouts import composed, find_table
from frontier.files.tables.mapping import ColumnRole, advice
from frontier.files.tables.sheet_sets import SETTINGS, Sheets
from frontier.files.tables.sheets import Sheet, listed
from frontier.problems import registry


def read_text_table(file: InputFile) -> Draft:
    name, text, options, notes = file.name, file.text, file.options, file.notes
    if text[:200].lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "<table", "%pdf")):
        raise InputError(f"{name} is a web page or a document. Save its table as CSV or xlsx.")
    options.refuse(["sheet", "instance"], "a table in a text file")
    _refuse_long_list(name, text, options)
    table = _text_table(name, text, options, notes)
    if is_renault_day(table) and options.product_column is None and options.columns is None:
        options.allow("a Renault day")
        return read_renault_day(table, file)
    return _read_main_table(table, None, file)


def read_cells(grid: Grid, file: InputFile) -> Draft:
    """For cells that come from no file."""
    file.options.refuse(["sheet", "instance"], "a single table")
    file.options.refuse_unless_side_table(["encoding"], "a single table")
    return _read_main_table(composed(find_table(grid, file.options, file.notes)), None, file)


def read_workbook(file: InputFile) -> Draft | None:
    if not is_workbook(file.data):
        return None
    options, notes = file.options, file.notes
    options.refuse_unless_side_table(["encoding"], "a workbook")
    options.refuse(["instance"], "a workbook")
    workbook = Workbook(file.name, file.data, options.decimal_mark)
    file.sheets.extend(workbook.visible)
    if options.sheet is None and (kind := _kind(workbook, _settings(workbook))):
        return _read_family(workbook, kind, file)
    main = composed(_main_table(workbook, options, notes))
    draft = _read_main_table(main, workbook, file)
    used = {main.name, *draft.other_sheets}
    changeovers = workbook.find(*CHANGEOVER_NAMES)
    read_changeovers = family_files(draft.data["kind"]).changeovers
    if draft.table and (changeovers or options.changeovers is not None):
        draft.table.more_attributes = _attributes(workbook, main.name)
    if changeovers and read_changeovers and options.changeovers is None:
        used.add(changeovers)
        sheet = Sheet(workbook.grid(changeovers).table(), notes, options)
        sheet.main = draft.table
        draft.data.update(read_changeovers(sheet if sheet.rows else None, draft.data))
    if options.sheet is None:
        _note_unread(workbook, [s for s in workbook.visible if s not in used], notes)
    return replace(draft, layout=f"sheet {main.name!r}, {draft.layout}")


def _attributes(workbook: Workbook, main: str) -> dict[str, dict[str, str]]:
    """What a sheet of products says of each, such as its family."""
    name = workbook.find("Products", "Families", "Groups", "Items")
    sheet = Sheet(workbook.grid(name).table(), []) if name and name != main else None
    product = sheet.column("product", words.PRODUCT) if sheet else None
    if sheet is None or product is None:
        return {}
    return {
        sheet.header[at]: {sheet.text(row, product): sheet.text(row, at) for row in sheet.rows}
        for at in sheet.other_columns(product)
    }


def _refuse_long_list(name: str, text: str, options: ReadOptions) -> None:
    """Refuse from its first rows a list that is far too long, rather than read it all."""
    rows = max(text.count("\n"), text.count("\r"))
    if rows > MAX_ROWS:
        raise InputError(
            f"{name} has over {MAX_ROWS:,} rows. Add them up by product, and plan in lots with "
            "--lot-size."
        )
    is_cut_down = any(getattr(options, name) is not None for name in ("demand", "period", "kind"))
    if rows < 3 * MAX_UNITS or is_cut_down or (options.lot_size and rows < 10 * MAX_UNITS):
        return
    share = 1.25 * MAX_UNITS / rows
    head = text[: int(share * len(text))].rpartition("\n")[0]
    try:
        sheet = Sheet(_text_table(name, head, options, []), [], options)
        demand = demand_tables.read_demand_table(sheet).data["demand"]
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
    return composed(find_table(read_grid(name, text, options.decimal_mark), options, notes))


def _read_main_table(table: Table, workbook: Workbook | None, file: InputFile) -> Draft:
    options, sheet = file.options, Sheet(table, file.notes, file.options)
    file.mapped.append(sheet)
    if is_frontier(sheet.header):
        raise sheet.error(
            "this is a frontier, which does not hold its problem. Use the result's JSON."
        )
    if not sheet.rows:
        raise sheet.error("there are no rows below a header. Start with product,demand and A,4.")
    for kind in registry.KINDS:
        if draft := family_files(kind).recognise(sheet, workbook, options):
            return draft
    if options.kind is None:
        return demand_tables.read_demand_table(sheet)
    family = family_files(options.kind)
    if family.from_order_list:
        draft = demand_tables.read_demand_table(sheet, ColumnRole.OPTION)
        return family.from_order_list(draft, workbook, options)
    numbers_are = ColumnRole.MACHINE if family.unit_times else ColumnRole.CARRIED
    return demand_tables.read_demand_table(sheet, numbers_are)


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


def _read_family(workbook: Workbook, kind: str, file: InputFile) -> Draft:
    options, notes = file.options, file.notes
    subject = f"a {kind} workbook unless {flag('sheet')} picks one table"
    options.allow(subject, *MAPPING_OPTIONS, "products_in")
    main = workbook.find(DEMAND, "Orders")
    tables = (
        find_table(workbook.grid(name), options, notes)
        if name == main and not workbook.is_untouched
        else workbook.grid(name).table()
        for name in workbook.visible
        if name not in (ABOUT, *RESULT_SHEETS)
    )
    sheets = Sheets(tables, notes, options)
    if workbook.is_untouched:
        sheets.has_totals, sheets.only_machines = False, True
    try:
        draft = draft_from_sheets(kind, sheets)
    finally:
        file.mapped.extend(filter(None, [sheets.main_sheet]))
    _note_unread(workbook, [table.name for table in sheets.unread.values()], notes)
    return draft


def _main_table(workbook: Workbook, options: ReadOptions, notes: list[str]) -> Table:
    if options.sheet is not None:
        numbered = {str(number): sheet for number, sheet in enumerate(workbook.visible, 1)}
        chosen = workbook.find(str(options.sheet)) or numbered.get(str(options.sheet))
        if chosen is None:
            raise unknown("sheet", options.sheet, workbook.sheets)
    else:
        chosen = workbook.find(DEMAND)
    if chosen is not None:
        return find_table(workbook.grid(chosen), options, notes)
    own = family_files(options.kind).side_sheets if options.kind else ()
    side = {workbook.find(name) for name in (*CHANGEOVER_NAMES, *own)}
    grids = [grid for s in workbook.visible if s not in side and (grid := workbook.grid(s)).rows]
    if not grids:
        raise InputError(f"{workbook.name} has no sheet with a demand.")
    if len(grids) > 1:
        ranks = {grid.name: _likelihood(grid, options) for grid in grids}
        grids = [grid for grid in grids if ranks[grid.name] == max(ranks.values())]
    if len(grids) > 1:
        names = [grid.name for grid in grids]
        choices = " or ".join(advice("sheet", name) for name in names[:4])
        raise InputError(f"{workbook.name} has the sheets {listed(names)}. Give {choices}.")
    return find_table(grids[0], options, notes)


def _likelihood(grid: Grid, options: ReadOptions) -> int:
    """1 for a sheet of orders or products, 0 for one that only describes products, else -1."""
    with suppress(InputError):
        sheet = Sheet(find_table(grid, options, []), [], options)
        if sheet.columns(words.ORDER) and sheet.rows:
            return 1
        if demand_tables.has_products(sheet) and not demand_tables.has_times(sheet):
            has_numbers = any(map(sheet.is_numeric, range(len(sheet.header))))
            return int(has_numbers or not sheet.columns(words.GROUP))
    return -1


def _note_unread(workbook: Workbook, sheets: list[str], notes: list[str]) -> None:
    if filled := [sheet for sheet in sheets if workbook.grid(sheet).rows]:
        notes.append(f"{workbook.name}: sheets that were not read: {listed(filled)}.")
