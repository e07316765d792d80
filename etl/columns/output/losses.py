"""Read reported downtime and lost energy, and check them against the length of their periods."""

import numpy as np
import polars as pl

from windyield.etl.cells.numbers import read_bounded_numbers
from windyield.etl.cells.unit_text import header_unit
from windyield.etl.cells.units import known_unit, to_si
from windyield.etl.columns.energy import read_amounts
from windyield.etl.columns.output.levels import Values, highest_level, reaches_rating
from windyield.etl.columns.output.records import Records
from windyield.etl.columns.output.signals import find_fills
from windyield.etl.columns.stated_units import given_unit
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

# Loggers round, and a local day may have 25 hours.
_LEEWAY = 1.05
# If more of the reported values than this are impossible, the unit is wrong and not the values.
_MAX_IMPOSSIBLE_SHARE = 0.2
_MIN_REPORTS = 3
_SPELT = {
    "s": "seconds",
    "min": "minutes",
    "fraction": "a fraction of the period",
    "%": "per cent of the period",
}


def read_loss(
    table: Table, records: Records, column: int, role: str, energy_kwh: Values | None
) -> pl.Series:
    """Read a column in the role `downtime_h`, `unavailable_kwh` or `curtailed_kwh`."""
    if role == "downtime_h" and (share := _share_unit(table, column)):
        table.use(column, role, share)
        shares = to_si(read_bounded_numbers(table, column, 0, 100), share, "share").to_numpy()
        hours = np.where(table.kept.to_numpy(), shares * records.step_s / 3600, np.nan)
        return pl.Series(role, _downtime_h(table, records, column, hours)).fill_nan(None)
    amounts, unit_size = read_amounts(table, column, role)
    values = np.where(table.kept.to_numpy(), amounts.to_numpy(), np.nan)
    if not records.is_monthly:
        values[find_fills(table, records, column, values, unit_size)] = np.nan
    if role == "downtime_h":
        values = _downtime_h(table, records, column, values)
    elif not records.is_monthly:
        _check_is_energy(table, records, column, role, values, energy_kwh)
    return pl.Series(role, values).fill_nan(None)


def _share_unit(table: Table, column: int) -> str | None:
    """Return % or fraction, if --unit or the header gives a downtime as a share of its period."""
    given = given_unit(table, column, "downtime_h")
    return known_unit(given, "share") if given else header_unit(table.headers[column], "share").unit


def _whole_periods(records: Records) -> dict[str, Values]:
    """Return what a whole period is in each unit that a timer may have."""
    step_s = records.step_s
    ones = np.ones_like(step_s)
    return {"s": step_s, "min": step_s / 60, "fraction": ones, "%": 100 * ones}


def _downtime_h(table: Table, records: Records, column: int, values: Values) -> Values:
    """Return downtime that fits its periods, in the unit that the values show if none is stated."""
    period_h, header = records.step_s / 3600, quote(table.headers[column])
    is_assumed = column in table.assumed_units
    if records.is_monthly and not is_assumed:
        return values
    is_over = values > _LEEWAY * period_h
    reports = np.count_nonzero(values > 0)
    if is_over.sum() >= max(_MIN_REPORTS, _MAX_IMPOSSIBLE_SHARE * reports):
        unit = _timer_unit(records, values) if is_assumed and not records.is_monthly else None
        if unit is None:
            raise table.error(
                f"it is longer than its period in {records.describe(is_over)}",
                "If it is in another unit, pass --unit downtime_h=min or --unit downtime_h=s.",
                column=column,
            )
        values = values / _whole_periods(records)[unit] * period_h
        table.revise_unit(column, unit)
        table.note(f"{header} is too long for hours, and was read as {_SPELT[unit]} (--unit).")
    if records.is_monthly:
        return values
    if (is_impossible := (values > _LEEWAY * period_h) | (values < 0)).any():
        table.note(
            f"{header} is negative or longer than its period, and was read as missing: "
            f"{records.describe(is_impossible)}."
        )
    return np.where(is_impossible, np.nan, values)


def _timer_unit(records: Records, values: Values) -> str | None:
    """Return the unit in which the longest stops fill their period, or else the only that fits."""
    longest = {
        unit: np.quantile((values / whole)[values > 0], 0.9, method="higher")
        for unit, whole in _whole_periods(records).items()
    }
    filled = [unit for unit, share in longest.items() if abs(share - 1) < 0.01]
    fitting = [unit for unit in ("s", "min") if longest[unit] <= _LEEWAY]
    return filled[0] if filled else fitting[0] if len(fitting) == 1 else None


def _check_is_energy(
    table: Table,
    records: Records,
    column: int,
    role: str,
    values: Values,
    energy_kwh: Values | None,
) -> None:
    """Raise if a loss with no unit is a timer or a flag, or more than full output could lose."""
    reports = np.count_nonzero(values > 0)
    if column not in table.assumed_units or reports < _MIN_REPORTS:
        return
    remedy = f"If it is energy, pass --unit {role}=kWh, or whichever unit it has."
    for whole in _whole_periods(records).values():
        if np.count_nonzero(values == whole) > reports / 2 and not (values > whole).any():
            problem = "it has no unit, and its values are those of a timer or a flag"
            raise table.error(problem, remedy, column=column)
    is_over = np.zeros(table.height, bool)
    for rows in records.by_asset if energy_kwh is not None else ():
        assert energy_kwh is not None
        if reaches_rating(energy_kwh[rows], top_kwh := highest_level(energy_kwh[rows])):
            is_over[rows] = values[rows] > 1.5 * top_kwh
    if is_over.sum() > _MAX_IMPOSSIBLE_SHARE * reports:
        problem = (
            f"it has no unit, and as kWh it exceeds full output in {records.describe(is_over)}"
        )
        raise table.error(problem, remedy, column=column)
