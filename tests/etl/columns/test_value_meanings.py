"""Unknown words, other periods, forecasts and multipliers are understood or asked about."""

from datetime import date

import pytest

from support.readings import ten_minutes
from windyield.common.errors import InputError
from windyield.etl.readers.site_files.climate import read_climate


def months(header, above="", more=("", "")):
    return f"{above}Month,{header}\n2022-01,3{more[0]}\n2022-02,2{more[1]}\n"


def energies(read, text, **options):
    return read.rows("production", "month energy_kwh", text, **options)


def channels(read, text):
    (block,) = read(text).reading.series
    return [(each.quantity, each.height_m, round(x[0], 2)) for each, x in block.values.items()]


@pytest.mark.parametrize(
    "text",
    [
        *(
            months(f"Energy ({x}kWh)")
            for x in ("tys. ", "t", "t.", "bin ", "mil ", "Tuhat ", "MM ")
        ),
        *(months(f"Energy ({x} kWh)") for x in ("miles de", "milliers de", "hundred")),
        *(months(f"Energy ({x})") for x in ("MWmed", "full load hours", "tys.) (kWh")),
        months("Energy tys kWh"),
        months("Energy in tys. kWh"),
        months("Energy", "Production in tys. kWh\n"),
        months("Average daily energy (kWh)"),
        months("Daily average production (MWh)"),
        months("Energy (MWh)", "Daily averages\n"),
        months("Energy (MWh)", "Rolling 12 months\n"),
        months("Energy (kWh)", "Meter constant: 40\n"),
        months("Energy (kWh)", "CT ratio 200/5, secondary values\n"),
        months("Energy (kWh),Multiplier", more=(",40", ",40")),
        "Daily averages (MWh)\nID,2022-01,2022-02\nA,3,2\n",
    ],
)
def test_the_unit_option_answers_the_question(read, text):
    assert "--unit energy_kwh=" in read.refusal(text)
    assert energies(read, text, units={"energy_kwh": "40 kWh"})[0][1] == 120


@pytest.mark.parametrize(
    "text",
    [
        *(months(f"Energy ({x})") for x in ("net kWh", "AC kWh", "metered", "Udden", "T1 kWh")),
        months("Energy prod. kWh"),
        months("energy_north_kwh"),
        months("Monthly average energy (kWh)"),
        months("Energy (udden)", "Units: kWh\n"),
        months("Energy (kWh)", "Rolling Hills\nForecast Point wind farm\nDaily report\n"),
        months("Energy (kWh)", "Budget: 12 GWh\nAverage daily production: 5 kWh\n"),
        months("Energy (kWh)", "Actual production against budget\nMeter constant: 1\n"),
        months("Energy (kWh),Budget (kWh)", "Production and budget\n", (",4", ",4")),
        months("Energy (kWh)", "P50 12 GWh\nReport incl. budget\nProjected coordinates\n"),
        months("Energy (kWh)", "Daily mean wind speed from SMHI\nBased on hourly averages\n"),
        months("Energy (kWh),Remark", more=(",ok; checked", ",BZN; DK1")),
        months("Energy (kWh),Area", more=(",BZN|DK1", ",BZN|DK1")),
    ],
)
def test_names_and_descriptions_are_harmless(read, text):
    assert [kwh for _, kwh in energies(read, text)] == [3, 2]


@pytest.mark.parametrize("title", ["Forecast production", "Budget 2022-2023", "Aggregation: Max"])
def test_a_title_that_names_other_values_is_asked_about(read, title):
    text = months("Energy (kWh)", f"{title}\n")
    assert "--column energy_kwh='Energy (kWh)'" in read.refusal(text)
    assert len(energies(read, text, columns={"energy_kwh": ["Energy (kWh)"]})) == 2
    assert "--kind production" in read.refusal(
        f"{title} (MWh)\nID,2022-01,2022-02\nA,3,2\n".replace("Max (MWh)", "Max")
    )


