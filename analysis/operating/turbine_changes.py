"""Restates a grid meter's energy for today's turbines, where some have come or gone."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.recorded import by_meter, values_at
from windyield.analysis.statistics import median


@dataclass(frozen=True)
class TurbineChanges:
    """How each month's turbines differ from today's. Arrays have a column for each month.

    The turbines made `apart_kwh`, plus `share` of what today's turbines would have made.
    """

    share: Floats
    # The energy of the turbines that are now retired, or were starting up.
    apart_kwh: Floats
    # By turbine: whether it was in service, and is none of those.
    is_counted: Bools
    # Turbines whose records have ended, although the meter shows that they still run.
    still_running: tuple[str, ...]

    @property
    def differs(self) -> Bools:
        """Whether each month had other turbines than today's."""
        return np.asarray(~np.isclose(self.share, 1) | (self.apart_kwh != 0))


def turbine_changes(
    months: Times, meter_per_farm: Floats, whole: MeterGrid, recorded: MeterGrid, unlisted: float
) -> TurbineChanges:
    """Find which turbines fed the meter in each month.

    The register dates a turbine's service. Where it does not, the turbine came or went with its
    records if the meter changed then too. `meter_per_farm` is the meter's energy over that of
    today's turbines, and `unlisted` the size of any further turbines, as a share of those.
    """
    by_id = {each.asset_id: each for each in recorded.records}
    recorded_kwh = by_meter(months, [by_id[each.asset_id] for each in whole.records])
    whole_kwh = by_meter(months, whole.records)
    in_service, still_running = np.ones(whole_kwh.shape), []
    is_starting = np.zeros(whole_kwh.shape, dtype=bool)
    for row, each in enumerate(whole.records):
        first, last = by_id[each.asset_id].months[0], whole.last_output[row]
        level = meter_per_farm[(months > first) & (months < last)]
        drop = whole.shares[row] / (1 + unlisted)
        start, end = each.commissioned, each.decommissioned
        if start is None and _is_lower(meter_per_farm[months < first], level, drop):
            start = first
        if end is None and not whole.is_present[row]:
            if _is_lower(meter_per_farm[months > last], level, drop):
                end = last
            else:
                still_running.append(each.asset_id)
        # Records go before a date that they contradict. The month of a change counts as half.
        if start is not None:
            is_starting[row] = values_at(months, whole.months, whole.is_starting[row]) == 1
            in_service[row] *= (1 + np.sign((months - min(start, first)).astype(int))) / 2
        if end is not None and not whole.is_present[row]:
            in_service[row] *= (1 + np.sign((max(end, last) - months).astype(int))) / 2
    is_gone = ~whole.is_present & [x.asset_id not in still_running for x in whole.records]
    own_kwh = np.where(np.isnan(whole_kwh) & (in_service < 1), recorded_kwh, whole_kwh)
    is_apart = np.isfinite(own_kwh) & (is_gone[:, None] | is_starting | (in_service < 1))
    share = (whole.shares @ (in_service * ~is_apart) + unlisted) / (
        whole.shares[~is_gone].sum() + unlisted
    )
    # If all turbines are starting up, the month is kept: it is then compared with the wind.
    is_kept = ~((in_service == 1) & ~is_apart).any(axis=0)
    is_apart &= ~is_kept
    return TurbineChanges(
        np.where(is_kept, 1, share),
        np.where(is_apart, own_kwh, 0).sum(axis=0),
        ~is_apart & (in_service > 0),
        tuple(still_running),
    )


def _is_lower(without: Floats, beside: Floats, drop: float) -> bool:
    """Return whether the meter lacks over half of a turbine's share outside its records."""
    without, beside = (each[each > 0] for each in (without, beside))
    return bool(without.size and beside.size and median(without) < median(beside) * (1 - drop / 2))
