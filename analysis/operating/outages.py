"""Finds the gaps in the turbines' records in which the grid meter shows that they stood still."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.arrays import Floats, Times, divide
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.months import as_date, hours_in
from windyield.analysis.operating.grid_meter import GridComparison
from windyield.analysis.operating.recorded import by_meter, values_at
from windyield.analysis.scada.causes import NO_EVENT, CountsAs, MonthlyCause
from windyield.analysis.scada.findings import turbines_named
from windyield.analysis.statistics import median
from windyield.common.wording import energy, months_named, num

# Gaps that hold less than this share of a usual month are within the meter's usual scatter. After
# the last record of all turbines the wind may be unknown, and a few calm days look like an outage.
_LEAST_GAP, _LEAST_LAST_GAP = 0.03, 0.25
# A meter that shows under this share of what the gaps could have held shows no output.
_NO_OUTPUT_SHARE = 0.1
# Beside a turbine with whole records the gaps' energy is known well enough to find this share lost.
_LEAST_LOST_SHARE = 0.25
_UNKNOWN = ("energy_kwh", "lost_kwh", "excused_kwh", "unrecorded_kwh", "stopped_h", "excused_h")


@dataclass(frozen=True)
class Outages:
    """The accounts of the turbines that stood in their gaps, with that counted as downtime."""

    accounts: Mapping[str, AssetAccount]
    months: Times
    limitations: tuple[Limitation, ...] = ()


def with_empty_months(account: AssetAccount, months: Times) -> AssetAccount:
    """Give the account a row of which nothing is known for each of `months` that it lacks."""
    every = np.union1d(account.months, months)
    blank = dict.fromkeys(("hours", "service_h", "tail_h"), hours_in(every))
    blank |= dict.fromkeys(_UNKNOWN, np.full(every.size, np.nan))
    columns: dict[str, Any] = {}
    for name in (each.name for each in fields(account)):
        if name != "months" and isinstance(own := getattr(account, name), np.ndarray):
            columns[name] = np.full(every.size, blank.get(name, 0), own.dtype)
            columns[name][every.searchsorted(account.months)] = own
    return replace(account, months=every, **columns)


def find_outages(comparison: GridComparison, accounts: Mapping[str, AssetAccount]) -> Outages:
    """Count as downtime what the turbines' gaps could have held and the grid meter does not show.

    The meter's whole month is compared with all that the turbines recorded. Where several have
    gaps, each is taken to have stood for the same share of its own.
    """
    months, whole = comparison.months, comparison.turbines
    records = comparison.recorded_turbines.records
    usual_kwh = median(comparison.farm.net_kwh)
    if not comparison.is_same_plant or not accounts:
        return Outages({}, months[:0])
    shares = {x.asset_id: share for x, share in zip(whole.records, whole.shares, strict=True)}
    by_others_kwh = values_at(months, whole.months, whole.expected_kwh[0] / whole.shares[0])
    padded, gaps_h, gaps_kwh, has_tail = {}, [], [], np.full(months.size, True)
    for record, is_due in zip(records, comparison.is_due, strict=True):
        if (name := record.asset_id) in accounts:
            own = padded[name] = with_empty_months(accounts[name], months).within(months)
            gap_h = own.service_h - own.hours * own.coverage_pct / 100 - own.logged_outage_h
            gaps_h.append(gap_h.clip(0) * (is_due & (months >= record.months[0])))
            month_kwh = shares.get(name, 0) * np.nan_to_num(by_others_kwh, nan=usual_kwh)
            by_time_kwh = month_kwh * gaps_h[-1] / own.hours
            booked_kwh = own.unrecorded_kwh * (gaps_h[-1] > 0)
            gaps_kwh.append(np.where(np.isnan(booked_kwh), by_time_kwh, booked_kwh))
            has_tail &= ~is_due | (own.tail_h > gap_h / 2)
    possible_kwh = np.sum(gaps_kwh, axis=0)
    shown_kwh = comparison.whole_reading_kwh / comparison.ratio
    shown_share = divide(shown_kwh - np.nansum(by_meter(months, records), axis=0), possible_kwh)
    is_partly = (
        np.isfinite(by_others_kwh) & (shown_share > 0) & (shown_share < 1 - _LEAST_LOST_SHARE)
    )
    lost_share = np.select([abs(shown_share) < _NO_OUTPUT_SHARE, is_partly], [1, 1 - shown_share])
    least_kwh = usual_kwh * np.where(has_tail, _LEAST_LAST_GAP, _LEAST_GAP)
    lost_share *= lost_share * possible_kwh > least_kwh
    if not (is_outage := lost_share > 0).any():
        return Outages({}, months[:0])
    revised = {
        name: _with_outages(accounts[name], months[at], lost_share[at], gap_h[at], gap_kwh[at])
        for name, gap_h, gap_kwh in zip(padded, gaps_h, gaps_kwh, strict=True)
        if (at := is_outage & (gap_kwh > 0)).any()
    }
    warning = limitation(
        "outage-in-gap",
        turbines=turbines_named(list(revised)),
        months=months_named(months[is_outage].tolist()),
        hours=num(float(np.sum(gaps_h, axis=0) @ lost_share)),
        energy=energy(float(possible_kwh @ lost_share)),
    )
    return Outages(revised, months[is_outage], (warning,))


def _with_outages(
    account: AssetAccount, months: Times, lost_share: Floats, gap_h: Floats, gap_kwh: Floats
) -> AssetAccount:
    """Move a share of these months' gaps to the account's downtime."""
    own = with_empty_months(account, months)
    at, lost_h, lost_kwh = own.months.searchsorted(months), lost_share * gap_h, lost_share * gap_kwh
    last_h = own.tail_h[at] * (lost_share == 1)
    added = {
        "energy_kwh": 0,
        "excused_kwh": 0,
        "excused_h": 0,
        "lost_kwh": lost_kwh,
        "stopped_h": lost_h,
        "known_h": gap_h,
        "coverage_pct": 100 * lost_h / own.hours[at],
        "unrecorded_kwh": gap_kwh - lost_kwh - np.nan_to_num(own.unrecorded_kwh[at]),
        "standing_h": last_h,
        "tail_h": -last_h,
    }
    columns: dict[str, Any] = {name: getattr(own, name).copy() for name in added}
    for name, values in added.items():
        columns[name][at] = np.nan_to_num(columns[name][at]) + values
    is_changed = np.isin(own.months, months)
    causes = (
        MonthlyCause(
            cause=NO_EVENT,
            category=None,
            stops=0,
            hours=hours,
            lost_kwh=kwh,
            counts_as=CountsAs.DOWNTIME.value,
            asset_id=own.asset_id,
            month=as_date(month),
            stopped_h=hours,
            is_continued=False,
        )
        for month, hours, kwh in zip(months, lost_h.tolist(), lost_kwh.tolist(), strict=True)
    )
    return replace(
        own,
        **columns,
        losses_are_scada=own.losses_are_scada | is_changed,
        losses_are_reported=own.losses_are_reported & ~is_changed,
        causes=(*own.causes, *causes),
    )
