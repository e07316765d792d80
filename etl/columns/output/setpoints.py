"""Read a turbine's power set-point, and check it against the power that it should limit."""

import numpy as np
import polars as pl

from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.units import conversion_factor, known_unit, split_unit
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.output.levels import Values, fill_values, highest_level
from windyield.etl.columns.output.records import Records
from windyield.etl.columns.stated_units import given_unit, unit_of
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

_SHARES = {"%": 100, "fraction": 1}
# A mean power exceeds the set-point of its period when that has just been lowered.
_MAX_EXCEEDED_SHARE = 0.2
_REMEDY = "If it is a limit all the same, give its unit with --unit setpoint_kw=UNIT."


def read_setpoint_kw(
    table: Table, layout: TableLayout, records: Records, power_kw: Values
) -> pl.Series | None:
    """Return the lowest set-point of each row, or None if no column gives one that holds."""
    found = []
    for column in layout.roles.get("setpoint_kw", []):
        with table.optional_column(column):
            found.append(_read_column(table, records, column, power_kw))
    return pl.Series(np.fmin.reduce(found)).fill_nan(None) if found else None


def _read_column(table: Table, records: Records, column: int, power_kw: Values) -> Values:
    """Read one set-point in its stated unit, or else in the one that fits the power."""
    header = table.headers[column]
    given = given_unit(table, column, "setpoint_kw")
    stated = given or split_unit(header, ["percent"])[1] or table.units[column]
    stated = known_unit(stated, "percent") or unit_of(table, column, "setpoint_kw", "power")
    values = read_numbers(table, column).to_numpy().copy()
    top_kw = np.full(table.height, np.nan)
    for rows in records.by_asset:
        top_kw[rows] = highest_level(power_kw[rows])
        own = values[rows]
        own[(own < 0) | np.isin(own, fill_values(own, only_codes=True))] = np.nan
        # Some controllers write 0 for no limit.
        if (
            np.count_nonzero(power_kw[rows][own == 0] > 0.05 * top_kw[rows[0]])
            > (own == 0).sum() / 4
        ):
            own[own == 0] = np.nan
        values[rows] = own
    for unit in [stated] if stated else ["kW", "fraction", "MW", "%", "W"]:
        size = top_kw / _SHARES[unit] if unit in _SHARES else conversion_factor(unit, "power")
        setpoint_kw = values * size
        is_limit = setpoint_kw < 0.95 * top_kw
        exceeded = np.count_nonzero(is_limit & (power_kw > setpoint_kw + 0.05 * top_kw))
        is_too_high = values > 1.1 * _SHARES[unit] if unit in _SHARES else setpoint_kw > 10 * top_kw
        fits = stated or is_too_high.sum() <= np.count_nonzero(values > 0) / 2
        if given or (fits and exceeded <= _MAX_EXCEEDED_SHARE * is_limit.sum()):
            if not given and _follows_the_wind(setpoint_kw, power_kw, top_kw):
                problem = "it follows the output even in light wind, as an expected power does"
                raise table.error(problem, _REMEDY, column=column)
            table.use(column, "setpoint_kw", unit)
            if not stated:
                table.note(f"{quote(header)} has no unit: {unit} fits the power (--unit).")
            if unit in _SHARES:
                table.note(f"{quote(header)} was taken as a share of the turbine's highest power.")
            return np.asarray(setpoint_kw)
    raise table.error("the power does not keep below it", _REMEDY, column=column)


def _follows_the_wind(setpoint_kw: Values, power_kw: Values, top_kw: Values) -> bool:
    """Return whether a column is low, and ever different, nearly whenever the output is low."""
    is_light = (power_kw > 0.01 * top_kw) & (power_kw < 0.3 * top_kw) & ~np.isnan(setpoint_kw)
    is_low = is_light & (setpoint_kw < 0.5 * top_kw)
    return len(np.unique(setpoint_kw[is_low])) > 50 and bool(is_low.sum() > 0.9 * is_light.sum())
