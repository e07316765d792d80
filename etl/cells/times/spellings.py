"""The ways to write one date, or one time of day."""

import re
from datetime import date
from functools import lru_cache
from typing import Literal

from windyield.etl.cells.times.zones import fixed_offset_s
from windyield.etl.words import fold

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
_FILLERS = re.compile(r"t|m|st|nd|rd|th|of|den|de|kl|at|(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_ABBREVIATIONS_H = {"wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_TIME = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(.*)")
DAY_S = 86_400


@lru_cache(maxsize=20_000)
def month_number(word: str) -> int | None:
    start = fold(word).lower().rstrip(".")
    found = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(start) >= 3 and any(name.startswith(start) for name in names.split())
    ]
    return found[0] if len(found) == 1 else None


def _date(year: str, month: str | int, day: str | int) -> date | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < CENTURY_PIVOT else 1900
    try:
        return date(number, int(month), int(day)) if FIRST_YEAR <= number <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None


def _parts(text: str) -> tuple[list[str], list[int | None]]:
    """The numbers in a date, and the months that its words name."""
    if len(text) > 40 or re.search(r"[^\w\s.,/'-]", text):
        return [], []
    parts = re.findall(r"[0-9]+|[^\W\d_]+", fold(text).lower())
    names = [part for part in parts if not part.isdigit() and not _FILLERS.fullmatch(part)]
    return [part for part in parts if part.isdigit()], [month_number(name) for name in names]


def month_of(text: str) -> date | None:
    """The month in 202001, 2020-01, 1/2020, 2020M01, Jan-20 or januari 2020."""
    numbers, months = _parts(text)
    if len(numbers) == 2 and [len(numbers[0]), len(numbers[1])] in ([3, 3], [6, 1]):
        # A spreadsheet has taken 202001 for a number, and printed 202 001 or 202001.0.
        numbers = ["".join(numbers).removesuffix("0" * (len(numbers[1]) == 1))]
    if len(months) == len(numbers) == 1 and months[0]:
        return _date(numbers[0], months[0], 1)
    if not months and len(numbers) == 1 and len(numbers[0]) == 6:
        return _date(numbers[0][:4], numbers[0][4:], 1)
    if not months and len(numbers) == 2:
        month, year = sorted(numbers, key=len)
        return _date(year, month, 1) if len(year) == 4 and len(month) <= 2 else None
    return None


@lru_cache(maxsize=20_000)
def dates_of(text: str) -> tuple[date | None, ...]:
    """The date in each of ORDERS. A month is its first day."""
    numbers, months = _parts(text)
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if len(months) == 1 and len(numbers) == 2 and months[0]:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return (_date(year, months[0], day),) * 3
    if months or len(numbers) != 3:
        return (month_of(text),) * 3
    first, second, third = numbers
    if len(first) == 4:
        return (_date(first, second, third),) * 3
    year_first = _date(first, second, third) if len(third) == 2 else None
    return _date(third, second, first), _date(third, first, second), year_first


def time_of(text: str) -> tuple[int | None, int | None]:
    """Seconds since midnight, up to 24:00, and the offset from UTC if the time states one."""
    match = _TIME.fullmatch(text.lower())
    if not match:
        return None, None
    hour, minute, second = int(match[1]), int(match[2]), float((match[3] or "0").replace(",", "."))
    if match[4]:
        hour = hour % 12 + 12 * (match[4] == "p") if hour <= 12 else 99
    seconds = 3600 * hour + 60 * minute + round(second)
    zone = match[5]
    offset_s = 3600 * _ABBREVIATIONS_H[zone] if zone in _ABBREVIATIONS_H else fixed_offset_s(zone)
    if minute > 59 or second >= 61 or seconds > DAY_S or offset_s is None:
        return None, None
    return seconds, offset_s if zone else None
