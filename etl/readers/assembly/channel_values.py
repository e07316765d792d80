"""Read a table's measurement columns into channels, checking that the values fit the headers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import reduce

import numpy as np
import polars as pl

from windyield.etl.cells.numbers import read_numbers
from windyield.etl.columns.channels import ESSENTIAL, optional_unless_essential
from windyield.etl.columns.measured_values import read_measure
from windyield.etl.columns.measures import WIND, Measure, sensor_key
from windyield.etl.columns.status_codes import rows_flagged_by_status
from windyield.etl.columns.value_checks import (
    NameMismatch,
    check_default_measure,
    find_name_mismatch,
    speed_remedy,
)
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.table_reading import note_unused_columns
from windyield.etl.reading import ChannelMetadata
from windyield.etl.words import quote, quote_list

Columns = dict[Measure, pl.Series]


@dataclass(frozen=True)
class ChannelValues:
    """The values of each channel by table row, and the rows that a status column marks suspect."""

    values: dict[ChannelMetadata, pl.Series]
    doubtful: dict[ChannelMetadata, pl.Series]

    def renamed(self, rename: Callable[[ChannelMetadata], ChannelMetadata]) -> "ChannelValues":
        """Return a copy in which `rename` has been applied to every channel."""
        return ChannelValues(
            {rename(channel): series for channel, series in self.values.items()},
            {rename(channel): series for channel, series in self.doubtful.items()},
        )


def read_channels(
    table: Table,
    measures: Sequence[Measure],
    missing: Collection[float | str] = (),
    values: Mapping[int, pl.Series] | None = None,
    doubtful: Mapping[int, pl.Series] | None = None,
) -> ChannelValues:
    """Read the measurement columns into channels, in SI units.

    The channels' station ids are left empty, for `split_into_blocks` to fill in. `missing` lists
    the format's no-data codes. A format can pass, by column index, `values` that it has parsed
    itself, still in the file's unit, and the `doubtful` rows if it knows its own status columns.
    """
    if not any(measure.quantity in WIND for measure in measures):
        headers = quote_list(filter(None, table.headers))
        raise table.error(f"no wind speed was found in it, only {headers}", speed_remedy(table))
    columns = _plausible_columns(table, measures, missing, values or {})
    _note_undescribed(table, columns)
    if doubtful is None:
        doubtful = rows_flagged_by_status(table, list(columns))
    channels = ChannelValues({}, {})
    for measure, column in columns.items():
        channel = ChannelMetadata(
            station_id="",
            name=measure.name,
            quantity=measure.quantity,
            height_m=measure.height_m,
            boom_deg=measure.boom_deg,
            sensor=measure.sensor,
            is_derived=measure.is_derived,
        )
        # A station description may map several columns to one channel, at different times.
        earlier = channels.values.get(channel)
        channels.values[channel] = column if earlier is None else earlier.fill_null(column)
        if measure.column in doubtful:
            is_suspect = doubtful[measure.column] & column.is_not_null()
            channels.doubtful[channel] = is_suspect | channels.doubtful.get(channel, False)
    _combine_components(table, list(columns), channels)
    _drop_false_directions(table, channels.values)
    if not any(c.quantity in ESSENTIAL and series.count() for c, series in channels.values.items()):
        if table.kept.any() and not any(
            c.quantity in WIND and series.count() for c, series in channels.values.items()
        ):
            raise table.error("its wind columns hold no values", "Check that the export is whole.")
        table.notes.insert(0, f"No wind speed was found. {speed_remedy(table)}")
    note_unused_columns(table)
    return channels


def _plausible_columns(
    table: Table,
    measures: Sequence[Measure],
    missing: Collection[float | str],
    parsed: Mapping[int, pl.Series],
) -> Columns:
    """Read the columns, leaving out those whose values contradict their headers.

    If that leaves no column of an essential quantity such as wind speed, the file is refused.
    """
    columns: Columns = {}
    conflicts: dict[Measure, NameMismatch] = {}
    for measure in measures:
        with optional_unless_essential(table, measure):
            column, unit = read_measure(table, measure, missing, parsed.get(measure.column))
            if measure.quantity in table.options.columns and not measure.unit:
                check_default_measure(table, measure, column, unit)
            if measure.by_name and (conflict := find_name_mismatch(table, measure, column, unit)):
                conflicts[measure] = conflict
            else:
                table.use(measure.column, measure.quantity, unit, measure.height_m)
                columns[measure] = _apply_spans(table, measure, column)
    for measure, conflict in conflicts.items():
        has_no_alternative = not any(other.quantity == measure.quantity for other in columns)
        if has_no_alternative and measure.quantity in ESSENTIAL:
            remedy = (
                f"{conflict.remedy} Else name the right one with "
                f"--column {measure.quantity}=HEADER."
            )
            raise table.error(conflict.problem, remedy, column=measure.column)
        if has_no_alternative and conflict.is_fatal:
            raise table.error(conflict.problem, conflict.remedy, column=measure.column)
        table.leave_out(measure.column, conflict.problem, conflict.remedy)
    return columns


def _apply_spans(table: Table, measure: Measure, values: pl.Series) -> pl.Series:
    """Keep the values inside the measure's time spans, corrected by each span's gain and shift."""
    if not measure.spans or table.local_times is None:
        return values
    time, parts = pl.lit(table.local_times), []
    for span in measure.spans:
        corrected = pl.lit(values)
        if (span.gain, span.shift) != (1, 0):
            corrected = (corrected * span.gain + span.shift).round(6)
            corrected = corrected % 360 if measure.quantity == "direction" else corrected
            # Leave zero speeds and impossible values uncorrected, so they stay recognisable.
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
    """Note how many values were dropped because no sensor is described for their times."""
    for column in {
        measure.column
        for measure in columns
        if measure.spans and measure.name != table.headers[measure.column]
    }:
        assigned = sum(
            values.filter(table.kept).count()
            for measure, values in columns.items()
            if measure.column == column
        )
        if (lost := read_numbers(table, column).filter(table.kept).count() - assigned) > 0:
            table.note(
                f"Values of {quote(table.headers[column])} that are missing or outside its "
                f"described times, left out: {lost:,}."
            )


def speed_and_direction(east: pl.Expr, north: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    """Convert eastward and northward wind components to speed and direction.

    The direction is where the wind comes from, in degrees clockwise from north, and null in a calm.
    """
    speed = (east**2 + north**2).sqrt()
    return speed, pl.when(speed > 0).then((pl.arctan2(east, north).degrees() + 180) % 360)


def _combine_components(table: Table, measures: Sequence[Measure], channels: ChannelValues) -> None:
    """Replace u and v by speed and direction, unless the file has those at the same height."""
    eastward, northward = (
        [measure for measure in measures if measure.quantity == component] for component in "uv"
    )
    if not eastward or not northward:
        return
    if len(eastward) != len(northward):
        raise table.error("u and v do not come in pairs", "Map as many of each with --column.")
    components = {c.name: c for c in channels.values if c.quantity in ("u", "v")}
    present = {(channel.quantity, channel.height_m) for channel in channels.values}
    for u in eastward:
        northward.remove(v := _northward_of(table, u, northward))
        pair = components[u.name], components[v.name]
        u = replace(u, height_m=u.height_m or v.height_m)
        speed, direction = speed_and_direction(
            *(pl.lit(channels.values[component]) for component in pair)
        )
        suspect_rows = [
            channels.doubtful[component] for component in pair if component in channels.doubtful
        ]
        suffix = f"_{u.height_m:g}m" if u.height_m else ""
        if [measure.height_m for measure in eastward].count(u.height_m) > 1:
            suffix += f"_{u.name}"
        for channel, values in (
            (
                ChannelMetadata(
                    station_id="", name=f"speed{suffix}", quantity="speed", height_m=u.height_m
                ),
                speed,
            ),
            (
                ChannelMetadata(
                    station_id="",
                    name=f"direction{suffix}",
                    quantity="direction",
                    height_m=u.height_m,
                ),
                direction,
            ),
        ):
            if (channel.quantity, u.height_m) not in present:
                channels.values[channel] = pl.select(values).to_series()
                if suspect_rows:
                    channels.doubtful[channel] = suspect_rows[0] | suspect_rows[-1]
    for component in components.values():
        del channels.values[component]
        channels.doubtful.pop(component, None)


def _northward_of(table: Table, u: Measure, northward: Sequence[Measure]) -> Measure:
    """Return the v that belongs to a u: that of the same sensor, or else one at the same height."""
    fitting = (
        [v for v in northward if sensor_key(v) == sensor_key(u)]
        or [v for v in northward if v.height_m == u.height_m]
        or [v for v in northward if None in (u.height_m, v.height_m)]
    )
    if not fitting:
        v = northward[0]
        raise table.error(
            f"{quote(u.name)} and {quote(v.name)} are not at one height, so they give no speed",
            "Export u and v at the same height. If they are at one, correct the headers.",
        )
    return fitting[0]


def _drop_false_directions(table: Table, values: dict[ChannelMetadata, pl.Series]) -> None:
    """Set to missing the directions logged in a calm, or as 0 with a deviation of 0.

    A logger writes 0 ± 0 when it has no direction.
    """
    speeds = [
        series.to_numpy() for channel, series in values.items() if channel.quantity == "speed"
    ]
    is_calm = reduce(np.fmax, speeds, np.full(table.height, np.nan)) == 0
    deviations = {c.sensor: series for c, series in values.items() if c.quantity == "direction_sd"}
    for vane in [channel for channel in values if channel.quantity == "direction"]:
        degrees = values[vane].to_numpy()
        # If the file already blanks the direction in most calms, trust those that it keeps.
        is_invalid = is_calm & (np.isnan(degrees[is_calm]).sum() <= is_calm.sum() / 2)
        if vane.name in deviations:
            is_invalid |= (degrees == 0) & (deviations[vane.name].to_numpy() == 0)
        if np.isfinite(degrees[is_invalid]).any():
            table.note("Directions at a speed of 0, or logged as 0 ± 0, were read as missing.")
            values[vane] = values[vane].set(pl.Series(is_invalid), None)
