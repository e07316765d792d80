"""One turbine's gross energy: long-term wind → hub height → air density → power curve."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.arrays import Floats, Times
from windyield.analysis.channels import Channel
from windyield.analysis.months import calendar_month, year_of
from windyield.analysis.power_curve import HOURS_PER_YEAR, PowerCurve
from windyield.analysis.site.variability import relative_sd
from windyield.analysis.statistics import group_means
from windyield.analysis.weibull import Weibull, fit_weibull
from windyield.analysis.wind.coverage import mean_of_months
from windyield.analysis.wind.density import AirDensity

_WHOLE_YEAR_SHARE = 0.9
_SENSITIVITY_STEP = 0.03
# The one-seventh power law, for open land.
GENERIC_ALPHA = 1 / 7


def power_law_factor(from_m: float, to_m: float, alpha: float, displacement_m: float = 0) -> float:
    """Return the speed at `to_m` over that at `from_m`: ((to − d) / (from − d))^α."""
    return math.pow((to_m - displacement_m) / (from_m - displacement_m), alpha)


def speed_sensitivity(energy_at: Callable[[float], float]) -> float:
    """Return the % of energy that 1% of speed is worth, from the energy at ±3% of every speed.

    `energy_at` takes the factor on the speeds. The result is NaN where there is no energy.
    """
    less, same, more = (energy_at(1 + x) for x in (-_SENSITIVITY_STEP, 0, _SENSITIVITY_STEP))
    return (more - less) / (2 * _SENSITIVITY_STEP * same) if same else math.nan


@dataclass(frozen=True, kw_only=True)
class ShearExtrapolation:
    """The power law that takes the wind from the anemometer to the hub."""

    from_m: float
    to_m: float
    alpha: float
    basis: Literal["measured", "given", "generic"]
    # The lowest and highest heights that a measured exponent comes from.
    measured_between_m: tuple[float, float] | None = None
    # Of a forest. The power law counts heights from here.
    displacement_m: float = 0
    # With "log", `alpha` is the exponent that gives the hub the measured log law's speed.
    law: Literal["power", "log"] = "power"

    def log_ratio(self, low_m: float, high_m: float) -> float:
        """Return the logarithm of the ratio of two heights, both above the displacement height."""
        return float(np.log((high_m - self.displacement_m) / (low_m - self.displacement_m)))

    @property
    def factor(self) -> float:
        """The speed at the hub over that at the anemometer."""
        return self.factor_to(self.to_m)

    def factor_to(self, height_m: float) -> float:
        """Return the speed at any height over that at the anemometer."""
        return power_law_factor(self.from_m, height_m, self.alpha, self.displacement_m)

    @property
    def height_ratio(self) -> float:
        """The higher of the two heights over the lower."""
        return max(self.to_m / self.from_m, self.from_m / self.to_m)


# The name under which it was released.
Lift = ShearExtrapolation


@dataclass(frozen=True)
class Stage:
    """One turbine's yearly energy after a step of the calculation."""

    name: str
    height_m: float
    mean_ms: float
    energy_kwh: float
    # In energy, from the step before.
    change_pct: float | None


@dataclass(frozen=True)
class Year:
    """One whole calendar year's mean speed at the hub and gross energy."""

    year: int
    mean_ms: float
    energy_kwh: float


@dataclass(frozen=True, kw_only=True)
class GrossEnergy:
    """One turbine's gross yearly energy. `sensitivity` is the % of it that 1% of speed is worth."""

    energy_kwh: float
    hub_mean_ms: float
    hub_weibull: Weibull
    sensitivity: float
    stages: tuple[Stage, ...]
    # The whole calendar years of the long term, and the relative scatter of their energies.
    years: tuple[Year, ...]
    year_to_year_pct: float | None
    monthly_mean_kw: tuple[float, ...]
    # By 1 m/s bin, centred on 0, 1, 2 and so on.
    time_by_speed_pct: Floats = field(repr=False)
    energy_by_speed_pct: Floats = field(repr=False)


def hourly_speeds(times: Times, speeds_ms: Floats) -> Channel:
    """Wrap a long-term series of hourly means as a channel."""
    hours = times.astype("datetime64[us]")
    return Channel("long term", "speed", hours, speeds_ms, np.full(times.size, 3600))


