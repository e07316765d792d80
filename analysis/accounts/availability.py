"""The availability of any assets over any months, from their accounts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.arrays import Times
from windyield.analysis.availability import by_energy_pct, by_time_pct


@dataclass(frozen=True, kw_only=True)
class ContractAvailability:
    """Availability by time and by energy, each NaN if nothing tells of it."""

    time_pct: float
    energy_pct: float
    # The IEC 61400-26 categories that lower neither, for at least one of the assets.
    excused: tuple[str, ...]
    # Whether any of the lost energy is an estimate.
    is_estimated: bool
    # The terms of the formulas, to add up sites: the stopped, excused and known hours, and the
    # energy made, lost and excused. They are the arguments of `by_time_pct` and `by_energy_pct`.
    hours: tuple[float, ...]
    energies_kwh: tuple[float, ...]
    # The share of the time in service of which nothing is known. It is in neither availability.
    unknown_pct: float = math.nan


def availability_of(accounts: Iterable[AssetAccount], months: Times) -> ContractAvailability:
    """Return the availability of these assets together, over the months that tell of losses."""
    hours, kwh, service_h = np.zeros(3), np.zeros(3), 0.0
    excused, is_estimated = dict[str, None](), False
    for each in (account.within(months) for account in accounts):
        times = np.array([each.stopped_h, each.excused_h, each.known_h])
        energies = np.array([each.energy_kwh, each.lost_kwh, each.excused_kwh])
        has_losses = np.isfinite(energies).all(axis=0)
        hours += times[:, np.isfinite(times).all(axis=0)].sum(axis=1)
        kwh += energies[:, has_losses].sum(axis=1)
        service_h += float(each.service_h.sum())
        excused |= dict.fromkeys(each.excused)
        is_estimated |= bool((has_losses & ~each.losses_are_reported).any())
    return ContractAvailability(
        time_pct=by_time_pct(*hours.tolist()),
        energy_pct=by_energy_pct(*kwh.tolist()),
        excused=tuple(excused),
        is_estimated=is_estimated,
        hours=tuple(hours.tolist()),
        energies_kwh=tuple(kwh.tolist()),
        unknown_pct=100 * max(1 - float(hours[2]) / service_h, 0) if service_h else math.nan,
    )
