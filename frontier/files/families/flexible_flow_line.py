"""A flexible flow line as tables."""

from collections.abc import Mapping, Sequence
from typing import Any

from frontier.core.errors import shown, unknown
from frontier.core.table import Table
from frontier.files.families import Data, Family
from frontier.files.tables import words
from frontier.files.tables.changeovers import (
    CHANGEOVER_NAMES,
    CHANGEOVERS,
    changeover_table,
    read_changeovers,
)
from frontier.files.tables.demand import Products, demand_table
from frontier.files.tables.sheet_sets import Sheets
from frontier.files.tables.sheets import Names, Sheet

_STAGES, _INITIAL = "Stages", "Initial setups"
HELP = {
    "Demand": "A row for each product: the units to build, the time from which they may start, "
    "and a unit's time at each stage. A blank or 0 skips the stage.",
    _STAGES: "The stages in order, with their number of machines and the time they are ready.",
    "Changeovers": "Optional. The setup time from the row's product to the column's. A row "
    "without a stage holds for all stages.",
    _INITIAL: "Optional. The setup time of a product that comes first on a machine.",
}


def to_tables(data: Data) -> tuple[Table, ...]:
    stages, products = [stage["name"] for stage in data["stages"]], list(data["demand"])
    rows = tuple((stage["name"], stage["machines"], stage.get("ready")) for stage in data["stages"])
    initial = data.get("initial_setups")
    return (
        demand_table(data, stages, release=data.get("release")),
        Table(_STAGES, ("stage", "machines", "ready"), rows),
        changeover_table(CHANGEOVERS, data.get("setups"), products, stages, "stage"),
        Table(
            _INITIAL,
            ("product", *stages),
            tuple(zip(products, *initial, strict=True)) if initial else (),
        ),
    )


def from_tables(sheets: Sheets) -> Data:
    sheets.settings({})
    stages, products = _read_stages(sheets.required(_STAGES)), Products(sheets)
    names = [stage["name"] for stage in stages]
    release = products.own_column("release")
    columns = _stage_columns(products.sheet, products.machines("stage", names), names)
    return {
        "stages": stages,
        "demand": products.demand,
        "processing": products.processing(columns, blank=0),
        "release": products.numbers(release) or None,
        "setups": read_changeovers(sheets.optional(*CHANGEOVER_NAMES), products.names, names),
        "initial_setups": _read_initial(sheets.optional(_INITIAL), products.names, names),
    }


def _read_stages(sheet: Sheet) -> list[dict[str, Any]]:
    machines, ready = sheet.required("machines"), sheet.column("ready", ["ready time"])
    return [
        {
            "name": name,
            "machines": sheet.whole(row, machines, least=1),
            "ready": 0 if ready is None else sheet.time(row, ready, blank=0),
        }
        for name, row in sheet.by_name(sheet.required("stage", ["name"]), "stage").items()
    ]


def _stage_columns(sheet: Sheet, headings: Mapping[str, int], stages: Sequence[str]) -> list[int]:
    names, found = Names(stages), {}
    for heading, column in headings.items():
        if names.find(heading) is None:
            raise sheet.error(str(unknown("stage", heading, stages)), None, column)
        found[names.find(heading)] = column
    for index, stage in enumerate(stages):
        if index not in found:
            raise sheet.error(f"the stage {shown(stage)} has no column. Add one.")
    return [found[index] for index in range(len(stages))]


def _read_initial(
    sheet: Sheet | None, products: Sequence[str], stages: Sequence[str]
) -> list[list[float]] | None:
    if sheet is None:
        return None
    label, names = sheet.required("product", words.PRODUCT), Names(products)
    columns = _stage_columns(sheet, sheet.headings(sheet.other_columns(label), "stage"), stages)
    rows = {names.find(name): row for name, row in sheet.by_name(label, "product").items()}
    for index, product in enumerate(products):
        if index not in rows:
            raise sheet.error(f"the product {shown(product)} has no row. Add one.")
    return [
        [sheet.time(rows[index], column, blank=0) for index in range(len(products))]
        for column in columns
    ]


def _changeovers(sheet: Sheet | None, data: Data) -> Data:
    stages = [stage["name"] for stage in data["stages"]]
    return {"setups": read_changeovers(sheet, list(data["demand"]), stages)}


FAMILY = Family(
    to_tables=to_tables,
    from_tables=from_tables,
    help=HELP,
    marks=(_STAGES,),
    changeovers=_changeovers,
    unit_times=("processing",),
    by_product=("release",),
    product_axes={"setups": (-2, -1), "initial_setups": (-1,)},
)
