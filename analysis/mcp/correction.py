"""One campaign corrected to the long term, with its diagnostics."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np
import polars as pl

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.channels import coalesce
from windyield.analysis.consistency.stations import check_stations
from windyield.analysis.limitations import Limitation, with_limitations
from windyield.analysis.mcp import checks, diagnostics, faults
from windyield.analysis.mcp.campaigns import Campaigns, FitOptions
from windyield.analysis.mcp.clock import best_shift_h
from windyield.analysis.mcp.comparison import compare
from windyield.analysis.mcp.estimate import best_references, estimate
from windyield.analysis.mcp.extension import fill_references
from windyield.analysis.mcp.overlap import overlapping_references
from windyield.analysis.mcp.pair import Pair, correlation
from windyield.analysis.mcp.prediction import Prediction
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.registry import METHODS, Method
from windyield.analysis.mcp.results import McpResult, ReferenceFit
from windyield.analysis.mcp.seasons import season_weights
from windyield.analysis.mcp.veer import site_directions
from windyield.analysis.months import as_datetime
from windyield.analysis.timeline import Wind
from windyield.common.errors import WindyieldError


@dataclass(frozen=True)
class McpRequest:
    """The method and options of one long-term correction."""

    method: Method = METHODS["auto"]
    options: FitOptions = field(default_factory=FitOptions)
    # If given, Gaussian residuals drawn with this seed are added to the series.
    residual_seed: int | None = None
    compare: bool = False
    # From when and until when the long term may run. The campaign may lie outside it.
    long_term: tuple[datetime, datetime] = (datetime.min, datetime.max)
    # One standard deviation of the site's measured mean, from faults of its anemometer.
    sensor_uncertainty_pct: float = 0.0


class FitError(WindyieldError):
    """The method cannot be fitted to the campaign. `ratio_fits` if the speed ratio could be."""

    def __init__(self, message: str, ratio_fits: bool = False) -> None:
        super().__init__(message)
        self.ratio_fits = ratio_fits


@dataclass(frozen=True)
class ClockOffsets:
    """Each reference's shift in hours, already applied, and the hourly r² of every shift."""

    shifts_h: Mapping[str, float] = field(default_factory=dict)
    r2_by_shift: Mapping[str, Mapping[int, float]] = field(default_factory=dict)


def correct_to_long_term(
    site: Wind, references: Sequence[Wind], request: McpRequest, clocks: ClockOffsets | None = None
) -> McpResult:
    """Estimate a site's long-term wind from its campaign and one or more references.

    The campaign is all of `site`, and the long term every sound period of some reference.
    """
    clocks, method, sectors = clocks or ClockOffsets(), request.method, request.options.sectors
    offered, left_out = overlapping_references(site, references)
    long_term = _long_term_months(offered, request.long_term)
    references, verdict = faults.usable_references(
        site, offered, long_term | (site.monthly_counts > 0)
    )
    references, _ = overlapping_references(site, references)
    site, calms = faults.without_false_calms(site, references[0])
    best, joint, uneven = _campaigns(site, references, long_term, request.options)
    campaigns, pair = joint if method.joint else best, best.pair
    result = estimate(method, campaigns)
    prediction = result.prediction
    _require_fit(method, pair, prediction)

    series, inside = prediction.series(0), site.timeline.rows_of(long_term)
    expected = prediction.expected(0) if prediction.expected else series
    stepped, step_pct = faults.campaign_step(pair)
    unresolved_pct = math.hypot(verdict.unresolved_pct, step_pct)
    by_sector = diagnostics.sector_fits(best, prediction, np.where(inside, series, np.nan))
    if request.residual_seed is not None:
        series = diagnostics.with_residuals(series, pair, sectors, request.residual_seed)
    known, rows, starts = np.isfinite(series) & inside, pair.concurrent, site.timeline.starts
    line = by_sector[0].parameters if sectors == 1 and request.options.order == 1 else {}
    index = diagnostics.wind_index(best) if method.quantity == "energy" else None
    weights = _weights_pct(campaigns, prediction)
    fits = {one.name: _reference_fit(site, one, weights, clocks) for one in references}
    row_weights = diagnostics.row_weights(best)[known]
    directions = _directions(pair, joint, method)
    outcome = McpResult(
        site=site.name,
        reference=pair.reference.wind.name,
        method=method.name,
        quantity=method.quantity,
        period=site.timeline.period,
        sectors=sectors,
        concurrent_periods=int(rows.sum()),
        campaign_first_utc=as_datetime(starts[rows][0]),
        campaign_last_utc=as_datetime(starts[rows][-1]),
        campaign_mean_ms=float(pair.y[rows].mean()),
        long_term_first_utc=as_datetime(starts[known][0]),
        long_term_last_utc=as_datetime(starts[known][-1]),
        long_term_years=float(known.sum() / site.timeline.periods_per_year),
        r2=float(best.overall.correlation[0] ** 2),
        slope=line.get("slope"),
        offset=line.get("offset"),
        long_term_mean_ms=float(prediction.mean_ms[0]),
        uncertainty_pct=math.hypot(
            result.uncertainty_pct[0], unresolved_pct, request.sensor_uncertainty_pct
        ),
        correction_factor=100 / index.site_pct if index else None,
        wind_index=index,
        best_shift_h=fits[pair.reference.wind.name].best_shift_h,
        weibull=diagnostics.long_term_weibull(series[known], row_weights),
        distribution=diagnostics.distribution(pair.y[rows], series[known], row_weights),
        by_sector=tuple(by_sector),
        residuals=diagnostics.residuals(pair.y, expected, series),
        references=tuple(fits.values()),
        consistency=replace(check_stations(offered), tested=verdict.tested, breaks=verdict.breaks),
        comparison=compare(best, joint) if request.compare else (),
        notes=(),
        unresolved_pct=unresolved_pct,
        warnings=(),
        series=_frame(starts, known, speed_ms=series, direction_deg=directions),
        concurrent=_frame(starts, rows, reference_ms=pair.x, site_ms=pair.y, predicted_ms=expected),
    )
    found = checks.check_correction(outcome, pair, clocks.r2_by_shift)
    return with_limitations(
        outcome, [*left_out, *stepped, *calms, *found, *verdict.limitations, *uneven]
    )


