"""The result of `portfolio`, and its parts. Every energy and revenue is the owner's share."""

import math
from dataclasses import dataclass, field
from datetime import date

from windyield.analysis.accounts.availability import ContractAvailability
from windyield.analysis.limitations import Limitation
from windyield.analysis.operating.results import GridMeterResult, MeteringPoint
from windyield.analysis.scada.causes import Cause
from windyield.analysis.site.uncertainty import Horizon
from windyield.common.result import Result

PERIODS = ("month", "year_to_date", "last_12_months")
# Of a month's budget.
_LEAST_GAP = 1e-4


def difference_pct(value: float, base: float) -> float:
    """Return how far a value lies above a base, in % of the base. NaN unless that is positive."""
    return 100 * (value / base - 1) if base > 0 else math.nan


@dataclass(frozen=True, kw_only=True)
class BudgetVariance:
    """A period's difference between budget and actual energy, split into its causes.

    Budget + wind + downtime + curtailment + other = actual, so losses are negative. All are NaN
    for a period with no reading. `unrecorded_kwh` is a part of `other_kwh`.
    """

    budget_kwh: float
    wind_kwh: float
    downtime_kwh: float
    curtailment_kwh: float
    other_kwh: float
    actual_kwh: float
    against_budget_pct: float
    # False if a reading is missing, or if the records cover under 99% of a site's month.
    is_complete: bool
    # What the gaps in partly covered months probably held. It is an estimate, and negative.
    unrecorded_kwh: float = 0
    # The share of the period that the records cover, with sites and months weighted by budget.
    coverage_pct: float = 100
    # Whether a whole reading is missing, and so left out of both budget and actual.
    lacks_readings: bool = False

    def rounded(self, step_kwh: float, with_gaps: bool = False) -> tuple[float, ...]:
        """Return the six energies in whole steps. `other_kwh` takes up the rounding.

        `with_gaps` splits that into `unrecorded_kwh` and the rest, which makes seven.
        """
        known = [self.budget_kwh, self.wind_kwh, self.downtime_kwh, self.curtailment_kwh]
        known += [self.unrecorded_kwh, self.actual_kwh] if with_gaps else [self.actual_kwh]
        *parts, actual = (round(each / step_kwh, 0) * step_kwh for each in known)
        return *parts, actual - sum(parts), actual

    def rounded_mwh(self, decimals: int, with_gaps: bool = False) -> tuple[float, ...]:
        """Return those energies in MWh, rounded to these decimals so that they still add up."""
        return tuple(each / 1000 for each in self.rounded(1000 / 10**decimals, with_gaps))

    @property
    def unexplained_kwh(self) -> float:
        """The part of the difference that neither wind, losses nor gaps explain."""
        return self.other_kwh - self.unrecorded_kwh

    @property
    def budget_in_wind_kwh(self) -> float:
        """The budget, corrected to the wind that the period had."""
        return self.budget_kwh + self.wind_kwh


@dataclass(frozen=True, kw_only=True)
class MonthlyBudgetVariance(BudgetVariance):
    """The same split for a single month."""

    month: date


@dataclass(frozen=True)
class Performance:
    """Wind-corrected performance: net energy in % of what today's P50 would give in that wind.

    Both are at the metering point. A month that `is_adjusted` was scaled up for gaps, or restated.
    """

    month: date
    month_pct: float
    last_12_months_pct: float
    is_adjusted: bool = False


@dataclass(frozen=True)
class StandingTurbine:
    """A turbine that still stood when the month ended, and what the forecast deducts for it."""

    site_id: str
    site_name: str
    asset_id: str
    stood_days: float
    lost_kwh: float
    # Whether it is only taken to stand, because its records stop while the others' go on.
    is_silent: bool = False


@dataclass(frozen=True, kw_only=True)
class Forecast:
    """The forecast energy of a calendar year.

    With 80% probability the year ends between `p90_kwh` and `p10_kwh`.
    """

    year: int
    budget_kwh: float
    actual_kwh: float
    # For the months to come and the readings that are missing.
    expected_kwh: float
    p50_kwh: float
    p90_kwh: float
    p10_kwh: float
    # True in December's report, which shows no forecast.
    is_year_over: bool = False
    standing: tuple[StandingTurbine, ...] = ()

    @property
    def against_budget_pct(self) -> float:
        """The forecast's difference from the budget, or NaN with no budget."""
        return difference_pct(self.p50_kwh, self.budget_kwh)


@dataclass(frozen=True, kw_only=True)
class TurbineLoss:
    """One meter's lost energy in the last twelve months, by cause. Losses are positive here.

    `month_kwh` is its total in the report's month alone.
    """

    site_id: str
    site_name: str
    asset_id: str
    downtime_kwh: float
    curtailment_kwh: float
    unexplained_kwh: float
    total_kwh: float
    month_kwh: float
    worst_month: date


