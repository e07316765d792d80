"""Read time series of wind or capacity factor from masts, stations and reanalysis points."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from windyield.etl.cells.free_text import height_in_titles
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.times.periods import RowPeriods, TimeConvention, row_stamps, to_periods
from windyield.etl.cells.times.stamps import Timestamps
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.measure_remarks import with_units_from_remarks
from windyield.etl.columns.measures import SERIES_ROLES, WIND, Measure, dimension
from windyield.etl.columns.positions import read_lengths_m
from windyield.etl.columns.roles import TIME_ROLES
from windyield.etl.columns.time_columns import detect_time_convention, names_months, time_columns
from windyield.etl.columns.value_meanings import keep_measured_rows
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.channel_values import ChannelValues, read_channels
from windyield.etl.readers.assembly.merra_heights import (
    ABOVE_DISPLACEMENT_M,
    above_ground_m,
    displacement_note,
)
from windyield.etl.readers.assembly.series_blocks import split_into_blocks
from windyield.etl.readers.assembly.stations import TableStations
from windyield.etl.readers.assembly.table_reading import build_reading
from windyield.etl.reading import ChannelMetadata, Reading, SeriesBlock, StationKind


def read(layout: TableLayout) -> Reading:
    """Read a time series table, which may have several stations or heights in its rows."""
    table = layout.table()
    keep_measured_rows(table)
    product = _reanalysis_product(table)
    columns = time_columns(table, layout)
    clock = detect_time_convention(table, layout, columns)
    stamps = row_stamps(table, columns, clock, names_months(table, layout, columns))
    stations = TableStations(table, layout, product)
    heights_m = _row_heights_m(table, layout)
    groups = stations.ids if stations.has_several else None
    if heights_m is not None:
        groups = stations.ids + " " + heights_m.cast(pl.String)
    times = to_periods(table, stamps, _reanalysis_clock(table, product, stamps, clock), groups)
    measures = find_measures(table, layout, columns)
    if product and product.startswith("MERRA"):
        measures = _add_displacement(table, measures)
    channels = read_channels(table, measures)
    kind: StationKind = "reanalysis" if product else "series"
    is_index = table.options.kind == "index" or layout.wind == {"capacity_factor"}
    station_list = stations.as_stations("index" if is_index else kind)
    if groups is None and station_list:
        series = list(split_into_blocks(times, channels, station_list[0].station_id, table.kept))
    else:
        series = list(blocks_by_station(table, times, channels, stations.ids, heights_m))
    format = f"{product} point table" if product else "time series table"
    return build_reading(table, format, stations=station_list, series=series, clock=times.clock)


def find_measures(table: Table, layout: TableLayout, time_columns: list[int]) -> list[Measure]:
    """Identify the measurement columns among those that have no other role.

    If a speed's header lacks a height or unit, it is taken from the titles or a unit column.
    """
    roles = layout.roles.keys() - {*SERIES_ROLES, *TIME_ROLES}
    taken = {column for role in roles for column in layout.roles[role]}.union(time_columns)
    height_m = height_in_titles(table)
    measures = [
        replace(measure, height_m=measure.height_m or height_m)
        if dimension(measure.quantity).startswith("speed")
        else measure
        for measure in with_units_from_remarks(table, choose_measures(table, taken=taken))
    ]
    speeds = {measure.unit: measure for measure in measures if measure.quantity == "speed"}
    if None in speeds and (others := [unit for unit in speeds if unit not in (None, "m/s")]):
        problem = f"it has no unit, and another speed is in {others[0]}"
        raise table.error(problem, "Pass --unit speed=UNIT.", column=speeds[None].column)
    return measures


def _reanalysis_product(table: Table) -> str | None:
    """Identify a reanalysis product from the titles, headers or file name, or return None."""
    headers = {header.lower() for header in table.headers}
    for text in (" ".join(table.titles), " ".join(headers), table.source.name.split("/")[-1]):
        if re.search(r"(?i)(?<![a-z])merra", text):
            return "MERRA-2" if re.search(r"(?i)merra.?2", text) else "MERRA"
        if re.search(r"(?i)m2t1nx", text):
            return "MERRA-2"
        if re.search(r"(?i)(?<![a-z])era.?5", text):
            return "ERA5-Land" if re.search(r"(?i)era.?5.?land", text) else "ERA5"
    if {"u50m", "v50m"} <= headers:
        return "MERRA-2"
    return "ERA5" if "valid_time" in headers and headers & {"u10", "u100"} else None


def _add_displacement(table: Table, measures: list[Measure]) -> list[Measure]:
    """Add MERRA's mean displacement height, DISPH, to the heights of its 2 m and 10 m winds."""
    column = next(
        (index for index, name in enumerate(table.headers) if name.upper() == "DISPH"), None
    )
    low_winds = [
        measure
        for measure in measures
        if measure.quantity in WIND and measure.height_m in ABOVE_DISPLACEMENT_M
    ]
    if not low_winds or table.options.height_m:
        return measures
    displacement_m = (
        None if column is None else float(np.nanmean(read_numbers(table, column).to_numpy()))
    )
    table.note(displacement_note(displacement_m is not None))
    return [
        replace(measure, height_m=above_ground_m(measure.height_m, displacement_m))
        if measure in low_winds
        else measure
        for measure in measures
    ]


def _reanalysis_clock(
    table: Table, product: str | None, stamps: Timestamps, clock: TimeConvention
) -> TimeConvention:
    """Return the clock, with MERRA's half-past timestamps taken as the middle of the hour."""
    is_half_past = (stamps.local.dt.minute() == 30).all() and stamps.offset_s is None
    if product and product.startswith("MERRA") and is_half_past and not table.options.stamp:
        table.note("MERRA's stamps at half past were taken as the middle of the hour (--stamp).")
        return replace(clock, stamp="middle")
    return clock


def _row_heights_m(table: Table, layout: TableLayout) -> pl.Series | None:
    """Return the measurement height of each row, or None if no column gives it."""
    column = column_of(table, layout, "height_m")
    if column is None or table.options.height_m:
        return None
    heights_m = read_lengths_m(table, column, "height_m", 0, 1000).round(2)
    table.reject(heights_m.is_null(), "the row has no height", column)
    return heights_m


def blocks_by_station(
    table: Table,
    times: RowPeriods,
    channels: ChannelValues,
    ids: pl.Series,
    heights_m: pl.Series | None,
) -> Iterator[SeriesBlock]:
    """Yield the series blocks of each station and, if `heights_m` is given, each height."""
    keys = pl.DataFrame({"id": ids, "height_m": heights_m}).with_row_index("row")
    groups = keys.filter(table.kept).group_by("id", "height_m", maintain_order=True).agg("row")
    for station_id, height_m, rows in zip(*groups.get_columns(), strict=True):
        group_channels = channels
        if height_m is not None:
            suffix = f" {height_m:g} m" if groups["height_m"].n_unique() > 1 else ""
            group_channels = channels.renamed(partial(_at_height, height_m, suffix))
        yield from split_into_blocks(times, group_channels, station_id, rows)


def _at_height(height_m: float, suffix: str, channel: ChannelMetadata) -> ChannelMetadata:
    """Return the channel with its height set and `suffix` added to its name and its sensor's."""
    sensor = channel.sensor and channel.sensor + suffix
    return replace(channel, name=channel.name + suffix, height_m=height_m, sensor=sensor)
