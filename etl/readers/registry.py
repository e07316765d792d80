"""Chooses the reader of a file by its content. The first that recognises it reads it."""

from typing import Protocol

from windyield.common.errors import InputError, NotDataError
from windyield.etl.files import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers import denmark, formats, vindstat_report
from windyield.etl.readers.plain import sheets as plain_tables
from windyield.etl.readers.plain.roles import ROLES
from windyield.etl.reading import Reading
from windyield.etl.tables.words import listed, shown, squeezed


class Reader(Protocol):
    def recognises(self, source: Source, options: ReadOptions) -> bool: ...

    def read(self, source: Source, options: ReadOptions) -> Reading: ...


READERS: tuple[Reader, ...] = (
    *formats.FORMATS,
    denmark,
    vindstat_report,
    plain_tables,
)


def read(source: Source, options: ReadOptions) -> Reading:
    if not source.head.strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"):
        raise InputError(source.name, "the file is empty", "Export or download it again.")
    for reader in READERS:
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
            raise InputError(source.name, problem, f"Its columns are {listed(headers)}.")
    return reading
