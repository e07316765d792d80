"""Reads a table through the registry, as `ingest` does."""

import io

import pytest
import xlsxwriter

from support.formats import _collected
from windyield.common.errors import InputError
from windyield.etl.files.finding import find_sources
from windyield.etl.options import ReadOptions
from windyield.etl.readers import registry


class Reader:
    def __init__(self, folder):
        self.folder = folder

    def __call__(self, content, name="data.csv", **options):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        (read,) = (_collected(registry.read(s, ReadOptions(**options))) for s in find_sources(path))
        return read

    def refusal(self, content, name="data.csv", **options):
        with pytest.raises(InputError) as error:
            self(content, name, **options)
        return str(error.value)

    def rows(self, table, names, content, name="data.csv", **options):
        frame = getattr(self(content, name, **options).reading, table)
        return sorted(frame.select(names.split()).rows())


def workbook(**sheets):
    """An .xlsx file with these rows on each sheet."""
    data = io.BytesIO()
    settings = {"default_date_format": "yyyy-mm-dd hh:mm", "in_memory": True}
    with xlsxwriter.Workbook(data, settings) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
    return data.getvalue()


def ten_minutes(cells, header="time,speed"):
    """A table with one cell, or several, every ten minutes of 13 January 2020."""
    mark = ";" if ";" in header else ","
    rows = [f"2020-01-13 {at // 6:02}:{at % 6}0{mark}{cell}" for at, cell in enumerate(cells)]
    return "\n".join([header, *rows, ""])
