"""The table in Vindstat's monthly report, as a PDF table extractor leaves it.

Several fields share a cell and empty fields are gone, so a row is a run of numbers:
MWh by year, MWh and availability over 12 months, the month's MWh, its % on grid, and
downtime hours by cause. A field is loaded only if every way to read the run agrees on it.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl

from windyield.etl.cells.times import spellings
from windyield.etl.files.source import Source
from windyield.etl.grid.opening import sheets_of
from windyield.etl.grid.sheet import Sheet
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.outcomes import ColumnUse
from windyield.etl.readers.assembly.account import reading_of
from windyield.etl.readers.assembly.merging import one_per_key
from windyield.etl.reading import Reading, Reject
from windyield.etl.squares import SQUARE
from windyield.etl.words import words

YEARS, CAUSES = 3, 7
# A turbine may run a little above its rating, and the report rounds.
RATING_MARGIN = 1.1
_DECIMAL = r"\d+(?:[.,]\d+)?"
_TURBINE = re.compile(
    rf"(?P<id>\d+) (?P<name>.*?) ?(?P<square>{SQUARE}) ?(?P<diameter>{_DECIMAL})?/"
    rf"(?P<hub>{_DECIMAL})? (?P<start>\d{{6}})"
)
_RATING = re.compile(rf"(?:\* ?)?({_DECIMAL})(?: {_DECIMAL})?")
# What each field's header has that no other's does.
_FIELDS = {"rated_kw": "effekt", "make": "fabrikat", "turbine": "placering", "figures": "hindertid"}


@dataclass(frozen=True)
class _Month:
    energy_mwh: float | None = None
    downtime_h: float | None = None


def recognises(source: Source, options: ReadOptions) -> bool:
    return any(map(_header, sheets_of(source, options)[:1]))


def _header(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    for place, row in enumerate(sheet.rows[:60]):
        if "hindertid" in sheet.lines[place].lower():
            columns = {
                field: at
                for field, word in _FIELDS.items()
                for at, cell in enumerate(row)
                if word in words(cell.lower())
            }
            if (
                len(set(columns.values())) == len(_FIELDS)
                and "drift" in row[columns["turbine"]].lower()
            ):
                return place, columns
    return None


def read(source: Source, options: ReadOptions) -> Reading:
    sheet = sheets_of(source, options)[0]
    header = _header(sheet)
    assert header is not None
    header_row, columns = header
    has_subheader = "mwh" in "".join(sheet.lines[header_row + 1 :][:1]).lower()
    table = Table(sheet, header_row, header_row + 1 + has_subheader)
    month = _report_month(table, table.headers[columns["figures"]])
    cells = {field: table.text(at).str.replace_all(r"\s+", " ") for field, at in columns.items()}
    assets = _assets(table, cells, columns, month)
    rows, doubts = _production(table, assets, cells["figures"], month)
    frame = one_per_key(table, assets.hstack(rows).with_row_index("row"), ["asset_id"], "a turbine")
    production = frame.select("asset_id", *rows.columns, month=month, resolution_kwh=1000.0)
    reading = reading_of(
        table,
        "Vindstat monthly report",
        assets=frame.select(assets.columns),
        production=production.drop_nulls("energy_kwh"),
        clock=f"the month {month:%Y-%m}",
    )
    reading.rejects = sorted(reading.rejects + doubts, key=lambda reject: reject.line)
    roles = {"turbine": "id, name, square, size and start", "figures": "energy_kwh and downtime_h"}
    reading.columns = [ColumnUse(table.headers[at], roles.get(f, f)) for f, at in columns.items()]
    silent = frame["energy_kwh"].null_count()
    unsure = frame["downtime_h"].null_count() - silent
    if silent:
        reading.notes.append(f"Turbines with no certain energy for the month: {silent:,}.")
    if unsure:
        reading.notes.append(f"Turbines with energy but no certain downtime: {unsure:,}.")
    return reading


def _report_month(table: Table, figures_header: str) -> date:
    options, source = table.options, table.source
    if options.month:
        month = spellings.month_of(options.month)
    elif not (month := _month_in(" ".join(table.titles))):
        month = _month_in(source.stem())
    if month is None:
        raise source.error("the report's month is not known", "Pass --month YYYY-MM.")
    years = re.findall(r"\b(?:19|20)\d\d\b", figures_header)
    if years and int(max(years)) != month.year:
        problem = f"its columns run to {max(years)}, so it is not the report for {month:%Y-%m}"
        raise source.error(problem, "Pass the right month with --month YYYY-MM.")
    return month


def _month_in(text: str) -> date | None:
    """The one month that a title or a name gives. A whole date is the day it was printed."""
    pattern = (
        r"(?=(?<![^\W\d_])([^\W\d_]{3,9}[ _-]?\d{4})(?![\d-])|(?<!\d)(\d{4}[_-]?\d\d)(?![_-]?\d))"
    )
    found = {spellings.month_of("".join(match)) for match in re.findall(pattern, text)} - {None}
    return found.pop() if len(found) == 1 else None


def _number(text: pl.Series) -> pl.Series:
    return text.str.replace(",", ".").cast(pl.Float64)


def _assets(
    table: Table, cells: dict[str, pl.Series], columns: dict[str, int], month: date
) -> pl.DataFrame:
    turbine = cells["turbine"].str.extract_groups(f"^{_TURBINE.pattern}$").struct.unnest()
    rated_kw = _number(cells["rated_kw"].str.extract(f"^{_RATING.pattern}$"))
    reason = "{} is not a turbine's number, name, square, size and start date"
    table.reject(turbine["id"].is_null(), reason, columns["turbine"])
    table.reject(rated_kw.is_null(), "{} is not a rated power", columns["rated_kw"])
    start = turbine["start"]
    century = (start.str.head(2) > f"{month:%y}").replace_strict(
        {True: "19", False: "20"}, default=None
    )
    frame = pl.DataFrame(
        {
            "asset_id": turbine["id"],
            "name": turbine["name"],
            "make": cells["make"],
            "rated_kw": rated_kw,
            "rotor_diameter_m": _number(turbine["diameter"]),
            "hub_height_m": _number(turbine["hub"]),
            "square_id": turbine["square"],
            "commissioned": (century + start).str.to_date("%Y%m%d", strict=False),
        }
    )
    return frame.with_columns(
        offshore=pl.when(pl.col("name").str.ends_with(",Offshore")).then(True)
    )


def _production(
    table: Table, assets: pl.DataFrame, figures: pl.Series, month: date
) -> tuple[pl.DataFrame, list[Reject]]:
    is_run = figures.str.contains(rf"^-?{_DECIMAL}( -?{_DECIMAL}){{0,20}}$")
    table.reject(~is_run, "the figures are not all numbers", whole_row=False)
    hours = 24 * pl.Series([month]).dt.days_in_month().item()
    rows, doubts = [], []
    for row, (rated_kw, text) in enumerate(zip(assets["rated_kw"], figures, strict=True)):
        ways = {_Month()}
        if table.kept[row] and is_run[row]:
            run = [float(figure.replace(",", ".")) for figure in text.split()]
            ways = set(_ways_to_read(run, month, hours, rated_kw * hours / 1000))
        energies, downtimes = {way.energy_mwh for way in ways}, {way.downtime_h for way in ways}
        energy_mwh = energies.pop() if len(energies) == 1 else None
        downtime_h = downtimes.pop() if len(downtimes) == 1 and energy_mwh is not None else None
        rows.append((None if energy_mwh is None else 1000 * energy_mwh, downtime_h))
        if len(ways) != 1:
            lost = "energy and downtime" if energy_mwh is None else "downtime"
            line = table.first_row + row
            reason = f"empty cells are gone from the row, so the month's {lost} cannot be told"
            doubts.append(Reject(line + 1, reason, table.sheet.line_texts()[line]))
    schema = dict.fromkeys(("energy_kwh", "downtime_h"), pl.Float64)
    return pl.DataFrame(rows, schema, orient="row"), doubts


def _ways_to_read(
    run: Sequence[float], month: date, hours: int, most_mwh: float
) -> Iterator[_Month]:
    """Each reading of a row's numbers that is possible for this turbine."""
    for years in range(1, YEARS + 1):
        if len(run) < years + 2:
            break
        this_year, twelve_months, availability, *rest = run[years - 1 :]
        # In December the two sums are the same. Earlier, the year's is a part of the other.
        adds_up = (
            abs(this_year - twelve_months) <= 1
            if month.month == 12
            else this_year <= twelve_months + 1
        )
        if not (adds_up and 0 <= availability <= 100):
            continue
        if not rest:
            yield _Month()
        elif rest[0].is_integer() and rest[0] <= min(this_year + 1, RATING_MARGIN * most_mwh + 1):
            for downtime_h in _downtimes(rest[1:], rest[0] / most_mwh if most_mwh else 0, hours):
                yield _Month(rest[0], downtime_h)


def _downtimes(rest: Sequence[float], capacity_factor: float, hours: int) -> Iterator[float | None]:
    """What follows the month's energy: its % on grid, downtime by cause, or both."""
    if not rest:
        yield None
        return
    # A turbine cannot make more than its rating while it is on the grid.
    could_be_on_grid = 100 * capacity_factor / RATING_MARGIN - 1 <= rest[0] <= 100
    if could_be_on_grid and len(rest) <= CAUSES + 1:
        yield sum(rest[1:]) if rest[1:] else None
    if len(rest) <= CAUSES and sum(rest) <= hours and (len(rest) == 1 or not could_be_on_grid):
        yield sum(rest)
