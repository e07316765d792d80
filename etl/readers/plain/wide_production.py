"""Read production tables with one column for each month, such as Vindstat's Allmonth."""

import re

import polars as pl

from windyield.etl.cells.numbers import resolution
from windyield.etl.columns.energy import check_not_cumulative, read_amounts, unit_used
from windyield.etl.columns.ids import id_column, row_ids
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.month_columns import month_columns
from windyield.etl.columns.roles import ID_ROLES
from windyield.etl.columns.value_meanings import (
    MONTH_H,
    check_is_actual_output,
    check_no_multiplier,
    check_period,
    keep_measured_rows,
)
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.merging import indexed_frame, one_per_key
from windyield.etl.readers.assembly.table_reading import build_reading, note_unused_columns
from windyield.etl.readers.plain import assets
from windyield.etl.readers.plain.production import drop_empty_rows
from windyield.etl.reading import Reading
from windyield.etl.words import name_key, quote, strip_accents

_DOWNTIME = re.compile(r"(?i)down.?time|hindertid|stopp?tid|still?e?stand|driftstop")
_OTHER_TOPIC = re.compile(
    r"(?i)availab|tillganglig|radighed|curtail|inde(x|ks)|wind.?speed|vindhastig|budget|forecast"
)
_ENERGY_TOPIC = re.compile(r"(?i)produ[ck]tion(?!s?.?inde)|energ[yi](?!.?inde)|[kmg]wh")


def read(layout: TableLayout, format: str = "wide production table") -> Reading:
    """Read each asset's monthly energy or downtime, and any asset properties."""
    table = layout.table()
    keep_measured_rows(table)
    ids = row_ids(table, id_column(table, layout, *ID_ROLES), "asset_id", table.options.asset)
    role = _value_role(table)
    parts, resolution_kwh = [], 1e9
    for column, months in month_columns(table, layout).items():
        values, unit_size = read_amounts(table, column, role)
        parts.append(indexed_frame(asset_id=ids, month=months, **{role: values}))
        resolution_kwh = min(resolution_kwh, resolution(values / unit_size) * unit_size)
    properties = assets.read_from_production_table(table, layout, ids)
    note_unused_columns(table)
    frame = one_per_key(
        table, drop_empty_rows(pl.concat(parts)), ["asset_id", "month"], "an asset's month"
    )
    if role == "energy_kwh":
        first = layout.months[0]
        check_is_actual_output(table, first, role, is_wide=True)
        check_no_multiplier(table, first, role, unit_used(table, first))
        check_period(table, first, unit_used(table, first), MONTH_H, is_wide=True)
        check_not_cumulative(table, frame, "month", table.options.kind == "production")
        frame = frame.with_columns(resolution_kwh=resolution_kwh)
    if {"effekt", "fabrikat", "nr"} <= set(map(name_key, table.headers)):
        format = "Vindstat Allmonth"
    return build_reading(
        table, format, production=frame, assets=properties, clock="calendar months"
    )


def _value_role(table: Table) -> str:
    """Decide from the sheet name, titles and file name whether values are energy or downtime.

    The headers are months, so they do not say. Raise if the text names something else, such as
    availability.
    """
    for text in (table.sheet.title or "", " ".join(table.titles), table.source.name.split("/")[-1]):
        if _DOWNTIME.search(text):
            table.note("The values were loaded as downtime, which the title or the name says.")
            return "downtime_h"
        if _ENERGY_TOPIC.search(text):
            break
        if (
            other := _OTHER_TOPIC.search(strip_accents(text))
        ) and table.options.kind != "production":
            problem = f"its title or name ({quote(text)}) speaks of {other[0]}..., not of energy"
            raise table.error(problem, "Pass --kind production if it is energy, or --kind index.")
    return "energy_kwh"
