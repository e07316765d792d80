"""Bring a turbine's records to one step, where the logging step changes along the record."""

from dataclasses import replace

import numpy as np

from windyield.analysis.arrays import Floats, Ints, Times
from windyield.analysis.months import hours_in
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
        logged_kw=_monthly_kw(
            (starts_s + steps_s // 2).astype("datetime64[s]"), records.energy_kwh, steps_s
        ),
    )


def averaging_change_kwh(records: TurbineRecords, months: Times, net_kwh: Floats) -> Floats:
    """Return what averaging adds to the energy of the months that are sums of the logged records.

    It is next to nothing, but such a month is known by its sum being exactly that of the records.
    """
    if not records.logged_kw:
        return np.zeros(months.size)
    averaged_kw = _monthly_kw(
        records.months, records.energy_kwh, np.full(records.times.size, records.interval_s)
    )
    logged_kwh, averaged_kwh = (
        np.array([kw.get(month, np.nan) for month in months]) * hours_in(months)
        for kw in (records.logged_kw, averaged_kw)
    )
    is_summed = np.isclose(net_kwh, logged_kwh, rtol=1e-6)
    return np.where(is_summed, np.nan_to_num(averaged_kwh - net_kwh), 0)


def _monthly_kw(times: Times, energy_kwh: Floats, steps_s: Ints) -> dict[np.datetime64, float]:
    """Return the mean power of each month, over the records with a known energy."""
    is_known = np.isfinite(energy_kwh)
    months, at = np.unique(times[is_known].astype("datetime64[M]"), return_inverse=True)
    means_kw = 3600 * np.bincount(at, energy_kwh[is_known]) / np.bincount(at, steps_s[is_known])
    return dict(zip(months, means_kw.tolist(), strict=True))
