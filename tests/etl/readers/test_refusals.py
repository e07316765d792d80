"""Files that no reader takes."""

import pytest

from support.readings import ten_minutes
from windyield.common.errors import NotDataError


def test_a_table_without_wind_says_what_it_holds(read):
    assert "'time', 'temperature', 'rain'" in read.refusal(
        ten_minutes(["1,2"], "time,temperature,rain")
    )
    assert "empty" in read.refusal("")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("photo.jpg", b"\xff\xd8\xff\xe0" + bytes(range(256))),
        ("report.pdf", b"%PDF-1.7\n1 0 obj\n"),
        ("notes.txt", b"The mast was raised in May, 2020.\nAsk the owner for the key.\n"),
        ("site.geojson", b'{"type": "Point", "coordinates": [18.1, 57.2]}'),
    ],
)
def test_other_files_are_no_data(read, name, content):
    with pytest.raises(NotDataError):
        read(content, name)
