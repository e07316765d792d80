"""How many of a channel's records carry each flag."""

from dataclasses import dataclass

FLAGS = ("manual", "duplicate", "range", "stuck", "spike", "icing", "tower-shadow")


@dataclass(frozen=True)
class ChannelFlags:
    channel: str
    quantity: str
    height_m: float | None
    # For a standard deviation, maximum or minimum: the channel that holds the mean.
    sensor: str | None
    records: int
    flags: dict[str, int]

    @property
    def good_pct(self) -> float:
        return 100 * (1 - sum(self.flags.values()) / self.records)

    @property
    def faulty(self) -> int:
        """The records that show a fault of the sensor, which a shadow or a user's log need not."""
        return sum(self.flags.get(flag, 0) for flag in ("range", "stuck", "spike", "icing"))


def flags_present(channels: tuple[ChannelFlags, ...]) -> list[str]:
    return [flag for flag in FLAGS if any(flag in each.flags for each in channels)]
