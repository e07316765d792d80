"""Read NASA POWER's hourly or daily MERRA-2 data for a point, from CSV or JSON."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from windyield.etl.cells.free_text import number_in
from windyield.etl.cells.times.periods import RowPeriods, TimeConvention, read_times
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure, MeasuredQuantity
from windyield.etl.files.source import Source
from windyield.etl.grid.json_document import is_json_with, open_json, table_from_columns
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.merra_heights import displacement_note
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import node_id
from windyield.etl.reading import Reading, Station

_NAME = "NASA POWER"
_HEADER = r"(^|\|)YEAR\|(MO\|DY|DOY|JAN)\|"
_PARAMETER = re.compile(r"(WS|WD|U|V|T|RH)(\d{1,3})M|(PS|SLP)")
# With the unit that the service uses unless it is asked for another.
_QUANTITIES: dict[str, tuple[MeasuredQuantity, str]] = {
    "WS": ("speed", "m/s"),
    "WD": ("direction", "°"),
    "U": ("u", "m/s"),
    "V": ("v", "m/s"),
    "T": ("temperature", "°C"),
    "RH": ("humidity", "%"),
    "PS": ("pressure", "kPa"),
    "SLP": ("sea_level_pressure", "kPa"),
}
_TIME_PARTS = ("TIME", "YEAR", "MO", "DY", "DOY", "HR")
_MISSING = (-999,)
_POINT_REMEDY = "Download hourly data for a single point."


@dataclass(frozen=True)
class _Header:
    """The metadata of a download: its position, time standard (LST or UTC) and units."""

    # Longitude, latitude and perhaps elevation, as in GeoJSON.
    position: list[float]
    time_standard: str
    units: Mapping[str, str]


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has the structure of NASA POWER's JSON or the header of its CSV."""
    if is_json_with(source):
        return is_json_with(source, "geometry", "properties", "parameter")
    return top_matches(source, options, r"^NASA/POWER|^YEAR\|MO\|DY\|(.*\|)?W[SD]\d+M\b")


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the point's time series as a reanalysis station."""
    table, header = (_from_json if is_json_with(source) else _from_csv)(source, options)
    times = _times(table, header)
    station = Station("", "reanalysis", _NAME)
    if header.position:
        lon, lat, *elevation = header.position
        station_id = node_id(_NAME, lat, lon)
        station = Station(station_id, "reanalysis", _NAME, lat, lon, next(iter(elevation), None))
    candidates = list(_measures(table, header.units))
    if times.step_s.max() == 86400:
        # Daily means of u and v understate the speed.
        candidates = [measure for measure in candidates if measure.quantity not in ("u", "v")]
    measures = choose_measures(table, candidates)
    if sum(m.quantity == "speed" for m in measures) > 1:
        table.note(displacement_note(is_known=False))
    return series_reading(_NAME, table, times, station, measures, _MISSING)


def _from_csv(source: Source, options: ReadOptions) -> tuple[Table, _Header]:
    """Return the table and metadata of a CSV download."""
    preamble = read_preamble(source, options, _HEADER)
    text, table = preamble.text, preamble.table()
    # Older replies start each row with the point's position.
    first = [name.upper() for name in table.headers].index("YEAR")
    if first not in (0, 2) or any(table.text(column).n_unique() > 1 for column in range(first)):
        raise table.error("it holds a region, or monthly means", _POINT_REMEDY)
    _note_provisional(table, text)
    keys = ("Longitude", "Latitude", "region =")
    stated = [re.search(rf"(?i){key} *(\S*)", text) for key in keys]
    lon, lat, elevation = (number_in(match[1]) if match else None for match in stated)
    position = [] if lon is None or lat is None else [lon, lat, *filter(None, [elevation])]
    standard = re.search(r"\bin (LST|UTC)\b", text)
    units = dict(re.findall(r"(?m)^(\w+) .*\((.+)\) *$", text))
    return table, _Header(position, standard[1] if standard else "", units)


def _from_json(source: Source, options: ReadOptions) -> tuple[Table, _Header]:
    """Return the table and metadata of a JSON download."""
    with open_json(source, options, _NAME) as document:
        parameters = document["properties"]["parameter"]
        stamps = sorted({stamp for values in parameters.values() for stamp in values})
        columns = {
            name: [values.get(stamp) for stamp in stamps] for name, values in parameters.items()
        }
        table = table_from_columns(source, options, {"time": stamps, **columns})
        if {len(stamp) for stamp in stamps} not in ({8}, {10}):
            raise table.error("it holds neither hours nor days", _POINT_REMEDY)
        lon, lat, *elevation = map(float, document["geometry"]["coordinates"][:3])
        metadata = document.get("header", {})
        _note_provisional(table, str(metadata.get("sources", "")))
        # Older replies say it only in the title.
        standard = re.search(r"LST|UTC", f"{metadata.get('time_standard')} {metadata}".upper())
        units = {
            name: str(details["units"]) for name, details in document.get("parameters", {}).items()
        }
        return table, _Header([lon, lat, *elevation], standard[0] if standard else "", units)


def _note_provisional(table: Table, sources: str) -> None:
    """Add a note if the data sources include GEOS, whose values NASA later replaces."""
    if re.search(r"(?i)\bgeos", sources):
        table.note(
            "Its last months are provisional: they come from GEOS, and NASA replaces them with "
            "MERRA-2. Download them again later, as `fetch` does."
        )


def _times(table: Table, header: _Header) -> RowPeriods:
    """Read the timestamps, converting local solar time to UTC by the longitude."""
    names = [name.upper() for name in table.headers]
    is_hourly = "HR" in names or (names[0] == "TIME" and len(table.text(0)[0]) == 10)
    zone = "UTC" if header.time_standard == "UTC" else None
    if header.time_standard == "LST" and header.position:
        zone = f"UTC{round(header.position[0] / 15):+d}"
        table.note(f"The times are local solar time, which is {zone} at this longitude.")
    if zone is None and not table.options.timezone:
        table.note("NASA POWER gives local solar time unless it is asked for UTC.")
    clock = TimeConvention(zone, "start", interval_s=3600 if is_hourly else 86400)
    parts = [index for index, name in enumerate(names) if name in _TIME_PARTS]
    return read_times(table, parts, clock)


def _measures(table: Table, units: Mapping[str, str]) -> Iterator[Measure]:
    """Yield the wind and air columns, with the height that each parameter's name gives."""
    for column, name in enumerate(table.headers):
        if match := _PARAMETER.fullmatch(name.upper()):
            quantity, unit = _QUANTITIES[match[1] or match[3]]
            height_m = float(match[2]) if match[2] else None
            yield Measure(
                column=column,
                name=name,
                quantity=quantity,
                unit=units.get(name, unit),
                height_m=height_m,
            )
