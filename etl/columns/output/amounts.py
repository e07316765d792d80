"""Choose a production table's columns of energy and losses, and add them to its periods."""

import re
from contextlib import nullcontext, suppress

import polars as pl

from windyield.common.errors import InputError, OptionError
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.unit_text import header_unit
from windyield.etl.cells.units import to_si
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.output.best_signal import best_energy_kwh
from windyield.etl.columns.output.levels import Values
from windyield.etl.columns.output.losses import read_loss
from windyield.etl.columns.output.records import Records
from windyield.etl.columns.output.signals import EnergySignal, note_wind_lag, read_signal
from windyield.etl.columns.output.sizes import check_against_rating, check_size
from windyield.etl.columns.roles import OUTPUT_ROLES
from windyield.etl.grid.table import Table

_LOSSES = ("downtime_h", "unavailable_kwh", "curtailed_kwh")
TURBINE_HEADER = re.compile(r"(?i)turbine|wtg|wec")


def with_energy(table: Table, frame: pl.DataFrame, column: int, role: str) -> pl.DataFrame:
    """Add `energy_kwh` to a frame of periods, from a column of energy, power or readings."""
    signal = read_signal(table, Records(frame, table.kept), column, role)
    return _with_values(frame, signal.energy_kwh, signal)


def with_energy_and_losses(table: Table, layout: TableLayout, frame: pl.DataFrame) -> pl.DataFrame:
    """Add the energy, and any downtime and lost energy, to a frame of periods."""
    records, energy_kwh = Records(frame, table.kept, _rated_kw(table, layout)), None
    if trials := _read_signals(table, layout, records):
        signals = [signal for signal, _ in trials]
        energy_kwh, used = signals[0].energy_kwh, {signals[0].column}
        verdict = table.trial()
        if len(signals) > 1:
            energy_kwh, used = best_energy_kwh(verdict, records, signals)
            table.explained.update(signal.column for signal in signals)
        for trial in [trial for signal, trial in trials if signal.column in used] + [verdict]:
            table.adopt(trial)
        if "speed" in layout.wind:
            note_wind_lag(table, records, energy_kwh)
        frame = _with_values(frame, energy_kwh, signals[0])
    for role in filter(layout.has, _LOSSES):
        with table.optional_column(layout.roles[role][0]) if trials else nullcontext():
            if (column := _loss_column(table, layout, role)) is not None:
                frame = frame.with_columns(read_loss(table, records, column, role, energy_kwh))
    return frame


def _with_values(frame: pl.DataFrame, energy_kwh: Values, signal: EnergySignal) -> pl.DataFrame:
    """Add the energy to a frame, and for months the signal's resolution."""
    frame = frame.with_columns(energy_kwh=pl.Series(energy_kwh).fill_nan(None))
    is_monthly = "month" in frame.columns
    return frame.with_columns(resolution_kwh=signal.resolution_kwh) if is_monthly else frame


def _read_signals(
    table: Table, layout: TableLayout, records: Records
) -> list[tuple[EnergySignal, Table]]:
    """Read the energy signals in order of preference, each with the trial that it was read on.

    One that cannot be read is left out with a note, unless it is the only one. Months have one
    signal, as does a table whose signal --column names.
    """
    mapped = [role for role in OUTPUT_ROLES if role in mapped_headers(table.options)]
    roles = mapped[:1] or list(filter(layout.has, OUTPUT_ROLES))
    id_headers = [table.headers[at] for at in layout.roles.get("asset_id", [])]
    are_turbines = layout.turbine_table is not None or any(map(TURBINE_HEADER.search, id_headers))
    trials, errors = [], {}
    for role in roles[:1] if records.is_monthly else roles:
        trial = table.trial()
        try:
            if (column := _energy_column(trial, layout, role)) is not None:
                signal = read_signal(trial, records, column, role)
                if "speed" in layout.wind:
                    check_size(trial, records, signal, are_turbines)
                check_against_rating(trial, records, signal)
                trials.append((signal, trial))
        except OptionError:
            raise
        except InputError as error:
            errors[role] = error
    if errors and not trials:
        raise next(iter(errors.values()))
    for role, failure in errors.items():
        table.leave_out(layout.roles[role][0], failure.problem, failure.remedy)
    return trials


def _rated_kw(table: Table, layout: TableLayout) -> Values | None:
    """Return each row's rated power, if a column gives it with its unit."""
    for column in layout.roles.get("rated_kw", []):
        if unit := header_unit(table.headers[column], "power").unit:
            # What is wrong with the column is told when it is read as a property of the asset.
            with suppress(InputError):
                return to_si(read_numbers(table.trial(), column), unit, "power").to_numpy()
    return None


def _loss_column(table: Table, layout: TableLayout, role: str) -> int | None:
    """Choose the column for a loss. Of the many in a SCADA export, prefer the cause's total."""
    columns = layout.roles[role]
    for word in ("downtime|unavailab", "total"):
        columns = [
            index for index in columns if re.search(word, table.headers[index].lower())
        ] or columns
    return columns[0] if len(columns) == 1 else column_of(table, layout, role)


def _energy_column(table: Table, layout: TableLayout, role: str) -> int | None:
    """Choose the column for energy or power. Of several, prefer the net or exported one."""
    columns = layout.roles.get(role, [])
    for pattern in (r"net", r"^(active )?(power|energy export)( \(\w+\))?$"):
        matching = [index for index in columns if re.search(pattern, table.headers[index].lower())]
        if len(matching) == 1:
            return matching[0]
    return column_of(table, layout, role)
