"""Read one column of energy, mean power or counter readings as the energy of each period."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import polars as pl

from windyield.common.errors import InputError
from windyield.common.wording import listed
from windyield.etl.cells.numbers import read_numbers, resolution
from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.columns.energy import (
    check_not_cumulative,
    is_impossible_code,
    read_amounts,
    unit_used,
)
from windyield.etl.columns.mapping import column_named, mapped_headers
from windyield.etl.columns.measures import recognise_column
from windyield.etl.columns.output.counters import counter_rises
from windyield.etl.columns.output.levels import Mask, Values, fill_values
from windyield.etl.columns.output.records import Records
from windyield.etl.columns.output.wind_lag import wind_lag
from windyield.etl.columns.value_meanings import (
    check_is_actual_output,
    check_no_multiplier,
    check_period,
)
from windyield.etl.grid.table import Table
from windyield.etl.outcomes import OUT_OF_STEP
from windyield.etl.words import quote

_MIN_NEGATIVE = 5
_COUNTER_FAULTS = {
    "is_misread": "leaves its track and comes back, so its rise meanwhile was shared out {how}",
    "is_stalled": "stands still and then catches up, so that rise was shared out {how}",
    "is_reset": "is reset or jumps, which leaves no energy",
    "is_rolled_over": "rolls over, which was allowed for",
}


@dataclass(frozen=True, kw_only=True)
class EnergySignal:
    """The energy that one column gives each row of a table, which is NaN where it gives none."""

    column: int
    role: str
    energy_kwh: Values
    # The rows that had a fill value or a fault of the counter.
    is_faulty: Mask
    # The rows of assets whose counter is too coarse for the step.
    is_coarse: Mask
    # The last printed digit of a monthly energy.
    resolution_kwh: float = 0.0


def read_signal(table: Table, records: Records, column: int, role: str) -> EnergySignal:
    """Read a column in the role `energy_kwh`, `power_kw` or `cumulative_kwh`."""
    amounts, unit_size = read_amounts(table, column, role, keep_codes=not records.is_monthly)
    values, hours = amounts.to_numpy(), records.step_s / 3600
    unit, is_kept = unit_used(table, column), table.kept.to_numpy()
    check_is_actual_output(table, column, role)
    check_no_multiplier(table, column, role, unit)
    if role == "cumulative_kwh":
        return _read_counter(table, records, column, values, unit_size)
    if role == "energy_kwh" and is_kept.any():
        check_period(table, column, unit, float(np.nanmedian(hours[is_kept])))
    rating = records.rated_kw
    if rating is not None and role == "energy_kwh":
        rating = rating * hours
    is_fill = find_fills(
        table, records, column, values, unit_size, rating, only_codes=records.is_monthly
    )
    values, resolution_kwh = np.where(is_fill, np.nan, values), 0.0
    if role == "energy_kwh":
        frame = records.frame.with_columns(energy_kwh=pl.Series(values).fill_nan(None))
        is_mapped = role in mapped_headers(table.options)
        check_not_cumulative(table, frame.filter(table.kept), records.time, is_mapped)
    if (values[is_kept] < 0).sum() > _MIN_NEGATIVE and not (values[is_kept] > 0).any():
        table.note(
            f"{quote(table.headers[column])} is never positive, and was loaded as it is. If "
            "export is negative in this file, change its sign and load it again."
        )
    if role == "power_kw":
        table.note("Energy is the mean power times the length of its period.")
        values = (pl.Series(values) * pl.Series(records.step_s) / 3600).to_numpy()
    elif records.is_monthly:
        resolution_kwh = resolution(pl.Series(values).fill_nan(None) / unit_size) * unit_size
    return EnergySignal(
        column=column,
        role=role,
        energy_kwh=values,
        is_faulty=is_fill,
        is_coarse=np.zeros(table.height, bool),
        resolution_kwh=resolution_kwh,
    )


def find_fills(
    table: Table,
    records: Records,
    column: int,
    values: Values,
    unit_size: float,
    rating: Values | None = None,
    *,
    only_codes: bool = True,
) -> Mask:
    """Return the rows in which a column holds a fill value, and tell the user of them.

    `values` and `rating` are in the warehouse's unit, which is the file's times `unit_size`.
    """
    printed = values if unit_size == 1 else (values / unit_size).round(6)
    is_fill: Mask = is_impossible_code(printed) & table.kept.to_numpy()
    for rows in records.by_asset:
        most = 0.0 if rating is None else np.nan_to_num(rating[rows]).max() / unit_size
        # The energy of a day is no measure for that of ten minutes.
        steps = records.step_s[rows]
        for part in [rows] if records.is_monthly else (rows[steps == s] for s in np.unique(steps)):
            if len(fills := fill_values(printed[part], most, only_codes)):
                is_fill[part] |= np.isin(printed[part], fills)
    if is_fill.any():
        fills = np.unique(printed[is_fill])
        shown = listed([f"{each:.10g}" for each in fills[:3]] + ["others"] * (len(fills) > 3))
        table.note(
            f"{quote(table.headers[column])} has fill values or impossible ones ({shown}), read "
            f"as missing: {records.describe(is_fill)}."
        )
    return is_fill


def note_wind_lag(table: Table, records: Records, energy_kwh: Values) -> None:
    """Note the assets whose energy follows the wind of the row before or after their own."""
    if records.is_monthly or (wind := _wind_speeds(table)) is None:
        return
    lags = np.zeros(table.height, int)
    for rows in records.by_asset:
        lags[rows] = wind_lag(energy_kwh[rows], wind[rows])
    for lag, side in ((1, "later"), (-1, "earlier")):
        if (lags == lag).any():
            table.note(
                f"{OUT_OF_STEP}, and follows that of one step {side}: "
                f"{records.describe(lags == lag)}. That inflates losses: check the stamps."
            )


def _read_counter(
    table: Table, records: Records, column: int, readings: Values, unit_size: float
) -> EnergySignal:
    """Convert a counter's readings to the energy of each period, and note its faults."""
    if records.is_monthly and table.options.stamp not in ("start", "end"):
        problem = "a running total may have been read at the start or at the end of each month"
        raise table.error(problem, "Pass --stamp start or --stamp end.")
    wind = None if records.is_monthly else _wind_speeds(table)
    energy_kwh = np.full(table.height, np.nan)
    faults = {name: np.zeros(table.height, bool) for name in (*_COUNTER_FAULTS, "is_coarse")}
    is_read_at_end, gaps = np.zeros(table.height, bool), 0
    for rows in records.by_asset:
        rows = rows[~np.isnan(readings[rows])]
        rows = rows[np.diff(records.start_s[rows], prepend=-np.inf) > 0]
        # With stamps at the end, a row's period ends at its reading.
        is_end = table.options.stamp == "end"
        if wind is not None and not table.options.stamp:
            is_end = is_read_at_end[rows] = wind_lag(np.diff(readings[rows]), wind[rows[:-1]]) == 1
        periods = rows[1:] if is_end else rows[:-1]
        step_s, elapsed_s = records.step_s[periods], np.diff(records.start_s[rows])
        is_next = abs(elapsed_s - step_s) <= (3 * DAY_S if records.is_monthly else step_s / 24)
        steps = np.where(is_next, 1, elapsed_s / step_s)
        found = counter_rises(readings[rows], steps, None if wind is None else wind[periods])
        # A code is no reading, even where the counter does not come back to its track after it.
        is_code = is_impossible_code((readings[rows] / unit_size).round(6))
        found.rises[(is_code[:-1] | is_code[1:]) & ~found.is_misread] = np.nan
        energy_kwh[periods], gaps = found.rises, gaps + int((~is_next).sum())
        for name, where in faults.items():
            where[periods] = getattr(found, name)
    header, how = quote(table.headers[column]), "evenly" if wind is None else "by the wind"
    table.note("Energy is the rise of a running total.")
    if is_read_at_end.any():
        table.note(
            f"{header} was taken as read at the end of each row's period, as its rises then follow "
            f"the wind: {records.describe(is_read_at_end)}. If the wind is also stamped at the "
            "end, pass --stamp end."
        )
    if gaps:
        table.note(f"Gaps in the running total, which have no energy: {gaps:,}.")
    for name, fault in _COUNTER_FAULTS.items():
        if faults[name].any():
            table.note(f"{header} {fault.format(how=how)}: {records.describe(faults[name])}.")
    if faults["is_coarse"].any() and wind is not None:
        table.note(
            f"{header} of {records.assets(faults['is_coarse'])} is too coarse for the step, so "
            "its rises were shared out by the wind. Sums hold, but short stops and the power "
            "curve need a column of power."
        )
    return EnergySignal(
        column=column,
        role="cumulative_kwh",
        energy_kwh=energy_kwh,
        is_faulty=faults["is_misread"] | faults["is_stalled"] | faults["is_reset"],
        is_coarse=faults["is_coarse"],
    )


def _wind_speeds(table: Table) -> Values | None:
    """Return the table's first wind speed in its own unit, or None if it has none to read."""
    columns = [column_named(table, header) for header in table.options.columns.get("speed", ())]
    found = (recognise_column(at, name, table.units[at]) for at, name in enumerate(table.headers))
    columns += [each.column for each in found if each and each.quantity == "speed"]
    for column in columns:
        # What is wrong with the column is told when it is read as a channel.
        with suppress(InputError):
            return read_numbers(table.trial(), column).to_numpy()
    return None
