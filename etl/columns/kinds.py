"""Decide from its columns what kind of table it is: production, a wind series, assets and so on."""

import re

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
_STATION = re.compile(r"(?i)station|node|mast")
_TIMES = ("time", "month", "date", "start", "stop", "day_of_year")
# What each kind needs when the user names it: a column in one of the roles of each group.
NEEDED_ROLES: dict[Kind, list[tuple[str, ...]]] = {
    "series": [_TIMES, ("speed",)],
    "production": [_TIMES, ("energy_kwh", "power_kw", *ENERGY_ROLES)],
    "assets": [
        ID_ROLES,
        (
            "rated_kw",
            "latitude",
            "x",
            "square_id",
            "height_m",
            "power_kw",
            *_ASSET_PROPERTIES,
            "model",
            "ground_m",
            "offshore",
            "decommissioned",
        ),
    ],
    "index": [_TIMES, INDEX_ROLES],
    "atlas": [("longitude", "x"), ("latitude", "y"), ("speed",)],
    "flags": [("start",), ("stop",)],
    "power-curve": [("speed",), ("power_kw",)],
    "events": [("start", "time", "date"), ("message", "code")],
}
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
    # Named places are turbines, unless they are dated or called stations.
    names = [layout.headers[at] for at in layout.roles.get("name", [])]
    is_named = bool(names) and not is_timed and not has("station_id")
    is_named = is_named and not any(map(_STATION.search, names)) and not layout.wind
    is_located = (
        (has("asset_id", "id") or is_named)
        and (has_coordinates or has("square_id"))
        and not has_speed
    )
    fits: dict[Kind, bool] = {
        "flags": has("sensor") and has("start") and has("stop") and not layout.wind,
        "production": is_wide or (is_timed and is_metered),
        "index": is_timed and has(*INDEX_ROLES) and (has("month") or not layout.wind),
        "series": is_timed and bool(layout.wind),
        "assets": has(*ID_ROLES) and (has(*_ASSET_PROPERTIES) or is_located),
        "power-curve": bool(speeds_in_headers(layout))
        or (not is_timed and has_speed and (has("power_kw") or any(map(is_power, layout.headers)))),
        "atlas": not is_timed and has_coordinates and has_speed,
    }
    return [kind for kind, is_fit in fits.items() if is_fit]


def missing_roles(layout: TableLayout, kind: Kind) -> list[tuple[str, ...]]:
    """Return the groups of `NEEDED_ROLES` that a table has no column for."""
    if kind == "production" and len(layout.months) > 2:
        return [] if layout.has(*ID_ROLES) else [("asset_id",)]
    present = layout.wind.union(layout.roles)
    if not layout.is_timed:
        present -= {"day_of_year"}
    return [roles for roles in NEEDED_ROLES[kind] if present.isdisjoint(roles)]


def _fits_named_kind(layout: TableLayout, kind: Kind) -> bool:
    """Return whether a table has what a kind that the user has named needs, or can do without."""
    missing = missing_roles(layout, kind)
    can_do_without: dict[Kind, bool] = {
        "events": fits_event_log(event_roles(layout)),
        # Each column may be an asset's.
        "production": layout.is_timed,
        "index": bool(layout.months) or (layout.is_timed and bool(layout.wind)),
        "assets": missing == [ID_ROLES],
        "power-curve": layout.has("power_kw") and len(layout.headers) == 2,
    }
    return not missing or can_do_without.get(kind, False)


def speeds_in_headers(layout: TableLayout) -> dict[int, float]:
    """Return the wind speed that heads each column, in a table with one power curve in each row.

    For any other table, the result is empty.
    """
    headers = layout.headers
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
    is_named |= layout.sheet.options.kind == "power-curve"
    return speeds if is_named and roles.isdisjoint(TIME_ROLES) else {}
