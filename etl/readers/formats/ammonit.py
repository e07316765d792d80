"""Read the CSV of Ammonit Meteo-40 loggers: a table, followed by the settings in INI format."""

import re
from collections.abc import Iterator

from windyield.etl.cells.free_text import metres_in, number_in, value_after_key
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.cells.times.zones import zone_in
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure, height_in_header, with_statistic
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import first_row_matching, read_preamble, rows_of, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import Quantity, Reading

_HEADER = r"^Date/time\|.*;(Avg|Val)\b"
# Top anemometer;wind_speed;Avg, to which AmmonitOR adds the unit in brackets.
_COLUMN = re.compile(r"(.+);(\w+);(\w+)(?: \((.*)\))?")
_QUANTITIES: dict[str, Quantity] = {
    "wind_speed": "speed",
    "wind_direction": "direction",
    "temperature": "temperature",
    "air_pressure": "pressure",
    "humidity": "humidity",
    "air_density": "density",
}
_MAX_SETTINGS_ROWS = 20_000


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the header row has Ammonit's `sensor;evaluation;statistic` column names."""
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the measurements, taking the time zone, position and heights from the settings."""
    preamble = read_preamble(source, options, _HEADER)
    end_row = first_row_matching(preamble.sheet, r'^"?\[', len(preamble.rows))
    table = preamble.table(end_row=end_row)
    sections = _ini_sections(
        rows_of(preamble.sheet, end_row, _MAX_SETTINGS_ROWS) if end_row else []
    )
    if not sections:
        table.note("The settings that should follow the data are missing: the file may be cut off.")
    system = sections.get("system", "")
    step = re.fullmatch(
        r"(\d{1,4}) ?(s|min|h)", value_after_key(sections.get("evaluation", ""), "stat_interval")
    )
    step_s = int(step[1]) * {"s": 1, "min": 60, "h": 3600}[step[2]] if step else None
    clock = TimeConvention(zone_in(value_after_key(system, "timezone")), "start", interval_s=step_s)
    times = read_times(table, [0], clock)
    station = parse_station(
        value_after_key(system, "serial"),
        "mast",
        value_after_key(system, "name"),
        value_after_key(system, "latitude"),
        value_after_key(system, "longitude"),
        number_in(value_after_key(system, "altitude")),
    )
    measures = choose_measures(table, list(_measures(table, sections)))
    return series_reading("Ammonit", table, times, station, measures)


def _ini_sections(rows: list[list[str]]) -> dict[str, str]:
    """Return the text of each INI section, by its name in lower case.

    Cells are rejoined with semicolons, because a spreadsheet may have split the lines there.
    """
    text = "\n".join(";".join(filter(None, row)) for row in rows)
    parts = re.split(r"(?m)^\[(.*)\]$", text)
    return {name.lower(): body for name, body in zip(parts[1::2], parts[2::2], strict=True)}


def _measures(table: Table, sections: dict[str, str]) -> Iterator[Measure]:
    """Yield the wind and air columns, with heights and units from their sensors' settings."""
    matches = table.matching(_COLUMN)
    means = {match.group(1, 2): match[0] for match in matches.values() if match[3].lower() == "avg"}
    for column, match in matches.items():
        label, evaluation, statistic, unit = match.groups()
        settings = sections.get(f"{label};{evaluation}".lower(), "")
        quantity = with_statistic(_QUANTITIES.get(evaluation.lower()), statistic)
        if quantity and not re.search(
            "(?i)propeller|vertical|surface", value_after_key(settings, "sensor_type")
        ):
            height_m = metres_in(value_after_key(settings, "sensor_height")) or height_in_header(
                label
            )
            mean = None if statistic.lower() == "avg" else means.get(match.group(1, 2))
            unit = unit or value_after_key(settings, "unit") or None
            yield Measure(
                column=column,
                name=match[0],
                quantity=quantity,
                unit=unit,
                height_m=height_m,
                sensor=mean,
            )
