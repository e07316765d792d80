"""`mcp`: the long-term correction of a site's series."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from threadpoolctl import threadpool_limits

from windyield.analysis.channels import Channel, directions_at
from windyield.analysis.input_files import check_misread_files
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.mcp.campaigns import FitOptions
from windyield.analysis.mcp.correction import FitError, McpRequest, correct_to_long_term
from windyield.analysis.mcp.registry import methods_named
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.sensors.results import VaneComparison
from windyield.analysis.sensors.vane_checks import check_vanes
from windyield.analysis.sensors.vanes import compare_vanes
from windyield.analysis.timeline import Period, align
from windyield.analysis.wind.sensor_checks import AnemometerCheck, check_anemometer
from windyield.common.errors import UsageError, WindyieldError
from windyield.common.wording import listed
from windyield.etl.warehouse.database import Database
from windyield.inputs.measurements import read_measurements, resolve_all
from windyield.inputs.provenance import source_loads
from windyield.inputs.series import Series, check_default_anemometer, station_position
from windyield.inputs.wind_means import (
    checked_period,
    concurrent_means,
    hourly_means,
    read_means,
    read_shifted,
    shortest_period,
)
from windyield.outputs.tab_file import is_tab, write_tab
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.periods import ALL_TIME, Bounds
from windyield.workflows.mcp_options import checked_fit_options
from windyield.workflows.qc import warn_if_unchecked
from windyield.workspace import File, Workspace


def request_for(
    method: str, sectors: int, order: int, residual_seed: int | None, compare: bool
) -> McpRequest:
    """Check the options of `mcp`, and gather them into a request."""
    (chosen,), options = methods_named([method]), checked_fit_options(sectors, order)
    if order != 1 and chosen.name != "linear":
        raise UsageError(f"--order is an option of linear, not of {chosen.name}.")
    return McpRequest(chosen, options, residual_seed, compare)


def mcp(
    space: Workspace,
    site: str,
    references: Sequence[str],
    request: McpRequest,
    period: str | None,
    shift: float | str,
    bounds: Bounds,
    campaign: Bounds,
    output: File,
) -> McpResult:
    """Correct a site's series to the long term, and write the series if `output` is given.

    `bounds` limit all the data, and `campaign` only the site's.
    """
    check_table_name(None if is_tab(output) else output)
    asked = checked_period(period)
    with space.read() as db:
        measured, *others = all_series = resolve_all(db, site, references)
        step = asked or shortest_period(max(one.interval_s for one in all_series))
        if is_tab(output) and step != "hour":
            raise UsageError(f"A .tab needs hourly wind, and this correction is by the {step}.")
        place = station_position(db, measured.station_id)
        cups = _check_cups(db, measured, _common_period(bounds, campaign))
        # The site's vane changes no speed, so it is checked only for a written series.
        vane, vanes = (
            _check_vane(db, measured, others, _common_period(bounds, campaign))
            if output is not None and measured.direction_channel and measured.interval_s <= 3600
            else (None, [])
        )
        result = correct_series(
            db,
            replace(measured, corrected=cups.corrected, corrected_vane=vane),
            others,
            replace(request, sensor_uncertainty_pct=cups.uncertainty_pct),
            period=step,
            shift=shift,
            bounds=bounds,
            campaign=campaign,
        )
        limitations = [
            *cups.limitations,
            *vanes,
            *_notes_on_inputs(all_series, asked, step),
            *(each for one in all_series for each in check_default_anemometer(db, one)),
            *check_misread_files(source_loads(db, stations=[one.station_id for one in all_series])),
            *warn_if_unchecked(db, measured.station_id, space.settings.qc),
        ]
    if output is not None and is_tab(output):
        write_tab(
            output,
            f"{site} in the long term",
            place,
            height_m=measured.height_m,
            speeds_ms=result.series["speed_ms"].to_numpy(),
            directions_deg=result.series["direction_deg"].to_numpy(),
            sectors=result.sectors if result.sectors > 1 else FitOptions.sectors,
        )
    else:
        write_table(result.series, output)
    return with_limitations(result, limitations)


def _common_period(a: Bounds, b: Bounds) -> Bounds:
    return max(a[0], b[0]), min(a[1], b[1])


def _check_cups(db: Database, series: Series, period: Bounds) -> AnemometerCheck:
    """Compare the site's anemometer with the others on its mast, if it has any in the period."""
    query = """SELECT count(*) > 1 AND max(last_utc) >= $start AND min(first_utc) < $until
        FROM channels WHERE station_id = $id AND quantity = 'speed' AND height_m > 0"""
    if not db.value(query, id=series.station_id, start=period[0], until=period[1]):
        return AnemometerCheck()
    measured = read_measurements(db, series, *period, speeds_only=True)
    return check_anemometer(measured, fill=bool(series.fills))


def _check_vane(
    db: Database, series: Series, references: Sequence[Series], period: Bounds
) -> tuple[Channel | None, list[Limitation]]:
    """Return the site's directions if its vane had to be corrected, and what the check found."""
    measured = read_measurements(db, series, *period)
    concurrent = concurrent_means(db, series, references)
    channels, found = compare_vanes(measured.speed, measured.channels, concurrent)
    corrected = directions_at(measured.speed, channels) if found.is_changed else None
    return corrected, list(check_vanes(VaneComparison(found.faults)))


def _notes_on_inputs(
    series: Sequence[Series], asked: Period | None, used: Period
) -> Iterator[Limitation]:
    """Yield notes on the anemometer, the averaging period and any filled gaps."""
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
    request: McpRequest,
    *,
    period: Period = "hour",
    shift: float | str = 0,
    bounds: Bounds = ALL_TIME,
    campaign: Bounds = ALL_TIME,
) -> McpResult:
    """Read the means of a site and its references, and correct the site to the long term."""
    campaign = _common_period(bounds, campaign)
    measured = read_means(db, site, period, campaign)
    hourly = measured if period == "hour" else hourly_means(db, site, campaign)
    records, clocks = read_shifted(db, references, hourly, period, bounds, shift)
    site_wind, *winds = align([measured, *records], period)
    try:
        # The matrices are small, and a busy machine makes BLAS threads wait for each other.
        with threadpool_limits(1):
            result = correct_to_long_term(site_wind, winds, request, clocks)
    except FitError as error:
        advice = " --method ratio asks less." if error.ratio_fits else ""
        raise WindyieldError(f"{error}{advice}") from error
    coarse = (one for one in references if period == "hour" and one.interval_h > 1)
    notes = (
        limitation("interpolated-reference", reference=x.label, hours=f"{x.interval_h:g}")
        for x in coarse
    )
    return with_limitations(result, notes)
