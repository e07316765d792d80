"""Stores time series, and flags values that are duplicated, impossible or marked as bad."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.etl.reading import PHYSICAL_RANGES, ChannelMetadata, SeriesBlock
from windyield.etl.warehouse.database import Database

BATCH_VALUES = 4_000_000

Micros = NDArray[np.int64]
Values = NDArray[np.float64]


@dataclass
class _SeriesExtent:
    """The extent of one series: its first and last time in microseconds, and its counts.

    `unchanged` counts the values that equal the one before.
    """

    series_id: int
    first_utc: int
    last_utc: int
    records: int = 0
    unchanged: int = 0


@dataclass
class StoredSeries:
    """A summary of the series that one load has stored."""

    station_ids: set[str] = field(default_factory=set)
    values: int = 0
    # Whether some channel is u or v alone.
    has_components: bool = False
    repeats: int = 0
    # The first and the last time.
    times: list[datetime] = field(default_factory=list)
    # Flagged values by flag, then by channel.
    flags: dict[str, Counter[str]] = field(default_factory=dict)


def store_series(db: Database, blocks: Iterable[SeriesBlock], load_id: int) -> StoredSeries:
    """Store the blocks of a reading's time series under this load."""
    writer = _SeriesWriter(db)
    for block in blocks:
        writer.add(block)
    return writer.finish(load_id)


class _SeriesWriter:
    """The writer of one load's series, which passes them to the warehouse in batches."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._first_id = db.next_id("store.series", "series_id")
        self._extents: dict[tuple[ChannelMetadata, int], _SeriesExtent] = {}
        self._samples: list[tuple[int, Micros, Values]] = []
        self._waiting = 0
        self._flags: list[pl.DataFrame] = []
        self._stored = StoredSeries()

    def add(self, block: SeriesBlock) -> None:
        """Queue every channel of a block, without its missing values."""
        times = block.time_utc.to_numpy().astype("datetime64[us]", copy=False).view(np.int64)
        is_rising = bool(np.all(times[1:] > times[:-1]))
        for channel, column in block.values.items():
            values = column.to_numpy().astype(np.float64, copy=False)
            present = ~np.isnan(values)
            if present.all():
                self._add_channel(channel, block.interval_s, times, values, is_rising)
            else:
                self._add_channel(
                    channel, block.interval_s, times[present], values[present], is_rising
                )
            if channel in block.doubtful and present.any():
                marked = block.doubtful[channel].fill_null(False).to_numpy() & present
                extent = self._extents[channel, block.interval_s]
                self._flag(channel, extent, "manual", np.unique(times[marked]))
            if self._waiting >= BATCH_VALUES:
                self._flush()

    def _add_channel(
        self,
        channel: ChannelMetadata,
        interval_s: int,
        times: Micros,
        values: Values,
        is_rising: bool,
    ) -> None:
        """Queue one channel's values, and flag duplicate times and impossible values."""
        if not len(times):
            return
        conflicts = times[:0]
        if not is_rising:
            given = len(times)
            times, values = _sorted_without_repeats(times, values)
            self._stored.repeats += given - len(times)
            conflicts = np.unique(times[1:][times[1:] == times[:-1]])
        new_extent = _SeriesExtent(
            self._first_id + len(self._extents), int(times[0]), int(times[-1])
        )
        extent = self._extents.setdefault((channel, interval_s), new_extent)
        extent.first_utc = min(extent.first_utc, new_extent.first_utc)
        extent.last_utc = max(extent.last_utc, new_extent.last_utc)
        extent.records += len(times)
        extent.unchanged += int(np.count_nonzero(values[1:] == values[:-1]))
        low, high = PHYSICAL_RANGES[channel.quantity]
        self._flag(channel, extent, "duplicate", conflicts)
        self._flag(channel, extent, "range", times[(values < low) | (values > high)])
        self._samples.append((extent.series_id, times, values))
        self._waiting += len(times)

    def _flag(
        self, channel: ChannelMetadata, extent: _SeriesExtent, flag: str, times: Micros
    ) -> None:
        """Queue this flag for these times of a channel."""
        if len(times):
            self._stored.flags.setdefault(flag, Counter())[channel.name] += len(times)
            frame = pl.DataFrame({"time_utc": pl.Series(times).cast(pl.Datetime("us"))})
            self._flags.append(frame.with_columns(series_id=extent.series_id, flag=pl.lit(flag)))

    def _flush(self) -> None:
        """Append the queued values to the warehouse."""
        if not self._samples:
            return
        ids, times, values = zip(*self._samples, strict=True)
        samples = {
            "series_id": np.repeat(np.array(ids, np.int32), [len(part) for part in times]),
            "time_utc": np.concatenate(times).view("datetime64[us]"),
            "value": np.concatenate(values),
        }
        self._db.append("store.samples", pl.DataFrame(samples))
        self._stored.values += self._waiting
        self._samples, self._waiting = [], 0

    def finish(self, load_id: int) -> StoredSeries:
        """Store the remaining values, the flags and a row for each series."""
        self._flush()
        if self._flags:
            self._db.append("store.load_flags", pl.concat(self._flags))
        if self._extents:
            rows = [
                {**vars(channel), **vars(extent), "interval_s": interval_s, "load_id": load_id}
                for (channel, interval_s), extent in self._extents.items()
            ]
            columns: dict[str, Any] = {name: [row[name] for row in rows] for name in rows[0]}
            columns["channel"] = columns.pop("name")
            columns |= {
                x: np.array(columns[x], "datetime64[us]") for x in ("first_utc", "last_utc")
            }
            self._db.append("store.series", pl.DataFrame(columns, strict=False))
            self._stored.times = [
                columns["first_utc"].min().item(),
                columns["last_utc"].max().item(),
            ]
        self._stored.station_ids = {channel.station_id for channel, _ in self._extents}
        self._stored.has_components = any(c.quantity in ("u", "v") for c, _ in self._extents)
        return self._stored


def _sorted_without_repeats(times: Micros, values: Values) -> tuple[Micros, Values]:
    """Sort by time, and drop the rows that repeat both a time and its value."""
    order = np.lexsort((values, times))
    times, values = times[order], values[order]
    is_new = np.concatenate([[True], (times[1:] != times[:-1]) | (values[1:] != values[:-1])])
    return times[is_new], values[is_new]
