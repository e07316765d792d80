"""windPRO's text export of a meteo object, with its disabled records."""

import re
from collections.abc import Iterator

import polars as pl

from windyield.etl.cells.facts import fact, number_in
from windyield.etl.cells.times.periods import Clock, read_times
from windyield.etl.cells.times.zones import zone_in
from windyield.etl.cells.units import known_unit
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.columns.status_codes import marked_rows
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import above, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import station_at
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
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    preamble = above(source, options, _HEADER)
    text = preamble.text
    below = next(iter(preamble.sheet.rows[len(preamble.rows) + 1 :]), [""])
    has_units = not any(below[:1])
    table = preamble.table(skip=has_units)
    units = [cell.strip("[]") for cell in below] * has_units + [""] * len(table.headers)
    pattern = fact(text, "Date time format").lower()
    zone = zone_in(" ".join(re.findall(r"(?im)^UTC offset.*", text)))
    times = read_times(
        table, [0], Clock(zone, "start", pattern[0] == "d" if pattern[:1] in ("d", "m") else None)
    )
    place = [re.search(rf"{key}:\s*(\S+)", text) for key in ("Latitude", "Longitude")]
    latitude, longitude = (found[1] if found else "" for found in place)
    name = fact(text, "Description")
    station = station_at("", "series", name, latitude, longitude)
    if number_in(fact(text, r"Displacement height \[m\]:")):
        table.note(
            "Its displacement height was not applied: give it as the site's displacement_height_m."
        )
    measures = choose_measures(table, list(_measures(table, units)))
    doubtful = dict(_disabled(table, measures))
    return series_reading("windPRO meteo", table, times, station, measures, doubtful=doubtful)


def _measures(table: Table, units: list[str]) -> Iterator[Measure]:
    for column, (signal, level) in (
        (at, hit.groups()) for at, hit in table.matching(_SIGNAL).items()
    ):
        if quantity := _QUANTITIES.get(signal):
            unit = known_unit(units[column], quantity) or (
                units[column] if quantity == "speed" else None
            )
            mean = {
                "speed": "MeanWindSpeed",
                "turbulence": "MeanWindSpeed",
                "direction": "Direction",
            }.get(quantity.partition("_")[0], signal)
            sensor = None if mean == signal else f"{mean}UID_{level}"
            yield Measure(
                column,
                f"{signal}UID_{level}",
                quantity,
                unit or None,
                number_in(level),
                None,
                sensor,
            )


def _disabled(table: Table, measures: list[Measure]) -> Iterator[tuple[int, pl.Series]]:
    """Any status but 0 disables: that of the signal, of its height's sample, or of its time."""
    marks: dict[int, pl.Series | None] = {}
    for measure in measures:
        level = measure.name.partition("_")[2]
        names = (
            f"DataStatus_{measure.name}",
            f"DataStatus_{measure.sensor}",
            f"SampleStatus_{level}",
            f"TimeStampStatus_{level}",
        )
        columns = [at for at, header in enumerate(table.headers) if header in names]
        marks |= {at: marked_rows(table, at, ["0"]) for at in columns if at not in marks}
        if found := [rows for at in columns if (rows := marks[at]) is not None]:
            yield measure.column, pl.select(pl.any_horizontal(found)).to_series()
