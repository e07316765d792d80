"""Chooses the columns of a time series: those that options map, then those that headers name."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from windyield.common.errors import InputError
from windyield.etl.columns.mapping import column_named
from windyield.etl.columns.measures import (
    SERIES_ROLES,
    WITH_STATISTIC,
    Measure,
    describe,
    dimension,
    measure_as,
    sensor_key,
)
from windyield.etl.columns.stated_units import stated_unit
from windyield.etl.grid.table import Table
from windyield.etl.words import shown

_MEANS = {"turbulence": "speed"} | {own: mean for (mean, _), own in WITH_STATISTIC.items()}
_AT_HEIGHT = {"speed", "direction", "u", "v", *_MEANS}


def choose_measures(
    table: Table, found: Sequence[Measure] | None = None, taken: Collection[int] = ()
) -> list[Measure]:
    """`found` is what a format says of its columns. Without it, all but `taken` are recognised."""
    if found is None:
        headers = [pair for pair in enumerate(table.headers) if pair[0] not in taken]
        described = (describe(column, header, table.units[column]) for column, header in headers)
        found = [measure for measure in described if measure]
    measures = _paired(table, _linked(_named_apart(table, list(found))))
    measures = _with_height(table, _linked(_with_mapped(table, measures)))
    return [
        replace(m, unit=stated_unit(table, m.column, m.quantity, dimension(m.quantity), m.unit))
        for m in measures
    ]


def _named_apart(table: Table, measures: list[Measure]) -> list[Measure]:
    seen: Counter[str] = Counter()
    named = []
    for measure in measures:
        seen[measure.name] += 1
        if seen[measure.name] > 1:
            name = f"{measure.name} ({seen[measure.name]})"
            table.note(f"Two columns have one name: the later is the channel {shown(name)}.")
            measure = replace(measure, name=name)
        named.append(measure)
    return named


def _paired(table: Table, measures: list[Measure]) -> list[Measure]:
    """Without its partner, `u` or `v` is the name of a speed, unless it has negative values."""
    keys = Counter(sensor_key(m) for m in measures if m.quantity in ("u", "v"))
    kept = []
    for measure in measures:
        if measure.quantity not in ("u", "v") or keys[sensor_key(measure)] == 2:
            kept.append(measure)
        elif not table.text(measure.column).str.contains(r"^-\d?\d[.,]").any():
            kept.append(replace(measure, quantity="speed"))
    return kept


def _with_mapped(table: Table, measures: list[Measure]) -> list[Measure]:
    """Once a role is mapped, the columns that only look like it are left out."""
    known = {measure.column: measure for measure in measures}
    mapped = []
    for role in SERIES_ROLES:
        for header in table.options.columns.get(role, ()):
            column = next((m.column for m in measures if m.name == header), None)
            column = column_named(table, header) if column is None else column
            own = known.get(column)
            if own and dimension(own.quantity) == dimension(role):
                mapped.append(replace(own, quantity=role))
            else:
                mapped.append(measure_as(column, table.headers[column], role, table.units[column]))
    roles = {measure.quantity for measure in mapped}
    if ("u" in roles) != ("v" in roles):
        raise table.error("only one part of the wind is mapped", "Map both u and v with --column.")
    if roles & {"speed", "u"}:
        roles |= {"speed", "u", "v"}
    columns = {measure.column for measure in mapped}
    dropped = {m.name for m in measures if m.quantity in roles and m.column not in columns}
    return mapped + [
        measure
        for measure in measures
        if measure.column not in columns and dropped.isdisjoint((measure.name, measure.sensor))
    ]


def _linked(measures: list[Measure]) -> list[Measure]:
    """Give each deviation and extreme the name and place of its mean."""
    keys = {measure.name: sensor_key(measure) for measure in measures}
    linked = []
    for measure in measures:
        if measure.sensor is None and measure.quantity in _MEANS:
            means = [m for m in measures if m.quantity == _MEANS[measure.quantity]]
            alike = [m for m in means if keys[m.name] == keys[measure.name]]
            level = [m for m in means if measure.height_m in (m.height_m, None)]
            if len(fitting := alike or level) == 1:
                measure = replace(
                    measure,
                    sensor=fitting[0].name,
                    height_m=measure.height_m or fitting[0].height_m,
                    boom_deg=fitting[0].boom_deg,
                    unit=measure.unit
                    or (None if measure.quantity == "turbulence" else fitting[0].unit),
                )
        linked.append(measure)
    return linked


def _with_height(table: Table, measures: list[Measure]) -> list[Measure]:
    """--height is for wind whose header gives none, and overrules that of a lone anemometer."""
    height_m = table.options.height_m
    if height_m is None:
        return measures
    speeds = [m for m in measures if m.quantity in ("speed", "u")]
    replaced = {None, speeds[0].height_m} if len(speeds) == 1 else {None}
    if len(speeds) == 1 and speeds[0].height_m not in (None, height_m):
        table.note(f"The file's height is {speeds[0].height_m:g} m, but {height_m:g} m was given.")
    return [
        replace(m, height_m=height_m) if m.quantity in _AT_HEIGHT and m.height_m in replaced else m
        for m in measures
    ]


def unclear_speed(table: Table) -> InputError:
    return table.error("it is not clear which column is the speed", "Pass --column speed=HEADER.")
