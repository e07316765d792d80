"""The result of an operating estimate, and its parts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.limitations import Limitation
from windyield.analysis.site.losses import Loss, net_of
from windyield.analysis.site.uncertainty import ExpectedYear, Horizon, Term
from windyield.common.result import Result

# Where a site's energy is measured. "meter" is one that is not known to stand at either end.
MeteringPoint = Literal["meter", "grid meter", "turbines"]


def at_metering_point(point: MeteringPoint, p50_kwh: float, losses: Sequence[Loss]) -> float:
    """Return the energy that a P50 with these losses has where the site is metered."""
    if point != "turbines":
        return p50_kwh
    return p50_kwh / net_of(1, (each for each in losses if each.category == "electrical"))


@dataclass(frozen=True, kw_only=True)
class AssetMonth:
    """One reported month, with its metered and predicted energy.

    `use` says how the estimate treats it. `net_kwh` is what was recorded, and is NaN if the grid
    meter has no reading. The other energies are those of the whole month and today's turbines.
    All are at the metering point.
    """

    month: date
    use: str
    net_kwh: float
    gross_kwh: float
    # The energy predicted from the month's wind: gross, and net of the mean losses.
    fitted_kwh: float
    expected_net_kwh: float
    # The gross energy against which its losses are measured; NaN if the month is not counted.
    possible_kwh: float
    # The P50 of this calendar month.
    p50_kwh: float
    downtime_reported: bool
    # What is added to `net_kwh` for gaps, for turbines that came or went, or from a reading that
    # covers several months.
    adjustment_kwh: float = 0

    @property
    def adjusted_kwh(self) -> float:
        """The net energy of the whole month and today's turbines."""
        return self.adjustment_kwh + (0 if math.isnan(self.net_kwh) else self.net_kwh)

    @property
    def lost_kwh(self) -> float:
        """The energy lost to every cause, or NaN if the month is not counted."""
        return self.possible_kwh - self.adjusted_kwh


@dataclass(frozen=True)
class OutputStep:
    """A change of output at equal wind, from `month` on."""

    month: date
    size_pct: float
    # The number of months with output until the next step or the end of the record.
    months: int
    # The months before a lasting step are scaled to the new level.
    is_lasting: bool
    sigma_pct: float


@dataclass(frozen=True)
class WindHistory:
    """The fitted gross energy in each month of a reference, and in each month of a mean year."""

    months: Times
    energy_kwh: Floats
    usual_kwh: Floats


@dataclass(frozen=True, kw_only=True)
class ReferenceResult:
    """The regression on one reference, and the long-term gross energy that it gives.

    The long-term period runs from `first_month` to `last_month`.
    """

    station_id: str
    first_month: date
    last_month: date
    years: float
    gross_kwh: float
    r2: float
    density_corrected: bool
    from_ltm: bool
    # A month's gross energy is slope × its index + hours × (intercept + seasonal terms). The
    # seasonal terms are the amplitudes of the annual harmonics: the cosines, then the sines.
    slope_kwh_per_pct: float
    intercept_kw: float
    seasonal_kw: tuple[float, ...]
    # Gross energy for long-term periods of other lengths in years, and for the whole reference.
    gross_by_length_kwh: dict[int, float]
    gross_all_years_kwh: float
    # The fitted gross energy in each whole calendar year of the reference.
    gross_by_year_kwh: dict[int, float]
    # The name that reports use.
    label: str = ""
    history: WindHistory | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class DriftResult:
    """Degradation: the change of output at equal wind, in % a year.

    `measured_pct` is the record's own trend, and is NaN for a record of one year. `rate_pct`
    blends it with the fleets' rate. `years` is the time from the middle of the record to the
    middle of the year after it.
    """

    measured_pct: float
    measured_sd_pct: float
    rate_pct: float
    rate_sd_pct: float
    years: float

    @property
    def is_clear(self) -> bool:
        """Whether the measured trend exceeds two standard deviations."""
        return abs(self.measured_pct) > 2 * self.measured_sd_pct


@dataclass(frozen=True)
class Step:
    """One part of the difference between the LTM regression's gross energy and the P50."""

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

    def difference_pct(self, p50_kwh: float) -> float:
        """Return how far a P50 lies above this figure."""
        return 100 * (p50_kwh / self.gaep_kwh - 1)


@dataclass(frozen=True)
class ElectricalMonth:
    """A month's recorded energy at the turbines and at the grid meter, and the loss between them.

    The loss is measured over the time that both cover, which is `compared_pct` of the month.
    """

    month: date
    turbines_kwh: float
    meter_kwh: float
    compared_pct: float
    loss_pct: float
    disagrees: bool
    # Names the turbines, or the meter, whose records have gaps in the month.
    with_gaps: str = ""


@dataclass(frozen=True)
class GridMeterResult:
    """The electrical loss between a site's turbines and its grid meter.

    `loss_pct` is that of the last `measured_months` in which they agree, at most twelve.
    """

    asset_id: str
    loss_pct: float
    measured_months: int
    # False if the two differ by more than any electrical loss, as if they held other turbines.
    is_same_plant: bool
    months: tuple[ElectricalMonth, ...]


@dataclass(frozen=True, repr=False)
class OperatingResult(Result):
    """The long-term energy of an operating asset, with its losses, uncertainty and P-values.

    Energies are those of a mean year. `horizons` holds the P-values by the number of years
    averaged. The counted months of the record run from `first_month` to `last_month`.
    """

    asset_id: str
    gross_kwh: float
    loss_pct: float
    p50_kwh: float
    horizons: dict[int, Horizon]
    first_month: date
    last_month: date
    months_by_use: dict[str, int]
    # The wind index of the counted months, in % of the long-term mean of the same calendar months.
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
    # The source of any estimated downtime, such as "SCADA".
    downtime_estimated_from: str = ""
    # Where `months` are measured. The P50 of "turbines" is at the grid, after an electrical loss.
    metering_point: MeteringPoint = "meter"
    grid_meter: GridMeterResult | None = None

    @property
    def metered_p50_kwh(self) -> float:
        """The P50 at the metering point."""
        return at_metering_point(self.metering_point, self.p50_kwh, self.losses)
