"""The directions from which an anemometer stands in the lee of its own mast."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.channels import Channel, paired_anemometers
from windyield.analysis.directions import NO_SECTOR, angle_difference, sector_of
from windyield.analysis.qc.thresholds import Thresholds
from windyield.analysis.statistics import group_medians

_BINS = 72
_BIN_DEG = 360 / _BINS
_MIN_SPEED_MS = 4.0
_MIN_RECORDS_IN_BIN = 10
# Fewer directions than this do not show what the two cups' ratio is outside the wake.
_MIN_BINS = 18


@dataclass(frozen=True)
class Shadow:
    """The sector in which a cup is in the mast's wake, clockwise from `from_deg` to `to_deg`.

    `deficit_pct` is the deepest loss of speed, where that was measured.
    """

    channel: str
    from_deg: float
    to_deg: float
    basis: Literal["paired anemometer", "boom direction"]
    deficit_pct: float | None = None

    def covers(self, directions_deg: Floats) -> Bools:
        """Return whether each direction lies in the sector."""
        return (directions_deg - self.from_deg) % 360 < (self.to_deg - self.from_deg) % 360


def find_shadow(
    anemometer: Channel, directions_deg: Floats, channels: Sequence[Channel], limits: Thresholds
) -> Shadow | None:
    """Find the sector in which the mast shadows an anemometer, if any.

    It is measured against a cup on another boom where there is one, else taken opposite the boom.
    """
    for partner in paired_anemometers(anemometer, channels):
        if not _on_same_side(anemometer, partner):
            deficits = _deficits_pct(anemometer, partner, directions_deg)
            if np.isfinite(deficits).sum() >= _MIN_BINS:
                return _deepest_wake(anemometer.name, deficits, limits)
    if anemometer.boom_deg is None or not limits.shadow_width_deg:
        return None
    lee_deg, half_deg = anemometer.boom_deg + 180, limits.shadow_width_deg / 2
    edges = (lee_deg - half_deg) % 360, (lee_deg + half_deg) % 360
    return Shadow(anemometer.name, *edges, "boom direction")


def _on_same_side(one: Channel, other: Channel) -> bool:
    if one.boom_deg is None or other.boom_deg is None:
        return False
    return bool(abs(angle_difference(one.boom_deg, other.boom_deg)) < 30)


def _deficits_pct(anemometer: Channel, partner: Channel, directions_deg: Floats) -> Floats:
    """Return by direction how far the median ratio of two cups lies under its usual value."""
    other_ms = partner.at(anemometer.times)
    windy = (anemometer.values + other_ms > 2 * _MIN_SPEED_MS) & (other_ms > 0)
    ratios, bins = (
        anemometer.values[windy] / other_ms[windy],
        sector_of(directions_deg[windy], _BINS),
    )
    numbers, bin_medians, counts = group_medians(bins, ratios)
    usable = (numbers != NO_SECTOR) & (counts >= _MIN_RECORDS_IN_BIN)
    medians = np.full(_BINS, np.nan)
    medians[numbers[usable]] = bin_medians[usable]
    if not (medians > 0).any():
        return np.full(_BINS, np.nan)
    return 100 * (1 - medians / float(np.median(medians[medians > 0])))


def _deepest_wake(name: str, deficits_pct: Floats, limits: Thresholds) -> Shadow | None:
    """Return the unbroken sector of notable deficits around the deepest one."""
    deep, centre = deficits_pct > limits.shadow_deficit_pct, int(np.nanargmax(deficits_pct))
    if not deep[centre]:
        return None
    clockwise = np.roll(deep, -centre)
    first, last = centre - int(np.argmin(clockwise[::-1])), centre + int(np.argmin(clockwise)) - 1
    edges = (first - 0.5) * _BIN_DEG % 360, (last + 0.5) * _BIN_DEG % 360
    return Shadow(name, *edges, "paired anemometer", float(deficits_pct[centre]))
