"""Production with one row for each asset and period: a month, a day or a meter's step."""

import re
from contextlib import nullcontext
from dataclasses import dataclass, replace

import polars as pl

from windyield.etl.cells.numbers import resolution
from windyield.etl.cells.times.parts import joined
from windyield.etl.cells.times.periods import Times, months_of, periods, row_stamps
from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.cells.times.stamps import Stamps, read_stamps
from windyield.etl.cells.times.steps import LONGEST_MONTH_S, SHORTEST_MONTH_S, usual_step_s
from windyield.etl.columns.energy import amounts, check_not_cumulative
from windyield.etl.columns.ids import id_column, owners
from windyield.etl.columns.layout import Layout, column_of
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.roles import ENERGY_ROLES, ID_ROLES, SIZE_ROLES
from windyield.etl.columns.side_by_side import asset_columns
from windyield.etl.columns.time_columns import clock_of, names_months, period_columns, time_columns
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.account import note_unused, reading_of
from windyield.etl.readers.assembly.merging import by_row, one_per_key
from windyield.etl.readers.plain import assets
from windyield.etl.reading import Reading
from windyield.etl.words import shown

_SOURCES = ("energy_kwh", "cumulative_kwh", "power_kw")
_LOSSES = ("downtime_h", "unavailable_kwh", "curtailed_kwh")
_TURBINE_TITLE = re.compile(
    r"(?i)#? ?(?:wind )?(?:turbine|wtg|wec|asset)(?: name| id)? ?[:=] *([^,;]+?)[,; ]*"
)
_ID_REMEDY = "If they are different assets, name their ids with --column asset_id=HEADER."


@dataclass(frozen=True)
class Rows:
    """A table's production, before its repeats are merged. Months have no `periods`."""

    frame: pl.DataFrame
    periods: Times | None
    ids: pl.Series | None = None
    described: pl.DataFrame | None = None


def read(layout: Layout) -> Reading:
    table = layout.table()
    return finished(table, read_rows(table, layout))


def read_rows(table: Table, layout: Layout) -> Rows:
    if columns := asset_columns(table, layout):
        times, steps = _times(table, layout, None)
        parts = [
            _with_energy(table, times.with_columns(asset_id=pl.lit(asset_id)), column, role)
            for column, (asset_id, role) in columns.items()
        ]
        return Rows(pl.concat(parts), steps)
    column = id_column(table, layout, *ID_ROLES)
    if column is not None and table.cells(column).has_nulls():
        table.rewrite(column, table.filled_down(column, table.text(column)))
    given = table.options.asset or (_turbine_in_titles(table) if column is None else None)
    ids = owners(table, column, "asset_id", given)
    times, steps = _times(table, layout, ids)
    frame = _with_values(table, layout, times.with_columns(asset_id=ids))
    described = assets.beside_production(table, layout, ids) if layout.has(*SIZE_ROLES) else None
    return Rows(frame, steps, ids, described)


def _turbine_in_titles(table: Table) -> str | None:
    for title in table.titles:
        if found := _TURBINE_TITLE.fullmatch(title.strip()):
            table.note(f"It was loaded as {shown(found[1])}, which its title names (--asset).")
            return found[1]
    return None


def _times(
    table: Table, layout: Layout, ids: pl.Series | None
) -> tuple[pl.DataFrame, Times | None]:
    """Each row's `month`, or its `time_utc` and `interval_s`."""
    columns = time_columns(table, layout)
    clock = clock_of(table, layout, columns)
    is_monthly = names_months(table, layout, columns)
    stamps = row_stamps(table, columns, clock, is_monthly)
    if is_monthly or _has_monthly_step(table, stamps, ids):
        _check_whole_months(table, layout, stamps)
        return by_row(month=months_of(table, stamps, clock)), None
    if layout.has("start") and layout.has("stop") and not layout.has(*_SOURCES):
        _check_not_events(table, layout, stamps)
    times = periods(table, stamps, clock, ids)
    if (times.step_s > DAY_S).any():
        raise table.error(
            "its periods are longer than a day, so they do not add up to months",
            "If they are days or months with gaps, pass --interval 1d or --interval 31d.",
        )
    return by_row(time_utc=times.start_utc, interval_s=times.step_s), times


def _has_monthly_step(table: Table, stamps: Stamps, ids: pl.Series | None) -> bool:
    if stamps.are_months:
        return True
    step_s = table.options.interval_s or usual_step_s(stamps.local, ids)
    if step_s is None:
        problem = "one date does not show whether the values are for a day or a month"
        raise table.error(problem, "Pass --interval 1d, or --interval 31d for months.")
    return SHORTEST_MONTH_S <= step_s <= LONGEST_MONTH_S


def _check_not_events(table: Table, layout: Layout, stamps: Stamps) -> None:
    """A list of stops does not say that the hours between them had none."""
    stops = read_stamps(table, joined(table, period_columns(table, layout, "stop"))).local
    if (stops - stamps.local).drop_nulls().n_unique() > max(1, table.kept.sum() / 2):
        raise table.error("it lists single stops", "Sum them to one row for each asset and month.")


def _check_whole_months(table: Table, layout: Layout, stamps: Stamps) -> None:
    days = stamps.local.dt.date()
    if layout.has("start") and layout.has("stop"):
        cells = joined(table, period_columns(table, layout, "stop"))
        stops = read_stamps(table, cells, monthly=True).local.dt.date()
        after_month = (stops - days.dt.month_end()).dt.total_days()
        is_other = ((days.dt.day() > 1) | ~after_month.is_between(0, 1)) & (stops != days)
    else:
        is_other = ~days.dt.day().is_in([1, 15, 16]) & (days < days.dt.month_end())
    table.reject(is_other, "the row is not for one whole calendar month")


