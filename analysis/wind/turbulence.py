"""Turbulence intensity, the standard deviation over the mean, by 1 m/s bin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.channels import Channel, companion

MIN_RECORDS_IN_BIN = 10
# The 90% quantile of a normal distribution, in standard deviations.
_REPRESENTATIVE_SIGMAS = 1.28


@dataclass(frozen=True)
class TurbulenceBin:
    """`speed_ms` is the bin's centre. `representative` is the 90% quantile: mean + 1.28 σ."""

    speed_ms: int
    records: int
    mean: float
    representative: float


def turbulence_by_speed(speed: Channel, channels: Sequence[Channel]) -> tuple[TurbulenceBin, ...]:
    """Empty if the anemometer has neither a standard deviation nor a turbulence channel."""
    speed = speed.where(speed.values >= 0.5)
    if spread := companion(speed, channels, "speed_sd"):
        intensity = spread.at(speed.times) / speed.values
    elif logged := companion(speed, channels, "turbulence"):
        intensity = logged.at(speed.times)
    else:
        return ()
    known = np.isfinite(intensity)
    intensity, centres = intensity[known], np.floor(speed.values[known] + 0.5).astype(int)
    bins = []
    for centre in np.unique(centres).tolist():
        part = intensity[centres == centre]
        scatter = part.std(ddof=1) if part.size > 1 else np.nan
        representative = float(part.mean() + _REPRESENTATIVE_SIGMAS * scatter)
        bins.append(TurbulenceBin(centre, part.size, float(part.mean()), representative))
    return tuple(bins)
