"""Read power curves from a table, with either one row for each speed or one for each curve."""

import re
from dataclasses import replace

import polars as pl

from windyield.common.wording import power
from windyield.etl.cells.free_text import length_in_titles
from windyield.etl.cells.numbers import as_floats, read_numbers
from windyield.etl.cells.units import known_unit, to_si, unit_in
from windyield.etl.columns.channels import choose_measures, unclear_speed_error
from windyield.etl.columns.ids import id_column
from windyield.etl.columns.kinds import speeds_in_headers
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.measure_remarks import with_units_from_remarks
from windyield.etl.columns.measures import Measure
from windyield.etl.columns.roles import ID_ROLES, THRUST_HEADER, is_power
from windyield.etl.columns.stated_units import (
    given_unit,
    stated_unit,
    unit_of,
    unit_remedy,
    unit_with_titles,
)
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.curve_points import STANDARD_DENSITY_KG_M3, points_to_cut_out
from windyield.etl.readers.assembly.table_reading import build_reading, note_unused_columns
from windyield.etl.reading import Reading
from windyield.etl.words import quote, quote_list

# Outside this range, a highest power without a unit could as well be in MW or W.
PLAUSIBLE_RATING_KW = (30, 30_000)
# Turbines reach nine tenths of their rating at 9 to 16 m/s, which is over 20 in mph or km/h.
_MAX_RATED_SPEED_MS = 20
# Near cut-in, published coefficients pass 1.
_MAX_THRUST_COEFFICIENT = 3
_LOWEST_CUT_OUT_MS = 14
_DENSITIES_KG_M3 = (0.8, 1.5)
_CUT_OUT = re.compile(
    r"(?i)(?<!re-)\bcut.?out([^\d\n.]{0,25}?)(\d\d(?:[.,]\d+)?)(?![\d-]| ?min) ?([a-z/]*)"
)
_SHARE_OF_RATING = re.compile(r"(?i)(?<!\d)(?<!\d )(per ?cent|%|fraction|share) of (rated|nominal)")
_NAMES_DENSITY = re.compile(r"(?i)dens|dichte|kg/m|\brho\b|ρ")
_DENSITY = re.compile(r"(?<![\d.,])(?:0[.,][89]|1[.,][0-4])\d{0,2}(?![\d])(?! ?MW)")


def read(layout: TableLayout) -> Reading:
    """Read a table with a column of speeds, and a column of power for each air density."""
    table = layout.table()
    table.require_rows()
    powers = _power_columns(table, layout)
    speed, speed_ms = _read_speeds_ms(table, powers)
    thrusts = _read_thrusts(table, layout, speed_ms)
    cut_out_ms = _cut_out_ms(table, speed.unit, speed_ms)
    tables = []
    for number, column in enumerate(powers, 1):
        points = (
            table.select(speed=speed_ms, power=_read_power_kw(table, column)).drop_nulls().unique()
        )
        if speed.unit is None:
            _check_rated_speed(table, speed.column, points)
        tables.append(
            points_to_cut_out(table.source, points.rows(), cut_out_ms, thrusts).with_columns(
                curve_id=pl.lit(table.source.stem()),
                table_no=number,
                air_density_kg_m3=_air_density_kg_m3(table, column),
                rotor_diameter_m=pl.lit(length_in_titles(table, "diameter"), pl.Float64),
            )
        )
    note_unused_columns(table)
    return build_reading(table, "power curve table", power_curves=pl.concat(tables))


