"""A turbine's power curve, corrected for air density."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.arrays import Floats

HOURS_PER_YEAR = 8766
# The plausible ranges for a real turbine.
SPECIFIC_POWER_W_M2 = (50, 1000)
CAPACITY_FACTOR_PCT = (0, 70)
# The largest share of the wind's power that a rotor can take (Betz).
BETZ_LIMIT = 16 / 27


def betz_kwh_m2(mean_speeds_ms: Floats) -> Floats:
    """Return the yearly energy per swept area of a rotor at the Betz limit.

    The wind is Rayleigh-distributed, so its mean cube is 6/π times the cube of its mean.
    """
    power_w_m2 = BETZ_LIMIT * STANDARD_DENSITY_KG_M3 / 2 * 6 / np.pi * mean_speeds_ms**3
    return np.asarray(power_w_m2 * HOURS_PER_YEAR / 1000)


@dataclass(frozen=True)
class PowerCurve:
    """One table of power by rising speed. Power is linear between points, and zero outside."""

    speeds_ms: Floats = field(repr=False)
    powers_kw: Floats = field(repr=False)
    # None where the file does not say; the curve is then taken to be for standard air.
    air_density_kg_m3: float | None = None
    description: str | None = None
    mode: str | None = None
    rotor_diameter_m: float | None = None
    # The thrust coefficient at each speed, if the file gives it.
    thrusts: Floats | None = field(default=None, repr=False)
    # Whether passive stall limits the power, and not pitch or active stall.
    is_stall_regulated: bool = False

    @property
    def rated_kw(self) -> float:
        """The highest power in the table."""
        return float(self.powers_kw.max())

    @property
    def cut_out_ms(self) -> float:
        """The highest speed in the table."""
        return float(self.speeds_ms[-1])

    @property
    def reference_density_kg_m3(self) -> float:
        """The air density that the table is for."""
        return self.air_density_kg_m3 or STANDARD_DENSITY_KG_M3

    def best_efficiency(self, rotor_diameter_m: float) -> tuple[float, float]:
        """Return the largest power coefficient, and the speed at which it occurs.

        Speeds under 4 m/s count as 4, since the table's rounding would dominate there.
        """
        speeds_ms = np.maximum(self.speeds_ms, 4)
        wind_kw = self.reference_density_kg_m3 * np.pi * rotor_diameter_m**2 * speeds_ms**3 / 8000
        shares = self.powers_kw / wind_kw
        return float(shares.max()), float(speeds_ms[shares.argmax()])

    def equivalent_speeds_ms(self, speeds_ms: Floats, density_kg_m3: Floats | float) -> Floats:
        """Return the speeds at which to read the table in air of this density.

        They are u·(ρ/ρcurve)^⅓. A stall-regulated rotor stalls at the same speed in any air, so its
        speeds are unchanged.
        """
        if self.is_stall_regulated:
            return speeds_ms
        return np.asarray(speeds_ms * np.cbrt(density_kg_m3 / self.reference_density_kg_m3))

    def power_kw(self, speeds_ms: Floats, density_kg_m3: Floats | float | None = None) -> Floats:
        """Return the power at each speed, corrected for air density as in IEC 61400-12-1.

        That is P(u·(ρ/ρcurve)^⅓), or P(u)·ρ/ρcurve for a stall-regulated turbine. The turbine cuts
        out on the real speed, whatever the density.
        """
        if density_kg_m3 is None:
            density_kg_m3 = self.reference_density_kg_m3
        equivalent_ms = self.equivalent_speeds_ms(speeds_ms, density_kg_m3)
        power = np.interp(equivalent_ms, self.speeds_ms, self.powers_kw, left=0)
        if self.is_stall_regulated:
            power = power * density_kg_m3 / self.reference_density_kg_m3
        return np.where(speeds_ms > self.cut_out_ms, 0.0, power)

    def mean_power_kw(
        self, speeds_ms: Floats, density_kg_m3: Floats | float | None = None
    ) -> float:
        """Return the mean power over the records that have a speed."""
        return float(np.nanmean(self.power_kw(speeds_ms, density_kg_m3)))


def choose_table(tables: Sequence[PowerCurve], density_kg_m3: float) -> PowerCurve:
    """Choose the power table whose air density is nearest to the site's.

    Of equally near ones the first is taken, which is a file's default mode. A table of another
    named mode than the first is never chosen for its density alone.
    """
    usable = [table for table in tables if table.mode in (None, tables[0].mode)]
    return min(usable, key=lambda table: abs(table.reference_density_kg_m3 - density_kg_m3))
