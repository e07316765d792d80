"""Finds a meter that is the sum of others, such as a grid meter listed with its turbines."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.limitations import limitation
from windyield.analysis.operating.meter_faults.findings import CorrectedMeters, MeterFault
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.statistics import MAD_TO_SD, median, upper_median
from windyield.common.wording import listed, pct

# A sum over its parts: less the cables' loss, and within the error of the turbines' own meters.
_SUM_RATIOS = (0.9, 1.03)
# The most that this ratio scatters between months. It rises for a sum of more parts, whose size
# is evidence too.
_SCATTER_PER_PART, _MAX_SCATTER = 0.004, 0.03
# A part gives at most this share of its sum.
_MAX_PART = 0.9
# In a long record, it may also reach this share of the scatter between two parts, all of which a
# separate turbine would show.
_OF_PARTS_SCATTER, _LONG_MONTHS = 0.4, 24
# The fewest months for the sum of all smaller meters, and for a search among them.
_MIN_MONTHS, _SEARCH_MONTHS = 3, 6
# In fewer months, a sum must be too exact for chance. Two turbines differ by this much in a month,
# the chance allowed is the second, and the third is the most sets that are tried.
_TURBINE_SCATTER, _MAX_CHANCE, _MAX_SETS = 0.01, 0.01, 1000
# A meter as large as this many others together is doubted even if it does not follow them.
_MANY_PARTS = 3


def correct_sums(records: Sequence[MeterRecord]) -> CorrectedMeters:
    """Leave out each meter that is the sum of others, or those others if its record is fuller."""
    grid = MeterGrid(records)
    net_kwh, sizes = grid.net_kwh, np.nan_to_num(np.exp(grid.log_sizes))
    is_kept, findings = np.ones(len(records), dtype=bool), []
    # From the smallest up, so that a feeder's meter is gone before the whole farm's is tried.
    for row in np.argsort(sizes).tolist():
        smaller = np.flatnonzero(is_kept & (sizes < _MAX_PART * sizes[row]))
        if smaller.size < 2 or _is_one_turbine(records[row]):
            continue
        name, standing = records[row].asset_id, sizes[smaller[grid.is_present[smaller]]]
        sums = [*_sums(net_kwh, row, smaller), *_brief_sums(net_kwh, row, smaller)]
        if found := min(sums, key=lambda each: each[0], default=None):
            _, ratio, parts = found
            names = listed(records[each].asset_id for each in np.sort(parts))
            facts = {"asset": name, "parts": names, "share": pct(100 * ratio)}
            if _is_fuller(net_kwh[row], net_kwh[parts]):
                is_kept[parts] = False
                findings.append(MeterFault(limitation("meter-sum/kept", **facts)))
            else:
                is_kept[row] = False
                findings.append(MeterFault(limitation("meter-sum", **facts)))
        elif grid.is_present[row] and _is_suspect(records[row], sizes[row], standing):
            share = min(sizes[row], standing.sum()) / sizes[is_kept & grid.is_present].sum()
            warning = limitation("meter-sum/doubtful", asset=name, others=standing.size)
            findings.append(MeterFault(warning, float(100 * share), name))
    return [each for each, kept in zip(records, is_kept, strict=True) if kept], findings


def _is_one_turbine(record: MeterRecord) -> bool:
    """Return whether the register has it as a single turbine, whose rating allows its output."""
    if not (record.rotor_area_m2 and record.rated_kw) or (record.turbines or 1) > 1:
        return False
    return median(record.net_kwh) < 0.6 * 730 * record.rated_kw


def _sums(net_kwh: Floats, row: int, others: Ints) -> Iterator[tuple[float, float, Ints]]:
    """Yield the scatter, the ratio and the rows of each set of `others` that adds up to `row`.

    The sets tried are those of the largest coefficients in a regression on all the others.
    """
    months = (net_kwh[row] > 0) & (net_kwh[others] > 0).any(axis=0)
    if months.sum() < _MIN_MONTHS:
        return
    shares = net_kwh[others][:, months] / net_kwh[row, months]
    # A part with no reading may still have run, so complete months are preferred.
    is_complete = np.isfinite(shares).all(axis=0)
    shares = shares[:, is_complete] if is_complete.sum() >= 12 else np.nan_to_num(shares)
    weights = np.linalg.lstsq(shares.T, np.ones(shares.shape[1]))[0]
    order = np.argsort(-weights, kind="stable")
    totals = np.cumsum(shares[order], axis=0)
    middles = upper_median(totals.T)
    pair = shares[order[:2]][:, (shares[order[:2]] > 0).all(axis=0)]
    allowed = _OF_PARTS_SCATTER * _scatter(pair[0] / pair[1]) if pair[0].size >= _LONG_MONTHS else 0
    for last in range(1 if months.sum() >= _SEARCH_MONTHS else others.size - 1, others.size):
        if _SUM_RATIOS[0] * middles[last] <= 1 <= _SUM_RATIOS[1] * middles[last]:
            scatter = _scatter(totals[last])
            if scatter < min(max(_SCATTER_PER_PART * (last + 1), allowed), _MAX_SCATTER):
                yield scatter, float(1 / middles[last]), others[order[: last + 1]]


def _brief_sums(net_kwh: Floats, row: int, others: Ints) -> Iterator[tuple[float, float, Ints]]:
    """Yield what `_sums` does, for a meter with too few months for a regression."""
    months = net_kwh[row] > 0
    if not 1 < months.sum() < _SEARCH_MONTHS:
        return
    shares = np.nan_to_num(net_kwh[:, months] / net_kwh[row, months])
    running = others[shares[others].any(axis=1)]
    every = (x for size in range(2, running.size) for x in combinations(running, size))
    sets = [running, *map(np.array, islice(every, _MAX_SETS))]
    totals = [(parts, shares[parts].sum(axis=0)) for parts in sets if parts.size > 1]
    low, high = _SUM_RATIOS
    fitting = [(parts, x) for parts, x in totals if low * x.mean() <= 1 <= high * x.mean()]
    for parts, total in fitting:
        spread = float(np.ptp(total))
        if len(fitting) * (spread / _TURBINE_SCATTER) ** (months.sum() - 1) < _MAX_CHANCE:
            yield spread, float(1 / total.mean()), parts


def _scatter(ratios: Floats) -> float:
    """Return the robust standard deviation of ratios, over their median."""
    return MAD_TO_SD * median(abs(ratios / upper_median(ratios) - 1))


def _is_fuller(sum_kwh: Floats, parts_kwh: Floats) -> bool:
    """Return whether a sum has half as many months again as its parts, or outlasts them."""
    own, theirs = np.flatnonzero(sum_kwh > 0), np.flatnonzero((parts_kwh > 0).any(axis=0))
    return bool(own.size > 1.5 * theirs.size or own[-1] > theirs[-1] + 2)


def _is_suspect(record: MeterRecord, size: float, smaller: Floats) -> bool:
    """Return whether a meter with no rating is as large as many smaller ones together."""
    if record.rated_kw or smaller.size < 2:
        return False
    return bool(size >= _SUM_RATIOS[0] * max(smaller.sum(), _MANY_PARTS * median(smaller)))
