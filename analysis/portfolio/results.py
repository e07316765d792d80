"""What `portfolio` returns. Every energy and revenue is the owner's share."""

from dataclasses import dataclass
from datetime import date

from windyield.analysis.limitations import Limitation
from windyield.analysis.site.uncertainty import Horizon
from windyield.common.result import Result

PERIODS = ("month", "year_to_date", "last_12_months")


@dataclass(frozen=True)
class Bridge:
    """Budget + wind + downtime + curtailment + other = actual, so losses are negative.

    All are NaN for a period with no reading.
    """

    budget_kwh: float
    wind_kwh: float
    downtime_kwh: float
    curtailment_kwh: float
    other_kwh: float
    actual_kwh: float
    against_budget_pct: float
    # False if a reading is missing, and so left out of both budget and actual.
    is_complete: bool

    def rounded(self, step_kwh: float) -> tuple[float, ...]:
        """The six energies in whole steps, such that they still add up."""
        known = (
            self.budget_kwh,
            self.wind_kwh,
            self.downtime_kwh,
            self.curtailment_kwh,
            self.actual_kwh,
        )
        *parts, actual = (round(each / step_kwh, 0) * step_kwh for each in known)
        return *parts, actual - sum(parts), actual


@dataclass(frozen=True)
class BridgeOfMonth(Bridge):
    month: date


@dataclass(frozen=True)
class Performance:
    """Net energy as a share of what today's P50 would give in that month's wind."""

    month: date
    month_pct: float
    last_12_months_pct: float


@dataclass(frozen=True)
class Forecast:
    """The calendar year. With 80% probability it ends between `p90_kwh` and `p10_kwh`."""

    year: int
    budget_kwh: float
    actual_kwh: float
    # For the months to come and the readings that are missing.
    expected_kwh: float
    p50_kwh: float
    p90_kwh: float
    p10_kwh: float


@dataclass(frozen=True)
class TurbineLoss:
    """Over the last twelve months, but for `month_kwh`. Losses are positive here."""

    site_id: str
    site_name: str
    asset_id: str
    downtime_kwh: float
    curtailment_kwh: float
    unexplained_kwh: float
    total_kwh: float
    month_kwh: float
    worst_month: date


@dataclass(frozen=True)
class Revenue:
    """Energy times the price. `currency` is empty where none is given."""

    currency: str
    period: str
    budget: float
    actual: float
    sites: tuple[str, ...]


@dataclass(frozen=True)
class Account:
    """What is told of each site, and of all together."""

    name: str
    month: Bridge
    year_to_date: Bridge
    last_12_months: Bridge
    by_month: tuple[BridgeOfMonth, ...]
    performance: tuple[Performance, ...]
    forecast: Forecast
    # Empty if nothing can be assessed yet.
    horizons: dict[int, Horizon]
    revenue: tuple[Revenue, ...]


@dataclass(frozen=True)
class SiteAccount(Account):
    site_id: str
    share_pct: float
    # Of the report's year: given, earlier P50, present P50 or none.
    budget_basis: str
    # The month's wind energy, in % of a normal such month's.
    wind_index_pct: float
    # reported, estimated or not reported.
    downtime_basis: str
    last_reported: date
    is_late: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class CombinedTerm:
    """One standard uncertainty of the portfolio over ten years, and if it were the sites' sum."""

    name: str
    between_sites: str
    sigma_pct: float
    summed_pct: float
    id: str


@dataclass(frozen=True, repr=False)
class PortfolioResult(Result, Account):
    portfolio_id: str
    report_month: date
    sites: tuple[SiteAccount, ...]
    # The sum of the sites' own levels, as if all did badly together.
    plain_sum: dict[int, Horizon]
    uncertainty: tuple[CombinedTerm, ...]
    # Of the yearly wind, by site and site.
    correlation: dict[str, dict[str, float]]
    mean_correlation: float
    largest_losses: tuple[TurbineLoss, ...]
    summary: tuple[str, ...] = ()
    # The sites and references that are late, in sentences for page one.
    late: tuple[str, ...] = ()
    as_of_load: int | None = None
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()

    @property
    def file_stem(self) -> str:
        return f"{self.portfolio_id}-{self.report_month:%Y-%m}"
