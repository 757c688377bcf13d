"""A long table as a grid, which draws only the rows in sight."""

import dash_ag_grid as dag

from frontier.app.components import grid_options
from frontier.app.selection import Data
from frontier.core.table import Table
from frontier.plots.style import number

_LETTERS_IN_A_LINE = 40


def table_grid(table: Table) -> dag.AgGrid:
    """Fields are numbered, since the grid would read a dot in a heading as a path."""
    texts = [
        [number(cell) if isinstance(cell, int | float) else cell or "" for cell in row]
        for row in table.rows
    ]

    def column(at: int, heading: str) -> Data:
        letters = max(len(str(row[at])) for row in (table.header, *texts))
        size: Data = {"flex": 1, "minWidth": 28 + 8 * letters}
        if letters > _LETTERS_IN_A_LINE:
            size = {"flex": 9, "minWidth": 260, "wrapText": True, "autoHeight": True}
        return {"field": f"c{at}", "headerName": heading, **size}

    return dag.AgGrid(
        columnDefs=[column(at, heading) for at, heading in enumerate(table.header)],
        rowData=[{f"c{at}": text for at, text in enumerate(row)} for row in texts],
        defaultColDef={"cellDataType": False, "sortable": False},
        dashGridOptions=grid_options(suppressMovableColumns=True, enableCellTextSelection=True),
        style={"height": 38 + 32 * max(len(texts), 2)},
        className="grid long",
    )
