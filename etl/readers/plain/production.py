"""Read production with one row for each asset and period: a month, a day or a meter interval."""

import re
from dataclasses import dataclass, replace

import polars as pl

from windyield.etl.cells.times.parts import join_time_columns
from windyield.etl.cells.times.periods import (
    RowPeriods,
    months_of,
    reject_partial_months,
    row_stamps,
    to_periods,
)
from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.cells.times.stamps import Timestamps, read_stamps
from windyield.etl.cells.times.steps import LONGEST_MONTH_S, SHORTEST_MONTH_S, usual_step_s
from windyield.etl.columns.ids import id_column, row_ids
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.output.amounts import with_energy, with_energy_and_losses
from windyield.etl.columns.roles import ENERGY_ROLES, ID_ROLES, OUTPUT_ROLES, SIZE_ROLES
from windyield.etl.columns.side_by_side import asset_columns
from windyield.etl.columns.time_columns import (
    detect_time_convention,
    names_months,
    period_columns,
    time_columns,
)
from windyield.etl.columns.value_meanings import keep_measured_rows
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.merging import indexed_frame, one_per_key
from windyield.etl.readers.assembly.meter_zones import meter_zones
from windyield.etl.readers.assembly.table_reading import build_reading, note_unused_columns
from windyield.etl.readers.plain import assets
from windyield.etl.reading import Reading
from windyield.etl.words import quote

_TURBINE_TITLE = re.compile(
    r"(?i)#? ?(?:wind )?(?:turbine|wtg|wec|asset)(?: name| id)? ?[:=] *([^,;]+?)[,; ]*"
)
_ID_REMEDY = "If they are different assets, name their ids with --column asset_id=HEADER."


@dataclass(frozen=True)
class ProductionRows:
    """The production read from a table, before its `Reading` is built.

    `periods` is None for monthly data. `ids` gives each table row's asset, and is None if assets
    have a column each. `properties` has any asset properties in the table.
    """

    frame: pl.DataFrame
    periods: RowPeriods | None
    ids: pl.Series | None = None
    properties: pl.DataFrame | None = None


def read(layout: TableLayout) -> Reading:
    """Read a table of monthly or metered production."""
    table = layout.table()
    return production_reading(table, read_rows(table, layout))


def read_rows(table: Table, layout: TableLayout) -> ProductionRows:
    """Read the asset, period, energy and losses of each row. Duplicates are not yet merged."""
    keep_measured_rows(table)
    if columns := asset_columns(table, layout):
        times, steps = _read_periods(table, layout, None)
        parts = [
            with_energy(table, times.with_columns(asset_id=pl.lit(asset_id)), column, role)
            for column, (asset_id, role) in columns.items()
        ]
        return ProductionRows(pl.concat(parts), steps)
    column = id_column(table, layout, *ID_ROLES)
    if column is not None and table.cells(column).has_nulls():
        table.rewrite(column, table.filled_down(column, table.text(column)))
    given = table.options.asset or (turbine_in_titles(table) if column is None else None)
    ids = row_ids(table, column, "asset_id", given)
    times, steps = _read_periods(table, layout, ids)
    frame = with_energy_and_losses(table, layout, times.with_columns(asset_id=ids))
    properties = (
        assets.read_from_production_table(table, layout, ids) if layout.has(*SIZE_ROLES) else None
    )
    return ProductionRows(frame, steps, ids, properties)


def turbine_in_titles(table: Table) -> str | None:
    """Return the turbine named in a line above the table, such as "Turbine: T01"."""
    for title in table.titles:
        if found := _TURBINE_TITLE.fullmatch(title.strip()):
            table.note(f"It was loaded as {quote(found[1])}, which its title names (--asset).")
            return found[1]
    return None


