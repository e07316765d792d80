"""SCADA: a turbine's output beside its wind. It becomes an asset and a station of one id."""

import re
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace

import polars as pl

from windyield.common.errors import InputError
from windyield.etl.cells.times.periods import Times
from windyield.etl.columns.layout import Layout
from windyield.etl.columns.measures import SERIES_ROLES, Measure
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.channel_values import read_channels
from windyield.etl.readers.plain import production, time_series
from windyield.etl.reading import Reading, SeriesBlock, Station

# A turbine logs dozens of temperatures and angles, and few are the air's.
_OF_THE_AIR = re.compile(r"(?i)amb|out|ext|air|ute|ude|omgiv|^ot[ _]|^temp\w*( ?\(.*\))?$")
_OF_THE_MACHINE = re.compile(r"(?i)vane|relativ|nacelle|yaw|cable|misalign")


def is_scada(layout: Layout) -> bool:
    """Both are wanted, unless an option asks for one."""
    options = layout.sheet.options
    has_both = "speed" in layout.wind and layout.has("power_kw", "energy_kwh", "cumulative_kwh")
    wants_wind_alone = options.station and layout.kind == "series"
    return has_both and not (options.kind or wants_wind_alone or layout.months)


def read(layout: Layout) -> Reading:
    try:
        return _read_both(replace(layout, kind="production"))
    except InputError as error:
        # Where only the wind is mapped, it is the output that stands at the side.
        if layout.kind != "series" or not layout.sheet.options.columns:
            raise
        reading = time_series.read(layout)
        reading.notes.insert(0, f"The output was left out: {error.problem}. {error.remedy}".strip())
        return reading


def _read_both(layout: Layout) -> Reading:
    table = layout.table()
    meter = production.read_rows(table, layout)
    times, ids = meter.periods, meter.ids
    if times is None or ids is None:
        return production.finished(table, meter)
    # Conflicting rows are set aside first, for the wind as for the output.
    meter = production.settled(table, meter)
    series: list[SeriesBlock] = []
    is_asked_for = not table.options.columns.keys().isdisjoint(SERIES_ROLES)
    ids = ids if table.options.station is None else _named(table, ids)
    with nullcontext() if is_asked_for else table.side_columns("The wind"):
        series = list(_wind(table, layout, times, ids))
    names = dict.fromkeys(channel.station_id for block in series for channel in block.values)
    reading = production.finished(table, meter)
    if series:
        reading.format, reading.series = "SCADA table", series
        reading.stations = [Station(name, "turbine") for name in names]
    return reading


def _named(table: Table, ids: pl.Series) -> pl.Series:
    if ids.filter(table.kept).n_unique() > 1:
        raise table.option_error(
            "--station names one, but it has several turbines", "Leave it out."
        )
    return pl.repeat(table.options.station, table.height, eager=True)


def _wind(table: Table, layout: Layout, times: Times, ids: pl.Series) -> Iterator[SeriesBlock]:
    measures = time_series.measures_of(table, layout, [column for column, _ in table.uses])
    channels = read_channels(table, list(filter(_is_of_the_air, measures)))
    return time_series.grouped(table, times, channels, ids, None)


def _is_of_the_air(measure: Measure) -> bool:
    if measure.by_name and measure.quantity == "temperature":
        return bool(_OF_THE_AIR.search(measure.name))
    is_angle = measure.by_name and measure.quantity.startswith("direction")
    return not (is_angle and _OF_THE_MACHINE.search(measure.name))
