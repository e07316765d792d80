"""Runs the quality rules over a station. Each rule sees only what the earlier ones left."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Times
from windyield.analysis.channels import Channel, around, beside, measuring, partners
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.qc import icing
from windyield.analysis.qc.outliers import out_of_range, spikes
from windyield.analysis.qc.runs import widened
from windyield.analysis.qc.shadow import Shadow, find_shadow
from windyield.analysis.qc.stuck import flat_line, standstill
from windyield.analysis.qc.thresholds import Thresholds

# What a rule found in one channel: a flag, and the records that get it.
Verdicts = list[tuple[Channel, str, Bools]]


@dataclass(frozen=True)
class Flagging:
    # The flagged times by channel and flag. No record has two flags.
    flagged: dict[tuple[str, str], Times]
    shadows: tuple[Shadow, ...]
    # The rules that could not be applied.
    skipped: tuple[Limitation, ...]


def check_channels(
    channels: Sequence[Channel], limits: Thresholds, *, has_mast: bool = True
) -> Flagging:
    """Without a mast (a lidar, or a model) there is no cup to stop or freeze, and no shadow."""
    sieve = _Sieve(channels)
    sieve.remove([(each, "range", out_of_range(each, limits)) for each in sieve.good])
    sieve.remove([(each, "spike", spikes(each, sieve.good, limits)) for each in sieve.good])
    # Thermometers and cups first: they tell whether it was cold, and whether a vane had wind.
    for quantity in ("temperature", "pressure", "speed", "direction"):
        sensors = measuring(sieve.good, quantity)
        sieve.remove([v for each in sensors for v in _flat(each, sieve.good, limits, has_mast)])
        if quantity == "speed" and has_mast:
            _remove_held_cups(sieve, limits)
    if not has_mast:
        return Flagging(sieve.flagged, (), ())
    sieve.remove([_held_vane(v, sieve.good, limits) for v in measuring(sieve.good, "direction")])
    shadows = _remove_shadows(sieve, limits)
    return Flagging(sieve.flagged, shadows, tuple(_skipped(sieve.good)))


class _Sieve:
    """The records that no rule has flagged yet. A sensor's flags pass to its other statistics."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self._good = {channel.name: channel for channel in channels}
        self.flagged: dict[tuple[str, str], Times] = {}

    @property
    def good(self) -> list[Channel]:
        return [channel for channel in self._good.values() if channel.values.size]

    def remove(self, verdicts: Verdicts) -> None:
        for judged, flag, marked in verdicts:
            if marked.any():
                for channel in self.good:
                    if judged.name in (channel.name, channel.sensor):
                        self._flag(channel, flag, judged.where(marked))

    def _flag(self, channel: Channel, flag: str, faulty: Channel) -> None:
        hit = np.isfinite(faulty.at(channel.times))
        if hit.any():
            earlier = self.flagged.get((channel.name, flag), channel.times[:0])
            self.flagged[channel.name, flag] = np.append(earlier, channel.times[hit])
            self._good[channel.name] = channel.where(~hit)


def _cold(channel: Channel, channels: Sequence[Channel], limits: Thresholds) -> Bools:
    return around(channel, channels, "temperature") <= limits.icing_max_c


def _stops(channel: Channel, stopped: Bools, frozen: Bools, limits: Thresholds) -> Verdicts:
    """Ice builds up before a sensor stops and lingers after, so it gets a margin."""
    iced = widened(channel, frozen, limits.icing_margin_hours)
    return [(channel, "stuck", stopped & ~frozen), (channel, "icing", iced)]


def _flat(
    channel: Channel, channels: Sequence[Channel], limits: Thresholds, has_mast: bool
) -> Verdicts:
    flat = flat_line(channel, channels, limits)
    if not (has_mast and channel.quantity in ("speed", "direction") and flat.any()):
        return [(channel, "stuck", flat)]
    frozen = icing.in_cold_spells(channel, flat, _cold(channel, channels, limits))
    return _stops(channel, flat, frozen, limits)


def _held_cup(cup: Channel, channels: Sequence[Channel], limits: Thresholds) -> Verdicts:
    cold, stopped = _cold(cup, channels, limits), standstill(cup, channels, limits)
    frozen = icing.in_cold_spells(cup, stopped, cold)
    signs = icing.slowed_cup(cup, channels, cold, limits) | icing.frozen_cup(cup, cold, limits)
    return _stops(cup, stopped, frozen | (signs & ~stopped), limits)


def _remove_held_cups(sieve: _Sieve, limits: Thresholds) -> None:
    channels = sieve.good
    sieve.remove(
        [v for cup in measuring(channels, "speed") for v in _held_cup(cup, channels, limits)]
    )
    iced = [times for (_, flag), times in sieve.flagged.items() if flag == "icing"]
    for cup in measuring(sieve.good, "speed") if iced else ():
        frozen = icing.still_with_others(cup, np.concatenate(iced), limits)
        sieve.remove(_stops(cup, frozen, frozen, limits))


def _held_vane(
    vane: Channel, channels: Sequence[Channel], limits: Thresholds
) -> tuple[Channel, str, Bools]:
    frozen = icing.frozen_vane(vane, channels, _cold(vane, channels, limits), limits)
    return vane, "icing", widened(vane, frozen, limits.icing_margin_hours)


def _remove_shadows(sieve: _Sieve, limits: Thresholds) -> tuple[Shadow, ...]:
    channels, shadows = sieve.good, []
    for cup in measuring(channels, "speed"):
        directions_deg = beside(cup, channels, "direction")
        shadow = find_shadow(cup, directions_deg, channels, limits)
        if shadow and np.isfinite(directions_deg).any():
            shadows.append(shadow)
            sieve.remove([(cup, "tower-shadow", shadow.covers(directions_deg))])
    return tuple(shadows)


def _skipped(channels: Sequence[Channel]) -> Iterator[Limitation]:
    cups = measuring(channels, "speed")
    if not measuring(channels, "temperature"):
        yield limitation("icing-unchecked")
    if not measuring(channels, "direction"):
        yield limitation("shadow-unchecked/no-vane")
    elif alone := [c.name for c in cups if c.boom_deg is None and not partners(c, channels)]:
        yield limitation("shadow-unchecked/no-boom", sensors=", ".join(alone))
