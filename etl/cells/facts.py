"""Values that free text states, such as the lines above a header."""

import re

from windyield.etl.cells.units import size_of
from windyield.etl.grid.table import Table

_NUMBER = r"[-+]?\d{1,9}(?:[.,]\d+)?"


def fact(text: str, key: str) -> str:
    """What follows a key, which is a pattern, on the first line that starts with it."""
    found = re.search(rf"^(?:{key})(?!\w) *[:=]? *(.*)", text, re.IGNORECASE | re.MULTILINE)
    return found[1].strip() if found else ""


def number_in(text: str) -> float | None:
    found = re.search(_NUMBER, text)
    return float(found[0].replace(",", ".")) if found else None


def metres_in(text: str, unit: str = "m") -> float | None:
    """A length such as `39 m` or `130ft`. `unit` is for a bare number."""
    number = number_in(text)
    if found := re.search(r"(?i)(?<![a-z])(?:(ft|feet|')|m)(?![a-z])", text):
        unit = "ft" if found[1] else "m"
    return None if number is None else round(number * size_of(unit, "length"), 2)


def degrees_in(text: str) -> float | None:
    """A latitude or longitude: -73.11, `W 73.11`, `51.38N` or `N 062° 02.252'`."""
    parts = [abs(float(part.replace(",", "."))) for part in re.findall(_NUMBER, text)[:3]]
    degrees = sum(part / 60.0**place for place, part in enumerate(parts))
    is_negative = re.search(r"(?i)^\s*-|(?<![a-z])[SW](?![a-z])", text)
    return round(-degrees if is_negative else degrees, 6) if parts else None


def number_in_titles(table: Table, name: str) -> float | None:
    """The number after a name such as "Latitude:" in the lines above the header."""
    pattern = rf"(?i)\b(?:{name})\b[\s\"':=,;]*(-?\d+(?:[.,]\d+)?)\s*(?:°\s*)?([SW]\b|\d)?"
    found = re.findall(pattern, "\n".join(line + " |" for line in table.titles))
    # A second number would be minutes of arc.
    if len(found) != 1 or found[0][1].isdigit():
        return None
    return float(found[0][0].replace(",", ".")) * (-1 if found[0][1] else 1)


def year_in_titles(table: Table) -> int | None:
    for text in (table.sheet.title or "", " ".join(table.titles)):
        if len(found := set(re.findall(r"(?<!\d)(?:19|20)\d\d(?![\d-])", text))) == 1:
            table.note(f"The year, {min(found)}, was taken from the title.")
            return int(found.pop())
    return None


def height_in_titles(table: Table) -> float | None:
    """The height of the measurements, which a station's height above the sea is not."""
    of_sensor = "measurement|measuring|sensor|anemometer|hub|wind|data|mät|måle"
    height_m = number_in_titles(
        table, rf"(?:(?<![a-z][ _])|(?:{of_sensor})[ _]?)(?:height|höjd|højde)"
    )
    is_of_ground = re.search(
        r"(?i)(height|höjd|højde).{,20}(sea|a\.?m?s\.?l|ö\.?h)", "\n".join(table.titles)
    )
    return None if is_of_ground or not height_m else height_m
