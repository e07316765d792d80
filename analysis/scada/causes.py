"""The causes of lost energy, month by month and summed."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

NO_EVENT = "no event logged"


class CountsAs(StrEnum):
    """The line of the account that a cause's energy goes to."""

    DOWNTIME = "downtime"
    CURTAILMENT = "curtailment"
    BY_DESIGN = "by design"


@dataclass(frozen=True, kw_only=True)
class Cause:
    """One cause of stops or of lowered output, with what it cost."""

    # The message of the event, or the turbine's status.
    cause: str
    # That of IEC 61400-26, or None if it is unknown.
    category: str | None
    stops: int
    # Stopped or held back.
    hours: float
    lost_kwh: float
    # downtime, curtailment, or by design. Only downtime is in a result's `lost_kwh`.
    counts_as: str


@dataclass(frozen=True, kw_only=True)
class MonthlyCause(Cause):
    """A cause in one asset's month. `stops` are those that began in that month."""

    asset_id: str
    month: date
    # The part of `hours` at a standstill.
    stopped_h: float
    # Whether one more stop goes on from the month before.
    is_continued: bool


def rank_causes(rows: Iterable[MonthlyCause]) -> tuple[Cause, ...]:
    """Sum the rows of each cause, the largest loss first. A stop over several months is one."""
    groups = defaultdict(list)
    first_months: dict[str, date] = {}
    for row in rows:
        groups[row.cause, row.category, row.counts_as].append(row)
        first_months[row.asset_id] = min(row.month, first_months.get(row.asset_id, date.max))
    causes = (
        Cause(
            cause=cause,
            category=category,
            stops=sum(
                x.stops + (x.is_continued and x.month == first_months[x.asset_id]) for x in group
            ),
            hours=sum(x.hours for x in group),
            lost_kwh=sum(x.lost_kwh for x in group),
            counts_as=counts_as,
        )
        for (cause, category, counts_as), group in groups.items()
    )
    return tuple(sorted(causes, key=lambda each: (-each.lost_kwh, -each.hours, each.cause)))
