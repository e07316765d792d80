"""What NRG's two text exports share: the site, and a block of settings for each channel."""

import re

from windyield.etl.cells.facts import fact, metres_in
from windyield.etl.columns.measures import quantity_of_unit
from windyield.etl.readers.assembly.stations import station_at
from windyield.etl.reading import Quantity, Station

# Sensors whose unit is one of the wind's or the air's, but which measure something else.
_OTHER_SENSORS = re.compile(
    r"(?i)vert|propell|inclin|tilt|compass|solar|\bpv|panel|module|soil|batt|dew|chill"
)


def channel_settings(text: str) -> dict[int, str]:
    """Each channel's block. Of a channel that was changed, the last."""
    parts = re.split(r"(?im)^Channel *[:#] *(\d+)$", text)
    return {int(number): block for number, block in zip(parts[1::2], parts[2::2], strict=True)}


def quantity_of(settings: str, unit: str) -> Quantity | None:
    return None if _OTHER_SENSORS.search(fact(settings, "Description")) else quantity_of_unit(unit)


def site_of(text: str, digits: int, in_feet: bool) -> Station:
    number = fact(text, "Site Number|Site #")
    return station_at(
        # A spreadsheet drops the zeros in front.
        number and number.zfill(digits),
        "mast",
        fact(text, "Site Description|Site Desc"),
        fact(text, "Latitude"),
        fact(text, "Longitude"),
        metres_in(fact(text, "(?:Site )?Elevation"), "ft" if in_feet else "m"),
    )
