import random
from contextlib import suppress

import pytest

from support.format_samples import SAMPLES
from support.formats import read_path, read_text, resaved
from windyield.common.errors import InputError


@pytest.mark.parametrize("way", ["as written", "semicolons", "commas", "unicode text", "xlsx"])
@pytest.mark.parametrize("name", SAMPLES)
def test_the_file_gives_its_own_height_unit_clock_and_station(tmp_path, name, way):
    sample, path = SAMPLES[name], tmp_path / "data.txt"
    as_written = way == "as written"
    path.write_bytes(
        sample.text.encode() if as_written else resaved(sample.text, sample.separator, way)
    )
    read = read_path(path)
    speeds = read.values(sample.channel)
    assert list(speeds.values()) == pytest.approx(sample.speeds)
    assert read.quantities()[sample.channel] == ("speed", sample.height_m)
    assert (min(speeds), read.steps_s) == (sample.first_utc, {sample.step_s})
    (station,) = read.reading.stations
    assert station.station_id == sample.station
    assert (station.latitude, station.longitude) == sample.position
    assert read.reading.rejects == []


@pytest.mark.parametrize("name", SAMPLES)
def test_options_outrank_the_file(tmp_path, name):
    sample = SAMPLES[name]

    def read(zone):
        return read_text(tmp_path, sample.text, station="mine", lat=1.5, lon=2.5, timezone=zone)

    (station,) = read("UTC").reading.stations
    assert (station.station_id, station.latitude, station.longitude) == ("mine", 1.5, 2.5)
    utc, ahead = (list(read(zone).values(sample.channel, "mine")) for zone in ("UTC", "UTC+1"))
    assert int(ahead[0][11:13]) == (int(utc[0][11:13]) - 1) % 24


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused_with_a_message(tmp_path, name):
    data, draw, refused = SAMPLES[name].text.encode(), random.Random(6), 0
    for trial in range(20):
        at = draw.randrange(len(data))
        noise = bytes(draw.choices(b'0a-.,;\t\n" [', k=2))
        (tmp_path / "data.txt").write_bytes(data[:at] + (noise + data[at + 2 :]) * (trial % 2))
        try:
            with suppress(StopIteration):
                read_path(tmp_path / "data.txt")
        except InputError as error:
            assert str(error).startswith("data.txt")
            refused += 1
    assert refused
