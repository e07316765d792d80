"""How speed grows with height: the power law u ∝ zᵅ through mean speeds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.channels import Channel, beside, by_closeness, partners
from windyield.analysis.directions import angle_difference, sector_of
from windyield.analysis.months import hour_of_day
from windyield.analysis.wind.filling import fill_gaps

MIN_SPEED_MS = 3.0
# Over a shorter span, a 1% calibration error moves the exponent by 0.07 or more.
_MIN_HEIGHT_RATIO = 1.15
# A height with less than this share of the records would leave too few that all have.
_MIN_CONCURRENT_SHARE = 0.5
_MIN_RECORDS_IN_GROUP = 10


@dataclass(frozen=True)
class Level:
    channel: str
    height_m: float
    mean_ms: float


@dataclass(frozen=True)
class Shear:
    alpha: float
    records: int
    levels: tuple[Level, ...]
    alpha_by_sector: tuple[float, ...]
    alpha_by_hour_utc: tuple[float, ...]


def fit_shear(
    speed: Channel, channels: Sequence[Channel], sectors: int, lowest_m: float = 0
) -> Shear | None:
    """From the records above 3 m/s at every height. None without two heights well apart.

    Each cup's gaps are filled from its partner: shear depends on the direction, and tower shadow
    would take some directions away.
    """
    profile = [fill_gaps(each, channels)[0] for each in _one_per_height(speed, channels, lowest_m)]
    speed = next(each for each in profile if each.name == speed.name)
    heights_m = np.array([each.height_m for each in profile], dtype=np.float64)
    if not speed.height_m or heights_m[-1] < _MIN_HEIGHT_RATIO * heights_m[0]:
        return None
    speeds = np.array([each.at(speed.times) for each in profile])
    windy = (speeds > MIN_SPEED_MS).all(axis=0)
    if not windy.any():
        return None
    speeds, directions_deg = speeds[:, windy], beside(speed, channels, "direction")
    means = zip(profile, heights_m.tolist(), speeds.mean(axis=1).tolist(), strict=True)
    return Shear(
        _exponent(heights_m, speeds),
        int(windy.sum()),
        tuple(Level(each.name, height_m, mean_ms) for each, height_m, mean_ms in means),
        _by_group(heights_m, speeds, sector_of(directions_deg[windy], sectors), sectors),
        _by_group(heights_m, speeds, hour_of_day(speed.times[windy]), 24),
    )


def _exponent(heights_m: Floats, speeds_ms: Floats) -> float:
    return float(np.polyfit(np.log(heights_m), np.log(speeds_ms.mean(axis=1)), 1)[0])


def _by_group(heights_m: Floats, speeds_ms: Floats, groups: Ints, size: int) -> tuple[float, ...]:
    parts = (speeds_ms[:, groups == number] for number in range(size))
    return tuple(
        _exponent(heights_m, part) if part.shape[1] >= _MIN_RECORDS_IN_GROUP else np.nan
        for part in parts
    )


def _one_per_height(speed: Channel, channels: Sequence[Channel], lowest_m: float) -> list[Channel]:
    """Lowest first. Cups on the same side of the mast share its distortion, so they win."""

    def unlikeness(other: Channel) -> tuple[float, bool, int]:
        turn_deg = 90.0
        if speed.boom_deg is not None and other.boom_deg is not None:
            turn_deg = abs(float(angle_difference(speed.boom_deg, other.boom_deg)))
        is_named_alike = re.sub(r"[\d.]", "", other.name) == re.sub(r"[\d.]", "", speed.name)
        return turn_deg, not is_named_alike, -other.values.size

    chosen = [speed]
    for other in sorted(by_closeness(channels, "speed", speed), key=unlikeness):
        is_new_height = (other.height_m or 0) > lowest_m and not partners(other, chosen)
        if is_new_height and np.isfinite(other.at(speed.times)).mean() >= _MIN_CONCURRENT_SHARE:
            chosen.append(other)
    return sorted(chosen, key=lambda each: each.height_m or 0)
