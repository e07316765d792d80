"""Read columns of energy, power, lost energy and downtime in the warehouse's units."""

import re

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.etl.cells.numbers import is_missing_code_array, read_numbers, without_missing_codes
from windyield.etl.cells.units import conversion_factor, to_si, unit_in, unit_names
from windyield.etl.columns.roles import role_of
from windyield.etl.columns.stated_units import unit_of
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

LONGEST_MONTH_H = 745
# A plant at a standstill draws some power, so smaller negative codes could be real.
HIGHEST_ENERGY_CODE = -999
# Far above the world's wind power in a month. Such a number is a fill value.
IMPOSSIBLE_KWH = 1e14
# With hardly any falls, this many rises for each asset suggest a running total, or prove one.
SUSPECT_RISES = 5
SURE_RISES = {"month": 32, "time_utc": 25}
_QUANTITIES = {"downtime_h": "duration", "power_kw": "power"}


def _energy_unit_from_context(table: Table, column: int, role: str) -> str | None:
    """Find the energy unit in the remarks, the sheet's name or the file's name.

    If there is none, and another column is in a unit other than kWh, the file is refused.
    """
    unit = unit_in(" ".join([*table.remarks(), table.sheet.title or ""]), "energy")
    if not unit and unit_in(table.source.name, "energy"):
        unit = unit_in(table.source.stem(), "energy")
    if unit and unit != "kWh":
        table.note(f"Energy was taken as {unit}, which a title, footnote or name says (--unit).")
    beside = [*table.headers, *filter(None, table.units), *table.options.units.values()]
    if not unit and (other := {unit_in(text, "energy") for text in beside} - {None, "kWh"}):
        problem = f"it has no unit, and another column is in {other.pop()}"
        raise table.error(problem, f"Pass --unit {role}=kWh or MWh.", column=column)
    return unit


def _is_named_as_power(header: str) -> bool:
    """Return whether a header names a power, and not an energy."""
    return (
        bool(re.search(r"(?i)power|effekt|pwr|^p([ _]?(avg|mean))?$", header))
        and role_of(header) != "energy_kwh"
    )


def read_amounts(
    table: Table, column: int, role: str, *, keep_codes: bool = False
) -> tuple[pl.Series, float]:
    """Read a column in kWh, kW or hours, and return it with the factor from its own unit.

    Codes that no amount can equal become null, unless the caller asks to deal with them.
    """
    quantity = _QUANTITIES.get(role, "energy")
    unit = unit_of(table, column, role, quantity)
    if role == "energy_kwh" and not unit and _is_named_as_power(table.headers[column]):
        header = quote(table.headers[column], 150)
        raise table.option_error(
            "its name says power, which is not the energy of a period",
            f"Pass --column power_kw={header} instead, or add --unit energy_kwh=kWh if it "
            "is energy.",
            column,
        )
    unit = unit or (
        _energy_unit_from_context(table, column, role) if quantity == "energy" else None
    )
    if (
        quantity == "power"
        and unit is None
        and (unit := unit_in(" ".join(table.remarks()), "power"))
    ):
        table.note(f"Power was taken as {unit}, which a title or footnote says (--unit).")
    if unit is None:
        unit = unit_names(quantity)[0]
        name = "Downtime" if role == "downtime_h" else quantity.capitalize()
        table.assumed_units[column] = f"{name} has no unit: {unit} was assumed (--unit)."
        table.note(table.assumed_units[column])
    table.use(column, role, unit)
    values = read_numbers(table, column, most=LONGEST_MONTH_H if unit == "h" else None)
    factor = conversion_factor(unit, quantity)
    if keep_codes:
        return to_si(values, unit, quantity), factor
    if role == "downtime_h":
        impossible = ~(values * factor).is_between(0, LONGEST_MONTH_H)
    else:
        impossible = pl.Series(is_impossible_code(values.to_numpy()))
    return to_si(without_missing_codes(table, values, impossible), unit, quantity), factor


def unit_used(table: Table, column: int) -> str:
    """Return the unit that `read_amounts` read a column in."""
    return next(use.unit or "kWh" for at, use in table.uses if at == column)


def is_impossible_code(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Return which values are missing-value codes that no energy or power can equal."""
    is_impossible = (values <= HIGHEST_ENERGY_CODE) | (values >= IMPOSSIBLE_KWH)
    return is_impossible & is_missing_code_array(values)


def check_not_cumulative(table: Table, frame: pl.DataFrame, time: str, is_mapped: bool) -> None:
    """Refuse energy that looks like a meter's running total, or add a note if that is unsure.

    Real output falls about as often as it rises. A meter's register only falls when reset. `time`
    names the frame's time column, and `is_mapped` says that the user named the energy column.
    """
    change = pl.col("energy_kwh").diff().over("asset_id")
    ordered = frame.drop_nulls("energy_kwh").sort("asset_id", time)
    rises, falls, sizes, assets = ordered.select(
        rises=(change > 0).sum(),
        falls=(change < 0).sum(),
        sizes=change.n_unique(),
        assets=pl.col("asset_id").n_unique(),
    ).row(0)
    if rises < 9 * falls or rises < SUSPECT_RISES * max(assets, 1):
        return
    # A new plant ramps up, so months need a long record with uneven rises.
    is_even = sizes <= rises / assets / 10 + 3
    is_sure = rises >= SURE_RISES[time] * assets and not (
        is_even and (is_mapped or time == "month")
    )
    problem = "energy hardly ever falls, like the running total of a meter"
    remedy = "If it is one, pass --column cumulative_kwh=HEADER."
    if not is_sure or (is_mapped and time == "month"):
        table.note(f"The {problem}. {remedy}")
    else:
        escape = " If not, pass --column energy_kwh=HEADER." if time == "month" else ""
        raise table.error(f"its {problem}", remedy + escape)
