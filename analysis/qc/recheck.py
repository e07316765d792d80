"""Decide whether a turbine's newest records can be checked without the older ones.

Without a mast, a record's flags depend only on the records around it. So new records can change
only the flags just before them, and those in turn depend on the records just before that.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from windyield.analysis.channels import Channel

_STRETCH = timedelta(days=14)
# The rule for stuck values looks 50 changes each way, and a vane's flags follow the cup's.
_MIN_CHANGES = 150
_CHECKED = ("speed", "direction", "temperature")
# A barometer is compared with the median of its whole record.
_NEED_WHOLE_RECORD = ("pressure", "sea_level_pressure")


@dataclass(frozen=True)
class Recheck:
    """The check of a record that has changed from `changed_utc` on."""

    changed_utc: datetime

    @property
    def replace_from_utc(self) -> datetime:
        """The time from which the earlier flags are replaced."""
        return self.changed_utc - _STRETCH

    @property
    def read_from_utc(self) -> datetime:
        """The time from which the rules need the records."""
        return self.changed_utc - 2 * _STRETCH

    def is_enough(self, channels: Sequence[Channel]) -> bool:
        """Return whether these records from `read_from_utc` give the flags of a full check.

        They may not after a gap, or if a sensor stood still for most of a stretch. One that stands
        still throughout is stuck, whatever came before.
        """
        if not channels or any(each.quantity in _NEED_WHOLE_RECORD for each in channels):
            return False
        bounds = np.array(
            [self.read_from_utc, self.replace_from_utc, self.changed_utc], "datetime64[us]"
        )
        for channel in (each for each in channels if each.quantity in _CHECKED):
            changes = channel.times[1:][np.diff(channel.values) != 0]
            is_dead = not changes.size and channel.interval_s.sum() >= _STRETCH.total_seconds()
            if not is_dead and np.diff(np.searchsorted(changes, bounds)).min() < _MIN_CHANGES:
                return False
        return True
