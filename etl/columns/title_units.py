"""Find the unit or scale that a table's titles and footnotes give a column."""

import re
from functools import lru_cache
from typing import NamedTuple

from windyield.etl.cells.unit_text import UnitText, title_units
from windyield.etl.cells.units import is_unit, known_unit
from windyield.etl.columns.roles import ENERGY_ROLES, role_of
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key, split_words

# The words by which a title speaks of each quantity.
_TOPICS = {
    "energy": r"energ|produ|generat|yield|output|export|erzeug",
    "power": r"power|effekt|output|generat|produ|leistung",
    "speed": r"speed|hastig|veloc|^winds?$|^vind$",
    "duration": r"downtime|duration|hindertid",
    "length": r"length|dimension",
    "percent": r"inde[xk]",
    "temperature": r"temp",
    "direction": r"direction|riktning|retning",
}
_TOPICS_BY_ROLE = {
    "rated_kw": r"capacit|rat(ed|ing)|power|effekt",
    "x": r"coord|koord|position|easting|length",
    "y": r"coord|koord|position|northing|length",
}
_ANY_COLUMN = re.compile(
    r"all[ae]?|the|values?|figures?|numbers?|data|units?|notes?|are|is|in|i|given|expressed|shown"
    r"|stored|have|been|of|measure\w*|varden|vaerdier|enhe[dt]|einheit|[kmg]?wh?|m|s"
)
# These give a number with its unit, and say nothing of how the values are written.
_A_SETTING = re.compile(r"(?i)resolution|accura|precision|threshold|calm|uncertain|offset|slope")
_SUBJECT_WORDS = 5


class _Statement(NamedTuple):
    """A unit or scale in a remark, after its line's key and the last words of its clause."""

    key: str
    words: tuple[str, ...]
    said: UnitText


def said_in_titles(
    table: Table, column: int, role: str, quantity: str, has_unit: bool
) -> list[UnitText]:
    """Return what the remarks say of a column's unit. Remarks on other subjects are left out.

    If the column `has_unit` already, only a scale counts.
    """
    lines = (table.sheet.title or "", *table.remarks())
    header = table.headers[column]
    topic = _TOPICS_BY_ROLE.get(role) or _TOPICS.get(quantity, quantity)
    own = {word[:5] for word in split_words(header) if len(word) > 2 and word != "wind"}
    # Where months or assets head the columns, every title is about the values.
    is_unnamed = quantity in ("energy", "power") and role_of(header) is None
    statements = _statements(lines, quantity)
    keys = set(map(name_key, table.headers)) if statements else set()
    found = []
    for key, words, said in statements:
        is_of_other = key not in ("", "unit", "units", name_key(header)) and key in keys
        if is_of_other or (has_unit and not said.is_multiple):
            continue
        is_general = all(map(_ANY_COLUMN.fullmatch, words))
        is_named = any(re.search(topic, word) or word[:5] in own for word in words)
        is_amount = role != "rated_kw" and quantity in ("energy", "power", "speed")
        if said.unclear and is_unit(said.unclear):
            applies = is_amount and _fits_no_other_column(table, said.unclear, quantity)
        else:
            is_sole_subject = is_amount or quantity == "percent"
            applies = is_named or is_sole_subject or bool(said.unit)
        is_scaled_unit = is_amount and said.is_multiple and said.unit and not has_unit
        if applies and (is_general or is_named or is_unnamed or is_scaled_unit):
            found.append(said)
    return found


@lru_cache(maxsize=50)
def _statements(lines: tuple[str, ...], quantity: str) -> list[_Statement]:
    """Return each unit or scale in the lines, with the words that say what it is of."""
    found = []
    for line in lines:
        key = name_key(keyed[1]) if (keyed := re.match(r"([^:=]{1,40})[:=]", line)) else ""
        for before, said in title_units(line, quantity):
            clause = re.split(r"[;)\]]|\. | and |\bin [^,]+,", before)[-1]
            if not _A_SETTING.search(clause):
                found.append(_Statement(key, split_words(clause)[-_SUBJECT_WORDS:], said))
    return found


def _fits_no_other_column(table: Table, unit: str, quantity: str) -> bool:
    """Return whether a unit of another quantity can only be meant for an energy or a power."""
    roles = set(map(role_of, table.headers))
    if quantity == "energy" and known_unit(unit, "power"):
        return roles.isdisjoint(("power_kw", "rated_kw"))
    if quantity == "power" and known_unit(unit, "energy"):
        return roles.isdisjoint(ENERGY_ROLES)
    return quantity != "speed" and roles.isdisjoint((*ENERGY_ROLES, "power_kw"))