def _read_periods(
    table: Table, layout: TableLayout, ids: pl.Series | None
) -> tuple[pl.DataFrame, RowPeriods | None]:
    """Return a frame of each row's `month`, or else its `time_utc` and `interval_s`.

    The second value is the parsed times, or None for monthly data.
    """
    columns = time_columns(table, layout)
    clock = detect_time_convention(table, layout, columns)
    is_monthly = names_months(table, layout, columns)
    stamps = row_stamps(table, columns, clock, is_monthly)
    if is_monthly or _has_monthly_step(table, stamps, ids):
        _check_whole_months(table, layout, stamps)
        return indexed_frame(month=months_of(table, stamps, clock)), None
    if layout.has("start") and layout.has("stop") and not layout.has(*OUTPUT_ROLES):
        _check_not_events(table, layout, stamps)
    times = to_periods(table, stamps, clock, ids)
    if (times.step_s > DAY_S).any():
        raise table.error(
            "its periods are longer than a day, so they do not add up to months",
            "If they are days or months with gaps, pass --interval 1d or --interval 31d.",
        )
    return indexed_frame(time_utc=times.start_utc, interval_s=times.step_s), times


def _has_monthly_step(table: Table, stamps: Timestamps, ids: pl.Series | None) -> bool:
    """Return whether the rows are a month apart, and raise if one date leaves that unclear."""
    if stamps.are_months:
        return True
    step_s = table.options.interval_s or usual_step_s(stamps.local, ids)
    if step_s is None:
        problem = "one date does not show whether the values are for a day or a month"
        raise table.error(problem, "Pass --interval 1d, or --interval 31d for months.")
    return SHORTEST_MONTH_S <= step_s <= LONGEST_MONTH_S


def _check_not_events(table: Table, layout: TableLayout, stamps: Timestamps) -> None:
    """Raise if the table is a log of individual stops rather than regular periods.

    Such a log does not show that the time between its entries had no downtime.
    """
    stops = read_stamps(
        table, join_time_columns(table, period_columns(table, layout, "stop"))
    ).local
    if (stops - stamps.local).drop_nulls().n_unique() > max(1, table.kept.sum() / 2):
        raise table.error("it lists single stops", "If it is a status log, pass --kind events.")


def _check_whole_months(table: Table, layout: TableLayout, stamps: Timestamps) -> None:
    """Reject the rows whose dates do not stand for one whole calendar month."""
    if layout.has("start") and layout.has("stop"):
        cells = join_time_columns(table, period_columns(table, layout, "stop"))
        reject_partial_months(table, stamps.local, read_stamps(table, cells, monthly=True).local)
    else:
        days = stamps.local.dt.date()
        is_partial = ~days.dt.day().is_in([1, 15, 16]) & (days < days.dt.month_end())
        table.reject(is_partial, "the row is not for one whole calendar month")


def deduplicate(table: Table, rows: ProductionRows) -> ProductionRows:
    """Merge duplicate rows and reject conflicting ones, leaving one for each asset and period."""
    if "row" not in rows.frame.columns:
        return rows
    time = "month" if rows.periods is None else "time_utc"
    what = "an asset's month" if time == "month" else "an asset's time"
    remedy = _ID_REMEDY
    if time != "month":
        remedy += " If the clock has summer time, pass --timezone."
    return replace(rows, frame=one_per_key(table, rows.frame, ["asset_id", time], what, remedy))


def production_reading(table: Table, rows: ProductionRows) -> Reading:
    """Build the `Reading` of monthly production or meter data from the rows."""
    note_unused_columns(table)
    frame, properties = drop_empty_rows(deduplicate(table, rows).frame), rows.properties
    if rows.periods is None:
        format, clock = "monthly production table", "calendar months"
        return build_reading(table, format, production=frame, assets=properties, clock=clock)
    return build_reading(
        table,
        "meter table",
        meter=frame,
        meter_zones=meter_zones(frame, rows.periods, rows.ids),
        assets=properties,
        clock=rows.periods.clock,
    )


def drop_empty_rows(frame: pl.DataFrame) -> pl.DataFrame:
    """Drop the rows that have no energy, downtime or loss."""
    values = [pl.col(name).is_not_null() for name in frame.columns if name in ENERGY_ROLES]
    return frame.filter(pl.any_horizontal(values))
