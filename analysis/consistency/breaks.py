"""Find which reference has changed its level, by comparing monthly speeds.

Each reference is tested against the others, and against its own past.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Times, divide
from windyield.analysis.consistency.changes import MIN_YEARS, Changes, LevelStep, find_changes
from windyield.analysis.consistency.copies import group_near_copies
from windyield.analysis.consistency.levels import estimate_noise, find_levels
from windyield.analysis.consistency.stations import Break
from windyield.analysis.months import calendar_month, year_of
from windyield.analysis.statistics import group_means

_MIN_MONTHS = 36
# The smallest changes that count: a step between references, and a slower change between them.
_MIN_STEP, _MIN_DRIFT = 0.04, 0.03
# A step in one series alone must exceed the climate's, and more so if another source sees it too.
_MIN_OWN_STEP, _MIN_SHARED_STEP = 0.07, 0.2
# Where nothing else tells: the monthly ratio of two sources scatters more than this.
_COPY_NOISE = 0.016
# Of two series, one is blamed if its own past makes that e³, or 20 times, as likely.
_LOG_ODDS = 3


@dataclass(frozen=True)
class DetectedBreak:
    """A break, with the station's level in every month as a log speed."""

    change: Break
    levels: Floats


def log_anomalies(months: Times, speeds: Floats) -> Floats:
    """Return each month's log speed, less the mean of its calendar month."""
    logs, calendar = np.log(np.where(speeds > 0, speeds, np.nan)), calendar_month(months)
    known = np.isfinite(logs)
    return np.asarray(logs - group_means(calendar[known], logs[known], 12)[calendar])


