"""How speed grows with height: the power law u ∝ zᵅ through mean speeds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.channels import (
    Channel,
    concurrent_values,
    nearest_in_height,
    paired_anemometers,
)
from windyield.analysis.directions import angle_difference, sector_of
from windyield.analysis.months import calendar_month, hour_of_day
from windyield.analysis.wind.coverage import days_by_month_of_year
from windyield.analysis.wind.filling import fill_gaps

MIN_SPEED_MS = 3.0
# Over a shorter span, a 1% calibration error moves the exponent by 0.07 or more.
_MIN_HEIGHT_RATIO = 1.15
# A height with less than this share of the records would leave too few that all have.
_MIN_CONCURRENT_SHARE = 0.5
_MIN_RECORDS_IN_GROUP = 10
_FOREST_ALPHA, _MIN_DISPLACEMENT_M = 0.3, 5
# With this long measured, a calendar month has its full weight.
_FULL_MONTH_S = 7 * 86_400


@dataclass(frozen=True)
class Level:
    """One height of the profile, with its anemometer and mean speed."""

    channel: str
    height_m: float
    mean_ms: float


@dataclass(frozen=True, kw_only=True)
class Shear:
    """The power-law exponent of a measured profile: overall, by sector and by hour of the day."""

    alpha: float
    records: int
    levels: tuple[Level, ...]
    alpha_by_sector: tuple[float, ...]
    alpha_by_hour_utc: tuple[float, ...]
    # The exponents are of the height above this.
    displacement_m: float = 0
    # How many of the twelve calendar months the exponent has seen.
    calendar_months: int = 12

    @property
    def layers(self) -> tuple[Floats, Floats]:
        """The mean of ln(height), and the exponent, between each two neighbouring heights."""
        heights = np.log([each.height_m - self.displacement_m for each in self.levels])
        speeds = np.log([each.mean_ms for each in self.levels])
        return (heights[1:] + heights[:-1]) / 2, np.diff(speeds) / np.diff(heights)

    @property
    def scatter(self) -> float | None:
        """The standard deviation of the heights' means about the power law, as a fraction.

        It is None for two heights, which any power law fits.
        """
        heights_m, means_ms = np.array([(each.height_m, each.mean_ms) for each in self.levels]).T
        if heights_m.size < 3:
            return None
        residuals = np.log(means_ms / self.fitted_ms(heights_m))
        return float(np.sqrt(residuals @ residuals / (heights_m.size - 2)))

    def fitted_ms(self, heights_m: Floats) -> Floats:
        """Return the power law's mean speed at each height above the ground."""
        levels = [(each.height_m - self.displacement_m, each.mean_ms) for each in self.levels]
        # A least-squares line through logarithms passes through the geometric means.
        middle_m, middle_ms = np.exp(np.log(levels).mean(axis=0))
        return np.asarray(middle_ms * ((heights_m - self.displacement_m) / middle_m) ** self.alpha)


def fit_shear(
    speed: Channel,
    channels: Sequence[Channel],
    sectors: int,
    lowest_m: float = 0,
    displacement_m: float = 0,
) -> Shear | None:
    """Fit the power law to the mean speeds of the records above 3 m/s at every height.

    It is None without two heights well apart. Each cup's gaps are filled from its partner: shear
    depends on the direction, and tower shadow would take some directions away. Shear also follows
    the season, so calendar months weigh alike.
    """
    cups = _one_per_height(speed, channels, max(lowest_m, displacement_m))
    profile = [fill_gaps(each, channels)[0] for each in cups]
    speed = next(each for each in profile if each.name == speed.name)
    profile = _in_every_season(profile, speed)
    heights_m = np.array([each.height_m for each in profile], dtype=np.float64)
    if not speed.height_m or heights_m[-1] < _MIN_HEIGHT_RATIO * heights_m[0]:
        return None
    speeds = np.array([each.at(speed.times) for each in profile])
    windy = (speeds > MIN_SPEED_MS).all(axis=0)
    if not windy.any():
        return None
    speeds, directions_deg = speeds[:, windy], concurrent_values(speed, channels, "direction")
    months = calendar_month(speed.times[windy])
    month_weights = np.minimum(np.bincount(months, speed.interval_s[windy], 12) / _FULL_MONTH_S, 1)
    means_ms = np.average(
        speeds, axis=1, weights=(month_weights[months] / np.bincount(months)[months])
    )
    levels = zip(profile, heights_m.tolist(), means_ms.tolist(), strict=True)
    above_m = heights_m - displacement_m
    return Shear(
        alpha=_exponent(above_m, means_ms[:, None]),
        records=int(windy.sum()),
        levels=tuple(Level(each.name, height_m, mean_ms) for each, height_m, mean_ms in levels),
        alpha_by_sector=_by_group(
            above_m, speeds, sector_of(directions_deg[windy], sectors), sectors
        ),
        alpha_by_hour_utc=_by_group(above_m, speeds, hour_of_day(speed.times[windy]), 24),
        displacement_m=displacement_m,
        calendar_months=int((month_weights >= 0.5).sum()),
    )


