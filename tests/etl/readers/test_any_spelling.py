"""A table reads the same however it was written, and a damaged one gives a message."""

import csv
import gzip
import io
import random
from datetime import date, datetime, timedelta

import polars as pl
import pytest

from support.readings import workbook
from windyield.common.errors import WindyieldError

DAYS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %Y", "%Y%m%d"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p"]
MONTHS = ["%Y%m", "%Y-%m", "%m/%Y", "%b-%y", "%B %Y", "%Y-%m-%d", "%d/%m/%Y"]


def mast(rng):
    """A header, rows, and the function that gives what was read beside what was written."""
    times = [datetime(2020, 2, 28, 20) + timedelta(hours=3 * step) for step in range(30)]
    speeds = [rng.choice([None, *[round(rng.uniform(0, 25), 1)] * 9]) for _ in times]
    unit, size = rng.choice([("m/s", 1), ("km/h", 3.6)])
    pattern = f"{rng.choice(DAYS)} {rng.choice(CLOCKS)}"
    header = [
        rng.choice(["Timestamp", "Tid", "Date/Time"]),
        f"{rng.choice(['Wind speed', 'Vindhastighet', 'Vindhastighed'])} 80 m [{unit}]",
        "Noté",
    ]
    missing = rng.choice(["", "NaN", "-999", "9999", "N/A"])
    rows = [
        [time.strftime(pattern), missing if speed is None else round(speed * size, 2), 'a; "b", c']
        for time, speed in zip(times, speeds, strict=True)
    ]
    written = {
        f"{t:%Y-%m-%d %H:%M}": s for t, s in zip(times, speeds, strict=True) if s is not None
    }

    def compare(found):
        ((channel, values),) = found.series.items()
        return (channel.height_m, values), (80, pytest.approx(written))

    return header, rows, compare


def production(rng):
    months = [date(2019 + number // 12, number % 12 + 1, 1) for number in range(9, 17)]
    written = [(t, m, rng.randrange(900_000) + 0.5) for t in ("007", "Åsen 1") for m in months]
    unit, size = rng.choice([("kWh", 1), ("MWh", 1000)])
    pattern = rng.choice(MONTHS)
    header = rng.choice([["Turbine", "Month", "Energy"], ["Mølle", "Måned", "Produktion"]])
    rows = [[turbine, month.strftime(pattern), kwh / size] for turbine, month, kwh in written]

    def compare(found):
        frame = found.reading.production.select("asset_id", "month", pl.col("energy_kwh").round(3))
        return sorted(frame.rows()), written

    return [*header[:2], f"{header[2]} ({unit})"], rows, compare


def laid_out(rng, header, rows):
    case = rng.choice([str, str.upper, str.lower, " {} ".format])
    header, rows = [case(name) for name in header], list(rows)
    if rng.random() < 0.3:
        rng.shuffle(rows)
    for extra in (header, [""] * 3):
        if rng.random() < 0.3:
            rows.insert(rng.randrange(1, len(rows)), extra)
    rows += [[rng.choice(["Total", "Summa", "I alt"]), "", ""]] * rng.randrange(2)
    order = rng.sample(range(3), 3)
    titles = rng.choice([[], [["Mätning på ön, 2020"], []], [["Exported:", "2021-05-17"]]])
    return titles + [[row[place] for place in order] for row in (header, *rows)]


def saved(rng, rows):
    if rng.random() < 0.15:
        return workbook(a=rows)
    decimal, thousands = rng.choice([".", ".,", ",", ",.", ", ", ",\xa0"]).ljust(2, "_")

    def spelt(cell):
        if isinstance(cell, str):
            return cell
        return f"{cell:,}".translate({ord("."): decimal, ord(","): thousands}).replace("_", "")

    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=rng.choice(",;\t"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    writer.writerows([map(spelt, row) for row in rows])
    data = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return gzip.compress(data, mtime=0) if rng.random() < 0.1 else data


def quick_and_slow(quick, total):
    """Parametrise `seeds`: the first few run in every test run, and the rest in the full one."""
    rest = pytest.param(range(quick, total), marks=pytest.mark.slow)
    return pytest.mark.parametrize("seeds", [range(quick), rest], ids=["first", "rest"])


@quick_and_slow(15, 100)
@pytest.mark.parametrize("table", [mast, production])
def test_any_spelling_reads_the_same(read, table, seeds):
    for seed in seeds:
        rng = random.Random(seed)
        header, rows, compare = table(rng)
        found = read(saved(rng, laid_out(rng, header, rows)))
        actual, expected = compare(found)
        assert (actual, found.reading.rejects) == (expected, []), f"seed {seed}"


OTHER_KINDS = [
    "Effekt,Fabrikat,Namn,Nr,201104,201105\n225,Make,Åsen,24,100.5,200\n600,Make,Ön,25,300,400\n",
    "ID,Rated power,Diameter,Lat,Lon,Commissioned\nT1,850,52,57.1,18.2,2001-11-25\n",
    "Node,LAT,LONG,YEAR,Month,LTM Index\na,57,18,2011,5,97.5\nb,58,12,2011,5,104\n",
    "Sensor,Start,Stop,Reason\nAll,2020-01-13 10:00,2020-01-14 10:00,Work\n",
    "Speed (m/s),Power (kW)\n3,0\n4,66.5\n12,1800\n25,2000\n",
    "N\tE\tSpeed 50m\tGround Level\n6400000\t500000\t7.25\t10\n6400500\t500000\t7.5\t12\n",
    "Date,Time,u100,v100,Station\n2020-01-13,00:00,3,4,a\n2020-01-13,01:00,-1.5,2,a\n",
    "time,Meter reading\n2020-01-13T00:00+01:00,100\n2020-01-13T01:00+01:00,120\n",
    "Effekt,Fabrikat,Placering I drift,2021 Hindertid\n"
    "600,A,7 Ön B1i 44/40 990131,9 9 100 1 90 2\n",
]


def damaged(rng, data):
    if rng.random() < 0.3:
        return data[: rng.randrange(len(data))]
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data))
        noise = rng.choice([rng.randbytes(2), b"", *map(str.encode, ',;"\n.-:09 '), b"e99"])
        data = data[:at] + noise + data[at + rng.randrange(4) :]
    return data


@quick_and_slow(40, 400)
def test_a_damaged_file_gives_a_reading_or_a_message(read, seeds):
    refused = 0
    for seed in seeds:
        rng = random.Random(seed)
        header, rows, _ = rng.choice([mast, production])(rng)
        data = saved(rng, [header, *rows]) if seed % 3 else rng.choice(OTHER_KINDS).encode()
        try:
            read(damaged(rng, data), "2021-12.csv")
        except WindyieldError:
            refused += 1
    assert len(seeds) / 4 < refused < len(seeds)