@dataclass(frozen=True, kw_only=True)
class SiteCause(Cause):
    """One cause of a site's losses in the last twelve months, and in the report's month alone."""

    site_id: str
    site_name: str
    month_kwh: float


@dataclass(frozen=True)
class Revenue:
    """A period's budgeted and actual revenue, for the sites that are paid in one currency.

    `currency` is empty where none is given.
    """

    currency: str
    period: str
    budget: float
    actual: float
    sites: tuple[str, ...]

    @property
    def difference(self) -> float:
        """The actual revenue less the budgeted."""
        return self.actual - self.budget

    @property
    def against_budget_pct(self) -> float:
        """That difference in % of the budget, or NaN with no budget."""
        return difference_pct(self.actual, self.budget)


@dataclass(frozen=True)
class Account:
    """The figures that the report gives both for each site and for the whole portfolio."""

    name: str
    month: BudgetVariance
    year_to_date: BudgetVariance
    last_12_months: BudgetVariance
    by_month: tuple[MonthlyBudgetVariance, ...]
    performance: tuple[Performance, ...]
    forecast: Forecast
    # The P-values, by the number of years averaged. Empty if nothing can be assessed yet.
    horizons: dict[int, Horizon]
    revenue: tuple[Revenue, ...]
    # By period.
    availability: dict[str, ContractAvailability] = field(default_factory=dict, kw_only=True)


@dataclass(frozen=True, kw_only=True)
class SiteAccount(Account):
    """One site's figures, and what they rest on."""

    site_id: str
    share_pct: float
    # Of the report's year: given, earlier P50, present P50 or none.
    budget_basis: str
    # The month's wind energy, in % of the normal for that calendar month.
    wind_index_pct: float
    # reported, estimated or not reported.
    downtime_basis: str
    last_reported: date
    is_late: bool
    warnings: tuple[str, ...]
    # Where its actual, budget, revenue and forecast are taken. Its P-values are at the grid.
    metering_point: MeteringPoint = "meter"
    # Between the turbines and the grid: as measured, or else as the P50 deducts it.
    electrical_loss_pct: float = math.nan
    # Its last twelve months against the turbines.
    grid_meter: GridMeterResult | None = None


@dataclass(frozen=True)
class CombinedTerm:
    """One source of uncertainty in the portfolio's ten-year mean, in % of energy.

    `summed_pct` is what `sigma_pct` would be if the term were fully correlated between sites.
    """

    name: str
    between_sites: str
    sigma_pct: float
    summed_pct: float
    id: str


@dataclass(frozen=True, repr=False)
class PortfolioResult(Result, Account):
    """The owner's report on one month: energy against budget, losses, forecast and P-values.

    Its own figures are the portfolio's totals, and `sites` has the same for each site.
    """

    portfolio_id: str
    report_month: date
    sites: tuple[SiteAccount, ...]
    # The sum of the sites' own levels, as if all did badly together.
    plain_sum: dict[int, Horizon]
    uncertainty: tuple[CombinedTerm, ...]
    # Between the yearly winds of each pair of sites, by their ids.
    correlation: dict[str, dict[str, float]]
    mean_correlation: float
    largest_losses: tuple[TurbineLoss, ...]
    summary: tuple[str, ...] = ()
    # The sites and references that are late, in sentences for page one.
    late: tuple[str, ...] = ()
    as_of_load: int | None = None
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()
    causes: tuple[SiteCause, ...] = ()

    @property
    def accounts(self) -> tuple[Account, ...]:
        """The rows of the report's tables: each site, and then the total if there are several."""
        return (*self.sites, self) if len(self.sites) > 1 else self.sites

    @property
    def mean_site_budget_kwh(self) -> float:
        """The month's budget of an average site."""
        return self.month.budget_kwh / len(self.sites)

    @property
    def p90_above_plain_sum_pct(self) -> float:
        """How far the ten-year P90 lies above the sum of the sites' own. NaN if there is none."""
        if not self.horizons:
            return math.nan
        return difference_pct(self.horizons[10].p90_kwh, self.plain_sum[10].p90_kwh)

    @property
    def has_gaps(self) -> bool:
        """Whether gaps in the records are large enough for a line of their own."""
        return any(
            abs(each.unrecorded_kwh) > _LEAST_GAP * each.budget_kwh for each in self.by_month
        )

    @property
    def file_stem(self) -> str:
        """The name of the report's files, without the extension."""
        return f"{self.portfolio_id}-{self.report_month:%Y-%m}"
