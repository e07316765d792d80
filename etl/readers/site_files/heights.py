"""Find the height of a climate's wind, and tell heights above ground from those above the sea."""

import re

from windyield.common.wording import listed
from windyield.etl.cells.free_text import ABOVE_SEA, metres_in
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.units import to_si
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.stated_units import unit_of
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

LENGTH = re.compile(
    r"(?i)(?:\bat )?(?<![\d.,])(\d{1,3}(?:[.,]\d+)? ?(?:m|ft|feet|met(?:er|re)s?))(?![a-z/²\d])"
)
# A height whose unit stands before it or is missing, as in "Height (m): 80".
_KEYED_HEIGHT = re.compile(r"(?i)(height)\W*?(m|ft)?\W+(\d{1,3}(?:[.,]\d+)?)\W*$")
# The words just before a length that show it to be something else.
_OTHER_LENGTHS = re.compile(
    r"(?i)\b(elev\w*|altitude|roughness|z0|rotor|diam\w*|displacement|resolution|radius|tip|grid"
    r"|cell|distance|spacing|easting|northing|depth|[xyz])\b(\W+(length|height|size|of))?\W*$"
)
# A length that another word follows is a height only with these, unlike "400 m from the shore".
_AFTER_HEIGHT = re.compile(r"(?i)\W*($|\d|a\.?g|above|hub|height|level|mast|wind)")
_NAMED_HEIGHT = re.compile(r"(?i)(\bat|@|\bheight|\bhub)\W*$")
_BARE_Z = re.compile(r"(?i)\b[zh] ?[=:] ?[1-9][\d.]*")
_REMEDY = 'Put the height of the wind in the header of A, as in "A at 100 m".'
_HEIGHTS_M = (2, 500)


def wind_height_m(table: Table, layout: TableLayout, a_column: int) -> float | None:
    """Return the height that a column, A's header or else the titles state, or None."""
    heights_m = _heights_in(table, [table.headers[a_column]])
    for column in layout.roles.get("height_m", []) + layout.roles.get("hub_height_m", []):
        unit = unit_of(table, column, "height_m", "length")
        if not ABOVE_SEA.search(table.headers[column]):
            values = to_si(read_numbers(table, column), unit, "length").filter(table.kept)
            heights_m |= set(values.filter(values.is_between(*_HEIGHTS_M)).round(2))
    heights_m = heights_m or _heights_in(table, table.titles)
    titles = " ".join(table.titles)
    if not heights_m and (z := _BARE_Z.search(titles)) and not re.search(r"(?i)\bx ?[=:]", titles):
        raise table.error(f"{quote(z[0])} may be the height of the wind or of the ground", _REMEDY)
    if len(heights_m) > 1:
        problem = f"it names the heights {listed(f'{x:g}' for x in sorted(heights_m)[:5])} m"
        raise table.error(problem, _REMEDY)
    return next(iter(heights_m), None)


def _heights_in(table: Table, lines: list[str]) -> set[float]:
    """Return the lengths in some text that could be the height of the wind, in metres.

    A height above sea level is refused, since on land it is the ground's and at sea the wind's.
    """
    heights_m = set()
    for clause in (part for line in lines for part in re.split(r"[;|]|, ", line[:1000])):
        text = _KEYED_HEIGHT.sub(lambda x: f"{x[1]} {x[3]} {x[2] or 'm'}", clause.replace("_", " "))
        for found in LENGTH.finditer(text):
            before, after = text[: found.start(1)], text[found.end() :]
            length_m = metres_in(found[1]) or 0
            if _OTHER_LENGTHS.search(before) or not _HEIGHTS_M[0] <= length_m <= _HEIGHTS_M[1]:
                continue
            is_named, is_above_sea = (
                _NAMED_HEIGHT.search(before),
                ABOVE_SEA.match(after.strip(" (")),
            )
            if is_named and is_above_sea:
                raise table.error(f"{quote(clause)} gives a height above sea level", _REMEDY)
            if not is_above_sea and (is_named or _AFTER_HEIGHT.match(after)):
                heights_m.add(length_m)
    return heights_m
