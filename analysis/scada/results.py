"""The results of a SCADA study."""

from dataclasses import dataclass, field
from datetime import date, datetime

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import Limitation
from windyield.analysis.scada.causes import Cause
from windyield.common.result import Result


@dataclass(frozen=True)
class Availability:
    """The production, losses and availability of one or more turbines over a period.

    `lost_kwh` is the loss to stops and derating. Curtailment is counted apart. Neither it nor what
    the contract excuses lowers availability.
    """

    energy_kwh: float
    lost_kwh: float
    stopped_kwh: float
    derated_kwh: float
    curtailed_kwh: float
    stopped_h: float
    time_availability_pct: float
    energy_availability_pct: float
    # The share of the period that has usable records.
    coverage_pct: float
    # What the wind could have given where records are missing or set aside. It is in no other sum.
    unrecorded_kwh: float = field(default=0.0, kw_only=True)
    # What storms and regular limits, such as a noise mode, took. It is no loss.
    by_design_kwh: float = field(default=0.0, kw_only=True)
    # The parts of `lost_kwh` and `stopped_h` whose category the contract excuses.
    excused_kwh: float = field(default=0.0, kw_only=True)
    excused_h: float = field(default=0.0, kw_only=True)


@dataclass(frozen=True, kw_only=True)
class ScadaMonth(Availability):
    """Production, losses and availability in one calendar month."""

    month: date


@dataclass(frozen=True)
class CurveBin:
    """One point of a measured power curve: a bin's mean speed in standard air and mean power."""

    speed_ms: float
    power_kw: float
    records: int


@dataclass(frozen=True, kw_only=True)
class ScadaYear(Availability):
    """A turbine's calendar year, with its power curve.

    `curve_change_pct` is the change in energy at equal wind since the year before. Both comparisons
    are NaN where there are too few records.
    """

    year: int
    curve_change_pct: float
    # Its output above the other turbines' mean while they ran normally. It needs no anemometer.
    output_against_neighbours_pct: float
    power_curve: tuple[CurveBin, ...]


@dataclass(frozen=True)
class Stop:
    """One unbroken stop of a turbine."""

    asset_id: str
    start_utc: datetime
    hours: float
    lost_kwh: float
    # The cause that took the most of it.
    cause: str = ""


@dataclass(frozen=True)
class LikelyOutages:
    """The gaps that neighbouring turbines share, and the held records, with their likely cost."""

    turbine_hours: float
    likely_lost_kwh: float
    # The availability by energy if the turbines stood still then.
    energy_availability_pct: float


@dataclass(frozen=True, kw_only=True)
class TurbineScada(Availability):
    """One turbine's availability and power curve over the whole period, and by year and month."""

    asset_id: str
    rated_kw: float | None
    # reported, estimated, or partly reported.
    loss_basis: str
    # The loss by the power curve alone, whatever the file reports.
    estimated_lost_kwh: float
    density_basis: str
    power_curve: tuple[CurveBin, ...]
    curve_against_neighbours_pct: float
    years: tuple[ScadaYear, ...]
    months: tuple[ScadaMonth, ...]
    # Speed and power of the normal, derated and stopped records.
    points: dict[str, tuple[Floats, Floats]] = field(repr=False, compare=False)
    # The largest loss first.
    causes: tuple[Cause, ...] = ()
    # The IEC 61400-26 categories that do not lower its availability.
    excused: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class ScadaResult(Result, Availability):
    """Power curves, stops, lost energy and availability of turbines, from their SCADA records.

    The sums are those of all `turbines` together.
    """

    first_utc: datetime
    last_utc: datetime
    turbines: tuple[TurbineScada, ...]
    months: tuple[ScadaMonth, ...]
    largest_stops: tuple[Stop, ...]
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()
    likely_outages: LikelyOutages | None = None
    # The turbines that are in no figure, each with the reason.
    left_out: dict[str, str] = field(default_factory=dict)
    # The largest loss first.
    causes: tuple[Cause, ...] = ()
    # The IEC 61400-26 categories that do not lower the availability of at least one turbine.
    excused: tuple[str, ...] = ()

    @property
    def lost_per_turbine_kwh(self) -> float:
        """The mean loss of a turbine to stops and derating."""
        return self.lost_kwh / len(self.turbines)
