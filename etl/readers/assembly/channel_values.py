"""Reads a table's measures into channels, and holds each column's values against its name."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import reduce

import numpy as np
import polars as pl

from windyield.etl.cells.numbers import numbers
from windyield.etl.columns.behaviour import Disagreement, disagreement, speed_remedy
from windyield.etl.columns.channels import ESSENTIAL, guarded
from windyield.etl.columns.measured_values import measured
from windyield.etl.columns.measures import WIND, Measure, sensor_key
from windyield.etl.columns.status_codes import doubtful_rows
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.account import note_unused
from windyield.etl.reading import Channel
from windyield.etl.words import shown, shown_list

Columns = dict[Measure, pl.Series]


@dataclass(frozen=True)
class Channels:
    """A value for each row of the table, and the rows that a status speaks against."""

    values: dict[Channel, pl.Series]
    doubtful: dict[Channel, pl.Series]

    def renamed(self, rename: Callable[[Channel], Channel]) -> "Channels":
        return Channels(
            {rename(channel): each for channel, each in self.values.items()},
            {rename(channel): each for channel, each in self.doubtful.items()},
        )


def read_channels(
    table: Table,
    measures: Sequence[Measure],
    missing: Collection[float | str] = (),
    values: Mapping[int, pl.Series] | None = None,
    doubtful: Mapping[int, pl.Series] | None = None,
) -> Channels:
    """Each channel, for a station that `blocks` names.

    By column, a format may give the `values` that it has parsed itself, still in the file's unit,
    and the `doubtful` rows if it knows its own status columns.
    """
    if not any(measure.quantity in WIND for measure in measures):
        held = shown_list(filter(None, table.headers))
        raise table.error(f"no wind speed was found in it, only {held}", speed_remedy(table))
    columns = _agreeing(table, measures, missing, values or {})
    _note_undescribed(table, columns)
    if doubtful is None:
        doubtful = doubtful_rows(table, list(columns))
    channels = Channels({}, {})
    for m, column in columns.items():
        channel = Channel("", m.name, m.quantity, m.height_m, m.boom_deg, m.sensor, m.is_derived)
        # A description may give one channel several columns, each for its own time.
        earlier = channels.values.get(channel)
        channels.values[channel] = column if earlier is None else earlier.fill_null(column)
        if m.column in doubtful:
            marked = doubtful[m.column] & column.is_not_null()
            channels.doubtful[channel] = marked | channels.doubtful.get(channel, False)
    _join_parts(table, list(columns), channels)
    _drop_false_directions(table, channels.values)
    if not any(c.quantity in ESSENTIAL and each.count() for c, each in channels.values.items()):
        if table.kept.any() and not any(
            c.quantity in WIND and each.count() for c, each in channels.values.items()
        ):
            raise table.error("its wind columns hold no values", "Check that the export is whole.")
        table.notes.insert(0, f"No wind speed was found. {speed_remedy(table)}")
    note_unused(table)
    return channels


def _agreeing(
    table: Table,
    measures: Sequence[Measure],
    missing: Collection[float | str],
    parsed: Mapping[int, pl.Series],
) -> Columns:
    """The columns whose values bear out their names. The only speed that does not is refused."""
    columns: Columns = {}
    doubts: dict[Measure, Disagreement] = {}
    for m in measures:
        with guarded(table, m):
            column, unit = measured(table, m, missing, parsed.get(m.column))
            if m.by_name and (doubt := disagreement(table, m, column, unit)):
                doubts[m] = doubt
            else:
                table.use(m.column, m.quantity, unit, m.height_m)
                columns[m] = _within_spans(table, m, column)
    for m, doubt in doubts.items():
        is_alone = not any(other.quantity == m.quantity for other in columns)
        if is_alone and m.quantity in ESSENTIAL:
            remedy = f"{doubt.remedy} Else name the right one with --column {m.quantity}=HEADER."
            raise table.error(doubt.problem, remedy, column=m.column)
        if is_alone and doubt.is_fatal:
            raise table.error(doubt.problem, doubt.remedy, column=m.column)
        table.leave_out(m.column, doubt.problem, doubt.remedy)
    return columns


def _within_spans(table: Table, measure: Measure, values: pl.Series) -> pl.Series:
    if not measure.spans or table.local_times is None:
        return values
    time, parts = pl.lit(table.local_times), []
    for span in measure.spans:
        corrected = pl.lit(values)
        if (span.gain, span.shift) != (1, 0):
            corrected = (corrected * span.gain + span.shift).round(6)
            corrected = corrected % 360 if measure.quantity == "direction" else corrected
            # A cup at rest stays at rest, and an impossible value impossible.
            is_reading = (
                values.is_between(0, 360) if measure.quantity == "direction" else values > 0
            )
            corrected = pl.when(is_reading).then(corrected.clip(0)).otherwise(values)
        inside = time.is_between(
            span.from_local or datetime.min, span.until_local or datetime.max, "left"
        )
        parts.append(pl.when(inside).then(corrected))
    return pl.select(pl.coalesce(parts)).to_series()


def _note_undescribed(table: Table, columns: Columns) -> None:
    """A column that changes sensor is nobody's at the times that its description leaves out."""
    for column in {m.column for m in columns if m.spans and m.name != table.headers[m.column]}:
        placed = sum(
            values.filter(table.kept).count() for m, values in columns.items() if m.column == column
        )
        if (lost := numbers(table, column).filter(table.kept).count() - placed) > 0:
            table.note(
                f"Values of {shown(table.headers[column])} that are missing or outside its "
                f"described times, left out: {lost:,}."
            )


