"""Change the time step of wind records: interpolate coarse ones, and average fine ones."""

from datetime import timedelta

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats, Ints, sums_by_cell
from windyield.analysis.channels import Channel
from windyield.analysis.directions import direction_of, unit_vectors
from windyield.analysis.statistics import group_means
from windyield.analysis.timeline import Period, PeriodMeans


def interpolate_to_hours(records: pl.DataFrame, interval_s: int, shift: timedelta) -> pl.DataFrame:
    """Interpolate records that are `interval_s` apart linearly to whole hours.

    Both frames have `time_utc`, `speed_ms` and `direction_deg`, in time order. `shift` is added to
    the records' times first. Directions are interpolated as unit vectors, and a missing record
    leaves a gap.
    """
    if records.is_empty():
        return records
    times = records["time_utc"].to_numpy() + np.timedelta64(shift)
    hours = np.arange(times[0].astype("datetime64[h]"), times[-1].astype("datetime64[h]") + 1)
    known_s, wanted_s = (each.astype("datetime64[s]").astype(np.int64) for each in (times, hours))
    before = np.maximum(np.searchsorted(known_s, wanted_s, side="right") - 1, 0)
    gaps_s = np.append(np.diff(known_s), 0)[before]
    keep = (gaps_s <= interval_s) | (known_s[before] == wanted_s)
    vectors = np.interp(
        wanted_s, known_s, np.exp(1j * np.radians(records["direction_deg"].to_numpy()))
    )
    columns = {
        "time_utc": hours.astype("datetime64[us]"),
        "speed_ms": np.interp(wanted_s, known_s, records["speed_ms"].to_numpy()),
        "direction_deg": direction_of(vectors.imag, vectors.real),
    }
    return pl.DataFrame(columns, nan_to_null=True).filter(keep)


def hourly_wind(speed: Channel, vane: Channel | None) -> PeriodMeans:
    """Average an anemometer's records by the hour, with a vane's directions and under its name."""
    hours, hour_of_record = np.unique(speed.times.astype("datetime64[h]"), return_inverse=True)
    directions_deg = vane.at(speed.times) if vane else np.full(speed.times.size, np.nan)
    return PeriodMeans(
        (vane or speed).name,
        hours,
        group_means(hour_of_record, speed.values),
        _mean_directions(hour_of_record, directions_deg),
    )


def _mean_directions(groups: Ints, directions_deg: Floats) -> Floats:
    """Average each group's directions as unit vectors. A group without any gets NaN."""
    vectors = unit_vectors(directions_deg)
    east, north = sums_by_cell(groups, groups.max(initial=-1) + 1, [vectors.imag, vectors.real])
    return np.where((east != 0) | (north != 0), direction_of(east, north), np.nan)


def replace_directions(means: pl.DataFrame, vane: Channel, period: Period) -> pl.DataFrame:
    """Replace `direction_deg` in a frame of period means by the means of a corrected vane."""
    unit = {"hour": "h", "day": "D", "month": "M"}[period]
    starts, groups = np.unique(vane.times.astype(f"datetime64[{unit}]"), return_inverse=True)
    columns = {
        "time_utc": starts.astype("datetime64[us]"),
        "direction_deg": _mean_directions(groups, vane.values),
    }
    own = pl.DataFrame(columns, nan_to_null=True)
    return means.drop("direction_deg").join(own, "time_utc", "left", maintain_order="left")


def replace_speeds(means: pl.DataFrame, speed: Channel, period: Period) -> pl.DataFrame:
    """Replace `speed_ms` in a frame of period means by the means of a corrected channel."""
    start = pl.col("time_utc").dt.truncate({"hour": "1h", "day": "1d", "month": "1mo"}[period])
    own = pl.DataFrame({"time_utc": speed.times, "speed_ms": speed.values}).group_by(start).mean()
    return means.drop("speed_ms").join(own, "time_utc", maintain_order="left")
