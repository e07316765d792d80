"""Read Campbell Scientific TOA5 files.

Four header rows give the logger's details, the column names, the units and the processing.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.cells.units import known_unit
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure, measure_as, recognise_column, with_statistic
from windyield.etl.columns.value_checks import looks_like_direction, sample_of
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.reading import Quantity, Reading, Station

# What a logger writes after a division by zero.
_MISSING = (math.inf, -math.inf)
_FIRST_ROW = r"^TOA5\|"
_VECTOR_PART = re.compile(r"(?i)(.*_WVc)\((\d)\)")
# The outputs of the WindVector instruction, by how many there are. None is the resultant speed.
_VECTORS: dict[int, tuple[Quantity | None, ...]] = {
    2: ("speed", "direction"),
    3: ("speed", "direction", "direction_sd"),
    4: ("speed", None, "direction", "direction_sd"),
}
# Not loaded: totals, times of extremes, samples at extremes, histograms and covariances.
_UNUSED_PROCESSING = re.compile(r"(?i)tot|tmx|tmn|smm|hst|cov")
_DEVIATION = re.compile(r"(.*_)SD([1U]_WVT)")
# The resultant speed is a vector mean, which is lower than the mean speed.
_RESULTANT = re.compile(r"(?i)_U_WVT$")


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has the header row that starts with TOA5."""
    return top_matches(source, options, _FIRST_ROW)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the logger's table, whose timestamps mark the end of each interval."""
    logger = read_preamble(source, options, _FIRST_ROW)
    sheet = logger.sheet
    header_rows = [
        index for index, row in enumerate(sheet.rows) if row and index > len(logger.rows)
    ][:3]
    if len(header_rows) < 3 or sheet.rows[header_rows[2]][0][:1].isdigit():
        remedy = "Collect the table again, with its header."
        raise source.error("the four header rows of TOA5 are not all there", remedy)
    table = Table(sheet, header_rows[0], header_rows[2] + 1)
    units, processing = (sheet.rows[index] + [""] * len(table.headers) for index in header_rows[1:])
    table.units = [unit or None for unit in units[: len(table.headers)]]
    times = read_times(table, [0], TimeConvention(stamp="end"))
    _, name, model, serial, *_ = *logger.headers, "", "", ""
    # Loggers that were never named all carry their model's name.
    station = Station(f"{model}_{serial}" if name == model and serial else name, "mast")
    measures = choose_measures(table, list(_measures(table, processing)))
    return series_reading("Campbell TOA5", table, times, station, measures, _MISSING)


def _measures(table: Table, processing: Sequence[str]) -> Iterator[Measure]:
    """Yield the wind and air columns, identified by name, unit and processing code."""
    parts = table.matching(_VECTOR_PART)
    output_counts = Counter(part[1] for part in parts.values())
    for column, header in enumerate(table.headers):
        unit, process = table.units[column], processing[column]
        if part := parts.get(column):
            output_index, first = int(part[2]) - 1, column - int(part[2]) + 1
            outputs = _wind_vector_outputs(table, first, output_counts[part[1]])
            if quantity := dict(enumerate(outputs)).get(output_index):
                mean = table.headers[column - 1] if quantity == "direction_sd" else None
                yield replace(measure_as(column, part[1], quantity, unit), name=header, sensor=mean)
        elif not _UNUSED_PROCESSING.fullmatch(process) and not _RESULTANT.search(header):
            measure = recognise_column(column, header, unit)
            if measure and process.lower() in ("std", "max", "min"):
                measure = _as_statistic(measure, process)
            if measure and (vector := _DEVIATION.fullmatch(header)):
                measure = replace(measure, sensor=f"{vector[1]}D{vector[2]}")
            if measure:
                yield measure


def _wind_vector_outputs(table: Table, first: int, count: int) -> tuple[Quantity | None, ...]:
    """Return the quantity of each of the `count` WindVector outputs from column `first` on.

    Two outputs are either speed and direction, or direction and its standard deviation. The values
    decide which.
    """
    if count == 2 and first >= 0:
        one, other = (
            sample_of(read_numbers(table, index, _MISSING)) for index in (first, first + 1)
        )
        is_in_degrees = known_unit(table.units[first], "direction") and not looks_like_direction(
            other
        )
        if looks_like_direction(one) or (is_in_degrees and one.sum() > other.sum()):
            return "direction", "direction_sd"
    return _VECTORS.get(count, ())


def _as_statistic(measure: Measure, process: str) -> Measure | None:
    """Set the quantity from the processing code (Std, Max or Min), which overrides the name.

    Return None for such a statistic of anything but wind speed or direction.
    """
    if measure.quantity.startswith("speed"):
        quantity = with_statistic("speed", process)
    else:
        is_vane = measure.quantity.startswith("direction")
        quantity = with_statistic("direction", process) if is_vane else None
    return replace(measure, quantity=quantity) if quantity else None
