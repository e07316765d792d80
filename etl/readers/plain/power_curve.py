"""Power curves as a column of speeds and one of power, or one for each air density."""

import re

import polars as pl

from windyield.etl.cells.facts import number_in_titles
from windyield.etl.cells.numbers import numbers
from windyield.etl.cells.units import to_si
from windyield.etl.columns.channels import choose_measures, unclear_speed
from windyield.etl.columns.layout import Layout, column_of
from windyield.etl.columns.roles import is_power
from windyield.etl.columns.stated_units import unit_of
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.account import note_unused, reading_of
from windyield.etl.readers.assembly.curve_points import STANDARD_DENSITY_KG_M3, points_to_cut_out
from windyield.etl.reading import Reading
from windyield.etl.words import shown_list

# Outside this range, a highest power without a unit could as well be in MW or W.
PLAIN_KW = (30, 30_000)
_DENSITY = re.compile(r"(?<![\d.,])(?:0[.,][89]|1[.,][0-4])\d{0,2}(?![\d])(?! ?MW)")


def read(layout: Layout) -> Reading:
    table = layout.table()
    table.require_rows()
    powers = _power_columns(table, layout)
    speed_ms = _speeds(table, powers)
    tables = []
    for number, column in enumerate(powers, 1):
        points = table.select(speed=speed_ms, power=_power_kw(table, column)).drop_nulls().unique()
        tables.append(
            points_to_cut_out(table.source, points.rows(), None).with_columns(
                curve_id=pl.lit(table.source.stem()),
                table_no=number,
                air_density_kg_m3=_density(table, column),
                rotor_diameter_m=pl.lit(number_in_titles(table, "diameter"), pl.Float64),
            )
        )
    note_unused(table)
    return reading_of(table, "power curve table", power_curves=pl.concat(tables))


def _power_columns(table: Table, layout: Layout) -> list[int]:
    columns = [at for at, header in enumerate(table.headers) if is_power(header)]
    if table.options.columns.get("power_kw") or not columns:
        return [column_of(table, layout, "power_kw") or 0]
    densities = {match[0] for at in columns if (match := _DENSITY.search(table.headers[at]))}
    if len(columns) > max(1, len(densities)):
        problem = f"it has several curves: {shown_list(table.headers[at] for at in columns)}"
        raise table.error(problem, "Choose one with --column power_kw=HEADER.")
    return columns


def _speeds(table: Table, powers: list[int]) -> pl.Series:
    speeds = [m for m in choose_measures(table, taken=powers) if m.quantity == "speed"]
    if len(speeds) != 1:
        raise unclear_speed(table)
    column, unit = speeds[0].column, speeds[0].unit
    table.use(column, "speed", unit or "m/s")
    values = numbers(table, column, most=200)
    table.reject(values.is_null(), "the row has no speed", column)
    return to_si(values, unit, "speed")


def _power_kw(table: Table, column: int) -> pl.Series:
    unit = unit_of(table, column, "power_kw", "power")
    values = numbers(table, column)
    if unit is None:
        if not values.top_k(1).is_between(*PLAIN_KW).all():
            problem = "the power has no unit, and its size does not show one"
            raise table.error(problem, "Pass --unit power_kw=kW, MW or W.", column=column)
        table.note("Power has no unit: kW was assumed (--unit).")
    table.use(column, "power_kw", unit or "kW")
    return to_si(values, unit, "power")


def _density(table: Table, column: int) -> float:
    titles = [line for line in table.titles if re.search(r"(?i)dens|kg/m", line)]
    for text in (table.headers[column], *titles):
        if match := _DENSITY.search(text):
            return float(match[0].replace(",", "."))
    table.note(f"The curve names no air density: {STANDARD_DENSITY_KG_M3} kg/m³ was assumed.")
    return STANDARD_DENSITY_KG_M3
