"""Finds what the user named, or says what there is instead; and names stations for people."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from windyield.common.errors import WindyieldError
from windyield.common.wording import station_name
from windyield.etl.warehouse.database import Database


def require_known(name: str, known: Collection[str], what: str, remedy: str) -> None:
    """Raise unless `name` is among `known`. `remedy` says how to get one when there is none."""
    if name in known:
        return
    if not known:
        raise WindyieldError(f"There is no {what} {name!r}, nor any other. {remedy}")
    if close := get_close_matches(name, known, n=3, cutoff=0.7):
        hint = f"Did you mean {' or '.join(close)}?"
    else:
        more = f" and {len(known) - 8:,} more" if len(known) > 8 else ""
        hint = f"Choose from {', '.join(sorted(known)[:8])}{more}."
    raise WindyieldError(f"There is no {what} {name!r}. {hint}")


def station_label(db: Database, station_id: str) -> str:
    """What people call a station: a node by its product and position, another by its name."""
    name = db.value("SELECT name FROM stations WHERE station_id = $id", id=station_id)
    return station_name(station_id, name)


def station_source(db: Database, station_id: str) -> str:
    """The reanalysis that a station comes from, such as merra2, or "" if that is not known."""
    query = "SELECT name FROM stations WHERE station_id = $id AND kind = 'reanalysis'"
    product = re.match(
        r"(?i)(merra-?2|era5)(?![a-z0-9])", db.value(query, id=station_id) or station_id
    )
    return product[1].lower().replace("-", "") if product else ""
