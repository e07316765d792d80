"""A site's monthly wind index, and the correlation between sites' winds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Self

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.months import calendar_month, hours_in
from windyield.analysis.operating.long_term import MEAN_MONTH_HOURS
from windyield.analysis.operating.records import MonthlyIndex, calendar_means
from windyield.analysis.operating.results import OperatingResult, WindHistory
from windyield.analysis.site.variability import ENOUGH_YEARS, whole_years

_MIN_COMMON_MONTHS = 24


@dataclass(frozen=True)
class SiteWind:
    """The energy that the wind offered a site in each month, by each reference's label."""

    histories: Mapping[str, WindHistory]

    @classmethod
    def of_assessment(cls, assessment: OperatingResult) -> Self:
        """Take the wind from a site's regressions on its references."""
        return cls({each.label: each.history for each in assessment.references if each.history})

    @classmethod
    def of_indices(cls, indices: Sequence[MonthlyIndex]) -> Self:
        """Take output as proportional to the indices, for a site too young for a regression.

        An index that lacks a calendar month is left out.
        """
        histories = {}
        for each in indices:
            if np.unique(calendar_month(each.months)).size == 12:
                energy = each.level * hours_in(each.months)
                histories[each.label] = WindHistory(
                    each.months, energy, calendar_means(each.months, energy)
                )
        return cls(histories)

    @cached_property
    def monthly_shares(self) -> Floats:
        """The shares of January to December in a mean year's energy; by hours with no reference."""
        years = [each.usual_kwh.clip(1e-9) for each in self.histories.values()] or [
            MEAN_MONTH_HOURS
        ]
        return np.asarray(np.mean([each / each.sum() for each in years], axis=0))

    @cached_property
    def months(self) -> Times:
        """The months that any reference covers, in order."""
        every = [each.months for each in self.histories.values()]
        return np.unique(np.concatenate([np.array([], "datetime64[M]"), *every]))

    def index(self, months: Times) -> Floats:
        """Return each month's energy over the normal for its calendar month.

        It is the mean of the references that cover the month, and NaN where none does.
        """
        total, counts = np.zeros(months.size), np.zeros(months.size)
        for each in self.histories.values():
            at = np.searchsorted(each.months, months).clip(max=each.months.size - 1)
            usual_kwh = each.usual_kwh[calendar_month(months)]
            covered = (each.months[at] == months) & (usual_kwh > 0)
            total[covered] += each.energy_kwh[at][covered].clip(0) / usual_kwh[covered]
            counts += covered
        return np.asarray(total / np.where(counts, counts, np.nan))

    @cached_property
    def past_indices(self) -> Floats:
        """The index of each of `months`, or 1 where it is unknown."""
        return np.nan_to_num(self.index(self.months), nan=1)

    def yearly_sums(self, weights: Floats) -> dict[int, float]:
        """Sum each whole year's indices, with a weight for each of January to December."""
        sums = whole_years(self.months, self.past_indices * weights[calendar_month(self.months)])
        return dict(zip(sums.years.tolist(), sums.energy_kwh.tolist(), strict=True))


def correlations(winds: Sequence[SiteWind]) -> Floats:
    """Return the matrix of correlations between the sites' yearly energies, none below 0.

    With under ten common years it is that of their monthly indices. With under 24 common months,
    or a wind that never varies, it is 1.
    """
    yearly = [each.yearly_sums(each.monthly_shares) for each in winds]
    matrix = np.ones((len(winds), len(winds)))
    for one, other in combinations(range(len(winds)), 2):
        years = sorted(yearly[one].keys() & yearly[other].keys())
        if len(years) >= ENOUGH_YEARS:
            pair = np.array([[yearly[site][year] for year in years] for site in (one, other)])
        else:
            months, at, other_at = np.intersect1d(
                winds[one].months, winds[other].months, return_indices=True
            )
            if months.size < _MIN_COMMON_MONTHS:
                continue
            pair = np.array([winds[one].past_indices[at], winds[other].past_indices[other_at]])
        if pair.std(axis=1).all():
            matrix[one, other] = matrix[other, one] = max(np.corrcoef(pair)[0, 1], 0)
    return matrix
