"""Time zones, and local times across the clock changes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from zoneinfo import available_timezones

import polars as pl

from windyield.common.errors import UsageError

_OFFSET = r"([-+−]) ?(\d{1,2})(?::?(\d\d)|[.,](\d{1,2}))?"
_STATED = re.compile(rf"(?<![a-z])(?:utc|gmt)(?![a-z])(?: ?{_OFFSET}(?!\d))?", re.IGNORECASE)
_NAMED = re.compile(r"\b(?:[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+){1,2}|CET|EET|WET)\b")
_IN_WORDS = {
    r"(svensk|dansk) (normal|vinter)tid|\bmez\b": "UTC+01:00",
    r"\(cest\)": "UTC+02:00",
    r"\bjst\b": "UTC+09:00",
    r"\baest\b": "UTC+10:00",
    r"eastern standard time": "UTC-05:00",
    r"central standard time": "UTC-06:00",
    r"mountain standard time": "UTC-07:00",
    r"pacific standard time": "UTC-08:00",
    r"svensk (lokal ?)?tid": "Europe/Stockholm",
    r"dansk (lokal ?)?tid": "Europe/Copenhagen",
}
_AS_HOURS = re.compile(
    r"(?i)\b(time.?zone|tz|offset from utc|(?:utc"
    r"|gmt).?offset)(?: ?[(\[]h\w*[)\]])?\"? ?[:=]\s*\"?([-+]?)(?=\d)"
)
_IN_SMALLER_UNITS = re.compile(r"(?i)(?:utc|gmt|zone).?offset\W+(min|sec)\w*\W*?([-+]?\d{1,5})\b")
# In capitals only: est is also an estimate.
_AMERICAN_H = {"EST": -5, "CST": -6, "MST": -7, "PST": -8, "AKST": -9, "HST": -10}
_TICK = pl.duration(microseconds=1)


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def fixed_offset_s(zone: str) -> int | None:
    """Seconds east of Greenwich, for `UTC`, `UTC+1`, `GMT-05:00` or `+0530`."""
    match = re.fullmatch(rf"(?i)(?:utc|gmt|z)? ?(?:{_OFFSET})?", zone.strip())
    if not match or int(match[2] or 0) > 14 or int(match[3] or 0) > 59:
        return None
    hours = float(f"{match[2] or 0}.{match[4] or 0}") + int(match[3] or 0) / 60
    return round(3600 * hours) * (1 if match[1] == "+" else -1)


def zone_name(zone: str) -> str:
    """`UTC`, `UTC+01:00`, or a name from the time zone database."""
    offset_s = fixed_offset_s(zone)
    if offset_s is not None:
        hours, minutes = divmod(abs(offset_s) // 60, 60)
        return f"UTC{'-' if offset_s < 0 else '+'}{hours:02}:{minutes:02}" if offset_s else "UTC"
    if zone.strip().lower() not in _zones():
        raise UsageError(
            f"The time zone {zone!r} is not known. Write a place such as Europe/Stockholm for a "
            "clock with summer time, or an offset such as UTC+1 for one without."
        )
    return _zones()[zone.strip().lower()]


def zone_in(text: str) -> str | None:
    """The zone that a header or a sentence names, if it names just one."""
    names = {name for name in _NAMED.findall(text) if name.lower() in _zones()}
    names = names or {zone for words, zone in _IN_WORDS.items() if re.search(words, text.lower())}
    # Timezone=1 is UTC+1, and HourUTC is two words.
    text = _IN_SMALLER_UNITS.sub(_in_hours, text.replace("_", " "))
    text = re.sub(
        "|".join(rf"\b{name}\b" for name in _AMERICAN_H),
        lambda name: f"UTC{_AMERICAN_H[name[0]]}",
        text,
    )
    text = _AS_HOURS.sub(lambda match: f"UTC{match[2] or '+'}", text)
    text = re.sub(r"(?<=[a-z])(?=UTC|GMT)", " ", text)
    text = re.sub(r"\((?=[-+]\d\d:\d\d\))", "(UTC", text)
    offsets = [match[0] for match in _STATED.finditer(text)]
    found = names or {zone_name(zone) for zone in offsets if fixed_offset_s(zone) is not None}
    return found.pop() if len(found) == 1 else None


def _in_hours(offset: re.Match[str]) -> str:
    return f"UTC{int(offset[2]) / (60 if offset[1].lower() == 'min' else 3600):+.2f}"


def to_utc(
    local: pl.Series, zone: str, groups: pl.Series | None = None, ends: bool = False
) -> tuple[pl.Series, int]:
    """UTC times, null where the clock skipped them, and how many fell in doubt in autumn."""
    offset_s = fixed_offset_s(zone)
    if offset_s is not None:
        return local.dt.offset_by(f"{-offset_s}s") if offset_s else local, 0
    readings = [_from_zone(local, zone_name(zone), groups, False)]
    if ends:
        # A period that ends as the clock changes may be stamped by the old clock or the new.
        readings.append(_from_zone(local, zone_name(zone), groups, True))
    return max(readings, key=lambda reading: reading[0].drop_nulls().n_unique())


def from_utc(utc: pl.Series, zone: str) -> pl.Series:
    offset_s = fixed_offset_s(zone)
    if offset_s is not None:
        return utc.dt.offset_by(f"{offset_s}s")
    aware = utc.dt.replace_time_zone("UTC").dt.convert_time_zone(zone_name(zone))
    return aware.dt.replace_time_zone(None)


def _from_zone(
    local: pl.Series, zone: str, groups: pl.Series | None, by_old_clock: bool
) -> tuple[pl.Series, int]:
    shift = _TICK * int(by_old_clock)
    summer, winter = (
        pl.select(
            (pl.lit(local) - shift)
            .dt.replace_time_zone(zone, ambiguous=pl.lit(choice), non_existent="null")
            .dt.convert_time_zone("UTC")
            .dt.replace_time_zone(None)
            + shift
        ).to_series()
        for choice in ("earliest", "latest")
    )
    nights = defaultdict(list)
    for row in (summer != winter).arg_true():
        nights[None if groups is None else groups[row], local[row].date()].append(row)
    steps = local.drop_nulls().diff().dt.total_seconds()
    is_falling = (steps < 0).sum() > (steps > 0).sum()
    second_pass, in_doubt = [], 0
    for rows in nights.values():
        in_order = rows[::-1] if is_falling else rows
        places = _second_pass([local[row] for row in in_order])
        second_pass += [in_order[place] for place in places]
        in_doubt += 0 if places else len(rows)
    return summer.scatter(
        second_pass, winter.gather(second_pass)
    ) if second_pass else summer, in_doubt


def _second_pass(times: Sequence[datetime]) -> Sequence[int]:
    """Which times of the repeated hour came after the clock went back."""
    backwards = [place for place in range(1, len(times)) if times[place] < times[place - 1]]
    if len(backwards) == 1:
        return range(backwards[0], len(times))
    first_places = {time: place for place, time in reversed(list(enumerate(times)))}
    return [place for place, time in enumerate(times) if first_places[time] != place]