def read_curve_per_row(layout: TableLayout) -> Reading:
    """Read a table with one curve in each row, under headers that are the wind speeds."""
    table = layout.table()
    table.require_rows()
    speeds_ms = _speeds_in_headers_ms(table, layout)
    column = id_column(table, replace(layout, kind="assets"), "model", *ID_ROLES) or 0
    table.use(column, "curve_id")
    names = table.text(column)
    table.reject(names.is_null() | names.is_duplicated(), "{} does not name one curve", column)
    powers = pl.DataFrame({str(index): read_numbers(table, index) for index in speeds_ms})
    unit = _power_unit(table, min(speeds_ms), powers.max_horizontal().filter(table.kept))
    table.reject(
        powers.select(pl.sum_horizontal(pl.all() > 0) < 2).to_series(), "the row has no curve"
    )
    curves = []
    for row in table.kept.arg_true():
        powers_kw = to_si(pl.Series(powers.row(row), dtype=pl.Float64), unit, "power")
        points = [
            (ms, kw) for ms, kw in zip(speeds_ms.values(), powers_kw, strict=True) if kw is not None
        ]
        curves.append(
            points_to_cut_out(table.source, points, None).with_columns(
                curve_id=pl.lit(names[row]), table_no=1
            )
        )
    table.explained |= speeds_ms.keys()
    frame = pl.concat(curves).with_columns(air_density_kg_m3=_air_density_kg_m3(table, column))
    note_unused_columns(table)
    return build_reading(table, "power curve table", power_curves=frame)


def _speeds_in_headers_ms(table: Table, layout: TableLayout) -> dict[int, float]:
    """Return the speed that heads each column, in the unit of the options or the titles."""
    speeds = speeds_in_headers(layout)
    unit = stated_unit(table, min(speeds), "speed", "speed", None)
    unit = unit_with_titles(table, min(speeds), "speed", "speed", unit)
    converted = to_si(pl.Series(list(speeds.values())), unit, "speed")
    return dict(zip(speeds, converted, strict=True))


def _cut_out_ms(table: Table, speed_unit: str | None, speed_ms: pl.Series) -> float | None:
    """Return the cut-out speed that a title or footnote states, if the rows go on beyond it."""
    stated = {found.groups() for line in table.remarks() for found in _CUT_OUT.finditer(line)}
    if len(stated) != 1:
        return None
    before, number, after = stated.pop()
    unit = known_unit(after, "speed") or unit_in(before, "speed") or speed_unit
    cut_out_ms = float(to_si(pl.Series([float(number.replace(",", "."))]), unit, "speed")[0])
    if cut_out_ms < _LOWEST_CUT_OUT_MS or not (speed_ms > cut_out_ms).any():
        return None
    table.note(f"The curve ends at the cut-out speed that the file states, {cut_out_ms:g} m/s.")
    return cut_out_ms


def _read_thrusts(table: Table, layout: TableLayout, speed_ms: pl.Series) -> dict[float, float]:
    """Return the thrust coefficient by speed, or {} if there is no valid column of them.

    A column of thrust force in kN is not used.
    """
    named = [index for index, header in enumerate(table.headers) if THRUST_HEADER.fullmatch(header)]
    for column in layout.roles.get("thrust_coefficient", named)[:1]:
        with table.optional_column(column):
            values = read_numbers(table, column, most=100)
            if not values.filter(table.kept).is_between(0, _MAX_THRUST_COEFFICIENT).all():
                raise table.error(
                    f"a thrust coefficient lies between 0 and {_MAX_THRUST_COEFFICIENT}, and its "
                    "values do not"
                )
            table.use(column, "thrust_coefficient")
            return dict(table.select(speed=speed_ms, thrust=values).drop_nulls().iter_rows())
    return {}


def _power_columns(table: Table, layout: TableLayout) -> list[int]:
    """Find the columns of power. Several are allowed only if each names a different air density."""
    columns = [index for index, header in enumerate(table.headers) if is_power(header)]
    if "power_kw" in mapped_headers(table.options) or not columns:
        columns = layout.roles["power_kw"]
    densities = {match[0] for index in columns if (match := _DENSITY.search(table.headers[index]))}
    if len(columns) > max(1, len(densities)):
        problem = f"it has several curves: {quote_list(table.headers[index] for index in columns)}"
        if len({table.headers[index] for index in columns}) == 1:
            raise table.error(problem, "If they are parts of one, put them under one another.")
        raise table.error(problem, "Choose one with --column power_kw=HEADER.")
    return columns


