"""Read what each row of a status log means: its code, message, severity and category."""

import re
from collections.abc import Mapping
from typing import TypeVar

import polars as pl

from windyield.common.event_categories import EVENT_CATEGORIES, EventCategory, Severity
from windyield.etl.columns.roles import Roles
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key, quote, quote_list

Meaning = TypeVar("Meaning")

# Each pattern must match a whole cell, less its spaces. Words that leave open who is responsible,
# such as "manual stop", are left to the project file.
_USUAL_WORDS: dict[EventCategory, str] = {
    "full performance": "(system|turbine)?ok|run(ning)?|(turbine)?(in|normal)?operation(al)?"
    "|operating|production|producing|generating|normal|iaogfp",
    "partial performance": "derat(ed|ing)|degraded|iaogpp",
    "technical standby": "cable(unwind|untwist)(ing)?|untwisting|selftest|iaongts",
    "out of environmental specification": "environment(al)?|ambient|weather|calm|storm|ic(e|ing)"
    "|(externalstop)?(low|high|no|lackof)wind(speed)?|waitingforwind|iaongen",
    "requested shutdown": "curtail(ed|ment)|(owner|customer)(stop)?|iaongrs",
    "out of electrical specification": "(externalstop)?(grid|mains|utility)"
    "(fault|failure|loss|outage|error)?|iaongel",
    "scheduled maintenance": "(scheduled|planned|preventive|annual|yearly)?(maintenance|service)"
    "|ianosm",
    "planned corrective action": "retrofit|ianopca",
    "forced outage": "(turbine|technical)?(fault|failure|error)|manufacturer|breakdown|repair"
    "|(unscheduled|unplanned|corrective)(maintenance|service)|ianofo",
    "suspended": "ianos",
    "force majeure": "iafm",
    "information unavailable": "no(data|communication|connection)|communication(loss)?|iu",
}
# The standard's own names may be followed by a subcategory.
_CATEGORIES = {name: f"{name_key(name)}.*|{_USUAL_WORDS[name]}" for name in EVENT_CATEGORIES}
_SEVERITIES: dict[Severity, str] = {
    "stop": "stopp?(ed)?|fault|error|alarm|trip|shutdown|emergency(stop)?|larm|fehler|storung",
    "warning": "warn(ing|ung)?|varning|advarsel",
    "information": "info(rmation(al)?)?|notice",
}
_TRUE, _FALSE = "1|true|yes", "0|false|no"
_IS_ON = {
    True: f"{_TRUE}|on|set|active|activated|raised?|start(ed)?|begin|came|come|incoming|kommt",
    False: f"{_FALSE}|off|reset|inactive|deactivated|clear(ed)?|end(ed)?|went|gone?|outgoing|geht",
}


def read_meanings(table: Table, roles: Roles, has_ends: bool) -> dict[str, pl.Series]:
    """Return each row's code, message, categories and severity, and `is_on` if the log has it."""
    roles = _with_status_placed(table, roles, has_ends)
    if not has_ends and roles.keys().isdisjoint(("code", "message", "category")):
        raise table.error("no column says what happened", "Name it with --column message=HEADER.")
    code = _read_code(table, roles)
    message = _first_text(table, roles.get("message", []), "message")
    # The standard's category comes before the vendor's own, wherever the two columns stand.
    columns = sorted(roles.get("category", []), key=lambda at: not _is_iec(table.headers[at]))
    texts = [_first_text(table, [at], "category") for at in columns]
    categories = [_translate(text, _CATEGORIES, pl.String()) for text in (*texts, message)]
    own = [text for at, text in zip(columns, texts, strict=True) if not _is_iec(table.headers[at])]
    meanings = {
        "code": code,
        "message": message,
        "vendor_category": pl.select(
            pl.coalesce(*own, *texts, message.clear(len(code)))
        ).to_series(),
        "category": pl.select(pl.coalesce(categories)).to_series(),
        "severity": _read_severity(table, roles),
    }
    if "transition" in roles and not has_ends:
        column = roles["transition"][0]
        is_on = _translate(_first_text(table, [column], "transition"), _IS_ON, pl.Boolean())
        table.pass_over(table.text(column).str.contains(r"(?i)^(ack|quitt)"))
        table.reject(is_on.is_null(), "{} is neither on nor off", column)
        meanings["is_on"] = is_on
    return meanings


