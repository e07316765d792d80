"""IEA Wind Task 43's data model: the heights and booms of a station's sensors."""

import math
from collections.abc import Iterator
from typing import Any

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.json_document import document_of, is_json_with
from windyield.etl.options import ReadOptions
from windyield.etl.reading import SENSORS, Reading, Station
from windyield.etl.words import shown_list

_NAME = "IEA Task 43"
Node = dict[str, Any]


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
        rows: dict[tuple[str, str], tuple[object, ...]] = {}
        for location in locations:
            station = _station(location, options)
            reading.stations.append(station)
            reading.notes += _notes(location, station.station_id)
            for point in _items(location, "measurement_point"):
                rows |= {(station.station_id, row[0]): row[1:] for row in _channels(point)}
        table = [(*key, *facts) for key, facts in rows.items()]
        reading.sensors = pl.DataFrame(table, SENSORS, orient="row")
    return reading


def _items(node: Node, key: str) -> list[Node]:
    """A list that may be null, oldest first."""
    return sorted(node.get(key) or [], key=lambda item: item.get("date_from") or "")


def _number(value: Any) -> float | None:
    return None if value is None else float(value)


def _station(location: Node, options: ReadOptions) -> Station:
    name = str(location["name"])
    is_mast = location["measurement_station_type_id"] == "mast"
    is_remote_sensor = "dar" in location["measurement_station_type_id"]
    place = (_number(location.get("latitude_ddeg")), _number(location.get("longitude_ddeg")))
    return Station(
        options.station or name,
        "mast" if is_mast else "lidar" if is_remote_sensor else "series",
        name,
        *(place if options.lat is None else (options.lat, options.lon)),
    )


def _channels(point: Node) -> Iterator[tuple[str, float | None, float | None, str | None]]:
    """Channel, height, boom, and the channel with its mean."""
    booms = [each.get("boom_orientation_deg") for each in _items(point, "mounting_arrangement")]
    boom_deg = float(booms[-1]) % 360 if booms and booms[-1] is not None else None
    height_m = _number(point.get("height_m"))
    unconfigured = [{"column_name": [{"column_name": point["name"], "statistic_type_id": "avg"}]}]
    for config in _items(point, "logger_measurement_config") or unconfigured:
        columns = [each for each in _items(config, "column_name") if not each.get("is_ignored")]
        means = [str(each["column_name"]) for each in columns if each["statistic_type_id"] == "avg"]
        for name in (str(each["column_name"]) for each in columns):
            yield name, height_m, boom_deg, None if name in means else next(iter(means), None)


def _notes(location: Node, station_id: str) -> Iterator[str]:
    """What the description says that does not reach the measurements."""
    yield f"The heights and booms apply to the channels of station {station_id!r} (--station)."
    for logger in _items(location, "logger_main_config")[-1:]:
        needed = ["--stamp end"] if logger.get("timestamp_is_end_of_period") else []
        if offset_h := _number(logger.get("offset_from_utc_hrs")):
            needed.append(f"--timezone UTC{offset_h:+g}")
        if needed:
            yield f"By this description, the logger's files need {' '.join(needed)}."
    points = _items(location, "measurement_point")
    if off := [str(point["name"]) for point in points if _is_miscalibrated(point)]:
        yield (
            f"The logger's slope or offset is not the calibration's for {shown_list(off)}. "
            "Values are used as logged."
        )
    mountings = (each for point in points for each in _items(point, "mounting_arrangement"))
    if any(each.get("orientation_reference_id") == "magnetic_north" for each in mountings):
        yield "Booms are given from magnetic north, and were not corrected to true north."
    if any(point.get("height_reference_id") == "sea_floor" for point in points):
        yield "Some heights are above the sea floor, and were taken as they are."


def _is_miscalibrated(point: Node) -> bool:
    """Whether an anemometer was ever logged with a slope and offset that no calibration gives."""
    if point.get("measurement_type_id") != "wind_speed":
        return False
    calibrations = [c for sensor in _items(point, "sensor") for c in _items(sensor, "calibration")]
    certified, logged = (
        [(each["slope"], each.get("offset") or 0) for each in group if each.get("slope")]
        for group in (calibrations, _items(point, "logger_measurement_config"))
    )
    return bool(certified) and not all(
        any(math.isclose(a, c, rel_tol=1e-3) and abs(b - d) < 0.005 for c, d in certified)
        for a, b in logged
    )
