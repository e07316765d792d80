"""Refuse an output whose size contradicts the unit that it was read in."""

import numpy as np

from windyield.etl.cells.units import conversion_factor, unit_names, unit_or_multiple
from windyield.etl.columns.output.levels import highest_level, reaches_rating
from windyield.etl.columns.output.records import Records
from windyield.etl.columns.output.signals import EnergySignal
from windyield.etl.columns.stated_units import WRONG_UNIT_SHARE, given_unit, unit_remedy
from windyield.etl.grid.table import Table

# Above any turbine, and above nearly any farm that is logged with a single wind speed.
_MAX_TURBINE_KW, _MAX_FARM_KW = 30_000, 400_000
# Turbines are rated at up to this many MW, and hardly any with SCADA at so few kW.
MIN_TURBINE_KW = 16


def check_size(table: Table, records: Records, signal: EnergySignal, are_turbines: bool) -> None:
    """Raise if a SCADA table's output is far from what a turbine or a farm can make.

    `are_turbines` says that the table calls its assets turbines. A unit from --unit is believed.
    """
    if records.is_monthly or given_unit(table, signal.column, signal.role):
        return
    is_assumed = signal.column in table.assumed_units
    for rows in records.by_asset:
        power_kw = signal.energy_kwh[rows] * 3600 / records.step_s[rows]
        top_kw = highest_level(power_kw)
        rated_kw = 0 if records.rated_kw is None else np.nan_to_num(records.rated_kw[rows]).max()
        most_kw = 100 * rated_kw or (_MAX_TURBINE_KW if are_turbines else _MAX_FARM_KW)
        least_kw = rated_kw / 100 or is_assumed * MIN_TURBINE_KW
        if least_kw <= top_kw <= most_kw:
            continue
        # The output of a whole country may be large, but never flattens out at a rating.
        if reaches_rating(power_kw, top_kw) or (is_assumed and top_kw > most_kw):
            unit = next(use.unit or "" for at, use in table.uses if at == signal.column)
            kind = "power" if signal.role == "power_kw" else "energy"
            factor = conversion_factor(unit, kind) * (1e-3 if top_kw > most_kw else 1e3)
            likely = unit_or_multiple(f"{factor:g} {unit_names(kind)[0]}", kind)
            size = "much" if top_kw > most_kw else "little"
            raise table.error(
                f"read as {unit}, it gives a turbine up to {top_kw:,.{0 if top_kw > 99 else 1}f} "
                f"kW, which is too {size}",
                f"Pass --unit {signal.role}={likely} if that is its unit, or --unit "
                f"{signal.role}={unit} if the size is right.",
                column=signal.column,
            )


def check_against_rating(table: Table, records: Records, signal: EnergySignal) -> None:
    """Raise if an output with no unit often exceeds what the table's rated power allows."""
    if signal.column not in table.assumed_units or records.rated_kw is None:
        return
    is_known = table.kept.to_numpy() & (records.rated_kw > 0) & ~np.isnan(signal.energy_kwh)
    is_over = is_known & (signal.energy_kwh > 1.5 * records.rated_kw * records.step_s / 3600)
    if is_over.any() and is_over.sum() >= WRONG_UNIT_SHARE * is_known.sum():
        quantity = "power" if signal.role == "power_kw" else "energy"
        raise table.error(
            f"it has no unit, and as {unit_names(quantity)[0]} it is more than the rated power "
            f"can give in {records.describe(is_over)}",
            unit_remedy(signal.role, quantity),
            column=signal.column,
        )
