"""One site of a portfolio as of a report's month: its budget, losses and actual energy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np

from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.arrays import Bools, Floats, Times, divide
from windyield.analysis.limitations import Limitation
from windyield.analysis.months import as_date, calendar_month, year_of
from windyield.analysis.operating.lumps import months_awaiting_reading
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.months import Use
from windyield.analysis.operating.recorded import MIN_COVERAGE, RecordedMeter
from windyield.analysis.operating.results import (
    GridMeterResult,
    MeteringPoint,
    OperatingResult,
    at_metering_point,
)
from windyield.analysis.portfolio.wind import SiteWind
from windyield.analysis.site.result import SiteResult

# A month whose records cover less than this has a gap.
WHOLE_COVERAGE = 0.99


@dataclass(frozen=True)
class Budget:
    """A site's budget for each month of a year, from January.

    `basis` is "given", "earlier P50", "present P50" or "none". With none, the energies are NaN.
    """

    months_kwh: Floats
    basis: str


@dataclass(frozen=True, kw_only=True)
class SiteSnapshot:
    """A site's last twelve months up to `month`, with its estimate as of then.

    Arrays have a column for each of `months`, and some a row for each meter. Energies are the
    whole site's, except for `owned_kwh`. The site's are NaN in a month with no reading at all.
    """

    site_id: str
    name: str
    month: np.datetime64
    # The owner's, from 0 to 1.
    share: float
    price_per_mwh: float | None
    currency: str
    # The meters that give the actual, as they recorded it.
    recorded: Sequence[RecordedMeter]
    # The same meters with whole months, and readings for several months shared out.
    whole_meters: MeterGrid
    wind: SiteWind
    # By year.
    budgets: Mapping[int, Budget]
    # The estimate from the meters, and the same with the site's own losses and uncertainties.
    # Both are None for a site that cannot be assessed yet.
    assessment: OperatingResult | None
    estimate: SiteResult | None
    limitations: tuple[Limitation, ...] = ()
    # Each meter's months that are part of a reading for several.
    lumped_months: Sequence[Times] = ()
    metering_point: MeteringPoint = "meter"
    # Behind a grid meter: the same site as its turbines show it, and the loss between the two.
    turbines: "SiteSnapshot | None" = None
    grid_meter: GridMeterResult | None = None
    # What the turbines show that the grid meter has not recorded, by month.
    unmetered_kwh: Mapping[date, float] = field(default_factory=dict)
    # Those that tell of its availability and of the causes of its losses.
    loss_accounts: Sequence[AssetAccount] = ()

    @cached_property
    def meters(self) -> MeterGrid:
        """The recorded meters side by side."""
        return MeterGrid(self.recorded)

    @property
    def explaining(self) -> "SiteSnapshot":
        """The meters that show where energy was lost: the turbines, if they tell of it."""
        is_better = self.turbines and (
            self.turbines.is_reported.any() or not self.is_reported.any()
        )
        return self.turbines if self.turbines and is_better else self

    @cached_property
    def p50_kwh(self) -> float:
        """Today's P50 at the metering point, or NaN if the site cannot be assessed yet."""
        if not self.estimate:
            return np.nan
        return at_metering_point(self.metering_point, self.estimate.p50_kwh, self.estimate.losses)

    @cached_property
    def months(self) -> Times:
        """The twelve months that end with `month`."""
        return np.arange(self.month - 11, self.month + 1)

    def _last_12(self, values: Floats, grid: MeterGrid | None = None) -> Floats:
        """Cut an array of a meter grid to `months`, with NaN for those that the grid lacks."""
        grid = grid or self.meters
        columns = (self.months - grid.months[0]).astype(np.int64)
        is_inside = (columns >= 0) & (columns < grid.months.size)
        return np.where(is_inside, values.take(columns, axis=1, mode="clip"), np.nan)

    @cached_property
    def coverage(self) -> Floats:
        """The share of each meter's month that its records cover, from 0 to 1."""
        months = self.months.tolist()
        return np.array([[x.covered.get(each, 1) for each in months] for x in self.meters.records])

    @cached_property
    def _recorded_kwh(self) -> Floats:
        """Each meter's net energy as recorded, with nothing added for gaps."""
        return self._last_12(self.meters.net_kwh)

    @cached_property
    def is_read(self) -> Bools:
        """Whether each meter has a reading."""
        return np.isfinite(self._recorded_kwh)

    @cached_property
    def is_reported(self) -> Bools:
        """Whether each meter's downtime is reported, or estimated from its records."""
        return np.asarray(self._last_12(self.meters.is_reported.astype(float)) == 1)

    @cached_property
    def _budgeted(self) -> Floats:
        """The share of each meter's month that is compared with the budget.

        It is all of a month with a reading, unless its records are only the end of another's file.
        """
        return np.where(self.coverage < MIN_COVERAGE, self.coverage, 1) * self.is_read

    @cached_property
    def is_lumped(self) -> Bools:
        """Whether each meter's month is part of a reading for several, made or yet to come."""
        found = np.zeros_like(self.is_read)
        for row, lumped in enumerate(self.lumped_months):
            awaiting = months_awaiting_reading(self.meters.records[row], lumped)
            found[row] = np.isin(self.months, np.append(lumped, awaiting))
        return found

    def is_due(self, months: Times) -> Bools:
        """Return whether a reading is expected of each meter in these months."""
        is_due = self.meters.is_due(months, self.month)
        return is_due | self.turbines.is_due(months).any(axis=0) if self.turbines else is_due

    @cached_property
    def is_missing(self) -> Bools:
        """Whether each meter lacks a reading that is expected."""
        return self.is_due(self.months) & (self._budgeted < 1)

    @cached_property
    def read_share(self) -> Floats:
        """The share of the site that has a reading, with each meter weighted by its energy."""
        shares = self.whole_meters.shares
        due = shares @ self.is_due(self.months)
        return shares @ self._budgeted / np.where(self.is_read.any(axis=0), due, np.nan)

    @cached_property
    def recorded_share(self) -> Floats:
        """The share of the site's month that its records cover; NaN if no reading is expected."""
        shares, is_due = self.whole_meters.shares, self.is_due(self.months)
        return divide(shares @ (self.coverage * self.is_read * is_due), shares @ is_due)

    @cached_property
    def is_partial(self) -> Bools:
        """Whether the readings that the month has cover only a part of it."""
        return np.asarray(self.read_share - self.recorded_share > 1 - WHOLE_COVERAGE)

    @cached_property
    def _ends_early(self) -> Bools:
        """Whether each meter's records stop well before the end of the last month."""
        return np.array([each.arriving == as_date(self.month) for each in self.recorded])

    @cached_property
    def has_fallen_silent(self) -> Bools:
        """Whether each turbine's SCADA stops within the last month, while another's goes on."""
        goes_on = (~self._ends_early & (self._budgeted[:, -1] == 1)).any()
        return np.asarray(self._ends_early & goes_on & [x.scada_share > 0 for x in self.recorded])

    @property
    def arriving_share(self) -> float:
        """The share of the site's last month whose records are still to come."""
        is_arriving = self._ends_early & ~self.has_fallen_silent
        lacking = (1 - self.coverage[:, -1]) * (self._budgeted[:, -1] == 1) * is_arriving
        return float(self.whole_meters.shares @ lacking)

    def _sum_meters(self, values_kwh: Floats) -> Floats:
        """Sum over the meters, with NaN for a month in which none has a reading."""
        return np.where(self.is_read.any(axis=0), np.nansum(values_kwh, axis=0), np.nan)

    @cached_property
    def actual_kwh(self) -> Floats:
        """The net energy that the meters recorded."""
        return self._sum_meters(self._recorded_kwh)

    def full_budget_kwh(self, months: Times) -> Floats:
        """Return the whole site's budget for these months, whichever meters have a reading."""
        pairs = zip(year_of(months).tolist(), calendar_month(months), strict=True)
        return np.array([self.budgets[year].months_kwh[month] for year, month in pairs])

    @cached_property
    def has_budget(self) -> Bools:
        """Whether each month has a budget."""
        return np.isfinite(self.full_budget_kwh(self.months))

    @cached_property
    def budget_kwh(self) -> Floats:
        """The budget of the meters that have a reading, or the actual where there is no budget."""
        return np.where(
            self.has_budget, self.full_budget_kwh(self.months) * self.read_share, self.actual_kwh
        )

    @cached_property
    def wind_kwh(self) -> Floats:
        """What the wind added: the budget times the wind index less 1, or 0 without an index."""
        return self.budget_kwh * self.has_budget * np.nan_to_num(self.wind.index(self.months) - 1)

    @cached_property
    def meter_downtime_kwh(self) -> Floats:
        """Each meter's loss to downtime, as reported or estimated from SCADA.

        A reported standstill has no gross energy of its own. It lost what the other turbines say
        it should have made, or else its part of the budget in that month's wind.
        """
        known_kwh = self._last_12(self.meters.downtime_kwh)
        lacking_kwh = (
            self._expected_kwh * self.coverage - self._recorded_kwh - self.meter_curtailed_kwh
        )
        is_standstill = np.isnan(known_kwh) & self.is_reported & ~self.is_lumped
        return np.nan_to_num(np.where(is_standstill, lacking_kwh.clip(0), known_kwh))

    @cached_property
    def _expected_kwh(self) -> Floats:
        """What each meter should have made by the others, or else by the budget in that wind."""
        grid = self.whole_meters
        share_read = np.where(self.is_read.any(axis=0), grid.shares @ self._budgeted, np.nan)
        by_wind_kwh = np.outer(grid.shares, (self.budget_kwh + self.wind_kwh) / share_read)
        by_others_kwh = self._last_12(grid.expected_kwh, grid)
        return np.where(np.isnan(by_others_kwh), by_wind_kwh, by_others_kwh)

    @cached_property
    def meter_curtailed_kwh(self) -> Floats:
        """Each meter's loss to curtailment."""
        return np.nan_to_num(self._last_12(self.meters.curtailed_kwh))

    @cached_property
    def unrecorded_kwh(self) -> Floats:
        """What the gaps probably held: as the account has it, or else their share of the month."""
        months = self.months.tolist()
        booked_kwh = np.array(
            [[x.unrecorded_kwh.get(at, np.nan) for at in months] for x in self.recorded]
        )
        by_time_kwh = self._expected_kwh * (1 - self.coverage).clip(0)
        gaps_kwh = np.where(np.isnan(booked_kwh), by_time_kwh, booked_kwh)
        return self._sum_meters(gaps_kwh * (self._budgeted == 1))

    @cached_property
    def _lost_kwh(self) -> Floats:
        """The downtime and curtailment, a row each. The turbines' go before a grid meter's."""
        own_kwh = np.array(
            [self._sum_meters(self.meter_downtime_kwh), self._sum_meters(self.meter_curtailed_kwh)]
        )
        if not self.turbines:
            return own_kwh
        takes_own = self.is_reported.any(axis=0) & ~self.turbines.is_reported.any(axis=0)
        takes_own |= ~(self.turbines.is_read.any(axis=0) & (self._budgeted == 1).any(axis=0))
        return np.where(takes_own, own_kwh, self.turbines._lost_kwh)

    @cached_property
    def meter_shortfall_kwh(self) -> Floats:
        """Each meter's unexplained loss, in months far below the other turbines or the wind.

        Where it is below both, the larger loss counts. A month with no reading of its own has none.
        """
        grid = self.whole_meters
        months = self.assessment.months if self.assessment else ()
        low = {x.month: x.possible_kwh for x in months if x.use in (Use.SHORTFALL, Use.STANDSTILL)}
        by_wind_kwh = np.outer(
            grid.shares, [low.get(each, np.nan) for each in self.months.tolist()]
        )
        is_low = self._last_12(grid.shortfall_kwh, grid) > 0
        by_others_kwh = np.where(is_low, self._last_12(grid.expected_kwh, grid), np.nan)
        possible_kwh = np.fmax(by_others_kwh, by_wind_kwh) * self.coverage
        explained_kwh = self._recorded_kwh + self.meter_downtime_kwh + self.meter_curtailed_kwh
        return np.where(self.is_lumped, 0, np.fmax(possible_kwh - explained_kwh, 0))

    @cached_property
    def owned_kwh(self) -> Floats:
        """The owner's share of budget, wind, downtime, curtailment, gaps and actual, a row each.

        The losses and the gaps are negative.
        """
        # Subtracting from 0.0 gives no negative zero.
        losses = (0.0 - each for each in (*self._lost_kwh, self.unrecorded_kwh))
        return self.share * np.array([self.budget_kwh, self.wind_kwh, *losses, self.actual_kwh])
