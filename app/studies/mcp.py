"""The long-term correction of a site's series, read from the warehouse."""

from collections.abc import Iterator, Sequence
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
from windyield.common.errors import UsageError, WindyieldError
from windyield.common.wording import listed
from windyield.etl.warehouse.database import Database
from windyield.settings.qc import QcSettings
from windyield.studies.channels import resolve_unshadowed
from windyield.studies.periods import EARLIEST, LATEST
from windyield.studies.qc import unchecked
from windyield.studies.series import Series, passed_over, period_means, shortest_period

Bounds = tuple[datetime, datetime]
ALL_TIME = (EARLIEST, LATEST)
_LONGEST_SHIFT_H = 24 * 31


def study_mcp(
    db: Database,
    site: str,
    references: Sequence[str],
    request: Request,
    qc: QcSettings,
    *,
    period: str | None = None,
    shift: float | str = 0,
    bounds: Bounds = ALL_TIME,
    campaign: Bounds = ALL_TIME,
) -> McpResult:
    asked = checked_period(period)
    measured, *others = everything = resolve_all(db, site, references)
    step = asked or shortest_period(max(one.interval_s for one in everything))
    result = correct_series(
        db, measured, others, request, period=step, shift=shift, bounds=bounds, campaign=campaign
    )
    doubts = [text for one in everything for text in passed_over(db, one)]
    return replace(
        result,
        notes=(*_what_was_read(everything, asked, step), *result.notes),
        warnings=(*result.warnings, *doubts, *unchecked(db, measured.station_id, qc)),
    )


def resolve_all(db: Database, site: str, references: Sequence[str]) -> list[Series]:
    """The site, and then each reference once."""
    if not references:
        raise UsageError("Name at least one reference series.")
    return [resolve_unshadowed(db, name) for name in (site, *dict.fromkeys(references))]


def _what_was_read(series: Sequence[Series], asked: Period | None, used: Period) -> Iterator[str]:
    site, coarsest = series[0], max(series, key=lambda one: one.interval_s)
    if site.height_m:
        yield f"The speeds are those of {site.speed_channel}, at {site.height_m:g} m."
    if not asked and used != "hour":
        yield f"The means are by {used}, since {coarsest.name} has too few values for shorter ones."
    for one in series:
        if one.fills:
            yield (
                f"{one.name} has tower shadow. Its gaps are filled from "
                f"{listed(fill.channel for fill in one.fills)}."
            )


def correct_series(
    db: Database,
    site: Series,
    references: Sequence[Series],
    request: Request,
    *,
    period: Period = "hour",
    shift: float | str = 0,
    bounds: Bounds = ALL_TIME,
    campaign: Bounds = ALL_TIME,
) -> McpResult:
    campaign = max(bounds[0], campaign[0]), min(bounds[1], campaign[1])
    measured = read(db, site, period, campaign)
    hourly = measured if period == "hour" else _hourly(db, site, campaign)
    records, clocks = read_references(db, references, hourly, period, bounds, shift)
    site_wind, *winds = align([measured, *records], period)
    # The matrices are small, and a busy machine makes BLAS threads wait for each other.
    with threadpool_limits(1):
        return correct(site_wind, winds, request, clocks)


def read_references(
    db: Database,
    references: Sequence[Series],
    site_hourly: Record | None,
    period: Period,
    bounds: Bounds,
    shift: float | str,
) -> tuple[list[Record], Clocks]:
    """Each reference with its shift applied. With "auto" each gets its own."""
    fixed_h = _fixed_shift_h(shift)
    records, shifts_h, lags = [], {}, {}
    for series in references:
        name = series.name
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


def checked_period(period: str | None) -> Period | None:
    if period is None:
        return None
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
