"""What each month's wind was worth to a site, and how two sites' winds go together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.months import calendar_month, hours_in
from windyield.analysis.operating.long_term import USUAL_HOURS
from windyield.analysis.operating.records import MonthlyIndex, calendar_means
from windyield.analysis.operating.results import WindHistory
from windyield.analysis.site.variability import ENOUGH_YEARS, whole_years

_LEAST_MONTHS = 24


@dataclass(frozen=True)
class SiteWind:
    """`histories` is by reference. With none, every month is worth its hours."""

    histories: Mapping[str, WindHistory]

    @classmethod
    def of_indices(cls, indices: Sequence[MonthlyIndex]) -> "SiteWind":
        """For a site too young to fit: its output is taken to follow the index."""
        found = {}
        for each in indices:
            if np.unique(calendar_month(each.months)).size == 12:
                energy = each.level * hours_in(each.months)
                found[each.label] = WindHistory(
                    each.months, energy, calendar_means(each.months, energy)
                )
        return cls(found)

    @cached_property
    def season(self) -> Floats:
        """The shares of January to December in a mean year."""
        years = [each.usual_kwh.clip(1e-9) for each in self.histories.values()] or [USUAL_HOURS]
        return np.asarray(np.mean([each / each.sum() for each in years], axis=0))

    @cached_property
    def months(self) -> Times:
        every = [each.months for each in self.histories.values()]
        return np.unique(np.concatenate([np.array([], "datetime64[M]"), *every]))

    def index(self, months: Times) -> Floats:
        """1 is a normal such month. NaN where no reference covers it."""
        total, known = np.zeros(months.size), np.zeros(months.size)
        for each in self.histories.values():
            at = np.searchsorted(each.months, months).clip(max=each.months.size - 1)
            usual_kwh = each.usual_kwh[calendar_month(months)]
            covered = (each.months[at] == months) & (usual_kwh > 0)
            total[covered] += each.energy_kwh[at][covered].clip(0) / usual_kwh[covered]
            known += covered
        return np.asarray(total / np.where(known, known, np.nan))

    @cached_property
    def past(self) -> Floats:
        return np.nan_to_num(self.index(self.months), nan=1)

    def yearly(self, weights: Floats) -> dict[int, float]:
        """For each whole year, the sum of its months' indices times these twelve weights."""
        sums = whole_years(self.months, self.past * weights[calendar_month(self.months)])
        return dict(zip(sums.years.tolist(), sums.energy_kwh.tolist(), strict=True))


def correlations(winds: Sequence[SiteWind]) -> Floats:
    """Of whole years' energy; with too few, of months; with too few of those, 1. Never below 0."""
    yearly = [each.yearly(each.season) for each in winds]
    found = np.ones((len(winds), len(winds)))
    for one, other in combinations(range(len(winds)), 2):
        years = sorted(yearly[one].keys() & yearly[other].keys())
        pair = np.array([[yearly[site][year] for year in years] for site in (one, other)])
        if len(years) < ENOUGH_YEARS:
            _, at, other_at = np.intersect1d(
                winds[one].months, winds[other].months, return_indices=True
            )
            pair = np.array([winds[one].past[at], winds[other].past[other_at]])
        if (len(years) >= ENOUGH_YEARS or pair.shape[1] >= _LEAST_MONTHS) and pair.std(
            axis=1
        ).all():
            found[one, other] = found[other, one] = np.clip(np.corrcoef(pair)[0, 1], 0, 1)
    return found
