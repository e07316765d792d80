"""The inputs of an operating estimate: an asset's monthly energy and a reference's wind index."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Self

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.months import calendar_month
from windyield.analysis.scada.findings import ScadaFinding
from windyield.analysis.statistics import group_means, median

ENERGY_FIELDS = ("net_kwh", "gross_kwh", "curtailed_kwh", "icing_kwh")
_TYPICAL_KW_M2, _TYPICAL_FULL_LOAD_HOURS = 0.4, 3000
_TYPICAL_TURBINE_KW, _LARGEST_TURBINE_KW = 3000, 20_000
# An asset with no rating is sized by its output in this many of its last months.
_SIZING_MONTHS = 24


@dataclass(frozen=True, kw_only=True)
class MeterRecord:
    """An asset's monthly energy, in order of time. A month without a reading has no entry.

    `gross_kwh` is `net_kwh` plus curtailment, icing loss and reported downtime. It is NaN where
    the month is unusable.
    """

    asset_id: str
    months: Times
    net_kwh: Floats
    gross_kwh: Floats
    curtailed_kwh: Floats
    icing_kwh: Floats
    downtime_reported: Bools
    commissioned: np.datetime64 | None = None
    rated_kw: float | None = None
    # The number of turbines behind the meter. None counts as one.
    turbines: int | None = None
    decommissioned: np.datetime64 | None = None
    rotor_area_m2: float | None = None
    # Latitude and longitude, where the register has them.
    position: tuple[float, float] | None = None
    # Whether downtime and icing were given as shares of the month, and not as energy.
    losses_are_shares: bool = False
    # Data coverage (0 to 1) of the months whose readings have gaps.
    covered: Mapping[date, float] = field(default_factory=dict)
    # The source of any estimated downtime, such as "SCADA".
    estimated_from: str = ""
    # The turbines that it was estimated for, where the record is that of their grid meter.
    estimated_for: str = ""
    # What the checks found in the SCADA records behind the months.
    findings: tuple[ScadaFinding, ...] = ()
    # Whether all its readings were converted to kWh with only other meters to go by.
    unit_is_assumed: bool = False
    # The share of its energy that is the turbine's own SCADA power, before the cables.
    scada_share: float = 0

    @property
    def is_registered(self) -> bool:
        """Whether the register has its rating, position or date of commissioning."""
        return bool(self.rated_kw or self.position or self.commissioned is not None)

    def where(self, keep: Bools) -> Self:
        """Return the record with only the months where `keep` is true."""
        columns = ("months", "downtime_reported", *ENERGY_FIELDS)
        kept = {name: getattr(self, name)[keep] for name in columns}
        return replace(self, **kept, findings=self._findings_within(keep))

    def _findings_within(self, keep: Bools) -> tuple[ScadaFinding, ...]:
        """Return the findings, less those of the months that `keep` cuts off either end.

        A finding can be the reason why its month has no entry, so such months keep theirs.
        """
        if not self.findings or not keep.any():
            return ()
        first, last = self.months[keep][[0, -1]]
        dated = ((np.datetime64(x.month or x.first_utc, "M"), x) for x in self.findings)
        return tuple(x for at, x in dated if (keep[0] or at >= first) and (keep[-1] or at <= last))

    def scaled(self, factors: Floats) -> "MeterRecord":
        """Return the record with each month's energies multiplied by its factor."""
        return replace(self, **{name: getattr(self, name) * factors for name in ENERGY_FIELDS})


@dataclass(frozen=True, eq=False, kw_only=True)
class MonthlyIndex:
    """A reference's monthly production index, in order of time.

    `level` is the index in % divided by the month's hours, so it is proportional to mean power.
    If `from_ltm`, it was derived from last-twelve-month (LTM) values, and each calendar month's
    levels are off by an unknown constant.
    """

    station_id: str
    months: Times
    level: Floats
    density_corrected: bool = False
    from_ltm: bool = False
    title: str = ""
    # The reanalysis that it comes from, if that is known.
    source: str = ""
    # The first and last month of the long-term period, where the user has set them.
    long_term_from: np.datetime64 | None = None
    long_term_to: np.datetime64 | None = None

    @property
    def label(self) -> str:
        """The name that reports use."""
        return self.title or self.station_id

    def where(self, keep: Bools) -> "MonthlyIndex":
        """Return the index with only the months where `keep` is true."""
        return replace(self, months=self.months[keep], level=self.level[keep])

    def at(self, months: Times) -> Floats:
        """Return the levels of `months`, all of which the index must have."""
        return self.level[self.months.searchsorted(months)]


def calendar_means(months: Times, values: Floats) -> Floats:
    """Return the mean of the Januaries, the Februaries and so on; NaN for a missing one."""
    return group_means(calendar_month(months), values, 12)


def covered_by_all(references: Sequence[MonthlyIndex], months: Times) -> Bools:
    """Return, for each of `months`, whether every reference has a value."""
    covered = np.ones(months.size, dtype=bool)
    for each in references:
        covered &= each.months.searchsorted(months, "right") > each.months.searchsorted(months)
    return covered


def likely_turbines(
    rated_kw: float | None, rotor_area_m2: float | None, monthly_kwh: Floats
) -> int:
    """Estimate how many turbines are behind a meter.

    It is one, unless the rating is too large for one turbine or for its rotor. With no rating,
    the median of the last two years' monthly energy gives one.
    """
    if rated_kw and rotor_area_m2:
        is_plant = rated_kw > _TYPICAL_TURBINE_KW and rated_kw / rotor_area_m2 > 1
        return round(rated_kw / rotor_area_m2 / _TYPICAL_KW_M2) if is_plant else 1
    rated_kw = rated_kw or 12 * median(monthly_kwh[-_SIZING_MONTHS:]) / _TYPICAL_FULL_LOAD_HOURS
    return round(rated_kw / _TYPICAL_TURBINE_KW) if rated_kw > _LARGEST_TURBINE_KW else 1
