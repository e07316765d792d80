"""Find the limitations of one long-term correction."""

from collections.abc import Iterator, Mapping

import numpy as np

from windyield.analysis.directions import sector_centres_deg
from windyield.analysis.limitations import CAUTION, SERIOUS, Limitation, limitation
from windyield.analysis.mcp.campaigns import MIN_PAIRS
from windyield.analysis.mcp.clock import suggests_clock_offset
from windyield.analysis.mcp.pair import Pair, correlation
from windyield.analysis.mcp.registry import METHODS
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.mcp.uncertainty import MIN_WEEKS
from windyield.analysis.timeline import MIN_COVERAGE
from windyield.common.wording import MONTHS, count, listed, num

_WEAK_R2, _USELESS_R2 = 0.6, 0.4
_SHORT_LONG_TERM_YEARS, _TOO_SHORT_YEARS = 9.5, 5
_CALIBRATED_YEARS = 0.2
_NARROW_SPREAD_PCT = 97
_NOTABLE_DAYS = 7
_SECTORS, _MIN_EXPECTED, _THIN_SHARE = 12, 100, 0.6


def check_correction(
    result: McpResult, best: Pair, r2_by_shift: Mapping[str, Mapping[int, float]]
) -> Iterator[Limitation]:
    """Yield the limitations of a correction. `best` has the best-correlated reference."""
    yield from _check_clock_offsets(result, r2_by_shift)
    for check in (
        _check_correlation,
        _check_unused_records,
        _check_lengths,
        _check_seasons,
        _check_sectors,
        _check_method,
        _check_directions,
    ):
        yield from check(result, best)


def _check_correlation(result: McpResult, best: Pair) -> Iterator[Limitation]:
    reference = result.reference_label
    if correlation(best.x[best.concurrent], best.y[best.concurrent]) < 0:
        yield limitation("weak-correlation/negative", reference=reference)
    elif np.isnan(result.r2):
        yield limitation("weak-correlation/constant", site=result.site, reference=reference)
    elif result.r2 < _WEAK_R2:
        severity, r2 = SERIOUS if result.r2 < _USELESS_R2 else CAUTION, num(result.r2, 2)
        yield limitation(
            "weak-correlation", severity, reference=reference, r2=r2, period=result.period
        )


def _check_clock_offsets(
    result: McpResult, r2_by_shift: Mapping[str, Mapping[int, float]]
) -> Iterator[Limitation]:
    gains = []
    for one in result.references:
        r2 = r2_by_shift.get(one.name, {})
        if one.best_shift_h is None or one.weight_pct == 0:
            continue
        now, best = r2.get(round(one.shift_h), 0.0), r2[round(one.best_shift_h)]
        if suggests_clock_offset(now, best):
            gains.append(f"{one.best_shift_h:+g} h for {one.label} ({best:.3f} against {now:.3f})")
    if gains:
        yield limitation("clock-offset", shifts=listed(gains))


def _check_unused_records(result: McpResult, best: Pair) -> Iterator[Limitation]:
    measured = int(best.site.known.sum())
    unused = num(measured - result.concurrent_periods)
    facts = {"unused": unused, "site": result.site, "measured": count(measured, result.period)}
    if MIN_COVERAGE * measured > result.series.height:
        yield limitation("unreferenced-records/swapped", **facts, mean=f"{np.nanmean(best.y):.2f}")
    elif result.concurrent_periods < measured / 2:
        yield limitation("unreferenced-records", **facts)


def _check_lengths(result: McpResult, best: Pair) -> Iterator[Limitation]:
    if np.isnan(result.uncertainty_pct):
        periods = count(result.concurrent_periods, f"concurrent {result.period}")
        yield limitation("short-campaign/no-uncertainty", periods=periods, weeks=MIN_WEEKS)
    elif result.concurrent_periods < _CALIBRATED_YEARS * best.timeline.periods_per_year:
        yield limitation("short-campaign/uncalibrated")
    if (years := result.long_term_years) < _SHORT_LONG_TERM_YEARS:
        length = f"{years:.1f} years" if years >= 0.1 else count(len(result.series), result.period)
        severity = SERIOUS if years < _TOO_SHORT_YEARS else CAUTION
        yield limitation("short-long-term", severity, length=length)


def _check_seasons(_: McpResult, pair: Pair) -> Iterator[Limitation]:
    timeline = pair.timeline
    covered = timeline.monthly_sums(pair.concurrent) / timeline.month_lengths
    missing = np.flatnonzero(np.bincount(timeline.calendar_months, covered, 12) < 0.5)
    if len(missing):
        months = ", ".join(MONTHS[month] for month in missing.tolist())
        yield limitation("missing-seasons", months="every month" if len(missing) == 12 else months)


def _check_sectors(result: McpResult, pair: Pair) -> Iterator[Limitation]:
    """Yield limitations for directions that the site mostly lacks, and for thin sectors."""
    # Gaps that follow the wind's direction are not random, and a fit cannot see into them.
    first, last = np.flatnonzero(pair.concurrent)[[0, -1]]
    span = slice(first, last + 1)
    columns = pair.reference.columns(_SECTORS)[span]
    possible = np.bincount(columns[pair.reference.wind.known[span]], minlength=_SECTORS + 1)
    measured = np.bincount(columns[pair.concurrent[span]], minlength=_SECTORS + 1)
    expected = (possible * measured.sum() / possible.sum())[:_SECTORS]
    thin = (expected >= _MIN_EXPECTED) & (measured[:_SECTORS] < _THIN_SHARE * expected)
    if thin.any():
        centres = listed(f"{centre:g}°" for centre in sector_centres_deg(_SECTORS)[thin])
        yield limitation("missing-directions", site=result.site, sectors=centres)
    if borrowing := ", ".join(
        f"{one.centre_deg:g}°"
        for one in result.by_sector
        if one.uses_all_sector_fit and one.centre_deg is not None and one.long_term_share_pct
    ):
        yield limitation("thin-sectors", sectors=borrowing, least=count(MIN_PAIRS, result.period))


def _check_method(result: McpResult, _: Pair) -> Iterator[Limitation]:
    method = METHODS[result.method]
    if len(result.references) > 1 and not method.joint:
        yield limitation("one-reference-used", method=method.name, reference=result.reference_label)
    whole = result.long_term_last_utc - result.long_term_first_utc
    for one in result.references:
        if (whole - (one.last_utc - one.first_utc)).days > _NOTABLE_DAYS and one.weight_pct != 0:
            first, last = one.first_utc.date(), one.last_utc.date()
            yield limitation("reference-extended", reference=one.label, first=first, last=last)
    if method.quantity == "energy":
        yield limitation("energy-method")
    if result.residuals.spread_kept_pct < _NARROW_SPREAD_PCT:
        yield limitation("narrow-spread", share=num(result.residuals.spread_kept_pct))


def _check_directions(result: McpResult, best: Pair) -> Iterator[Limitation]:
    reference, last = result.reference_label, result.by_sector[-1]
    if np.isnan(best.reference.wind.directions_deg).all():
        has_none = result.series["direction_deg"].is_null().all()
        outcome = "has no direction" if has_none else "takes its directions from the others"
        yield limitation("reference-without-direction", reference=reference, outcome=outcome)
        return
    if last.centre_deg is None:
        facts = {"share": f"{last.long_term_share_pct:.2g}", "period": result.period}
        yield limitation("reference-without-direction/partly", reference=reference, **facts)
    if np.isnan(result.by_sector[0].veer_deg):
        yield limitation("site-without-direction", site=result.site, reference=reference)
