"""Recognise a status log, and the role of each of its columns."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.roles import ENERGY_ROLES, ID_ROLES, SIZE_ROLES, TIME_ROLES, Roles
from windyield.etl.words import name_key, without_brackets

_EVENT = "(event|alarm|alert|fault|error|status|state|stop|log|larm|handelse|fehler|fejl|fel)"
_TIME = "(time(stamp)?|date|datum|dato|tid|zeit|at)*(utc|local)?"
_NUMBER = "(id|nr|no|number|nummer|code|kode?)"
# Each pattern must match the whole header, less its brackets, spaces and accents. The first wins.
_PATTERNS = {
    "asset_id": r"(wind)?(turbine|wtg|wec|unit|device|anlage)(name|title|num|id)?|plant(no|nr)",
    "start": rf"{_EVENT}?{_TIME}(start(ed)?|beginn?|from|von|detected|raised|activated|occurred"
    rf"|triggered){_TIME}|{_EVENT}?(timeon|ontime)(utc)?",
    "stop": rf"{_EVENT}?{_TIME}(end(e|ed)?|to|until|bis|reset|clear(ed)?|resolved|deactivated"
    rf"|finish(ed)?){_TIME}|{_EVENT}?(timeoff|offtime)(utc)?",
    "time": rf"{_EVENT}(date)?(time(stamp)?|tid|zeit)(utc|local)?",
    "duration": rf"{_EVENT}?(duration|dauer|varaktighet|varighed)(in)?(s|sec\w*|min\w*|h|hours)?",
    "transition": rf"{_EVENT}?(onoff|transition|action|active|comego|kommtgeht)",
    "severity": rf"{_EVENT}?(severity|level)|stopping",
    "category": r".*(category|kategorie?)|iec.*|allocation|responsib.*|"
    rf"{_EVENT}(class|group|cat)",
    "code": rf"{_EVENT}+{_NUMBER}|code|kode?|(full|main|haupt)status",
    "subcode": rf"(sub|additional|zusatz)(status|code){_NUMBER}?",
    "message": rf"{_EVENT}*(message|meddelande|meldung|cause)(text)?"
    rf"|{_EVENT}+(text|tekst|name|description|reason)",
    "status": rf"(turbine|wtg|operating|operational|operation)?({_EVENT}+|mode)(type)?|type",
    "remark": r"description|text|remarks?|reason|comments?|beskrivning|beskrivelse|beschreibung"
    r"|orsak|a?arsag",
}
_COMPILED = {role: re.compile(pattern) for role, pattern in _PATTERNS.items()}
_TIME_OF_DAY = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?")
_SAMPLE_ROWS = 200
# A table that also has wind or energy is a log only if this many of its time steps differ.
_MIN_DISTINCT_STEPS = 5


def event_roles(layout: TableLayout) -> Roles:
    """Return the columns in each role, if the table is read as a status log.

    A `status` column may hold codes, messages, severities or on and off; only its cells tell.
    """
    mapped = {r: layout.roles[r] for r in mapped_headers(layout.sheet.options) if r in layout.roles}
    taken = {at for columns in mapped.values() for at in columns}
    usual = {at: role for role in (*TIME_ROLES, *ID_ROLES) for at in layout.roles.get(role, [])}
    found = defaultdict(list)
    for at, header in enumerate(layout.headers):
        key = name_key(without_brackets(header))
        own = next((role for role, pattern in _COMPILED.items() if pattern.fullmatch(key)), None)
        # "Stop" is an end here, as in any table.
        role = usual[at] if own == "status" and at in usual else own or usual.get(at)
        if role and at not in taken:
            found[role].append(at)
    roles = {**found, **mapped}
    if "time" in mapped and "start" not in mapped:
        roles.pop("start", None)
    return roles


def fits_event_log(roles: Roles) -> bool:
    """Return whether the columns say when something happened, and what it was or how long."""
    has_time = not roles.keys().isdisjoint(("start", "time", "date"))
    what = ("code", "message", "status", "category", "remark", "stop", "duration")
    return has_time and not roles.keys().isdisjoint(what)


def is_event_log(layout: TableLayout) -> bool:
    """Return whether a table is a status log, as far as its headers and first rows show.

    A logger's or a turbine's records may have a status too, but they come at even steps.
    """
    if layout.has("sensor", *SIZE_ROLES) or not fits_event_log(roles := event_roles(layout)):
        return False
    has_periods = not roles.keys().isdisjoint(("stop", "duration"))
    is_named = not roles.keys().isdisjoint(("code", "message", "status", "category"))
    if not is_named and not (has_periods and {"remark", "asset_id"} <= roles.keys()):
        return False
    starts = _seconds_of_day(layout, [*roles.get("start", []), *roles.get("time", [])])
    stops = _seconds_of_day(layout, roles.get("stop", []))
    uneven = _uneven_steps(pairwise(start for start in starts if start is not None))
    if layout.wind or layout.has(*ENERGY_ROLES, "power_kw"):
        has_text = not roles.keys().isdisjoint(("code", "message"))
        has_uneven_lengths = _uneven_steps(zip(starts, stops, strict=True)) > 1
        return has_uneven_lengths or (uneven >= _MIN_DISTINCT_STEPS and (has_text or has_periods))
    if has_periods:
        return any(start is not None for start in starts) or "asset_id" in roles
    known = {at for columns in roles.values() for at in columns}
    return uneven > 1 or all(at in known for at, name in enumerate(layout.headers) if name)


def _uneven_steps(pairs: Iterable[tuple[int | None, int | None]]) -> int:
    """Count the distinct steps between pairs of times of day. It is 0 if most steps repeat."""
    steps = [(b - a) % 86_400 for a, b in pairs if a is not None and b is not None and a != b]
    return len(set(steps)) if len(set(steps)) > len(steps) / 2 else 0


def _seconds_of_day(layout: TableLayout, columns: list[int]) -> list[int | None]:
    """Return the time of day that these columns give in each of the first rows."""
    rows = layout.sheet.rows[layout.first_row :][:_SAMPLE_ROWS]
    texts = (" ".join(row[at] for at in columns if at < len(row)) for row in rows)
    times = map(_TIME_OF_DAY.search, texts)
    return [3600 * int(t[1]) + 60 * int(t[2]) + int(t[3] or 0) if t else None for t in times]
