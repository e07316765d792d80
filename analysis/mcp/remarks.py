"""What a reader of one long-term correction should be told."""

from collections.abc import Iterator, Mapping

import numpy as np

from windyield.analysis.directions import sector_centres_deg
from windyield.analysis.mcp.campaigns import MIN_PAIRS
from windyield.analysis.mcp.pair import Pair, correlation
from windyield.analysis.mcp.registry import METHODS
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.mcp.uncertainty import MIN_WEEKS
from windyield.analysis.mcp.winds import MIN_COVERAGE
from windyield.common.wording import MONTHS, count, listed, num

_WEAK_R2 = 0.6
_WORTHWHILE_R2_GAIN = 0.005
_SHORT_LONG_TERM_YEARS = 9.5
_CALIBRATED_YEARS = 0.2
_NARROW_SPREAD_PCT = 97
_NOTABLE_DAYS = 7
_SECTORS, _LEAST_EXPECTED, _THIN_SHARE = 12, 100, 0.6


def warnings(
    result: McpResult, best: Pair, r2_by_shift: Mapping[str, Mapping[int, float]]
) -> Iterator[str]:
    if correlation(best.x[best.concurrent], best.y[best.concurrent]) < 0:
        yield f"The site's speed falls as {result.reference}'s rises: a useless correlation."
    elif np.isnan(result.r2):
        yield f"There is no correlation: {result.site} or {result.reference} is constant."
    elif result.r2 < _WEAK_R2:
        yield (
            f"The correlation with {result.reference} is weak (r² {num(result.r2, 2)}, by "
            f"{result.period}). Check the clocks, or find a reference that is more like the site."
        )
    yield from _clock_offsets(result, r2_by_shift)
    yield from _unused(result, best)
    yield from _missing_seasons(best)
    yield from _missing_directions(best)
    if np.isnan(result.uncertainty_pct):
        yield (
            f"{result.concurrent_periods:,} concurrent {result.period}s are too few for an "
            f"uncertainty, which needs data from {MIN_WEEKS} different weeks."
        )
    elif result.concurrent_periods < _CALIBRATED_YEARS * best.timeline.periods_per_year:
        yield "The uncertainty is calibrated from three months on, and is too small for less."
    if result.long_term_years < _SHORT_LONG_TERM_YEARS:
        years = result.long_term_years
        length = (
            f"{years:.1f} years" if years >= 0.1 else count(result.series.height, result.period)
        )
        yield (
            f"The long term is only {length}; 10 years or more are usual. The uncertainty leaves "
            "out how far that time may differ from the climate."
        )
    yield from (one.describe() for one in result.consistency.breaks)
    borrowing = [
        f"{one.centre_deg:g}°"
        for one in result.by_sector
        if one.uses_all_sector_fit and one.centre_deg is not None and one.long_term_share_pct
    ]
    if borrowing:
        yield (
            f"The all-sector fit is used at {', '.join(borrowing)}, where the campaign has fewer "
            f"than {MIN_PAIRS} {result.period}s or nothing to fit."
        )


def _clock_offsets(
    result: McpResult, r2_by_shift: Mapping[str, Mapping[int, float]]
) -> Iterator[str]:
    gains = []
    for one in result.references:
        r2 = r2_by_shift.get(one.name, {})
        if one.best_shift_h is None or one.weight_pct == 0:
            continue
        now, best = r2.get(round(one.shift_h), 0.0), r2[round(one.best_shift_h)]
        if best - now >= _WORTHWHILE_R2_GAIN:
            gains.append(f"{one.best_shift_h:+g} h for {one.name} ({best:.3f} against {now:.3f})")
    if gains:
        yield (
            f"There may be a clock offset: hourly r² is higher with a shift of {listed(gains)}. "
            "Check the time zones, or use --shift auto."
        )