def _long_term_months(references: Sequence[Wind], bounds: tuple[datetime, datetime]) -> Bools:
    """Mark the months within the bounds, and refuse bounds that hold no reference data."""
    months, (start, until) = references[0].timeline.months, np.array(bounds, "datetime64[us]")
    inside: Bools = (months >= start.astype("datetime64[M]")) & (months < until)
    if not any(one.monthly_counts @ inside for one in references):
        raise WindyieldError(
            "No reference has any wind between long_term_from and long_term_to. Change them."
        )
    return inside


def _campaigns(
    site: Wind, references: Sequence[Wind], long_term: Bools, options: FitOptions
) -> tuple[Campaigns, Campaigns, list[Limitation]]:
    """Return the campaign with its best reference and with all, and notes on the seasons."""
    pairs = tuple(
        Pair(site, one) for one in fill_references([Reference(one) for one in references])
    )
    months = (site.timeline.monthly_sums(pairs[0].concurrent) > 0)[None]
    weights, uneven = season_weights(pairs[0].reference.wind, long_term)
    eligible = np.ones((len(pairs), 1), dtype=np.bool_)
    ((best,),) = best_references(pairs, months, eligible, 1, options.sectors)
    return (
        Campaigns((pairs[best],), months, long_term, options, weights),
        Campaigns(pairs, months, long_term, options, weights),
        uneven,
    )


def _directions(best: Pair, joint: Campaigns, method: Method) -> Floats:
    """Predict the site's directions from the best reference that has one at each time."""

    def rank(pair: Pair) -> tuple[bool, float]:
        r = pair.overall(joint.months, joint.sectors).correlation[0]
        return pair is not best, -np.nan_to_num(r)

    pairs = sorted(joint.pairs, key=rank)
    turned = (site_directions(one, joint.sectors, by_speed=method.veer_by_speed) for one in pairs)
    return coalesce(turned, len(best.x))


def _require_fit(method: Method, pair: Pair, prediction: Prediction) -> None:
    """Raise a FitError if the method gave no prediction."""
    if not prediction.mean_ms[0] > 0 or np.isnan(prediction.power[0]):
        x, y = pair.x[pair.concurrent], pair.y[pair.concurrent]
        raise FitError(
            f"{method.name} cannot be fitted to the {len(x):,} concurrent {pair.timeline.period}s, "
            f"in which {pair.site.name} reads {y.min():g} to {y.max():g} m/s and "
            f"{pair.reference.wind.name} {x.min():g} to {x.max():g}. Use a longer campaign, in "
            "which both vary.",
            ratio_fits=bool(x.any() and y.any()),
        )


def _weights_pct(campaigns: Campaigns, prediction: Prediction) -> dict[str, float]:
    """Return each reference's share of the estimate, by name."""
    weights = np.ones(1) if prediction.weights is None else prediction.weights[0]
    names = (pair.reference.wind.name for pair in campaigns.pairs)
    return dict(zip(names, (100 * weights).tolist(), strict=True))


def _reference_fit(
    site: Wind, wind: Wind, weights_pct: Mapping[str, float], clocks: ClockOffsets
) -> ReferenceFit:
    """Summarise one reference's overlap, correlation, weight and clock offset."""
    rows, times = site.known & wind.known, wind.timeline.starts[wind.known]
    return ReferenceFit(
        name=wind.name,
        first_utc=as_datetime(times[0]),
        last_utc=as_datetime(times[-1]),
        concurrent_periods=int(rows.sum()),
        r2=correlation(wind.speeds_ms[rows], site.speeds_ms[rows]) ** 2,
        weight_pct=weights_pct.get(wind.name, 0.0),
        shift_h=clocks.shifts_h.get(wind.name, 0),
        best_shift_h=best_shift_h(clocks.r2_by_shift.get(wind.name, {})),
        label=wind.label,
    )


def _frame(starts: Times, rows: Bools, **columns: Floats) -> pl.DataFrame:
    """Return the selected rows of some columns as a table, with their times."""
    values = {name: column[rows] for name, column in columns.items()}
    return pl.DataFrame(
        {"time_utc": starts[rows].astype("datetime64[us]"), **values}, nan_to_null=True
    )
