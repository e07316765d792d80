"""The long-term correction of a site's series, read from the warehouse."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import get_args

import numpy as np
import polars as pl
from threadpoolctl import threadpool_limits

from windyield.analysis.mcp.clock import best_shift_h, r2_by_shift
from windyield.analysis.mcp.correction import Clocks, Request, correct
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.mcp.winds import Period, Record, align
from windyield.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.studies.periods import EARLIEST, LATEST
from windyield.studies.series import Series, period_means, resolve_series

Bounds = tuple[datetime, datetime]
ALL_TIME = (EARLIEST, LATEST)
_LONGEST_SHIFT_H = 24 * 31


def study_long_term(
    db: Database,
    site: str,
    references: Sequence[str],
    *,
    site_means: pl.DataFrame | None = None,
    shift: float | str = 0,
) -> McpResult:
    """The recommended estimate, with every method beside it. `site_means` replaces the site's."""
    return study_mcp(db, site, references, Request(compare=True), shift=shift, means=site_means)


def study_mcp(
    db: Database,
    site: str,
    references: Sequence[str],
    request: Request,
    *,
    period: str = "hour",
    shift: float | str = 0,
    bounds: Bounds = ALL_TIME,
    campaign: Bounds = ALL_TIME,
    means: pl.DataFrame | None = None,
) -> McpResult:
    step = checked_period(period)
    site_series = resolve_series(db, site)
    campaign = max(bounds[0], campaign[0]), min(bounds[1], campaign[1])
    measured = read(db, site_series, step, campaign) if means is None else _record(site, means)
    hourly = measured if step == "hour" else _hourly(db, site_series, campaign)
    records, clocks = read_references(db, references, hourly, step, bounds, shift)
    site_wind, *winds = align([measured, *records], step)
    # The matrices are small, and a busy machine makes BLAS threads wait for each other.
    with threadpool_limits(1):
        return correct(site_wind, winds, request, clocks)


def read_references(
    db: Database,
    names: Sequence[str],
    site_hourly: Record | None,
    period: Period,
    bounds: Bounds,
    shift: float | str,
) -> tuple[list[Record], Clocks]:
    """Each reference with its shift applied. With "auto" each gets its own."""
    if not names:
        raise UsageError("Name at least one reference series.")
    fixed_h = _fixed_shift_h(shift)
    records, shifts_h, lags = [], {}, {}
    for name in dict.fromkeys(names):
        series = resolve_series(db, name)
        hourly = (
            read(db, series, period, bounds) if period == "hour" else _hourly(db, series, bounds)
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
            records.append(read(db, series, period, bounds, shift_h))
    return records, Clocks(shifts_h, lags)


def read(
    db: Database, series: Series, period: Period, bounds: Bounds, shift_h: float = 0
) -> Record:
    means = period_means(db, series, period, *bounds, shift_h)
    if means.is_empty():
        asked = "" if bounds == ALL_TIME else " in the period asked for"
        raise WindyieldError(
            f"{series.name} has no {period} that good values cover to 90%{asked}. Its record runs "
            f"from {series.first_utc:%Y-%m-%d} to {series.last_utc:%Y-%m-%d}; `windyield wind "
            f"{series.name}` shows its coverage."
        )
    return _record(series.name, means)


def checked_period(period: str) -> Period:
    choices: tuple[Period, ...] = get_args(Period)
    if period not in choices:
        raise UsageError(f"--period is {period!r}; give hour, day or month.")
    return period


def _hourly(db: Database, series: Series, bounds: Bounds) -> Record | None:
    """For the clock check, which a coarser series simply goes without."""
    if series.interval_s > 3600:
        return None
    means = period_means(db, series, "hour", *bounds)
    return None if means.is_empty() else _record(series.name, means)


def _record(name: str, means: pl.DataFrame) -> Record:
    speeds, directions = (
        means[column].cast(pl.Float64).to_numpy() for column in ("speed_ms", "direction_deg")
    )
    return Record(name, means["time_utc"].to_numpy(), speeds, directions)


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
