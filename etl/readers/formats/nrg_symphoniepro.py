"""Read the text export of NRG's SymphoniePRO, from the desktop program or NRG Cloud."""

import re
from collections.abc import Iterator

from windyield.common.errors import NotDataError
from windyield.etl.cells.directions import COMPASS
from windyield.etl.cells.free_text import metres_in, number_in, value_after_key
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.cells.times.zones import zone_in
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure, with_statistic
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly import nrg_settings
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.reading import Reading

_TITLE = r"^NRG (Systems Symphonie|Export Service)"
_HEADER = r"^Timestamp\|(.*\|)?Ch\d+_"
# Ch1_Anem_58.00m_NW_Avg_m/s, or Ch1_Anem___Avg_m/s where no height and bearing were entered.
_COLUMN = re.compile(
    r"(?i)(Ch(\d{1,4})_.+?_(-?[\d.,]+(?:m|ft)|)_([NSEW]*))_(Avg|SD|Min|Max|Samples)_(.+)"
)


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has SymphoniePRO's title line or column names."""
    return top_matches(source, options, rf"{_TITLE}|{_HEADER}[^|]*_[NSEW]*_Avg_")


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the measurements. The logger's diagnostic, event and communication logs are refused."""
    if top_matches(source, options, r"^Data Type:\|(Diag|Event|Comm)"):
        raise NotDataError(source.name, "it is the logger's own log, and holds no measurements")
    preamble = read_preamble(source, options, _HEADER)
    text, table = preamble.text, preamble.table()
    times = read_times(
        table, [0], TimeConvention(zone_in(value_after_key(text, "Time Zone")), "start")
    )
    is_imperial = (
        value_after_key(text, "Site Units").lower().startswith(("imperial", "english", "us"))
    )
    station = nrg_settings.station_from_header(text, 6, is_imperial)
    measures = choose_measures(table, list(_measures(table, nrg_settings.channel_settings(text))))
    return series_reading("NRG SymphoniePRO", table, times, station, measures)


def _measures(table: Table, settings: dict[int, str]) -> Iterator[Measure]:
    """Yield the wind and air columns, with height, unit and boom orientation."""
    matches = table.matching(_COLUMN)
    means = {match[1]: match[0] for match in matches.values() if match[5].lower() == "avg"}
    for column, match in matches.items():
        sensor, number, height, compass_point, statistic, unit = match.groups()
        channel_text = settings.get(int(number), "")
        quantity = with_statistic(nrg_settings.quantity_of(channel_text, unit), statistic)
        if quantity is None:
            continue
        boom_deg = number_in(value_after_key(channel_text, "Bearing"))
        if boom_deg is None:
            boom_deg = COMPASS.get(compass_point.lower())
        mean = None if statistic.lower() == "avg" else means.get(sensor)
        yield Measure(
            column=column,
            name=match[0],
            quantity=quantity,
            unit=unit,
            height_m=metres_in(height) or None,
            boom_deg=boom_deg,
            sensor=mean,
        )
