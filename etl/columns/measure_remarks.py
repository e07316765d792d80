"""Apply what a plain table says outside its headers to its columns of measurements."""

import re
from dataclasses import replace

from windyield.etl.cells.units import unit_in
from windyield.etl.cells.unknown_words import possible_unit
from windyield.etl.columns.channels import optional_unless_essential
from windyield.etl.columns.measures import Measure, dimension
from windyield.etl.columns.stated_units import stated_unit, unit_in_column, unit_with_titles
from windyield.etl.columns.value_meanings import statistic_in_titles
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

# With a number after it, such a line gives the record's highest value and says nothing of a column.
_STATISTIC_OF_SPEED = re.compile(
    r"(?i)\b(?:(?:max(?:imum)?|minimum|highest|gust|standard deviation of(?: the)?)"
    r" (?:wind speeds?|winds?|speeds?|gusts?)|wind gusts?)\b"
    r"(?! speed)(?![^\n]{0,12}[:=,] ?\d| \d+[.,])"
)


def with_units_from_remarks(table: Table, measures: list[Measure]) -> list[Measure]:
    """Apply a plain table's column of units, its titles and its footnotes to its measures."""
    _check_statistic_in_titles(table, measures)
    completed = []
    has_stated_speed = any(each.quantity == "speed" and each.unit for each in measures)
    for measure in measures:
        role, unit = measure.quantity, measure.unit
        is_spare = role == "speed" and not unit and measure.by_name and has_stated_speed
        with (
            table.optional_column(measure.column)
            if is_spare and possible_unit(measure.name)
            else optional_unless_essential(table, measure)
        ):
            if dimension(role).startswith("speed"):
                if not unit and (in_column := unit_in_column(table, "speed", "speed")):
                    unit = stated_unit(table, measure.column, role, "speed", in_column)
                unit = unit_with_titles(table, measure.column, role, "speed", unit)
                unit = unit or unit_in(" ".join(table.remarks()), "speed")
            elif role in ("temperature", "direction"):
                unit = unit_with_titles(table, measure.column, role, role, unit)
            completed.append(replace(measure, unit=unit))
    return completed


def _check_statistic_in_titles(table: Table, measures: list[Measure]) -> None:
    """Refuse speeds that a title calls a maximum, a minimum or a deviation."""
    speeds = [measure for measure in measures if measure.quantity.startswith("speed")]
    if not speeds or any(each.quantity != "speed" or not each.by_name for each in speeds):
        return
    text = "\n".join(table.titles)
    found = _STATISTIC_OF_SPEED.search(text) if len(speeds) == 1 else None
    is_mean = re.search(r"(?i)mean|av(era)?g|medel|middel", f"{text} {speeds[0].name}")
    if said := statistic_in_titles(table) or (found[0] if found and not is_mean else None):
        raise table.error(
            f"its title says {quote(said)}, which is not a mean wind speed",
            f"If it is the mean all the same, pass --column speed={quote(speeds[0].name, 150)}.",
            column=speeds[0].column,
        )
