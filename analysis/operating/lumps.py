"""Finds energy that was read for several months at once, and shares it out by their wind."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.consistency.levels import median
from windyield.analysis.months import hours_in
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all

_LONGEST_MONTHS = 12
# Of the usual energy for such wind: a month that holds others, and a sum that is complete.
_SURPLUS, _COMPLETE = 1.6, (0.65, 1.35)
_LEAST_EQUAL_MONTHS = 3


def spread_lumps(
    record: MeterRecord, references: Sequence[MonthlyIndex]
) -> tuple[MeterRecord, Bools]:
    """The record with the totals shared out, and the months that got a share."""
    months = np.arange(record.months[0] - (_LONGEST_MONTHS - 1), record.months[-1] + 1)
    place = (record.months - months[0]).astype(np.int64)
    net = np.full(months.size, np.nan)
    net[place] = record.net_kwh
    spans = [*_equal_shares(net, months)] if np.isfinite(net).sum() > 1 else []
    if not spans and (net[place[0] :] > 0).all():
        return record, np.zeros(place.size, dtype=bool)
    wind = _wind_energy(references, months)
    spans += _totals(np.nan_to_num(net), wind, int(place[0]))
    spans = [span for span in spans if np.isfinite(wind[span]).all()]
    lumped = np.zeros(months.size, dtype=bool)
    if not spans:
        return record, lumped[place]
    columns: dict[str, Any] = {}
    for name in ("net_kwh", "gross_kwh", "curtailed_kwh", "icing_kwh"):
        columns[name] = values = np.full(months.size, np.nan)
        values[place] = getattr(record, name)
        for span in spans:
            values[span], lumped[span] = (
                np.nansum(values[span]) * wind[span] / wind[span].sum(),
                True,
            )
    reported = np.zeros(months.size, dtype=bool)
    reported[place] = record.downtime_reported
    columns["gross_kwh"][columns["gross_kwh"] == 0] = np.nan
    kept = np.isfinite(columns["net_kwh"])
    return replace(record, months=months, downtime_reported=reported, **columns).where(
        kept
    ), lumped[kept]


def _wind_energy(references: Sequence[MonthlyIndex], months: Times) -> Floats:
    covered, energy = covered_by_all(references, months), np.full(months.size, np.nan)
    # An index worked back from LTM values may dip below zero.
    levels = [(each.at(months[covered]) / each.level.mean()).clip(0.2) for each in references]
    energy[covered] = np.mean(levels, axis=0) * hours_in(months[covered])
    return energy


def _equal_shares(net: Floats, months: Times) -> Iterator[slice]:
    """A total that someone has divided by its months, or by its days."""
    per_hour = net / hours_in(months)
    same = (net[1:] > 0) & ((net[1:] == net[:-1]) | (abs(np.diff(per_hour)) < 2e-5 * per_hour[1:]))
    if not same.any():
        return
    edges = np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2)
    for start, stop in edges.tolist():
        if stop - start + 1 >= _LEAST_EQUAL_MONTHS:
            yield slice(start, stop + 1)


def _totals(net: Floats, wind: Floats, first: int) -> Iterator[slice]:
    """A month with too much energy, beside months with none whose wind makes up the difference."""
    known = np.isfinite(wind) & (np.arange(net.size) >= first)
    if known.sum() < _LONGEST_MONTHS or (net[first:] > 0).all():
        return
    # Over a year it makes no difference how the energy was booked.
    yearly = (np.convolve(each[known], np.ones(12), "valid") for each in (net, wind))
    rates = np.divide(*yearly)
    if not (rates > 0).any():
        return
    expected, free = wind * median(rates[rates > 0]), net <= 0
    ample = net > _SURPLUS * expected
    for month in np.flatnonzero(ample).tolist():
        # Two such months in a row are a larger plant, or a windy spell.
        if ample[max(month - 1, 0) : month + 2].sum() > 1:
            continue
        for way in (-1, 1):
            beside = free[month + 1 :] if way > 0 else free[:month][::-1]
            reach = int(np.logical_and.accumulate(beside[: _LONGEST_MONTHS - 1]).sum())
            shares = net[month] / np.cumsum(expected[month + way * np.arange(reach + 1)])[1:]
            if reach and np.isfinite(shares).any():
                others = _likeliest(shares, reach)
                if _COMPLETE[0] < shares[others - 1] < _COMPLETE[1]:
                    span = slice(
                        min(month, month + way * others), max(month, month + way * others) + 1
                    )
                    free[span] = False
                    yield span
                    break


def _likeliest(shares: Floats, reach: int) -> int:
    """How many empty months a total covers: all of them if that is credible."""
    if _COMPLETE[0] < shares[-1] < _COMPLETE[1] and reach < _LONGEST_MONTHS - 1:
        return reach
    return reach if abs(shares[-1] - 1) < 0.2 else int(np.nanargmin(np.abs(np.log(shares)))) + 1
