"""The two things an operating assessment needs: an asset's months, and a wind reference's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.months import calendar_month, hours_in

_USUAL_KW_M2, _USUAL_FULL_LOAD_HOURS = 0.4, 3000
_USUAL_TURBINE_KW, _LARGEST_TURBINE_KW = 3000, 20_000


def calendar_means(months: Times, values: Floats) -> Floats:
    """The mean of the Januaries, the Februaries and so on. All twelve must occur."""
    month = calendar_month(months)
    return np.bincount(month, values, 12) / np.bincount(month, minlength=12)


@dataclass(frozen=True)
class MeterRecord:
    """An asset's reported months, in order. A month without a reading has no entry.

    `gross_kwh` is NaN where the month is unusable. It exceeds `net_kwh` by the curtailed
    energy, the icing loss and the reported downtime.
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
    # Behind the meter. None counts as one.
    turbines: int | None = None
    decommissioned: np.datetime64 | None = None
    # The months whose steps have gaps, and the share of each that they cover.
    covered: Mapping[date, float] = field(default_factory=dict)
    # Where downtime that was not reported comes from, such as "SCADA".
    estimated_from: str = ""

    def where(self, keep: Bools) -> "MeterRecord":
        if keep.all():
            return self
        return replace(
            self,
            months=self.months[keep],
            net_kwh=self.net_kwh[keep],
            gross_kwh=self.gross_kwh[keep],
            curtailed_kwh=self.curtailed_kwh[keep],
            icing_kwh=self.icing_kwh[keep],
            downtime_reported=self.downtime_reported[keep],
        )

    def times(self, factors: Floats) -> "MeterRecord":
        if (factors == 1).all():
            return self
        energies = ("net_kwh", "gross_kwh", "curtailed_kwh", "icing_kwh")
        return replace(self, **{name: getattr(self, name) * factors for name in energies})


@dataclass(frozen=True, eq=False)
class MonthlyIndex:
    """A reference's mean power in each month, in order: its monthly index, %, over its hours.

    With `from_ltm`, each calendar month's levels are off by an unknown constant.
    """

    station_id: str
    months: Times
    level: Floats
    density_corrected: bool = False
    from_ltm: bool = False
    title: str = ""
    # The reanalysis that it comes from, if that is known.
    source: str = ""
    # The first and last month of the long term, where the user has limited it.
    long_term_from: np.datetime64 | None = None
    long_term_to: np.datetime64 | None = None

    @property
    def label(self) -> str:
        return self.title or self.station_id

    def where(self, keep: Bools) -> "MonthlyIndex":
        return replace(self, months=self.months[keep], level=self.level[keep])

    def at(self, months: Times) -> Floats:
        return self.level[self.months.searchsorted(months)]


def covered_by_all(references: Sequence[MonthlyIndex], months: Times) -> Bools:
    covered = np.ones(months.size, dtype=bool)
    for each in references:
        covered &= each.months.searchsorted(months, "right") > each.months.searchsorted(months)
    return covered


def reference_from_ltm(station_id: str, months: Times, ltm_index_pct: Floats) -> MonthlyIndex:
    """Monthly levels from the latest unbroken run of twelve-month values.

    L(t) − L(t−1) = (m(t) − m(t−12)) / 12 gives each month's change on the year before exactly.
    Only the usual shape of the year is lost, and the regression's seasonal terms restore it.
    """
    breaks = np.flatnonzero(np.diff(months).astype(np.int64) != 1)
    start = breaks[-1] + 1 if breaks.size else 0
    ltm = ltm_index_pct[start:]
    index_pct = np.full(ltm.size + 11, ltm[0])
    for month, change in enumerate(np.diff(ltm), start=12):
        index_pct[month] = index_pct[month - 12] + 12 * change
    all_months = months[start] - 11 + np.arange(index_pct.size)
    return MonthlyIndex(station_id, all_months, index_pct / hours_in(all_months), from_ltm=True)


def likely_turbines(rated_kw: float | None, rotor_area_m2: float | None, yearly_kwh: float) -> int:
    """One, unless the asset is too large for that. Then as many as usual turbines would make it."""
    if rated_kw and rotor_area_m2:
        is_plant = rated_kw > 3000 and rated_kw / rotor_area_m2 > 1
        return round(rated_kw / rotor_area_m2 / _USUAL_KW_M2) if is_plant else 1
    rated_kw = rated_kw or yearly_kwh / _USUAL_FULL_LOAD_HOURS
    return round(rated_kw / _USUAL_TURBINE_KW) if rated_kw > _LARGEST_TURBINE_KW else 1
