"""Reads one small file as `ingest` would, and gives its content in plain Python."""

import math
from dataclasses import dataclass

import polars as pl

from windyield.etl.files import Source, find
from windyield.etl.options import ReadOptions
from windyield.etl.readers.formats import FORMATS
from windyield.etl.reading import Reading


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
    for source in find(path):
        if isinstance(source, Source):
            reader = next(each for each in FORMATS if each.recognises(source, options))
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
