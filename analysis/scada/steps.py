"""Bring a turbine's records to one step, where the logging step changes along the record."""

from dataclasses import replace

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.scada.density import AirReadings
from windyield.analysis.scada.records import TurbineRecords


def on_longest_step(records: TurbineRecords, steps_s: Ints) -> TurbineRecords:
    """Average records of the lengths `steps_s` over periods as long as the longest of them.

    Repeating the longer ones instead would look like a logger that hangs. A period that lacks some
    of its records takes the mean of the others, and its status is that at the least power.
    """
    if not steps_s.size:
        return records
    step_s = int(steps_s.max())
    if steps_s.min() == step_s:
        return replace(records, interval_s=step_s)
    starts_s = records.times.astype("datetime64[s]").astype(np.int64)
    offset_s = np.bincount(starts_s[steps_s == step_s] % step_s).argmax()
    periods, at = np.unique((starts_s + steps_s // 2 - offset_s) // step_s, return_inverse=True)

    def mean(values: Floats) -> Floats:
        known_s = np.bincount(at, steps_s * np.isfinite(values))
        sums = np.bincount(at, steps_s * np.nan_to_num(values))
        return np.asarray(sums / np.where(known_s > 0, known_s, np.nan))

    def total(amounts: Floats) -> Floats:
        return mean(amounts / steps_s) * step_s

    by_power = np.lexsort((records.energy_kwh / steps_s, at))
    weakest = by_power[at[by_power].searchsorted(np.arange(periods.size))]
    air = records.air
    return replace(
        records,
        times=(periods * step_s + offset_s).astype("datetime64[s]").astype(records.times.dtype),
        interval_s=step_s,
        energy_kwh=total(records.energy_kwh),
        speed_ms=mean(records.speed_ms),
        air=AirReadings(
            mean(air.density_kg_m3), mean(air.temperature_c), mean(air.pressure_hpa), air.altitude_m
        ),
        unavailable_kwh=total(records.unavailable_kwh),
        curtailed_kwh=total(records.curtailed_kwh),
        downtime_h=total(records.downtime_h),
        setpoint_kw=None if records.setpoint_kw is None else mean(records.setpoint_kw),
        status=None if records.status is None else records.status[weakest],
        averaged_times=(periods[np.unique(at[steps_s < step_s])] * step_s + offset_s).astype(
            "datetime64[s]"
        ),
        unaveraged=replace(
            records, times=records.times + (steps_s // 2).astype("timedelta64[s]"), interval_s=0
        ),
    )