def _read_speeds_ms(table: Table, powers: list[int]) -> tuple[Measure, pl.Series]:
    """Find the table's one column of wind speeds, and read it."""
    measures = [each for each in choose_measures(table, taken=powers) if each.quantity == "speed"]
    if len(measures) != 1:
        raise unclear_speed_error(table)
    (speed,) = with_units_from_remarks(table, measures)
    table.use(speed.column, "speed", speed.unit or "m/s")
    values = read_numbers(table, speed.column, most=200)
    table.reject(values.is_null(), "the row has no speed", speed.column)
    return speed, to_si(values, speed.unit, "speed")


def _check_rated_speed(table: Table, column: int, points: pl.DataFrame) -> None:
    """Refuse speeds with no unit, if the curve nears its full power later than it can in m/s."""
    is_near_full = pl.col("power") >= 0.9 * pl.col("power").max()
    speed = points.select(pl.col("speed").filter(is_near_full).min()).item()
    if speed and speed > _MAX_RATED_SPEED_MS and points.height > 2:
        problem = f"it has no unit, and the curve nears full power only at {speed:g}"
        raise table.error(problem, unit_remedy("speed", "speed"), column=column)


def _read_power_kw(table: Table, column: int) -> pl.Series:
    """Read a column of power, converted to kW."""
    values = read_numbers(table, column)
    return to_si(values, _power_unit(table, column, values.top_k(1)), "power")


def _power_unit(table: Table, column: int, highest: pl.Series) -> str:
    """Return the unit of power, checked against the `highest` power of each curve.

    Without a stated unit, kW is assumed if that gives a plausible rating.
    """
    unit = unit_of(table, column, "power_kw", "power")
    unit = unit or unit_in(" ".join(table.remarks()), "power")
    top_kw = to_si(highest, unit, "power").drop_nulls().top_k(1)
    remedy = "Pass --unit power_kw=W, kW or MW. For shares of the rating, give that: '2000 kW'."
    if unit is None:
        if share := _SHARE_OF_RATING.search(" ".join(table.remarks())):
            remedy = "Pass what 1 stands for: --unit power_kw='20 kW' for per cent of 2 MW."
            raise table.error(f"the power is given as {quote(share[0])}", remedy, column=column)
        if not top_kw.is_between(*PLAUSIBLE_RATING_KW).all():
            raise table.error(
                "the power has no unit, and its size does not show one", remedy, column=column
            )
        table.note("Power has no unit: kW was assumed (--unit).")
    elif (top_kw > PLAUSIBLE_RATING_KW[1]).any() and not given_unit(table, column, "power_kw"):
        problem = f"it says {unit}, but then reaches {power(top_kw[0])}, which no turbine does"
        raise table.error(problem, remedy, column=column)
    table.use(column, "power_kw", unit or "kW")
    return unit or "kW"


def _air_density_kg_m3(table: Table, column: int) -> float:
    """Return the air density in a column's header, the remarks or a column of its own.

    If none gives it, it is the standard density.
    """
    titles = list(filter(_NAMES_DENSITY.search, table.remarks()))
    for text in (table.headers[column], *titles):
        if match := _DENSITY.search(text):
            return float(match[0].replace(",", "."))
    for title in titles:
        if stated := re.search(r"(?i)dens\w*[^\d\n]{0,20}\d[\d.,]* ?(lb|slug|g)s?/\S+", title):
            problem = f"{quote(stated[0])} is not an air density in kg/m³"
            raise table.error(problem, "Write it in kg/m³, such as 1.225.")
    for other, header in enumerate(table.headers):
        if _NAMES_DENSITY.search(header) and not is_power(header):
            values = as_floats(table.text(other)).filter(table.kept).drop_nulls()
            if len(values) and values.is_between(*_DENSITIES_KG_M3).all():
                if values.n_unique() > 1:
                    problem = "its rows are for different air densities"
                    remedy = "Give each density a column, such as Power 1.225 (kW)."
                    raise table.error(problem, remedy, column=other)
                table.use(other, "density", "kg/m³")
                return float(values[0])
    table.note(f"The curve names no air density: {STANDARD_DENSITY_KG_M3} kg/m³ was assumed.")
    return STANDARD_DENSITY_KG_M3
