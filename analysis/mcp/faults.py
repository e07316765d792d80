"""Takes faults out of the site and the references before they are related to each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windyield.analysis.arrays import Bools, Floats, divide
from windyield.analysis.consistency.copies import sources_of
from windyield.analysis.consistency.levels import find_levels, noise_of
from windyield.analysis.consistency.references import MonthlyWind, Verdict, judge_references
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.timeline import WEEKS_PER_MONTH, Wind
from windyield.common.wording import count, day, signed

_FLAT_HOURS, _CALM_HOURS, _CALM_MS = 72, 6, 0.5
# Fewer false calms than this share do not move the mean, and may be real.
_NOTABLE_SHARE = 0.005
_MONTH_COVERAGE = 0.8
# Seasons move a sound site against its reference by up to about a tenth.
_LEAST_STEP, _SHORTEST_WEEKS, _PENALTY = 0.15, 3, 10


def sound_references(
    site: Wind, references: Sequence[Wind], considered: Bools
) -> tuple[list[Wind], Verdict]:
    """Only the `considered` months are judged and kept."""
    timeline, winds, said = site.timeline, [], []
    for wind in references:
        flat = _run_sums(wind.speeds_ms) >= _FLAT_HOURS
        flat &= wind.known & (timeline.period == "hour") & (np.nanstd(wind.speeds_ms) > 0)
        if flat.any():
            said.append(
                limitation(
                    "reference-fault/flat", reference=wind.label, periods=count(flat.sum(), "hour")
                )
            )
        keep = ~flat & timeline.rows_of(considered)
        winds.append(wind if keep.all() else wind.only(keep))
    sources = sources_of(winds)
    verdict = judge_references(
        timeline.months, [_monthly(x, sources[x.name]) for x in winds], site.monthly_counts > 0
    )
    kept = [
        wind.only(~timeline.rows_of(dropped)) if dropped.any() else wind
        for wind in winds
        if (dropped := verdict.dropped.get(wind.name)) is not None
    ]
    return kept, replace(verdict, limitations=(*said, *verdict.limitations))


def _monthly(wind: Wind, source: str) -> MonthlyWind:
    counts = wind.monthly_counts
    whole = counts >= _MONTH_COVERAGE * wind.timeline.month_lengths
    return MonthlyWind(
        wind.name, wind.label, source, divide(wind.monthly_totals_ms, counts * whole)
    )


def _run_sums(labels: Floats | Bools, values: Floats | None = None) -> Floats:
    """For each row, the length of its run of equal labels, or that run's sum of `values`."""
    run = np.cumsum(np.append(True, labels[1:] != labels[:-1]))
    return np.asarray(np.bincount(run, values)[run], dtype=np.float64)


def without_false_calms(site: Wind, reference: Wind) -> tuple[Wind, list[Limitation]]:
    """A logger that writes zeros for missing records, for less long than `qc` allows a calm."""
    calm = (site.speeds_ms < _CALM_MS) & reference.known
    periods = _run_sums(calm)
    mean_ms = _run_sums(calm, np.nan_to_num(reference.speeds_ms)) / periods
    false = calm & (mean_ms > 0.6 * np.nanmean(reference.speeds_ms))
    false &= periods >= (_CALM_HOURS if site.timeline.period == "hour" else 1)
    if not _NOTABLE_SHARE <= false.sum() / site.known.sum() < 0.5:
        return site, []
    periods_lost = count(false.sum(), site.timeline.period)
    return site.only(~false), [limitation("false-calms", site=site.label, periods=periods_lost)]


def campaign_step(pair: Pair) -> tuple[list[Limitation], float]:
    """A step that every cup shares shows only against the reference. Also gives its uncertainty."""
    counts, x, y = pair.weekly_moments(1)[:3].sum(axis=2)
    full = np.repeat(pair.timeline.month_lengths, WEEKS_PER_MONTH) / WEEKS_PER_MONTH
    weeks = np.flatnonzero((counts >= full / 2) & (x > 0) & (y > 0))
    if weeks.size < 4 * _SHORTEST_WEEKS:
        return [], 0.0
    ratios = np.log(y[weeks] / x[weeks])
    found = find_levels(ratios, noise_of(ratios), _PENALTY, _SHORTEST_WEEKS, _LEAST_STEP)
    if not found.has_step:
        return [], 0.0
    largest = int(np.abs(np.diff(found.levels)).argmax())
    first_row = np.searchsorted(pair.timeline.week_of_row, weeks[found.edges[largest + 1]])
    size, date = (
        100 * np.expm1(np.diff(found.levels)[largest]),
        pair.timeline.starts[first_row].item(),
    )
    said = limitation(
        "campaign-step", site=pair.site.label, size=f"{signed(size, 0)}%", date=day(date)
    )
    # Any of the levels may be the true one.
    return [said], float(100 * np.abs(found.levels - found.fitted.mean()).max())
