"""Read the hourly, daily or monthly means of a series."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import cast, get_args

import numpy as np
import polars as pl

from windyield import sql
from windyield.analysis.mcp.clock import best_shift_h, r2_by_shift
from windyield.analysis.mcp.correction import ClockOffsets
from windyield.analysis.resampling import interpolate_to_hours, replace_directions, replace_speeds
from windyield.analysis.sensors.results import VaneComparison
from windyield.analysis.timeline import MIN_COVERAGE, Period, PeriodMeans
from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.series import Series
from windyield.settings.choices import require_one_of
from windyield.settings.periods import ALL_TIME, EARLIEST, LATEST, Bounds

LONGEST_INTERPOLATED_S = 6 * 3600
_MAX_SHIFT_H = 24 * 31
_MAX_STEP_S: dict[Period, int] = {"hour": 3600, "day": 86_400, "month": 31 * 86_400}


def shortest_period(interval_s: int) -> Period:
    """Return the shortest averaging period that records with this time step can fill."""
    return next((one for one, step_s in _MAX_STEP_S.items() if interval_s <= step_s), "month")


def period_means(
    db: Database,
    series: Series,
    period: Period = "hour",
    from_utc: datetime = EARLIEST,
    until_utc: datetime = LATEST,
    shift_h: float = 0,
) -> pl.DataFrame:
    """Read the means of the periods that are at least 90% covered.

    The columns are `time_utc`, `speed_ms` and `direction_deg`, which may be null. `shift_h` is
    added to the records' times first.
    """
    shift = timedelta(hours=shift_h)
    if period == "hour" and 3600 < series.interval_s <= LONGEST_INTERPOLATED_S:
        samples = _read_samples(db, series, from_utc - shift, until_utc - shift)
        return interpolate_to_hours(_side_by_side(samples), series.interval_s, shift)
    if series.corrected_vane:
        means = period_means(
            db, replace(series, corrected_vane=None), period, from_utc, until_utc, shift_h
        )
        return replace_directions(means, series.corrected_vane, period)
    if series.corrected:
        means = period_means(
            db, replace(series, corrected=None), period, from_utc, until_utc, shift_h
        )
        return replace_speeds(means, series.corrected, period)
    if series.interval_s > _MAX_STEP_S[period]:
        raise WindyieldError(
            f"{series.name} has one value every {series.interval_h:g} hours, which gives no "
            f"mean by {period}. Use --period {shortest_period(series.interval_s)}."
        )
    if (period, series.interval_s, shift_h) == ("hour", 3600, 0) and not series.fills:
        # Not averaging records that are hours already saves a quarter of a `network` study.
        samples = _read_samples(db, series, from_utc, until_utc)
        if samples["is_hour"].all():
            return _side_by_side(samples)
    return db.frame(
        sql.query("period_means"),
        station_id=series.station_id,
        direction=series.direction_channel,
        from_utc=from_utc,
        until_utc=until_utc,
        speeds=[series.speed_channel, *(fill.channel for fill in series.fills)],
        ratios=[1.0, *(fill.ratio for fill in series.fills)],
        period=period,
        min_coverage=MIN_COVERAGE,
        shift=shift,
    )


def _read_samples(
    db: Database, series: Series, from_utc: datetime, until_utc: datetime
) -> pl.DataFrame:
    """Read the good speeds and directions as they were logged, one row a value."""
    return db.frame(
        sql.query("hourly_samples"),
        station_id=series.station_id,
        speed=series.speed_channel,
        direction=series.direction_channel,
        from_utc=from_utc,
        until_utc=until_utc,
    )


def _side_by_side(samples: pl.DataFrame) -> pl.DataFrame:
    """Turn one row a value into one row a time, with its speed and direction."""
    speeds = samples.filter("is_speed").select("time_utc", speed_ms="value")
    vane = samples.filter(is_speed=False).select("time_utc", direction_deg=pl.col("value") % 360)
    return speeds.sort("time_utc").join(vane, "time_utc", "left", maintain_order="left")


def checked_period(period: str | None) -> Period | None:
    """Check the value of --period."""
    require_one_of("--period", period, get_args(Period))
    return cast(Period | None, period)


def read_means(
    db: Database, series: Series, period: Period, bounds: Bounds, shift_h: float = 0
) -> PeriodMeans:
    """Read a series' period means, and refuse a series that has none."""
    means = period_means(db, series, period, *bounds, shift_h)
    if means.is_empty():
        asked = "" if bounds == ALL_TIME else " in the period asked for"
        raise WindyieldError(
            f"{series.name} has no {period} that good values cover to 90%{asked}. Its record runs "
            f"from {series.first_utc:%Y-%m-%d} to {series.last_utc:%Y-%m-%d}; `windyield wind "
            f"{series.name}` shows its coverage."
        )
    return _as_means(series, means)


