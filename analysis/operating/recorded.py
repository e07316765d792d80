"""What the meters recorded, as opposed to the whole months that an estimate is made from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np

from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.arrays import Bools, Floats, Times, divide
from windyield.analysis.months import hours_in
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.months import Use
from windyield.analysis.operating.records import ENERGY_FIELDS, MeterRecord
from windyield.analysis.operating.results import AssetMonth, OperatingResult

# Records for less than this share of a month are the end of a neighbouring month's file.
MIN_COVERAGE = 0.05
# A last month whose records stop this share of it before its end is still arriving.
_ARRIVING_SHARE = 0.1


@dataclass(frozen=True, kw_only=True)
class RecordedMeter(MeterRecord):
    """A meter's months with nothing added for gaps, and with the partly covered ones."""

    # What the gaps of a month probably held, where that can be estimated.
    unrecorded_kwh: Mapping[date, float] = field(default_factory=dict)
    # How long the turbine had stood when a month ended, within that month.
    standing_h: Mapping[date, float] = field(default_factory=dict)
    # The last month, if its records stop well before its end.
    arriving: date | None = None
    # The time from its last record to the end of that month.
    tail_h: float = 0

    @property
    def delivered_months(self) -> Times:
        """The months that have been reported to their end, with or without gaps."""
        is_delivered = [
            self.covered.get(each, 1) >= MIN_COVERAGE and each != self.arriving
            for each in self.months.tolist()
        ]
        return np.compress(is_delivered, self.months)

    def scaled_up(self) -> MeterRecord:
        """Return the months as if they were whole, for a meter that has no whole one."""
        return self.scaled(
            1 / np.array([self.covered.get(each, 1) for each in self.months.tolist()])
        )


def values_at(months: Times, own_months: Times, values: Floats | Bools) -> Floats:
    """Return the values of `months`, with NaN for those that are not among `own_months`."""
    found = np.full(months.size, np.nan)
    _, at, own_at = np.intersect1d(months, own_months, assume_unique=True, return_indices=True)
    found[at] = values[own_at]
    return found


def by_meter(months: Times, records: Sequence[MeterRecord]) -> Floats:
    """Return the net energy of `months`, with a row for each record and NaN for no reading."""
    return np.array([values_at(months, each.months, each.net_kwh) for each in records])


def unit_factors(kwh: Floats, like_kwh: Floats) -> Floats:
    """Return the power of 1,000 that brings each energy nearest to `like_kwh`.

    Where either is unknown or not positive, it is that of the nearest pair that is.
    """
    known = np.flatnonzero((kwh > 0) & (like_kwh > 0))
    if not known.size:
        return np.ones(kwh.size)
    powers = np.rint(np.log10(like_kwh[known] / kwh[known]) / 3)
    return np.asarray(1000.0 ** np.rint(np.interp(np.arange(kwh.size), known, powers)))


def as_recorded(
    corrected: MeterRecord, read: MeterRecord | None = None, account: AssetAccount | None = None
) -> RecordedMeter:
    """Take the scaling out of a meter's `corrected` record, and add its partly covered months.

    Months with SCADA, a status log or gaps are the `account`'s. A month that the checks restated or
    removed, against the record as `read`, stays so.
    """
    shares = np.array([corrected.covered.get(each, 1) for each in corrected.months.tolist()])
    plain = RecordedMeter(**vars(corrected.scaled(shares)))
    if account is None or read is None:
        return plain
    months = np.union1d(corrected.months, account.months[np.isfinite(account.energy_kwh)])

    def booked(values: Floats | Bools) -> Floats:
        return values_at(months, account.months, values)

    corrected_kwh, read_kwh = (values_at(months, x.months, x.net_kwh) for x in (corrected, read))
    factors, coverage = unit_factors(read_kwh, corrected_kwh), booked(account.coverage_pct) / 100
    # Neither a logged stop nor time outside the turbine's service is a gap.
    told_h = account.hours * account.coverage_pct / 100 + account.logged_outage_h
    told = np.minimum(booked(divide(told_h, account.service_h)), 1).round(9)
    is_booked = np.isclose(corrected_kwh, read_kwh * factors, equal_nan=True)
    is_booked &= ((coverage > 0) | (told > 0)) & (
        (coverage < 1)
        | (
            booked(account.energy_is_scada | account.losses_are_scada | account.losses_are_logged)
            == 1
        )
    )
    net_kwh, lost_kwh = (factors * booked(x) for x in (account.energy_kwh, account.lost_kwh))
    curtailed_kwh = factors * np.nan_to_num(booked(account.curtailed_kwh))
    gross_kwh = net_kwh + curtailed_kwh + np.nan_to_num(lost_kwh)
    from_account: dict[str, Any] = {
        "net_kwh": net_kwh,
        "gross_kwh": np.where((net_kwh > 0) | np.isfinite(lost_kwh), gross_kwh, np.nan),
        "curtailed_kwh": curtailed_kwh,
        "icing_kwh": 0,
        "downtime_reported": np.isfinite(lost_kwh),
    }
    columns: dict[str, Any] = {
        name: np.where(is_booked, values, values_at(months, plain.months, getattr(plain, name)))
        for name, values in from_account.items()
    }
    columns["downtime_reported"] = columns["downtime_reported"] == 1

    def by_month(values: Floats, keep: Bools) -> dict[date, float]:
        keep = keep & is_booked
        return dict(zip(months[keep].tolist(), values[keep].tolist(), strict=True))

    unrecorded_kwh, standing_h = (
        factors * booked(account.unrecorded_kwh),
        booked(account.standing_h),
    )
    tail_h = float(booked(account.tail_h)[-1])
    is_arriving = tail_h > _ARRIVING_SHARE * hours_in(months)[-1]
    recorded = replace(
        plain,
        months=months,
        covered={**plain.covered, **by_month(np.nan_to_num(told, nan=1), coverage < 1)},
        unrecorded_kwh=by_month(unrecorded_kwh, np.isfinite(unrecorded_kwh)),
        standing_h=by_month(standing_h, standing_h > 0),
        arriving=months[-1].item() if is_arriving else None,
        tail_h=tail_h if is_arriving else 0,
        **columns,
    )
    return recorded.where(np.isfinite(recorded.net_kwh))


