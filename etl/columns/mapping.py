"""Apply --column, with which the user overrides the roles that headers suggest."""

import re
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches

from windyield.common.errors import UsageError
from windyield.etl.columns.roles import ROLES, THRUST_HEADER, Roles, role_of
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.words import name_key, quote, quote_list

_ALIASES = {
    "asset": "asset_id",
    "station": "station_id",
    "lat": "latitude",
    "lon": "longitude",
    "energy": "energy_kwh",
    "downtime": "downtime_h",
    "power": "power_kw",
    "setpoint": "setpoint_kw",
    "state": "status",
    "end": "stop",
    "height": "height_m",
}
_TURBINE_WORDS = re.compile(r"(?i)turbine|wtg|pitch|rotor|nacelle")
_BARE_P = re.compile(r"(?i)p(el|e|wr)?")
_MEAN_P = re.compile(r"(?i)p[ _]?(avg|mean)")


def mapped_headers(options: ReadOptions) -> dict[str, Sequence[str]]:
    """Return the headers that --column gives each role. An unknown role raises UsageError."""
    mapped = {_ALIASES.get(role, role): headers for role, headers in options.columns.items()}
    for role in mapped.keys() - set(ROLES):
        close = get_close_matches(role, ROLES, 1)
        hint = (
            f"Did you mean {close[0]}?" if close else f"The roles are {', '.join(sorted(ROLES))}."
        )
        raise UsageError(f"--column has no role {role!r}. {hint}")
    return mapped


def assign_roles(headers: Sequence[str], options: ReadOptions) -> Roles:
    """Return the columns in each role. Those that --column maps replace those found by header."""
    column_by_name = {
        name_key(header) or header: index for index, header in enumerate(headers) if header
    }
    column_by_name |= {header: index for index, header in enumerate(headers)}
    mapped = {
        role: [column_by_name.get(name, column_by_name.get(name_key(name), -1)) for name in names]
        for role, names in mapped_headers(options).items()
    }
    mapped = {role: columns for role, columns in mapped.items() if -1 not in columns}
    taken = {column for columns in mapped.values() for column in columns}
    found = defaultdict(list)
    for column, header in enumerate(headers):
        if column not in taken and header and (role := role_of(header)):
            found[role].append(column)
    # Swedish Stopptid is a stop time if there is also a start, and otherwise downtime.
    stops = [name_key(headers[column]) for column in found.get("stop", [])]
    if stops in (["stopptid"], ["stoptid"]) and "month" in found and "start" not in found:
        found["downtime_h"] += found.pop("stop")
    # P is a pressure on a mast, and the power among a turbine's signals or in a curve.
    is_turbine = options.asset or any(map(_TURBINE_WORDS.search, headers))
    is_curve = options.kind == "power-curve" or any(map(THRUST_HEADER.fullmatch, headers))
    if "power_kw" not in found and (is_turbine or is_curve):
        pattern = _BARE_P if is_curve else _MEAN_P
        means = [
            at for at, name in enumerate(headers) if pattern.fullmatch(name) and at not in taken
        ]
        found |= {"power_kw": means} if means else {}
    return {**found, **mapped}


def column_named(table: Table, header: str) -> int:
    """Find a column by its header: exactly, else ignoring case, else ignoring punctuation too.

    A table without such a column is refused.
    """
    for key in (str, str.lower, name_key):
        found = [at for at, name in enumerate(table.headers) if key(name) == key(header) != ""]
        if found:
            return found[0]
    remedy = f"Its columns are {quote_list(filter(None, table.headers), 30)}."
    raise table.error(f"it has no column {quote(header)}", remedy)
