"""Past a limit the refusal comes from a real process, under a cap on memory and CPU time."""

import gzip
import io
import json
import subprocess
import sys
import zipfile

import pytest

from support.readings import workbook

pytestmark = pytest.mark.xdist_group("limits")
READ_ALL = """
import json, resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_DATA, (1500 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from windyield.common.errors import InputError
from windyield.etl.files.finding import find
from windyield.etl.options import ReadOptions
from windyield.etl.readers import registry
messages = {}
for source in find(Path(sys.argv[1])):
    try:
        registry.read(source, ReadOptions())
    except InputError as error:
        messages[source.path.name] = str(error)
print(json.dumps(messages))
"""
HEADER = b"time,speed\n"
ROWS = b"2020-01-13 00:00,5\n" * 10_000


def repacked(book, part, change):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return data.getvalue()


def declaring(path, name, size):
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr(name, HEADER + ROWS)
        archive.infolist()[-1].file_size = size


@pytest.fixture(scope="module")
def messages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    book = workbook(a=[["time", "speed"], ["2020-01-13 00:00", 5]])
    files = {
        "unpacked.gz": gzip.compress(HEADER + ROWS) + gzip.compress(b"5" * 10**7) * 210,
        "columns.csv": b"time" + b",speed" * 6000 + b"\n",
        "line.csv": HEADER + ROWS + b"5" * 2 * 10**6,
        "rows.gz": gzip.compress(HEADER) + gzip.compress(b"\n" * 10**7) * 6,
        "cells.csv": b"time" + b",speed" * 4000 + b"\n" + b"1,2\n" * 200_000,
        "corner.xlsx": repacked(book, "sheet1.xml", lambda x: x.replace(b'"B2"', b'"ZZ1048576"')),
        "entities.xlsx": repacked(
            book, "Strings.xml", lambda x: x.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>')
        ),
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
    done = subprocess.run([sys.executable, "-c", READ_ALL, folder], capture_output=True, text=True)
    (folder / "size.csv").unlink()
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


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
