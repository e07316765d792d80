"""What `scada` returns."""

from dataclasses import dataclass, field
from datetime import date, datetime

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import Limitation
from windyield.common.result import Result


@dataclass(frozen=True)
class Availability:
    """`lost_kwh` is that of stops and derating.

    Curtailment is apart, and lowers no availability.
    """

    energy_kwh: float
    lost_kwh: float
    stopped_kwh: float
    derated_kwh: float
    curtailed_kwh: float
    stopped_h: float
    time_availability_pct: float
    energy_availability_pct: float
    # The share of the period that has records.
    coverage_pct: float


@dataclass(frozen=True)
class ScadaMonth(Availability):
    month: date


@dataclass(frozen=True)
class CurveBin:
    speed_ms: float
    power_kw: float
    records: int


@dataclass(frozen=True)
class ScadaYear(Availability):
    """Changes are of energy at equal wind, and NaN where there is too little to compare."""

    year: int
    curve_change_pct: float
    # Its output over the others' while all ran normally, which needs no anemometer.
    output_against_neighbours_pct: float
    power_curve: tuple[CurveBin, ...]


@dataclass(frozen=True)
class Stop:
    asset_id: str
    start_utc: datetime
    hours: float
    lost_kwh: float


@dataclass(frozen=True)
class TurbineScada(Availability):
    asset_id: str
    rated_kw: float | None
    # reported, estimated, or partly reported.
    loss_basis: str
    # What the curve says was lost, whatever the file reports.
    estimated_lost_kwh: float
    density_basis: str
    power_curve: tuple[CurveBin, ...]
    curve_against_neighbours_pct: float
    years: tuple[ScadaYear, ...]
    months: tuple[ScadaMonth, ...]
    # Speed and power of the normal, derated and stopped records.
    points: dict[str, tuple[Floats, Floats]] = field(repr=False, compare=False)


@dataclass(frozen=True, repr=False)
class ScadaResult(Result, Availability):
    """The sums are those of all `turbines` together."""

    first_utc: datetime
    last_utc: datetime
    turbines: tuple[TurbineScada, ...]
    months: tuple[ScadaMonth, ...]
    largest_stops: tuple[Stop, ...]
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()
