"""The result of a long-term correction. Periods give the start of their first and last record."""

from dataclasses import dataclass, field
from datetime import datetime

import polars as pl

from windyield.analysis.consistency.stations import Consistency
from windyield.analysis.limitations import Limitation
from windyield.analysis.weibull import Weibull
from windyield.common.result import Result


@dataclass(frozen=True, kw_only=True)
class ReferenceFit:
    """One reference's extent, its correlation with the site, and its part in the estimate."""

    name: str
    first_utc: datetime
    last_utc: datetime
    concurrent_periods: int
    r2: float
    # Its share of the estimate.
    weight_pct: float
    # Added to its times, and the shift that would correlate best.
    shift_h: float
    best_shift_h: float | None
    # What reports call it.
    label: str = ""


@dataclass(frozen=True, kw_only=True)
class SectorFit:
    """The fit in one sector of the best reference.

    The one with no centre holds the periods with no direction.
    """

    centre_deg: float | None
    concurrent_periods: int
    long_term_share_pct: float
    long_term_mean_ms: float
    r2: float
    veer_deg: float
    uses_all_sector_fit: bool
    parameters: dict[str, float]


@dataclass(frozen=True)
class SpeedBin:
    """The share of the time with speeds from `from_ms` up to 1 m/s more."""

    from_ms: int
    campaign_pct: float
    long_term_pct: float


@dataclass(frozen=True)
class ResidualBin:
    """The residuals of the predicted speeds from `from_ms` up to the next bin."""

    from_ms: int
    periods: int
    mean_ms: float
    sd_ms: float


@dataclass(frozen=True)
class Residuals:
    """Statistics of measured minus predicted speed, over the concurrent periods."""

    mean_ms: float
    sd_ms: float
    skewness: float
    # Between one period and the next.
    autocorrelation: float
    # The synthesised standard deviation as a share of the measured one.
    spread_kept_pct: float
    by_speed: tuple[ResidualBin, ...]


@dataclass(frozen=True)
class WindIndex:
    """The campaign's mean P(u) as a share of the long term's."""

    concurrent_pct: float
    # Of all the site's data, concurrent or not.
    site_pct: float
    # Between the site's and the reference's monthly indices.
    monthly_correlation: float


@dataclass(frozen=True)
class MethodComparison:
    """One method's result, uncertainty and cross-validation error."""

    method: str
    # What `uncertainty_pct` is in: "speed" or "energy".
    quantity: str
    long_term_mean_ms: float
    uncertainty_pct: float
    # The root mean square error in months that were left out of the fit in turn.
    cv_speed_rmse_pct: float
    cv_energy_rmse_pct: float


@dataclass(frozen=True, repr=False)
class McpResult(Result):
    """A site's long-term wind from an MCP correction, with its uncertainty and diagnostics."""

    site: str
    # The one that correlates best. `r2`, the sectors and `best_shift_h` refer to it.
    reference: str
    method: str
    quantity: str
    period: str
    sectors: int
    concurrent_periods: int
    campaign_first_utc: datetime
    campaign_last_utc: datetime
    campaign_mean_ms: float
    long_term_first_utc: datetime
    long_term_last_utc: datetime
    long_term_years: float
    r2: float
    # Only of a single straight line.
    slope: float | None
    offset: float | None
    long_term_mean_ms: float
    # One standard deviation, in `quantity`. NaN for a campaign of under three weeks.
    uncertainty_pct: float
    # Only of the wind index: turns the energy of the site's record into long-term energy.
    correction_factor: float | None
    wind_index: WindIndex | None
    best_shift_h: float | None
    weibull: Weibull
    distribution: tuple[SpeedBin, ...]
    by_sector: tuple[SectorFit, ...]
    residuals: Residuals
    references: tuple[ReferenceFit, ...]
    consistency: Consistency
    # Empty unless it was asked for.
    comparison: tuple[MethodComparison, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    # time_utc, speed_ms, direction_deg: the whole long term at the site.
    series: pl.DataFrame = field(repr=False)
    # time_utc, reference_ms, site_ms, predicted_ms.
    concurrent: pl.DataFrame = field(repr=False)
    limitations: tuple[Limitation, ...] = ()
    # The part of `uncertainty_pct` that is for steps which could not be removed.
    unresolved_pct: float = 0

    @property
    def reference_label(self) -> str:
        """The name of the best reference, as sentences use it."""
        return next(one.label for one in self.references if one.name == self.reference)
