"""Recognise time zones in text, and convert local times across daylight saving changes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from zoneinfo import available_timezones

import polars as pl

from windyield.common.errors import UsageError

_OFFSET = r"([-+−]) ?(\d{1,2})(?::?(\d\d)|[.,](\d{1,2}))?"
_UTC_OFFSET = re.compile(rf"(?<![a-z])(?:utc|gmt)(?![a-z])(?: ?{_OFFSET}(?!\d))?", re.IGNORECASE)
_ZONE_NAME = re.compile(r"\b(?:[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+){1,2}|CET|EET|WET)\b")
_ZONE_PHRASES = {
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
_OFFSET_IN_HOURS = re.compile(
    r"(?i)\b(time.?zone|tz|offset from utc|(?:utc"
    r"|gmt).?offset)(?: ?[(\[]h\w*[)\]])?\"? ?[:=]\s*\"?([-+]?)(?=\d)"
)
_OFFSET_IN_MINUTES_OR_SECONDS = re.compile(
    r"(?i)(?:utc|gmt|zone).?offset\W+(min|sec)\w*\W*?([-+]?\d{1,5})\b"
)
# Matched in capitals only, because "est" also means an estimate.
_AMERICAN_OFFSETS_H = {"EST": -5, "CST": -6, "MST": -7, "PST": -8, "AKST": -9, "HST": -10}
_MICROSECOND = pl.duration(microseconds=1)


@cache
def _zone_names() -> dict[str, str]:
    """Return the names in the time zone database, keyed by their lower-case form."""
    return {name.lower(): name for name in available_timezones()}


def fixed_offset_s(zone: str) -> int | None:
    """Parse `UTC`, `UTC+1`, `GMT-05:00` or `+0530` as seconds ahead of UTC, or return None."""
    match = re.fullmatch(rf"(?i)(?:utc|gmt|z)? ?(?:{_OFFSET})?", zone.strip())
    if not match or int(match[2] or 0) > 14 or int(match[3] or 0) > 59:
        return None
    hours = float(f"{match[2] or 0}.{match[4] or 0}") + int(match[3] or 0) / 60
    return round(3600 * hours) * (1 if match[1] == "+" else -1)


def offset_name(offset_s: int) -> str:
    """Return the name of a fixed offset, such as `UTC+01:00`."""
    hours, minutes = divmod(abs(offset_s) // 60, 60)
    return f"UTC{'-' if offset_s < 0 else '+'}{hours:02}:{minutes:02}" if offset_s else "UTC"


def zone_name(zone: str) -> str:
    """Return a zone's standard name: `UTC`, `UTC+01:00`, or one from the time zone database.

    An unknown zone raises UsageError.
    """
    offset_s = fixed_offset_s(zone)
    if offset_s is not None:
        return offset_name(offset_s)
    if zone.strip().lower() not in _zone_names():
        raise UsageError(
            f"The time zone {zone!r} is not known. Write a place such as Europe/Stockholm for a "
            "clock with summer time, or an offset such as UTC+1 for one without."
        )
    return _zone_names()[zone.strip().lower()]


def zone_in(text: str) -> str | None:
    """Return the time zone that a header or sentence names, or None unless it names just one."""
    names = {name for name in _ZONE_NAME.findall(text) if name.lower() in _zone_names()}
    names = names or {
        zone for words, zone in _ZONE_PHRASES.items() if re.search(words, text.lower())
    }
    # Timezone=1 is UTC+1, and HourUTC is two words.
    text = _OFFSET_IN_MINUTES_OR_SECONDS.sub(_offset_as_hours, text.replace("_", " "))
    text = re.sub(
        "|".join(rf"\b{name}\b" for name in _AMERICAN_OFFSETS_H),
        lambda name: f"UTC{_AMERICAN_OFFSETS_H[name[0]]}",
        text,
    )
    text = _OFFSET_IN_HOURS.sub(lambda match: f"UTC{match[2] or '+'}", text)
    text = re.sub(r"(?<=[a-z])(?=UTC|GMT)", " ", text)
    text = re.sub(r"\((?=[-+]\d\d:\d\d\))", "(UTC", text)
    offsets = [match[0] for match in _UTC_OFFSET.finditer(text)]
    found = names or {zone_name(zone) for zone in offsets if fixed_offset_s(zone) is not None}
    return found.pop() if len(found) == 1 else None


def _offset_as_hours(offset: re.Match[str]) -> str:
    """Rewrite a matched offset in minutes or seconds as `UTC+hours`."""
    return f"UTC{int(offset[2]) / (60 if offset[1].lower() == 'min' else 3600):+.2f}"


def to_utc(
    local: pl.Series, zone: str, groups: pl.Series | None = None, ends: bool = False
) -> tuple[pl.Series, int]:
    """Convert local times to UTC, and count those that stay ambiguous.

    Times that the clocks skip in spring become null. In autumn's repeated hour the order of the
    rows in each of `groups` decides, and an hour that appears only once is taken as summer time.
    `ends` says that the timestamps mark the ends of periods.
    """
    offset_s = fixed_offset_s(zone)
    if offset_s is not None:
        return local.dt.offset_by(f"{-offset_s}s") if offset_s else local, 0
    candidates = [_from_zone(local, zone_name(zone), groups, False)]
    if ends:
        # A period that ends as the clock changes may be stamped by the old clock or the new.
        candidates.append(_from_zone(local, zone_name(zone), groups, True))
    return max(candidates, key=lambda candidate: candidate[0].drop_nulls().n_unique())


def from_utc(utc: pl.Series, zone: str) -> pl.Series:
    """Convert UTC times to naive local times in `zone`."""
    offset_s = fixed_offset_s(zone)
    if offset_s is not None:
        return utc.dt.offset_by(f"{offset_s}s")
    aware = utc.dt.replace_time_zone("UTC").dt.convert_time_zone(zone_name(zone))
    return aware.dt.replace_time_zone(None)


def _from_zone(
    local: pl.Series, zone: str, groups: pl.Series | None, by_old_clock: bool
) -> tuple[pl.Series, int]:
    """Convert times in a named zone to UTC, and count those that stay ambiguous.

    With `by_old_clock`, a time exactly at a clock change has the offset from before the change.
    """
    shift = _MICROSECOND * int(by_old_clock)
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
    is_descending = (steps < 0).sum() > (steps > 0).sum()
    winter_rows, ambiguous_count = [], 0
    for rows in nights.values():
        in_order = rows[::-1] if is_descending else rows
        indices = _after_clock_change([local[row] for row in in_order])
        winter_rows += [in_order[index] for index in indices]
        ambiguous_count += 0 if indices else len(rows)
    utc = summer.scatter(winter_rows, winter.gather(winter_rows)) if winter_rows else summer
    return utc, ambiguous_count


def _after_clock_change(times: Sequence[datetime]) -> Sequence[int]:
    """Return the indices of the times in the repeated hour that follow the clock change."""
    backwards = [index for index in range(1, len(times)) if times[index] < times[index - 1]]
    if len(backwards) == 1:
        return range(backwards[0], len(times))
    first_indices = {time: index for index, time in reversed(list(enumerate(times)))}
    return [index for index, time in enumerate(times) if first_indices[time] != index]
