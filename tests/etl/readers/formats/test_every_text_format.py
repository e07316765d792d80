import random

import pytest

from support.format_samples import SAMPLES
from support.formats import UNRECOGNISED, read_path, read_text, resaved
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


def refusals_of_damaged_copies(folder, text, trials):
    """Read copies of a file that are cut off or garbled, and return the error messages."""
    data, draw, messages = text.encode(), random.Random(6), []
    for trial in range(trials):
        at = draw.randrange(len(data))
        noise = bytes(draw.choices(b'0a-.,;\t\n" [', k=2))
        rest = noise + data[at + 2 :] if trial % 2 else b""
        (folder / "data.txt").write_bytes(data[:at] + rest)
        try:
            read_path(folder / "data.txt")
        except InputError as error:
            if error.problem != UNRECOGNISED:
                messages.append(str(error))
    return messages


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused_with_a_message(tmp_path, name):
    messages = refusals_of_damaged_copies(tmp_path, SAMPLES[name].text, 20)
    assert messages
    assert all(message.startswith("data.txt") for message in messages)


def test_a_few_damaged_copies_of_each_format(tmp_path):
    messages = [
        message
        for sample in SAMPLES.values()
        for message in refusals_of_damaged_copies(tmp_path, sample.text, 2)
    ]
    assert messages
    assert all(message.startswith("data.txt") for message in messages)
