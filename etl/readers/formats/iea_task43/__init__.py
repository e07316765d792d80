"""Read a station description in the IEA Wind Task 43 WRA data model.

The description says what each of a logger's columns measures, and how that changes over time.
"""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.json_document import is_json_with, open_json
from windyield.etl.options import ReadOptions
from windyield.etl.readers.formats.iea_task43.sensor_periods import (
    JsonObject,
    SensorPeriod,
    column_rows,
    optional_float,
    sensor_periods,
    sorted_items,
    uncorrected_points,
)
from windyield.etl.reading import LOGGER_COLUMNS, SENSORS, Reading, Station, StationKind
from windyield.etl.words import quote_list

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
    """Return whether the file is JSON with the data model's measurement locations."""
    return is_json_with(source, "measurement_location", "measurement_station_type_id")


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the stations, their sensors and their logger columns. The file has no measurements."""
    reading = Reading(format=f"{_NAME} station description")
    with open_json(source, options, _NAME) as document:
        locations = document["measurement_location"]
        if options.station and len(locations) > 1:
            locations = [item for item in locations if item["name"] == options.station]
        if not locations:
            names = quote_list(str(item["name"]) for item in document["measurement_location"])
            remedy = "Pass one of these as --station, or leave it out."
            raise source.error(f"it describes the stations {names}", remedy)
        rows = []
        for location in locations:
            station = _station(location, options)
            reading.stations.append(station)
            periods = sensor_periods(location)
            reading.notes += _notes(location, station.station_id, periods)
            if raw := uncorrected_points(periods):
                periods = [replace(x, quantity=None) if x.point in raw else x for x in periods]
                names = quote_list(sorted(raw))
                reading.notes.append(f"The motion-corrected wind is used in place of {names}.")
            clock = _logger_clock(location)
            rows += [
                {"station_id": station.station_id, **row, **clock} for row in column_rows(periods)
            ]
        reading.logger_columns = pl.DataFrame(rows, LOGGER_COLUMNS)
        # Sensor metadata also applies to measurements that were loaded earlier.
        reading.sensors = reading.logger_columns.select(*SENSORS).unique(
            ["station_id", "channel"], keep="last", maintain_order=True
        )
    return reading


def _station(location: JsonObject, options: ReadOptions) -> Station:
    """Build a station from a measurement location, applying --station, --lat and --lon."""
    name = str(location["name"])
    position = (
        optional_float(location.get("latitude_ddeg")),
        optional_float(location.get("longitude_ddeg")),
    )
    return Station(
        options.station or name,
        _KINDS.get(location["measurement_station_type_id"], "series"),
        name,
        *(position if options.lat is None else (options.lat, options.lon)),
    )


def _logger_clock(location: JsonObject) -> dict[str, str | None]:
    """Return the logger's time zone and timestamp convention, each None if it has ever changed."""
    loggers = sorted_items(location, "logger_main_config")
    offsets_h = {optional_float(item.get("offset_from_utc_hrs")) for item in loggers}
    ends = {item.get("timestamp_is_end_of_period") for item in loggers}
    offset_h, is_end = (item.pop() if len(item) == 1 else None for item in (offsets_h, ends))
    return {
        "zone": None if offset_h is None else f"UTC{offset_h:+.2f}",
        "stamp": None if is_end is None else "end" if is_end else "start",
    }


def _notes(location: JsonObject, station_id: str, periods: list[SensorPeriod]) -> Iterator[str]:
    """Yield notes on what the description states but loading does not apply by default."""
    yield f"It describes the files of station {station_id!r} (--station)."
    loggers = sorted_items(location, "logger_main_config")
    for key, option in (
        ("offset_from_utc_hrs", "--timezone"),
        ("timestamp_is_end_of_period", "--stamp"),
    ):
        if len({item.get(key) for item in loggers}) > 1:
            yield f"The logger's {key} changes over time, so each file needs its own {option}."
    if mismatches := list(dict.fromkeys(period.mismatch for period in periods if period.mismatch)):
        yield from mismatches[:10]
        yield (
            "Values are used as logged. To correct them, load the logger's files with --calibrate."
        )
    points = sorted_items(location, "measurement_point")
    mountings = (item for point in points for item in sorted_items(point, "mounting_arrangement"))
    if any(item.get("orientation_reference_id") == "magnetic_north" for item in mountings):
        yield "Booms are given from magnetic north, and were not corrected to true north."
    if any(point.get("height_reference_id") == "sea_floor" for point in points):
        yield "Some heights are above the sea floor, and were taken as they are."
