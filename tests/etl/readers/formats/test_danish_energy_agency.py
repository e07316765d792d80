"""The Danish register and its monthly production."""

from datetime import date, datetime

import pytest

from support.readings import workbook


def test_danish_months(read):
    gsrn = "570700000000000019"
    rows = [
        [None, None, "Produktion (kWh)"],
        ["Møllenummer", "Dato for \nnettilslutning", "Mar-21", "Apr-21", "Akkumuleret"],
        ["Møllenummer (forklaring)"],
        [gsrn, "03/02/1999", 9999, 99999, 109998],
        [None, None, 9999, 99999, 109998],
    ]
    assert read.rows("production", "asset_id month energy_kwh", workbook(a=rows), "a.xlsx") == [
        (gsrn, date(2021, 3, 1), 9999),
        (gsrn, date(2021, 4, 1), 99999),
    ]


def test_the_danish_register_gives_properties_only(read):
    header = ["Møllenummer (GSRN)", "Dato for afmeldning", "Kapacitet (kW)", "Rotor-diameter (m)"]
    header += ["Type af placering", "X (øst) koordinat\nUTM 32", "Y (nord) koordinat\nUTM 32"]
    rows = [
        ["Turbine identifier (GSRN)", "Date of decommissioning", "Capacity (kW)", "Rotor diameter"],
        [None] * 7 + [2020, 2021],
        [*header, None, "Januar"],
        ["570700000000000019", datetime(2016, 3, 4), 600, 44, "HAV", 500000, 6206079.6, 5, 6],
        ["I alt", *[None] * 6, 5, 6],
    ]
    reading = read(workbook(a=rows), "a.xlsx").reading
    (asset,) = reading.assets.to_dicts()
    assert (asset["offshore"], asset["decommissioned"]) == (True, date(2016, 3, 4))
    assert (asset["latitude"], asset["longitude"]) == pytest.approx((56, 9), abs=1e-4)
    assert reading.production is None
