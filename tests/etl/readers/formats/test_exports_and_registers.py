"""windPRO, TMY3, SRW, Renewables.ninja, EIA-923 and Vindbrukskollen, in made-up copies."""

from datetime import date

import pytest

from support.formats import resaved
from support.readings import workbook

WINDPRO = """windPRO Meteo Data Export version 7
Geographical Coordinates (WGS84):\tLongitude: \t14.100000\tLatitude: \t58.200000
Date time format:\tdd-MM-yyyy hh:mm
UTC offset [minutes]:\t+60

TimeStamp\tMeanWindSpeedUID_80.0m_B|Mean wind speed|L-1.00|U75.00\tDirectionUID_80.0m_B|Wind\
 direction\tSampleStatus_80.0m_B\tDataStatus_MeanWindSpeedUID_80.0m_B
\t[m/s]\t[Degrees]\t\t
02-01-2023 00:00\t7.5\t200\t0\t0
02-01-2023 00:10\t0.4\t210\t0\t1
02-01-2023 00:20\t0.4\t210\t1\t0
"""


@pytest.mark.parametrize("way", [None, "semicolons", "commas", "xlsx"])
def test_windpro(read, way):
    found = read(resaved(WINDPRO, "\t", way) if way else WINDPRO)
    assert found.values("MeanWindSpeedUID_80.0m_B")["2023-01-01 23:00"] == 7.5
    (block,) = found.reading.series
    marks = {(c.quantity, c.height_m): rows.to_list() for c, rows in block.doubtful.items()}
    assert marks == {("speed", 80): [False, True, True], ("direction", 80): [False, False, True]}
    assert found.reading.stations[0].latitude == 58.2


def test_tmy3_is_in_standard_time_and_ends_its_hours(read):
    found = read(
        '724666,"TESTFIELD",CO,-7.0,39.742,-105.179,1829\n'
        "Date (MM/DD/YYYY),Time (HH:MM),Wspd (m/s),Wspd source,Wspd uncert (code)\n"
        "01/31/1999,23:00,6.2,A,7\n01/31/1999,24:00,-9900,?,0\n02/01/2004,01:00,3.1,A,7\n"
    )
    assert found.values("Wspd (m/s)") == {"1999-02-01 05:00": 6.2, "2004-02-01 07:00": 3.1}
    assert (found.reading.stations[0].station_id, found.reading.stations[0].elevation_m) == (
        "724666",
        1829,
    )


def test_srw_counts_its_hours_and_skips_the_leap_day(read):
    head = "1,city??,TX,US,{},35.0,-100.0,1000,1,8760\nabout\nPressure,Speed\natm,m/s\n100,100\n"
    rows = "".join(f"0.9,{5 + at % 4}\n" for at in range(8760))
    found = read(head.format(2012) + rows)
    times = list(found.values("Speed 100 m"))
    assert (times[0], times[59 * 24], times[-1]) == (
        "2012-01-01 00:00",
        "2012-03-01 00:00",
        "2012-12-31 23:00",
    )
    assert found.values("Pressure 100 m")[times[0]] == pytest.approx(911.925)
    assert "--month" in read.refusal(head.format("year??") + rows)
    assert "2013-01-01 00:00" in read(head.format("year??") + rows, month="2013-01").values(
        "Speed 100 m"
    )


def test_renewables_ninja(read):
    found = read(
        "# Units: time in UTC, local_time in Asia/Shanghai, electricity in kW, wind_speed in m/s\n"
        '# {"params": {"lat": "40.0", "lon": "110.0", "dataset": "merra2", "height": "100"}}\n'
        "local_time,time,electricity,wind_speed\n"
        "2023-01-01 08:00,2023-01-01 00:00,0.5,6\n2023-01-01 09:00,2023-01-01 01:00,0.5,7\n"
    )
    assert found.values("wind_speed") == {"2023-01-01 00:00": 6, "2023-01-01 01:00": 7}
    assert found.quantities() == {"wind_speed": ("speed", 100)}
    assert (found.reading.stations[0].kind, found.reading.stations[0].latitude) == (
        "reanalysis",
        40,
    )


def test_eia_923_gives_each_wind_plant_its_net_generation(read):
    header = [
        "Plant Id",
        "Plant Name",
        "Reported\nFuel Type Code",
        "Quantity\nJanuary",
        "Netgen\nJanuary",
        "Netgen\nFebruary",
        "YEAR",
    ]
    rows = [
        [1, "A", "WND", 0, 10, ".", 2022],
        [1, "A", "WND", 0, 5, ".", 2022],
        [2, "B", "NG", 7, 99, 99, 2022],
        [99999, "State", "WND", 0, 1, 1, 2022],
    ]
    book = workbook(
        Generation=[["U.S. Department of Energy"], [], header, *rows],
        Stocks=[["Region", "Coal"], ["East", 1]],
    )
    assert read.rows("production", "asset_id month energy_kwh", book, "f.xlsx") == [
        ("1", date(2022, 1, 1), 15_000)
    ]


def test_vindbrukskollen_gives_the_turbines_that_stand(read):
    header = [
        "Områdes-ID",
        "Verk-ID",
        "Status",
        "Placering",
        "N-Koordinat",
        "E-Koordinat",
        "Totalhöjd (m)",
        "Navhöjd (m)",
        "Maxeffekt (MW)",
        "Beräknad årsproduktion (GWh)",
        "Uppfört",
    ]
    built = ["V-1", "V-1-1", "Uppfört", "Land", 6_651_411, 500_000, 145, 100, 2.0, 6, 20120501]
    book = workbook(
        Verk=[header, built, ["V-1", "V-1-2", "Avslag", *built[3:]]],
        Områden=[["Områdes-ID", "Antal"], ["V-1", 2]],
    )
    (row,) = read.rows(
        "assets", "asset_id rated_kw hub_height_m commissioned latitude longitude", book, "v.xlsx"
    )
    # The central meridian is 15° E, where 60° N lies 6,651,411 m from the equator.
    assert row == (
        "V-1-1",
        2000,
        100,
        date(2012, 5, 1),
        pytest.approx(60, abs=1e-4),
        pytest.approx(15),
    )


@pytest.mark.parametrize("unknown", ["1900-01-01", "19000101", "1899-12-31 00:00:00"])
def test_vindbrukskollens_1900_is_no_date(read, unknown):
    text = (
        "Verk-ID,Status,N-Koordinat,E-Koordinat,Uppfört\n"
        f"A,Uppfört,6600000,600000,2012-05-01\nB,Uppfört,6601000,601000,{unknown}\n"
    )
    rows = read.rows("assets", "asset_id commissioned", text)
    assert rows == [("A", date(2012, 5, 1)), ("B", None)]
