"""Builds the reading of a time series from a table, its times and its measures."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import polars as pl

from windyield.etl.cells.times.periods import Times
from windyield.etl.columns.measures import Measure
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.account import reading_of
from windyield.etl.readers.assembly.channel_values import Channels, read_channels
from windyield.etl.readers.assembly.stations import check_one_station, station_for
from windyield.etl.reading import Reading, SeriesBlock, Station


def series_reading(
    format: str,
    table: Table,
    times: Times,
    station: Station,
    measures: Sequence[Measure],
    missing: Collection[float | str] = (),
    values: Mapping[int, pl.Series] | None = None,
    doubtful: Mapping[int, pl.Series] | None = None,
) -> Reading:
    """The arguments after `station` are those of `read_channels`."""
    station = station_for(table, station)
    channels = read_channels(table, measures, missing, values, doubtful)
    series = list(blocks(times, channels, station.station_id, table.kept))
    return reading_of(table, format, stations=[station], series=series, clock=times.clock)


def blocks(
    times: Times, channels: Channels, station_id: str, rows: pl.Series
) -> Iterator[SeriesBlock]:
    """One block for each logging step among the rows, given as a mask or as positions."""
    columns = [
        times.start_utc,
        times.step_s,
        *channels.values.values(),
        *channels.doubtful.values(),
    ]
    frame = pl.DataFrame({str(place): column for place, column in enumerate(columns)})
    if rows.dtype != pl.Boolean:
        frame = frame[rows]
    elif not rows.all():
        frame = frame.filter(rows)
    is_steady = frame["1"].min() == frame["1"].max()
    named, marked = (
        [replace(channel, station_id=station_id) for channel in each]
        for each in (channels.values, channels.doubtful)
    )
    for part in [frame] if is_steady else frame.partition_by("1"):
        if part.height:
            start_utc, step_s, *values = part.get_columns()
            doubtful = dict(zip(marked, values[len(named) :], strict=True))
            yield SeriesBlock(
                start_utc, step_s[0], dict(zip(named, values, strict=False)), doubtful
            )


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
