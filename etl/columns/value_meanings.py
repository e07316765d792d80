"""Check that a table's values are what was measured in each row's own period.

A title, a header or another column may say that they are a forecast, a statistic, a mean rate or a
rolling total, or that they have still to be multiplied.
"""

import re
from collections.abc import Iterator

import polars as pl

from windyield.etl.cells.numbers import as_floats
from windyield.etl.cells.units import conversion_factor
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.measures import is_forecast
from windyield.etl.columns.stated_units import given_unit
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key, quote, quote_list, strip_accents

MONTH_H = 730
_FORECAST = r"budget(?:ed)?|forecast(?:s|ed)?|predicted|projected|prognos(?:e|er)?|p[59]0"
_ACTUAL = re.compile(r"(?i)actual|measured|metered|\bvs\b|versus|against|compar|utfall|faktisk")
_NOT_A_MEAN = r"max(?:imum|ima)?|min(?:imum|ima)?|peak|gust|median|sd|std\w*|standard deviation"
_STATISTIC_KEY = r"stat(?:istics?)?|agg(?:regat(?:e|ion))?(?: ?(?:type|method|function))?"
_STATISTIC = re.compile(rf"(?i)^\W*(?:{_STATISTIC_KEY})\W+(?:{_NOT_A_MEAN})\W*$")
_MULTIPLIER_KEY = (
    r"(?:meter(?:ing)?|billing) ?(?:constant|factor|multiplier)|multiplier|multiplication ?factor"
    r"|(?:[cvp]t|transformer) ?ratio|ma+[tl][ae]rkonstant|wandlerfaktor"
)
_MULTIPLIER = re.compile(rf"(?i)\b(?:{_MULTIPLIER_KEY})\W+(?!1(?:[.,]0+)?(?![\d.,/:]))\d[\d.,/:]*")
_ROLLING = (
    r"(?:rolling|moving|trailing|rullande)\W(?:\d+|twelve|sum|total|mean|average|annual|year)"
)
_ROLLING_TITLE = re.compile(rf"(?i)\b{_ROLLING}\w*|\b(?:months?|year) (?:rolling|moving)")
_LONGER_TOTAL = re.compile(
    rf"{_ROLLING_TITLE.pattern}|\b(?:[ym]td|[lt]tm|r12m?|(?:year|month).to.date)\b|\brolling\W*$"
)
# Each period: its length in hours, and the words for "in each" of them.
_PERIODS = {
    "hour": (1, "hourly"),
    "day": (24, "daily|dygns|daglig"),
    "week": (168, "weekly"),
    "month": (MONTH_H, "monthly"),
}
_MEAN = "(?:av(?:era)?ge?s?|means?|medel\\w*)"
_PER = {"day": "day|dag|dygn|d", "month": "month|mo|man(?:ad|ed)?|md"}
# With a number after it, other than a year, a word gives one figure, as "Budget: 12 GWh" does.
_OWN_FIGURE = re.compile(r"[^\d]{0,30}?(?:[:=,;] ?(?!(?:19|20)\d\d\b)\d|\d[\d ,.]*(?:[kMG]Wh?|%))")
# Words around it that show it to be part of a name, or to speak of something else.
_OTHER_SUBJECT = re.compile(
    r"(?i) (?!prod|gen|energ|power|out|yield|month|data|val|fig|net|gross|for|per|rep|year|total"
    r"|[kmg]wh|wind (?:prod|gen|energ|power))[a-z]{3}"
)
_IN_PASSING = re.compile(r"(?i)\b(?:of|on|from|and|with|incl\w*|excl\w*|source)\W+$")
_KIND_HEADER = re.compile(r"(?i)type|status|scenario|kind|series|categor|version|source|basis")
_FEW_COLUMNS = 12
_FUEL_HEADER = re.compile(r"(production|generation|psr|fuel)type|fuel|technology|energysource")
_WIND = r"(?i)[wv]ind|wnd|eol|shore|^B1[89]$"
_OTHER_FUEL = r"(?i)solar|\bpv\b|hydro|nuclear|fossil|biomass|coal|\bgas\b"


def keep_measured_rows(table: Table) -> None:
    """Leave out the rows that a column marks as a forecast, a statistic or another fuel."""
    named = {name_key(name) for names in table.options.columns.values() for name in names}
    for column, header in enumerate(table.headers):
        if name_key(header) in named or (is_other := _other_rows(table, column)) is None:
            continue
        if not (is_other := is_other.fill_null(False) & table.kept).any():
            continue
        words = quote_list(table.text(column).filter(is_other).unique().sort(), 4)
        remedy = f"To load them all the same, pass --column ignore={quote(header, 150)}."
        table.kept = table.kept & ~is_other
        if not table.kept.any():
            problem = f"every row is marked {words}, and none as measured wind or wind power"
            raise table.error(problem, remedy, column=column)
        table.note(f"Rows marked {words} were left out: {is_other.sum():,}. {remedy}")


