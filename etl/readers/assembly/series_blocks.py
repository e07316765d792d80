"""Build the `Reading` of a time series from a table, its times and its measurement columns."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import polars as pl

from windyield.etl.cells.times.periods import RowPeriods
from windyield.etl.columns.measures import Measure
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.channel_values import ChannelValues, read_channels
from windyield.etl.readers.assembly.stations import apply_station_options, check_one_station
from windyield.etl.readers.assembly.table_reading import build_reading
from windyield.etl.reading import Reading, SeriesBlock, Station


def series_reading(
    format: str,
    table: Table,
    times: RowPeriods,
    station: Station,
    measures: Sequence[Measure],
    missing: Collection[float | str] = (),
    *,
    values: Mapping[int, pl.Series] | None = None,
    doubtful: Mapping[int, pl.Series] | None = None,
) -> Reading:
    """Build the `Reading` of a table with one station's time series.

    The arguments after `station` are passed to `read_channels`.
    """
    station = apply_station_options(table, station)
    channels = read_channels(table, measures, missing, values, doubtful)
    series = list(split_into_blocks(times, channels, station.station_id, table.kept))
    return build_reading(table, format, stations=[station], series=series, clock=times.clock)


def split_into_blocks(
    times: RowPeriods, channels: ChannelValues, station_id: str, rows: pl.Series
) -> Iterator[SeriesBlock]:
    """Yield one station's data as a block for each logging interval.

    `rows` selects the station's rows, as a boolean mask or as indices.
    """
    columns = [
        times.start_utc,
        times.step_s,
        *channels.values.values(),
        *channels.doubtful.values(),
    ]
    frame = pl.DataFrame({str(index): column for index, column in enumerate(columns)})
    if rows.dtype != pl.Boolean:
        frame = frame[rows]
    elif not rows.all():
        frame = frame.filter(rows)
    has_one_interval = frame["1"].min() == frame["1"].max()
    value_channels, suspect_channels = (
        [replace(channel, station_id=station_id) for channel in group]
        for group in (channels.values, channels.doubtful)
    )
    for part in [frame] if has_one_interval else frame.partition_by("1"):
        if part.height:
            start_utc, step_s, *values = part.get_columns()
            doubtful = dict(zip(suspect_channels, values[len(value_channels) :], strict=True))
            yield SeriesBlock(
                start_utc, step_s[0], dict(zip(value_channels, values, strict=False)), doubtful
            )


def multi_station_reading(
    format: str,
    table: Table,
    times: RowPeriods,
    keys: pl.Series,
    stations: Mapping[str, Station],
    measures: Sequence[Measure],
    *,
    values: Mapping[int, pl.Series] | None = None,
) -> Reading:
    """Build the `Reading` of a table whose rows come from several stations.

    `keys` gives each row's key in `stations`.
    """
    channels = read_channels(table, measures, values=values)
    table.reject(~keys.is_in(list(stations)).fill_null(False), "the row names no known station")
    present = keys.filter(table.kept).unique(maintain_order=True).to_list()
    check_one_station(table, [stations[key].station_id for key in present])
    stations_by_key = {key: apply_station_options(table, stations[key]) for key in present}
    series = [
        block
        for key, station in stations_by_key.items()
        for block in split_into_blocks(
            times, channels, station.station_id, table.kept & (keys == key)
        )
    ]
    return build_reading(
        table, format, stations=list(stations_by_key.values()), series=series, clock=times.clock
    )