def gross_energy(
    measured: Channel,
    long_term: Channel,
    lift: ShearExtrapolation,
    density: AirDensity,
    curve: PowerCurve,
    waked: Channel | None = None,
) -> GrossEnergy:
    """Estimate one turbine's gross yearly energy, and show what each step adds to it.

    The series are at the anemometer's height. The long term is hourly. `waked` is the measured
    series before any wakes were taken out of it.
    """
    hub = replace(long_term, values=long_term.values * lift.factor)
    densities, standard = density.at(hub.times), STANDARD_DENSITY_KG_M3
    averaging = _averaging_factor(measured, lift, density, curve)
    hourly_kw = curve.power_kw(hub.values, densities)
    power_kw = hourly_kw * averaging
    records = {"As measured": waked or measured}
    if waked:
        records["Without the wakes at the mast"] = measured
    stages = _stages(
        *(
            (name, lift.from_m, x, curve.power_kw(_means(x, 3600), standard))
            for name, x in records.items()
        ),
        ("In the long term", lift.from_m, long_term, curve.power_kw(long_term.values, standard)),
        ("At hub height", lift.to_m, hub, curve.power_kw(hub.values, standard)),
        ("At the site’s air density", lift.to_m, hub, hourly_kw),
        *([("In 10-minute means", lift.to_m, hub, power_kw)] if averaging != 1 else []),
    )
    years = _whole_years(hub, power_kw)
    yearly_sd = relative_sd(np.array([year.energy_kwh for year in years]))
    bins = np.floor(hub.values + 0.5).astype(np.int64)
    return GrossEnergy(
        energy_kwh=stages[-1].energy_kwh,
        hub_mean_ms=stages[-1].mean_ms,
        hub_weibull=fit_weibull(hub.values),
        sensitivity=speed_sensitivity(lambda x: curve.mean_power_kw(hub.values * x, densities)),
        stages=stages,
        years=years,
        year_to_year_pct=None if yearly_sd is None else 100 * yearly_sd,
        monthly_mean_kw=tuple(group_means(calendar_month(hub.times), power_kw, 12).tolist()),
        time_by_speed_pct=np.bincount(bins).astype(np.float64) * 100 / bins.size,
        energy_by_speed_pct=np.bincount(bins, power_kw).astype(np.float64)
        * 100
        / (power_kw.sum() or 1),
    )


def _means(speed: Channel, step_s: int) -> Floats:
    """Return, for each record, the mean of the period of `step_s` that it lies in."""
    periods = speed.times.astype("datetime64[s]").astype(np.int64) // step_s
    periods -= periods[0]
    return group_means(periods, speed.values, periods[-1] + 1)[periods]


def _averaging_factor(
    measured: Channel, lift: ShearExtrapolation, density: AirDensity, curve: PowerCurve
) -> float:
    """Return the campaign's energy from 10-minute means over that from hourly means.

    A power curve is for 10-minute means. Hourly ones vary less, and so give other energy.
    """
    fine_kw, hourly_kw = (
        curve.mean_power_kw(_means(measured, step_s) * lift.factor, density.mean_kg_m3)
        for step_s in (600, 3600)
    )
    return fine_kw / hourly_kw if hourly_kw else 1.0


def _yearly_mean(series: Channel) -> float:
    """Average by calendar month, so that a record that ends in June has one spring, not two."""
    balanced = mean_of_months(series)
    return float(series.values.mean()) if balanced is None else balanced


def _stages(*steps: tuple[str, float, Channel, Floats]) -> tuple[Stage, ...]:
    stages, before_kwh = [], 0.0
    for name, height_m, speed, power_kw in steps:
        energy_kwh = _yearly_mean(replace(speed, values=power_kw)) * HOURS_PER_YEAR
        change_pct = 100 * (energy_kwh / before_kwh - 1) if before_kwh else None
        stages.append(Stage(name, height_m, _yearly_mean(speed), energy_kwh, change_pct))
        before_kwh = energy_kwh
    return tuple(stages)


def _whole_years(hub: Channel, power_kw: Floats) -> tuple[Year, ...]:
    """Summarise the calendar years that have all twelve months and 90% of their hours."""
    calendar_years = year_of(hub.times)
    power, years = replace(hub, values=power_kw), []
    for year in np.unique(calendar_years).tolist():
        speed = hub.where(inside := calendar_years == year)
        mean_ms = mean_of_months(speed)
        if (
            mean_ms is not None
            and speed.interval_s.sum() >= _WHOLE_YEAR_SHARE * 3600 * HOURS_PER_YEAR
        ):
            years.append(Year(year, mean_ms, _yearly_mean(power.where(inside)) * HOURS_PER_YEAR))
    return tuple(years)
