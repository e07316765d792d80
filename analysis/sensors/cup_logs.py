"""A mast's anemometers side by side, as logarithms of their speeds in a fair wind."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.channels import Channel

# Below this, friction and stable air part sound cups.
_MIN_SPEED_MS = 4.0
_LEAST_RECORDS = 6


@dataclass(frozen=True)
class Medians:
    """One median for each day or month that has enough records."""

    periods: Times
    values: Floats

    def at(self, periods: Times) -> Floats:
        """Those of the next period that has one, or of the last."""
        return self.values[np.minimum(np.searchsorted(self.periods, periods), self.values.size - 1)]


class CupLogs:
    """Heights are above the displacement height, where a profile begins."""

    def __init__(self, cups: Sequence[Channel], displacement_m: float) -> None:
        every = np.sort(np.concatenate([cup.times.view(np.int64) for cup in cups]))
        stamps = every[np.diff(every, prepend=every[0] - 1) > 0]
        times, speeds = stamps.view(cups[0].times.dtype), np.full((len(cups), stamps.size), np.nan)
        for row, cup in zip(speeds, cups, strict=True):
            row[np.searchsorted(stamps, cup.times.view(np.int64))] = cup.values
        windy = np.nanmean(speeds, axis=0) > _MIN_SPEED_MS
        self.periods = {unit: times[windy].astype(f"datetime64[{unit}]") for unit in "DM"}
        logs = np.log(np.where(speeds[:, windy] > 0, speeds[:, windy], np.nan))
        self.logs = {cup.name: row for cup, row in zip(cups, logs, strict=True)}
        self.log_heights = {
            cup.name: float(np.log((cup.height_m or 0) - displacement_m)) for cup in cups
        }

    def medians(self, values: Floats, unit: str = "D") -> Medians:
        known = np.isfinite(values)
        periods = self.periods[unit][known].view(np.int64)
        first = np.flatnonzero(np.diff(periods, prepend=periods[:1] - 1))
        names, counts = self.periods[unit][known][first], np.diff(first, append=periods.size)
        # One sort orders every period, since no log ratio reaches from one into the next.
        offsets = 100.0 * (periods - periods[:1])
        ordered = np.sort(values[known] + offsets) - offsets
        middle = (ordered[first + (counts - 1) // 2] + ordered[first + counts // 2]) / 2
        return Medians(names[counts >= _LEAST_RECORDS], middle[counts >= _LEAST_RECORDS])

    def heights_among(self, names: Sequence[str]) -> int:
        return len({round(self.log_heights[name], 1) for name in names})

    def above_profile(self, name: str, others: Sequence[str], *, log_law: bool = False) -> Floats:
        """By record, the cup's log ratio to the power law, or log law, through the others.

        Others at one height give no profile, and the ratio is then to their own speed.
        """
        heights = np.array([self.log_heights[other] for other in others])
        weights = np.full(len(others), 1 / len(others))
        if self.heights_among(others) > 1:
            lever = heights - heights.mean()
            weights += lever * (self.log_heights[name] - heights.mean()) / (lever @ lever)
        rows = np.array([self.logs[other] for other in others])
        fitted = np.log(np.maximum(weights @ np.exp(rows), 0.1)) if log_law else weights @ rows
        return np.asarray(self.logs[name] - fitted)

    def off_profile(self, name: str, others: Sequence[str]) -> float:
        """How far the cup usually lies outside both laws, since real profiles lie between them."""
        laws = [
            self.medians(self.above_profile(name, others, log_law=x)).values for x in (False, True)
        ]
        if not laws[0].size:
            return np.nan
        low, high = sorted(float(np.median(each)) for each in laws)
        return float(np.clip(0, low, high))
