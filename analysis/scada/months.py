"""A turbine's months on its owner's clock."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from windyield.analysis.arrays import Times


@dataclass(frozen=True)
class OwnerMonths:
    """Consecutive calendar months of one time zone. Beyond them, the nearest one's offset holds."""

    months: Times
    # When each month starts in UTC, and when the last one ends.
    edges_utc: Times

    @classmethod
    def utc(cls) -> "OwnerMonths":
        """Return the months of UTC."""
        months = np.arange(2).astype("datetime64[M]")
        return cls(months[:1], months.astype("datetime64[s]"))

    def _offsets(self) -> Times:
        """Return how far the clock is ahead of UTC at each edge."""
        return np.asarray(np.r_[self.months, self.months[-1:] + 1] - self.edges_utc)

    def month_of(self, times_utc: Times) -> Times:
        """Return the month that each time lies in."""
        at = self.edges_utc.searchsorted(times_utc, "right") - 1
        months = np.asarray(self.months[at.clip(0, self.months.size - 1)])
        beyond = (at < 0) | (at == self.months.size)
        local = times_utc[beyond] + self._offsets()[at[beyond].clip(0)]
        months[beyond] = local.astype("datetime64[M]")
        return months

    def starts_utc(self, months: Times) -> Times:
        """Return when each of these months starts."""
        at = (months - self.months[0]).astype(np.int64).clip(0, self.months.size)
        return np.asarray(months - self._offsets()[at])

    def to_utc(self, local: datetime) -> np.datetime64:
        """Convert a time on the owner's clock, by the offset at the start of its month."""
        month = np.array([local], dtype="datetime64[M]")
        moment: np.datetime64 = self.starts_utc(month)[0] + (np.datetime64(local) - month[0])
        return moment
