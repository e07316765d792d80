"""Read what each row of a status log means: its code, message, severity and category."""

import re
from collections.abc import Mapping
from typing import TypeVar

import polars as pl

from windyield.common.event_categories import EVENT_CATEGORIES, EventCategory, Severity
from windyield.etl.columns.roles import Roles
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key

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
    "forced outage": "(turbine|technical)?(fault|failure|error)|manufacturer|oem|breakdown|repair"
    "|(unscheduled|unplanned|corrective)(maintenance|service)|ianofo",
    "suspended": "ianos",
    "force majeure": "iafm",
    "information unavailable": "no(data|communication|connection)|communication(loss)?|iu",
}
# The standard's own names may be followed by a subcategory.
_CATEGORIES = {name: f"{name_key(name)}.*|{_USUAL_WORDS[name]}" for name in EVENT_CATEGORIES}
_SEVERITIES: dict[Severity, str] = {
    "stop": "stopp?(ed)?|fault|error|alarm(log)?|trip|shutdown|emergency(stop)?|larm|storung",
    "warning": "warn(ing|ung)?(log)?|varning|advarsel",
    "information": "info(rmation(al)?)?|notice",
}
_TRUE, _FALSE = "1|true|yes", "0|false|no"
_STOPS: dict[Severity, str] = {"stop": _TRUE, "warning": _FALSE}
_BOOLEAN = f"(?i)^({_TRUE}|{_FALSE})$"
_COMES_AND_GOES = re.compile(r"(?i)off|active|transition")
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


def category_in(text: str) -> EventCategory | None:
    """Return the category that a text names in plain words, if it does."""
    return _meaning(text, _CATEGORIES)


def _is_iec(header: str) -> bool:
    return "iec" in header.lower()


def _with_status_placed(table: Table, roles: Roles, has_ends: bool) -> Roles:
    """Give the columns with a vague header, such as Status, the role that their cells show."""
    placed = {role: list(columns) for role, columns in roles.items()}
    remarks = placed.pop("remark", [])
    if described := [at for at in remarks if re.match(r"(?i)descr|bes|text", table.headers[at])]:
        placed.setdefault("message", described)
    vague = placed.pop("status", [])
    if "transition" not in table.options.columns:
        vague += placed.pop("transition", [])
    for column in vague:
        text = table.text(column).filter(table.kept).drop_nulls()
        others = [*placed.get("code", []), *placed.get("message", []), *vague, *remarks]
        subject = next((at for at in others if at != column), None)
        if text.is_empty():
            found = []
        elif subject is not None and _switches(table, column, subject):
            # Beside an end, it only says whether the event is over.
            found = [] if has_ends else ["transition"]
        elif text.str.contains(r"^[-\d.: ]+$").all():
            found = ["code"]
        elif column in roles.get("transition", []) or text.str.contains(_BOOLEAN).all():
            found = []
        else:
            is_severity = _translate(text, _SEVERITIES, pl.String()).count() > len(text) / 2
            has_message = "message" in placed or (is_severity and subject is not None)
            found = ["severity", "category" if has_message else "message"]
        for role in found:
            if role == "severity" or role not in placed:
                placed.setdefault(role, []).append(column)
    if remarks:
        placed.setdefault("message", [max(remarks, key=lambda at: table.text(at).count())])
    return placed


def _switches(table: Table, column: int, subject: int) -> bool:
    """Return whether a column turns the alarms that `subject` names on and off.

    True and false may instead mark the states that are faults. Then no alarm has both.
    """
    rows = table.select(text=table.text(column), subject=table.text(subject)).drop_nulls("text")
    is_on = _translate(rows["text"], _IS_ON, pl.Boolean())
    if is_on.count() <= 0.6 * len(is_on):
        return False
    is_named = _COMES_AND_GOES.search(table.headers[column])
    has_both = rows.n_unique() > rows["subject"].n_unique()
    return bool(is_named) or has_both or not rows["text"].str.contains(_BOOLEAN).all()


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
    severity = pl.Series(dtype=pl.String).clear(table.height)
    for column in roles.get("severity", []):
        is_flag = name_key(table.headers[column]) == "stopping"
        words = _STOPS if is_flag else _SEVERITIES
        found = _translate(_first_text(table, [column], "severity"), words, pl.String())
        severity = severity.fill_null(found)
    return severity


def _meaning(cell: str, patterns: Mapping[Meaning, str]) -> Meaning | None:
    """Return the meaning whose pattern matches a cell, or None. "Grid (4)" counts as "Grid"."""
    key = name_key(re.sub(r"\((\d+|\w)\)$", "", cell))
    return next((name for name, words in patterns.items() if re.fullmatch(words, key)), None)


def _translate(text: pl.Series, patterns: Mapping[Meaning, str], dtype: pl.DataType) -> pl.Series:
    """Return the meaning whose pattern matches each cell, or null."""
    distinct = text.drop_nulls().unique()
    meanings = pl.Series([_meaning(cell, patterns) for cell in distinct], dtype=dtype)
    return text.replace_strict(distinct, meanings, default=None, return_dtype=dtype)
