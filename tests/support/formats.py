"""Reads one small file as `ingest` would, and gives its content in plain Python."""

import csv
import io
import math
import re
from dataclasses import dataclass

import polars as pl
import xlsxwriter

from windyield.etl.files.finding import find_sources
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers.registry import FORMATS
from windyield.etl.reading import Reading

UNRECOGNISED = "no format recognises it"


@dataclass
class Read:
    reading: Reading
    # By channel: its values by "YYYY-MM-DD HH:MM".
    series: dict
    steps_s: set
    cells: list

    def channel(self, name, station=None):
        (found,) = (
            each for each in self.series if each.name == name and station in (None, each.station_id)
        )
        return found

    def values(self, name, station=None):
        return self.series[self.channel(name, station)]

    def quantities(self):
        return {each.name: (each.quantity, each.height_m) for each in self.series}

    def says(self, words):
        return any(words in note for note in [*self.reading.notes, self.reading.clock or ""])


def read_path(path, **given):
    options = ReadOptions(**given)
    for source in find_sources(path):
        if isinstance(source, Source):
            reader = next((each for each in FORMATS if each.recognises(source, options)), None)
            if reader is None:
                raise source.error(UNRECOGNISED)
            return _collected(reader.read(source, options))
    raise AssertionError(f"{path} holds no source")


def read_text(folder, text, name="data.txt", codec="utf-8", **options):
    (folder / name).write_bytes(text.encode(codec))
    return read_path(folder / name, **options)


def _collected(reading):
    series, steps_s = {}, set()
    for block in reading.series:
        steps_s.add(block.interval_s)
        times = block.time_utc.dt.strftime("%Y-%m-%d %H:%M")
        for channel, values in block.values.items():
            for time, value in zip(times, values, strict=True):
                if value is not None and not math.isnan(value):
                    series.setdefault(channel, {})[time] = value
    cells = [pl.concat(list(grid.cells)) for grid in reading.atlases]
    return Read(reading, series, steps_s, cells)


def resaved(text, separator, way):
    """The bytes of a text table after a spreadsheet has opened and saved it."""
    rows = [
        [cell.strip() for cell in row] for row in csv.reader(text.split("\n"), delimiter=separator)
    ]
    if way == "xlsx":
        data = io.BytesIO()
        with xlsxwriter.Workbook(
            data,
            {"strings_to_numbers": True, "nan_inf_to_errors": True, "strings_to_formulas": False},
        ) as book:
            sheet = book.add_worksheet()
            for place, row in enumerate(rows):
                for column, cell in enumerate(row):
                    write = sheet.write_string if cell.lower() == "nan" else sheet.write
                    write(place, column, cell)
        return data.getvalue()
    width = max(map(len, rows))
    if way == "semicolons":
        rows = [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in rows]
    out = io.StringIO()
    delimiter = {"semicolons": ";", "commas": ",", "unicode text": "\t"}[way]
    csv.writer(out, delimiter=delimiter).writerows(row + [""] * (width - len(row)) for row in rows)
    return out.getvalue().encode("utf-16" if way == "unicode text" else "utf-8-sig")
