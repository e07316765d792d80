"""The data behind `view`: a station's values, the ratios of its paired cups, and its coverage."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.channels import (
    Channel,
    concurrent_values,
    paired_anemometers,
    with_quantity,
)
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.states import classify_records
from windyield.analysis.statistics import group_medians
from windyield.common.wording import num

# In less wind, cups differ by their friction.
RATIO_FROM_MS = 4.0
RATIO_LIMITS = (0.5, 1.5)
_DAY_S = 86_400


@dataclass(frozen=True)
class ScatterPoints:
    """The points of a scatter plot, each with its time."""

    label: str
    times: Times
    x: Floats
    y: Floats


@dataclass(frozen=True)
class CupPair:
    """The speed ratio of two cups at one height: as daily medians, and against direction."""

    label: str
    days: Times
    daily_ratio: Floats
    by_direction: ScatterPoints


@dataclass(frozen=True, kw_only=True)
class Overview:
    """All that the page of `view` draws for one station."""

    # Every value, except those that are flagged as out of range.
    channels: Sequence[Channel]
    # The flagged records, by channel and flag.
    flagged: Mapping[str, Mapping[str, Channel]]
    pairs: Sequence[CupPair]
    days: Times
    # By channel, the share of each day that has unflagged values.
    coverage_pct: Mapping[str, Floats]
    power_against_speed: Sequence[ScatterPoints]
    # The start of the first record and the end of the last.
    span: tuple[np.datetime64, np.datetime64]
    value_count: int
    # A longer channel is drawn by its extremes.
    max_values_per_channel: int

    @property
    def flagged_count(self) -> int:
        """The number of flagged values in all channels."""
        return sum(part.values.size for flags in self.flagged.values() for part in flags.values())

    @property
    def is_thinned(self) -> bool:
        """Whether some channel has more values than can be drawn."""
        return any(each.values.size > self.max_values_per_channel for each in self.channels)

    @property
    def limitations(self) -> list[Limitation]:
        """A note on the thinning, if there is any."""
        if not self.is_thinned:
            return []
        return [limitation("view-thinned", values=num(self.max_values_per_channel))]


def build_overview(
    channels: Sequence[Channel],
    flagged: Mapping[str, Mapping[str, Channel]],
    scada: TurbineRecords | None,
    period: tuple[datetime, datetime],
    max_values: int,
) -> Overview:
    """Prepare a station's records for viewing.

    `channels` have all their records in `period`, and `flagged` those with a flag, by channel and
    flag. `scada` is given for a turbine. The channels share `max_values` equally.
    """

    def without(channel: Channel, flags: Collection[str]) -> Channel:
        times = [part.times for flag, part in flagged[channel.name].items() if flag in flags]
        return channel.where(~np.isin(channel.times, np.concatenate(times))) if times else channel

    start, end = min(x.times[0] for x in channels), max(x.ends.max() for x in channels)
    days = np.arange(start.astype("datetime64[D]"), (end - 1).astype("datetime64[D]") + 1)
    good = {each.name: without(each, flagged[each.name]) for each in channels}
    shown = [without(each, ["range"]) for each in channels]
    compared = [good[each.name] if each.quantity == "direction" else each for each in shown]
    power_against_speed = []
    if scada:
        first = max(np.datetime64(period[0]), days[0])
        inside = (scada.times >= first) & (scada.times < np.datetime64(period[1]))
        shown.insert(0, _power_channel(scada).where(inside))
        power_against_speed = list(_power_against_speed(scada, inside))
    return Overview(
        channels=shown,
        flagged=flagged,
        pairs=list(cup_pairs([each for each in compared if each.times.size])),
        days=days,
        coverage_pct={name: daily_coverage_pct(each, days) for name, each in good.items()},
        power_against_speed=power_against_speed,
        span=(start, end),
        value_count=sum(each.values.size for each in channels),
        max_values_per_channel=max_values // len(shown),
    )


def _power_channel(scada: TurbineRecords) -> Channel:
    interval_s = np.full(scada.times.size, scada.interval_s)
    return Channel(
        name="Power",
        quantity="power",
        times=scada.times,
        values=scada.power_kw,
        interval_s=interval_s,
    )


def _power_against_speed(scada: TurbineRecords, inside: Bools) -> Iterator[ScatterPoints]:
    """Yield the records that are `inside`, by operating state where that can be told."""
    groups = {"Records": inside}
    if states := classify_records(scada):
        groups = {
            "Normal": ~(states.derated | states.stopped),
            "Derated": states.derated,
            "Stopped": states.stopped,
        }
    for label, members in groups.items():
        kept = members & inside & np.isfinite(scada.speed_ms)
        yield ScatterPoints(label, scada.times[kept], scada.speed_ms[kept], scada.power_kw[kept])


def extremes(values: Floats, max_points: int) -> Ints:
    """Return the indices of at most `max_points` values to draw.

    They are the lowest and highest of each block of values, so no spike is lost.
    """
    if values.size <= max_points:
        return np.arange(values.size)
    length = -(-values.size // (max_points // 2))
    blocks = np.pad(values, (0, -values.size % length), "edge").reshape(-1, length)
    starts = length * np.arange(len(blocks))
    return np.unique([starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1)])


def cup_pairs(channels: Sequence[Channel]) -> Iterator[CupPair]:
    """Yield the ratios of each pair of cups at one height, the highest pair first."""
    cups = sorted(
        with_quantity(channels, "speed"), key=lambda each: (-(each.height_m or 0), each.name)
    )
    for place, cup in enumerate(cups):
        for other in (
            each for each in paired_anemometers(cup, channels) if each in cups[place + 1 :]
        ):
            other_ms = other.at(cup.times)
            windy = np.isfinite(other_ms) & (np.maximum(cup.values, other_ms) >= RATIO_FROM_MS)
            if windy.any():
                times, label = cup.times[windy], f"{cup.name} / {other.name}"
                ratios = (cup.values[windy] / other_ms[windy].clip(1e-6)).clip(*RATIO_LIMITS)
                directions = concurrent_values(cup, channels, "direction")[windy]
                known = np.isfinite(directions)
                dots = ScatterPoints(label, times[known], directions[known], ratios[known])
                yield CupPair(label, *_daily_medians(times, ratios), dots)


def _daily_medians(times: Times, values: Floats) -> tuple[Times, Floats]:
    """Return noon of each day that has values, and their median."""
    days, medians, _ = group_medians(times.astype("datetime64[D]"), values)
    noons: Times = days.astype("datetime64[h]") + 12
    return noons, medians


def daily_coverage_pct(good: Channel, days: Times) -> Floats:
    """Return the share of each day that a channel's records cover.

    A record longer than a day covers the days that it spans.
    """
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
