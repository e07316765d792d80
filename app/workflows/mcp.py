"""`mcp`: the long-term correction of a site's series."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from threadpoolctl import threadpool_limits

from windyield.analysis.input_files import check_reading
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.mcp.campaigns import FitOptions
from windyield.analysis.mcp.correction import Request, correct
from windyield.analysis.mcp.registry import methods_named
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.timeline import Period, align
from windyield.analysis.wind.filling import fill_gaps
from windyield.analysis.wind.sensor_checks import check_sensors
from windyield.common.errors import UsageError
from windyield.common.wording import listed
from windyield.etl.warehouse.database import Database
from windyield.inputs.measurements import read_measurements, resolve_all
from windyield.inputs.provenance import loads_behind
from windyield.inputs.series import Series, passed_over, station_place
from windyield.inputs.wind_means import (
    checked_period,
    hourly_means,
    read_means,
    read_shifted,
    shortest_period,
)
from windyield.outputs.tab_file import is_tab, write_tab
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.periods import ALL_TIME, Bounds
from windyield.workflows.qc import unchecked
from windyield.workspace import File, Workspace


def request_for(
    method: str, sectors: int, order: int, residual_seed: int | None, compare: bool
) -> Request:
    return Request(methods_named([method])[0], FitOptions(sectors, order), residual_seed, compare)


def mcp(
    space: Workspace,
    site: str,
    references: Sequence[str],
    request: Request,
    period: str | None,
    shift: float | str,
    bounds: Bounds,
    campaign: Bounds,
    output: File,
) -> McpResult:
    check_table_name(None if is_tab(output) else output)
    asked = checked_period(period)
    with space.read() as db:
        measured, *others = everything = resolve_all(db, site, references)
        step = asked or shortest_period(max(one.interval_s for one in everything))
        if is_tab(output) and step != "hour":
            raise UsageError(f"A .tab needs hourly wind, and this correction is by the {step}.")
        place = station_place(db, measured.station_id)
        measured, faults, doubt_pct = _with_cups_compared(
            db, measured, max(bounds[0], campaign[0]), min(bounds[1], campaign[1])
        )
        result = correct_series(
            db,
            measured,
            others,
            request,
            period=step,
            shift=shift,
            bounds=bounds,
            campaign=campaign,
        )
        doubts = [
            *faults,
            *_what_was_read(everything, asked, step),
            *(each for one in everything for each in passed_over(db, one)),
            *check_reading(loads_behind(db, stations=[one.station_id for one in everything])),
            *unchecked(db, measured.station_id, space.settings.qc),
        ]
    if output is not None and is_tab(output):
        speeds_ms, directions_deg = (
            result.series[x].to_numpy() for x in ("speed_ms", "direction_deg")
        )
        title = f"{site} in the long term"
        write_tab(
            output,
            title,
            place,
            measured.height_m,
            speeds_ms,
            directions_deg,
            result.sectors if result.sectors > 1 else 12,
        )
    else:
        write_table(result.series, output)
    return with_limitations(
        replace(result, uncertainty_pct=math.hypot(result.uncertainty_pct, doubt_pct)), doubts
    )


def _with_cups_compared(
    db: Database, series: Series, *period: datetime
) -> tuple[Series, Sequence[Limitation], float]:
    """The series with its faults corrected, their limitations, and the uncertainty that is left."""
    query = """SELECT count(*) > 1 AND max(last_utc) >= $start AND min(first_utc) < $until
        FROM channels WHERE station_id = $id AND quantity = 'speed' AND height_m > 0"""
    if not db.value(query, id=series.station_id, start=period[0], until=period[1]):
        return series, (), 0.0
    measured = check_sensors(read_measurements(db, series, *period, speeds_only=True))
    faults = measured.cups.faults
    corrected = fill_gaps(measured.speed, measured.channels if series.fills else [])[0]
    doubt_pct = math.hypot(
        *(x.uncertainty_pct for x in faults if series.speed_channel in x.channels)
    )
    return replace(series, corrected=corrected if faults else None), measured.limitations, doubt_pct


def _what_was_read(
    series: Sequence[Series], asked: Period | None, used: Period
) -> Iterator[Limitation]:
    site, coarsest = series[0], max(series, key=lambda one: one.interval_s)
    if site.height_m:
        yield limitation("anemometer-used", channel=site.speed_channel, height=f"{site.height_m:g}")
    if not asked and used != "hour":
        yield limitation("coarse-means", period=used, series=coarsest.label)
    for one in series:
        if one.fills:
            partners = listed(fill.channel for fill in one.fills)
            yield limitation("tower-shadow/filled", series=one.label, partners=partners)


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
    measured = read_means(db, site, period, campaign)
    hourly = measured if period == "hour" else hourly_means(db, site, campaign)
    records, clocks = read_shifted(db, references, hourly, period, bounds, shift)
    site_wind, *winds = align([measured, *records], period)
    # The matrices are small, and a busy machine makes BLAS threads wait for each other.
    with threadpool_limits(1):
        result = correct(site_wind, winds, request, clocks)
    coarse = (one for one in references if period == "hour" and one.interval_s > 3600)
    notes = (
        limitation("interpolated-reference", reference=x.label, hours=f"{x.interval_s / 3600:g}")
        for x in coarse
    )
    return with_limitations(result, notes)
