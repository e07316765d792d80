"""Extract values such as heights and coordinates from free text, like the lines above a header."""

import re

from windyield.etl.cells.unit_text import header_unit
from windyield.etl.cells.units import conversion_factor, known_unit
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

ABOVE_SEA = re.compile(
    r"(?i)(?<![a-z])(m ?)?(a\.?m?\.?s\.?l|msl|[oö]\.?h|above (mean )?sea)(?![a-z])"
)
_NUMBER = r"[-+]?\d{1,9}(?:[.,]\d+)?"
_WIND_AT = r"(?:winds?|speeds?) (?:measured )?at(?= [\d.]+ ?(?:m|ft|feet)\b(?!/))"


def value_after_key(text: str, key: str) -> str:
    """Return the rest of the first line that starts with the pattern `key`, or "" if none does."""
    found = re.search(rf"^(?:{key})(?!\w) *[:=]? *(.*)", text, re.IGNORECASE | re.MULTILINE)
    return found[1].strip() if found else ""


def number_in(text: str) -> float | None:
    """Return the first number in the text, with either decimal mark, or None."""
    found = re.search(_NUMBER, text)
    return float(found[0].replace(",", ".")) if found else None


def metres_in(text: str, unit: str = "m") -> float | None:
    """Parse a length such as `39 m` or `130ft` as metres. A bare number is in `unit`.

    A length in a unit that is not known gives None.
    """
    number = number_in(text)
    for word in re.findall(r"[^\W\d_]+|'", text):
        if stated := known_unit("ft" if word == "'" else word, "length"):
            unit = stated
            break
        if header_unit(f"({word})", "length").unclear:
            return None
    return None if number is None else round(number * conversion_factor(unit, "length"), 2)


def degrees_in(text: str) -> float | None:
    """Parse a latitude or longitude as decimal degrees, negative to the south and west.

    Accepted forms include -73.11, `W 73.11`, `51.38N` and `N 062° 02.252'`.
    """
    parts = [abs(float(part.replace(",", "."))) for part in re.findall(_NUMBER, text)[:3]]
    degrees = sum(part / 60.0**place for place, part in enumerate(parts))
    is_negative = re.search(r"(?i)^\s*-|(?<![a-z])[SW](?![a-z])", text)
    return round(-degrees if is_negative else degrees, 6) if parts else None


def number_in_titles(table: Table, name: str) -> float | None:
    """Return the number after a label such as "Latitude:" in the lines above the header.

    `name` is a pattern, and must match only once. An S or W after the number makes it negative.
    """
    pattern = rf"(?i)\b(?:{name})\b[\s\"':=,;]*(-?\d+(?:[.,]\d+)?)\s*(?:°\s*)?([SW]\b|\d)?"
    found = re.findall(pattern, "\n".join(line + " |" for line in table.titles))
    # A second number would be minutes of arc.
    if len(found) != 1 or found[0][1].isdigit():
        return None
    return float(found[0][0].replace(",", ".")) * (-1 if found[0][1] else 1)


def length_in_titles(table: Table, name: str) -> float | None:
    """Return the length in metres after a label such as "Height:" or "Height (ft):".

    `name` is a pattern, and must match only once. A unit that is not known is refused.
    """
    pattern = rf"(?i)\b(?:{name})\b ?([(\[]\w+[)\]])?[\s\"':=,;]*(-?\d+(?:[.,]\d+)?) *('|\w*)"
    found = re.findall(pattern, "\n".join(line + " |" for line in table.titles))
    if len(found) != 1 or found[0][2][:1].isdigit():
        return None
    text = " ".join(found[0]).strip()
    if (length_m := metres_in(text)) is None and not table.options.height_m:
        problem = f"the length {quote(text)} in its title is in no known unit"
        raise table.error(problem, "Write it in m or ft.")
    return length_m


def year_in_titles(table: Table) -> int | None:
    """Return the single year in the sheet's name or above the header, and note that it was used."""
    for text in (table.sheet.title or "", " ".join(table.titles)):
        if len(found := set(re.findall(r"(?<!\d)(?:19|20)\d\d(?![\d-])", text))) == 1:
            table.note(f"The year, {min(found)}, was taken from the title.")
            return int(found.pop())
    return None


def height_in_titles(table: Table) -> float | None:
    """Return the measurement height in metres that the lines above the header state.

    Return None if they give a height above sea level, which is the station's and not the sensor's.
    """
    sensor_words = "measurement|measuring|sensor|anemometer|hub|wind|data|mät|måle"
    height_m = length_in_titles(
        table, rf"(?:(?<![a-z][ _])|(?:{sensor_words})[ _]?)(?:height|höjd|højde)"
    ) or length_in_titles(table, _WIND_AT)
    is_elevation = re.search(
        r"(?i)(height|höjd|højde|\bat \d).{,20}(sea|a\.?m?s\.?l|ö\.?h)", "\n".join(table.titles)
    )
    return None if is_elevation or not height_m else height_m
