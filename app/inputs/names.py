"""Check the names that users give, and look up the display names of stations."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from windyield.common.errors import WindyieldError
from windyield.common.wording import station_name
from windyield.etl.warehouse.database import Database

_PRODUCT = re.compile(r"(?i)(merra-?2|era5)(?![a-z0-9])")


def require_known(name: str, known: Collection[str], what: str, remedy: str) -> None:
    """Raise unless `name` is among `known`, and suggest names that are.

    `what` is the noun for such a thing. `remedy` says how to get one when there is none at all.
    """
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


def station_names_and_products(db: Database) -> dict[str, tuple[str, str]]:
    """Return each station's display name and its reanalysis product, or "" if it has none."""
    found = {}
    query = "SELECT station_id, name, kind FROM stations"
    for station_id, name, kind in db.rows(query):
        product = _PRODUCT.match(name if name and kind == "reanalysis" else station_id)
        found[station_id] = (
            station_name(station_id, name),
            product[1].lower().replace("-", "") if product else "",
        )
    return found


def station_label(db: Database, station_id: str) -> str:
    """Return a station's display name."""
    return station_names_and_products(db)[station_id][0]
