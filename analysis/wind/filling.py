"""Fill an anemometer's gaps from another at the same height."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis.channels import Channel, paired_anemometers

_MIN_PAIRS = 100
_MIN_SPEED_MS = 3.0
# Cups that differ by more than this do not measure the same wind.
_MAX_DIFFERENCE = 0.1


@dataclass(frozen=True)
class Fill:
    """A number of `records` that were taken from `channel` and multiplied by `ratio`."""

    channel: str
    records: int
    ratio: float


def fill_gaps(speed: Channel, channels: Sequence[Channel]) -> tuple[Channel, tuple[Fill, ...]]:
    """Fill an anemometer's gaps from its paired cups, scaled by the ratio of their means.

    Leaving out a shadowed sector would bias the mean, since its wind is not the average wind.
    """
    filled, fills = speed, []
    for partner in paired_anemometers(speed, channels):
        other_ms = partner.at(speed.times)
        paired = other_ms + speed.values > 2 * _MIN_SPEED_MS
        extra = partner.where(np.isnan(filled.at(partner.times)))
        if paired.sum() < _MIN_PAIRS or not extra.values.size:
            continue
        ratio = float(speed.values[paired].sum() / max(other_ms[paired].sum(), 1.0))
        if abs(ratio - 1) <= _MAX_DIFFERENCE:
            filled = _merged(filled, replace(extra, values=extra.values * ratio))
            fills.append(Fill(partner.name, extra.values.size, ratio))
    return filled, tuple(fills)


def _merged(channel: Channel, extra: Channel) -> Channel:
    """Insert the records of `extra` into a channel, in time order."""
    places = np.searchsorted(channel.times, extra.times)
    return replace(
        channel,
        times=np.insert(channel.times, places, extra.times),
        values=np.insert(channel.values, places, extra.values),
        interval_s=np.insert(channel.interval_s, places, extra.interval_s),
    )
