"""Reads the hourly, daily or monthly means of a series."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import cast, get_args

import numpy as np
import polars as pl

from windyield import sql
from windyield.analysis.channels import Channel
from windyield.analysis.directions import direction_of
from windyield.analysis.mcp.clock import best_shift_h, r2_by_shift
from windyield.analysis.mcp.correction import Clocks
from windyield.analysis.timeline import MIN_COVERAGE, Period, PeriodMeans
from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.series import Series
from windyield.settings.choices import require_one_of
from windyield.settings.periods import ALL_TIME, EARLIEST, LATEST, Bounds

LONGEST_INTERPOLATED_S = 6 * 3600
_LONGEST_SHIFT_H = 24 * 31
_LONGEST_STEP_S: dict[Period, int] = {"hour": 3600, "day": 86_400, "month": 31 * 86_400}


def shortest_period(interval_s: int) -> Period:
    """The shortest that records with this step give a mean of."""
    return next((one for one, step_s in _LONGEST_STEP_S.items() if interval_s <= step_s), "month")


def period_means(
    db: Database,
    series: Series,
    period: Period = "hour",
    from_utc: datetime = EARLIEST,
    until_utc: datetime = LATEST,
    shift_h: float = 0,
) -> pl.DataFrame:
    """`time_utc`, `speed_ms` and `direction_deg` (may be null) of periods at least 90% covered.

    `shift_h` is added to the records' times first.
    """
    if period == "hour" and 3600 < series.interval_s <= LONGEST_INTERPOLATED_S:
        return _interpolated(db, series, from_utc, until_utc, shift_h)
    if series.corrected:
        means = period_means(
            db, replace(series, corrected=None), period, from_utc, until_utc, shift_h
        )
        return _with_speeds(means, series.corrected, period)
    if series.interval_s > _LONGEST_STEP_S[period]:
        raise WindyieldError(
            f"{series.name} has one value every {series.interval_s / 3600:g} hours, which gives no "
            f"mean by {period}. Use --period {shortest_period(series.interval_s)}."
        )
    chosen = {
        "station_id": series.station_id,
        "direction": series.direction_channel,
        "from_utc": from_utc,
        "until_utc": until_utc,
    }
    if (period, series.interval_s, shift_h) == ("hour", 3600, 0) and not series.fills:
        # Averaging hours that are hours already would take four times as long as reading them.
        samples = db.frame(sql.query("hourly_samples"), **chosen, speed=series.speed_channel)
        if samples["is_hour"].all():
            return _side_by_side(samples)
    return db.frame(
        sql.query("period_means"),
        **chosen,
        speeds=[series.speed_channel, *(fill.channel for fill in series.fills)],
        ratios=[1.0, *(fill.ratio for fill in series.fills)],
        period=period,
        min_coverage=MIN_COVERAGE,
        shift=timedelta(hours=shift_h),
    )


def _interpolated(
    db: Database, series: Series, from_utc: datetime, until_utc: datetime, shift_h: float
) -> pl.DataFrame:
    """Hours on straight lines between records some hours apart. A missing record is not bridged."""
    shift = timedelta(hours=shift_h)
    samples = _side_by_side(
        db.frame(
            sql.query("hourly_samples"),
            station_id=series.station_id,
            speed=series.speed_channel,
            direction=series.direction_channel,
            from_utc=from_utc - shift,
            until_utc=until_utc - shift,
        )
    )
    if samples.is_empty():
        return samples
    times = samples["time_utc"].to_numpy() + np.timedelta64(shift)
    hours = np.arange(times[0].astype("datetime64[h]"), times[-1].astype("datetime64[h]") + 1)
    known_s, wanted_s = (each.astype("datetime64[s]").astype(np.int64) for each in (times, hours))
    before = np.maximum(np.searchsorted(known_s, wanted_s, side="right") - 1, 0)
    gaps_s = np.append(np.diff(known_s), 0)[before]
    keep = (gaps_s <= series.interval_s) | (known_s[before] == wanted_s)
    turns = np.interp(
        wanted_s, known_s, np.exp(1j * np.radians(samples["direction_deg"].to_numpy()))
    )
    columns = {
        "time_utc": hours.astype("datetime64[us]"),
        "speed_ms": np.interp(wanted_s, known_s, samples["speed_ms"].to_numpy()),
        "direction_deg": direction_of(turns.imag, turns.real),
    }
    return pl.DataFrame(columns, nan_to_null=True).filter(keep)


def _with_speeds(means: pl.DataFrame, speed: Channel, period: Period) -> pl.DataFrame:
    start = pl.col("time_utc").dt.truncate({"hour": "1h", "day": "1d", "month": "1mo"}[period])
    own = pl.DataFrame({"time_utc": speed.times, "speed_ms": speed.values}).group_by(start).mean()
    return means.drop("speed_ms").join(own, "time_utc", maintain_order="left")


def _side_by_side(samples: pl.DataFrame) -> pl.DataFrame:
    speeds = samples.filter("is_speed").select("time_utc", speed_ms="value")
    vane = samples.filter(is_speed=False).select("time_utc", direction_deg=pl.col("value") % 360)
    return speeds.sort("time_utc").join(vane, "time_utc", "left", maintain_order="left")


def checked_period(period: str | None) -> Period | None:
    require_one_of("--period", period, get_args(Period))
    return cast(Period | None, period)


def read_means(
    db: Database, series: Series, period: Period, bounds: Bounds, shift_h: float = 0
) -> PeriodMeans:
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
) -> tuple[list[PeriodMeans], Clocks]:
    """Each reference with its shift applied. With "auto" each gets its own."""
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
    return records, Clocks(shifts_h, lags)


def hourly_means(db: Database, series: Series, bounds: Bounds) -> PeriodMeans | None:
    """For the clock check, which a coarser series simply goes without."""
    if series.interval_s > 3600:
        return None
    means = period_means(db, series, "hour", *bounds)
    return None if means.is_empty() else _as_means(series, means)


def _as_means(series: Series, means: pl.DataFrame) -> PeriodMeans:
    speeds, directions = (
        means[column].cast(pl.Float64).to_numpy() for column in ("speed_ms", "direction_deg")
    )
    return PeriodMeans(
        series.name, means["time_utc"].to_numpy(), speeds, directions, series.label, series.source
    )


def _fixed_shift_h(shift: float | str) -> float | None:
    if shift == "auto":
        return None
    try:
        hours = float(shift)
    except ValueError:
        hours = np.nan
    if not abs(hours) <= _LONGEST_SHIFT_H:
        raise UsageError(f"--shift is {shift!r}; give auto, or hours within ±{_LONGEST_SHIFT_H}.")
    return hours
