"""The categories of IEC 61400-26-1, which say why a turbine ran or stood."""

from typing import Literal, get_args

EventCategory = Literal[
    "full performance",
    "partial performance",
    "technical standby",
    "out of environmental specification",
    "requested shutdown",
    "out of electrical specification",
    "scheduled maintenance",
    "planned corrective action",
    "forced outage",
    "suspended",
    "force majeure",
    "information unavailable",
]
# In the standard's order of rising priority.
EVENT_CATEGORIES: tuple[EventCategory, ...] = get_args(EventCategory)
# What a log says of whether an event stops the turbine. Only `stop` does.
Severity = Literal["stop", "warning", "information"]
