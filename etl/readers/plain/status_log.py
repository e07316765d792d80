"""Read a turbine's status log: its alarms, or its changes of state."""

import re

import polars as pl

from windyield.etl.columns.event_columns import event_roles
from windyield.etl.columns.events.meanings import read_meanings
from windyield.etl.columns.events.times import read_event_times
from windyield.etl.columns.ids import row_ids
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly import event_endings
from windyield.etl.readers.assembly.table_reading import build_reading, note_unused_columns
from windyield.etl.readers.plain.production import turbine_in_titles
from windyield.etl.reading import Reading
from windyield.etl.words import quote

_LOG_WORDS = re.compile(
    r"(?i)(?<![a-z])(?:(?:tbl|status(?:es)?|states?|events?|alarms?|faults?|errors?|stops?|logs?"
    r"|logbook|history|list|data|export|larm|warnings?)+|(?:sheet|blad|ark|tabelle) ?\d+)(?![a-z])"
)
# A date in a name, and all that follows it.
_FROM_DATE = re.compile(r"(?<![^\W_])(19|20)\d\d(\d\d){0,2}(?!\d).*")
# Beside a turbine's column, "Id" numbers the events and "Plant" names the farm.
_ID_ROLES = ("asset_id", "station_id", "plant_id", "name")


def read(layout: TableLayout) -> Reading:
    """Read the events, each with its asset, its times and what it means."""
    table, roles = layout.table(), event_roles(layout)
    ids = _read_ids(table, roles)
    times = read_event_times(table, layout, roles, ids)
    meanings = read_meanings(table, roles, has_ends=times.end_utc is not None)
    rows = table.select(
        asset_id=ids,
        start_utc=times.start_utc,
        end_utc=times.start_utc.clear(table.height) if times.end_utc is None else times.end_utc,
        **meanings,
    )
    table.require_rows()
    if times.is_newest_first:
        rows = rows.reverse()
    if "is_on" in meanings:
        events, how = event_endings.from_on_and_off(table, rows), "an event lasts from on to off"
    elif times.end_utc is None:
        events, how = event_endings.from_states(table, rows), "a state lasts until the next"
    else:
        events, how = event_endings.from_periods(table, rows), "events with their own ends"
    note_unused_columns(table)
    return build_reading(table, "status log", events=events, clock=f"{times.zone}, {how}")


def _read_ids(table: Table, roles: dict[str, list[int]]) -> pl.Series:
    """Return each row's asset: that of --asset, a column, the title, the sheet or the file."""
    mapped = mapped_headers(table.options)
    given = table.options.asset
    named = [role for role in (*_ID_ROLES, "id") if role in mapped and role in roles]
    if not named and "asset_id" not in roles:
        given = given or turbine_in_titles(table)
    if not named and ("asset_id" in roles or not given):
        named = [role for role in _ID_ROLES if role in roles]
    if named:
        return row_ids(table, roles[named[0]][0], "asset_id", given)
    if not given:
        sheet = table.sheet
        title = _without_log_words(sheet.title or "") if sheet.other_sheets else ""
        given = title or _without_log_words(stem := table.source.stem()) or stem
        origin = "sheet" if title else "file"
        table.note(f"It was loaded as {quote(given)}, after the {origin}'s name (--asset).")
    return row_ids(table, None, "asset_id", given)


def _without_log_words(name: str) -> str:
    """Return the turbine in a name: Status_T01_2023-05 gives T01."""
    return _FROM_DATE.sub("", _LOG_WORDS.sub("", name)).strip(" _-.")
