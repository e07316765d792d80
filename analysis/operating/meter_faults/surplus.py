"""Finds meters that may add energy which the farm does not have, where the data gives no remedy."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from windyield.analysis.limitations import SERIOUS, limitation
from windyield.analysis.operating.meter_faults.duplicates import COPY_SCATTER, stand_apart
from windyield.analysis.operating.meter_faults.findings import MeterFault
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.statistics import median, upper_median
from windyield.common.wording import count, listed, num, pct, power

# A main and a check meter are this near in size, and keep their ratio within the second figure in
# this share of a year or more.
_CHECK_OFFSET, _CHECK_SCATTER, _CHECK_SHARE, _CHECK_MONTHS = 0.05, 0.008, 0.8, 12
# From this many times the usual turbine, a meter may hold two.
_TWO_TURBINES = 1.5
# One turbine with the rating of two others is common, but not with that of this many.
_MANY_PARTS = 3
# Energy that is counted twice is at most this much of the total.
_MAX_TWICE_PCT = 50


def check_surplus(
    grid: MeterGrid, turbines: int | None, known: Sequence[MeterFault]
) -> list[MeterFault]:
    """Put in doubt the meters that may repeat others, or whose unit is a guess.

    `turbines` is the site's own count, if it gives one. `known` are the faults found so far.
    """
    doubted = {each.asset_id for each in known if each.limitation.severity == SERIOUS}
    found = {x.asset_id: x for x in (*_check_meters(grid), *_beyond_the_register(grid))}
    faults = [fault for name, fault in found.items() if name not in doubted]
    if turbines:
        faults += _beyond_the_count(grid, turbines, doubted | found.keys())
    for row, each in enumerate(grid.records):
        if each.unit_is_assumed and grid.is_present[row]:
            warning = limitation("meter-unit/assumed", asset=each.asset_id)
            faults.append(MeterFault(warning, 100 * float(grid.shares[row]), each.asset_id))
    return faults


def _twice_pct(share: float) -> float:
    return min(100 * float(share), _MAX_TWICE_PCT)


def _check_meters(grid: MeterGrid) -> Iterator[MeterFault]:
    """Yield the meters that follow another more closely than two turbines do, but are no copy."""
    logs = np.log(np.where((grid.net_kwh > 0) & grid.is_present[:, None], grid.net_kwh, np.nan))
    for row, record in enumerate(grid.records[1:], 1):
        ratios = logs[:row] - logs[row]
        common, offsets = np.isfinite(ratios).sum(axis=1), upper_median(ratios.T)
        misfits = abs(ratios - offsets[:, None])
        is_close = (misfits < _CHECK_SCATTER).sum(axis=1) >= _CHECK_SHARE * common
        is_close &= (common >= _CHECK_MONTHS) & (abs(offsets) < _CHECK_OFFSET)
        is_close &= upper_median(misfits.T) > COPY_SCATTER
        for other in compress(grid.records, is_close):
            # Two turbines that each log their own SCADA are no main and check meter.
            are_turbines = record.scada_share and other.scada_share
            if not (are_turbines or stand_apart(other, record)):
                warning = limitation(
                    "meter-copy/close",
                    assets=listed([other.asset_id, record.asset_id]),
                    scatter=pct(100 * _CHECK_SCATTER),
                )
                yield MeterFault(warning, _twice_pct(grid.shares[row]), record.asset_id)


def _beyond_the_register(grid: MeterGrid) -> Iterator[MeterFault]:
    """Yield the meters that the register makes look like a sum of its turbines."""
    rows = np.flatnonzero(grid.is_present)
    is_registered = np.array([each.is_registered for each in grid.records])
    ratings_kw = np.array([each.rated_kw or np.nan for each in grid.records])
    for row in rows.tolist():
        name, others = grid.records[row].asset_id, rows[(rows != row) & is_registered[rows]]
        if others.size < 2:
            continue
        times = grid.shares[row] / median(grid.shares[others])
        if not is_registered[row] and times > _TWO_TURBINES:
            warning = limitation("meter-sum/unregistered", asset=name, times=num(times, 1))
        elif others.size >= _MANY_PARTS and np.isclose(ratings_kw[row], ratings_kw[others].sum()):
            warning = limitation("meter-sum/rating", asset=name, rating=power(ratings_kw[row]))
        else:
            continue
        yield MeterFault(warning, _twice_pct(grid.shares[row]), name)


def _beyond_the_count(grid: MeterGrid, turbines: int, doubted: set[str]) -> Iterator[MeterFault]:
    """Doubt the largest meters, if more are running than the site has turbines."""
    is_running, names = grid.is_running, [each.asset_id for each in grid.records]
    rows = [x for x in np.argsort(-grid.shares) if is_running[x] and names[x] not in doubted]
    if largest := rows[: max(len(rows) - turbines, 0)]:
        warning = limitation(
            "meter-sum/count",
            meters=int(is_running.sum()),
            turbines=count(turbines, "turbine"),
            largest=listed(names[each] for each in largest),
        )
        yield MeterFault(warning, _twice_pct(grid.shares[largest].sum()), names[largest[0]])
