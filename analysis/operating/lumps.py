"""Finds meter readings that cover several months, and splits them by each month's wind."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.months import hours_in
from windyield.analysis.operating.long_term import MEAN_MONTH_HOURS
from windyield.analysis.operating.records import (
    ENERGY_FIELDS,
    MeterRecord,
    MonthlyIndex,
    covered_by_all,
)
from windyield.analysis.statistics import find_runs, median

# A reading covers at most a year: its own month and this many others.
_MAX_OTHER_MONTHS = 11
# Ratios to the energy that the wind predicts: above which a month may hold others' energy, and
# between which a reading accounts for all the months that it is taken to cover.
_SURPLUS_RATIO, _PLAUSIBLE_RATIOS = 1.6, (0.65, 1.35)
_MIN_EQUAL_MONTHS = 3


def split_lumped_readings(
    record: MeterRecord, references: Sequence[MonthlyIndex]
) -> tuple[MeterRecord, Bools]:
    """Split each reading that covers several months in proportion to their wind.

    Return the new record, and whether each of its months came from such a reading. It gains the
    months that a reading covers and that had none of their own.
    """
    # The first reading may cover months before the record.
    months = np.arange(record.months[0] - _MAX_OTHER_MONTHS, record.months[-1] + 1)
    rows = (record.months - months[0]).astype(np.int64)
    columns: dict[str, Any] = {name: np.full(months.size, np.nan) for name in ENERGY_FIELDS}
    for name, values in columns.items():
        values[rows] = getattr(record, name)
    net_kwh, wind = columns["net_kwh"], relative_wind_energy(references, months)
    spans = [*_evenly_divided(net_kwh, months), *_booked_in_one_month(np.nan_to_num(net_kwh), wind)]
    spans = [span for span in spans if np.isfinite(wind[span]).all()]
    is_lumped = np.zeros(months.size, dtype=bool)
    if not spans:
        return record, is_lumped[rows]
    for span in spans:
        is_lumped[span] = True
        for values in columns.values():
            values[span] = np.nansum(values[span]) * wind[span] / wind[span].sum()
    columns["gross_kwh"][columns["gross_kwh"] == 0] = np.nan
    is_reported = np.isin(months, record.months[record.downtime_reported])
    is_read = np.isfinite(columns["net_kwh"])
    split = replace(record, months=months, downtime_reported=is_reported, **columns)
    return split.where(is_read), is_lumped[is_read]


def months_awaiting_reading(record: MeterRecord, lumped_months: Times) -> Times:
    """Return the empty months that end a record, if its next lumped reading is not yet due."""
    read = record.months[record.net_kwh > 0]
    if read.size < 3 or not np.isin(read[-2:], lumped_months).all():
        return record.months[:0]
    is_early = record.months[-1] - read[-1] < read[-1] - read[-2]
    return np.asarray(record.months[(record.months > read[-1]) & is_early])


def relative_wind_energy(
    references: Sequence[MonthlyIndex], months: Times, unknown: float = np.nan
) -> Floats:
    """Return each month's wind energy over a mean month's, or `unknown` without a reference."""
    covered, energy = covered_by_all(references, months), np.full(months.size, unknown, np.float64)
    if not (references and covered.any()):
        return energy
    # The floor is there because an index derived from LTM values may dip below zero.
    levels = [(each.at(months[covered]) / each.level.mean()).clip(0.2) for each in references]
    energy[covered] = np.mean(levels, axis=0) * hours_in(months[covered]) / MEAN_MONTH_HOURS.mean()
    return energy


def _evenly_divided(net_kwh: Floats, months: Times) -> Iterator[slice]:
    """Find runs of months with equal energy or equal power: a total that was divided evenly."""
    power_kw = net_kwh / hours_in(months)
    has_equal_power = abs(np.diff(power_kw)) < 2e-5 * power_kw[1:]
    equals_next = (net_kwh[1:] > 0) & ((net_kwh[1:] == net_kwh[:-1]) | has_equal_power)
    for start, pairs in zip(*find_runs(equals_next), strict=True):
        if equals_next[start] and pairs + 1 >= _MIN_EQUAL_MONTHS:
            yield slice(start, start + pairs + 1)


def _booked_in_one_month(net_kwh: Floats, wind: Floats) -> Iterator[slice]:
    """Find months with too much energy, beside empty months whose wind explains the surplus.

    The arrays begin `_MAX_OTHER_MONTHS` before the record.
    """
    is_known = np.isfinite(wind) & (np.arange(net_kwh.size) >= _MAX_OTHER_MONTHS)
    if is_known.sum() < 12 or (net_kwh[_MAX_OTHER_MONTHS:] > 0).all():
        return
    # Twelve-month sums do not depend on the month in which energy was booked.
    yearly_kwh, yearly_wind = (
        np.convolve(each[is_known], np.ones(12), "valid") for each in (net_kwh, wind)
    )
    rates = yearly_kwh / yearly_wind
    if not (rates > 0).any():
        return
    expected_kwh, is_empty = wind * median(rates[rates > 0]), net_kwh <= 0
    has_surplus = net_kwh > _SURPLUS_RATIO * expected_kwh
    for month in np.flatnonzero(has_surplus).tolist():
        # Two such months in a row mean a larger plant or a windy spell.
        if has_surplus[month - 1 : month + 2].sum() > 1:
            continue
        for direction in (-1, 1):
            beside = is_empty[month + direction :: direction][:_MAX_OTHER_MONTHS]
            covered = month + direction * np.arange(np.logical_and.accumulate(beside).sum() + 1)
            ratios = net_kwh[month] / np.cumsum(expected_kwh[covered])[1:]
            if others := _empty_months_covered(ratios):
                first, last = sorted((month, month + direction * others))
                is_empty[first : last + 1] = False
                yield slice(first, last + 1)
                break


def _empty_months_covered(ratios: Floats) -> int:
    """Return how many of the adjacent empty months a reading covers; 0 if no number is plausible.

    `ratios` are the reading over its expected energy, if it covers 1, 2, ... of them. All are
    preferred to the best match. If a whole year is empty, that takes a closer match.
    """
    if not np.isfinite(ratios).any():
        return 0
    low, high = _PLAUSIBLE_RATIOS
    is_bounded = ratios.size < _MAX_OTHER_MONTHS
    if (is_bounded and low < ratios[-1] < high) or abs(ratios[-1] - 1) < 0.2:
        return ratios.size
    best = int(np.nanargmin(np.abs(np.log(ratios))))
    return best + 1 if low < ratios[best] < high else 0
