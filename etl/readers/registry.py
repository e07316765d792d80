"""Chooses the reader of a file by its content. The first that recognises it reads it."""

from typing import Protocol

from windyield.errors import InputError, NotDataError
from windyield.etl.files import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers import denmark, formats, vindstat_report
from windyield.etl.readers.plain import sheets as plain_tables
from windyield.etl.reading import Reading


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
            return reader.read(source, options)
    raise NotDataError(source.name, "it is a binary file in no format that windyield reads")
