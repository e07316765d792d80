"""One site of a portfolio, and its months from budget to actual."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.limitations import Limitation
from windyield.analysis.months import calendar_month, year_of
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.months import Use
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.portfolio.wind import SiteWind
from windyield.analysis.site.result import SiteResult


@dataclass(frozen=True)
class Budget:
    """January to December. `basis` is given, earlier P50, present P50 or none."""

    months_kwh: Floats
    basis: str


@dataclass(frozen=True)
class Holding:
    """The site's own energies, up to `month`. `share` is the owner's part of them.

    Arrays are for `months`, the last twelve. They are NaN for a month with no reading at all.
    """

    site_id: str
    name: str
    month: np.datetime64
    share: float
    price_per_mwh: float | None
    currency: str
    meters: MeterGrid
    wind: SiteWind
    budgets: Mapping[int, Budget]
    # None for a site that cannot be assessed yet.
    assessment: OperatingResult | None
    outlook: SiteResult | None
    limitations: tuple[Limitation, ...] = ()

    @cached_property
    def months(self) -> Times:
        return np.arange(self.month - 11, self.month + 1)

    def _recent(self, values: Floats) -> Floats:
        """A row for each meter."""
        places = (self.months - self.meters.months[0]).astype(np.int64)
        inside = (places >= 0) & (places < self.meters.months.size)
        return np.where(inside, values[:, places.clip(0, self.meters.months.size - 1)], np.nan)

    @cached_property
    def covered(self) -> Floats:
        """The share of each meter's month that its steps cover."""
        months = self.months.tolist()
        return np.array([[x.covered.get(each, 1) for each in months] for x in self.meters.records])

    @cached_property
    def _net_kwh(self) -> Floats:
        """What was recorded, with nothing added for gaps."""
        return self._recent(self.meters.net_kwh) * self.covered

    @cached_property
    def is_read(self) -> Bools:
        return np.isfinite(self._net_kwh)

    def is_due(self, months: Times) -> Bools:
        return self.meters.is_due(months, self.month)

    @cached_property
    def is_missing(self) -> Bools:
        return self.is_due(self.months) & ~self.is_read

    @cached_property
    def read_share(self) -> Floats:
        """The part of the site that has a reading."""
        due = self.meters.shares @ self.is_due(self.months)
        return np.where(
            self.is_read.any(axis=0), self.meters.shares @ self.is_read / due.clip(1e-9), np.nan
        )

    def _site(self, values_kwh: Floats) -> Floats:
        return np.where(self.is_read.any(axis=0), np.nansum(values_kwh, axis=0), np.nan)

    @cached_property
    def actual_kwh(self) -> Floats:
        return self._site(self._net_kwh)

    def whole_budget_kwh(self, months: Times) -> Floats:
        pairs = zip(year_of(months).tolist(), calendar_month(months), strict=True)
        return np.array([self.budgets[year].months_kwh[month] for year, month in pairs])

    @cached_property
    def has_budget(self) -> Bools:
        return np.isfinite(self.whole_budget_kwh(self.months))

    @cached_property
    def budget_kwh(self) -> Floats:
        """A meter without a reading is left out of the budget too. With no budget, the actual."""
        return np.where(
            self.has_budget, self.whole_budget_kwh(self.months) * self.read_share, self.actual_kwh
        )

    @cached_property
    def wind_kwh(self) -> Floats:
        return self.budget_kwh * self.has_budget * np.nan_to_num(self.wind.index(self.months) - 1)

    @cached_property
    def meter_downtime_kwh(self) -> Floats:
        """A reported standstill has no gross energy of its own: it lost what was expected."""
        grid, known_kwh = self.meters, self._recent(self.meters.downtime_kwh)
        reporting = (grid.shares @ self.is_read).clip(1e-9)
        expected_kwh = self._recent(grid.expected_kwh)
        by_wind_kwh = np.outer(grid.shares, (self.budget_kwh + self.wind_kwh) / reporting)
        lacking_kwh = (
            np.where(np.isnan(expected_kwh), by_wind_kwh, expected_kwh)
            - self._net_kwh
            - self.meter_curtailed_kwh
        )
        is_told = np.isnan(known_kwh) & (self._recent(grid.is_reported * 1.0) == 1)
        return np.nan_to_num(np.where(is_told, lacking_kwh.clip(0), known_kwh * self.covered))

    @cached_property
    def meter_curtailed_kwh(self) -> Floats:
        return np.nan_to_num(self._recent(self.meters.curtailed_kwh) * self.covered)

    @cached_property
    def meter_shortfall_kwh(self) -> Floats:
        """What a meter lacked, with no cause reported, against the others or else the wind."""
        months = self.assessment.months if self.assessment else ()
        low = {x.month: x.possible_kwh for x in months if x.use in (Use.SHORTFALL, Use.STANDSTILL)}
        by_wind_kwh = np.outer(
            self.meters.shares, [low.get(each, np.nan) for each in self.months.tolist()]
        )
        is_low = self._recent(self.meters.shortfall_kwh) > 0
        possible_kwh = np.fmax(
            np.where(is_low, self._recent(self.meters.expected_kwh), np.nan), by_wind_kwh
        )
        explained_kwh = self._net_kwh + self.meter_downtime_kwh + self.meter_curtailed_kwh
        return np.asarray(np.fmax(possible_kwh * self.covered - explained_kwh, 0))

    @cached_property
    def parts_kwh(self) -> Floats:
        """The owner's budget, wind, downtime, curtailment and actual: a row each."""
        losses = (
            0.0 - self._site(each) for each in (self.meter_downtime_kwh, self.meter_curtailed_kwh)
        )
        return self.share * np.array([self.budget_kwh, self.wind_kwh, *losses, self.actual_kwh])
