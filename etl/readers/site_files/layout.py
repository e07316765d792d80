"""A table of turbines and their places."""

import re
from dataclasses import replace

import polars as pl

from windyield.etl.cells.numbers import numbers, without_missing_words
from windyield.etl.cells.units import to_si
from windyield.etl.columns.header_search import layout_at
from windyield.etl.columns.ids import id_column, owners
from windyield.etl.columns.layout import Layout
from windyield.etl.columns.positions import coordinates
from windyield.etl.columns.roles import ID_ROLES
from windyield.etl.columns.stated_units import unit_of
from windyield.etl.files.source import Source
from windyield.etl.grid.header_rows import candidate_rows
from windyield.etl.grid.opening import sheets_of
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.words import shown_list, squeezed, without_brackets

_OWN_HEADERS = {
    "speed_ratio": r"(wind)?speed(ratio|up|factor|upfactor)|ratio|hastighetskvot",
    "power_curve": r"(power)?curve(file)?|wtgfile|effektkurv[ae]",
    "label": r"(user|system)?label|description",
}
_BOUNDS = {"hub_height_m": (5, 400), "rotor_diameter_m": (1, 400), "speed_ratio": (0.5, 1.6)}


def read_layout(source: Source) -> tuple[pl.DataFrame, list[str]]:
    """The turbines, and the headers that were not understood.

    A row has `turbine_id`, `x`, `y` and `is_degrees`; and `hub_height_m`, `rotor_diameter_m`,
    `speed_ratio`, `power_curve` and `model`, which may be null. No bad row is passed over.
    """
    layout = _layout(source)
    table = layout.table()
    table.require_rows()
    column = id_column(table, layout, *ID_ROLES)
    column = _own_column(table, "label") if column is None else column
    numbered = table.kept.cum_sum().cast(pl.String)
    columns = {
        "turbine_id": numbered if column is None else owners(table, column, "asset_id", None)
    }
    axes = (
        ("longitude", "latitude")
        if layout.has("latitude") and layout.has("longitude")
        else ("x", "y")
    )
    for name, role in zip("xy", axes, strict=True):
        table.use(at := layout.roles[role][0], role)
        columns[name] = coordinates(table, layout, at)
        table.reject(
            columns[name].is_null(), "the turbine has no position", at, remedy="Fill it in."
        )
    for name, (low, high) in _BOUNDS.items():
        columns[name] = _sizes(table, layout, name, low, high)
    for name, found in (
        ("power_curve", _own_column(table, "power_curve")),
        ("model", _first(layout, "model")),
    ):
        columns[name] = (
            _blank(table, pl.String())
            if found is None
            else without_missing_words(table.text(found))
        )
        if found is not None:
            table.use(found, name)
    for reject in table.rejects():
        raise source.error(reject.reason, "Correct that row.", reject.line)
    turbines = table.select(**columns).with_columns(is_degrees=axes[0] == "longitude")
    if len(
        twice := turbines["turbine_id"]
        .filter(turbines["turbine_id"].is_duplicated())
        .unique()
        .sort()
    ):
        raise table.error(
            f"more than one turbine is called {shown_list(twice, 3)}", "Give each its own id."
        )
    used = {at for at, _ in table.uses}.union(*layout.roles.values())
    return turbines, [name for at, name in enumerate(table.headers) if name and at not in used]


def _layout(source: Source) -> Layout:
    for sheet in sheets_of(source, ReadOptions()):
        for layout in (layout_at(sheet, row) for row in candidate_rows(sheet)):
            if {"x", "y"} <= layout.roles.keys() or {
                "latitude",
                "longitude",
            } <= layout.roles.keys():
                return replace(layout, kind="assets")
    raise source.error(
        "it has no columns of positions", "Head them Latitude and Longitude, or X and Y."
    )


def _first(layout: Layout, *roles: str) -> int | None:
    return next((at for role in roles for at in layout.roles.get(role, [])), None)


def _own_column(table: Table, name: str) -> int | None:
    keys = (squeezed(without_brackets(header)) for header in table.headers)
    return next((at for at, key in enumerate(keys) if re.fullmatch(_OWN_HEADERS[name], key)), None)


def _blank(table: Table, kind: pl.DataType) -> pl.Series:
    return pl.repeat(None, table.height, dtype=kind, eager=True)


def _sizes(table: Table, layout: Layout, name: str, low: float, high: float) -> pl.Series:
    is_ratio = name == "speed_ratio"
    column = (
        _own_column(table, name)
        if is_ratio
        else _first(layout, name, *["height_m"] * (name == "hub_height_m"))
    )
    if column is None:
        return _blank(table, pl.Float64())
    table.use(column, name)
    values = numbers(table, column, most=high)
    if not is_ratio:
        values = to_si(values, unit_of(table, column, name, "length"), "length")
    remedy = "Write 1.05 for 5% more wind than at the mast." if is_ratio else "Correct it."
    for row in (~values.is_between(low, high) & table.kept).arg_true():
        raise table.error(
            f"{values[row]:g} is not between {low:g} and {high:g}", remedy, row, column
        )
    return values
