"""Remove faults from the site and the references before they are related to each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windyield.analysis.arrays import Bools, divide
from windyield.analysis.consistency.copies import sources_of
from windyield.analysis.consistency.levels import find_levels
from windyield.analysis.consistency.references import MonthlyWind, ReferenceCheck, check_references
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.statistics import find_runs
from windyield.analysis.timeline import WEEKS_PER_MONTH, Wind
from windyield.common.wording import count, day, signed

_FLAT_HOURS, _CALM_HOURS, _CALM_MS = 72, 6, 0.5
# A calm at the site is false while the reference has this share of its mean speed.
_WINDY_SHARE = 0.6
# Fewer false calms than this share do not move the mean, and may be real.
_NOTABLE_SHARE = 0.005
_MONTH_COVERAGE = 0.8
# Seasons move a sound site against its reference by up to about a tenth.
_MIN_STEP, _MIN_SEGMENT_WEEKS = 0.15, 3


def usable_references(
    site: Wind, references: Sequence[Wind], considered: Bools
) -> tuple[list[Wind], ReferenceCheck]:
    """Remove flat lines, implausible months and breaks from the references.

    Only the `considered` months are checked and kept. A reference may be left out whole.
    """
    timeline, winds, limitations = site.timeline, [], []
    for wind in references:
        _, lengths = find_runs(wind.speeds_ms)
        flat = np.repeat(lengths >= _FLAT_HOURS, lengths)
        flat &= wind.known & (timeline.period == "hour") & (np.nanstd(wind.speeds_ms) > 0)
        if flat.any():
            limitations.append(
                limitation(
                    "reference-fault/flat", reference=wind.label, periods=count(flat.sum(), "hour")
                )
            )
        keep = ~flat & timeline.rows_of(considered)
        winds.append(wind if keep.all() else wind.only(keep))
    sources = sources_of(winds)
    verdict = check_references(
        timeline.months,
        [_monthly_means(x, sources[x.name]) for x in winds],
        site.monthly_counts > 0,
    )
    kept = [
        wind.only(~timeline.rows_of(dropped)) if dropped.any() else wind
        for wind in winds
        if (dropped := verdict.dropped.get(wind.name)) is not None
    ]
    return kept, replace(verdict, limitations=(*limitations, *verdict.limitations))


def _monthly_means(wind: Wind, source: str) -> MonthlyWind:
    """Return the means of the months that are 80% covered."""
    counts = wind.monthly_counts
    whole = counts >= _MONTH_COVERAGE * wind.timeline.month_lengths
    return MonthlyWind(
        wind.name, wind.label, source, divide(wind.monthly_totals_ms, counts * whole)
    )


def without_false_calms(site: Wind, reference: Wind) -> tuple[Wind, list[Limitation]]:
    """Remove the site's calms during which the reference has wind.

    Some loggers write zeros for missing records, in spells too short for `qc` to flag.
    """
    calm = (site.speeds_ms < _CALM_MS) & reference.known
    starts, lengths = find_runs(calm)
    mean_ms = np.add.reduceat(reference.speeds_or_zero_ms, starts) / lengths
    is_windy = mean_ms > _WINDY_SHARE * np.nanmean(reference.speeds_ms)
    is_long = lengths >= (_CALM_HOURS if site.timeline.period == "hour" else 1)
    is_false_calm = calm & np.repeat(is_windy & is_long, lengths)
    if not _NOTABLE_SHARE <= is_false_calm.sum() / site.known.sum() < 0.5:
        return site, []
    periods_lost = count(is_false_calm.sum(), site.timeline.period)
    return site.only(~is_false_calm), [
        limitation("false-calms", site=site.label, periods=periods_lost)
    ]


def campaign_step(pair: Pair) -> tuple[list[Limitation], float]:
    """Look for a step in the site's weekly ratio to the reference.

    A step that every cup shares shows only there. Return its limitation, if any, and the
    uncertainty in % that it adds.
    """
    counts, x, y = pair.weekly_moments(1)[:3].sum(axis=2)
    full = np.repeat(pair.timeline.month_lengths, WEEKS_PER_MONTH) / WEEKS_PER_MONTH
    weeks = np.flatnonzero((counts >= full / 2) & (x > 0) & (y > 0))
    if weeks.size < 4 * _MIN_SEGMENT_WEEKS:
        return [], 0.0
    ratios = np.log(y[weeks] / x[weeks])
    found = find_levels(ratios, penalty=10, min_length=_MIN_SEGMENT_WEEKS, min_step=_MIN_STEP)
    if not found.has_step:
        return [], 0.0
    largest = int(np.abs(np.diff(found.levels)).argmax())
    first_row = np.searchsorted(pair.timeline.week_of_row, weeks[found.edges[largest + 1]])
    size, date = (
        100 * np.expm1(np.diff(found.levels)[largest]),
        pair.timeline.starts[first_row].item(),
    )
    warning = limitation(
        "campaign-step", site=pair.site.label, size=f"{signed(size, 0)}%", date=day(date)
    )
    # Any of the levels may be the true one.
    return [warning], float(100 * np.abs(found.levels - found.fitted.mean()).max())
