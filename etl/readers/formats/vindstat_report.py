"""Read the table in Vindstat's monthly report, as extracted from the PDF.

Extraction puts several fields in one cell and drops empty fields, so a row's figures are one list
of numbers: MWh by year, MWh and availability over 12 months, the month's MWh, its % of time on
grid, and downtime hours by cause. A field is loaded only if every possible interpretation of the
list gives it the same value.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl

from windyield.etl.cells.times import spellings
from windyield.etl.files.source import Source
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.sheet import Sheet
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.outcomes import ColumnUse
from windyield.etl.readers.assembly.merging import one_per_key
from windyield.etl.readers.assembly.table_reading import build_reading
from windyield.etl.reading import Reading, Reject
from windyield.etl.squares import SQUARE_PATTERN
from windyield.etl.words import split_words

MAX_YEARS, MAX_CAUSES = 3, 7
# A turbine may run a little above its rating, and the report rounds.
RATING_MARGIN = 1.1
_DECIMAL = r"\d+(?:[.,]\d+)?"
_TURBINE = re.compile(
    rf"(?P<id>\d+) (?P<name>.*?) ?(?P<square>{SQUARE_PATTERN}) ?(?P<diameter>{_DECIMAL})?/"
    rf"(?P<hub>{_DECIMAL})? (?P<start>\d{{6}})"
)
_RATING = re.compile(rf"(?:\* ?)?({_DECIMAL})(?: {_DECIMAL})?")
# For each field, a word that only its header contains.
_FIELDS = {"rated_kw": "effekt", "make": "fabrikat", "turbine": "placering", "figures": "hindertid"}


@dataclass(frozen=True)
class _MonthFigures:
    """The month's energy and downtime under one interpretation of a row's figures."""

    energy_mwh: float | None = None
    downtime_h: float | None = None


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the first sheet has the report's header row."""
    return any(map(_find_header, open_sheets(source, options)[:1]))


def _find_header(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    """Find the header row and the column of each field, or return None if there is none."""
    for row_index, row in enumerate(sheet.rows[:60]):
        if "hindertid" in sheet.lines[row_index].lower():
            columns = {
                field: column
                for field, word in _FIELDS.items()
                for column, cell in enumerate(row)
                if word in split_words(cell.lower())
            }
            if (
                len(set(columns.values())) == len(_FIELDS)
                and "drift" in row[columns["turbine"]].lower()
            ):
                return row_index, columns
    return None


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the turbines' details, and their energy and downtime in the report's month."""
    sheet = open_sheets(source, options)[0]
    header = _find_header(sheet)
    assert header is not None
    header_row, columns = header
    has_subheader = "mwh" in "".join(sheet.lines[header_row + 1 :][:1]).lower()
    table = Table(sheet, header_row, header_row + (2 if has_subheader else 1))
    month = _report_month(table, table.headers[columns["figures"]])
    cells = {
        field: table.text(column).str.replace_all(r"\s+", " ") for field, column in columns.items()
    }
    assets = _parse_assets(table, cells, columns, month)
    rows, ambiguous_rows = _parse_production(table, assets, cells["figures"], month)
    frame = one_per_key(table, assets.hstack(rows).with_row_index("row"), ["asset_id"], "a turbine")
    production = frame.select("asset_id", *rows.columns, month=month, resolution_kwh=1000.0)
    reading = build_reading(
        table,
        "Vindstat monthly report",
        assets=frame.select(assets.columns),
        production=production.drop_nulls("energy_kwh"),
        clock=f"the month {month:%Y-%m}",
    )
    reading.rejects = sorted(reading.rejects + ambiguous_rows, key=lambda reject: reject.line)
    roles = {"turbine": "id, name, square, size and start", "figures": "energy_kwh and downtime_h"}
    reading.columns = [
        ColumnUse(table.headers[column], roles.get(field, field))
        for field, column in columns.items()
    ]
    without_energy = frame["energy_kwh"].null_count()
    without_downtime = frame["downtime_h"].null_count() - without_energy
    if without_energy:
        reading.notes.append(f"Turbines with no certain energy for the month: {without_energy:,}.")
    if without_downtime:
        reading.notes.append(f"Turbines with energy but no certain downtime: {without_downtime:,}.")
    return reading


def _report_month(table: Table, figures_header: str) -> date:
    """Return the report's month from --month, else the title, else the file's name."""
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
    """Return the month named in a title or file name, if there is exactly one.

    Full dates are ignored, because they give the day of printing.
    """
    pattern = (
        r"(?=(?<![^\W\d_])([^\W\d_]{3,9}[ _-]?\d{4})(?![\d-])|(?<!\d)(\d{4}[_-]?\d\d)(?![_-]?\d))"
    )
    found = {spellings.month_of("".join(match)) for match in re.findall(pattern, text)} - {None}
    return found.pop() if len(found) == 1 else None


def _parse_decimal(text: pl.Series) -> pl.Series:
    """Parse numbers that have a decimal point or a decimal comma."""
    return text.str.replace(",", ".").cast(pl.Float64)


def _parse_assets(
    table: Table, cells: dict[str, pl.Series], columns: dict[str, int], month: date
) -> pl.DataFrame:
    """Parse each turbine's id, name, make, rating, size, square and commissioning date."""
    turbine = cells["turbine"].str.extract_groups(f"^{_TURBINE.pattern}$").struct.unnest()
    rated_kw = _parse_decimal(cells["rated_kw"].str.extract(f"^{_RATING.pattern}$"))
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
            "rotor_diameter_m": _parse_decimal(turbine["diameter"]),
            "hub_height_m": _parse_decimal(turbine["hub"]),
            "square_id": turbine["square"],
            "commissioned": (century + start).str.to_date("%Y%m%d", strict=False),
        }
    )
    return frame.with_columns(
        offshore=pl.when(pl.col("name").str.ends_with(",Offshore")).then(True)
    )


