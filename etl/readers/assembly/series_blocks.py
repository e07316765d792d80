"""Builds the reading of a time series from a table, its times and its measures."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import polars as pl

from windyield.etl.cells.times.periods import Times
from windyield.etl.columns.measured_values import measured
from windyield.etl.columns.measures import WIND, Measure, sensor_key
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.account import note_unused, reading_of
from windyield.etl.readers.assembly.stations import check_one_station, station_for
from windyield.etl.reading import Channel, Reading, SeriesBlock, Station
from windyield.etl.words import shown_list

Channels = dict[Channel, pl.Series]


def series_reading(
    format: str,
    table: Table,
    times: Times,
    station: Station,
    measures: Sequence[Measure],
    missing: Collection[float | str] = (),
    values: Mapping[int, pl.Series] | None = None,
) -> Reading:
    """`values` holds columns that the format has parsed itself, still in the file's unit."""
    station = station_for(table, station)
    channels = read_channels(table, measures, missing, values)
    series = list(blocks(times, channels, station.station_id, table.kept))
    return reading_of(table, format, stations=[station], series=series, clock=times.clock)


def read_channels(
    table: Table,
    measures: Sequence[Measure],
    missing: Collection[float | str] = (),
    values: Mapping[int, pl.Series] | None = None,
) -> Channels:
    """Each channel's values, for a station that `blocks` names."""
    if not any(measure.quantity in WIND for measure in measures):
        raise table.error(
            f"it holds no wind speed or direction, only {shown_list(filter(None, table.headers))}",
            "If one of these is a wind speed, pass --column speed=HEADER.",
        )
    channels: Channels = {}
    parts: dict[Measure, pl.Series] = {}
    for m in measures:
        column, unit = measured(table, m, missing, (values or {}).get(m.column))
        table.use(m.column, m.quantity, unit, m.height_m)
        if m.quantity == "u" or m.quantity == "v":
            parts[m] = column
        else:
            channels[Channel("", m.name, m.quantity, m.height_m, m.boom_deg, m.sensor)] = column
    channels |= _from_parts(table, parts, channels)
    note_unused(table)
    wind = [column for channel, column in channels.items() if channel.quantity in WIND]
    if table.kept.any() and not any(column.count() for column in wind):
        raise table.error("its wind columns hold no values", "Check that the export is whole.")
    return channels


def blocks(
    times: Times, channels: Channels, station_id: str, rows: pl.Series
) -> Iterator[SeriesBlock]:
    """One block for each logging step among the rows, given as a mask or as positions."""
    columns = [times.start_utc, times.step_s, *channels.values()]
    frame = pl.DataFrame({str(place): column for place, column in enumerate(columns)})
    if rows.dtype != pl.Boolean:
        frame = frame[rows]
    elif not rows.all():
        frame = frame.filter(rows)
    is_steady = frame["1"].min() == frame["1"].max()
    named = [replace(channel, station_id=station_id) for channel in channels]
    for part in [frame] if is_steady else frame.partition_by("1"):
        if part.height:
            start_utc, step_s, *values = part.get_columns()
            yield SeriesBlock(start_utc, step_s[0], dict(zip(named, values, strict=True)))


def _from_parts(table: Table, parts: dict[Measure, pl.Series], given: Channels) -> Channels:
    """Speed and direction from u and v, where the file does not have them at that height."""
    eastward, northward = ([m for m in parts if m.quantity == part] for part in "uv")
    if len(eastward) != len(northward):
        raise table.error("u and v do not come in pairs", "Map as many of each with --column.")
    present = {(channel.quantity, channel.height_m) for channel in given}
    channels: Channels = {}
    for place, u in enumerate(eastward):
        v = next((v for v in northward if sensor_key(v) == sensor_key(u)), northward[place])
        east, north = pl.lit(parts[u]), pl.lit(parts[v])
        speed = (east**2 + north**2).sqrt()
        direction = pl.when(speed > 0).then((pl.arctan2(east, north).degrees() + 180) % 360)
        suffix = f"_{u.height_m:g}m" if u.height_m else ""
        if [m.height_m for m in eastward].count(u.height_m) > 1:
            suffix += f"_{u.name}"
        for channel, values in (
            (Channel("", f"speed{suffix}", "speed", u.height_m), speed),
            (Channel("", f"direction{suffix}", "direction", u.height_m), direction),
        ):
            if (channel.quantity, u.height_m) not in present:
                channels[channel] = pl.select(values).to_series()
    return channels


def long_reading(
    format: str,
    table: Table,
    times: Times,
    keys: pl.Series,
    stations: Mapping[str, Station],
    measures: Sequence[Measure],
    values: Mapping[int, pl.Series] | None = None,
) -> Reading:
    """The reading of a table in which `keys` says which of the stations each row is from."""
    channels = read_channels(table, measures, values=values)
    table.reject(~keys.is_in(list(stations)).fill_null(False), "the row names no known station")
    present = keys.filter(table.kept).unique(maintain_order=True).to_list()
    check_one_station(table, [stations[key].station_id for key in present])
    named = {key: station_for(table, stations[key]) for key in present}
    series = [
        block
        for key, station in named.items()
        for block in blocks(times, channels, station.station_id, table.kept & (keys == key))
    ]
    return reading_of(
        table, format, stations=list(named.values()), series=series, clock=times.clock
    )
