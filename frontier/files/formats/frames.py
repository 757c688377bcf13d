"""A pandas DataFrame or Series as a grid of cells."""

import sys
from typing import Any

from frontier.core.table import Row, Source
from frontier.files.tables import words
from frontier.files.tables.grids import Grid, cell_of

NAME = "the DataFrame"


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # without it there is no frame, so it need not be loaded
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series)


def frame_grid(frame: Any, name: str = NAME, decimal: str | None = None) -> Grid:
    """Rows are numbered from 1 below the header. An index that only counts them is no column."""
    import pandas as pd

    if isinstance(frame, pd.Series):
        is_indexed = not frame.index.equals(pd.RangeIndex(len(frame)))
        is_known = isinstance(frame.name, str) and words.is_heading(frame.name)
        frame = frame.to_frame(frame.name if is_known else "demand" if is_indexed else "product")
    header = [_heading(label) for label in frame.columns]
    columns = [_cells(frame.iloc[:, at]) for at in range(len(header))]
    index = frame.index
    has_products = any(words.means(str(heading), words.PRODUCT) for heading in header)
    is_count = index.dtype.kind in "iu" and (
        has_products or index.equals(pd.RangeIndex(len(index)))
    )
    if any(name is not None for name in index.names) or not is_count:
        header[:0] = [_heading(label) for label in index.names]
        columns[:0] = [_cells(index.get_level_values(at)) for at in range(index.nlevels)]
    rows: list[Row] = [tuple(header), *zip(*columns, strict=True)]
    is_unnamed = isinstance(frame.columns, pd.RangeIndex) and len(header) == frame.shape[1]
    numbered = list(enumerate(rows))[1 if is_unnamed else 0 :]
    return Grid.of(name, numbered, Source(name, decimal=decimal))


def _heading(label: object) -> Any:
    """Of several levels, as a pivot table has, the lowest that says something."""
    cells = map(cell_of, reversed(label) if isinstance(label, tuple) else [label])
    return next((cell for cell in cells if cell is not None), None)


def _cells(values: Any) -> list[Any]:
    # As text, a float32 keeps the digits that it was given.
    items = (
        values.astype("float32").astype(str).astype(float).tolist()
        if str(values.dtype).lower() == "float32"
        else values.tolist()
    )
    gaps = values.isna().tolist()
    return [None if gap else cell_of(item) for item, gap in zip(items, gaps, strict=True)]
