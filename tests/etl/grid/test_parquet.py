"""A Parquet file is read, or gets one clear error."""

import io
import random
from contextlib import suppress
from datetime import datetime

import pytest

from windyield.common.errors import InputError


def parquet(zone):
    import polars as pl

    times = pl.datetime_range(datetime(2020, 1, 1), datetime(2020, 1, 2), "1h", eager=True)
    frame = pl.DataFrame({"time": times.dt.replace_time_zone(zone), "speed": range(25)})
    data = io.BytesIO()
    frame.write_parquet(data, compression="uncompressed")
    return data.getvalue()


def test_times_keep_their_zone_whatever_the_files_name(read):
    (block,) = read(parquet("Europe/Stockholm"), "mast[1].parquet").reading.series
    assert block.time_utc[0] == datetime(2019, 12, 31, 23)


@pytest.mark.slow
def test_a_damaged_file_prints_nothing(read, capfd):
    sound, draw = parquet(None), random.Random(1)
    for _ in range(60):
        data = bytearray(sound)
        for _ in range(3):
            data[draw.randrange(4, len(data))] = draw.choice([0, 127, 255])
        with suppress(InputError):
            read(bytes(data), "mast.parquet")
    assert capfd.readouterr().err == ""
