"""The text export of NRG's Symphonie Data Retriever."""

import re
from collections.abc import Iterator

from windyield.etl.cells.facts import fact, metres_in, number_in
from windyield.etl.cells.times.periods import Clock, read_times
from windyield.etl.cells.times.spellings import dates_of
from windyield.etl.cells.units import unit_in
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure, with_statistic
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import above, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly import nrg_settings
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.reading import Reading

_HEADER = r"\|CH\d+Avg\|CH\d+SD"
_COLUMN = re.compile(r"(?i)CH(\d{1,3})(Avg|SD|Max|Min)")


def recognises(source: Source, options: ReadOptions) -> bool:
    return top_matches(source, options, r"^SDR\|\d|^-+Logger Information-+")


def read(source: Source, options: ReadOptions) -> Reading:
    preamble = above(source, options, _HEADER)
    text, table = preamble.text, preamble.table()
    offset_h = number_in(fact(text, r"Time offset \(hrs\)"))
    zone = None if offset_h is None or abs(offset_h) > 14 else f"UTC{offset_h:+.2f}"
    stamp_columns = [at for at in (0, 1) if not _COLUMN.fullmatch(table.headers[at])]
    times = read_times(table, stamp_columns, Clock(zone, "start", _is_day_first(table), 600))
    measures = list(_measures(table, nrg_settings.channel_settings(text)))
    in_feet = re.search(r"(?im)^Height .*ft", text)
    station = nrg_settings.site_of(text, 4, bool(in_feet))
    return series_reading("NRG SDR", table, times, station, choose_measures(table, measures))


def _is_day_first(table: Table) -> bool | None:
    """Dates follow the exporting computer's habit, but the file's name has its first day."""
    named = re.search(r"(?<!\d)\d{4}(\d{8})\d{3}(?!\d)", table.source.name)
    first = table.text(0).drop_nulls().head(1).to_list()
    if not named or not first:
        return None
    day = dates_of(named[1])[0]
    day_first, month_first, _ = dates_of(first[0].split()[0])
    if day is None or day_first == month_first or day not in (day_first, month_first):
        return None
    return day == day_first


def _measures(table: Table, settings: dict[int, str]) -> Iterator[Measure]:
    for column, found in table.matching(_COLUMN).items():
        header = found[0]
        own = settings.get(int(found[1]), "")
        unit = fact(own, "Units") or unit_in(fact(own, "Description"), "speed") or ""
        is_mean = found[2].lower() == "avg"
        quantity = nrg_settings.quantity_of(own, unit)
        if quantity is None and is_mean and "anem" in fact(own, "Description").lower():
            table.note(f"The anemometer {header} was left out: its unit is {unit[:20]!r}.")
        if quantity := with_statistic(quantity, found[2]):
            mean = None if is_mean else f"{header[: found.end(1)]}Avg"
            height_m = metres_in(fact(own, "Height")) or None
            yield Measure(column, header, quantity, unit, height_m, sensor=mean)
