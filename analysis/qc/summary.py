"""How many of a channel's records carry each flag."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from windyield.analysis.limitations import Limitation, limitation

FLAGS = ("manual", "duplicate", "range", "stuck", "spike", "icing", "tower-shadow")
# A sensor is reported when more than this share of its records shows a fault.
_FAULTY_SHARE = 0.1


@dataclass(frozen=True)
class ChannelFlags:
    """A channel's number of records, and its number of flagged ones by flag."""

    channel: str
    quantity: str
    height_m: float | None
    # For a standard deviation, maximum or minimum: the channel that holds the mean.
    sensor: str | None
    records: int
    flags: dict[str, int]

    @property
    def good_pct(self) -> float:
        """The share of the records that have no flag."""
        return 100 * (1 - sum(self.flags.values()) / self.records)

    @property
    def faulty(self) -> int:
        """The number of records that show a fault of the sensor.

        Tower shadow, duplicates and the user's own flags are not counted.
        """
        return sum(self.flags.get(flag, 0) for flag in ("range", "stuck", "spike", "icing"))


def total_records(channels: Sequence[ChannelFlags]) -> int:
    """Return the number of records in all channels together."""
    return sum(each.records for each in channels)


def check_faulty_sensors(station_id: str, channels: Sequence[ChannelFlags]) -> Iterator[Limitation]:
    """Yield a limitation for each sensor that is faulty in over a tenth of its records."""
    for each in channels:
        if each.sensor is None and each.faulty > _FAULTY_SHARE * each.records:
            share = f"{each.faulty / each.records:.0%}"
            yield limitation("faulty-sensor", sensor=f"{station_id}:{each.channel}", share=share)


def flags_present(channels: tuple[ChannelFlags, ...]) -> list[str]:
    """Return the flags that occur in any of the channels, in the order of FLAGS."""
    return [flag for flag in FLAGS if any(flag in each.flags for each in channels)]