def _other_rows(table: Table, column: int) -> pl.Series | None:
    """Return which rows a column marks as something else, or None if it is no such column."""
    header = table.headers[column]
    if re.fullmatch(_STATISTIC_KEY, name_key(header)):
        return table.text(column).str.contains(rf"(?i)^(?:{_NOT_A_MEAN})$")
    if _FUEL_HEADER.fullmatch(name_key(header)):
        is_wind = table.text(column).str.contains(_WIND)
        return ~is_wind if is_wind.any() else table.text(column).str.contains(_OTHER_FUEL)
    is_worth_a_look = len(table.headers) <= _FEW_COLUMNS or _KIND_HEADER.search(header)
    if is_worth_a_look and table.cells(column).dtype == pl.String:
        return table.cells(column).str.contains(rf"(?i)^\s*(?:{_FORECAST})\s*$")
    return None


def statistic_in_titles(table: Table) -> str | None:
    """Return a title such as "Aggregation: maximum", which says that the values are no means."""
    return next((line.strip("#,; ") for line in table.titles if _STATISTIC.search(line)), None)


def check_is_actual_output(table: Table, column: int, role: str, is_wide: bool = False) -> None:
    """Refuse output that a title calls a forecast or a statistic, unless an option names it."""
    header = table.headers[column]
    if table.options.kind == "production" if is_wide else role in mapped_headers(table.options):
        return
    said = statistic_in_titles(table)
    forecasts = list(_said_of_values(table, re.compile(rf"(?i)\b(?:{_FORECAST})\b")))
    # A title may speak of another column, or of both kinds of value.
    if forecasts and not _ACTUAL.search(" ".join([header, *table.titles])):
        others = (each for each in table.headers if each != header)
        is_of_other = any(is_forecast(each) or re.search("[Pp][59]0", each) for each in others)
        said = said or (None if is_of_other else forecasts[0])
    if said:
        option = "--kind production" if is_wide else f"--column {role}={quote(header, 150)}"
        problem = f"its title says {quote(said)}, which is not the measured output of each period"
        raise table.error(problem, f"If it is that all the same, pass {option}.")


def check_no_multiplier(table: Table, column: int, role: str, unit: str) -> None:
    """Refuse output with a meter's constant beside it, which may or may not have been applied."""
    if given_unit(table, column, role):
        return
    found = filter(None, (_MULTIPLIER.search(strip_accents(line)) for line in table.remarks()))
    stated = [each[0].rstrip(",.") for each in found]
    for other, header in enumerate(table.headers):
        if re.fullmatch(_MULTIPLIER_KEY, name_key(header)):
            cells = table.text(other).filter(table.kept).drop_nulls()
            factors = cells.filter(as_floats(cells).ne_missing(1)).head(1)
            stated += [f"{header} {factor}" for factor in factors]
    if stated:
        raise table.error(
            f"the file says {quote(stated[0])}, and not whether the values include that factor",
            f"If they do, pass --unit {role}={quote(unit)}. If not, put the factor before the "
            f"unit, as in --unit {role}='40 {unit}'.",
            column=column,
        )


def check_period(
    table: Table, column: int, unit: str, step_h: float, is_wide: bool = False
) -> None:
    """Refuse an energy that is given for another period than its row's, which is `step_h` long."""
    if given_unit(table, column, "energy_kwh"):
        return
    header = table.headers[column]
    label = " ".join([header, table.units[column] or "", *table.legend[column]])
    label = strip_accents(label).replace("_", " ")
    remedy = f"If it is each row's own energy, pass --unit energy_kwh={quote(unit)}."
    total = _LONGER_TOTAL.search(label)
    for said in [total[0]] if total else _said_of_values(table, _ROLLING_TITLE):
        problem = f"it is a total over several rows ({quote(said)})"
        raise table.error(problem, f"Export each period's energy. {remedy}", column=column)
    for period, (period_h, each) in _PERIODS.items():
        rate = rf"wh ?(?:/|per |pr\.? )(?:{_PER.get(period, period)})\b"
        mean = rf"\b(?:{each}) ?{_MEAN}\b|\b{_MEAN} (?:{each}|(?:\w+ )?per {period})\b"
        # In rows shorter than the period, "daily" only says how often the report is made.
        is_longer = step_h > period_h
        in_header = rf"{rate}|{mean}|\b(?:{each}|per {period})\b" if is_longer else rate
        is_said = re.search(in_header, label, re.IGNORECASE) or any(
            _said_of_values(table, re.compile(f"(?i){rate}|{mean}" if is_longer else f"(?i){rate}"))
        )
        if is_said and abs(step_h / period_h - 1) > 0.1:
            size_kw = conversion_factor(unit, "energy") / period_h
            as_power = (
                f"If it is a mean rate, pass --column power_kw={quote(header, 150)} --unit "
                f"power_kw='{size_kw:.9g} kW'."
            )
            raise table.error(
                f"it is given per {period}, but its rows are not one {period} long",
                f"{'Export the total of each month.' if is_wide else as_power} {remedy}",
                column=column,
            )


def _said_of_values(table: Table, pattern: re.Pattern[str]) -> Iterator[str]:
    """Yield the pattern's matches in the titles, where they speak of the table's own values."""
    for title in (table.sheet.title or "", *table.titles):
        line = strip_accents(title[:400]).replace("_", " ")
        for found in pattern.finditer(line):
            before, after = line[: found.start()], line[found.end() :]
            if not (
                _IN_PASSING.search(before)
                or _OWN_FIGURE.match(after)
                or _OTHER_SUBJECT.match(after)
            ):
                yield found[0]