class BreakSearch:
    """A search for steps and drift among a set of references.

    `speeds` are by name, on one run of months. `sources` name the known reanalyses.
    """

    def __init__(
        self,
        months: Times,
        speeds: Mapping[str, Floats],
        sources: Mapping[str, str],
        labels: dict[str, str],
    ) -> None:
        self._months, self._speeds, self._labels = months, dict(speeds), labels
        self._anomalies = {name: log_anomalies(months, each) for name, each in speeds.items()}
        # Near copies share a label.
        self.source_groups = group_near_copies(sources, self._are_near_copies)

    def _are_near_copies(self, a: str, b: str) -> bool:
        """Return whether the monthly ratio of two series scatters too little for two sources."""
        ratio = self._ratio_anomalies(a, b)
        known = ratio[np.isfinite(ratio)]
        return known.size >= _MIN_MONTHS and estimate_noise(known) < _COPY_NOISE

    def _ratio_anomalies(self, a: str, b: str) -> Floats:
        return log_anomalies(self._months, divide(self._speeds[a], self._speeds[b]))

    def _shared_months(self, a: str, b: str) -> int:
        return int(np.isfinite(self._anomalies[a] + self._anomalies[b]).sum())

    def has_independent_source(self, name: str) -> bool:
        """Return whether a series of another source shares enough years with this one."""
        others = (x for x, group in self.source_groups.items() if group != self.source_groups[name])
        return any(self._shared_months(name, other) >= 12 * MIN_YEARS for other in others)

    def breaks(self) -> Iterator[DetectedBreak]:
        """Yield the breaks in the references, the worst first.

        After each, its series is set aside and the rest are tested against each other again. Last,
        each remaining series is tested against its own past.
        """
        remaining = list(self._anomalies)
        while found := [
            each for name in remaining if (each := self._against_others(name, remaining))
        ]:
            worst = max(
                found, key=lambda each: (each.change.named, round(float(each.levels.var()), 9))
            )
            yield worst
            remaining.remove(worst.change.station)
        for name in remaining:
            min_step = _MIN_SHARED_STEP if self.has_independent_source(name) else _MIN_OWN_STEP
            if steps := self._find_steps(self._anomalies[name], min_step):
                yield DetectedBreak(Break(name, (), steps[0], self._labels, True), steps[1])

    def _against_others(self, name: str, remaining: Sequence[str]) -> DetectedBreak | None:
        """Test a series against the median of the others, of other sources if there are any."""
        others = [x for x in remaining if x != name and self._shared_months(name, x) >= _MIN_MONTHS]
        comparisons = [
            x for x in others if self.source_groups[x] != self.source_groups[name]
        ] or others
        if not comparisons:
            return None
        ratios = np.array([self._ratio_anomalies(name, other) for other in comparisons])
        departure, known = np.full(self._months.size, np.nan), np.isfinite(ratios).any(axis=0)
        departure[known] = np.nanmedian(ratios[:, known], axis=0)
        if not (
            changes := self._find_steps(departure, _MIN_STEP)
            or self._find_yearly_change(departure, len(remaining))
        ):
            return None
        source_groups = {self.source_groups[each] for each in comparisons}
        outvoted = (
            len(comparisons) > 1
            if source_groups == {self.source_groups[name]}
            else len(source_groups) > 1
        )
        is_blamed = outvoted or self._log_odds(name, changes[1]) > _LOG_ODDS
        return DetectedBreak(
            Break(name, tuple(comparisons), changes[0], self._labels, is_blamed), changes[1]
        )

    def _log_odds(self, name: str, levels: Floats) -> float:
        """Return the log-odds that the change is in this reference and not in the other."""
        known = np.isfinite(self._anomalies[name])
        own, shape = self._anomalies[name][known], levels[known] - levels[known].mean()
        return float((2 * own @ shape - shape @ shape) / (2 * _monthly_noise(own) ** 2))

    def _find_steps(self, values: Floats, min_step: float) -> tuple[Changes, Floats] | None:
        """Find steps in monthly log values. Return them with each month's level, or None."""
        known = np.flatnonzero(np.isfinite(values))
        if known.size < _MIN_MONTHS:
            return None
        found = find_levels(
            values[known],
            penalty=6,
            min_length=6,
            min_step=min_step,
            min_noise=_monthly_noise(values[known]),
        )
        if not found.has_step:
            return None
        starts = known[found.edges[1:-1]]
        sizes_pct = (100 * np.expm1(np.diff(found.levels))).tolist()
        months = self._months[starts].tolist()
        steps = tuple(LevelStep(x.year, size, x) for x, size in zip(months, sizes_pct, strict=True))
        slope_pct = float(1200 * np.polyfit(known, values[known], 1)[0])
        levels = found.levels[np.searchsorted(starts, np.arange(values.size), side="right")]
        return Changes("step", steps, slope_pct, steps[-1].year), levels

    def _find_yearly_change(self, values: Floats, tests: int) -> tuple[Changes, Floats] | None:
        """Find a drift or step in yearly means that is too slow or small for months to show."""
        known, in_year = np.isfinite(values), year_of(self._months)
        years, place, counts = np.unique(in_year[known], return_inverse=True, return_counts=True)
        means = group_means(place, values[known])
        years, means = years[counts > 10], means[counts > 10]
        changes = find_changes(years, np.exp(means), tests=tests)
        if changes.kind == "drift":
            levels: Floats = (
                changes.drift_pct_per_year / 1200 * np.arange(values.size, dtype=np.float64)
            )
        else:
            levels = np.zeros(values.size)
            for step in changes.steps:
                levels += np.log1p(step.size_pct / 100) * (in_year >= step.year)
        return (changes, levels) if np.ptp(levels[known]) >= _MIN_DRIFT else None


def _monthly_noise(values: Floats) -> float:
    """Estimate one month's noise as no less than whole years imply.

    Neighbouring months are correlated, so their differences alone understate it.
    """
    years = values[: values.size // 12 * 12].reshape(-1, 12).mean(axis=1)
    return max(
        estimate_noise(values),
        12**0.5 * estimate_noise(years) if years.size >= MIN_YEARS else 0,
        0.005,
    )
