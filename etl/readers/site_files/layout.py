"""Read a wind farm's layout: a table of turbines and their positions."""

import re
from dataclasses import replace

import polars as pl

from windyield.etl.cells.numbers import read_numbers, without_missing_words
from windyield.etl.cells.units import to_si
from windyield.etl.columns.header_search import layout_at
from windyield.etl.columns.ids import id_column, row_ids
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.positions import read_coordinates
from windyield.etl.columns.roles import ID_ROLES
from windyield.etl.columns.stated_units import unit_of
from windyield.etl.files.source import Source
from windyield.etl.grid.header_rows import candidate_rows
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.words import name_key, quote_list, without_brackets

_LAYOUT_HEADERS = {
    "speed_ratio": r"(wind)?speed(ratio|up|factor|upfactor)|ratio|hastighetskvot",
    "power_curve": r"(power)?curve(file)?|wtgfile|effektkurv[ae]",
    "label": r"(user|system)?label|description",
}
_BOUNDS = {"hub_height_m": (5, 400), "rotor_diameter_m": (1, 400), "speed_ratio": (0.5, 1.6)}


def read_layout(source: Source) -> tuple[pl.DataFrame, list[str]]:
    """Return the turbines of a layout, and the headers that were not understood.

    Each turbine has `turbine_id`, `x`, `y` and `is_degrees`. Its `hub_height_m`,
    `rotor_diameter_m`, `speed_ratio`, `power_curve` and `model` may be null. Any invalid row raises
    an error, so that no turbine is silently lost.
    """
    layout = _find_header(source)
    table = layout.table()
    table.require_rows()
    column = id_column(table, layout, *ID_ROLES)
    column = _layout_column(table, "label") if column is None else column
    numbered = table.kept.cum_sum().cast(pl.String)
    columns = {
        "turbine_id": numbered if column is None else row_ids(table, column, "asset_id", None)
    }
    axes = (
        ("longitude", "latitude")
        if layout.has("latitude") and layout.has("longitude")
        else ("x", "y")
    )
    for name, role in zip("xy", axes, strict=True):
        table.use(index := layout.roles[role][0], role)
        columns[name] = read_coordinates(table, layout, index)
        table.reject(
            columns[name].is_null(), "the turbine has no position", index, remedy="Fill it in."
        )
    for name, (low, high) in _BOUNDS.items():
        columns[name] = _read_in_range(table, layout, name, low, high)
    for name, text_column in (
        ("power_curve", _layout_column(table, "power_curve")),
        ("model", _first_column(layout, "model")),
    ):
        columns[name] = (
            _null_column(table, pl.String())
            if text_column is None
            else without_missing_words(table.text(text_column))
        )
        if text_column is not None:
            table.use(text_column, name)
    for reject in table.rejects():
        raise source.error(reject.reason, "Correct that row.", reject.line)
    turbines = table.select(**columns).with_columns(is_degrees=axes[0] == "longitude")
    ids = turbines["turbine_id"]
    if len(duplicates := ids.filter(ids.is_duplicated()).unique().sort()):
        raise table.error(
            f"more than one turbine is called {quote_list(duplicates, 3)}", "Give each its own id."
        )
    used = {index for index, _ in table.uses}.union(*layout.roles.values())
    return turbines, [
        name for index, name in enumerate(table.headers) if name and index not in used
    ]


def _find_header(source: Source) -> TableLayout:
    """Find the first header row that has X and Y, or latitude and longitude."""
    for sheet in open_sheets(source, ReadOptions()):
        for layout in (layout_at(sheet, row) for row in candidate_rows(sheet)):
            roles = layout.roles.keys()
            if {"x", "y"} <= roles or {"latitude", "longitude"} <= roles:
                return replace(layout, kind="assets")
    raise source.error(
        "it has no columns of positions", "Head them Latitude and Longitude, or X and Y."
    )


def _first_column(layout: TableLayout, *roles: str) -> int | None:
    """Return the first column that has one of the roles, or None."""
    return next((index for role in roles for index in layout.roles.get(role, [])), None)


def _layout_column(table: Table, name: str) -> int | None:
    """Find a column that only layouts have, by its pattern in `_LAYOUT_HEADERS`."""
    keys = (name_key(without_brackets(header)) for header in table.headers)
    return next(
        (index for index, key in enumerate(keys) if re.fullmatch(_LAYOUT_HEADERS[name], key)), None
    )


def _null_column(table: Table, dtype: pl.DataType) -> pl.Series:
    """Return a column of nulls as long as the table."""
    return pl.repeat(None, table.height, dtype=dtype, eager=True)


def _read_in_range(
    table: Table, layout: TableLayout, name: str, low: float, high: float
) -> pl.Series:
    """Read a length in metres or a speed ratio, and raise if it is outside `low` to `high`."""
    is_ratio = name == "speed_ratio"
    roles = (name, "height_m") if name == "hub_height_m" else (name,)
    column = _layout_column(table, name) if is_ratio else _first_column(layout, *roles)
    if column is None:
        return _null_column(table, pl.Float64())
    table.use(column, name)
    values = read_numbers(table, column, most=high)
    if not is_ratio:
        values = to_si(values, unit_of(table, column, name, "length"), "length")
    remedy = "Write 1.05 for 5% more wind than at the mast." if is_ratio else "Correct it."
    for row in (~values.is_between(low, high) & table.kept).arg_true():
        raise table.error(
            f"{values[row]:g} is not between {low:g} and {high:g}", remedy, row, column
        )
    return values