def from_account(account: AssetAccount) -> RecordedMeter:
    """Return what an asset that has no whole month has recorded."""
    nothing: dict[str, Any] = dict.fromkeys((*ENERGY_FIELDS, "downtime_reported"), np.zeros(0))
    empty = MeterRecord(asset_id=account.asset_id, months=account.months[:0], **nothing)
    return as_recorded(empty, empty, account)


def with_recorded_energy(
    result: OperatingResult, meters: Sequence[RecordedMeter], stand_in_months: Sequence[date] = ()
) -> OperatingResult:
    """Restate an estimate's months as what was recorded, plus the estimate's adjustment.

    Months with too few records for the estimate are added. In `stand_in_months` the turbines stood
    in for a grid meter that has no whole reading.
    """
    grid = MeterGrid(meters)
    is_read = grid.is_read.any(axis=0)
    sums_kwh = np.nansum(grid.net_kwh, axis=0)[is_read]
    recorded_kwh = dict(zip(grid.months[is_read].tolist(), sums_kwh.tolist(), strict=True))
    months = {each.month: each for each in result.months}
    for each in result.months:
        net_kwh = recorded_kwh.get(each.month, np.nan if each.month in stand_in_months else 0.0)
        # Sums in another order differ in their last digits.
        if not math.isclose(net_kwh, each.net_kwh):
            adjustment_kwh = each.net_kwh - (0 if math.isnan(net_kwh) else net_kwh)
            months[each.month] = replace(each, net_kwh=net_kwh, adjustment_kwh=adjustment_kwh)
    delivered = {month for each in meters for month in each.delivered_months.tolist()}
    for month in delivered - months.keys():
        if month > result.months[0].month and any(month in each.covered for each in meters):
            gaps_kwh = sum(each.unrecorded_kwh.get(month, 0) for each in meters)
            months[month] = _partial_month(result, month, recorded_kwh[month], gaps_kwh)
    uses = dict(result.months_by_use)
    if added := len(months) - len(result.months):
        uses[Use.PARTIAL.value] = added
    return replace(result, months=tuple(months[x] for x in sorted(months)), months_by_use=uses)


def _partial_month(
    result: OperatingResult, month: date, net_kwh: float, gaps_kwh: float
) -> AssetMonth:
    """Describe a month that has too few records to be part of the estimate."""
    histories = [each.history for each in result.references if each.history]
    when = np.array([month], "datetime64[M]")
    fitted_kwh = np.mean([values_at(when, x.months, x.energy_kwh) for x in histories])
    usual_kwh = np.mean([each.usual_kwh[month.month - 1] for each in histories])
    return AssetMonth(
        month=month,
        use=Use.PARTIAL.value,
        net_kwh=net_kwh,
        adjustment_kwh=gaps_kwh,
        gross_kwh=np.nan,
        fitted_kwh=float(fitted_kwh),
        expected_net_kwh=np.nan,
        possible_kwh=np.nan,
        p50_kwh=float(usual_kwh * result.metered_p50_kwh / result.gross_kwh),
        downtime_reported=False,
    )