@pytest.mark.parametrize("header", ["Energy rolling 12 months (MWh)", "Energy YTD (MWh)"])
def test_naming_a_longer_total_does_not_make_it_a_month(read, header):
    assert "total over several rows" in read.refusal(
        months(header), columns={"energy_kwh": [header]}
    )


@pytest.mark.parametrize(
    ("header", "kept", "other"),
    [("Type", "Actual", "Forecast"), ("Production Type", "Wind Onshore", "Solar")],
)
def test_rows_of_another_kind_are_left_out(read, header, kept, other):
    text = months(f"Energy (kWh),{header}", more=(f",{kept}",) * 2) + f"2022-02,7,{other}\n"
    assert energies(read, text) == [(date(2022, 1, 1), 3), (date(2022, 2, 1), 2)]
    assert any(f"marked '{other}' were left out: 1" in x for x in read(text).reading.notes)


@pytest.mark.parametrize(
    "text",
    [
        "MWh, financial year 2022-23\nYear,Nov,Dec,Jan\n2022,5,3,4\n",
        "Year,Nov,Dec,Jan\n2022/23,5,3,4\n",
        "Three months to January 2023\nTurbine,Nov,Dec,Jan\nA,5,3,4\n",
        "Season 2022/2023\nMonth,Energy\nNov,5\nDec,3\nJan,4\n",
        "Month,Energy\n11/2022 - 12/2022,5\n12/2022 - 01/2023,3\n01/2023 - 02/2023,4\n",
    ],
)
def test_the_year_turns_at_january(read, text):
    found = [month for month, _ in energies(read, text)]
    assert found == [date(2022, 11, 1), date(2022, 12, 1), date(2023, 1, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "FY 2023\nTurbine,Nov,Dec,Jan\nA,5,3,4\n",
        "Year,Nov,Dec,Jan\n2022,5,3,4\n",
        "Month,2022,2023\nNov,5,5\nDec,3,3\nJan,4,4\n",
        "Fiscal years\nYear,Month,Energy\n2022,11,5\n2022,12,3\n2022,1,4\n",
    ],
)
def test_a_year_that_could_be_either_is_asked_about(read, text):
    assert "which year each is in" in read.refusal(text)


def test_ranges_of_two_months_are_not_single_months(read):
    read.refusal("Month,Energy\n01/2022 - 02/2022,5\n03/2022 - 04/2022,3\n05/2022 - 06/2022,4\n")


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Wind speed (nudos)", "10", [("speed", None, 5.14)]),
        ("Wind speed (km/u)", "36", [("speed", None, 10)]),
        ("Wind speed (nacelle)", "10", [("speed", None, 10)]),
        ("Knot Hill wind speed", "10", [("speed", None, 10)]),
        ("Speed Knots North", "10", [("speed", None, 5.14)]),
        ("Wind speed 197'", "10", [("speed", 60.05, 10)]),
        ("Wind speed 80m 10'", "10", [("speed", 80, 10)]),
        ("WS_82_5m,WS_60p3m", "9,8", [("speed", 82.5, 9), ("speed", 60.3, 8)]),
        ("WS_12_2m", "9", [("speed", 2, 9)]),
        ("Speed 80m 3s,Speed 80m 10min", "9,7", [("speed_max", 80, 9), ("speed", 80, 7)]),
        ("Speed,Direction (towards)", "9,270", [("speed", None, 9), ("direction", None, 90)]),
        ("Speed 80m (m/s),Speed 60m (solmua)", "9,16", [("speed", 80, 9)]),
        ("speed,speed\nheight,10,80", "5,8", [("speed", 10, 5), ("speed", 80, 8)]),
    ],
)
def test_headers_of_wind(read, header, cells, expected):
    assert channels(read, ten_minutes([cells] * 2, f"time,{header}")) == expected


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (ten_minutes([9, 8], "time,Wind speed (км/ч)"), "not a known unit"),
        (ten_minutes([9, 8], "time,Wind speed in solmua"), "not a known unit"),
        (ten_minutes([9, 8], "time,Wind speed (m/s)²"), "not a known unit"),
        (ten_minutes([9, 8], "Statistic: maximum\ntime,speed"), "not a mean"),
        (ten_minutes(["max,9", "max,8"], "time,Statistic,speed"), "marked 'max'"),
        ("Lat,Lon,Weibull A 100m (m/s)\n50,10,8\n50,11,8\n", "no column is wind"),
        ("Lat,Lon,50-year extreme wind speed 100m\n50,10,18\n50,11,18\n", "no column is wind"),
        ("ID,Hub height (alen)\nA,100\n", "not a known unit"),
        ("ID,Hub height (ft),Rotor diameter\nA,164,154\n", "in feet"),
        ("Power in per cent of rated\nSpeed,Power\n3,1\n9,50\n14,100\n", "per cent of rated"),
    ],
)
def test_other_questions(read, text, said):
    assert said in read.refusal(text)


