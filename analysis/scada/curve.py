"""A measured power curve by the method of bins, and the energy of one curve against another's."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints

BIN_MS, BINS = 0.5, 81
# Half an hour of 10-minute records.
LEAST_RECORDS = 3
# Two curves are compared only if both have bins for this share of the energy.
_LEAST_COMMON_SHARE = 0.7


@dataclass(frozen=True)
class MeasuredCurve:
    """The bins that have enough records, with their means."""

    speeds_ms: Floats
    powers_kw: Floats
    records: Ints

    def power_kw(self, speeds_ms: Floats) -> Floats:
        return np.asarray(np.interp(speeds_ms, self.speeds_ms, self.powers_kw, left=0))

    def covers(self, speeds_ms: Floats) -> Bools:
        return np.isin(bin_of(speeds_ms), bin_of(self.speeds_ms))


def bin_of(speeds_ms: Floats) -> Ints:
    return np.minimum(np.round(speeds_ms / BIN_MS), BINS - 1).astype(np.int64)


def mean_curve(speeds_ms: Floats, powers_kw: Floats) -> MeasuredCurve:
    bins = bin_of(speeds_ms)
    counts = np.bincount(bins, minlength=BINS)
    kept = counts >= LEAST_RECORDS
    speeds, powers = (
        np.bincount(bins, x, BINS)[kept] / counts[kept] for x in (speeds_ms, powers_kw)
    )
    return MeasuredCurve(speeds, powers, counts[kept])


def upper_curve(speeds_ms: Floats, powers_kw: Floats) -> MeasuredCurve:
    """Each bin's upper quartile, which stays put while under three quarters are held back."""
    curve, bins = mean_curve(speeds_ms, powers_kw), bin_of(speeds_ms)
    counts = np.bincount(bins, minlength=BINS)
    places = (counts.cumsum() - counts + 3 * (counts - 1) // 4)[counts >= LEAST_RECORDS]
    quartiles = powers_kw[np.lexsort((powers_kw, bins))][places]
    return MeasuredCurve(curve.speeds_ms, np.maximum.accumulate(quartiles), curve.records)


def gain_pct(curve: MeasuredCurve, other: MeasuredCurve, wind: MeasuredCurve) -> float:
    """How much more `curve` gives than `other`, at the speeds of `wind`'s records."""
    common = curve.covers(wind.speeds_ms) & other.covers(wind.speeds_ms)
    energies = wind.records * wind.powers_kw
    if not common.any() or energies[common].sum() < _LEAST_COMMON_SHARE * energies.sum():
        return np.nan
    one, two = (x.power_kw(wind.speeds_ms[common]) @ wind.records[common] for x in (curve, other))
    return float(100 * (one / two - 1))
