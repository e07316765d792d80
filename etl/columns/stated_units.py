"""Find a column's unit in the options, its header, a legend, its cells or the titles.

Whatever there looks like a unit or a scale is either understood, or refused with a question that
--unit answers. None is returned only if the file says nothing.
"""

import re
from functools import lru_cache

import polars as pl

from windyield.common.errors import InputError
from windyield.etl.cells.numbers import is_missing_code
from windyield.etl.cells.unit_suffixes import single_unit, unit_in_cells
from windyield.etl.cells.unit_text import header_unit
from windyield.etl.cells.units import is_unit, known_unit, unit_names, unit_or_multiple
from windyield.etl.cells.unknown_words import possible_unit
from windyield.etl.columns.measures import SERIES_ROLES
from windyield.etl.columns.qualifiers import UNIT, has_qualifier, qualified_columns
from windyield.etl.columns.roles import UNIT_HEADER
from windyield.etl.columns.title_units import said_in_titles
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key, quote, quote_list, without_brackets

# If this share of a column is impossible in the default unit, the unit is wrong and not the values.
WRONG_UNIT_SHARE = 1 / 3
_UNITS_NOT_TOLD_BY_SIZE = ("speed", "energy", "power", "length", "duration")


def unit_of(table: Table, column: int, role: str, quantity: str) -> str | None:
    """Find a column's unit wherever the options or the file state it, or return None."""
    file_unit = unit_in_labels(table, column, role, quantity)
    if not file_unit and not given_unit(table, column, role):
        file_unit = unit_in_column(table, role, quantity)
    unit = stated_unit(table, column, role, quantity, file_unit)
    return unit_with_titles(table, column, role, quantity, unit)


def unit_remedy(name: str, quantity: str) -> str:
    """Return the advice that settles a unit. `name` is a role or a quoted header."""
    units = unit_names(quantity)
    return (
        f"Pass --unit {name}=UNIT with one of {', '.join(units)}, or with a multiple such as "
        f"'2.5 {units[0]}'."
    )


def check_default_unit(
    table: Table,
    column: int,
    role: str,
    quantity: str,
    values: pl.Series,
    bounds: tuple[float, float],
) -> None:
    """Refuse a column with no unit if a third of its values are impossible in the default one."""
    present = values.filter(table.kept & ~is_missing_code(values)).drop_nulls()
    outside = present.filter(~present.is_between(*bounds))
    if len(outside) and len(outside) >= WRONG_UNIT_SHARE * len(present):
        problem = (
            f"it has no unit, and as {unit_names(quantity)[0]} {len(outside):,} of its "
            f"{len(present):,} values are impossible, such as {outside[0]:,.10g}"
        )
        raise table.error(problem, unit_remedy(role, quantity), column=column)


def _unclear_unit_error(
    table: Table, column: int, role: str, quantity: str, text: str, place: str = ""
) -> InputError:
    """Build the question about a unit or scale that is not understood."""
    header = quote(table.headers[column], 150)
    # A role would also overrule the other columns of a mast, which may have their own units.
    remedy = unit_remedy(header if role in SERIES_ROLES and not place else role, quantity)
    if quantity == "energy" and known_unit(text, "power") and role != "unavailable_kwh":
        other = ("limit", "setpoint_kw") if role == "curtailed_kwh" else ("mean power", "power_kw")
        remedy = f"If it is a {other[0]}, pass --column {other[1]}={header}. {remedy}"
    elif re.search(r"(?i)bft|beaufort", text):
        remedy = f"Beaufort must be converted first. For other values: {remedy}"
    elif role == "power_kw" and known_unit(text, "energy"):
        remedy = f"If it is each period's energy, pass --column energy_kwh={header}. {remedy}"
    problem = f"{quote(text)}{place} is not a known unit or scale of {quantity.replace('_', ' ')}"
    return table.error(problem, remedy, column=column)


def unit_in_labels(table: Table, column: int, role: str, quantity: str) -> str | None:
    """Return the unit in a column's header, in the row of units or in its legend."""
    below = table.units[column]
    labels = [table.headers[column], f"({below or ''})", *table.legend[column]]
    unit = None
    for at, said in enumerate(header_unit(label, quantity) for label in labels):
        # A legend is prose. Once there is a unit, only its first line can still bring a scale.
        is_binding = not unit or (at <= 2 and said.is_multiple)
        if said.unclear and is_binding and not given_unit(table, column, role):
            raise _unclear_unit_error(table, column, role, quantity, said.unclear)
        unit = said.unit if said.unit and is_binding else unit
    return unit


