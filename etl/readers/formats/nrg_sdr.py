"""Read the text export of NRG's Symphonie Data Retriever."""

import re
from collections.abc import Iterator

from windyield.etl.cells.free_text import metres_in, number_in, value_after_key
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.cells.times.spellings import dates_of
from windyield.etl.cells.units import unit_in
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure, with_statistic
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly import nrg_settings
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.reading import Reading

_HEADER = r"\|CH\d+Avg\|CH\d+SD"
_COLUMN = re.compile(r"(?i)CH(\d{1,3})(Avg|SD|Max|Min)")


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has the SDR version line or the logger information heading."""
    return top_matches(source, options, r"^SDR\|\d|^-+Logger Information-+")


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the ten-minute data, with the site and channel settings from the header."""
    preamble = read_preamble(source, options, _HEADER)
    text, table = preamble.text, preamble.table()
    offset_h = number_in(value_after_key(text, r"Time offset \(hrs\)"))
    zone = None if offset_h is None or abs(offset_h) > 14 else f"UTC{offset_h:+.2f}"
    stamp_columns = [at for at, name in enumerate(table.headers[:2]) if not _COLUMN.fullmatch(name)]
    if not stamp_columns:
        raise table.error("it has no column of times", "Export the file again.")
    times = read_times(
        table, stamp_columns, TimeConvention(zone, "start", _is_day_first(table), 600)
    )
    measures = list(_measures(table, nrg_settings.channel_settings(text)))
    in_feet = re.search(r"(?im)^Height .*ft", text)
    station = nrg_settings.station_from_header(text, 4, bool(in_feet))
    return series_reading("NRG SDR", table, times, station, choose_measures(table, measures))


def _is_day_first(table: Table) -> bool | None:
    """Infer whether dates have the day first, or return None if that cannot be told.

    The order depends on the exporting computer's locale, but the file's name has the first day as
    YYYYMMDD.
    """
    name_match = re.search(r"(?<!\d)\d{4}(\d{8})\d{3}(?!\d)", table.source.name)
    first = table.text(0).drop_nulls().head(1).to_list()
    if not name_match or not first:
        return None
    day = dates_of(name_match[1])[0]
    day_first, month_first, _ = dates_of(first[0].split()[0])
    if day is None or day_first == month_first or day not in (day_first, month_first):
        return None
    return day == day_first


def _measures(table: Table, settings: dict[int, str]) -> Iterator[Measure]:
    """Yield the wind and air columns, with units and heights from their channels' settings."""
    for column, match in table.matching(_COLUMN).items():
        header = match[0]
        channel_text = settings.get(int(match[1]), "")
        unit = (
            value_after_key(channel_text, "Units")
            or unit_in(value_after_key(channel_text, "Description"), "speed")
            or ""
        )
        is_mean = match[2].lower() == "avg"
        quantity = nrg_settings.quantity_of(channel_text, unit)
        if (
            quantity is None
            and is_mean
            and "anem" in value_after_key(channel_text, "Description").lower()
        ):
            table.note(f"The anemometer {header} was left out: its unit is {unit[:20]!r}.")
        if quantity := with_statistic(quantity, match[2]):
            mean = None if is_mean else f"{header[: match.end(1)]}Avg"
            height_m = metres_in(value_after_key(channel_text, "Height")) or None
            yield Measure(
                column=column,
                name=header,
                quantity=quantity,
                unit=unit,
                height_m=height_m,
                sensor=mean,
            )
