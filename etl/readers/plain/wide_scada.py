"""Read SCADA tables with a set of columns for each turbine, as one ordinary table for each."""

from copy import copy
from dataclasses import replace

import polars as pl

from windyield.common.errors import InputError, OptionError
from windyield.etl.columns.header_search import layout_of
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.measures import recognise_column
from windyield.etl.columns.roles import OUTPUT_ROLES, TIME_ROLES
from windyield.etl.grid.table import Table
from windyield.etl.readers.plain import production, scada
from windyield.etl.reading import Reading
from windyield.etl.words import quote, quote_list

# One sensor of these serves a whole farm.
_SHARED_QUANTITIES = ("temperature", "pressure", "humidity", "density")


def read(layout: TableLayout) -> Reading:
    """Read every turbine. One that cannot be read is left out with a note, unless all are."""
    table, shared = layout.table(), _shared_columns(layout)
    readings: dict[str, Reading] = {}
    errors: dict[str, InputError] = {}
    for asset_id in layout.turbines:
        try:
            readings[asset_id] = _read_turbine(layout, table, asset_id, shared)
        except OptionError:
            raise
        except InputError as error:
            errors[asset_id] = error
    if not readings:
        raise next(iter(errors.values()))
    merged = _merge(readings)
    merged.notes.insert(0, f"Each turbine has its own columns: {quote_list(readings, 4)}.")
    for asset_id, failure in errors.items():
        merged.notes.append(f"{quote(asset_id)} was left out: {failure.problem}. {failure.remedy}")
        if "--unit" in failure.remedy:
            merged.notes[-1] += " For one turbine alone, put its column's header before the =."
    owned = shared.union(*layout.turbines.values())
    if unused := [name for at, name in enumerate(layout.headers) if name and at not in owned]:
        merged.notes.append(f"Columns of no turbine, left out: {quote_list(unused)}.")
    return merged


def _shared_columns(layout: TableLayout) -> set[int]:
    """Return the columns that hold for all the turbines: the time, and the air."""
    owned = set().union(*layout.turbines.values())
    found = (recognise_column(at, name, layout.units[at]) for at, name in enumerate(layout.headers))
    air = {each.column for each in found if each and each.quantity in _SHARED_QUANTITIES}
    return air.union(*(layout.roles.get(role, []) for role in TIME_ROLES)) - owned


def _read_turbine(layout: TableLayout, table: Table, asset_id: str, shared: set[int]) -> Reading:
    """Read the table as if it had only the shared columns and one turbine's, without its id."""
    names = {at: layout.headers[at] for at in shared} | layout.turbines[asset_id]
    ignored = layout.roles.get("ignore", [])
    headers = ["" if at in ignored else names.get(at, "") for at in range(len(layout.headers))]
    full_names = {headers[at]: layout.headers[at] for at in names}
    options, sheet = layout.sheet.options, copy(layout.sheet)
    given = dict(options.units)
    units = given | {name: given[full] for name, full in full_names.items() if full in given}
    columns = {r: n for r, n in options.columns.items() if r != "ignore" or set(n) <= set(headers)}
    sheet.options = replace(options, asset=asset_id, columns=columns, units=units)
    own_units = [unit if name else None for name, unit in zip(headers, layout.units, strict=True)]
    own = layout_of(sheet, layout.header_row, layout.first_row, headers, own_units)
    roles = {role: columns for role, columns in own.roles.items() if shared.isdisjoint(columns)}
    roles |= {role: columns for role, columns in layout.roles.items() if role in TIME_ROLES}
    own_table = table.trial()
    own_table.headers, own_table.options, own_table.units = headers, sheet.options, own_units
    own = replace(own, roles=roles, kind="production", turbine_table=own_table)
    if not own.has(*OUTPUT_ROLES):
        raise table.error("it has no column of energy or power")
    reading = scada.read(own) if scada.is_scada(own) else production.read(own)
    if all(frame is None or frame.is_empty() for frame in (reading.meter, reading.production)):
        raise table.error("its output holds no values", "Check that the export is whole.")
    reading.columns = [replace(use, header=full_names[use.header]) for use in reading.columns]
    return reading


def _merge(readings: dict[str, Reading]) -> Reading:
    """Join the turbines' readings. A note that is not on all of them names its turbine."""
    parts = list(readings.values())
    merged = Reading(
        format=next((part.format for part in parts if part.series), parts[0].format),
        stations=[station for part in parts for station in part.stations],
        series=[block for part in parts for block in part.series],
        rejects=sorted({each for part in parts for each in part.rejects}, key=lambda r: r.line),
        columns=list(dict.fromkeys(use for part in parts for use in part.columns)),
        clock=parts[0].clock,
    )
    for name in ("meter", "meter_zones", "production", "assets"):
        if frames := [frame for part in parts if (frame := getattr(part, name)) is not None]:
            setattr(merged, name, pl.concat(frames, how="diagonal_relaxed"))
    for asset_id, reading in readings.items():
        for note in reading.notes:
            is_clear = quote(asset_id) in note or all(note in part.notes for part in parts)
            if note not in merged.notes:
                merged.notes.append(note if is_clear else f"{asset_id}: {note}")
    return merged
