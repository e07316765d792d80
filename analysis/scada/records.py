"""A turbine's records, as the analysis takes them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.arrays import Floats, Times


@dataclass(frozen=True)
class TurbineRecords:
    """One entry for each period with a known output, in order. What else is unknown is NaN."""

    asset_id: str
    times: Times
    interval_s: int
    energy_kwh: Floats
    speed_ms: Floats
    density_kg_m3: Floats
    density_basis: str
    # As the file reports them.
    unavailable_kwh: Floats
    curtailed_kwh: Floats
    downtime_h: Floats
    rated_kw: float | None = None
    rotor_diameter_m: float | None = None

    @property
    def hours(self) -> float:
        return self.interval_s / 3600

    @cached_property
    def power_kw(self) -> Floats:
        return self.energy_kwh / self.hours

    @cached_property
    def standard_ms(self) -> Floats:
        """The speed that has the same power in standard air, as IEC 61400-12-1 gives it."""
        return np.asarray(self.speed_ms * np.cbrt(self.density_kg_m3 / STANDARD_DENSITY_KG_M3))

    @cached_property
    def months(self) -> Times:
        """A period belongs to the month of its middle."""
        return (self.times + np.timedelta64(self.interval_s // 2, "s")).astype("datetime64[M]")