def test_hours_with_their_zone_are_no_stations(read):
    rows = [f"2024/01/{day};0{hour}00 UTC;{hour + 1}" for day in (13, 14) for hour in range(3)]
    reading = read("\n".join(["Data;Hora UTC;Vento (m/s)", *rows, ""])).reading
    assert len(reading.stations) == 1
    assert "step 1 h" in reading.clock


def test_a_stop_time_in_days_is_downtime(read):
    text = months("Energy (kWh),Stop time (days)", more=(",0.5", ",2"))
    assert read.rows("production", "downtime_h", text) == [(12,), (48,)]


@pytest.mark.parametrize(
    ("header", "cells", "names", "expected"),
    [
        ("Hub height (fot)", "100", "hub_height_m", (30.48,)),
        ("Hub height (m a.s.l.),Ground level", "185,80", "hub_height_m", (105,)),
        ("Latitude,N/S,Longitude,E/W", "33.5,S,70.6,W", "latitude longitude", (-33.5, -70.6)),
        ("Lat (DD.MMSS),Lon (DD.MMSS)", "57.1048,-18.09", "latitude longitude", (57.18, -18.15)),
        ("Lat (ddmm.mm),Lon (dddmm.mm)", "5710.8,01809.0", "latitude longitude", (57.18, 18.15)),
        ("Lat (DDMMSS),Lon (DDDMMSS)", "571048,180900", "latitude longitude", (57.18, 18.15)),
        ("Lat (DD.DDDD),Lon (DD)", "57.1048,18.09", "latitude longitude", (57.1048, 18.09)),
    ],
)
def test_sizes_and_positions(read, header, cells, names, expected):
    assert read.rows("assets", names, f"ID,{header}\nA,{cells}\n") == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("above", "header", "cell", "below"),
    [
        ("rho = 1.1\n", "", "", ""),
        ("", ",Air density (kg/m3)", ",1.1", ""),
        ("", "", "", "\nValid for an air density of 1.10 kg/m3\n"),
    ],
)
def test_a_curves_density_and_cut_out(read, above, header, cell, below):
    rows = "".join(f"{point}{cell}\n" for point in ("3,10", "12,900", "25,900", "30,900"))
    text = f"Cut-out wind speed: 25 m/s\n{above}Speed (m/s),Power (kW){header}\n{rows}{below}"
    assert read.rows("power_curves", "speed_ms air_density_kg_m3", text)[-1] == (25, 1.1)


def rose(header, cells="8,2", sectors=(0, 90, 180, 270)):
    return f"{header}\n" + "".join(f"{sector},25,{cells}\n" for sector in sectors)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (rose("Sector,Frequency,A 10m,k 10m,A 80m,k 80m", "5,2,8,2"), "more than one climate"),
        (rose("z = 40\nSector,Frequency,A,k"), "of the wind or of the ground"),
        (rose("Sector,Frequency,A (solmua),k"), "not a known unit"),
    ],
)
def test_questions_on_a_weibull_table(read_with, text, said):
    with pytest.raises(InputError, match=said):
        read_with(read_climate, text)


def test_sectors_as_ranges(read_with):
    text = rose("Sector,Frequency,A,k", sectors=("315-45", "45-135", "135-225", "225-315"))
    assert list(read_with(read_climate, text).centres_deg) == [0, 90, 180, 270]
