"""Read the positions of a layout's turbines, in degrees or in the unit of the site's crs."""

import math
import re

import polars as pl

from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.units import conversion_factor
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.positions import read_coordinates
from windyield.etl.columns.stated_units import unit_of
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

# Layouts for studies of wakes are often in rotor diameters.
_IN_DIAMETERS = re.compile(r"[(\[](D|(?i:(rotor )?diameters))[)\]]")
_FEET = re.compile(r"(?<![\d.] )(?<![\w/])(ft(US)?|FT|(?i:feet|foot))(?![\w/])")
_OTHER_DISTANCES = re.compile(r"(?i)\bdistances?( are)?( in |\W+)(km|kilom|mi\b|miles|yd|yards)")
_ELEVATIONS = re.compile(r"(?i)elev|altitude|ground|depth|\bz\b")
_SIZES = re.compile(r"(?i)hub|height|rotor|diam")
_EPSG_CODE = re.compile(r"(?i)EPSG\W{0,3}([0-9]{4,5})")


def read_layout_positions(
    table: Table, layout: TableLayout, crs: str | None
) -> tuple[dict[str, pl.Series], str | None]:
    """Return the columns `x`, `y` and `is_degrees`, and the unit of length that the file states.

    Lengths are converted to the unit of `crs`, or to metres without one. Where the file states no
    unit, they are in that unit already.
    """
    is_geographic = layout.has("latitude") and layout.has("longitude")
    roles = ("longitude", "latitude") if is_geographic else ("x", "y")
    columns = [layout.roles[role][0] for role in roles]
    axes = list(zip(columns, roles, strict=True))
    units = [None if is_geographic else _stated_unit(table, *each) for each in axes]
    x, y = (_read_axis(table, layout, *each) for each in axes)
    unit = units[0] or units[1]
    is_degrees = is_geographic or (unit in (None, "m") and _look_like_degrees(table, x, y))
    if not is_degrees:
        _check_stated_crs(table, columns, crs)
        if not unit:
            _check_units_in_remarks(table, crs)
        else:
            x, y = (
                values * _factor_to_crs(table, own or unit, crs)
                for values, own in zip((x, y), units, strict=True)
            )
    flags = pl.repeat(is_degrees, table.height, eager=True)
    return {"x": x, "y": y, "is_degrees": flags}, unit


def remarks_in_feet(table: Table) -> list[str]:
    """Return the parts of the titles and footnotes that name feet, other than for elevations."""
    clauses = (part for line in table.remarks() for part in re.split(r"; |\. ", line))
    return [each for each in clauses if _FEET.search(each) and not _ELEVATIONS.search(each)]


def _check_units_in_remarks(table: Table, crs: str | None) -> None:
    """Refuse X and Y without a unit if a remark may mean that they are not in the crs's unit."""
    in_feet = [each for each in remarks_in_feet(table) if not _SIZES.search(each)]
    remarks = in_feet if in_feet and _factor_to_crs(table, "ft", crs) != 1 else []
    for remark in remarks or filter(_OTHER_DISTANCES.search, table.remarks()):
        problem = f"it says {quote(remark, 80)}, and X and Y have no unit"
        raise table.error(problem, "Add (m), (km) or (ft) to their headers.")


def _stated_unit(table: Table, column: int, role: str) -> str | None:
    """Return the unit of length that the file states for X or Y, or None."""
    if _IN_DIAMETERS.search(table.headers[column]):
        raise table.error("it is in rotor diameters", "Give it in metres.", column=column)
    return unit_of(table, column, role, "length")


def _read_axis(table: Table, layout: TableLayout, column: int, role: str) -> pl.Series:
    """Read one coordinate, which every turbine must have."""
    table.use(column, role)
    is_length = role in ("x", "y")
    values = read_numbers(table, column) if is_length else read_coordinates(table, layout, column)
    table.reject(values.is_null(), "the turbine has no position", column, remedy="Fill it in.")
    return values


def _look_like_degrees(table: Table, x: pl.Series, y: pl.Series) -> bool:
    """Return whether X and Y could be degrees, and as metres would span less than a rotor."""
    spans = (pl.col(name).max() - pl.col(name).min() < 5 for name in "xy")
    are_degrees = pl.all_horizontal(
        *spans, pl.col("y").abs().max() <= 90, (pl.col("x") % 1 != 0).any()
    )
    return bool(table.select(x=x, y=y).select(are_degrees).item())


def _check_stated_crs(table: Table, columns: list[int], crs: str | None) -> None:
    """Refuse a layout whose headers or titles name other EPSG codes than the site's."""
    text = " ".join([*(table.headers[column] for column in columns), *table.titles])
    stated, given = _EPSG_CODE.findall(text), _EPSG_CODE.fullmatch(crs or "")
    if stated and given and given[1] not in stated:
        problem = f"it says EPSG:{stated[0]}, and the site's crs is {given[0]}"
        raise table.error(problem, "Correct one of them.")


def _factor_to_crs(table: Table, unit: str, crs: str | None) -> float:
    """Return the factor from a unit of length to that of a coordinate system, or to metres."""
    unit_m = conversion_factor(unit, "length")
    if crs is None:
        return unit_m
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        system = CRS.from_user_input(crs)
    except CRSError:
        problem = f"the site's crs, {quote(crs)}, is not known"
        raise table.error(problem, "Write a code such as EPSG:3006.") from None
    if not system.is_projected:
        problem = f"its coordinates are in {unit}, and the site's crs, {quote(crs)}, is in degrees"
        raise table.error(problem, "Give the crs of its map, such as EPSG:3006.")
    factor = float(unit_m / system.axis_info[0].unit_conversion_factor)
    # A header's "ft" is the system's own foot, though the US survey foot is 2 ppm longer.
    return 1.0 if math.isclose(factor, 1, rel_tol=1e-4) else factor
