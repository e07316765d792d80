"""Weighs the months in which a turbine may have stood still without a reading to show it."""

from collections.abc import Iterator

import numpy as np

from windyield.analysis.limitations import limitation, severity_for
from windyield.analysis.operating.meter_faults.findings import MeterFault
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.months import RECENT_MONTHS
from windyield.analysis.statistics import find_runs
from windyield.common.wording import listed, months_named, pct

# In % of the energy.
_CAUTION_FROM_PCT, _SERIOUS_FROM_PCT = 2, 10
# No meter at all for this many months is a file that was not loaded, and no repair.
_UNLOADED_MONTHS = 12
_TURBINES_NAMED = 3


def check_gaps(grid: MeterGrid) -> Iterator[MeterFault]:
    """Warn of gaps inside the meters' records, and put the energy of those months in doubt."""
    is_inside = np.logical_or.accumulate(grid.net_kwh > 0, axis=1)
    is_inside &= np.logical_or.accumulate(grid.is_read[:, ::-1], axis=1)[:, ::-1]
    is_blank = grid.is_read.sum(axis=0) == 0
    _, lengths = find_runs(is_blank)
    is_counted = ~is_blank | (np.repeat(lengths, lengths) < _UNLOADED_MONTHS)
    is_counted &= grid.months > grid.months[-1] - RECENT_MONTHS
    is_gap = is_inside & ~grid.is_read & is_counted & grid.is_present[:, None]
    by_meter_pct = 100 * grid.shares * is_gap.sum(axis=1) / is_counted.sum()
    if (uncertainty_pct := float(by_meter_pct.sum())) < _CAUTION_FROM_PCT:
        return
    rows = [row for row in np.argsort(-by_meter_pct, kind="stable") if by_meter_pct[row]]
    gaps = [
        f"{grid.records[row].asset_id} in {months_named(grid.months[is_gap[row]].tolist())}"
        for row in rows[:_TURBINES_NAMED]
    ]
    if more := len(rows[_TURBINES_NAMED:]):
        gaps.append(f"{more} more")
    severity = severity_for(uncertainty_pct, _CAUTION_FROM_PCT, _SERIOUS_FROM_PCT)
    yield MeterFault(
        limitation("meter-gaps", severity, gaps=listed(gaps), share=pct(uncertainty_pct)),
        uncertainty_pct,
    )
