"""Read a wind atlas given as a list of points, such as the Swedish MIUU model."""

import re

import polars as pl

from windyield.etl.cells.free_text import height_in_titles, length_in_titles
from windyield.etl.columns.channels import choose_measures, unclear_speed_error
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.measure_remarks import with_units_from_remarks
from windyield.etl.columns.measured_values import read_measure
from windyield.etl.columns.measures import Measure
from windyield.etl.columns.positions import checked_crs, read_coordinates, read_lengths_m
from windyield.etl.columns.stated_units import check_default_unit
from windyield.etl.grid.separators import SPACE
from windyield.etl.grid.sheet import Sheet
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.atlas_maps import MAX_MEAN_SPEED_MS, atlas_height_m, cell_size
from windyield.etl.readers.assembly.merging import indexed_frame, one_per_key
from windyield.etl.readers.assembly.table_reading import build_reading, note_unused_columns
from windyield.etl.reading import AtlasGrid, Reading
from windyield.etl.squares import RT90, WGS84
from windyield.etl.words import name_key

SWEREF_99_TM = "EPSG:3006"
MIUU_CELL_M = 500
# A yearly mean above this is found only on a few peaks.
_MOST_WITHOUT_UNIT_MS = 20
MIUU_HEADERS = ["N", "E", "Wind Speed", "Ground Level"]
# Sweden's northings, and its eastings in each national grid.
_NORTH_M = (6_050_000, 7_750_000)
_EAST_M = {SWEREF_99_TM: (180_000, 1_000_000), RT90: (1_150_000, 1_950_000)}
_MIUU_ROW = re.compile(r"[67]\d{6}([.,]\d+)? \d{6,7}([.,]\d+)?( -?[\d.,]+){2}")


def miuu_layout(sheet: Sheet) -> TableLayout | None:
    """Return the layout of a MIUU file (north, east, speed, ground level), or None for others.

    This covers files with no header, and those where spaces separate both the columns and the words
    of their names.
    """
    first = sheet.rows[0] if sheet.rows else []
    has_spaced_header = (
        sheet.separator == SPACE and name_key("".join(first)) == "newindspeedgroundlevel"
    )
    first_row = 1 if has_spaced_header else 0
    rows = [row for row in sheet.rows[first_row:][:20] if row]
    if not rows or not all(_MIUU_ROW.fullmatch(" ".join(row)) for row in rows):
        return None
    roles = {"y": [0], "x": [1], "ground_m": [3]}
    return TableLayout(
        sheet=sheet,
        header_row=first_row - 1,
        first_row=first_row,
        headers=MIUU_HEADERS,
        roles=roles,
        kind="atlas",
    )


def read(layout: TableLayout) -> Reading:
    """Read the points as an atlas grid for each height."""
    table = layout.table()
    table.require_rows()
    points = {
        axis: _read_coordinates(table, layout, axis, role)
        for axis, role in (("x", "longitude"), ("y", "latitude"))
    }
    axes = [table.headers[index].lower() for role in "yx" for index in layout.roles.get(role, [])]
    is_swedish = bool(axes) and ("öst" in axes[-1] or "miuu" in table.name.lower())
    is_miuu = is_swedish or list(map(name_key, axes)) == ["n", "e"]
    crs = _infer_crs(table, points["x"], points["y"], is_miuu)
    is_miuu = is_miuu and crs in _EAST_M
    for column in layout.roles.get("ground_m", [])[:1]:
        with table.optional_column(column):
            points["ground_m"] = read_lengths_m(table, column, "ground_m", -90, 6000)
    measures = with_units_from_remarks(table, choose_measures(table))
    speeds = [measure for measure in measures if measure.quantity == "speed"]
    by_height = {
        str(_height_m(table, measure)): _read_speeds_ms(table, measure) for measure in speeds
    }
    if len(by_height) != max(1, len(speeds)):
        raise unclear_speed_error(table)
    note_unused_columns(table)
    cells = one_per_key(table, indexed_frame(**points, **by_height), ["x", "y"], "a point")
    width, height = (MIUU_CELL_M, MIUU_CELL_M) if is_miuu else cell_size(table.name, cells)
    grids = [
        AtlasGrid(crs, float(name), width, height, [cells.select(*points, speed_ms=name)], True)
        for name in by_height
    ]
    return build_reading(table, "MIUU grid" if is_miuu else "atlas table", atlases=grids)


def _read_coordinates(table: Table, layout: TableLayout, axis: str, role: str) -> pl.Series:
    """Read the `x` or `y` coordinates, and reject the rows that have none."""
    column = column_of(table, layout, axis, role)
    assert column is not None
    table.use(column, axis)
    table.reject(table.cells(column).is_null(), "the row has no position", column)
    values = read_coordinates(table, layout, column, table.options.crs)
    table.reject(values.is_null(), "the row has no position", column)
    return values


def _infer_crs(table: Table, x: pl.Series, y: pl.Series, is_miuu: bool) -> str:
    """Return --crs if given, or else infer WGS 84 or a Swedish grid from the coordinates."""
    if table.options.crs:
        return checked_crs(table, table.options.crs)
    if (y.abs() <= 90).all() and (x.abs() <= 360).all():
        return WGS84
    for crs, east_m in _EAST_M.items():
        inside = x.is_between(*east_m) & y.is_between(*_NORTH_M)
        if is_miuu and inside.sum() > inside.count() / 2:
            table.reject(
                ~inside, "the point is outside Sweden", remedy="Correct it, or pass --crs."
            )
            name = "SWEREF 99 TM" if crs == SWEREF_99_TM else "RT90"
            table.note(f"N and E were taken as {name}, as in the MIUU model (--crs).")
            return crs
    raise table.error("it names no coordinate system", "Pass --crs, such as --crs EPSG:3006.")


def _height_m(table: Table, speed: Measure) -> float:
    """Return a speed column's height from its header, the titles, or the file's name."""
    height_m = speed.height_m or length_in_titles(table, "height|höjd") or height_in_titles(table)
    if height_m is None:
        name_match = re.fullmatch(r"(?i)miuu\D*(\d{2,3})", table.source.stem())
        notes = ["The height was taken from the file's name (--height)."] if name_match else []
        height_m = (
            float(name_match[1])
            if name_match
            else atlas_height_m(table.source, table.options, notes)
        )
        table.note(notes[0])
    return height_m


def _read_speeds_ms(table: Table, speed: Measure) -> pl.Series:
    """Read mean speeds, rejecting impossible values and treating zero as missing."""
    values, unit = read_measure(table, speed)
    table.use(speed.column, "speed", unit, _height_m(table, speed))
    if speed.unit is None:
        check_default_unit(
            table, speed.column, "speed", "speed", values, (0, _MOST_WITHOUT_UNIT_MS)
        )
    impossible = ~values.is_between(0, MAX_MEAN_SPEED_MS).fill_null(True)
    table.reject(impossible, "{} cannot be a mean wind speed", speed.column, whole_row=False)
    return values.set(impossible | (values == 0).fill_null(False), None)
