"""What an analyst looks at before signing off a station: every value, paired cups and coverage."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints, Times
from windyield.analysis.channels import Channel, beside, measuring, partners

# In less wind, cups differ by their friction.
RATIO_FROM_MS = 4.0
RATIO_LIMITS = (0.5, 1.5)
_DAY_S = 86_400


@dataclass(frozen=True)
class Dots:
    """One quantity against another, each dot with its time."""

    label: str
    times: Times
    x: Floats
    y: Floats


@dataclass(frozen=True)
class CupPair:
    label: str
    days: Times
    daily_ratio: Floats
    by_direction: Dots


@dataclass(frozen=True)
class Overview:
    """`channels` has every value but the impossible ones. `flagged` is by channel and reason."""

    channels: Sequence[Channel]
    flagged: Mapping[str, Mapping[str, Channel]]
    pairs: Sequence[CupPair]
    days: Times
    # By channel, the share of each day that has unflagged values.
    coverage_pct: Mapping[str, Floats]
    power_against_speed: Sequence[Dots] = ()


def extremes(values: Floats, most: int) -> Ints:
    """The places of at most so many: each stretch's lowest and highest, so no spike is lost."""
    if values.size <= most:
        return np.arange(values.size)
    length = -(-values.size // (most // 2))
    stretches = np.pad(values, (0, -values.size % length), "edge").reshape(-1, length)
    starts = length * np.arange(len(stretches))
    return np.unique([starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)])


def cup_pairs(channels: Sequence[Channel]) -> Iterator[CupPair]:
    cups = sorted(measuring(channels, "speed"), key=lambda each: (-(each.height_m or 0), each.name))
    for place, cup in enumerate(cups):
        for other in (each for each in partners(cup, channels) if each in cups[place + 1 :]):
            other_ms = other.at(cup.times)
            windy = np.isfinite(other_ms) & (np.maximum(cup.values, other_ms) >= RATIO_FROM_MS)
            if windy.any():
                times, label = cup.times[windy], f"{cup.name} / {other.name}"
                ratios = (cup.values[windy] / other_ms[windy].clip(1e-6)).clip(*RATIO_LIMITS)
                directions = beside(cup, channels, "direction")[windy]
                known = np.isfinite(directions)
                dots = Dots(label, times[known], directions[known], ratios[known])
                yield CupPair(label, *_daily_medians(times, ratios), dots)


def _daily_medians(times: Times, values: Floats) -> tuple[Times, Floats]:
    day = times.astype("datetime64[D]")
    days, starts, counts = np.unique(day, return_index=True, return_counts=True)
    noons: Times = days.astype("datetime64[h]") + 12
    return noons, values[np.lexsort((values, day))][starts + counts // 2]


def daily_coverage_pct(good: Channel, days: Times) -> Floats:
    """A record longer than a day covers the days that it spans."""
    edges_s = np.append(days, days[-1] + 1).astype("datetime64[s]").astype(np.int64)
    starts_s = good.times.astype("datetime64[s]").astype(np.int64)
    if not starts_s.size:
        return np.zeros(days.size)
    lengths_s = np.minimum(
        good.interval_s, np.diff(starts_s, append=starts_s[-1] + good.interval_s[-1])
    )
    covered_s = lengths_s.cumsum()
    knots_s = np.column_stack([starts_s, starts_s + lengths_s]).ravel()
    so_far_s = np.interp(
        edges_s, knots_s, np.column_stack([covered_s - lengths_s, covered_s]).ravel()
    )
    return np.asarray(100 * np.diff(so_far_s) / _DAY_S)
