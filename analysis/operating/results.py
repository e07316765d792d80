"""What an operating assessment returns."""

from dataclasses import dataclass, field
from datetime import date

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.limitations import Limitation
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.uncertainty import ExpectedYear, Horizon, Term
from windyield.common.result import Result


@dataclass(frozen=True)
class AssetMonth:
    """A reported month. `use` says how the estimate treats it."""

    month: date
    use: str
    net_kwh: float
    gross_kwh: float
    # What the regression expects of the month's wind: gross, and after the usual losses.
    fitted_kwh: float
    expected_net_kwh: float
    # The gross energy that its losses are counted from; NaN if it is not counted.
    possible_kwh: float
    # The month's share of a mean year.
    p50_kwh: float
    downtime_reported: bool


@dataclass(frozen=True)
class OutputStep:
    """A change of output at equal wind, from `month` on."""

    month: date
    size_pct: float
    # With output, until the next step or the end.
    months: int
    # If so, the months before it are scaled to the new level.
    is_lasting: bool
    sigma_pct: float


@dataclass(frozen=True)
class WindHistory:
    """What the wind of each past month was worth, and that of each month of a mean year."""

    months: Times
    energy_kwh: Floats
    usual_kwh: Floats


@dataclass(frozen=True)
class ReferenceResult:
    """One reference's regression, and its long term from `first_month` to `last_month`."""

    station_id: str
    first_month: date
    last_month: date
    years: float
    gross_kwh: float
    r2: float
    density_corrected: bool
    from_ltm: bool
    # A month's gross energy is slope × its index + hours × (intercept + seasonal terms). The
    # seasonal terms are the factors of the cosines, then the sines, of whole turns a year.
    slope_kwh_per_pct: float
    intercept_kw: float
    seasonal_kw: tuple[float, ...]
    # Gross energy with other lengths of the long term, by years, and with all of the reference.
    gross_by_length_kwh: dict[int, float]
    gross_all_years_kwh: float
    # The fit in each whole calendar year of the reference.
    gross_by_year_kwh: dict[int, float]
    # What reports call it.
    label: str = ""
    history: WindHistory | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class DriftResult:
    """Degradation: the change of output at equal wind, in % a year.

    `rate` blends `measured` with what fleets show. `measured` is NaN for a record of one year.
    """

    measured_pct: float
    measured_sd_pct: float
    rate_pct: float
    rate_sd_pct: float
    years: float

    @property
    def is_clear(self) -> bool:
        return abs(self.measured_pct) > 2 * self.measured_sd_pct


@dataclass(frozen=True)
class Step:
    reason: str
    change_kwh: float


@dataclass(frozen=True)
class PublishedFigure:
    """The LTM regression's gross energy, and the steps that lead from it to the P50."""

    station_id: str
    gaep_kwh: float
    ltm_periods: int
    r2: float
    steps: tuple[Step, ...]


@dataclass(frozen=True, repr=False)
class OperatingResult(Result):
    """Energies are those of a mean year. The months from `first_month` to `last_month` count."""

    asset_id: str
    gross_kwh: float
    loss_pct: float
    p50_kwh: float
    horizons: dict[int, Horizon]
    first_month: date
    last_month: date
    months_by_use: dict[str, int]
    # The wind of the counted months, in % of the long term's for the same months of the year.
    windiness_pct: float
    # The parts of the availability loss.
    downtime_loss_pct: float
    unreported_loss_pct: float
    drift: DriftResult
    losses: tuple[Loss, ...]
    uncertainty: tuple[Term, ...]
    references: tuple[ReferenceResult, ...]
    months: tuple[AssetMonth, ...]
    published: PublishedFigure | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()
    output_steps: tuple[OutputStep, ...] = ()
    # The loss in each year after the first: as given, else that of `drift`.
    degradation_pct_per_year: float = 0
    by_year: tuple[ExpectedYear, ...] = ()
    # Where downtime that was not reported comes from, such as "SCADA".
    downtime_estimated_from: str = ""
