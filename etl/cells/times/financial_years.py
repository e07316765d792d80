"""Give a year to months that have only a name, also where they run past a new year."""

import re
from collections.abc import Sequence
from itertools import pairwise

from windyield.common.errors import InputError
from windyield.etl.cells.free_text import year_in_titles
from windyield.etl.cells.times.spellings import month_number
from windyield.etl.grid.table import Table

_YEAR = r"(?<!\d)((?:19|20)\d\d)"
_TWO_YEARS = re.compile(rf"{_YEAR} ?[-–/] ?(\d\d|\d{{4}})(?![\d/-])")
_MONTH_AND_YEAR = re.compile(rf"([^\W\d]{{3,9}})\.?[ -]{_YEAR}(?!\d)")
_FINANCIAL = re.compile(r"(?i)(?<![a-z])fy(?![a-z])|fiscal|financial year|räkenskaps|regnskabs")


def first_of_two_years(text: str) -> int | None:
    """Return the first year of a span such as 2022-23 or 2022/2023, or None."""
    spans = (found.groups() for found in _TWO_YEARS.finditer(text))
    years = {int(first) for first, last in spans if str(int(first) + 1).endswith(last)}
    return years.pop() if len(years) == 1 else None


def months_after_new_year(months: Sequence[int]) -> set[int]:
    """Return the months from January on, in a run such as July to June. Other orders have none."""
    order = list(dict.fromkeys(months))
    is_run = all(later == earlier % 12 + 1 for earlier, later in pairwise(order))
    return set(order[order.index(1) :]) if is_run and 1 in order[1:] else set()


def names_financial_year(table: Table) -> bool:
    """Return whether the titles speak of a financial year, or of one that spans two."""
    return bool(_FINANCIAL.search(_titles(table)) or first_of_two_years(_titles(table)))


def years_from_titles(table: Table, months: Sequence[int]) -> dict[int, int] | None:
    """Return the year of each month, or None if the titles give none.

    `months` are in the table's order. If they run past a new year, the titles must say which.
    """
    text, later = _titles(table), months_after_new_year(months)
    dated = [(month_number(name), int(year)) for name, year in _MONTH_AND_YEAR.findall(text)]
    ends = {year - (month in later) for month, year in dated if month in (months[0], months[-1])}
    # One asset that starts in July, above another with a whole year, gives the same order.
    is_even = len(set(map(months.count, set(months)))) == 1
    if later and (is_even or names_financial_year(table)):
        first = first_of_two_years(text) or (ends.pop() if len(ends) == 1 else None)
        if first is None:
            raise unclear_year_error(table)
        table.note(f"The months were taken to run from {first} into {first + 1}, as in the title.")
        return {month: first + (month in later) for month in months}
    if _FINANCIAL.search(text) and months[0] != 1 and not ends:
        raise unclear_year_error(table)
    year = year_in_titles(table)
    return None if year is None else dict.fromkeys(months, year)


def unclear_year_error(table: Table) -> InputError:
    """Build the question for months that are not those of one calendar year."""
    return table.error(
        "its months are not those of one calendar year, and it does not say which year each is in",
        "Write each month with its year, as YYYY-MM.",
    )


def _titles(table: Table) -> str:
    """Return the sheet's name and the titles as one text."""
    return " | ".join([table.sheet.title or "", *table.titles])
