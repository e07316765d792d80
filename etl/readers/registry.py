"""Choose a file's reader from its content: the first one that recognises it."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol

from windyield.common.errors import InputError, NotDataError, OptionError
from windyield.etl.columns.roles import ROLES
from windyield.etl.files.source import Source
from windyield.etl.grid.opening import open_sheets
from windyield.etl.options import Kind, ReadOptions
from windyield.etl.readers.assembly.curve_points import negative_power_note
from windyield.etl.readers.formats import (
    ammonit,
    campbell_toa5,
    danish_energy_agency,
    dwd,
    eia923,
    esri_ascii,
    esri_shapefile,
    geotiff,
    iea_task43,
    jma,
    knmi,
    knmi_potential,
    nasa_power,
    needs_export,
    netcdf,
    nrg_sdr,
    nrg_symphoniepro,
    open_meteo,
    sam_srw,
    smhi,
    tmy3,
    vindbrukskollen,
    vindstat_report,
    wasp_wtg,
    windcube,
    windographer,
    windpower_pow,
    windpro,
    zx_lidar,
)
from windyield.etl.readers.plain import any_table
from windyield.etl.reading import Reading
from windyield.etl.words import name_key, quote, quote_list


class Reader(Protocol):
    """The two functions that every format module provides."""

    def recognises(self, source: Source, options: ReadOptions) -> bool:
        """Return whether the file is in this format."""

    def read(self, source: Source, options: ReadOptions) -> Reading:
        """Read a file that `recognises` accepted."""


# Non-tabular formats come first, because opening such a file as a table is slow or fails.
FORMATS: tuple[Reader, ...] = (
    needs_export,
    geotiff,
    netcdf,
    wasp_wtg,
    windpower_pow,
    esri_ascii,
    esri_shapefile,
    iea_task43,
    nasa_power,
    open_meteo,
    knmi,
    knmi_potential,
    dwd,
    smhi,
    jma,
    nrg_symphoniepro,
    nrg_sdr,
    campbell_toa5,
    windographer,
    ammonit,
    windcube,
    zx_lidar,
    windpro,
    tmy3,
    sam_srw,
    eia923,
    vindbrukskollen,
    danish_energy_agency,
    vindstat_report,
)


# For each --kind, the fields of a Reading of which at least one must have data.
_FIELDS_BY_KIND: dict[Kind, tuple[str, ...]] = {
    "assets": ("assets",),
    "production": ("production", "meter"),
    "index": ("index", "stations"),
    "atlas": ("atlases",),
    "series": ("stations",),
    "flags": ("cleaning",),
    "power-curve": ("power_curves",),
    "events": ("events",),
}


def read(source: Source, options: ReadOptions) -> Reading:
    """Read a file in any supported format.

    If `options.held` has a description of the file's station, it is used to identify the columns.
    """
    if not source.head.strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"):
        raise source.error("the file is empty", "Export or download it again.")
    descriptions = defaultdict(list)
    for row in options.held.logger_columns:
        descriptions[row["station_id"]].append(row)
    if options.station or not descriptions:
        return _read_with_description(source, options, descriptions[options.station])
    # A file's station is known only after reading it, which may itself need the description.
    # So try each description that fits. If all fail, read without one and tell the user.
    candidates = [
        name for name, rows in descriptions.items() if _has_described_columns(source, options, rows)
    ]
    for station_id in candidates:
        with suppress(InputError):
            reading = _read_with_description(source, options, descriptions[station_id])
            if [station.station_id for station in reading.stations] == [station_id]:
                return reading
    hint = (
        f"Its columns are described for station {candidates[0]!r}: pass --station to use that."
        if candidates
        else ""
    )
    try:
        reading = _read_with_description(source, options, [])
    except InputError as error:
        if not candidates:
            raise
        raise source.error(error.problem, hint) from error
    if hint:
        reading.notes.append(hint)
    return reading


def _has_described_columns(
    source: Source, options: ReadOptions, rows: list[Mapping[str, Any]]
) -> bool:
    """Return whether the file has more than half of the speed columns in a station description."""
    cells = {
        cell.lower()
        for sheet in open_sheets(source, options)
        for row in sheet.rows[:200]
        for cell in row
    }
    speeds = {row["header"].lower() for row in rows if row["quantity"] == "speed"}
    return len(speeds & cells) > len(speeds) / 2


def _read_with_description(
    source: Source, options: ReadOptions, description: list[Mapping[str, Any]]
) -> Reading:
    """Read the file with the first reader that recognises it, and check it against the options."""
    options = replace(options, held=replace(options.held, logger_columns=description))
    readers: tuple[Reader, ...] = (*FORMATS, any_table)
    reader = next((each for each in readers if each.recognises(source, options)), None)
    if reader is None:
        raise NotDataError(source.name, "it is a binary file in no format that windyield reads")
    reading = reader.read(source, options)
    parts = (
        [getattr(reading, name) for name in _FIELDS_BY_KIND[options.kind]] if options.kind else []
    )
    if parts and not any(part is not None and len(part) for part in parts):
        problem = f"it is a {reading.format} file, which is not --kind {options.kind}"
        raise OptionError(source.name, problem, "Leave out --kind.")
    _check_unit_names(reading, source, options)
    if reading.power_curves is not None and (note := negative_power_note(reading.power_curves)):
        reading.notes.append(note)
    return reading


def _check_unit_names(reading: Reading, source: Source, options: ReadOptions) -> None:
    """Raise if --unit names neither a role nor a column.

    A mistyped name would otherwise leave its column in the default unit.
    """
    headers = [use.header for use in reading.columns if use.unit]
    known = {name_key(name) for name in (*headers, *ROLES, *(r.partition("_")[0] for r in ROLES))}
    for name in options.units:
        if headers and name_key(name) not in known:
            problem = f"--unit names {quote(name)}, which is neither a role nor one of its columns"
            raise source.error(problem, f"Its columns are {quote_list(headers)}.")
