"""The matrix method: one speed-up for each sector and 1 m/s bin of the reference.

A bin's mean reference speed gives its mean site speed. Within a bin, and in bins with too few
pairs, the sector's ratio applies.
"""

import numpy as np

from windyield.analysis.arrays import Floats, Ints, divide
from windyield.analysis.mcp.campaigns import MIN_PAIRS, Campaigns
from windyield.analysis.mcp.prediction import Prediction, apply_transfer

SPEED_BINS = 30


def speed_bin(speeds_ms: Floats) -> Ints:
    """Return each speed's 1 m/s bin. The last bin is open-ended, and takes missing speeds."""
    return np.fmin(speeds_ms, SPEED_BINS - 1).astype(np.int64)


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long term by the mean speed-up in each sector and speed bin."""
    pair, width = campaigns.pair, campaigns.sectors + 1
    sums = campaigns.by_sector(needs_spread=False)
    ratio = sums.ratio

    def by_bin() -> Floats:
        cell = pair.reference.columns(campaigns.sectors) * SPEED_BINS + speed_bin(pair.x)
        return pair.monthly(cell, width * SPEED_BINS, [None, pair.x, pair.y])

    own = campaigns.total(pair.remember(("by bin", width), by_bin))
    own = own.reshape(3, -1, width, SPEED_BINS)
    count, x, y = np.where(sums.borrowed[..., None], own.sum(axis=2, keepdims=True), own)
    excess = np.where(count >= MIN_PAIRS, divide(y - ratio[..., None] * x, count), 0)
    return apply_transfer(
        campaigns,
        lambda u, sector: ratio[:, sector] * u + excess[:, sector, speed_bin(u)],
        sums.borrowed,
        {"speed_up": ratio},
    )
