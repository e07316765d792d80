"""What a user can choose about an operating estimate, in a site or as options of `aep`."""

from dataclasses import dataclass, fields, replace
from typing import Self

from windyield.settings.periods import DateInput


@dataclass(frozen=True)
class AssetChoices:
    """The user's settings for an operating estimate. None or empty means the default."""

    references: tuple[str, ...] = ()
    record_from: DateInput = None
    long_term_from: DateInput = None
    long_term_to: DateInput = None
    degradation_pct_per_year: float | None = None
    turbines: int | None = None

    def with_defaults(self, other: Self) -> Self:
        """Return these settings, with the other's wherever these have none."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return replace(
            other, **{name: value for name, value in values.items() if value not in (None, ())}
        )
