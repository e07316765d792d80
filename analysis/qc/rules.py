"""Run the quality rules over a station. Each rule sees only what the earlier ones left."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Times
from windyield.analysis.channels import (
    Channel,
    concurrent_values,
    nearby_values,
    paired_anemometers,
    with_quantity,
)
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.qc import icing
from windyield.analysis.qc.outliers import out_of_range, spikes
from windyield.analysis.qc.runs import with_margin
from windyield.analysis.qc.shadow import Shadow, find_shadow
from windyield.analysis.qc.stuck import flat_line, standstill
from windyield.analysis.qc.thresholds import Thresholds

# What a rule found: each channel, its flag, and which of its records get that flag.
RuleHits = list[tuple[Channel, str, Bools]]


@dataclass(frozen=True)
class QcFindings:
    """What the quality rules found in one station."""

    # The flagged times by channel and flag. No record has two flags.
    flagged: dict[tuple[str, str], Times]
    shadows: tuple[Shadow, ...]
    # The rules that could not be applied.
    skipped: tuple[Limitation, ...]


def is_on_mast(station_kind: str | None) -> bool:
    """Return whether a kind of station measures with cups and vanes on a mast."""
    return station_kind not in ("lidar", "turbine", "reanalysis", "index")


def check_channels(
    channels: Sequence[Channel], limits: Thresholds, *, has_mast: bool = True
) -> QcFindings:
    """Flag values that are out of range, spikes, stuck, iced or in the tower's shadow.

    Without a mast (a lidar, or a model) there is no cup to stop or freeze, and no shadow.
    """
    collector = _FlagCollector(channels)
    collector.add([(each, "range", out_of_range(each, limits)) for each in collector.good])
    collector.add(
        [(each, "spike", spikes(each, collector.good, limits)) for each in collector.good]
    )
    # Thermometers and cups first: they tell whether it was cold, and whether a vane had wind.
    for quantity in ("temperature", "pressure", "speed", "direction"):
        sensors = with_quantity(collector.good, quantity)
        collector.add(
            [
                v
                for each in sensors
                for v in _check_flat_line(each, collector.good, limits, has_mast)
            ]
        )
        if quantity == "speed" and has_mast:
            _flag_stopped_cups(collector, limits)
    if not has_mast:
        return QcFindings(collector.flagged, (), ())
    collector.add(
        [
            _check_frozen_vane(v, collector.good, limits)
            for v in with_quantity(collector.good, "direction")
        ]
    )
    shadows = _flag_shadows(collector, limits)
    return QcFindings(collector.flagged, shadows, tuple(_skipped_rules(collector.good)))


class _FlagCollector:
    """The flags so far, and the records that no rule has flagged yet."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self._good = {channel.name: channel for channel in channels}
        self.flagged: dict[tuple[str, str], Times] = {}

    @property
    def good(self) -> list[Channel]:
        """The channels with only their unflagged records."""
        return [channel for channel in self._good.values() if channel.values.size]

    def add(self, hits: RuleHits) -> None:
        """Flag the records that a rule found, also in the same sensor's other statistics."""
        for checked, flag, flagged in hits:
            if flagged.any():
                for channel in self.good:
                    if checked.name in (channel.name, channel.sensor):
                        self._flag(channel, flag, checked.where(flagged))

    def _flag(self, channel: Channel, flag: str, faulty: Channel) -> None:
        hit = np.isfinite(faulty.at(channel.times))
        if hit.any():
            earlier = self.flagged.get((channel.name, flag), channel.times[:0])
            self.flagged[channel.name, flag] = np.append(earlier, channel.times[hit])
            self._good[channel.name] = channel.where(~hit)


def _is_cold(channel: Channel, channels: Sequence[Channel], limits: Thresholds) -> Bools:
    return nearby_values(channel, channels, "temperature") <= limits.icing_max_c


def _stuck_or_iced(channel: Channel, stopped: Bools, frozen: Bools, limits: Thresholds) -> RuleHits:
    """Flag a sensor's stops as stuck, or as icing where it was frozen.

    Ice builds up before a sensor stops and lingers after, so it gets a margin.
    """
    iced = with_margin(channel, frozen, limits.icing_margin_hours)
    return [(channel, "stuck", stopped & ~frozen), (channel, "icing", iced)]


def _check_flat_line(
    channel: Channel, channels: Sequence[Channel], limits: Thresholds, has_mast: bool
) -> RuleHits:
    flat = flat_line(channel, channels, limits)
    if not (has_mast and channel.quantity in ("speed", "direction") and flat.any()):
        return [(channel, "stuck", flat)]
    frozen = icing.in_cold_spells(channel, flat, _is_cold(channel, channels, limits))
    return _stuck_or_iced(channel, flat, frozen, limits)


def _check_stopped_cup(cup: Channel, channels: Sequence[Channel], limits: Thresholds) -> RuleHits:
    cold, stopped = _is_cold(cup, channels, limits), standstill(cup, channels, limits)
    frozen = icing.in_cold_spells(cup, stopped, cold)
    looks_iced = icing.slowed_cup(cup, channels, cold, limits) | icing.frozen_cup(cup, cold, limits)
    return _stuck_or_iced(cup, stopped, frozen | (looks_iced & ~stopped), limits)


def _flag_stopped_cups(collector: _FlagCollector, limits: Thresholds) -> None:
    channels = collector.good
    collector.add(
        [
            v
            for cup in with_quantity(channels, "speed")
            for v in _check_stopped_cup(cup, channels, limits)
        ]
    )
    iced = [times for (_, flag), times in collector.flagged.items() if flag == "icing"]
    for cup in with_quantity(collector.good, "speed") if iced else ():
        frozen = icing.still_with_others(cup, np.concatenate(iced), limits)
        collector.add(_stuck_or_iced(cup, frozen, frozen, limits))


def _check_frozen_vane(
    vane: Channel, channels: Sequence[Channel], limits: Thresholds
) -> tuple[Channel, str, Bools]:
    frozen = icing.frozen_vane(vane, channels, _is_cold(vane, channels, limits), limits)
    return vane, "icing", with_margin(vane, frozen, limits.icing_margin_hours)


def _flag_shadows(collector: _FlagCollector, limits: Thresholds) -> tuple[Shadow, ...]:
    channels, shadows = collector.good, []
    for cup in with_quantity(channels, "speed"):
        directions_deg = concurrent_values(cup, channels, "direction")
        shadow = find_shadow(cup, directions_deg, channels, limits)
        if shadow and np.isfinite(directions_deg).any():
            shadows.append(shadow)
            collector.add([(cup, "tower-shadow", shadow.covers(directions_deg))])
    return tuple(shadows)


def _skipped_rules(channels: Sequence[Channel]) -> Iterator[Limitation]:
    """Yield a limitation for each rule that lacks the sensor or boom direction it needs."""
    cups = with_quantity(channels, "speed")
    if not with_quantity(channels, "temperature"):
        yield limitation("icing-unchecked")
    if not with_quantity(channels, "direction"):
        yield limitation("shadow-unchecked/no-vane")
    elif alone := [
        c.name for c in cups if c.boom_deg is None and not paired_anemometers(c, channels)
    ]:
        yield limitation("shadow-unchecked/no-boom", sensors=", ".join(alone))
