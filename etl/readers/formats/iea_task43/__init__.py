"""IEA Wind Task 43's data model: what each of a logger's columns is, through time."""

from collections.abc import Iterator

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.json_document import document_of, is_json_with
from windyield.etl.options import ReadOptions
from windyield.etl.readers.formats.iea_task43.spells import (
    Node,
    Spell,
    column_rows,
    items_of,
    number_of,
    spells_of,
)
from windyield.etl.reading import LOGGER_COLUMNS, SENSORS, Reading, Station, StationKind
from windyield.etl.words import shown_list

_NAME = "IEA Task 43"
_KINDS: dict[str, StationKind] = {
    "mast": "mast",
    "lidar": "lidar",
    "sodar": "lidar",
    "floating_lidar": "lidar",
    "reanalysis": "reanalysis",
    "virtual_met_mast": "reanalysis",
}


def recognises(source: Source, options: ReadOptions) -> bool:
    return is_json_with(source, "measurement_location", "measurement_station_type_id")


def read(source: Source, options: ReadOptions) -> Reading:
    reading = Reading(f"{_NAME} station description")
    with document_of(source, options, _NAME) as document:
        locations = document["measurement_location"]
        if options.station and len(locations) > 1:
            locations = [each for each in locations if each["name"] == options.station]
        if not locations:
            names = shown_list(str(each["name"]) for each in document["measurement_location"])
            remedy = "Pass one of these as --station, or leave it out."
            raise source.error(f"it describes the stations {names}", remedy)
        rows = []
        for location in locations:
            station = _station(location, options)
            reading.stations.append(station)
            spells = spells_of(location)
            reading.notes += _notes(location, station.station_id, spells)
            clock = _clock(location)
            rows += [
                {"station_id": station.station_id, **row, **clock} for row in column_rows(spells)
            ]
        reading.logger_columns = pl.DataFrame(rows, LOGGER_COLUMNS)
        # These also reach the measurements that were loaded before.
        reading.sensors = reading.logger_columns.select(*SENSORS).unique(
            ["station_id", "channel"], keep="last", maintain_order=True
        )
    return reading


def _station(location: Node, options: ReadOptions) -> Station:
    name = str(location["name"])
    place = (number_of(location.get("latitude_ddeg")), number_of(location.get("longitude_ddeg")))
    return Station(
        options.station or name,
        _KINDS.get(location["measurement_station_type_id"], "series"),
        name,
        *(place if options.lat is None else (options.lat, options.lon)),
    )


def _clock(location: Node) -> dict[str, str | None]:
    """The logger's zone and stamp, if they have always been the same."""
    loggers = items_of(location, "logger_main_config")
    offsets_h = {number_of(each.get("offset_from_utc_hrs")) for each in loggers}
    ends = {each.get("timestamp_is_end_of_period") for each in loggers}
    offset_h, is_end = (each.pop() if len(each) == 1 else None for each in (offsets_h, ends))
    return {
        "zone": None if offset_h is None else f"UTC{offset_h:+.2f}",
        "stamp": None if is_end is None else "end" if is_end else "start",
    }


def _notes(location: Node, station_id: str, spells: list[Spell]) -> Iterator[str]:
    yield f"It describes the files of station {station_id!r} (--station)."
    loggers = items_of(location, "logger_main_config")
    for key, option in (
        ("offset_from_utc_hrs", "--timezone"),
        ("timestamp_is_end_of_period", "--stamp"),
    ):
        if len({each.get(key) for each in loggers}) > 1:
            yield f"The logger's {key} changes over time, so each file needs its own {option}."
    if faults := list(dict.fromkeys(spell.fault for spell in spells if spell.fault)):
        yield from faults[:10]
        yield (
            "Values are used as logged. To correct them, load the logger's files with --calibrate."
        )
    points = items_of(location, "measurement_point")
    mountings = (each for point in points for each in items_of(point, "mounting_arrangement"))
    if any(each.get("orientation_reference_id") == "magnetic_north" for each in mountings):
        yield "Booms are given from magnetic north, and were not corrected to true north."
    if any(point.get("height_reference_id") == "sea_floor" for point in points):
        yield "Some heights are above the sea floor, and were taken as they are."
