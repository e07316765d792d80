"""All the statistics of one anemometer, with their limitations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import get_args

import numpy as np

from windyield.analysis.channels import Channel, concurrent_values, nearest_in_height
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.months import as_datetime, hour_of_day
from windyield.analysis.sensors.results import CupComparison
from windyield.analysis.statistics import group_means, upper_median
from windyield.analysis.weibull import Weibull, WeibullMethod, fit_weibull
from windyield.analysis.wind import climate, coverage
from windyield.analysis.wind.density import AirDensity, measured_density
from windyield.analysis.wind.filling import fill_gaps
from windyield.analysis.wind.shear import Shear, fit_shear
from windyield.analysis.wind.simulation import laplace_scale
from windyield.analysis.wind.turbulence import (
    MIN_RECORDS_IN_BIN,
    TurbulenceBin,
    turbulence_by_speed,
)
from windyield.common.result import Result
from windyield.common.wording import MONTHS, num, pct

_GOOD_COVERAGE_PCT = 90
_THIN_MONTH_DAYS = 14


@dataclass(frozen=True, kw_only=True)
class Measurements:
    """An anemometer among its station's channels, all without their flagged records."""

    series: str
    speed: Channel
    channels: Sequence[Channel]
    # The span of the anemometer's records, flagged ones included.
    start: np.datetime64
    end: np.datetime64
    # Counts of its flagged records.
    flags: dict[str, int] = field(default_factory=dict)
    elevation_m: float | None = None
    southern: bool = False
    # False for a lidar or a model, whose heights share one calibration.
    has_cups: bool = True
    # What `check_sensors` found. The channels then have its corrections.
    cups: CupComparison = field(default_factory=CupComparison)
    limitations: tuple[Limitation, ...] = ()


@dataclass(frozen=True, repr=False)
class WindStatistics(Result):
    """An anemometer's coverage, speed distribution, rose, shear, turbulence and air density."""

    series: str
    channel: str
    vanes: tuple[str, ...]
    height_m: float | None
    interval_s: int
    start_utc: datetime
    end_utc: datetime
    records: int
    flags: dict[str, int]
    coverage_pct: float
    mean_ms: float
    mean_of_months_ms: float | None
    std_ms: float
    max_ms: float
    weibull: Weibull
    weibull_method: WeibullMethod
    weibull_fits: dict[str, Weibull]
    laplace_scale: float | None
    shear_alpha: float | None
    turbulence_15ms: float | None
    air_density: AirDensity | None
    seasons: dict[str, climate.Season]
    sectors: tuple[climate.Sector, ...]
    months: tuple[coverage.Month, ...]
    mean_by_hour_utc_ms: tuple[float, ...]
    shear: Shear | None
    turbulence: tuple[TurbulenceBin, ...]
    speed: Channel = field(repr=False)
    southern: bool = field(repr=False)
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()
    cups: CupComparison = field(default_factory=CupComparison)

    @property
    def last_day(self) -> date:
        """The last day with records. `end_utc` is excluded, and is often the next midnight."""
        return (self.end_utc - timedelta(seconds=1)).date()


def describe_wind(
    measured: Measurements,
    sectors: int = 12,
    method: WeibullMethod = "empirical",
    lowest_m: float = 0,
    displacement_m: float = 0,
) -> WindStatistics:
    """Compute all the statistics of an anemometer.

    Anemometers at or below `lowest_m` stay out of the shear.
    """
    speed, channels = measured.speed, measured.channels
    directions_deg = concurrent_values(speed, channels, "direction")
    shear = fit_shear(speed, channels, sectors, lowest_m, displacement_m)
    turbulence = turbulence_by_speed(speed, channels)
    fits = {each: fit_weibull(speed.values, each) for each in get_args(WeibullMethod)}
    by_hour = group_means(hour_of_day(speed.times), speed.values, 24)
    wind = WindStatistics(
        series=measured.series,
        channel=speed.name,
        vanes=tuple(_vanes_used(speed, channels)),
        height_m=speed.height_m,
        interval_s=int(upper_median(speed.interval_s)),
        start_utc=as_datetime(measured.start),
        end_utc=as_datetime(measured.end),
        records=speed.values.size,
        flags=measured.flags,
        coverage_pct=coverage.coverage_pct(speed, measured.start, measured.end),
        mean_ms=float(speed.values.mean()),
        mean_of_months_ms=coverage.mean_of_months(speed),
        std_ms=climate.standard_deviation(speed.values),
        max_ms=float(speed.values.max()),
        weibull=fits[method],
        weibull_method=method,
        weibull_fits=fits,
        laplace_scale=laplace_scale(speed),
        shear_alpha=shear.alpha if shear else None,
        turbulence_15ms=next((each.mean for each in turbulence if each.speed_ms == 15), None),
        air_density=measured_density(channels, speed.height_m, measured.elevation_m),
        seasons=climate.by_season(speed, method, measured.southern),
        sectors=climate.by_sector(speed.values, directions_deg, sectors, method),
        months=coverage.by_month(speed, measured.start, measured.end),
        mean_by_hour_utc_ms=tuple(by_hour.tolist()),
        shear=shear,
        turbulence=turbulence,
        speed=speed,
        southern=measured.southern,
        cups=measured.cups,
    )
    return with_limitations(wind, [*measured.limitations, *_checks(wind, channels)])


def _vanes_used(speed: Channel, channels: Sequence[Channel]) -> Iterator[str]:
    """Yield the names of the vanes that supply directions, the nearest in height first."""
    times = speed.times
    for vane in nearest_in_height(channels, "direction", speed):
        missing = np.isnan(vane.at(times))
        if not missing.all():
            yield vane.name
        times = times[missing]


def _checks(wind: WindStatistics, channels: Sequence[Channel]) -> Iterator[Limitation]:
    """Yield limitations on coverage, tower shadow, time steps and turbulence."""
    days = coverage.days_by_month_of_year(wind.speed)
    if missing := [MONTHS[each] for each in np.flatnonzero(days == 0)]:
        yield limitation(
            "missing-months/none", present=12 - len(missing), months=", ".join(missing)
        )
    elif thin := [MONTHS[each] for each in np.flatnonzero(days < _THIN_MONTH_DAYS)]:
        yield limitation("missing-months/thin", days=_THIN_MONTH_DAYS, months=", ".join(thin))
    if wind.coverage_pct < _GOOD_COVERAGE_PCT:
        yield limitation("low-coverage", channel=wind.channel, share=pct(wind.coverage_pct, 0))
    if shadowed := wind.flags.get("tower-shadow"):
        filled, fills = fill_gaps(wind.speed, channels)
        if fills:
            facts = {"partner": fills[0].channel, "mean": num(filled.values.mean(), 2)}
            yield limitation("tower-shadow/partner", records=num(shadowed), **facts)
        else:
            yield limitation("tower-shadow/left-out", records=num(shadowed))
    if (steps := np.unique(wind.speed.interval_s)).size > 1:
        yield limitation("mixed-steps", minutes=" and ".join(f"{step / 60:g}" for step in steps))
    for each in wind.turbulence:
        if each.speed_ms == 15 and each.records < MIN_RECORDS_IN_BIN:
            yield limitation("thin-turbulence", records=each.records)
