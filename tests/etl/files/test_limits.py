"""Files over a size limit are refused.

The quick tests lower the limits. The slow one keeps the real ones, and reads in a process with
capped memory and CPU time.
"""

import gzip
import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from support.readings import workbook
from windyield.etl.files import limits

READ_ALL = Path(__file__).with_name("read_under_caps.py")
HEADER = b"time,speed\n"
ROWS = b"2020-01-13 00:00,5\n" * 10_000


def repacked(book, part, change):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return data.getvalue()


def small_workbook():
    return workbook(a=[["time", "speed"], ["2020-01-13 00:00", 5]])


def with_entities(book):
    doctype = b'?><!DOCTYPE a [<!ENTITY b "c">]>'
    return repacked(book, "Strings.xml", lambda xml: xml.replace(b"?>", doctype))


def declaring(path, name, size):
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr(name, HEADER + ROWS)
        archive.infolist()[-1].file_size = size


@pytest.mark.parametrize(
    ("limit", "value", "content", "words"),
    [
        ("MAX_FILE_BYTES", 10**5, HEADER + ROWS, "it is larger than the limit of 0.0001 GB"),
        ("MAX_FILE_BYTES", 10**5, gzip.compress(HEADER + ROWS), "unpacked, it is larger"),
        ("MAX_COLUMNS", 2, b"time,ws,wd\n", "3 columns, and the limit is 2"),
        ("MAX_ROWS", 10_000, HEADER + ROWS, "10,001 rows, and the limit is 10,000"),
        ("MAX_LINE_BYTES", 100, HEADER + b"5" * 101, "line 2: the line is longer than the limit"),
    ],
    ids=["file", "gzip", "columns", "rows", "line"],
)
def test_text_over_a_lowered_limit(read, monkeypatch, limit, value, content, words):
    monkeypatch.setattr(limits, limit, value)
    assert words in read.refusal(content)


@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [
        ("MAX_SHEET_CELLS", 3, "4 cells, and the limit is 3"),
        ("MAX_WORKBOOK_BYTES", 1000, "unpacked, the workbook is larger than the limit"),
    ],
)
def test_a_workbook_over_a_lowered_limit(read, monkeypatch, limit, value, words):
    monkeypatch.setattr(limits, limit, value)
    assert words in read.refusal(small_workbook(), "a.xlsx")


def test_a_workbook_with_xml_entities_is_refused(read):
    assert "XML entities" in read.refusal(with_entities(small_workbook()), "a.xlsx")


@pytest.mark.parametrize(
    ("size", "words"),
    [(3 * 10**9, "unpacked, it is larger than the limit of 2 GB"), (30 * 10**9, "20 GB unpacked")],
)
def test_an_archive_that_declares_too_much_is_refused(read, tmp_path, size, words):
    declaring(tmp_path / "a.zip", "a.csv", size)
    assert words in read.refusal((tmp_path / "a.zip").read_bytes(), "a.zip")


@pytest.fixture(scope="module")
def messages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    book = small_workbook()
    files = {
        "unpacked.gz": gzip.compress(HEADER + ROWS) + gzip.compress(b"5" * 10**7) * 210,
        "columns.csv": b"time" + b",speed" * 6000 + b"\n",
        "line.csv": HEADER + ROWS + b"5" * 2 * 10**6,
        "rows.gz": gzip.compress(HEADER) + gzip.compress(b"\n" * 10**7) * 6,
        "cells.csv": b"time" + b",speed" * 4000 + b"\n" + b"1,2\n" * 200_000,
        "corner.xlsx": repacked(book, "sheet1.xml", lambda x: x.replace(b'"B2"', b'"ZZ1048576"')),
        "entities.xlsx": with_entities(book),
        "workbook.xlsx": book,
        "size.csv": HEADER + ROWS,
    }
    for name, data in files.items():
        (folder / name).write_bytes(data)
    with (folder / "size.csv").open("r+b") as file:
        file.truncate(3 * 10**9)
    declaring(folder / "member.zip", "a.csv", 3 * 10**9)
    declaring(folder / "archive.zip", "a.csv", 30 * 10**9)
    declaring(folder / "workbook.xlsx", "xl/more.xml", 2 * 10**9)
    done = subprocess.run([sys.executable, READ_ALL, folder], capture_output=True, text=True)
    (folder / "size.csv").unlink()
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such caps")
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("size.csv", "it is larger than the limit of 2 GB"),
        ("unpacked.gz", "unpacked, it is larger than the limit of 2 GB"),
        ("member.zip", "unpacked, it is larger than the limit of 2 GB"),
        ("archive.zip", "20 GB unpacked"),
        ("columns.csv", "6,001 columns, and the limit is 5,000"),
        ("line.csv", "line 10002: the line is longer than the limit"),
        ("rows.gz", "rows, and the limit is 50,000,000"),
        ("cells.csv", "cells, and the limit is 400,000,000"),
        ("corner.xlsx", "cells, and the limit is 30,000,000"),
        ("entities.xlsx", "XML entities"),
        ("workbook.xlsx", "larger than the limit of 1 GB"),
    ],
)
def test_past_a_limit(messages, name, words):
    assert words in messages[name]
