"""Find the height of a climate's wind, and tell heights above ground from those above the sea."""

import re

from windyield.common.wording import listed
from windyield.etl.cells.free_text import metres_in
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.units import to_si
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.stated_units import unit_of
from windyield.etl.grid.table import Table

ABOVE_SEA = re.compile(
    r"(?i)(?<![a-z])(m ?)?(a\.?m?\.?s\.?l|msl|[oö]\.?h|above (mean )?sea)(?![a-z])"
)
LENGTH = re.compile(
    r"(?i)(?:\bat )?(?<![\d.,])(\d{1,3}(?:[.,]\d+)? ?(?:m|ft|feet|met(?:er|re)s?))(?![a-z/²\d])"
)
# A height whose unit stands before it or is missing, as in "Height (m): 80".
_KEYED_HEIGHT = re.compile(r"(?i)height\W*(m|ft)?\W+(\d{1,3}(?:[.,]\d+)?)\W*$")
_OTHER_LENGTHS = re.compile(
    r"(?i)elev|altitude|rough|z0|rotor|diam|displace|resol|radius|"
    r"tip|grid|cell|water|dist|spac|east|north|depth|\b[xyz]\b"
)
# A length that another word follows is a height only with these, unlike "400 m from the shore".
_AFTER_HEIGHT = re.compile(r"(?i)\W*($|a\.?g|above|hub|height|level|mast|wind|\d)")
_HEIGHTS_M = (2, 500)


def wind_height_m(table: Table, layout: TableLayout, a_column: int) -> float | None:
    """Return the height that a column, A's header or else the titles state, or None."""
    heights_m = _heights_in([table.headers[a_column]])
    for column in layout.roles.get("height_m", []) + layout.roles.get("hub_height_m", []):
        unit = unit_of(table, column, "height_m", "length")
        if not ABOVE_SEA.search(table.headers[column]):
            values = to_si(read_numbers(table, column), unit, "length").filter(table.kept)
            heights_m |= set(values.filter(values.is_between(*_HEIGHTS_M)).round(2))
    heights_m = heights_m or _heights_in(table.titles)
    if len(heights_m) > 1:
        problem = f"it names the heights {listed(f'{x:g}' for x in sorted(heights_m)[:5])} m"
        remedy = 'Put the one that the wind is for in the header of A, as in "A at 100 m".'
        raise table.error(problem, remedy)
    return next(iter(heights_m), None)


def _heights_in(lines: list[str]) -> set[float]:
    """Return the lengths in some text that could be the height of the wind, in metres."""
    clauses = [part for line in lines for part in re.split(r"[;|]|, ", line.replace("_", " "))]
    lengths = []
    for clause in clauses:
        if not _OTHER_LENGTHS.search(clause) and not ABOVE_SEA.search(clause):
            lengths += [
                found[1]
                for found in LENGTH.finditer(clause)
                if found[0] != found[1] or _AFTER_HEIGHT.match(clause, found.end())
            ]
            lengths += [f"{number} {unit}" for unit, number in _KEYED_HEIGHT.findall(clause)]
    found_m = filter(None, map(metres_in, lengths))
    return {each for each in found_m if _HEIGHTS_M[0] <= each <= _HEIGHTS_M[1]}
