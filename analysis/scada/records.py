"""A turbine's SCADA records, as the analysis takes them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.arrays import Floats, Ints, Times
from windyield.analysis.scada.density import AirReadings, estimate_density
from windyield.analysis.scada.events import TurbineEvents
from windyield.analysis.scada.months import OwnerMonths

# Under this share of full power a turbine is idle.
IDLE_SHARE = 0.002
# A longer gap is more likely a stray time stamp than a part of the record.
_LONGEST_GAP_S = 366 * 86_400


class WindSource(IntEnum):
    """Where a record's wind speed comes from, the surest first."""

    OWN = 0
    NEIGHBOURS = 1
    REFERENCE = 2


@dataclass(frozen=True, kw_only=True)
class TurbineRecords:
    """A turbine's SCADA records, in order of time. Values are NaN where they are unknown."""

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
    # Its days of commissioning and decommissioning, where the register has them.
    service: tuple[date | None, date | None] = (None, None)
    # None if the file has no such column. An unknown status is "".
    setpoint_kw: Floats | None = None
    status: NDArray[np.str_] | None = None
    # The IEC 61400-26 category of each status that has one.
    status_categories: Mapping[str, str] = field(default_factory=dict)
    # Whether the logged speed is that of standard air already.
    is_density_corrected: bool = False
    wind_source: Ints | WindSource = WindSource.OWN
    # Where the logging step changes: the steps that are means of shorter records, and the records
    # before that, each stamped at its middle and with no length.
    averaged_times: Times | None = None
    unaveraged: "TurbineRecords | None" = None
    calendar: OwnerMonths = field(default_factory=OwnerMonths.utc)
    events: TurbineEvents | None = None
    # The IEC 61400-26 categories that do not lower its availability.
    excused: tuple[str, ...] = ()

    def on_every_step(self) -> "TurbineRecords":
        """Return the records with an empty one for each step that is missing between them."""
        step = np.timedelta64(self.interval_s, "s")
        apart = np.round(np.diff(self.times, append=self.times[-1:]) / step).astype(np.int64)
        steps = np.where(apart * self.interval_s > _LONGEST_GAP_S, 1, apart.clip(1))
        if (size := steps.sum()) == steps.size:
            return self
        at = steps.cumsum() - steps
        times = np.repeat(self.times, steps) + (np.arange(size) - np.repeat(at, steps)) * step
        return self._spread(times, at)

    def through_logged_stops(self, last_month: np.datetime64) -> "TurbineRecords":
        """Add an empty record at the far end of a logged stop that adjoins the first or the last.

        A turbine that has no power records nothing. The records then reach back to the start of
        their first month at most, and on to the end of `last_month`.
        """
        if self.events is None or not self.times.size:
            return self
        step, first, last = np.timedelta64(self.interval_s, "s"), self.times[0], self.times[-1]
        start, end = self.events.stopped_around(first, last + step)
        earliest, latest = self.calendar.starts_utc(np.array([self.months[0], last_month + 1]))
        before = (first - max(start, earliest)) // step
        after = (min(end, latest) - last) // step - 1
        if max(before, after) <= 0:
            return self
        times = np.union1d(self.times, [first - max(before, 0) * step, last + max(after, 0) * step])
        return self._spread(times, times.searchsorted(self.times))

    def _spread(self, times: Times, at: Ints) -> "TurbineRecords":
        """Return the records at the positions `at` among `times`, with empty ones at the rest."""

        def spread(values: NDArray[Any], unknown: object = np.nan) -> NDArray[Any]:
            filled = np.full(times.size, unknown, dtype=values.dtype)
            filled[at] = values
            return filled

        air = self.air
        return replace(
            self,
            times=times,
            energy_kwh=spread(self.energy_kwh),
            speed_ms=spread(self.speed_ms),
            air=AirReadings(
                spread(air.density_kg_m3),
                spread(air.temperature_c),
                spread(air.pressure_hpa),
                air.altitude_m,
            ),
            unavailable_kwh=spread(self.unavailable_kwh),
            curtailed_kwh=spread(self.curtailed_kwh),
            downtime_h=spread(self.downtime_h),
            setpoint_kw=None if self.setpoint_kw is None else spread(self.setpoint_kw),
            status=None if self.status is None else spread(self.status, ""),
        )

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
        if self.is_density_corrected:
            return np.full(self.times.size, STANDARD_DENSITY_KG_M3), "corrected in the file"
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
    def middles(self) -> Times:
        """The middle of each record."""
        return self.times + np.timedelta64(self.interval_s // 2, "s")

    @cached_property
    def months(self) -> Times:
        """The owner's month that the middle of each record lies in."""
        return self.calendar.month_of(self.middles)
