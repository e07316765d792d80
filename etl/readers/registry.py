"""Chooses the reader of a file by its content. The first that recognises it reads it."""

from typing import Protocol

from windyield.common.errors import NotDataError
from windyield.etl.columns.roles import ROLES
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers.formats import (
    ammonit,
    campbell_toa5,
    danish_energy_agency,
    dwd,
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
    smhi,
    vindstat_report,
    wasp_wtg,
    windcube,
    windographer,
    windpower_pow,
    zx_lidar,
)
from windyield.etl.readers.plain import any_table
from windyield.etl.reading import Reading
from windyield.etl.words import shown, shown_list, squeezed


class Reader(Protocol):
    def recognises(self, source: Source, options: ReadOptions) -> bool: ...

    def read(self, source: Source, options: ReadOptions) -> Reading: ...


# Those that are no tables come first, since opening such a file as a table is slow or fails.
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
    danish_energy_agency,
    vindstat_report,
)


def read(source: Source, options: ReadOptions) -> Reading:
    if not source.head.strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"):
        raise source.error("the file is empty", "Export or download it again.")
    readers: tuple[Reader, ...] = (*FORMATS, any_table)
    for reader in readers:
        if reader.recognises(source, options):
            return _with_units_used(reader.read(source, options), source, options)
    raise NotDataError(source.name, "it is a binary file in no format that windyield reads")


def _with_units_used(reading: Reading, source: Source, options: ReadOptions) -> Reading:
    """A mistyped name in --unit would leave its column in the default unit."""
    headers = [use.header for use in reading.columns if use.unit]
    known = {squeezed(name) for name in (*headers, *ROLES, *(r.partition("_")[0] for r in ROLES))}
    for name in options.units:
        if headers and squeezed(name) not in known:
            problem = f"--unit names {shown(name)}, which is neither a role nor one of its columns"
            raise source.error(problem, f"Its columns are {shown_list(headers)}.")
    return reading