def _is_iec(header: str) -> bool:
    return "iec" in header.lower()


def _with_status_placed(table: Table, roles: Roles, has_ends: bool) -> Roles:
    """Give the columns with a vague header, such as Status, the role that their cells show."""
    placed = {role: list(columns) for role, columns in roles.items()}
    vague = placed.pop("status", [])
    if "transition" not in table.options.columns:
        vague += placed.pop("transition", [])
    for column in vague:
        text = table.text(column).filter(table.kept).drop_nulls()
        is_named = not placed.keys().isdisjoint(("code", "message", "remark")) or len(vague) > 1
        switches = _translate(text, _IS_ON, pl.Boolean())
        if text.is_empty():
            continue
        if is_named and switches.count() > 0.6 * len(text):
            # Beside an end, it only says whether the event is over.
            found = [] if has_ends else ["transition"]
        elif text.str.contains(r"^[-\d.: ]+$").all():
            found = ["code"]
        elif is_named and _translate(text, _SEVERITIES, pl.String()).count() > len(text) / 2:
            found = ["severity", "category"]
        else:
            found = ["severity", "category" if "message" in placed else "message"]
        for role in found:
            placed.setdefault(role, [column])
    if "message" not in placed and "remark" in placed:
        placed["message"] = [max(placed["remark"], key=lambda at: table.text(at).count())]
    return placed


def _first_text(table: Table, columns: list[int], role: str) -> pl.Series:
    """Return the text of the first of these columns, or nulls if there is none."""
    if not columns:
        return pl.Series(dtype=pl.String).clear(table.height)
    if all(at != columns[0] for at, _ in table.uses):
        table.use(columns[0], role)
    text = table.text(columns[0]).str.replace_all(r"\s+", " ")
    return text.replace(["-", "NULL", "NaN", "nan", "N/A"], None)


def _read_code(table: Table, roles: Roles) -> pl.Series:
    """Return each row's code. A main code and a subcode are joined by a colon."""
    # An "Event ID" beside a code numbers the rows.
    columns = sorted(roles.get("code", []), key=lambda at: name_key(table.headers[at])[-2:] == "id")
    parts = [
        _first_text(table, each, "code").str.replace(r"^(\d+)[.,]0$", "$1")
        for each in (columns, roles.get("subcode", []))
    ]
    main = parts[0].str.replace(r" ?: ?", ":")
    return main if main.str.contains(":").any() else (main + ":" + parts[1]).fill_null(main)


def _read_severity(table: Table, roles: Roles) -> pl.Series:
    """Return whether each event is a stop, a warning or information, where the log says so."""
    columns = roles.get("severity", [])
    text = _first_text(table, columns, "severity")
    if columns and name_key(table.headers[columns[0]]) == "stopping":
        return _translate(text, {"stop": _TRUE, "warning": _FALSE}, pl.String())
    severity = _translate(text, _SEVERITIES, pl.String())
    is_only_severity = columns and columns[0] not in roles.get("message", []) + roles.get(
        "category", []
    )
    unknown = text.filter(severity.is_null() & table.kept).drop_nulls().unique().sort()
    if is_only_severity and len(unknown):
        table.note(
            f"In {quote(table.headers[columns[0]])}, these do not say whether the turbine stops: "
            f"{quote_list(unknown, 4)}."
        )
    return severity


def _translate(text: pl.Series, patterns: Mapping[Meaning, str], dtype: pl.DataType) -> pl.Series:
    """Return the meaning whose pattern matches each cell, or null. "Grid (4)" counts as "Grid"."""

    def meaning(cell: str) -> Meaning | None:
        key = name_key(re.sub(r"\(\d+\)$", "", cell))
        return next((name for name, words in patterns.items() if re.fullmatch(words, key)), None)

    distinct = text.drop_nulls().unique()
    meanings = pl.Series([meaning(cell) for cell in distinct], dtype=dtype)
    return text.replace_strict(distinct, meanings, default=None, return_dtype=dtype)
