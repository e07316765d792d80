"""Read positions, given as latitude and longitude or in a projected coordinate system."""

import polars as pl

from windyield.etl.cells.numbers import read_coordinate_degrees, read_numbers, without_missing_codes
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.grid.table import Table
from windyield.etl.squares import WGS84, transformer
from windyield.etl.words import quote


def read_coordinates(table: Table, layout: TableLayout, column: int) -> pl.Series:
    """Read a column of coordinates. Latitudes and longitudes may have minutes and seconds."""
    is_degrees = column in layout.roles.get("latitude", []) + layout.roles.get("longitude", [])
    return read_coordinate_degrees(table, column) if is_degrees else read_numbers(table, column)


def read_positions(
    table: Table, layout: TableLayout, crs: str | None
) -> tuple[pl.Series, pl.Series] | None:
    """Return each row's latitude and longitude in WGS 84, or None without coordinate columns.

    Coordinates that are not degrees are converted from `crs`. The position (0, 0) counts as
    missing.
    """
    north, east = (
        column_of(table, layout, "latitude", "y"),
        column_of(table, layout, "longitude", "x"),
    )
    if north is None or east is None:
        return None
    y, x = (read_coordinates(table, layout, column) for column in (north, east))
    y, x = (without_missing_codes(table, values, values.abs() > 360) for values in (y, x))
    is_missing = ((x == 0) & (y == 0)).fill_null(True)
    y, x = y.set(is_missing, None), x.set(is_missing, None)
    is_degrees = (y.abs() <= 180).sum() >= y.count() / 2
    if not is_degrees and not crs:
        problem = "its coordinates are not in degrees, and it names no coordinate system"
        raise table.error(problem, "Pass --crs, such as --crs EPSG:3006.", column=north)
    if is_degrees:
        table.use(north, "latitude", "°")
        table.use(east, "longitude", "°")
    elif crs:
        table.use(north, "y", crs)
        table.use(east, "x", crs)
        degrees = transformer(checked_crs(table, crs), WGS84).transform(
            x.fill_null(0).to_list(), y.fill_null(0).to_list()
        )
        x, y = (pl.Series(values, dtype=pl.Float64).set(is_missing, None) for values in degrees)
    outside = ~(y.is_between(-90, 90) & x.is_between(-180, 360)).fill_null(True)
    table.reject(outside, "{} is not a place on Earth", north, whole_row=False)
    x = x.zip_with((x <= 180).fill_null(True), x - 360)
    return y.set(outside, None), x.set(outside, None)


def checked_crs(table: Table, text: str) -> str:
    """Return the standard name of a coordinate system, and refuse an unknown one."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return str(CRS.from_user_input(text).to_string())
    except CRSError:
        problem = f"the coordinate system {quote(text)} is not known"
        raise table.error(problem, "Pass --crs with a code such as EPSG:3006.") from None
