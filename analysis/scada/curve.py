"""Measure a power curve by the method of bins, and compare two curves by their energy."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.statistics import group_means

BIN_MS, BINS = 0.5, 81
# Half an hour of 10-minute records.
MIN_RECORDS_IN_BIN = 3
# Two curves are compared only if both have bins for this share of the energy.
_MIN_COMMON_SHARE = 0.7


@dataclass(frozen=True)
class MeasuredCurve:
    """A power curve with one point for each 0.5 m/s bin that has enough records."""

    speeds_ms: Floats
    powers_kw: Floats
    records: Ints

    def power_kw(self, speeds_ms: Floats) -> Floats:
        """Interpolate the power at each speed. It is zero below the first bin."""
        return np.asarray(np.interp(speeds_ms, self.speeds_ms, self.powers_kw, left=0))

    def covers(self, speeds_ms: Floats) -> Bools:
        """Return whether the curve has a point in the bin of each speed."""
        return np.isin(bin_of(speeds_ms), bin_of(self.speeds_ms))


def bin_of(speeds_ms: Floats) -> Ints:
    """Return the number of each speed's bin. Bins are centred on multiples of 0.5 m/s."""
    return np.minimum(np.round(speeds_ms / BIN_MS), BINS - 1).astype(np.int64)


def mean_curve(speeds_ms: Floats, powers_kw: Floats) -> MeasuredCurve:
    """Return the curve of each bin's mean speed and mean power."""
    bins = bin_of(speeds_ms)
    counts = np.bincount(bins, minlength=BINS)
    kept = counts >= MIN_RECORDS_IN_BIN
    speeds, powers = (group_means(bins, x, BINS)[kept] for x in (speeds_ms, powers_kw))
    return MeasuredCurve(speeds, powers, counts[kept])


def upper_quartile_curve(speeds_ms: Floats, powers_kw: Floats) -> MeasuredCurve:
    """Return the curve of each bin's upper quartile of power, made never to fall.

    It shows normal running as long as under three quarters of a bin's records are derated.
    """
    curve, bins = mean_curve(speeds_ms, powers_kw), bin_of(speeds_ms)
    counts = np.bincount(bins, minlength=BINS)
    quartile_at = (counts.cumsum() - counts + 3 * (counts - 1) // 4)[counts >= MIN_RECORDS_IN_BIN]
    quartiles = powers_kw[np.lexsort((powers_kw, bins))][quartile_at]
    return MeasuredCurve(curve.speeds_ms, np.maximum.accumulate(quartiles), curve.records)


def gain_pct(curve: MeasuredCurve, other: MeasuredCurve, wind: MeasuredCurve) -> float:
    """Return how much more energy `curve` gives than `other`, at the speeds of `wind`'s records.

    Returns NaN if the bins that both curves have hold under 70% of the energy.
    """
    common = curve.covers(wind.speeds_ms) & other.covers(wind.speeds_ms)
    energies = wind.records * wind.powers_kw
    if not common.any() or energies[common].sum() < _MIN_COMMON_SHARE * energies.sum():
        return np.nan
    own_kw, other_kw = (
        x.power_kw(wind.speeds_ms[common]) @ wind.records[common] for x in (curve, other)
    )
    return float(100 * (own_kw / other_kw - 1))
