"""Finds two ids for one turbine: a copy of its meter, or a successor under a new id."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, permutations

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import limitation
from windyield.analysis.months import as_date
from windyield.analysis.operating.lumps import relative_wind_energy
from windyield.analysis.operating.meter_faults.findings import CorrectedMeters, MeterFault
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.records import ENERGY_FIELDS, MeterRecord, MonthlyIndex
from windyield.analysis.statistics import median, upper_median
from windyield.common.wording import listed, month

# A copy may be rounded, or lie beyond a cable. Separate turbines differ by 1% or more in a month.
COPY_SCATTER, _COPY_OFFSET, _COPIED_SHARE = 0.001, 0.05, 0.8
# With fewer months in common than the second, the readings must be equal.
_MIN_MONTHS, _MIN_INEXACT_MONTHS = 3, 6
# In fewer still, they must be equal to the kWh, and have too many digits for that to be chance.
_PRECISE_KWH, _ROUNDED_KWH = 50_000, 100
_MAX_OVERLAP_MONTHS, _MAX_GAP_MONTHS = 3, 6
# The factor within which a successor gives what its predecessor did, at equal wind.
_SAME_OUTPUT = 1.4
# About 20 m.
_SAME_PLACE_DEG = 0.0002


def correct_copies(records: Sequence[MeterRecord]) -> CorrectedMeters:
    """Count a copied meter once, and tell copies from the equal shares of one park meter.

    Equal meters are shares if they stand apart in the register, or if there are three or more.
    A pair that shows no sign of being either is counted twice, and put in doubt.
    """
    corrected, findings = [], []
    for group in _equal_groups(records):
        names = listed(each.asset_id for each in group)
        if len(group) > 2 or (len(group) == 2 and stand_apart(*group)):
            findings.append(MeterFault(limitation("meter-shared", assets=names)))
        elif len(group) == 2 and _is_copy(*group):
            kept, copy = sorted(group, key=lambda each: _output_span(each)[1], reverse=True)
            corrected.append(_joined(copy, kept))
            warning = limitation("meter-copy", assets=names, kept=kept.asset_id)
            findings.append(MeterFault(warning))
            continue
        elif len(group) == 2:
            uncertainty_pct = 100 * group[0].net_kwh.mean() / sum(x.net_kwh.mean() for x in records)
            younger = max(group, key=lambda each: _output_span(each)[0])
            warning = limitation("meter-copy/doubtful", assets=names)
            findings.append(MeterFault(warning, uncertainty_pct, younger.asset_id))
        corrected += group
    return corrected, findings


def _is_copy(one: MeterRecord, other: MeterRecord) -> bool:
    """Return whether two equal meters that do not stand apart must be one turbine's.

    They are if either has a position, if one takes over from the other, or if they report the
    same stops, which two turbines do not have.
    """
    grid = MeterGrid([one, other])
    first_kwh, second_kwh = grid.downtime_kwh
    same_stops = (first_kwh > 1) & np.isclose(first_kwh, second_kwh, rtol=0.01)
    takes_over = all(a != b for a, b in zip(_output_span(one), _output_span(other), strict=True))
    return bool(one.position or other.position or takes_over or same_stops.sum() >= _MIN_MONTHS)


def _equal_groups(records: Sequence[MeterRecord]) -> list[list[MeterRecord]]:
    """Group the meters whose readings are the same in the months that they share."""
    net_kwh = MeterGrid(records).net_kwh
    logs = np.log(np.where(net_kwh > 0, net_kwh, np.nan))
    groups, ends = np.arange(len(records)), (net_kwh > 0)[:, ::-1].argmax(axis=1)
    for row in range(1, len(records)):
        ratios = logs[:row] - logs[row]
        common = np.isfinite(ratios).sum(axis=1)
        offsets = upper_median(ratios.T) * (common >= _MIN_INEXACT_MONTHS)
        equal = (abs(ratios - offsets[:, None]) < COPY_SCATTER).sum(axis=1)
        is_same = (equal >= np.maximum(_COPIED_SHARE * common, _MIN_MONTHS)) & (
            abs(offsets) < _COPY_OFFSET
        )
        is_precise = (net_kwh[row] > _PRECISE_KWH) & (net_kwh[row] % _ROUNDED_KWH != 0)
        exact = ((abs(net_kwh[:row] - net_kwh[row]) < 1) & is_precise).sum(axis=1)
        # A brief overlap at the end of one record is a change of id, which is found later.
        is_same |= (exact == common) & (common > 0) & (ends[:row] == ends[row])
        if is_same.any():
            groups[row] = groups[is_same.argmax()]
    return [list(compress(records, groups == each)) for each in np.unique(groups)]


def stand_apart(one: MeterRecord, other: MeterRecord) -> bool:
    """Return whether the register puts two assets in different places."""
    if one.position is None or other.position is None:
        return False
    return math.dist(one.position, other.position) > _SAME_PLACE_DEG


def correct_successors(
    records: Sequence[MeterRecord], references: Sequence[MonthlyIndex]
) -> CorrectedMeters:
    """Join each meter that ends to one that begins about then with the same output."""
    corrected, findings = list(records), []
    while pairs := _successions(corrected, references):
        *_, old_row, new_row = min(pairs)
        old, new = corrected[old_row], corrected[new_row]
        when = month(as_date(_output_span(new)[0]))
        findings.append(
            MeterFault(
                limitation("meter-successor", old=old.asset_id, new=new.asset_id, month=when)
            )
        )
        usual_kwh = median(_at_equal_wind_kwh(old, references)[-12:])
        wind = relative_wind_energy(references, new.months, 1)
        corrected[new_row] = _joined(old, new, _SAME_OUTPUT * usual_kwh * wind)
        del corrected[old_row]
    return corrected, findings


def _output_span(record: MeterRecord) -> tuple[np.datetime64, np.datetime64]:
    months = record.months[record.net_kwh > 0]
    return months[0], months[-1]


def _at_equal_wind_kwh(record: MeterRecord, references: Sequence[MonthlyIndex]) -> Floats:
    """Return the readings with output, each as in a month of mean wind."""
    running = record.where(record.net_kwh > 0)
    return running.net_kwh / relative_wind_energy(references, running.months, 1)


def _successions(
    records: Sequence[MeterRecord], references: Sequence[MonthlyIndex]
) -> list[tuple[int, float, int, int]]:
    """List the pairs that may be one turbine: months apart, misfit, and the old and new row."""
    spans = {row: _output_span(x) for row, x in enumerate(records) if (x.net_kwh > 0).any()}
    months = {row: (int(a.astype(int)), int(b.astype(int))) for row, (a, b) in spans.items()}
    pairs = []
    for (old, (old_first, old_last)), (new, (new_first, new_last)) in permutations(
        months.items(), 2
    ):
        gap = new_first - old_last - 1
        if not (old_first < new_first and old_last < new_last):
            continue
        if not -_MAX_OVERLAP_MONTHS <= gap <= _MAX_GAP_MONTHS:
            continue
        before, after = records[old], records[new]
        if before.decommissioned is not None or stand_apart(before, after):
            continue
        misfit = abs(
            math.log(
                median(_at_equal_wind_kwh(before, references)[-12:])
                / median(_at_equal_wind_kwh(after, references)[:12])
            )
        )
        if misfit < math.log(_SAME_OUTPUT):
            pairs.append((abs(gap), misfit, old, new))
    return pairs


def _joined(old: MeterRecord, new: MeterRecord, most_kwh: Floats | float = 0) -> MeterRecord:
    """Return `new` with the months of `old` that it lacks, or has no output in.

    Two readings of one month are added if they come to less than `most_kwh`, which goes by the
    months of `new`. Each then holds a part of the month.
    """
    grid = MeterGrid([old, new])
    limit_kwh = np.zeros(grid.months.size)
    limit_kwh[grid.is_read[1]] = most_kwh
    has_output = grid.net_kwh > 0
    are_parts = has_output.all(axis=0) & (grid.net_kwh.sum(axis=0) < limit_kwh)
    takes_new = has_output[1] | (grid.is_read[1] & ~has_output[0])
    is_taken = np.array([~takes_new | are_parts, takes_new])
    columns = {x: np.where(is_taken, getattr(grid, x), 0).sum(axis=0) for x in ENERGY_FIELDS}
    joined = replace(
        new,
        months=grid.months,
        downtime_reported=(grid.is_reported & is_taken).any(axis=0),
        commissioned=new.commissioned if new.months[0] <= old.months[0] else old.commissioned,
        rated_kw=new.rated_kw or old.rated_kw,
        covered={
            when: x.covered[when]
            for x, taken in zip(grid.records, is_taken & ~are_parts, strict=True)
            for when in grid.months[taken].tolist()
            if when in x.covered
        },
        findings=(*old.findings, *new.findings),
        **columns,
    )
    return joined.where(grid.is_read[0] | grid.is_read[1])