def unit_with_titles(
    table: Table, column: int, role: str, quantity: str, own_unit: str | None
) -> str | None:
    """Return a column's own unit, or else the one that the titles and footnotes give it."""
    if given_unit(table, column, role):
        return own_unit
    statements = said_in_titles(table, column, role, quantity, bool(own_unit))
    units = sorted({said.unit for said in statements if said.unit} | {own_unit or ""} - {""})
    name = "speed" if quantity == "speed" else role
    for said in statements:
        if said.unclear and (said.is_multiple or not units):
            place = " in a title or footnote"
            raise _unclear_unit_error(table, column, name, quantity, said.unclear, place)
    if len(units) > 1:
        problem = f"the file gives it more than one unit: {quote_list(units)}"
        raise table.error(problem, unit_remedy(name, quantity), column=column)
    if not units and quantity in _UNITS_NOT_TOLD_BY_SIZE:
        _check_no_unknown_unit(table, column, role, quantity)
    if units and not own_unit and units[0] != unit_names(quantity)[0]:
        subject = quantity.capitalize()
        table.note(f"{subject} was taken as {units[0]}, which a title or footnote says (--unit).")
    return next(iter(units), None)


def _check_no_unknown_unit(table: Table, column: int, role: str, quantity: str) -> None:
    """Refuse a column with no known unit, if its header has an unknown word in the unit's place.

    Words that tell columns of one name apart, such as (udden) and (kullen), are names.
    """
    header = table.headers[column]
    if unknown := possible_unit(header) or possible_unit(f"({table.units[column] or ''})"):
        alike = {
            other
            for other in table.headers
            if without_brackets(other) == without_brackets(header)
            and not header_unit(other, quantity).unit
        }
        if len(alike) < 2:
            raise _unclear_unit_error(table, column, role, quantity, unknown)


def stated_unit(
    table: Table, column: int, role: str, quantity: str, file_unit: str | None
) -> str | None:
    """Return the unit that --unit gives a column, else the one that the file states, or None.

    `file_unit` is the unit already found in the header or the format. Units in the cells are
    stripped from them. A unit that does not belong to the quantity is refused.
    """
    given = given_unit(table, column, role)
    if given and not unit_or_multiple(given, quantity):
        remedy = unit_remedy(role, quantity)
        raise table.option_error(f"{quote(given)} is no unit of {role}", remedy, column)
    file_unit = (
        unit_in_cells(table, column, quantity, file_unit if not given else None) or file_unit
    )
    file_unit = file_unit or (None if given else _unit_in_qualifier_column(table, column, quantity))
    if file_unit and not given and not unit_or_multiple(file_unit, quantity):
        raise _unclear_unit_error(table, column, role, quantity, file_unit)
    unit = unit_or_multiple(given or file_unit, quantity)
    file_unit = unit_or_multiple(file_unit, quantity)
    if file_unit and file_unit != unit:
        table.note(
            f"The file gives {quote(table.headers[column])} in {file_unit}, but {unit} was given."
        )
    return unit


def given_unit(table: Table, column: int, role: str) -> str | None:
    """Return the unit that --unit gives a column by its header or its role, or None.

    A role's first word covers all roles that start with it, so `speed` applies to `speed_max` too.
    """
    given = {name_key(name): unit for name, unit in table.options.units.items()}
    names = (table.headers[column], role, "speed" if role in ("u", "v") else role.partition("_")[0])
    return next(filter(None, (given.get(name_key(name)) for name in names)), None)


@lru_cache(maxsize=100)
def _has_unit_column(headers: tuple[str, ...]) -> bool:
    return any(has_qualifier(header, UNIT) for header in headers)


def _unit_in_qualifier_column(table: Table, column: int, quantity: str) -> str | None:
    """Return the unit in a column that is named after this one, such as `generation-units`."""
    if _has_unit_column(tuple(table.headers)):
        for other, described in qualified_columns(table.headers).items():
            if described == column and has_qualifier(table.headers[other], UNIT):
                texts = table.text(other).filter(table.kept).drop_nulls().unique()
                table.use(other, "unit")
                return single_unit(
                    table, other, {_unit_in_cell(text, quantity) or text for text in texts}
                )
    return None


def _unit_in_cell(text: str, quantity: str) -> str | None:
    """Return the unit that a cell in a column of units names, or None."""
    return header_unit(f"({text})", quantity).unit


def unit_in_column(table: Table, role: str, quantity: str) -> str | None:
    """Return the unit that a column named Unit gives every row, or None.

    The result may be a unit that is not understood. Such a column may also name generating units,
    or be meant for another column, and then it gives none.
    """
    for column, header in enumerate(table.headers):
        if re.fullmatch(UNIT_HEADER, name_key(header)):
            texts = table.text(column).filter(table.kept).drop_nulls().unique().head(1000)
            units = {text: _unit_in_cell(text, quantity) for text in texts}
            is_unclear = role in ("energy_kwh", "speed") and any(
                header_unit(f"({text})", quantity).unclear
                and (role == "energy_kwh" or not is_unit(text))
                for text in texts
            )
            if any(units.values()) or (is_unclear and len(units) == 1):
                if all(at != column for at, _ in table.uses):
                    table.use(column, "unit")
                return single_unit(table, column, {unit or text for text, unit in units.items()})
    return None