def _unused(result: McpResult, best: Pair) -> Iterator[str]:
    measured = int(best.site.known.sum())
    outlasts = MIN_COVERAGE * measured > result.series.height
    if result.concurrent_periods >= measured / 2 and not outlasts:
        return
    text = (
        f"{measured - result.concurrent_periods:,} of {result.site}'s {measured:,} "
        f"{result.period}s have no reference, and are not in the fit."
    )
    if outlasts:
        text += (
            f" Its own record, with a mean of {np.nanmean(best.y):.2f} m/s, is longer than this "
            "long term. Name the site first, and then the references."
        )
    yield text


def _missing_seasons(pair: Pair) -> Iterator[str]:
    timeline = pair.timeline
    covered = timeline.monthly_sums(pair.concurrent) / timeline.month_lengths
    missing = np.flatnonzero(np.bincount(timeline.calendar_months, covered, 12) < 0.5)
    if len(missing):
        months = ", ".join(MONTHS[month] for month in missing.tolist())
        yield (
            "The campaign misses seasons: it has less than half of "
            f"{'every month' if len(missing) == 12 else months}. The relation to a reference "
            "changes through the year, so measure for twelve months if you can."
        )


def _missing_directions(pair: Pair) -> Iterator[str]:
    """Gaps that follow the wind's direction are not random, and a fit cannot see into them."""
    first, last = np.flatnonzero(pair.concurrent)[[0, -1]]
    span = slice(first, last + 1)
    columns = pair.reference.columns(_SECTORS)[span]
    possible = np.bincount(columns[pair.reference.wind.known[span]], minlength=_SECTORS + 1)
    measured = np.bincount(columns[pair.concurrent[span]], minlength=_SECTORS + 1)
    expected = (possible * measured.sum() / possible.sum())[:_SECTORS]
    thin = (expected >= _LEAST_EXPECTED) & (measured[:_SECTORS] < _THIN_SHARE * expected)
    if thin.any():
        centres = listed(f"{centre:g}°" for centre in sector_centres_deg(_SECTORS)[thin])
        yield (
            f"{pair.site.name} lacks much of the wind from {centres}, as happens when tower shadow "
            "is flagged. The long-term mean may be biased: try another anemometer."
        )


def notes(result: McpResult, best: Pair) -> Iterator[str]:
    method = METHODS[result.method]
    if len(result.references) > 1 and not method.joint:
        yield f"{method.name} takes one reference: {result.reference}, which correlates best."
    for one in result.references:
        lacking = (
            result.long_term_last_utc - result.long_term_first_utc - (one.last_utc - one.first_utc)
        )
        if lacking.days > _NOTABLE_DAYS and one.weight_pct != 0:
            yield (
                f"{one.name} runs from {one.first_utc:%Y-%m-%d} to {one.last_utc:%Y-%m-%d}; the "
                "rest of its long term is filled from the other references."
            )
    yield from _direction_notes(result, best)
    if method.quantity == "energy":
        yield "The wind index corrects energy. The speeds beside it are the all-sector ratio's."
    if result.residuals.spread_kept_pct < _NARROW_SPREAD_PCT:
        yield (
            f"The series keeps {result.residuals.spread_kept_pct:.0f}% of the site's spread of "
            "speeds, which biases energy. For energy use --method auto, or add --residuals."
        )


def _direction_notes(result: McpResult, best: Pair) -> Iterator[str]:
    if np.isnan(best.reference.wind.directions_deg).all():
        has_none = result.series["direction_deg"].is_null().all()
        yield (
            f"{result.reference} has no direction, so it is fitted without sectors. The long-term "
            f"series {'has no direction' if has_none else 'takes its directions from the others'}."
        )
        return
    last = result.by_sector[-1]
    if last.centre_deg is None:
        yield (
            f"{last.long_term_share_pct:.2g}% of {result.reference}'s {result.period}s have no "
            "direction. They count, with the all-sector fit."
        )
    if np.isnan(result.by_sector[0].veer_deg):
        yield f"{result.site} has no direction, so the series takes that of {result.reference}."
