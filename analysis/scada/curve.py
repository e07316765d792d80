"""Measure a power curve by the method of bins, and compare two curves by their energy."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.statistics import group_means

BIN_MS, BINS = 0.5, 81
# Half an hour of 10-minute records.
MIN_RECORDS_IN_BIN = 3
# No bin lies above the upper quartile of this share of the records, counted from it upwards. So a
# quarter as many false records cannot raise the curve.
_WITNESS_SHARE = 0.05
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
    return np.round(speeds_ms / BIN_MS).clip(0, BINS - 1).astype(np.int64)


def mean_curve(speeds_ms: Floats, powers_kw: Floats) -> MeasuredCurve:
    """Return the curve of each bin's mean speed and mean power."""
    bins = bin_of(speeds_ms)
    counts = np.bincount(bins, minlength=BINS)
    kept = counts >= MIN_RECORDS_IN_BIN
    speeds, powers = (group_means(bins, x, BINS)[kept] for x in (speeds_ms, powers_kw))
    return MeasuredCurve(speeds, powers, counts[kept])


def upper_quartile_curve(speeds_ms: Floats, powers_kw: Floats) -> MeasuredCurve:
    """Return the curve of each bin's upper quartile of power, made never to fall.

    It shows normal running as long as under three quarters of a bin's records are derated. A thin
    bin is held down by the records in the next stronger winds, so that a few false ones cannot
    lift it, and with it all the bins above.
    """
    curve, bins = mean_curve(speeds_ms, powers_kw), bin_of(speeds_ms)
    counts = np.bincount(bins, minlength=BINS)
    starts = (counts.cumsum() - counts)[counts >= MIN_RECORDS_IN_BIN]
    ordered_kw = powers_kw[np.argsort(bins.astype(np.int8), kind="stable")]
    witnesses = int(_WITNESS_SHARE * bins.size)

    def quartile_kw(start: int, size: int) -> float:
        some_kw = ordered_kw[start : start + size]
        at = 3 * (some_kw.size - 1) // 4
        return float(np.partition(some_kw, at)[at])

    quartiles_kw = [
        min(quartile_kw(start, size), quartile_kw(start, max(size, witnesses)))
        for start, size in zip(starts.tolist(), curve.records.tolist(), strict=True)
    ]
    return MeasuredCurve(curve.speeds_ms, np.maximum.accumulate(quartiles_kw), curve.records)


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
