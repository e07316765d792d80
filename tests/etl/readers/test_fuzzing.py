"""A damaged file is read, or refused with one message. scripts/fuzz_readers.py searches longer."""

import io
import random
import struct
import zipfile

import polars as pl
import pytest

from support.format_samples import DWD, SDR
from support.fuzzing import damaged, refusal_of, samples
from support.readings import workbook
from windyield.etl.grid.workbook import XLS


def refusals(folder, seed, trials):
    rng, files, messages = random.Random(seed), samples(), []
    for name in rng.choices(list(files), k=trials):
        (folder / name).write_bytes(damaged(rng, files[name]))
        if message := refusal_of(folder / name):
            assert message.startswith(name)
            messages.append(message)
    return messages


@pytest.mark.parametrize("trials", [40, pytest.param(500, marks=pytest.mark.slow)])
def test_damaged_samples_are_read_or_refused(tmp_path, trials):
    assert 0.1 * trials < len(refusals(tmp_path, trials, trials)) < 0.9 * trials


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def edited_workbook(old, new):
    with zipfile.ZipFile(io.BytesIO(workbook(Data=[["a", "b"], [1, 2]]))) as book:
        return zipped(
            {x: book.read(x).replace(old.encode(), new.encode()) for x in book.namelist()}
        )


def xls_with_cells(*places):
    """The smallest .xls: one sheet with a number at each row and column."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    sheet = record(0x85, struct.pack("<IHBB", 37, 0, 1, 0) + b"S")
    cells = b"".join(record(0x203, struct.pack("<HHHd", *place, 0, 1)) for place in places)
    stream = start(5) + sheet + record(10) + start(16) + cells + record(10)

    def entry(name, first, size):
        return name.encode("utf-16-le").ljust(116, b"\0") + struct.pack("<iQ", first, size)

    header = XLS + b"\xa1\xb1\x1a\xe1" + bytes(16)
    header += struct.pack("<5H6x10i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", -2, 0) + entry("Workbook", 2, 4096)
    sectors = header.ljust(512, b"\xff") + chains.ljust(512, b"\xff") + directory.ljust(512, b"\0")
    return sectors + stream.ljust(4096, b"\0")


DWD_PARTS = {
    "produkt_ff_stunde_19990601_19990601_00042.txt": DWD.replace("FF_10;DD_10", "F;D")
    .replace("01001", "011")
    .replace("01002", "012")
    .replace("01003", "010"),
    "Metadaten_Parameter_ff_stunde_00042.txt": "Stations_ID;Von_Datum;Parameter\n42;13;F\n",
}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (edited_workbook('uniqueCount="2"', 'uniqueCount="4294967296"'), "workbook is damaged"),
        (edited_workbook('<c r="A', '<c r="A٣'), "workbook is damaged"),
        (zipped(DWD_PARTS), "period from '13', which is no date"),
        (SDR.replace("Date & Time Stamp", "CH2Avg").encode(), "no column of times"),
    ],
    ids=["count of texts", "row number", "metadata", "no times"],
)
def test_files_that_fuzzing_found(tmp_path, content, words):
    (tmp_path / "data").write_bytes(content)
    assert words in refusal_of(tmp_path / "data")


def test_an_xls_that_would_exhaust_the_memory_is_refused(tmp_path):
    (tmp_path / "sound.xls").write_bytes(xls_with_cells((0, 0), (1, 1)))
    (tmp_path / "huge.xls").write_bytes(xls_with_cells((0, 0), (65_535, 65_535)))
    assert "damaged" not in refusal_of(tmp_path / "sound.xls")
    assert "damaged" in refusal_of(tmp_path / "huge.xls")


@pytest.mark.parametrize("zone", [None, "UTC"])
def test_a_parquet_file_with_an_impossible_time_is_refused(tmp_path, zone):
    times = pl.Series([0, 2**63 - 1]).cast(pl.Datetime("us", zone))
    pl.DataFrame({"time": times, "speed": [5, 6]}).write_parquet(tmp_path / "a.parquet")
    assert "outside the years 1 to 9999" in refusal_of(tmp_path / "a.parquet")
