"""A measurement campaign, corrected and described: the first step of a site with a mast."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta

from windyield.analysis.channels import Channel, directions_at
from windyield.analysis.farm.dips import Dip
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.preconstruction.assessment import DensitySource, WakeAtMast
from windyield.analysis.preconstruction.conditions import choose_density
from windyield.analysis.sensors.results import VaneComparison
from windyield.analysis.sensors.vanes import compare_vanes
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.timeline import PeriodMeans
from windyield.analysis.wind.density import AirDensity, measured_density
from windyield.analysis.wind.filling import Fill, fill_gaps
from windyield.analysis.wind.sensor_checks import check_sensors
from windyield.analysis.wind.statistics import Measurements, WindStatistics, describe_wind

# The shortest campaign that gives a report.
MIN_DAYS = 28
_LEAST_COVERAGE = 0.9


@dataclass(frozen=True, kw_only=True)
class Campaign:
    """A mast's corrected measurements, their statistics, and the air density at the hub."""

    measured: Measurements
    # The anemometers that filled gaps in the main one.
    fills: tuple[Fill, ...]
    wind: WindStatistics
    air_density: AirDensity
    density_source: DensitySource
    # The measurements before the cups were compared and their gaps filled.
    logged: Measurements
    vanes: VaneComparison = field(default_factory=VaneComparison)
    wakes_at_mast: tuple[WakeAtMast, ...] = ()
    # The anemometer's record before any wakes were taken out of it.
    waked_speed: Channel | None = None
    dip: Dip | None = None

    @property
    def corrected_speed(self) -> Channel | None:
        """The anemometer's record, if a fault or a wake has changed it from what is stored."""
        is_changed = self.wind.cups.faults or any(each.removed_pct for each in self.wakes_at_mast)
        return self.measured.speed if is_changed else None

    @property
    def corrected_vane(self) -> Channel | None:
        """The anemometer's directions, if a vane was corrected or partly left out."""
        measured = self.measured
        return directions_at(measured.speed, measured.channels) if self.vanes.is_changed else None


def prepare_campaign(
    site: PlannedSite, measured: Measurements, references: Sequence[PeriodMeans] = ()
) -> Campaign:
    """Check a mast's vanes against the hourly references, and describe its campaign."""
    if site.elevation_m is not None:
        measured = replace(measured, elevation_m=site.elevation_m)
    channels, vanes = compare_vanes(measured.speed, measured.channels, references)
    return describe_campaign(site, replace(measured, channels=channels), vanes)


def describe_campaign(site: PlannedSite, logged: Measurements, vanes: VaneComparison) -> Campaign:
    """Correct a mast's cups, fill the anemometer's gaps, and describe its wind and air."""
    measured = check_sensors(logged, site.displacement_m)
    speed, fills = fill_gaps(measured.speed, measured.channels)
    measured = replace(measured, speed=speed)
    # Cups in the lowest third say more about the ground than about the wind at the hub.
    top_m = min(speed.height_m or 0, site.hub_height_m)
    lowest_m = site.displacement_m + (top_m - site.displacement_m) / 3
    wind = describe_wind(measured, lowest_m=lowest_m, displacement_m=site.displacement_m)
    at_hub = measured_density(measured.channels, site.hub_height_m, measured.elevation_m)
    density, source = choose_density(site, measured.elevation_m, at_hub)
    return Campaign(
        measured=measured,
        fills=fills,
        wind=wind,
        air_density=density,
        density_source=source,
        logged=logged,
        vanes=vanes,
    )


def whole_days(first_to_last: timedelta, interval_s: int) -> int:
    """Count the days that records cover, from the time between the first and last one's start."""
    return max((first_to_last + timedelta(seconds=interval_s)).days, 0)


def days_lacking(hours: int) -> int | None:
    """Return so many hours as whole days if they are too few for a report, and otherwise None."""
    return hours // 24 if hours < _LEAST_COVERAGE * 24 * MIN_DAYS else None


def usable_hours(long_term: McpResult) -> int:
    """Count the hours behind a correction. One with no uncertainty counts as having none."""
    return long_term.concurrent_periods if math.isfinite(long_term.uncertainty_pct) else 0


def calendar_months(long_term: McpResult) -> int:
    """Count the calendar months, of the twelve, that the long-term series has wind in."""
    return long_term.series["time_utc"].dt.month().n_unique()


def covers_a_year(long_term: McpResult) -> bool:
    """Return whether the long-term series is complete enough to give a year's energy."""
    return calendar_months(long_term) == 12 and long_term.long_term_years >= _LEAST_COVERAGE
