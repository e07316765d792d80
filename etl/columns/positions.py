"""Read positions, given as latitude and longitude or in a projected coordinate system."""

import re

import polars as pl

from windyield.etl.cells.numbers import (
    read_bounded_numbers,
    read_coordinate_degrees,
    read_numbers,
    without_missing_codes,
)
from windyield.etl.cells.unit_text import header_unit
from windyield.etl.cells.units import conversion_factor, to_si
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.stated_units import (
    check_default_unit,
    stated_unit,
    unit_in_labels,
    unit_of,
)
from windyield.etl.grid.table import Table
from windyield.etl.squares import WGS84, transformer
from windyield.etl.words import name_key, quote

_AXES = ("latitude", "longitude", "x", "y")
_PACKED = re.compile(r"(?i)\bd{1,3}((?:mm)?(?:ss)?)(?:(?<=[ms])|(?=[.,]mm))(?:[.,](?:m*s*))?\b")
_HEMISPHERE = r"^([nsew]|north|south|east|west)$"
_SOUTH_OR_WEST = re.compile(r"(?i)[(\[] ?(?:°|º|deg\w*)?[ _]?(?:s|w|south|west) ?[)\]]")


def read_lengths_m(table: Table, column: int, role: str, low_m: float, high_m: float) -> pl.Series:
    """Read a column of lengths in metres. Codes outside the bounds become null."""
    unit = unit_of(table, column, role, "length")
    table.use(column, role, unit or "m")
    size_m = conversion_factor(unit or "m", "length")
    values = read_bounded_numbers(table, column, low_m / size_m, high_m / size_m)
    if unit is None:
        check_default_unit(table, column, role, "length", values, (low_m, high_m))
    return to_si(values, unit, "length")


def read_coordinates(
    table: Table, layout: TableLayout, column: int, crs: str | None = None
) -> pl.Series:
    """Read a column of coordinates, in degrees, or else in the unit of `crs` or in metres.

    Latitudes and longitudes may have minutes and seconds. X and Y with no unit are not converted.
    """
    role = next((role for role in _AXES if column in layout.roles.get(role, [])), "x")
    if role in ("latitude", "longitude"):
        # A title or a column of units speaks of the wind's direction, and not of these.
        unit = unit_in_labels(table, column, role, "direction")
        unit = stated_unit(table, column, role, "direction", unit)
        degrees = to_si(read_coordinate_degrees(table, column), unit, "direction")
        degrees = _with_hemisphere(table, column, role, _from_packed(table, column, degrees))
        if _SOUTH_OR_WEST.search(header := table.headers[column]) and (degrees >= 0).all():
            table.note(f"{quote(header)} was made negative, as it counts to the south or west.")
            return -degrees
        return degrees
    unit = unit_of(table, column, role, "length")
    values = read_numbers(table, column)
    if unit is None:
        return values
    factor = conversion_factor(unit, "length") / (_crs_unit_m(table, crs) if crs else 1)
    # A grid in US survey feet heads them as feet too.
    return values if abs(factor - 1) < 1e-5 else values * factor


def _from_packed(table: Table, column: int, values: pl.Series) -> pl.Series:
    """Convert numbers whose header says DD.MMSS or DDMM.MM to degrees. Others are unchanged."""
    found = _PACKED.search(table.headers[column])
    if not found or table.text(column).str.contains(r"\d[^\d.,]+\d").any():
        return values
    # Moved to the form DDMM.SS or DDMM.MM.
    digits = (values.abs() * 100.0 ** (1 - len(found[1]) // 2)).round(8)
    whole, minutes = digits // 100, digits % 100
    if "s" in found[0].lower():
        minutes = minutes.floor() + (minutes % 1) * 100 / 60
    if (minutes >= 60).any():
        problem = f"its values do not fit {quote(found[0])}"
        raise table.error(problem, "Correct the header.", column=column)
    table.note(f"{quote(table.headers[column])} was converted to decimal degrees.")
    return ((whole + minutes / 60) * values.sign()).round(7)


def _with_hemisphere(table: Table, column: int, role: str, degrees: pl.Series) -> pl.Series:
    """Make degrees negative where a column of their own says S or W."""
    letters, negative = ("ns", "s") if role == "latitude" else ("ew", "w")
    for other, header in enumerate(table.headers):
        is_named = name_key(header) == letters or re.search(r"(?i)hemi", header)
        if other == column + 1 or is_named:
            sides = table.text(other).str.to_lowercase().str.extract(_HEMISPHERE).str.head(1)
            is_all = 0 < sides.count() == table.text(other).count()
            if is_all and sides.drop_nulls().is_in(list(letters)).all():
                table.use(other, "hemisphere")
                return (-degrees.abs()).zip_with(sides.eq_missing(negative), degrees)
    return degrees


def _crs_unit_m(table: Table, crs: str) -> float:
    """Return the length of a projected coordinate system's unit, or 1 for one in degrees."""
    from pyproj import CRS

    system = CRS.from_user_input(checked_crs(table, crs))
    return float(system.axis_info[0].unit_conversion_factor) if system.is_projected else 1.0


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
    y, x = (read_coordinates(table, layout, column, crs) for column in (north, east))
    y, x = (without_missing_codes(table, values, values.abs() > 360) for values in (y, x))
    is_missing = ((x == 0) & (y == 0)).fill_null(True)
    y, x = y.set(is_missing, None), x.set(is_missing, None)
    is_degrees = (y.abs() <= 180).sum() >= y.count() / 2
    is_degrees &= not (y.count() and header_unit(table.headers[north], "length").unit)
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
