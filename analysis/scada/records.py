"""A turbine's SCADA records, as the analysis takes them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.arrays import Floats, Times
from windyield.analysis.scada.density import AirReadings, estimate_density


@dataclass(frozen=True, kw_only=True)
class TurbineRecords:
    """A turbine's SCADA records: one for each period with a known output, in order of time.

    Other values are NaN where they are unknown.
    """

    asset_id: str
    times: Times
    interval_s: int
    energy_kwh: Floats
    speed_ms: Floats
    air: AirReadings
    # Losses and downtime, as the file reports them.
    unavailable_kwh: Floats
    curtailed_kwh: Floats
    downtime_h: Floats
    rated_kw: float | None = None
    rotor_diameter_m: float | None = None

    @property
    def hours(self) -> float:
        """The length of one record."""
        return self.interval_s / 3600

    @cached_property
    def power_kw(self) -> Floats:
        """The mean power of each record."""
        return self.energy_kwh / self.hours

    @cached_property
    def _density(self) -> tuple[Floats, str]:
        return estimate_density(self.air)

    @property
    def density_basis(self) -> str:
        """The source of the air density, in words; "none" if the air is taken as standard."""
        return self._density[1]

    @cached_property
    def normalised_speed_ms(self) -> Floats:
        """The speed that has the same power in standard air, as in IEC 61400-12-1."""
        density_kg_m3, _ = self._density
        return np.asarray(self.speed_ms * np.cbrt(density_kg_m3 / STANDARD_DENSITY_KG_M3))

    @cached_property
    def months(self) -> Times:
        """The month that the middle of each record lies in."""
        return (self.times + np.timedelta64(self.interval_s // 2, "s")).astype("datetime64[M]")
