"""Refuse an output whose size contradicts the unit that it was read in."""

import numpy as np

from windyield.etl.columns.output.levels import highest_level, reaches_rating
from windyield.etl.columns.output.records import Records
from windyield.etl.columns.output.signals import EnergySignal
from windyield.etl.columns.stated_units import given_unit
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
            units = [prefix + unit.lstrip("kMG") for prefix in ("", "k", "M", "G", "")]
            likely = units[units.index(unit) + (-1 if top_kw > most_kw else 1)]
            size = "much" if top_kw > most_kw else "little"
            raise table.error(
                f"read as {unit}, it gives a turbine up to {top_kw:,.{0 if top_kw > 99 else 1}f} "
                f"kW, which is too {size}",
                f"Pass --unit {signal.role}={likely} if that is its unit, or --unit "
                f"{signal.role}={unit} if the size is right.",
                column=signal.column,
            )