def _with_values(table: Table, layout: Layout, frame: pl.DataFrame) -> pl.DataFrame:
    mapped = mapped_headers(table.options)
    present = [role for role in _SOURCES if role in mapped] or [
        r for r in _SOURCES if layout.has(r)
    ]
    if present and (column := _source_column(table, layout, present[0])) is not None:
        frame = _with_energy(table, frame, column, present[0])
    for role in _LOSSES:
        if layout.has(role):
            with table.side_column(layout.roles[role][0]) if present else nullcontext():
                if (column := _loss_column(table, layout, role)) is not None:
                    frame = frame.with_columns(amounts(table, column, role)[0].alias(role))
    return frame


def _loss_column(table: Table, layout: Layout, role: str) -> int | None:
    """SCADA splits its lost energy in many ways. The total by cause is the one that is wanted."""
    columns = layout.roles[role]
    for word in ("downtime|unavailab", "total"):
        columns = [at for at in columns if re.search(word, table.headers[at].lower())] or columns
    return columns[0] if len(columns) == 1 else column_of(table, layout, role)


def _source_column(table: Table, layout: Layout, role: str) -> int | None:
    """Of several columns of energy, the net one is what the meter paid for."""
    columns = layout.roles.get(role, [])
    for words in (r"net", r"^(active )?(power|energy export)( \(\w+\))?$"):
        plain = [at for at in columns if re.search(words, table.headers[at].lower())]
        if len(plain) == 1:
            return plain[0]
    return column_of(table, layout, role)


def _with_energy(table: Table, frame: pl.DataFrame, column: int, role: str) -> pl.DataFrame:
    values, unit_size = amounts(table, column, role)
    frame = frame.with_columns(energy_kwh=values)
    if "month" in frame.columns:
        last_digit = resolution(values / unit_size) * unit_size if role == "energy_kwh" else 0.0
        frame = frame.with_columns(resolution_kwh=last_digit)
    time, step_s = _time_and_step(frame)
    if role == "power_kw":
        table.note("Energy is the mean power times the length of its period.")
        return frame.with_columns(energy_kwh=pl.col("energy_kwh") * step_s / 3600)
    good = frame.filter(table.kept)
    if role == "cumulative_kwh":
        return _differenced(table, good)
    check_not_cumulative(table, good, time, role in mapped_headers(table.options))
    return frame


def _time_and_step(frame: pl.DataFrame) -> tuple[str, pl.Expr]:
    if "month" in frame.columns:
        return "month", pl.col("month").dt.days_in_month().cast(pl.Int64) * DAY_S
    return "time_utc", pl.col("interval_s")


def _differenced(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """A period's energy is the rise of the register over it. Gaps and resets give none."""
    time, step_s = _time_and_step(frame)
    if time == "month" and table.options.stamp not in ("start", "end"):
        problem = "a running total may have been read at the start or at the end of each month"
        raise table.error(problem, "Pass --stamp start or --stamp end.")
    readings = frame.drop_nulls("energy_kwh").sort("asset_id", time)
    # With stamps at the end, a row's period ends at its reading.
    other = 1 if table.options.stamp == "end" else -1
    rise, apart = (
        (pl.col(c) - pl.col(c).shift(other)).over("asset_id") * other for c in ("energy_kwh", time)
    )
    slack_s = 3 * DAY_S if time == "month" else step_s / 24
    is_next = (apart.dt.total_seconds() - step_s).abs() <= slack_s
    steps = readings.select("row", energy_kwh=pl.when(is_next & (rise >= 0)).then(rise.round(6)))
    lost = steps["energy_kwh"].null_count() - readings["asset_id"].n_unique()
    table.note("Energy is the rise of a running total.")
    if lost:
        table.note(f"Periods lost to gaps and resets: {lost:,}.")
    whole = pl.DataFrame({"row": pl.int_range(table.height, dtype=pl.UInt32, eager=True)})
    joined = frame.drop("energy_kwh").join(steps, on="row", how="left")
    return whole.join(joined, on="row", how="left", maintain_order="left")


def settled(table: Table, rows: Rows) -> Rows:
    """With one row for each asset and period."""
    if "row" not in rows.frame.columns:
        return rows
    time, _ = _time_and_step(rows.frame)
    what = "an asset's month" if time == "month" else "an asset's time"
    remedy = _ID_REMEDY + " If the clock has summer time, pass --timezone." * (time != "month")
    return replace(rows, frame=one_per_key(table, rows.frame, ["asset_id", time], what, remedy))


def finished(table: Table, rows: Rows) -> Reading:
    note_unused(table)
    frame, described = with_any_value(settled(table, rows).frame), rows.described
    if rows.periods is None:
        format, clock = "monthly production table", "calendar months"
        return reading_of(table, format, production=frame, assets=described, clock=clock)
    return reading_of(table, "meter table", meter=frame, assets=described, clock=rows.periods.clock)


def with_any_value(frame: pl.DataFrame) -> pl.DataFrame:
    values = [pl.col(name).is_not_null() for name in frame.columns if name in ENERGY_ROLES]
    return frame.filter(pl.any_horizontal(values))
