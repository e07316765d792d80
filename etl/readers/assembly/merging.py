"""Merge duplicate rows and the sheets of a workbook, and reject values that conflict."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.sheet import Sheet
from windyield.etl.grid.table import Table
from windyield.etl.reading import ChannelMetadata, Reading

_KEY_COLUMNS = {
    "assets": ["asset_id"],
    "production": ["asset_id", "month"],
    "meter": ["asset_id", "time_utc", "interval_s"],
    "index": ["station_id", "month"],
    "power_curves": ["curve_id", "table_no", "speed_ms"],
}
_REMEDY = "Load one at a time with --sheet, and say whose it is with --asset or --station."


def merge_sheets(source: Source, parts: Sequence[tuple[Sheet, Reading]]) -> Reading:
    """Merge the readings of a workbook's sheets into one, and raise if they conflict."""
    readings = [reading for _, reading in parts]
    if len(readings) == 1:
        return readings[0]
    combined = Reading(format=" and ".join(dict.fromkeys(reading.format for reading in readings)))
    for name in (*_KEY_COLUMNS, "cleaning", "meter_zones", "events"):
        frames = [frame for reading in readings if (frame := getattr(reading, name)) is not None]
        if frames:
            frame = pl.concat(frames, how="diagonal_relaxed")
            setattr(
                combined,
                name,
                _merge_duplicates(source, frame, _KEY_COLUMNS[name])
                if name in _KEY_COLUMNS
                else frame,
            )
    combined.series = [block for reading in readings for block in reading.series]
    _check_no_overlap(source, combined)
    combined.stations = list({s.station_id: s for r in readings for s in r.stations}.values())
    combined.atlases = [grid for reading in readings for grid in reading.atlases]
    combined.columns = list(dict.fromkeys(use for reading in readings for use in reading.columns))
    combined.notes = list(dict.fromkeys(note for reading in readings for note in reading.notes))
    combined.clock = "; ".join(dict.fromkeys(r.clock for r in readings if r.clock)) or None
    combined.rejects = [
        replace(reject, reason=f"sheet {sheet.title!r}, {reject.reason}")
        for sheet, reading in parts
        for reject in reading.rejects
    ]
    return combined


def _merge_duplicates(source: Source, frame: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """Merge the rows that share a key, and raise if their values differ."""
    conflicts = _conflicting_rows(frame, keys, pl.exclude(*keys, "resolution_kwh"))
    if conflicts.height:
        subject = ", ".join(map(str, conflicts.select(keys).row(0)[:2]))
        raise source.error(f"its sheets give different values for {subject}", _REMEDY)
    return frame.group_by(keys, maintain_order=True).agg(pl.all().drop_nulls().first())


def _check_no_overlap(source: Source, combined: Reading) -> None:
    """Raise if several sheets hold one channel for the same times.

    Sheets may continue a channel, as with one sheet for each year, and share a time where they
    meet.
    """
    times: defaultdict[ChannelMetadata, list[pl.Series]] = defaultdict(list)
    for block in combined.series:
        for channel in block.values:
            times[channel].append(block.time_utc.unique())
    for channel, parts in times.items():
        together = pl.concat(parts)
        if len(together) - together.n_unique() > len(parts):
            problem = f"several sheets hold {channel.name!r} for the same times"
            raise source.error(problem, _REMEDY)


def one_per_key(
    table: Table, frame: pl.DataFrame, keys: Sequence[str], what: str, remedy: str = ""
) -> pl.DataFrame:
    """Return one row for each key, merging duplicates and rejecting rows that conflict.

    The `row` column of `frame` gives each row's index in `table`, and is dropped, as are rows that
    the table has already rejected. `what` and `remedy` go into the message for a conflict.
    """
    frame = frame if table.kept.all() else frame.filter(table.kept.gather(frame["row"]))
    if frame.select(keys).hash_rows().n_unique() == frame.height:
        return frame.drop("row")
    values = pl.exclude("row", *keys)
    conflicts = _conflicting_rows(frame, keys, values)
    if conflicts.height:
        first = conflicts.join(
            conflicts.select(keys).head(1), on=keys, how="semi", nulls_equal=True
        )
        lines = " and ".join(str(table.first_row + row + 1) for row in first["row"].sort().head(2))
        table.reject(
            table.row_numbers.is_in(conflicts["row"].cast(pl.Int64).implode()),
            f"{what} is given twice, with different values (first on lines {lines})",
            remedy=f"Keep the right row of each such pair. {remedy}",
        )
    good = frame.filter(table.kept.gather(frame["row"]))
    merged = good.group_by(keys, maintain_order=True).agg(values.drop_nulls().first())
    if merged.height < good.height:
        table.note(f"Rows that repeat another, loaded once: {good.height - merged.height:,}.")
    return merged


def indexed_frame(**columns: pl.Series) -> pl.DataFrame:
    """Build a frame from table columns, with the `row` index that `one_per_key` needs."""
    return pl.DataFrame(columns).with_row_index("row")


def _conflicting_rows(frame: pl.DataFrame, keys: Sequence[str], values: pl.Expr) -> pl.DataFrame:
    """Return the rows whose key has more than one distinct non-null value in any column."""
    return frame.filter(pl.any_horizontal(values.drop_nulls().n_unique().over(keys) > 1))
