"""Read windPRO's text export of a meteo object, and flag its disabled records."""

import re
from collections.abc import Iterator

import polars as pl

from windyield.etl.cells.free_text import number_in, value_after_key
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.cells.times.zones import zone_in
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.columns.status_codes import rows_with_bad_status
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import Quantity, Reading

_HEADER = r"^TimeStamp\|.*UID_"
# Such as MeanWindSpeedUID_100.0m_B, before a bar and the signal's description and limits.
_SIGNAL = re.compile(r"([A-Za-z]+)UID_(\d+(?:[.,]\d+)?m[^|]*)(?:\|.*)?")
_QUANTITIES: dict[str, Quantity] = {
    "MeanWindSpeed": "speed",
    "StdDevWindSpeed": "speed_sd",
    "MaxWindSpeed": "speed_max",
    "MinWindSpeed": "speed_min",
    "TurbInt": "turbulence",
    "Direction": "direction",
    "StdDevDirection": "direction_sd",
    "Temperature": "temperature",
    "Pressure": "pressure",
    "RelativeHumidity": "humidity",
}


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a header row has windPRO's TimeStamp and signal columns."""
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the time series, with the date order, time zone and position in the header."""
    preamble = read_preamble(source, options, _HEADER)
    text = preamble.text
    row_below = next(iter(preamble.sheet.rows[len(preamble.rows) + 1 :]), [""])
    has_units = not any(row_below[:1])
    table = preamble.table(skip=1 if has_units else 0)
    units = [cell.strip("[]") for cell in row_below] if has_units else []
    units += [""] * len(table.headers)
    date_format = value_after_key(text, "Date time format").lower()
    zone = zone_in(" ".join(re.findall(r"(?im)^UTC offset.*", text)))
    times = read_times(
        table,
        [0],
        TimeConvention(
            zone, "start", date_format[0] == "d" if date_format[:1] in ("d", "m") else None
        ),
    )
    position = [re.search(rf"{key}:\s*(\S+)", text) for key in ("Latitude", "Longitude")]
    latitude, longitude = (match[1] if match else "" for match in position)
    name = value_after_key(text, "Description")
    station = parse_station("", "series", name, latitude, longitude)
    if number_in(value_after_key(text, r"Displacement height \[m\]:")):
        table.note(
            "Its displacement height was not applied: give it as the site's displacement_height_m."
        )
    measures = choose_measures(table, list(_measures(table, units)))
    doubtful = dict(_disabled_rows(table, measures))
    return series_reading("windPRO meteo", table, times, station, measures, doubtful=doubtful)


def _measures(table: Table, units: list[str]) -> Iterator[Measure]:
    """Yield the wind and air columns, linking each statistic to the channel with its mean."""
    for column, match in table.matching(_SIGNAL).items():
        signal, level = match.groups()
        if quantity := _QUANTITIES.get(signal):
            mean = {
                "speed": "MeanWindSpeed",
                "turbulence": "MeanWindSpeed",
                "direction": "Direction",
            }.get(quantity.partition("_")[0], signal)
            sensor = None if mean == signal else f"{mean}UID_{level}"
            yield Measure(
                column=column,
                name=f"{signal}UID_{level}",
                quantity=quantity,
                unit=units[column].strip("-") or None,
                height_m=number_in(level),
                sensor=sensor,
            )


def _disabled_rows(table: Table, measures: list[Measure]) -> Iterator[tuple[int, pl.Series]]:
    """Yield each measurement column's index and its disabled rows.

    A row is disabled by any status other than 0 for the signal, for its height's sample, or for its
    timestamp.
    """
    disabled_by_column: dict[int, pl.Series | None] = {}
    for measure in measures:
        level = measure.name.partition("_")[2]
        names = (
            f"DataStatus_{measure.name}",
            f"DataStatus_{measure.sensor}",
            f"SampleStatus_{level}",
            f"TimeStampStatus_{level}",
        )
        columns = [column for column, header in enumerate(table.headers) if header in names]
        disabled_by_column |= {
            column: rows_with_bad_status(table, column, ["0"])
            for column in columns
            if column not in disabled_by_column
        }
        if masks := [
            rows for column in columns if (rows := disabled_by_column[column]) is not None
        ]:
            yield measure.column, pl.select(pl.any_horizontal(masks)).to_series()