def _parse_production(
    table: Table, assets: pl.DataFrame, figures: pl.Series, month: date
) -> tuple[pl.DataFrame, list[Reject]]:
    """Return each row's energy and downtime, and a `Reject` for each row that is ambiguous."""
    is_numeric = figures.str.contains(rf"^-?{_DECIMAL}( -?{_DECIMAL}){{0,20}}$")
    table.reject(~is_numeric, "the figures are not all numbers", whole_row=False)
    hours = 24 * pl.Series([month]).dt.days_in_month().item()
    rows, ambiguous_rows = [], []
    for row, (rated_kw, text) in enumerate(zip(assets["rated_kw"], figures, strict=True)):
        candidates = {_MonthFigures()}
        if table.kept[row] and is_numeric[row]:
            values = [float(figure.replace(",", ".")) for figure in text.split()]
            candidates = set(_interpretations(values, month, hours, rated_kw * hours / 1000))
        energies, downtimes = (
            {candidate.energy_mwh for candidate in candidates},
            {candidate.downtime_h for candidate in candidates},
        )
        energy_mwh = energies.pop() if len(energies) == 1 else None
        downtime_h = downtimes.pop() if len(downtimes) == 1 and energy_mwh is not None else None
        rows.append((None if energy_mwh is None else 1000 * energy_mwh, downtime_h))
        if len(candidates) != 1:
            lost = "energy and downtime" if energy_mwh is None else "downtime"
            line = table.first_row + row
            reason = f"empty cells are gone from the row, so the month's {lost} cannot be told"
            ambiguous_rows.append(Reject(line + 1, reason, table.sheet.line_texts()[line]))
    schema = dict.fromkeys(("energy_kwh", "downtime_h"), pl.Float64)
    return pl.DataFrame(rows, schema, orient="row"), ambiguous_rows


def _interpretations(
    values: Sequence[float], month: date, hours: int, max_mwh: float
) -> Iterator[_MonthFigures]:
    """Yield each interpretation of a row's figures that is possible for this turbine.

    `max_mwh` is the energy of a whole month at rated power.
    """
    for years in range(1, MAX_YEARS + 1):
        if len(values) < years + 2:
            break
        this_year_mwh, twelve_months_mwh, availability_pct, *rest = values[years - 1 :]
        # The year to date equals the 12-month sum in December, and is at most that before.
        adds_up = (
            abs(this_year_mwh - twelve_months_mwh) <= 1
            if month.month == 12
            else this_year_mwh <= twelve_months_mwh + 1
        )
        if not (adds_up and 0 <= availability_pct <= 100):
            continue
        if not rest:
            yield _MonthFigures()
        elif rest[0].is_integer() and rest[0] <= min(
            this_year_mwh + 1, RATING_MARGIN * max_mwh + 1
        ):
            for downtime_h in _possible_downtimes_h(
                rest[1:], rest[0] / max_mwh if max_mwh else 0, hours
            ):
                yield _MonthFigures(rest[0], downtime_h)


def _possible_downtimes_h(
    rest: Sequence[float], capacity_factor: float, hours: int
) -> Iterator[float | None]:
    """Yield each possible total downtime from the figures that follow the month's energy.

    They are its % of time on grid, its downtime hours by cause, or both. None means that no
    downtime is given.
    """
    if not rest:
        yield None
        return
    # A turbine cannot make more than its rating while it is on the grid.
    could_be_on_grid = 100 * capacity_factor / RATING_MARGIN - 1 <= rest[0] <= 100
    if could_be_on_grid and len(rest) <= MAX_CAUSES + 1:
        yield sum(rest[1:]) if rest[1:] else None
    if len(rest) <= MAX_CAUSES and sum(rest) <= hours and (len(rest) == 1 or not could_be_on_grid):
        yield sum(rest)
