"""A mast's anemometers side by side, as logarithms of their speeds above 4 m/s."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.channels import Channel
from windyield.analysis.statistics import group_medians

# Below this, friction and stable air part sound cups.
_MIN_SPEED_MS = 4.0
_MIN_RECORDS = 6


@dataclass(frozen=True)
class PeriodMedians:
    """One median for each day or month that has enough records."""

    periods: Times
    values: Floats

    def at(self, periods: Times) -> Floats:
        """Return the median of each period, else of the next that has one, else the last."""
        return self.values[np.minimum(np.searchsorted(self.periods, periods), self.values.size - 1)]


class LogSpeeds:
    """The log speeds of a mast's cups on common times, and the logs of their heights.

    Heights are measured from the displacement height, where the profile begins.
    """

    def __init__(self, cups: Sequence[Channel], displacement_m: float) -> None:
        times = np.unique(np.concatenate([cup.times for cup in cups]))
        speeds = np.full((len(cups), times.size), np.nan)
        for row, cup in zip(speeds, cups, strict=True):
            row[np.searchsorted(times, cup.times)] = cup.values
        windy = np.nanmean(speeds, axis=0) > _MIN_SPEED_MS
        self.periods = {unit: times[windy].astype(f"datetime64[{unit}]") for unit in "DM"}
        logs = np.log(np.where(speeds[:, windy] > 0, speeds[:, windy], np.nan))
        self.logs = {cup.name: row for cup, row in zip(cups, logs, strict=True)}
        self.log_heights = {
            cup.name: float(np.log((cup.height_m or 0) - displacement_m)) for cup in cups
        }

    def medians(self, values: Floats, unit: str = "D") -> PeriodMedians:
        """Return the medians of one value a record, by day ("D") or by month ("M")."""
        known = np.isfinite(values)
        periods, medians, counts = group_medians(self.periods[unit][known], values[known])
        return PeriodMedians(periods[counts >= _MIN_RECORDS], medians[counts >= _MIN_RECORDS])

    def heights_among(self, names: Sequence[str]) -> int:
        """Count the distinct heights of these cups."""
        return len({round(self.log_heights[name], 1) for name in names})

    def above_profile(self, name: str, others: Sequence[str], *, log_law: bool = False) -> Floats:
        """Return a cup's log ratio to the power law, or log law, through the others, by record.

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
        """Return the median log ratio by which a cup lies outside both profile laws.

        It is 0 between the power law and the log law, where real profiles lie.
        """
        laws = [
            self.medians(self.above_profile(name, others, log_law=x)).values for x in (False, True)
        ]
        if not laws[0].size:
            return np.nan
        low, high = sorted(float(np.median(each)) for each in laws)
        return float(np.clip(0, low, high))
