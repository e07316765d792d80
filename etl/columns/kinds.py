"""Decide from its columns what kind of table it is: production, a wind series, assets and so on."""

import re
from collections.abc import Sequence

from windyield.etl.columns.event_columns import event_roles, fits_event_log, is_event_log
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.roles import (
    ENERGY_ROLES,
    ID_ROLES,
    INDEX_ROLES,
    SIZE_ROLES,
    TIME_ROLES,
    is_power,
    role_of,
)
from windyield.etl.options import Kind, ReadOptions

_ASSET_PROPERTIES = (*SIZE_ROLES, "commissioned", "make")
_SPEED_HEADER = re.compile(r"(\d\d?(?:[.,]\d+)?)(?: ?\(?m/s\)?)?")


def table_kind(layout: TableLayout, options: ReadOptions) -> Kind | None:
    """Return the kind of table that a layout is, or None if it fits none.

    With --kind, only that kind is considered.
    """
    kinds = _possible_kinds(layout)
    if options.kind:
        return (
            options.kind
            if options.kind in kinds or _fits_named_kind(layout, options.kind)
            else None
        )
    if is_event_log(layout) and not {"assets", "power-curve"} & set(kinds):
        return "events"
    if {"production", "series"} <= set(kinds):
        is_mapped = not mapped_headers(options).keys().isdisjoint((*ENERGY_ROLES, "power_kw"))
        is_monthly = not layout.has("time", "date", "day") and layout.has("month")
        return "production" if options.asset or is_mapped or is_monthly else "series"
    return kinds[0] if kinds else None


def _possible_kinds(layout: TableLayout) -> list[Kind]:
    """Return every kind of table that the columns fit, in order of preference."""
    has, is_timed = layout.has, layout.is_timed
    has_coordinates = (has("x") and has("y")) or (has("latitude") and has("longitude"))
    has_speed = "speed" in layout.wind
    is_wide = bool(layout.months) and has(*ID_ROLES, "year", "month")
    # In a table with a rotor diameter, a power is the rated power.
    is_metered = has(*ENERGY_ROLES) or (has("power_kw") and not has("rotor_diameter_m"))
    is_located = has("asset_id", "id") and (has_coordinates or has("square_id")) and not has_speed
    fits: dict[Kind, bool] = {
        "flags": has("sensor") and has("start") and has("stop") and not layout.wind,
        "production": is_wide or (is_timed and is_metered),
        "index": is_timed and has(*INDEX_ROLES) and (has("month") or not layout.wind),
        "series": is_timed and bool(layout.wind),
        "assets": has(*ID_ROLES) and (has(*_ASSET_PROPERTIES) or is_located),
        "power-curve": bool(speeds_in_headers(layout.headers))
        or (not is_timed and has_speed and any(map(is_power, layout.headers))),
        "atlas": not is_timed and has_coordinates and has_speed,
    }
    return [kind for kind, is_fit in fits.items() if is_fit]


def _fits_named_kind(layout: TableLayout, kind: Kind) -> bool:
    """Return whether the columns meet the looser needs of a kind that the user has named."""
    has, is_timed = layout.has, layout.is_timed
    fits: dict[Kind, bool] = {
        "events": fits_event_log(event_roles(layout)),
        "flags": has("start") and has("stop"),
        "production": is_timed,
        "index": bool(layout.months) or (is_timed and bool(layout.wind)),
        "assets": has(*_ASSET_PROPERTIES, "latitude", "x", "square_id", "height_m", "power_kw"),
        "power-curve": has("power_kw") and len(layout.headers) == 2,
    }
    return fits.get(kind, False)


def speeds_in_headers(headers: Sequence[str]) -> dict[int, float]:
    """Return the wind speed that heads each column, in a table with one power curve in each row.

    For any other table, the result is empty.
    """
    matches = {at: _SPEED_HEADER.fullmatch(header) for at, header in enumerate(headers)}
    speeds = {at: float(match[1].replace(",", ".")) for at, match in matches.items() if match}
    values = list(speeds.values())
    if (
        len(values) < 4
        or values != sorted(set(values))
        or values[0] > 5
        or not 13 <= values[-1] <= 50
    ):
        return {}
    # Hours of the day and days of the month rise too, but beside a date.
    roles = {role_of(header) for header in headers}
    is_named = any(re.search(r"(?i)turbine|typ|model|curve|name", header) for header in headers)
    return speeds if is_named and roles.isdisjoint(TIME_ROLES) else {}