def speed_and_direction(east: pl.Expr, north: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    speed = (east**2 + north**2).sqrt()
    return speed, pl.when(speed > 0).then((pl.arctan2(east, north).degrees() + 180) % 360)


def _join_parts(table: Table, measures: Sequence[Measure], channels: Channels) -> None:
    """Speed and direction take the place of u and v, unless the file has them at that height."""
    eastward, northward = ([m for m in measures if m.quantity == part] for part in "uv")
    if not eastward or not northward:
        return
    if len(eastward) != len(northward):
        raise table.error("u and v do not come in pairs", "Map as many of each with --column.")
    parts = {c.name: c for c in channels.values if c.quantity in ("u", "v")}
    present = {(channel.quantity, channel.height_m) for channel in channels.values}
    for place, u in enumerate(eastward):
        v = next((v for v in northward if sensor_key(v) == sensor_key(u)), northward[place])
        pair = parts[u.name], parts[v.name]
        speed, direction = speed_and_direction(*(pl.lit(channels.values[part]) for part in pair))
        marks = [channels.doubtful[part] for part in pair if part in channels.doubtful]
        suffix = f"_{u.height_m:g}m" if u.height_m else ""
        if [m.height_m for m in eastward].count(u.height_m) > 1:
            suffix += f"_{u.name}"
        for channel, values in (
            (Channel("", f"speed{suffix}", "speed", u.height_m), speed),
            (Channel("", f"direction{suffix}", "direction", u.height_m), direction),
        ):
            if (channel.quantity, u.height_m) not in present:
                channels.values[channel] = pl.select(values).to_series()
                if marks:
                    channels.doubtful[channel] = marks[0] | marks[-1]
    for part in parts.values():
        del channels.values[part]
        channels.doubtful.pop(part, None)


def _drop_false_directions(table: Table, values: dict[Channel, pl.Series]) -> None:
    """A calm has no direction. Nor has 0 ± 0, which is what a logger makes of none."""
    speeds = [each.to_numpy() for channel, each in values.items() if channel.quantity == "speed"]
    is_calm = reduce(np.fmax, speeds, np.full(table.height, np.nan)) == 0
    spreads = {c.sensor: each for c, each in values.items() if c.quantity == "direction_sd"}
    for vane in [channel for channel in values if channel.quantity == "direction"]:
        degrees = values[vane].to_numpy()
        # A file that marks most calms itself means the directions that it keeps.
        is_none = is_calm & (np.isnan(degrees[is_calm]).sum() <= is_calm.sum() / 2)
        if vane.name in spreads:
            is_none |= (degrees == 0) & (spreads[vane.name].to_numpy() == 0)
        if np.isfinite(degrees[is_none]).any():
            table.note("Directions at a speed of 0, or logged as 0 ± 0, were read as missing.")
            values[vane] = values[vane].set(pl.Series(is_none), None)
