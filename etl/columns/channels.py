"""Choose the channels of a time series from the options, a station description or the headers."""

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from windyield.common.errors import InputError, OptionError
from windyield.common.wording import listed
from windyield.etl.cells.free_text import ABOVE_SEA
from windyield.etl.columns.header_phrases import with_gusts_spelt_out, with_minima_spelt_out
from windyield.etl.columns.mapping import column_named
from windyield.etl.columns.measures import (
    SERIES_ROLES,
    WITH_STATISTIC,
    Measure,
    dimension,
    is_forecast,
    measure_as,
    recognise_column,
    sensor_key,
)
from windyield.etl.columns.qualifiers import qualified_columns
from windyield.etl.columns.stated_units import (
    stated_unit,
    unit_in_labels,
)
from windyield.etl.columns.station_description import apply_description
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

_MEAN_QUANTITY = {"turbulence": "speed"} | {own: mean for (mean, _), own in WITH_STATISTIC.items()}
# An error in one of these columns refuses the whole file.
ESSENTIAL = ("speed", "u", "v", "capacity_factor")
_AT_HEIGHT = {"speed", "direction", "u", "v", *_MEAN_QUANTITY}


def choose_measures(
    table: Table, found: Sequence[Measure] | None = None, taken: Collection[int] = ()
) -> list[Measure]:
    """Return the columns to load as channels, each with its quantity, unit and height.

    `found` is what a format knows about its columns. Without it, the headers of all columns but
    `taken` are interpreted. A station description overrides these, and the user's options override
    both.
    """
    is_plain = found is None
    if found is None:
        found = _recognise_headers(table, taken)
    ignored = {column_named(table, header) for header in table.options.columns.get("ignore", ())}
    table.explained |= ignored
    measures = _resolve_lone_components(
        table, _link_to_means(_with_unique_names(table, list(found)))
    )
    measures = [m for m in apply_description(table, measures) if m.column not in ignored]
    measures = _apply_height_option(table, _link_to_means(_apply_column_option(table, measures)))
    _note_heights_above_sea(table, measures)
    with_units, errors = [], {}
    for m in measures:
        with optional_unless_essential(table, m):
            try:
                with_units.append(replace(m, unit=_unit(table, m, is_plain or m.by_name)))
            except InputError as error:
                if m.quantity != "speed" or not m.by_name or isinstance(error, OptionError):
                    raise
                errors[m.column] = error
    for column, failure in errors.items():
        if not any(m.quantity == "speed" and m.unit for m in with_units):
            raise failure
        table.leave_out(column, failure.problem, failure.remedy)
    return with_units


def _note_heights_above_sea(table: Table, measures: list[Measure]) -> None:
    """Note a speed's height above sea level, which is its height above the surface only at sea."""
    speeds = (m for m in measures if m.quantity == "speed" and m.height_m and not m.spans)
    above_sea = [m.name for m in speeds if ABOVE_SEA.search(m.name)]
    if above_sea and table.options.height_m is None:
        table.note(
            f"{quote(above_sea[0])} gives a height above sea level, which was taken as the height "
            "above the surface. On land, pass --height or correct the headers."
        )


def _unit(table: Table, measure: Measure, is_from_header: bool) -> str | None:
    """Return a column's stated unit. A unit that a format or a description gives is trusted."""
    column, quantity, unit = measure.column, dimension(measure.quantity), measure.unit
    if is_from_header and not measure.spans:
        unit = unit_in_labels(table, column, measure.quantity, quantity) or unit
    return stated_unit(table, column, measure.quantity, quantity, unit)


def optional_unless_essential(table: Table, measure: Measure) -> AbstractContextManager[None]:
    """Return a context in which an input error drops the column, unless it is an essential one."""
    return nullcontext() if measure.quantity in ESSENTIAL else table.optional_column(measure.column)


def _recognise_headers(table: Table, taken: Collection[int]) -> list[Measure]:
    """Recognise measurements by their headers.

    A forecast or budget is dropped if the table also has that quantity as measured.
    """
    skipped = {*taken, *qualified_columns(table.headers)}
    described = (
        recognise_column(column, header, table.units[column], table.legend[column])
        for column, header in enumerate(with_minima_spelt_out(with_gusts_spelt_out(table.headers)))
        if column not in skipped
    )
    found = [replace(each, name=table.headers[each.column]) for each in described if each]
    measured = {m.quantity for m in found if not is_forecast(m.name)}
    return [m for m in found if m.quantity not in measured or not is_forecast(m.name)]


def _with_unique_names(table: Table, measures: list[Measure]) -> list[Measure]:
    """Make channel names unique by numbering the repeats."""
    seen: Counter[str] = Counter()
    named = []
    for measure in measures:
        seen[measure.name] += 1
        if seen[measure.name] > 1:
            name = f"{measure.name} ({seen[measure.name]})"
            table.note(f"Two columns have one name: the later is the channel {quote(name)}.")
            measure = replace(measure, name=name)
        named.append(measure)
    return named


