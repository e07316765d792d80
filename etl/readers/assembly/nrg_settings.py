"""Parse the site details and channel settings that both of NRG's text exports have."""

import re

from windyield.etl.cells.free_text import metres_in, value_after_key
from windyield.etl.columns.measures import quantity_of_unit
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import Quantity, Station

# Sensors that share a unit with wind or air measurements, but measure something else.
_OTHER_SENSORS = re.compile(
    r"(?i)vert|propell|inclin|tilt|compass|solar|\bpv|panel|module|soil|batt|dew|chill"
)


def channel_settings(text: str) -> dict[int, str]:
    """Return the settings text for each channel number, the latest if a channel was changed."""
    parts = re.split(r"(?im)^Channel *[:#] *(\d+)$", text)
    return {int(number): block for number, block in zip(parts[1::2], parts[2::2], strict=True)}


def quantity_of(settings: str, unit: str) -> Quantity | None:
    """Return the quantity that a channel measures, from its unit, or None for other sensors."""
    return (
        None
        if _OTHER_SENSORS.search(value_after_key(settings, "Description"))
        else quantity_of_unit(unit)
    )


def station_from_header(text: str, digits: int, in_feet: bool) -> Station:
    """Return the mast that the header describes, with its number zero-padded to `digits`."""
    number = value_after_key(text, "Site Number|Site #")
    return parse_station(
        # A spreadsheet drops leading zeros.
        number and number.zfill(digits),
        "mast",
        value_after_key(text, "Site Description|Site Desc"),
        value_after_key(text, "Latitude"),
        value_after_key(text, "Longitude"),
        metres_in(value_after_key(text, "(?:Site )?Elevation"), "ft" if in_feet else "m"),
    )
