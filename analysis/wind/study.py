"""Describe a station's measured wind, and fit the simulation to it."""

from dataclasses import dataclass

from windyield.analysis.arrays import Floats
from windyield.analysis.channels import concurrent_values
from windyield.analysis.weibull import WeibullMethod, fit_weibull
from windyield.analysis.wind.climate import in_season
from windyield.analysis.wind.filling import fill_gaps
from windyield.analysis.wind.sensor_checks import check_sensors
from windyield.analysis.wind.simulation import (
    MIN_PAIRS,
    Simulation,
    relative_changes,
    simulate_like,
)
from windyield.analysis.wind.statistics import Measurements, WindStatistics, describe_wind
from windyield.common.errors import WindyieldError

_REPORT_CYCLES = 1000


@dataclass(frozen=True)
class WindStudy:
    """An anemometer's statistics, with the corrected measurements that they come from."""

    measured: Measurements
    statistics: WindStatistics

    def speeds_and_directions(self) -> tuple[Floats, Floats]:
        """Return the records for a frequency table, in m/s and degrees.

        Gaps are filled from the paired cup, since tower shadow would leave a hole in the rose.
        """
        speed, _ = fill_gaps(self.measured.speed, self.measured.channels)
        return speed.values, concurrent_values(speed, self.measured.channels, "direction")

    def simulation(self) -> Simulation | None:
        """Simulate wind like the measured, for the report. None if the model cannot be fitted."""
        wind = self.statistics
        return simulate_like(wind.series, wind.speed, wind.weibull, _REPORT_CYCLES, seed=0)


def study_wind(measured: Measurements, sectors: int, method: WeibullMethod) -> WindStudy:
    """Correct the sensors' faults, and compute the anemometer's statistics."""
    checked = check_sensors(measured)
    return WindStudy(checked, describe_wind(checked, sectors, method))


def simulate_measured(
    measured: Measurements, season: str | None, cycles: int, seed: int
) -> Simulation:
    """Fit the wind model to an anemometer's record, or to one season of it, and simulate."""
    name = measured.series
    speed = in_season(measured.speed, season, measured.southern) if season else measured.speed
    if result := simulate_like(name, speed, fit_weibull(speed.values), cycles, seed):
        return result
    raise WindyieldError(
        f"{name} has {relative_changes(speed).size} pairs of adjacent records from "
        f"1 m/s up. A fit needs {MIN_PAIRS}, and speeds that vary. Use a longer period."
    )
