"""Read Open-Meteo downloads as CSV, workbook or JSON, for one location or several."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from itertools import takewhile

import polars as pl

from windyield.common.wording import MIXED_MODELS
from windyield.etl.cells.free_text import number_in
from windyield.etl.cells.times.periods import RowPeriods, TimeConvention, read_times
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.json_document import is_json_with, open_json, table_from_columns
from windyield.etl.grid.preamble import first_row_matching, read_preamble, rows_of, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import multi_station_reading
from windyield.etl.readers.assembly.stations import node_id
from windyield.etl.reading import Quantity, Reading, Station

_NAME = "Open-Meteo"
_LOCATIONS_HEADER = r"^(location_id\|)?latitude\|longitude\|.*utc_offset_seconds"
_TABLE_START = r'(?i)^"?(location_id\W+)?time\W'
# wind_speed_100m (km/h), or windspeed_100m in older replies. A model's name may follow the height.
_COLUMN = re.compile(r"(([a-z_]+?)(?:_(\d{1,3})m(?!_m(?:ax|in))\w*)?)(?: \((.*)\))?")
_QUANTITIES: dict[str, Quantity] = {
    "windspeed": "speed",
    "winddirection": "direction",
    "temperature": "temperature",
    "relativehumidity": "humidity",
    "surfacepressure": "pressure",
    "pressuremsl": "sea_level_pressure",
}
_IFS_FROM = datetime(2017, 1, 1)
_SAME_ELEVATION_M = 1
# The metadata of each location, by its location_id.
Locations = dict[str, Mapping[str, str]]


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has Open-Meteo's position and `utc_offset_seconds` fields."""
    if is_json_with(source):
        return is_json_with(source, "latitude", "utc_offset_seconds")
    return top_matches(source, options, _LOCATIONS_HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read each location's time series as a reanalysis station."""
    table, locations = (_from_json if is_json_with(source) else _from_table)(source, options)
    stations = _separate_by_elevation(
        table, {key: _station(table, location) for key, location in locations.items()}
    )
    has_ids = table.headers[0] == "location_id"
    keys = table.text(0) if has_ids else pl.repeat("0", table.height, eager=True)
    if has_ids:
        table.use(0, "station")
    times = read_times(
        table, [int(has_ids)], TimeConvention(_zone(table, locations), "start"), keys
    )
    measures = choose_measures(table, list(_measures(table)))
    if _mixes_models(stations.values(), times, measures):
        table.note(MIXED_MODELS)
    return multi_station_reading(_NAME, table, times, keys, stations, measures)


def _from_table(source: Source, options: ReadOptions) -> tuple[Table, Locations]:
    """Return the data table and the locations of a CSV or workbook.

    The file may have tables of current, hourly and daily values. The longest is used.
    """
    preamble = read_preamble(source, options, _LOCATIONS_HEADER)
    sheet, names = preamble.sheet, [name.lower() for name in preamble.headers]
    rows = takewhile(
        lambda row: row and number_in(row[0]) is not None, sheet.rows[len(preamble.rows) + 1 :]
    )
    metadata = [dict(zip(names, row, strict=False)) for row in rows]
    locations: Locations = {location.get("location_id", "0"): location for location in metadata}
    starts = [len(preamble.rows)]
    while len(starts) < 5 and (start := first_row_matching(sheet, _TABLE_START, starts[-1] + 1)):
        starts.append(start)
    spans = zip(starts[1:] or starts, [*starts[2:], len(sheet.line_texts())], strict=True)
    start, end = max(spans, key=lambda span: span[1] - span[0])
    # A spreadsheet pads a narrow table to the width of the others.
    headers = list(filter(None, rows_of(sheet, start, 1)[0]))
    return Table(sheet, start, end_row=end, headers=headers), locations


def _from_json(source: Source, options: ReadOptions) -> tuple[Table, Locations]:
    """Return the data table and the locations of a JSON download, preferring hourly values."""
    with open_json(source, options, _NAME) as document:
        replies = document if isinstance(document, list) else [document]
        step = next((key for key in ("minutely_15", "daily") if key in replies[0]), "hourly")
        step = "hourly" if "hourly" in replies[0] else step
        columns: dict[str, list[object]] = {"location_id": [], "time": []}
        locations: Locations = {}
        for number, reply in enumerate(replies):
            locations[str(number)] = {key: str(reply[key]) for key in reply if key != step}
            columns["location_id"] += [number] * len(reply[step]["time"])
            for name, values in reply[step].items():
                header = name if name == "time" else f"{name} ({reply[f'{step}_units'][name]})"
                columns.setdefault(header, []).extend(values)
        return table_from_columns(source, options, columns), locations


def _station(table: Table, location: Mapping[str, str]) -> Station:
    """Build a station from one location's metadata."""
    lat, lon, elevation_m = (
        number_in(location.get(key, "")) for key in ("latitude", "longitude", "elevation")
    )
    if lat is None or lon is None:
        raise table.error("the latitude or longitude is missing", "Download it again.")
    return Station(node_id(_NAME, lat, lon), "reanalysis", _NAME, lat, lon, elevation_m)


def _separate_by_elevation(table: Table, stations: dict[str, Station]) -> dict[str, Station]:
    """Add the elevation to a station's id if another with that id has a different elevation.

    Points in one grid cell share its position and wind, but Open-Meteo adjusts temperature and
    pressure to each point's elevation.
    """
    elevations_m, renamed = dict(table.options.held.elevations_m), {}
    for key, station in stations.items():
        elevation_m = station.elevation_m
        renamed[key] = station
        if elevation_m is None or table.options.station:
            continue
        if (
            abs(elevations_m.setdefault(station.station_id, elevation_m) - elevation_m)
            > _SAME_ELEVATION_M
        ):
            renamed[key] = replace(station, station_id=f"{station.station_id}_{elevation_m:.0f}m")
            table.note(
                "Another point in this cell has other ground, so this is "
                f"{renamed[key].station_id}."
            )
    return renamed


def _mixes_models(stations: Iterable[Station], times: RowPeriods, measures: list[Measure]) -> bool:
    """Return whether the data spans 2017, when Open-Meteo's default changes from ERA5 to IFS.

    The data is taken as pure ERA5 if it lies on that 0.25° grid, or if the headers name ERA5.
    """
    coordinates_deg = [
        degrees or 0 for station in stations for degrees in (station.latitude, station.longitude)
    ]
    is_off_grid = any(abs(4 * degrees - round(4 * degrees)) > 0.004 for degrees in coordinates_deg)
    is_before = times.start_utc < _IFS_FROM
    is_named = any("era5" in measure.name for measure in measures)
    return is_off_grid and not is_named and is_before.any() and not is_before.all()


def _zone(table: Table, locations: Locations) -> str:
    """Return the fixed UTC offset that applies to the whole file, even across daylight saving."""
    offsets_s = {
        number_in(location.get("utc_offset_seconds", "")) for location in locations.values()
    }
    offset_s = offsets_s.pop() if len(offsets_s) == 1 else None
    if offset_s is None or abs(offset_s) > 14 * 3600:
        raise table.error("it does not give one offset from UTC", "Download it with timezone=GMT.")
    return f"UTC{offset_s / 3600:+.2f}"


def _measures(table: Table) -> Iterator[Measure]:
    """Yield the wind and air columns, with the height and unit in their headers."""
    for column, header in enumerate(table.headers):
        match = _COLUMN.fullmatch(header.lower())
        # A height that the model lacks gives an empty column with the unit "undefined".
        if (
            match
            and match[4] != "undefined"
            and (quantity := _QUANTITIES.get(match[2].replace("_", "")))
        ):
            # The unit is left out of the name, so that downloads in other units share a channel.
            height_m = float(match[3]) if match[3] else None
            yield Measure(
                column=column, name=match[1], quantity=quantity, unit=match[4], height_m=height_m
            )