def read_shifted(
    db: Database,
    references: Sequence[Series],
    site_hourly: PeriodMeans | None,
    period: Period,
    bounds: Bounds,
    shift: float | str,
) -> tuple[list[PeriodMeans], ClockOffsets]:
    """Read each reference's means with the shift in hours added to its times.

    With "auto", each gets the shift that correlates best with `site_hourly`.
    """
    fixed_h = _fixed_shift_h(shift)
    records, shifts_h, lags = [], {}, {}
    for series in references:
        name = series.name
        hourly = (
            read_means(db, series, period, bounds)
            if period == "hour"
            else hourly_means(db, series, bounds)
        )
        lags[name] = r2_by_shift(site_hourly, hourly) if site_hourly and hourly else {}
        shift_h = best_shift_h(lags[name]) if fixed_h is None else fixed_h
        if shift_h is None:
            raise WindyieldError(
                f"--shift auto needs three days of concurrent hourly means, and {name} has fewer "
                "in common with the site. Give the shift in hours, or leave it out."
            )
        if shift_h != int(shift_h) and series.interval_s >= 3600:
            raise WindyieldError(
                f"{name} has no more than one value an hour, so it cannot be shifted by "
                f"{shift_h:g} h. Give --shift in whole hours."
            )
        shifts_h[name] = shift_h
        if hourly and period == "hour" and shift_h == int(shift_h):
            records.append(replace(hourly, times=hourly.times + np.timedelta64(int(shift_h), "h")))
        else:
            records.append(read_means(db, series, period, bounds, shift_h))
    return records, ClockOffsets(shifts_h, lags)


def hourly_means(db: Database, series: Series, bounds: Bounds) -> PeriodMeans | None:
    """Read hourly means for the clock check. None for a coarser series, or without any."""
    if series.interval_s > 3600:
        return None
    means = period_means(db, series, "hour", *bounds)
    return None if means.is_empty() else _as_means(series, means)


def concurrent_means(db: Database, site: Series, references: Sequence[Series]) -> list[PeriodMeans]:
    """Read the references' hourly means while a site measured. Those without any are left out."""
    bounds = site.first_utc, site.last_utc + timedelta(hours=1)
    fine = (each for each in references if each.interval_s <= LONGEST_INTERPOLATED_S)
    read = ((each, period_means(db, each, "hour", *bounds)) for each in fine)
    return [_as_means(each, means) for each, means in read if not means.is_empty()]


def without_faulty_vanes(references: Sequence[Series], found: VaneComparison) -> list[Series]:
    """Take the directions away from the references in which they were found faulty."""
    return [
        replace(each, direction_channel=None) if each.name in found.faulty_references else each
        for each in references
    ]


def _as_means(series: Series, means: pl.DataFrame) -> PeriodMeans:
    speeds, directions = (
        means[column].cast(pl.Float64).to_numpy() for column in ("speed_ms", "direction_deg")
    )
    return PeriodMeans(
        series.name, means["time_utc"].to_numpy(), speeds, directions, series.label, series.source
    )


def _fixed_shift_h(shift: float | str) -> float | None:
    """Parse the value of --shift to hours, or to None for "auto"."""
    if shift == "auto":
        return None
    try:
        hours = float(shift)
    except ValueError:
        hours = np.nan
    if not abs(hours) <= _MAX_SHIFT_H:
        raise UsageError(f"--shift is {shift!r}; give auto, or hours within ±{_MAX_SHIFT_H}.")
    return hours
