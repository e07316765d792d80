"""Read station files of the German weather service, DWD, and the metadata files beside them.

The data may be ten-minute, hourly or daily.
"""

from dataclasses import replace
from datetime import datetime

import polars as pl

from windyield.etl.cells.free_text import number_in
from windyield.etl.cells.times.periods import RowPeriods, TimeConvention, row_stamps, to_periods
from windyield.etl.cells.times.stamps import Timestamps
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import TIME, Quantity, Reading, Station
from windyield.etl.words import quote

_HEADER = r"^STATIONS_ID\|MESS_DATUM\|"
_COLUMNS: dict[str, tuple[Quantity, str]] = {
    **dict.fromkeys(("F", "FF", "FF_10", "FM", "WINDGESCHWINDIGKEIT"), ("speed", "m/s")),
    **dict.fromkeys(("D", "DD", "DD_10", "WINDRICHTUNG"), ("direction", "°")),
    "FX": ("speed_max", "m/s"),
    "TMK": ("temperature", "°C"),
    "PM": ("pressure", "hPa"),
}
_MISSING = (-999,)
# The interval, by the number of digits in a timestamp.
_STEPS_S = {8: 86400, 10: 3600, 12: 600}
_MEZ_OFFSET_S = 3600


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the header row starts with STATIONS_ID and MESS_DATUM."""
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read a station's observations, with its position, height and zone from the metadata."""
    table = read_preamble(source, options, _HEADER).table()
    ids = table.text(0).str.extract(r"^0*(\d+)$").drop_nulls().unique()
    if len(ids) != 1:
        raise table.error(
            f"it names {len(ids)} stations", "Load each station's own file.", column=0
        )
    station_number = ids[0].zfill(5)
    table.use(0, "station")
    height_m = _anemometer_height_m(table, station_number)
    candidates = [
        Measure(
            column,
            header,
            *quantity_and_unit,
            height_m=height_m if quantity_and_unit[1] in ("m/s", "°") else None,
        )
        for column, header in enumerate(table.headers)
        if (quantity_and_unit := _COLUMNS.get(header.upper()))
    ]
    times = _times(
        table,
        station_number,
        {measure.name for measure in candidates if measure.quantity == "speed"},
    )
    measures = choose_measures(table, candidates)
    station = _station(table, station_number)
    return series_reading("DWD", table, times, station, measures, _MISSING)


def _metadata(table: Table, topic: str, station_number: str) -> list[dict[str, str]]:
    """Return the rows of one metadata file, oldest first, keyed by lower-case column name."""
    for sibling in table.source.siblings(f"Metadaten_{topic}*_{station_number}.txt"):
        for sheet in open_sheets(sibling, ReadOptions()):
            names = [name.lower() for name in sheet.rows[0]]
            rows = [dict(zip(names, row, strict=False)) for row in sheet.rows[1:]]
            dated = [row for row in rows if row.get("von_datum", "").isdecimal()]
            return sorted(dated, key=lambda row: row["von_datum"])
    return []


def _station(table: Table, station_number: str) -> Station:
    """Return the station with its latest name and position in the metadata."""
    location = next(reversed(_metadata(table, "Geographie", station_number)), {})
    return parse_station(
        str(int(station_number)),
        "weather",
        location.get("stationsname", ""),
        location.get("geogr.breite", ""),
        location.get("geogr.laenge", ""),
        number_in(location.get("stationshoehe", "")),
    )


def _anemometer_height_m(table: Table, station_number: str) -> float | None:
    """Return the anemometer's latest height, and add a note if the height has changed."""
    devices = _metadata(table, "Geraete_Windgeschwindigkeit", station_number)
    stated = (number_in(row.get("geberhoehe ueber grund [m]", "")) for row in devices)
    heights = [height for height in stated if height]
    if len(set(heights)) > 1:
        table.note(
            f"The anemometer has stood at {min(heights):g} to {max(heights):g} m. "
            f"The record is labelled with the latest height, {heights[-1]:g} m."
        )
    return heights[-1] if heights else None


def _start_of(table: Table, period: dict[str, str]) -> datetime:
    """Return the day on which a period of the metadata starts."""
    text = period.get("von_datum", "")
    try:
        return datetime.strptime(text, "%Y%m%d")
    except ValueError:
        problem = f"its Metadaten_Parameter file has a period from {quote(text)}, which is no date"
        raise table.error(problem, "Download the zip again.") from None


def _times(table: Table, station_number: str, speed_names: set[str]) -> RowPeriods:
    """Read the timestamps and convert them to UTC.

    Older records are in MEZ (UTC+1). For hourly data, the metadata of the columns in `speed_names`
    gives the periods. Ten-minute data changed to UTC in 2000.
    """
    digits = table.text(1).str.len_chars().drop_nulls().mode().to_list()
    step_s = _STEPS_S.get(digits[0]) if digits else None
    clock = TimeConvention("UTC", "start" if step_s == 86400 else "end", interval_s=step_s)
    stamps = row_stamps(table, [1], clock)
    if table.options.timezone or step_s == 86400:
        return to_periods(table, stamps, clock)
    offsets_s = {
        _start_of(table, row): _MEZ_OFFSET_S if "MEZ" in row.get("zusatz-info", "") else 0
        for row in _metadata(table, "Parameter", station_number)
        if row.get("parameter") in speed_names
    }
    origin = "from the station's metadata"
    if step_s == 600:
        offsets_s, origin = (
            {datetime(1900, 1, 1): _MEZ_OFFSET_S, datetime(2000, 1, 1): 0},
            "DWD's rule",
        )
    if not offsets_s:
        table.note(
            "Its Metadaten files are not beside it, and older hours may be in UTC+1. "
            "Load DWD's whole zip for the zone, the height and the position."
        )
        return to_periods(table, stamps, replace(clock, zone=None))
    period = pl.Series(list(offsets_s), dtype=TIME).search_sorted(stamps.local, side="right")
    offset_s = pl.Series(list(offsets_s.values())).gather(period.clip(1, None) - 1)
    times = to_periods(table, Timestamps(stamps.local, offset_s), clock)
    zones = " and ".join(
        f"UTC+{hours}" if hours else "UTC" for hours in offset_s.unique().sort() // 3600
    )
    return replace(times, clock=f"{zones} ({origin}),{times.clock.partition(',')[2]}")
