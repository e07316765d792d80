"""Parse the text of a single date, month or time of day, in many notations and languages."""

import re
from datetime import date
from functools import lru_cache
from typing import Literal

from windyield.etl.cells.times.zones import fixed_offset_s
from windyield.etl.words import strip_accents

Order = Literal["dmy", "mdy", "ymd"]
ORDERS: tuple[Order, ...] = ("dmy", "mdy", "ymd")
FIRST_YEAR, LAST_YEAR = 1850, 2100
# Two-digit years run from 1950 to 2049.
CENTURY_PIVOT = 50

# English, Swedish, Danish, Norwegian, German, Dutch, French and Spanish.
_MONTHS = (
    "january januari januar janvier enero",
    "february februari februar fevrier febrero",
    "march mars marts marz maart mrt mrz marzo",
    "april avril abril",
    "may maj mai mei mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august augusti augustus aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember desember decembre diciembre",
)
_FILLER_WORDS = re.compile(r"t|m|st|nd|rd|th|of|den|de|kl|at|(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_ZONE_OFFSETS_H = {"wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_TIME = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(.*)")
DAY_S = 86_400


@lru_cache(maxsize=20_000)
def month_number(word: str) -> int | None:
    """Return 1 to 12 for a month's name, or for three or more letters that start only one."""
    prefix = strip_accents(word).lower().rstrip(".")
    found = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(prefix) >= 3 and any(name.startswith(prefix) for name in names.split())
    ]
    return found[0] if len(found) == 1 else None


def _valid_date(year: str, month: str | int, day: str | int) -> date | None:
    """Return the date with these parts, or None if there is none in the supported years."""
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < CENTURY_PIVOT else 1900
    try:
        return date(number, int(month), int(day)) if FIRST_YEAR <= number <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None


def _split_date(text: str) -> tuple[list[str], list[int | None]]:
    """Split a date into its numbers, and the month that each of its words names, if any."""
    if len(text) > 40 or re.search(r"[^\w\s.,/'-]", text):
        return [], []
    parts = re.findall(r"[0-9]+|[^\W\d_]+", strip_accents(text).lower())
    names = [part for part in parts if not part.isdigit() and not _FILLER_WORDS.fullmatch(part)]
    return [part for part in parts if part.isdigit()], [month_number(name) for name in names]


def month_of(text: str) -> date | None:
    """Parse a month as its first day, or return None.

    Accepted forms include 202001, 2020-01, 1/2020, 2020M01, Jan-20 and januari 2020.
    """
    numbers, months = _split_date(text)
    if len(numbers) == 2 and [len(numbers[0]), len(numbers[1])] in ([3, 3], [6, 1]):
        # A spreadsheet has taken 202001 for a number, and printed 202 001 or 202001.0.
        digits = "".join(numbers)
        numbers = [digits.removesuffix("0") if len(numbers[1]) == 1 else digits]
    if len(months) == len(numbers) == 1 and months[0]:
        return _valid_date(numbers[0], months[0], 1)
    if not months and len(numbers) == 1 and len(numbers[0]) == 6:
        return _valid_date(numbers[0][:4], numbers[0][4:], 1)
    if not months and len(numbers) == 2:
        month, year = sorted(numbers, key=len)
        return _valid_date(year, month, 1) if len(year) == 4 and len(month) <= 2 else None
    return None


@lru_cache(maxsize=20_000)
def dates_of(text: str) -> tuple[date | None, ...]:
    """Parse a date in each of `ORDERS`, with None where an order does not fit.

    A month without a day is read as its first day.
    """
    numbers, months = _split_date(text)
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if len(months) == 1 and len(numbers) == 2 and months[0]:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return (_valid_date(year, months[0], day),) * 3
    if months or len(numbers) != 3:
        return (month_of(text),) * 3
    first, second, third = numbers
    if len(first) == 4:
        return (_valid_date(first, second, third),) * 3
    year_first = _valid_date(first, second, third) if len(third) == 2 else None
    return _valid_date(third, second, first), _valid_date(third, first, second), year_first


def parse_time_of_day(text: str) -> tuple[int | None, int | None]:
    """Parse a time of day as seconds since midnight, up to 24:00, and its UTC offset in seconds.

    The offset is None if the text states none. Both are None if the text is not a valid time.
    """
    match = _TIME.fullmatch(text.lower())
    if not match:
        return None, None
    hour, minute, second = int(match[1]), int(match[2]), float((match[3] or "0").replace(",", "."))
    if am_pm := match[4]:
        if hour > 12:
            return None, None
        hour = hour % 12 + (12 if am_pm == "p" else 0)
    seconds = 3600 * hour + 60 * minute + round(second)
    zone = match[5]
    offset_s = 3600 * _ZONE_OFFSETS_H[zone] if zone in _ZONE_OFFSETS_H else fixed_offset_s(zone)
    if minute > 59 or second >= 61 or seconds > DAY_S or offset_s is None:
        return None, None
    return seconds, offset_s if zone else None
