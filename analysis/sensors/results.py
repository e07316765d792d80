"""What the comparison of a mast's anemometers, and of its vanes, finds."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

PROFILE = "the profile"
# "confirmed" puts the fault on the others, and "unrelated" means that the vane follows none.
# The records of a "stuck" or "erratic" vane are left out.
VaneOutcome = Literal["corrected", "disputed", "confirmed", "unrelated", "stuck", "erratic"]


@dataclass(frozen=True, kw_only=True)
class CupFault:
    """An offset, step or wear in an anemometer.

    With several `channels`, the data does not show which of them is at fault.
    """

    kind: Literal["offset", "step", "wear"]
    channels: tuple[str, ...]
    # The first channel against its partner or the profile: the offset, or the largest change.
    against: str
    size_pct: float
    # The days on which its level changed, or on which wear began to show.
    dates: tuple[date, ...]
    is_corrected: bool
    # One standard deviation of those channels' mean speed, after any correction.
    uncertainty_pct: float


@dataclass(frozen=True)
class CupRatio:
    """The monthly median by which a cup reads above its partner or the profile, as logged."""

    channel: str
    against: str
    months: tuple[date, ...]
    above_pct: tuple[float, ...]

    @property
    def is_pair(self) -> bool:
        """Whether the comparison is with another cup."""
        return self.against != PROFILE


@dataclass(frozen=True)
class CupComparison:
    """The ratios, faults and confirmed cups of one mast."""

    ratios: tuple[CupRatio, ...] = ()
    faults: tuple[CupFault, ...] = ()
    # The cups with a partner that agrees with them through most of their record.
    confirmed: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class VaneFault:
    """A period in which a vane disagrees with references or with other vanes."""

    vane: str
    outcome: VaneOutcome
    against: tuple[str, ...]
    # How far it reads clockwise of them. If it is mirrored, it reads this less their direction.
    offset_deg: float
    is_mirrored: bool
    first_day: date
    last_day: date
    # The same over its whole record, which is what the long term's directions inherit.
    mean_offset_deg: float


@dataclass(frozen=True)
class VaneComparison:
    """The disagreements of a mast's vanes."""

    faults: tuple[VaneFault, ...] = ()
    # The references whose own directions step, are mirrored or are unrelated: labels by name.
    faulty_references: dict[str, str] = field(default_factory=dict)

    @property
    def is_corrected(self) -> bool:
        """Whether any vane's records were turned."""
        return any(each.outcome == "corrected" for each in self.faults)

    @property
    def is_changed(self) -> bool:
        """Whether any vane's records were turned or left out."""
        return any(each.outcome in ("corrected", "stuck", "erratic") for each in self.faults)
