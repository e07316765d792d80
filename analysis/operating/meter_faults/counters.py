"""Finds readings that are a running total, of a year or a lifetime, and takes their differences."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.limitations import limitation
from windyield.analysis.months import calendar_month
from windyield.analysis.operating.meter_faults.findings import MeterFault
from windyield.analysis.operating.meter_faults.losses import with_net
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.statistics import median
from windyield.common.wording import months_named

# A stopped turbine draws power, so even a counter may slip back to this share.
_SLIP = 0.995
# The seasons give no run of ten rises. A shorter run must also climb out of the usual range, and
# one that an autumn could give must begin in January.
_SURE_RISES, _AUTUMN_RISES, _FEWEST_RISES = 10, 5, 3
# In typical months: the most that one month gives, and the usual rise of a counter.
_MOST_IN_A_MONTH, _USUAL_RISE = 4, (0.4, 2.5)


def correct_counters(record: MeterRecord) -> tuple[MeterRecord, list[MeterFault]]:
    """Replace running totals by each month's rise. A month whose rise is unknown is left out."""
    is_total = np.zeros(record.months.size, dtype=bool)
    is_unknown = is_total.copy()
    for run, opens_at_zero in _counters(record.net_kwh, record.months):
        is_total[run.start + 1 : run.stop] = True
        is_unknown[run.start] = not opens_at_zero
    if not is_total.any():
        return record, []
    is_unknown[1:] |= is_total[1:] & (np.diff(record.months).astype(int) > 1)

    def rises(values_kwh: Floats) -> Floats:
        return np.where(is_total, np.diff(values_kwh, prepend=0), values_kwh)

    def correct_loss(lost_kwh: Floats) -> Floats:
        # The margin is for the rounding of a loss that is gross less net energy.
        return rises(lost_kwh).clip(0) if (rises(lost_kwh) > -1).all() else lost_kwh

    months = months_named(record.months[is_total | is_unknown].tolist())
    return (
        with_net(record, np.where(is_unknown, np.nan, rises(record.net_kwh)), correct_loss),
        [MeterFault(limitation("meter-counter", asset=record.asset_id, months=months))],
    )


def _counters(net_kwh: Floats, months: Times) -> Iterator[tuple[slice, bool]]:
    """Yield each run of a counter, and whether its first reading is that month's own energy."""
    falls: Bools = (net_kwh[1:] < _SLIP * net_kwh[:-1]) | (net_kwh[:-1] <= 0)
    edges = [0, *(np.flatnonzero(falls) + 1).tolist(), net_kwh.size]
    # A counter goes on to the end of the record, or else starts again from far below.
    readings = [*net_kwh.tolist(), 0]
    runs = [slice(a, b) for a, b in pairwise(edges) if readings[b] < readings[b - 1] / 2]
    rising = [x for x in runs if sum(a < b for a, b in pairwise(readings[x])) >= _FEWEST_RISES]
    if not rising:
        return
    sure = [run for run in rising if (np.diff(net_kwh[run]) > 0).sum() >= _SURE_RISES]
    monthly_kwh = net_kwh.copy()
    for run in sure or (each for each in rising if each.stop - each.start > _AUTUMN_RISES + 1):
        monthly_kwh[run][1:] = np.diff(net_kwh[run])
    typical_kwh = median(monthly_kwh[monthly_kwh > 0])
    last_stop = -1
    for run in runs:
        in_months = net_kwh[run] / typical_kwh
        is_reset = run.start == last_stop
        # The record may end, or begin, in the middle of a counter's year.
        is_cut_short = (is_reset and run.stop == net_kwh.size) or (
            in_months[-1] > _MOST_IN_A_MONTH and any(each.start == run.stop for each in sure)
        )
        if run in sure or is_cut_short or _climbs(in_months, months[run]):
            if is_reset:
                has_gap = months[run.start] - months[run.start - 1] > 1
                yield run, bool(in_months[0] < _MOST_IN_A_MONTH and not has_gap)
            else:
                skipped, opens_at_zero = _opening(in_months, months[run], run.start == 0)
                yield slice(run.start + skipped, run.stop), opens_at_zero
            last_stop = run.stop


def _climbs(in_months: Floats, months: Times) -> bool:
    """Return whether readings, in typical months, rise by a month at a time beyond any month."""
    if in_months.size <= _FEWEST_RISES or in_months[-1] < _MOST_IN_A_MONTH:
        return False
    opens_year = (calendar_month(months[:-_FEWEST_RISES]) == 0).any()
    is_unseasonal = bool(opens_year) or in_months.size > _AUTUMN_RISES + 1
    return is_unseasonal and _USUAL_RISE[0] < median(np.diff(in_months)) < _USUAL_RISE[1]


def _opening(in_months: Floats, months: Times, opens_record: bool) -> tuple[int, bool]:
    """Return how many monthly readings happen to rise into a counter, and if it opens at zero."""
    could_be_month = in_months < _MOST_IN_A_MONTH
    jumps = np.flatnonzero(could_be_month[:-1] & (np.diff(in_months) > _MOST_IN_A_MONTH))
    if jumps.size:
        return int(jumps[0]) + 1, False
    januaries = np.flatnonzero(could_be_month & (calendar_month(months) == 0))
    if januaries.size and months[-1] < months[januaries[0]] + 12:
        return int(januaries[0]), True
    return 0, bool(could_be_month[0] and (not opens_record or months.size == 12))
