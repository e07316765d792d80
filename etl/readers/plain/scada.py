"""Read SCADA tables, which have a turbine's output and its wind measurements.

The output is loaded as an asset, and the wind as a station with the same id.
"""

import re
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace

import polars as pl

from windyield.common.errors import InputError
from windyield.etl.cells.times.periods import RowPeriods
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.measured_values import read_measure
from windyield.etl.columns.measures import SERIES_ROLES, Measure
from windyield.etl.columns.output.records import Records
from windyield.etl.columns.output.setpoints import read_setpoint_kw
from windyield.etl.columns.roles import OUTPUT_ROLES
from windyield.etl.columns.turbine_state import read_state
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.channel_values import read_channels
from windyield.etl.readers.plain import production, time_series
from windyield.etl.reading import Reading, SeriesBlock, Station

# A turbine logs dozens of temperatures and angles, and few of them describe the weather.
_AMBIENT_TEMPERATURE = re.compile(r"(?i)amb|out|ext|air|ute|ude|omgiv|^ot[ _]|^temp\w*( ?\(.*\))?$")
_MACHINE_ANGLE = re.compile(r"(?i)vane|relativ|nacelle|yaw|cable|misalign")


def is_scada(layout: TableLayout) -> bool:
    """Return whether the table has both wind speed and output, and no option asks for only one."""
    options = layout.sheet.options
    has_both = "speed" in layout.wind and layout.has("power_kw", "energy_kwh", "cumulative_kwh")
    wants_wind_alone = options.station and layout.kind == "series"
    # A column that --column names is wanted, whichever of the two kinds was named.
    mapped = mapped_headers(options).keys()
    other_side = OUTPUT_ROLES if layout.kind == "series" else SERIES_ROLES
    wants_one = (options.kind or wants_wind_alone) and mapped.isdisjoint(other_side)
    return has_both and not (wants_one or layout.months)


def read(layout: TableLayout) -> Reading:
    """Read the output and the wind.

    If --column maps only the wind and the output cannot be read, the wind is loaded alone, with a
    note.
    """
    try:
        return _read_output_and_wind(replace(layout, kind="production"))
    except InputError as error:
        # If --column maps only the wind, the output is optional.
        mapped = mapped_headers(layout.sheet.options).keys()
        if layout.kind != "series" or not mapped or not mapped.isdisjoint(OUTPUT_ROLES):
            raise
        reading = time_series.read(layout)
        reading.notes.insert(0, f"The output was left out: {error.problem}. {error.remedy}".strip())
        return reading


def _read_output_and_wind(layout: TableLayout) -> Reading:
    """Read the output, and add the wind if the rows are shorter than months and name a turbine."""
    table = layout.table()
    meter = production.read_rows(table, layout)
    times, ids = meter.periods, meter.ids
    if times is None or ids is None:
        return production.production_reading(table, meter)
    # Reject conflicting rows first, so that they are left out of the wind too.
    meter = _with_state(table, layout, meter.frame, production.deduplicate(table, meter))
    series: list[SeriesBlock] = []
    is_wind_required = not table.options.columns.keys().isdisjoint(SERIES_ROLES)
    ids = ids if table.options.station is None else _ids_from_station_option(table, ids)
    with nullcontext() if is_wind_required else table.optional_columns("The wind"):
        series = list(_wind_blocks(table, layout, times, ids))
    names = dict.fromkeys(channel.station_id for block in series for channel in block.values)
    reading = production.production_reading(table, meter)
    if series:
        reading.format, reading.series = "SCADA table", series
        reading.stations = [Station(name, "turbine") for name in names]
    return reading


def _with_state(
    table: Table, layout: TableLayout, rows: pl.DataFrame, meter: production.ProductionRows
) -> production.ProductionRows:
    """Add the turbine's state and set-point. Of rows that repeat a time, the first gives them.

    `rows` has the period and energy of each of the table's lines, and `meter` has no duplicates.
    """
    power_kw = (rows["energy_kwh"] * 3600 / rows["interval_s"]).to_numpy()
    setpoint_kw = read_setpoint_kw(table, layout, Records(rows, table.kept), power_kw)
    status = read_state(table, layout, pl.Series(~(power_kw <= 0)))
    read = {"status": status, "setpoint_kw": setpoint_kw}
    columns = {name: values for name, values in read.items() if values is not None}
    if not columns:
        return meter
    keys = ["asset_id", "time_utc"]
    states = rows.select(*keys, **columns).filter(table.kept).unique(keys, keep="first")
    return replace(meter, frame=meter.frame.join(states, keys, "left", maintain_order="left"))


def _ids_from_station_option(table: Table, ids: pl.Series) -> pl.Series:
    """Return --station as the id of every row, and raise if there are several turbines."""
    if ids.filter(table.kept).n_unique() > 1:
        raise table.option_error(
            "--station names one, but it has several turbines", "Leave it out."
        )
    return pl.repeat(table.options.station, table.height, eager=True)


def _wind_blocks(
    table: Table, layout: TableLayout, times: RowPeriods, ids: pl.Series
) -> Iterator[SeriesBlock]:
    """Read each turbine's wind and air channels from the columns not used for output."""
    measures = time_series.find_measures(table, layout, [column for column, _ in table.uses])
    measures = _without_unreadable_speeds(table, list(filter(_is_ambient, measures)))
    return time_series.blocks_by_station(table, times, read_channels(table, measures), ids, None)


def _without_unreadable_speeds(table: Table, measures: list[Measure]) -> list[Measure]:
    """Leave out the columns that are only named like a speed, as long as a true one remains."""
    speeds = [each for each in measures if each.quantity.startswith("speed") and each.by_name]
    errors = {}
    for measure in speeds if len(speeds) > 1 else []:
        try:
            read_measure(table.trial(), measure)
        except InputError as error:
            errors[measure] = error
    readable = [each for each in measures if each not in errors]
    if not any(each.quantity == "speed" for each in readable):
        return measures
    for measure, failure in errors.items():
        table.leave_out(measure.column, failure.problem, failure.remedy)
    return readable


def _is_ambient(measure: Measure) -> bool:
    """Return whether a column measures the weather, and not a machine temperature or angle."""
    if measure.by_name and measure.quantity == "temperature":
        return bool(_AMBIENT_TEMPERATURE.search(measure.name))
    is_angle = measure.by_name and measure.quantity.startswith("direction")
    return not (is_angle and _MACHINE_ANGLE.search(measure.name))
