"""Finds the reference whose level changed, from monthly speeds against each other and its past."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from windyield.analysis.arrays import Floats, Times, divide
from windyield.analysis.consistency.changes import MIN_YEARS, Changes, Step, find_changes
from windyield.analysis.consistency.levels import find_levels, noise_of
from windyield.analysis.consistency.stations import Break
from windyield.analysis.months import calendar_month, year_of

_SHORTEST_MONTHS, _LEAST_MONTHS = 6, 36
# A step must remove this many times ln(months) of squared error, in units of the noise.
_PENALTY = 6
# The smallest changes that count: a step between references, and a slower change between them.
_LEAST_STEP, _LEAST_DRIFT = 0.04, 0.03
# A step in one series alone must exceed the climate's, and more so if another source sees it too.
_LEAST_OWN_STEP, _LEAST_SHARED_STEP = 0.07, 0.2
# Where nothing else tells: the monthly ratio of two sources scatters more than this.
_COPY_NOISE = 0.016
# Of two series, one is blamed if its own past makes that e³, or 20 times, as likely.
_LOG_ODDS = 3


@dataclass(frozen=True)
class Found:
    """A break, with the station's log level in every month."""

    change: Break
    levels: Floats


def anomalies(months: Times, speeds: Floats) -> Floats:
    """Log speed, less the mean of its calendar month."""
    logs, calendar = np.log(np.where(speeds > 0, speeds, np.nan)), calendar_month(months)
    known = np.isfinite(logs)
    totals, counts = (np.bincount(calendar[known], x, 12) for x in (logs[known], None))
    return np.asarray(logs - divide(np.asarray(totals), counts.astype(np.float64))[calendar])


class BreakSearch:
    """`speeds` are by name, on one run of months. `sources` name the known reanalyses."""

    def __init__(
        self,
        months: Times,
        speeds: Mapping[str, Floats],
        sources: Mapping[str, str],
        labels: dict[str, str],
    ) -> None:
        self._months, self._speeds, self._labels = months, dict(speeds), labels
        self._own = {name: anomalies(months, each) for name, each in speeds.items()}
        # Near copies share a number.
        self.families = {name: number for number, name in enumerate(speeds)}
        for a, b in combinations(speeds, 2):
            ratio = self._ratio(a, b)
            known = ratio[np.isfinite(ratio)]
            are_alike = known.size >= _LEAST_MONTHS and noise_of(known) < _COPY_NOISE
            if sources[a] == sources[b] if sources[a] and sources[b] else are_alike:
                joined, kept = self.families[b], self.families[a]
                self.families = {x: kept if n == joined else n for x, n in self.families.items()}

    def _ratio(self, a: str, b: str) -> Floats:
        return anomalies(self._months, divide(self._speeds[a], self._speeds[b]))

    def _shared_months(self, a: str, b: str) -> int:
        return int(np.isfinite(self._own[a] + self._own[b]).sum())

    def is_witnessed(self, name: str) -> bool:
        """Whether another source shares enough years with it."""
        others = (x for x, family in self.families.items() if family != self.families[name])
        return any(self._shared_months(name, other) >= 12 * MIN_YEARS for other in others)

    def breaks(self) -> Iterator[Found]:
        """The worst is set aside, and the rest are tested again. Last, each against its past."""
        left = list(self._own)
        while found := [each for name in left if (each := self._against_others(name, left))]:
            worst = max(
                found, key=lambda each: (each.change.named, round(float(each.levels.var()), 9))
            )
            yield worst
            left.remove(worst.change.station)
        for name in left:
            least = _LEAST_SHARED_STEP if self.is_witnessed(name) else _LEAST_OWN_STEP
            if steps := self._steps(self._own[name], least):
                yield Found(Break(name, (), steps[0], self._labels, True), steps[1])

    def _against_others(self, name: str, left: Sequence[str]) -> Found | None:
        others = [x for x in left if x != name and self._shared_months(name, x) >= _LEAST_MONTHS]
        witnesses = [x for x in others if self.families[x] != self.families[name]] or others
        if not witnesses:
            return None
        ratios = np.array([self._ratio(name, other) for other in witnesses])
        departure, known = np.full(self._months.size, np.nan), np.isfinite(ratios).any(axis=0)
        departure[known] = np.nanmedian(ratios[:, known], axis=0)
        if not (
            changes := self._steps(departure, _LEAST_STEP) or self._drift(departure, len(left))
        ):
            return None
        families = {self.families[each] for each in witnesses}
        outvoted = len(witnesses) > 1 if families == {self.families[name]} else len(families) > 1
        is_blamed = outvoted or self._log_odds(name, changes[1]) > _LOG_ODDS
        return Found(Break(name, tuple(witnesses), changes[0], self._labels, is_blamed), changes[1])

    def _log_odds(self, name: str, levels: Floats) -> float:
        """That the series itself has this change, and not its witness the opposite one."""
        known = np.isfinite(self._own[name])
        own, shape = self._own[name][known], levels[known] - levels[known].mean()
        return float((2 * own @ shape - shape @ shape) / (2 * _noise(own) ** 2))

    def _steps(self, values: Floats, least: float) -> tuple[Changes, Floats] | None:
        known = np.flatnonzero(np.isfinite(values))
        if known.size < _LEAST_MONTHS:
            return None
        found = find_levels(values[known], _noise(values[known]), _PENALTY, _SHORTEST_MONTHS, least)
        if not found.has_step:
            return None
        starts = known[found.edges[1:-1]]
        sizes_pct = (100 * np.expm1(np.diff(found.levels))).tolist()
        months = self._months[starts].tolist()
        steps = tuple(Step(x.year, size, x) for x, size in zip(months, sizes_pct, strict=True))
        slope_pct = float(1200 * np.polyfit(known, values[known], 1)[0])
        levels = found.levels[np.searchsorted(starts, np.arange(values.size), side="right")]
        return Changes("step", steps, slope_pct, steps[-1].year), levels

    def _drift(self, values: Floats, series: int) -> tuple[Changes, Floats] | None:
        """What is too slow or small for single months to show may show in whole years."""
        known, in_year = np.isfinite(values), year_of(self._months)
        years, place, counts = np.unique(in_year[known], return_inverse=True, return_counts=True)
        means = np.bincount(place, values[known]) / counts
        years, means = years[counts > 10], means[counts > 10]
        changes = find_changes(years, np.exp(means), tests=series)
        if changes.kind == "drift":
            levels: Floats = (
                changes.drift_pct_per_year / 1200 * np.arange(values.size, dtype=np.float64)
            )
        else:
            levels = np.zeros(values.size)
            for step in changes.steps:
                levels += np.log1p(step.size_pct / 100) * (in_year >= step.year)
        return (changes, levels) if np.ptp(levels[known]) >= _LEAST_DRIFT else None


def _noise(values: Floats) -> float:
    """Of one month, but no less than whole years imply: neighbouring months are alike."""
    years = values[: values.size // 12 * 12].reshape(-1, 12).mean(axis=1)
    return max(noise_of(values), 12**0.5 * noise_of(years) if years.size >= MIN_YEARS else 0, 0.005)
