"""Test stations' yearly means against each other. With three or more, name the one that changed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from windyield.analysis.arrays import Floats, Ints, divide
from windyield.analysis.consistency.changes import MIN_YEARS, Changes, find_changes
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.timeline import MIN_COVERAGE, Wind


@dataclass(frozen=True)
class Break:
    """A change of level in `station`, seen against the series in `against`.

    If that is one series, either of the two may be at fault.
    """

    station: str
    against: tuple[str, ...]
    changes: Changes
    labels: dict[str, str] = field(default_factory=dict, repr=False)
    # Given where more than the number of stations decides.
    is_blamed: bool | None = None

    @property
    def named(self) -> bool:
        """Whether it is known to be this station that changed."""
        return len(self.against) > 1 if self.is_blamed is None else self.is_blamed

    def describe(self) -> str:
        """Return a sentence on the change, and on which series is to blame."""
        change = self.changes.describe()
        own, *others = (self.labels.get(name, name) for name in (self.station, *self.against))
        if not others:
            return f"{own} shows {change}, which is more than the climate does."
        if not self.named:
            return (
                f"{own} shows {change} against {others[0]}. "
                "A third series would tell which of them changed."
            )
        return f"{own} is not consistent: it shows {change} against the other series."


@dataclass(frozen=True)
class Consistency:
    """The outcome of testing stations against each other, with the yearly means behind it."""

    # False when no two of the series share enough whole years.
    tested: bool
    breaks: tuple[Break, ...]
    years: Ints = field(repr=False)
    # By station. NaN is a year less than 90% covered.
    yearly_means_ms: dict[str, Floats] = field(repr=False)
    # From the median of the others, and from its own mean.
    departures_pct: dict[str, Floats] = field(repr=False)
    labels: dict[str, str] = field(default_factory=dict, repr=False)

    def limitations(self) -> list[Limitation]:
        """Return a limitation for each break."""
        return [limitation("reference-step/study", change=one.describe()) for one in self.breaks]

    def yearly_means_pct(self, station: str) -> Floats:
        """Return a station's yearly mean speeds in % of their own mean."""
        means_ms = self.yearly_means_ms[station]
        known = means_ms[np.isfinite(means_ms)]
        return 100 * means_ms / (float(known.mean()) if known.size else 1)


def check_stations(winds: Sequence[Wind]) -> Consistency:
    """Find the stations whose yearly means step or drift against the others'.

    Each is tested against the median of the rest. The worst is set aside, and the test repeated.
    """
    years = np.arange(winds[0].timeline.years[0], winds[0].timeline.years[-1] + 1)
    means = {wind.name: _yearly_means(wind, years) for wind in winds}
    logs = {name: np.log(np.where(one > 0, one, np.nan)) for name, one in means.items()}
    departures_pct = {name: 100 * np.expm1(_departures(name, logs)[1]) for name in logs}
    labels = {wind.name: wind.label for wind in winds}
    breaks: list[Break] = []
    tested = False
    while len(logs) > 1:
        suspects = list(logs) if len(logs) > 2 else list(logs)[:1]
        found = []
        for name in suspects:
            against, departures = _departures(name, logs)
            known = np.isfinite(departures)
            changes = find_changes(years[known], np.exp(departures[known]), tests=len(suspects))
            tested |= changes.kind != "too short"
            if changes.found:
                found.append((np.nanvar(departures), Break(name, against, changes, labels)))
        if not found:
            break
        breaks.append(max(found, key=lambda one: one[0])[1])
        del logs[breaks[-1].station]
    return Consistency(tested, tuple(breaks), years, means, departures_pct, labels)


def _yearly_means(wind: Wind, years: Ints) -> Floats:
    """Return each year's mean speed, or NaN for a year that is less than 90% covered."""
    in_year = wind.timeline.years == years[:, None]
    counts = in_year @ wind.monthly_counts
    whole = counts >= MIN_COVERAGE * wind.timeline.periods_per_year
    return np.where(whole, divide(in_year @ wind.monthly_totals_ms, counts), np.nan)


def _departures(name: str, logs: dict[str, Floats]) -> tuple[tuple[str, ...], Floats]:
    """Return the stations that overlap this one, and its yearly median log ratio to them."""
    ratios = {other: logs[name] - values for other, values in logs.items() if other != name}
    ratios = {other: one for other, one in ratios.items() if np.isfinite(one).sum() >= MIN_YEARS}
    departures = np.full(len(logs[name]), np.nan)
    if ratios:
        centred = np.array([one - np.nanmean(one) for one in ratios.values()])
        known = np.isfinite(centred).any(axis=0)
        departures[known] = np.nanmedian(centred[:, known], axis=0)
    return tuple(ratios), departures
