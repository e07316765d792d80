"""Finds the turbines that still stand when a report's month ends, and what they may yet lose."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.months import hours_in
from windyield.analysis.operating.recorded import RecordedMeter
from windyield.analysis.portfolio.snapshot import WHOLE_COVERAGE, SiteSnapshot

# A shorter stop is an everyday one, which the P50 allows for.
_MIN_STOOD_H = 72
# A stop that has lasted t outlasts a further r with probability t / (t + r). These are r / t in
# the best tenth of cases, at the median, and in the worst tenth.
SOON, LIKELY, LATE = 1 / 9, 1, 9


@dataclass(frozen=True)
class Standstill:
    """A turbine that has stood for `stood_h`, and its share of the site's energy."""

    asset_id: str
    share: float
    stood_h: float
    # Whether it is only taken to stand, because its records have stopped.
    is_silent: bool = False

    def lost_shares(self, month_hours: Floats, times: float) -> Floats:
        """Return the site's share lost in each month ahead, if it stands `times` as long again."""
        before_h = np.cumsum(month_hours) - month_hours
        return self.share * ((times * self.stood_h - before_h) / month_hours).clip(0, 1)


def standstills(site: SiteSnapshot) -> Iterator[Standstill]:
    """Yield the site's turbines that have stood for three days or more at the month's end.

    With no grid meter to show otherwise, one whose records stop while the others' go on stands.
    """
    turbines = site.turbines if site.turbines and site.turbines.is_read[:, -1].any() else site
    grid = turbines.whole_meters
    is_metered = turbines is not site and site.recorded_share[-1] >= WHOLE_COVERAGE
    for row, record in enumerate(turbines.recorded):
        is_known = turbines.is_read[row, -1] and not turbines.is_lumped[row, -1]
        is_silent = bool(turbines.has_fallen_silent[row]) and not is_metered
        stood_h = _stood_h(record) + is_silent * record.tail_h
        if is_known and grid.is_present[row] and stood_h >= _MIN_STOOD_H:
            yield Standstill(record.asset_id, float(grid.shares[row]), stood_h, is_silent)


def _stood_h(record: RecordedMeter) -> float:
    """Return how long a turbine had stood at the end of its record."""
    stood_h, hours = 0.0, hours_in(record.months)
    for month, net_kwh, month_h in zip(
        record.months[::-1].tolist(), record.net_kwh[::-1], hours[::-1], strict=True
    ):
        if net_kwh > 0:
            return stood_h + record.standing_h.get(month, 0)
        stood_h += float(month_h) * record.covered.get(month, 1)
    # One that has never run is not yet commissioned.
    return 0