def _resolve_lone_components(table: Table, measures: list[Measure]) -> list[Measure]:
    """Resolve each `u` or `v` column that lacks its other component.

    Without negative values it is a speed. With them, it is dropped if the table has other wind.
    """
    components = [m for m in measures if m.quantity in ("u", "v")]
    keys = Counter(map(sensor_key, components))
    # A signed u shows that a v beside it is a component too, even if it has no negative value.
    lone = [m for m in components if keys[sensor_key(m)] != 2]
    signed = {m.quantity for m in lone if _has_negative_values(table, m)}
    has_speed = any(m.quantity == "speed" for m in measures)
    has_pair = 2 in keys.values()
    kept = []
    for measure in measures:
        if measure.quantity not in ("u", "v") or keys[sensor_key(measure)] == 2:
            kept.append(measure)
        elif not _has_negative_values(table, measure) and not signed - {measure.quantity}:
            kept.append(replace(measure, quantity="speed"))
        elif not has_speed and not has_pair:
            kept.append(measure)
    return kept


def _has_negative_values(table: Table, measure: Measure) -> bool:
    """Return whether a column has negative values other than codes such as -999."""
    return table.text(measure.column).str.contains(r"^-(\d?\d[.,]|[1-8]$)").any()


def _apply_column_option(table: Table, measures: list[Measure]) -> list[Measure]:
    """Apply --column. Other columns that were recognised in a mapped role are dropped."""
    known = {measure.column: measure for measure in measures}
    mapped = []
    for role in SERIES_ROLES:
        for header in table.options.columns.get(role, ()):
            column = next((m.column for m in measures if m.name == header), None)
            column = column_named(table, header) if column is None else column
            recognised = known.get(column)
            if recognised and dimension(recognised.quantity) == dimension(role):
                mapped.append(replace(recognised, quantity=role, by_name=False, is_derived=False))
            else:
                mapped.append(measure_as(column, table.headers[column], role, table.units[column]))
    roles = {measure.quantity for measure in mapped}
    if len(roles & {"u", "v"}) == 1 and any(m.quantity in {"u", "v"} - roles for m in measures):
        raise table.error("only one part of the wind is mapped", "Map both u and v with --column.")
    if roles & {"speed", "u", "v"}:
        roles |= {"speed", "u", "v"}
    columns = {measure.column for measure in mapped}
    dropped = {m.name for m in measures if m.quantity in roles and m.column not in columns}
    return mapped + [
        measure
        for measure in measures
        if measure.column not in columns and dropped.isdisjoint((measure.name, measure.sensor))
    ]


def _link_to_means(measures: list[Measure]) -> list[Measure]:
    """Link each standard deviation, extreme and turbulence to its sensor's mean.

    It takes that mean's boom, and its height and unit where it has none of its own.
    """
    keys = {measure.name: sensor_key(measure) for measure in measures}
    linked = []
    for measure in measures:
        if measure.sensor is None and measure.quantity in _MEAN_QUANTITY:
            means = [m for m in measures if m.quantity == _MEAN_QUANTITY[measure.quantity]]
            same_name = [m for m in means if keys[m.name] == keys[measure.name]]
            same_height = [m for m in means if measure.height_m in (m.height_m, None)]
            if len(fitting := same_name or same_height) == 1:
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


def _apply_height_option(table: Table, measures: list[Measure]) -> list[Measure]:
    """Apply --height to wind columns without a height, and over that of a single anemometer."""
    height_m = table.options.height_m
    if height_m is None:
        return measures
    speeds = [m for m in measures if m.quantity in ("speed", "u")]
    replaced = {None, speeds[0].height_m} if len(speeds) == 1 else {None}
    if len(speeds) == 1 and speeds[0].height_m not in (None, height_m):
        table.note(f"The file's height is {speeds[0].height_m:g} m, but {height_m:g} m was given.")
    heights_m = sorted({m.height_m or height_m for m in speeds})
    if len(speeds) > 1 and height_m not in heights_m:
        problem = (
            "--height gives one height, but its speeds have their own, "
            f"{listed(f'{each:g}' for each in heights_m)} m"
        )
        raise table.option_error(
            problem, "Leave out --height, or choose one with --column speed=HEADER."
        )
    return [
        replace(m, height_m=height_m) if m.quantity in _AT_HEIGHT and m.height_m in replaced else m
        for m in measures
    ]


def unclear_speed_error(table: Table) -> InputError:
    """Build the error for a table whose speed column cannot be identified."""
    return table.error("it is not clear which column is the speed", "Pass --column speed=HEADER.")
