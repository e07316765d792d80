"""Turbulence intensity, the standard deviation over the mean, by 1 m/s bin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.channels import Channel, statistic_channel
from windyield.analysis.statistics import Z

MIN_RECORDS_IN_BIN = 10


@dataclass(frozen=True)
class TurbulenceBin:
    """The turbulence intensity in the 1 m/s bin centred on `speed_ms`.

    `representative` is the 90% quantile of a normal distribution: mean + 1.282 σ.
    """

    speed_ms: int
    records: int
    mean: float
    representative: float


def turbulence_by_speed(speed: Channel, channels: Sequence[Channel]) -> tuple[TurbulenceBin, ...]:
    """Compute the mean and representative turbulence intensity in each speed bin.

    The result is empty if the anemometer has neither a standard deviation nor a turbulence channel.
    """
    speed = speed.where(speed.values >= 0.5)
    if spread := statistic_channel(speed, channels, "speed_sd"):
        intensity = spread.at(speed.times) / speed.values
    elif logged := statistic_channel(speed, channels, "turbulence"):
        intensity = logged.at(speed.times)
    else:
        return ()
    known = np.isfinite(intensity)
    intensity, centres = intensity[known], np.floor(speed.values[known] + 0.5).astype(int)
    bins = []
    for centre in np.unique(centres).tolist():
        part = intensity[centres == centre]
        scatter = part.std(ddof=1) if part.size > 1 else np.nan
        representative = float(part.mean() + Z[90] * scatter)
        bins.append(TurbulenceBin(centre, part.size, float(part.mean()), representative))
    return tuple(bins)
