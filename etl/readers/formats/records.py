"""What several formats do with their rows: stations side by side, calms and doubtful values."""

from collections.abc import Collection, Mapping, Sequence

import polars as pl

from windyield.etl.reading import CLEANING, Reading, Station
from windyield.etl.tables.measures import Measure
from windyield.etl.tables.numbers import numbers
from windyield.etl.tables.series import blocks, read_channels, station_for
from windyield.etl.tables.table import Table
from windyield.etl.tables.times import Times
from windyield.etl.tables.words import listed


def check_one_station(table: Table, station_ids: Collection[str]) -> None:
    """--station and a position can only be meant for one station."""
    if len(station_ids) > 1 and (table.options.station or table.options.lat is not None):
        raise table.error(
            f"it holds {len(station_ids)} stations: {listed(station_ids)}",
            "Leave out --station, --lat and --lon, and each keeps its own.",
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
    return table.reading(format, stations=list(named.values()), series=series, clock=times.clock)


def without_calms(
    table: Table, measures: Sequence[Measure], missing: Collection[float] = ()
) -> dict[int, pl.Series]:
    """The direction column of a weather service, which writes 0 for a calm and 990 for variable."""
    columns = {measure.quantity: measure.column for measure in measures}
    if "direction" not in columns or "speed" not in columns:
        return {}
    direction = numbers(table, columns["direction"], (*missing, 990), most=360)
    is_calm = (direction == 0) & (numbers(table, columns["speed"], missing, most=100) == 0)
    return {columns["direction"]: direction.set(is_calm.fill_null(False), None)}


def flagged_periods(
    times: Times, doubtful: pl.Series, station_id: str, sensor: str, reason: str
) -> pl.DataFrame:
    """Cleaning entries for the values that the file itself marks as doubtful."""
    start, stop = pl.col("start_utc"), pl.col("stop_utc")
    rows = pl.DataFrame({"start_utc": times.start_utc, "step_s": times.step_s}).filter(doubtful)
    rows = (
        rows.drop_nulls().sort(start).with_columns(stop_utc=start + pl.duration(seconds="step_s"))
    )
    runs = rows.group_by((start > stop.shift()).fill_null(True).cum_sum().alias("run"))
    entries = runs.agg(start.min(), stop.max()).sort(start)
    labels = {"station_id": station_id, "sensor": sensor, "reason": reason}
    return entries.with_columns(**{k: pl.lit(text) for k, text in labels.items()}).select(*CLEANING)
