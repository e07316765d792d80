"""Read production with one row for each asset and period: a month, a day or a meter interval."""

import re
from contextlib import nullcontext
from dataclasses import dataclass, replace

import polars as pl

from windyield.etl.cells.numbers import resolution
from windyield.etl.cells.times.parts import join_time_columns
from windyield.etl.cells.times.periods import RowPeriods, months_of, row_stamps, to_periods
from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.cells.times.stamps import Timestamps, read_stamps
from windyield.etl.cells.times.steps import LONGEST_MONTH_S, SHORTEST_MONTH_S, usual_step_s
from windyield.etl.columns.energy import check_not_cumulative, read_amounts
from windyield.etl.columns.ids import id_column, row_ids
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.roles import ENERGY_ROLES, ID_ROLES, SIZE_ROLES
from windyield.etl.columns.side_by_side import asset_columns
from windyield.etl.columns.time_columns import (
    detect_time_convention,
    names_months,
    period_columns,
    time_columns,
)
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.merging import indexed_frame, one_per_key
from windyield.etl.readers.assembly.table_reading import build_reading, note_unused_columns
from windyield.etl.readers.plain import assets
from windyield.etl.reading import Reading
from windyield.etl.words import quote

_ENERGY_SOURCES = ("energy_kwh", "cumulative_kwh", "power_kw")
_LOSSES = ("downtime_h", "unavailable_kwh", "curtailed_kwh")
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
    if columns := asset_columns(table, layout):
        times, steps = _read_periods(table, layout, None)
        parts = [
            _add_energy(table, times.with_columns(asset_id=pl.lit(asset_id)), column, role)
            for column, (asset_id, role) in columns.items()
        ]
        return ProductionRows(pl.concat(parts), steps)
    column = id_column(table, layout, *ID_ROLES)
    if column is not None and table.cells(column).has_nulls():
        table.rewrite(column, table.filled_down(column, table.text(column)))
    given = table.options.asset or (_turbine_in_titles(table) if column is None else None)
    ids = row_ids(table, column, "asset_id", given)
    times, steps = _read_periods(table, layout, ids)
    frame = _add_energy_and_losses(table, layout, times.with_columns(asset_id=ids))
    properties = (
        assets.read_from_production_table(table, layout, ids) if layout.has(*SIZE_ROLES) else None
    )
    return ProductionRows(frame, steps, ids, properties)


def _turbine_in_titles(table: Table) -> str | None:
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
    if layout.has("start") and layout.has("stop") and not layout.has(*_ENERGY_SOURCES):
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
        raise table.error("it lists single stops", "Sum them to one row for each asset and month.")


def _check_whole_months(table: Table, layout: TableLayout, stamps: Timestamps) -> None:
    """Reject the rows whose dates do not stand for one whole calendar month."""
    days = stamps.local.dt.date()
    if layout.has("start") and layout.has("stop"):
        cells = join_time_columns(table, period_columns(table, layout, "stop"))
        stops = read_stamps(table, cells, monthly=True).local.dt.date()
        after_month = (stops - days.dt.month_end()).dt.total_days()
        is_partial = ((days.dt.day() > 1) | ~after_month.is_between(0, 1)) & (stops != days)
    else:
        is_partial = ~days.dt.day().is_in([1, 15, 16]) & (days < days.dt.month_end())
    table.reject(is_partial, "the row is not for one whole calendar month")


def _add_energy_and_losses(table: Table, layout: TableLayout, frame: pl.DataFrame) -> pl.DataFrame:
    """Add the energy, and any downtime and lost energy, to a frame of periods."""
    mapped = mapped_headers(table.options)
    present = [role for role in _ENERGY_SOURCES if role in mapped] or [
        r for r in _ENERGY_SOURCES if layout.has(r)
    ]
    if present and (column := _energy_column(table, layout, present[0])) is not None:
        frame = _add_energy(table, frame, column, present[0])
    for role in _LOSSES:
        if layout.has(role):
            with table.optional_column(layout.roles[role][0]) if present else nullcontext():
                if (column := _loss_column(table, layout, role)) is not None:
                    frame = frame.with_columns(read_amounts(table, column, role)[0].alias(role))
    return frame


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


def _add_energy(table: Table, frame: pl.DataFrame, column: int, role: str) -> pl.DataFrame:
    """Add `energy_kwh` from a column of energy, mean power or cumulative meter readings."""
    values, unit_size = read_amounts(table, column, role)
    frame = frame.with_columns(energy_kwh=values)
    if "month" in frame.columns:
        resolution_kwh = resolution(values / unit_size) * unit_size if role == "energy_kwh" else 0.0
        frame = frame.with_columns(resolution_kwh=resolution_kwh)
    time, step_s = _time_and_step(frame)
    if role == "power_kw":
        table.note("Energy is the mean power times the length of its period.")
        return frame.with_columns(energy_kwh=pl.col("energy_kwh") * step_s / 3600)
    good = frame.filter(table.kept)
    if role == "cumulative_kwh":
        return _energy_from_cumulative(table, good)
    check_not_cumulative(table, good, time, role in mapped_headers(table.options))
    return frame


def _time_and_step(frame: pl.DataFrame) -> tuple[str, pl.Expr]:
    """Return the name of the frame's time column, and each period's length in seconds."""
    if "month" in frame.columns:
        return "month", pl.col("month").dt.days_in_month().cast(pl.Int64) * DAY_S
    return "time_utc", pl.col("interval_s")


def _energy_from_cumulative(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """Convert cumulative meter readings to the energy of each period.

    A period gets no energy where there is a gap or the meter was reset.
    """
    time, step_s = _time_and_step(frame)
    if time == "month" and table.options.stamp not in ("start", "end"):
        problem = "a running total may have been read at the start or at the end of each month"
        raise table.error(problem, "Pass --stamp start or --stamp end.")
    readings = frame.drop_nulls("energy_kwh").sort("asset_id", time)
    # With stamps at the end, a row's period ends at its reading.
    lag = 1 if table.options.stamp == "end" else -1
    rise, elapsed = (
        (pl.col(c) - pl.col(c).shift(lag)).over("asset_id") * lag for c in ("energy_kwh", time)
    )
    tolerance_s = 3 * DAY_S if time == "month" else step_s / 24
    is_next = (elapsed.dt.total_seconds() - step_s).abs() <= tolerance_s
    steps = readings.select("row", energy_kwh=pl.when(is_next & (rise >= 0)).then(rise.round(6)))
    lost_count = steps["energy_kwh"].null_count() - readings["asset_id"].n_unique()
    table.note("Energy is the rise of a running total.")
    if lost_count:
        table.note(f"Periods lost to gaps and resets: {lost_count:,}.")
    all_rows = pl.DataFrame({"row": pl.int_range(table.height, dtype=pl.UInt32, eager=True)})
    with_energy = frame.drop("energy_kwh").join(steps, on="row", how="left")
    return all_rows.join(with_energy, on="row", how="left", maintain_order="left")


def deduplicate(table: Table, rows: ProductionRows) -> ProductionRows:
    """Merge duplicate rows and reject conflicting ones, leaving one for each asset and period."""
    if "row" not in rows.frame.columns:
        return rows
    time, _ = _time_and_step(rows.frame)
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
        table, "meter table", meter=frame, assets=properties, clock=rows.periods.clock
    )


def drop_empty_rows(frame: pl.DataFrame) -> pl.DataFrame:
    """Drop the rows that have no energy, downtime or loss."""
    values = [pl.col(name).is_not_null() for name in frame.columns if name in ENERGY_ROLES]
    return frame.filter(pl.any_horizontal(values))
