"""Apply a station's IEA Task 43 description, which says what each column measures and when."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from windyield.etl.columns.measures import Measure, Span
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions


def described_columns(
    headers: Sequence[str], options: ReadOptions
) -> Iterator[tuple[int, Mapping[str, Any]]]:
    """Yield each described column with its row of `reading.LOGGER_COLUMNS`, once for each row."""
    if options.held.logger_columns:
        column_by_header = {header.lower(): column for column, header in enumerate(headers)}
        for row in options.held.logger_columns:
            if (column := column_by_header.get(row["header"].lower())) is not None:
                yield column, row


def apply_description(table: Table, measures: list[Measure]) -> list[Measure]:
    """Replace what the headers say with the station description, for the columns that it covers.

    The header's unit is kept if the description gives none. With --calibrate, each period also gets
    the description's correction.
    """
    units = {measure.column: measure.unit for measure in measures}
    rows = list(described_columns(table.headers, table.options))
    # A boom that was turned does not make a new channel: the last direction holds.
    booms_deg = {row["channel"]: row["boom_deg"] for _, row in rows}
    spans: defaultdict[Measure, list[Span]] = defaultdict(list)
    columns = set()
    for column, row in rows:
        columns.add(column)
        if row["quantity"]:
            name = table.headers[column] if row["channel"] == row["header"] else row["channel"]
            measure = Measure(
                column=column,
                name=name,
                quantity=row["quantity"],
                unit=row["unit"] or units.get(column),
                height_m=row["height_m"],
                boom_deg=booms_deg[row["channel"]],
                sensor=row["sensor"],
            )
            correction = (row["gain"], row["shift"]) if table.options.calibrate else ()
            spans[measure].append(Span(row["from_local"], row["until_local"], *correction))
    if table.options.calibrate and not spans:
        raise table.option_error(
            "--calibrate needs a description of its columns, and its station has none",
            "Load the IEA Task 43 file too, with the same --station, or leave out --calibrate.",
        )
    described = [replace(measure, spans=tuple(each)) for measure, each in spans.items()]
    if moved := sorted({m.name for m in described if m.name != table.headers[m.column]}):
        table.note(
            "Columns change sensor over time, so channels are named as described: "
            f"{', '.join(moved)}."
        )
    if corrected := sorted(
        {m.name for m in described if any((s.gain, s.shift) != (1, 0) for s in m.spans)}
    ):
        table.note(
            f"Corrected by the description's calibrations and dead bands: {', '.join(corrected)}."
        )
    others = [measure for measure in measures if measure.column not in columns]
    return (
        sorted([*described, *others], key=lambda measure: measure.column) if columns else measures
    )