def forest_displacement_m(shear: Shear) -> float | None:
    """Estimate the displacement height that makes a profile as steep as a forest's logarithmic.

    It is None if the profile shows no forest, and NaN if it does but has only two heights.
    """
    heights_m, means_ms = np.array([(each.height_m, each.mean_ms) for each in shear.levels]).T
    if shear.displacement_m or shear.alpha < _FOREST_ALPHA:
        return None
    if heights_m.size < 3:
        return np.nan
    trials_m = np.arange(0, min(0.8 * heights_m[0], 40))
    fits = [np.corrcoef(np.log(heights_m - each), means_ms)[0, 1] for each in trials_m]
    best_m = float(trials_m[np.argmax(fits)])
    return best_m if best_m >= _MIN_DISPLACEMENT_M else None


def _in_every_season(profile: list[Channel], speed: Channel) -> list[Channel]:
    """Drop the cups that miss calendar months, unless no shear could then be measured."""
    seen = days_by_month_of_year(speed) >= _FULL_MONTH_S / 86_400
    whole = [
        x
        for x in profile
        if (days_by_month_of_year(x)[seen] < _FULL_MONTH_S / 86_400 / 2).sum() < 2
    ]
    heights_m = [each.height_m or 0 for each in whole]
    return whole if max(heights_m) >= _MIN_HEIGHT_RATIO * min(heights_m) else profile


def _exponent(heights_m: Floats, speeds_ms: Floats) -> float:
    """Return the slope of ln(mean speed) on ln(height), given one row of speeds a height."""
    return float(np.polyfit(np.log(heights_m), np.log(speeds_ms.mean(axis=1)), 1)[0])


def _by_group(heights_m: Floats, speeds_ms: Floats, groups: Ints, size: int) -> tuple[float, ...]:
    """Return the exponent of each group of records, or NaN for one with too few."""
    parts = (speeds_ms[:, groups == number] for number in range(size))
    return tuple(
        _exponent(heights_m, part) if part.shape[1] >= _MIN_RECORDS_IN_GROUP else np.nan
        for part in parts
    )


def _one_per_height(speed: Channel, channels: Sequence[Channel], lowest_m: float) -> list[Channel]:
    """Choose one cup at each height, the lowest first.

    Cups on the same side of the mast are preferred, since they share its flow distortion.
    """

    def mounting_difference(other: Channel) -> tuple[float, bool, int]:
        turn_deg = 90.0
        if speed.boom_deg is not None and other.boom_deg is not None:
            turn_deg = abs(float(angle_difference(speed.boom_deg, other.boom_deg)))
        is_named_alike = re.sub(r"[\d.]", "", other.name) == re.sub(r"[\d.]", "", speed.name)
        return turn_deg, not is_named_alike, -other.values.size

    chosen = [speed]
    for other in sorted(nearest_in_height(channels, "speed", speed), key=mounting_difference):
        is_new_height = (other.height_m or 0) > lowest_m and not paired_anemometers(other, chosen)
        if is_new_height and np.isfinite(other.at(speed.times)).mean() >= _MIN_CONCURRENT_SHARE:
            chosen.append(other)
    return sorted(chosen, key=lambda each: each.height_m or 0)


def log_law_alpha(shear: Shear, from_m: float, to_m: float) -> float | None:
    """Return the exponent that gives the log law's speed ratio between two heights.

    It is None if the power law fits the measured profile better.
    """
    heights_m, means_ms = np.array([(each.height_m, each.mean_ms) for each in shear.levels]).T
    logs, ends = (
        np.log(np.array(each) - shear.displacement_m) for each in (heights_m, [from_m, to_m])
    )
    log_fit, power_fit = (np.corrcoef(logs, each)[0, 1] for each in (means_ms, np.log(means_ms)))
    low_ms, high_ms = np.polyval(np.polyfit(logs, means_ms, 1), ends)
    if from_m == to_m or min(low_ms, high_ms) <= 0 or (logs.size > 2 and power_fit > log_fit):
        return None
    return float(np.log(high_ms / low_ms) / (ends[1] - ends[0]))
