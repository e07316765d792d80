"""Dirty SCADA tables, made from a turbine whose true output is known."""

import numpy as np
import polars as pl
import pytest
from scipy.signal import lfilter

SIZE = 3000
TIMES = np.datetime64("2023-03-01T00:00") + np.arange(SIZE) * np.timedelta64(10, "m")
WIND = (8 + lfilter([0.8], [1, -0.97], np.random.default_rng(1).normal(size=SIZE))).clip(0).round(2)
STOP = slice(1000, 1200)
POWER = (2000 * ((WIND - 3) / 9).clip(0, 1) ** 2).round(1)
POWER[STOP] = 0
ENERGY = POWER / 6
COUNTER = (5_000_000 + np.append(0, ENERGY.cumsum()[:-1])).round(2)
STOPPED = np.isin(np.arange(SIZE), np.arange(SIZE)[STOP])


def scada(columns, wind=True):
    table = {"Time (UTC)": TIMES.astype(str)} | ({"Wind speed (m/s)": WIND} if wind else {})
    return pl.DataFrame(table | columns, nan_to_null=True).write_csv()


def changed(values, where, new):
    values = values.copy()
    values[where] = new
    return values


def column(found, name="energy_kwh"):
    times = pl.DataFrame({"time_utc": TIMES.astype("datetime64[us]")})
    return times.join(found.reading.meter, "time_utc", "left", maintain_order="left")[name]


def energy(found):
    return column(found).to_numpy()


@pytest.mark.parametrize("where", [[7], slice(0, None, 97), slice(1500, 2900)])
@pytest.mark.parametrize("fill", [-99.99, -99, -999, -1000, 3276.7, 9999, 65535, 12345.6, 1e9])
def test_fill_values_in_the_power_are_missing(read, fill, where):
    found = read(scada({"Power (kW)": changed(POWER, where, fill)}))
    np.testing.assert_allclose(energy(found), changed(ENERGY, where, np.nan))
    assert found.says("missing")


def test_a_code_within_the_range_is_found_by_how_common_it_is(read):
    where = slice(0, None, 50)
    found = read(scada({"Power (kW)": changed(POWER, where, 999.9)}))
    np.testing.assert_allclose(energy(found), changed(ENERGY, where, np.nan))


@pytest.mark.parametrize(
    "power",
    [
        POWER.clip(max=999),
        changed(POWER, STOP, -9.99),
        changed(POWER, STOP, -35),
        changed(POWER, slice(0, 2960), 0),
        changed(POWER, slice(0, 2900), POWER[:2900].clip(max=500)),
        changed(POWER, [5], 999.9),
    ],
)
def test_real_output_is_no_fill_value(read, power):
    np.testing.assert_allclose(energy(read(scada({"Power (kW)": power}))), power / 6)


def test_a_net_counter_may_run_backwards_in_a_stop(read):
    true = changed(ENERGY, STOP, -2)
    counter = (9e6 + np.append(0, true.cumsum()[:-1])).round(2)
    found = energy(read(scada({"Energy counter (kWh)": counter})))
    np.testing.assert_allclose(found[:-1], true[:-1], atol=0.02)


def test_a_spell_in_watts_is_missing(read):
    spell = np.flatnonzero(POWER > 10)[:150]
    found = read(scada({"Power (kW)": changed(POWER, spell, POWER[spell] * 1000)}))
    np.testing.assert_allclose(energy(found), changed(ENERGY, spell, np.nan))


def test_a_stated_rating_shows_what_is_impossible(read):
    power = changed(POWER / 3 + WIND, [9], 4000)
    found = read(scada({"Power (kW)": power, "Rated power (kW)": np.full(SIZE, 2000)}))
    np.testing.assert_allclose(energy(found), changed(power, [9], np.nan) / 6)


def test_a_code_among_months_is_missing(read):
    cells = [400_000 + 37_001 * (at % 7) for at in range(24)]
    rows = [f"T,{2020 + at // 12},{at % 12 + 1},{kwh}" for at, kwh in enumerate(cells)]
    text = "\n".join(["ID,Year,Month,Energy", *rows, "T,2022,1,9999999", "T,2022,2,-99.9", ""])
    assert read(text).reading.production["energy_kwh"].to_list() == cells


COUNTERS = {
    "sound": COUNTER,
    "0 once": changed(COUNTER, [500], 0),
    "0 often": changed(COUNTER, slice(9, -9, 13), 0),
    "a code often": changed(COUNTER, slice(9, -9, 50), -999),
    "0 for a day": changed(COUNTER, slice(500, 650), 0),
    "too high once": changed(COUNTER, [500], 9e8),
    "a little high once": changed(COUNTER, [500], COUNTER[500] + 700),
    "a little low once": changed(COUNTER, [500], COUNTER[500] - 700),
    "two wrong values": changed(COUNTER, [500, 501, 502], [0, 9e8, 65535]),
    "wrong twice alike": changed(COUNTER, [500, 501, 2500, 2501], [9e7, 3e7, 3.01e7, 6e7]),
    "stalls": changed(COUNTER, slice(500, 700), COUNTER[500]),
    "rolls over": COUNTER % 100_000,
    "rolls over at 16 bits": COUNTER.round() % 65536,
    "whole MWh": COUNTER // 1000 * 1000,
    "hundreds of kWh": COUNTER // 100 * 100,
    "updated hourly": np.repeat(COUNTER[::6], 6),
}


@pytest.mark.parametrize("name", COUNTERS)
def test_a_counter_keeps_its_total_and_shows_only_real_stops(read, name):
    found = energy(read(scada({"Energy counter (kWh)": COUNTERS[name].round(2)})))[:-6]
    true = ENERGY[:-6]
    assert found.sum() == pytest.approx(true.sum(), abs=1000 if "Wh" in name else 25)
    assert found.max() < 2 * true.max()
    assert np.mean(found[true > 50] < 1) < 0.01
    assert found[STOP].sum() < 1100


@pytest.mark.parametrize(
    ("counter", "lost"),
    [
        (changed(COUNTER, slice(500, None), COUNTER[500:] - COUNTER[500]), [499]),
        (changed(COUNTER, slice(500, None), COUNTER[500:] + 3e7), [499]),
        (changed(COUNTER, slice(0, 50), 0), slice(0, 50)),
        (changed(COUNTER, slice(-50, None), 0), slice(-51, None)),
        (COUNTER - np.repeat(COUNTER[::150], 150), slice(149, None, 150)),
    ],
)
def test_a_reset_or_a_new_meter_costs_only_its_own_period(read, counter, lost):
    found = energy(read(scada({"Energy counter (kWh)": counter.round(2)})))
    expected = changed(ENERGY, lost, np.nan)[:-1]
    np.testing.assert_allclose(np.nan_to_num(found[:-1]), np.nan_to_num(expected), atol=0.03)
    assert np.isnan(found).sum() <= np.isnan(expected).sum() + 1


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Energy (kWh)": ENERGY, "Power (kW)": POWER * 1.02}, "'Power (kW)' agrees"),
        ({"Energy counter (MWh)": COUNTER // 1000, "Power (kW)": POWER}, "too coarse"),
        ({"Energy (MWh)": (ENERGY / 1000).round(1), "Power (kW)": POWER}, "too coarse"),
        ({"Energy (kWh)": changed(ENERGY, slice(0, 900), 0), "Power (kW)": POWER}, "stuck"),
        ({"Energy (kWh)": changed(ENERGY, slice(0, 900), np.nan), "Power (kW)": POWER}, "missing"),
        ({"Energy (kWh)": changed(ENERGY, [5], 65535), "Power (kW)": POWER}, "stands in"),
        ({"Energy (kWh)": ENERGY, "Power (kW)": changed(POWER, slice(0, 900), 1500)}, "stuck"),
        ({"Energy (kWh)": 0 * ENERGY, "Power (kW)": POWER}, "stuck"),
        ({"Energy (kWh)": ENERGY / 1000, "Power (kW)": POWER}, "0.001 times"),
        ({"Total production (kWh)": COUNTER, "Power (kW)": POWER}, "running total"),
        ({"Energy (kWh)": ENERGY, "Power": POWER * 1000}, "too much"),
        ({"Energy (kWh)": ENERGY, "Power (kW)": POWER / 2}, "Nothing shows which is right"),
        ({"Energy (kWh)": POWER, "Energy counter (kWh)": COUNTER, "Power (kW)": POWER}, "6 times"),
    ],
)
def test_the_best_of_several_signals_is_used(read, columns, words):
    found = read(scada(columns))
    np.testing.assert_allclose(energy(found)[:-1], ENERGY[:-1], atol=0.02)
    assert found.says(words)


@pytest.mark.parametrize(
    ("header", "values", "role", "unit"),
    [
        ("Power", POWER * 1000, "power_kw", "W"),
        ("Power (kW)", POWER * 1000, "power_kw", "W"),
        ("Power (MW)", POWER, "power_kw", "kW"),
        ("Power", POWER / 1000, "power_kw", "MW"),
        ("Energy", ENERGY * 1000, "energy_kwh", "Wh"),
    ],
)
def test_a_unit_that_the_size_contradicts_is_refused(read, header, values, role, unit):
    text = scada({header: values})
    assert f"--unit {role}={unit} if that" in read.refusal(text)
    np.testing.assert_allclose(energy(read(text, units={role: unit})), ENERGY, atol=1e-6)


@pytest.mark.parametrize(
    ("header", "whole"),
    [
        ("Downtime", 600),
        ("Downtime", 10),
        ("Downtime", 1),
        ("Downtime", 100),
        ("Unavailable time", 600),
        ("Unavailability (min)", 10),
    ],
)
def test_downtime_is_read_in_the_unit_that_fits_its_period(read, header, whole):
    found = read(scada({"Power (kW)": POWER, header: STOPPED * whole}))
    np.testing.assert_allclose(column(found, "downtime_h"), STOPPED / 6, atol=1e-6)
    assert not found.says("h was assumed")


def test_a_few_impossible_durations_are_missing(read):
    found = read(scada({"Power (kW)": POWER, "Downtime (s)": changed(STOPPED * 600, [3], 86400)}))
    assert column(found, "downtime_h").is_null().arg_true().to_list() == [3]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Downtime (h)", STOPPED * 600),
        ("Downtime", STOPPED.cumsum() * 600),
        ("Curtailment", STOPPED * 600),
        ("Curtailment", STOPPED * 1),
        ("Curtailment (kW)", STOPPED * 900),
        ("Lost production", STOPPED * WIND * 9000),
        ("Power setpoint (kW)", WIND),
        ("Power setpoint (kW)", np.full(SIZE, "auto")),
        ("Reference power (kW)", POWER * 1.01),
        ("Wind speed OK timer", np.full(SIZE, 600)),
        ("Wind speed in range", 500 + WIND),
        ("Wind speed good", 500 + WIND),
    ],
)
def test_a_side_column_that_makes_no_sense_is_left_out(read, header, values):
    found = read(scada({header: values, "Power (kW)": POWER}))
    assert set(found.reading.meter.columns) == {"asset_id", "time_utc", "interval_s", "energy_kwh"}
    assert list(found.quantities()) == ["Wind speed (m/s)"]
    assert found.says(header)
    assert not found.says("power_kw=")


@pytest.mark.parametrize(
    ("header", "free", "held"),
    [
        ("Power setpoint (kW)", 2000, 800),
        ("Active power limit", 2000, 800),
        ("Curtailment setpoint (%)", 100, 40),
        ("Setpoint", 100, 40),
        ("Setpoint", 1, 0.4),
        ("Power reference", 2, 0.8),
        ("P_ref", 2e6, 8e5),
        ("Power limit (kW)", 0, 800),
        ("Power limit (kW)", 65535, 800),
    ],
)
def test_a_setpoint_is_read_in_the_unit_that_fits_the_power(read, header, free, held):
    is_held = np.arange(SIZE) < 600
    power = np.where(is_held, POWER.clip(max=800), POWER)
    found = read(scada({"Power (kW)": power, header: np.where(is_held, held, free)}))
    setpoint = column(found, "setpoint_kw").fill_null(2000)
    np.testing.assert_allclose(setpoint, np.where(is_held, 800, 2000))


@pytest.mark.parametrize(
    ("header", "running", "stopped"),
    [("Status", 0, 62), ("Status", "OK", "Error"), ("Turbine state", 3, 1), ("Error", 0, 7)],
)
def test_a_state_is_kept_and_flags_nothing(read, header, running, stopped):
    states = np.where(STOPPED, stopped, running)
    found = read(scada({"Power (kW)": POWER, header: states}))
    assert column(found, "status").to_list() == states.astype(str).tolist()
    assert not found.reading.series[0].doubtful


def test_a_quality_code_still_flags_and_a_state_can_be_named(read):
    columns = {"Power (kW)": POWER, "Status": np.where(STOPPED, "Bad", "Good"), "X": STOPPED * 5}
    found = read(scada(columns), columns={"status": ["X"]})
    assert [each.sum() for each in found.reading.series[0].doubtful.values()] == [200]
    assert column(found, "status")[1000] == "5"


def test_good_codes_flag_only_by_a_status_that_marks_no_stops(read):
    for marked, is_flagged in ((STOPPED, False), (POWER > 1900, True)):
        found = read(scada({"Power (kW)": POWER, "Status": marked * 3}), good_codes=["0"])
        assert bool(found.reading.series[0].doubtful) == is_flagged


def test_a_timer_of_curtailment_is_a_state_and_no_energy(read):
    found = read(scada({"Power (kW)": POWER, "Curtailment time": STOPPED * 600}))
    assert "curtailed_kwh" not in found.reading.meter.columns
    assert (column(found, "status") == "curtailed").sum() == 200


def wide(headers):
    """Two turbines, of which the second has 1 m/s more wind and half the power."""
    rows = zip(TIMES[:20], WIND, POWER, WIND + 1, POWER / 2, strict=False)
    return "\n".join([headers, *(",".join(map(str, row)) for row in rows), ""])


@pytest.mark.parametrize(
    ("headers", "ids"),
    [
        ("Time,T1 Wind speed (m/s),T1 Power (kW),T10 Wind speed (m/s),T10 Power (kW)", "T1,T10"),
        ("Time,ws_WTG11,power_WTG11,ws_WTG12,power_WTG12", "WTG11,WTG12"),
        ("Time,A-01.WindSpeed,A-01.ActivePower,B-01.WindSpeed,B-01.ActivePower", "A-01,B-01"),
        ("Time,Wind speed Åsen (m/s),Power Åsen (kW),Wind speed Ek (m/s),Power Ek (kW)", "Åsen,Ek"),
        ("Time,Wind speed [T1],Power [T1],Wind speed [T2],Power [T2]", "T1,T2"),
        ("Time,wtg1 speed,WTG1 Power,wtg2 speed,WTG2 Power", "WTG1,WTG2"),
        ("Time,WS1,Power1,WS2,Power2", "1,2"),
        ("Time,R1_Ws_avg,R1_P_avg,R2_Ws_avg,R2_P_avg", "R1,R2"),
        ("Time,V1 Avg speed,V1 Avg power,V2 Avg speed,V2 Avg power", "V1,V2"),
        (
            "Time,Wind turbine 1 speed,Wind turbine 1 power,Wind turbine 2 speed,"
            "Wind turbine 2 power",
            "Wind turbine 1,Wind turbine 2",
        ),
        (",Hill 1,,Hill 2,\nTime,Wind speed,Power,Wind speed,Power", "Hill 1,Hill 2"),
        ("Time,T1,T1,T2,T2\n,Wind speed,Power,Wind speed,Power\n,m/s,kW,m/s,kW", "T1,T2"),
        (",Wind speed,Power,Wind speed,Power\nTurbine,T1,T1,T2,T2\nTime,,,,", "T1,T2"),
    ],
)
def test_a_set_of_columns_for_each_turbine(read, headers, ids):
    found, (first, second) = read(wide(headers)), ids.split(",")
    sums = dict(found.reading.meter.group_by("asset_id").agg(pl.sum("energy_kwh")).rows())
    assert sums == pytest.approx({first: ENERGY[:20].sum(), second: ENERGY[:20].sum() / 2})
    speeds = {each.station_id: values["2023-03-01 00:00"] for each, values in found.series.items()}
    assert speeds == pytest.approx({first: WIND[0], second: WIND[0] + 1})
    assert {(each.quantity, each.height_m) for each in found.series} == {("speed", None)}


def test_a_wide_table_with_a_total_shared_air_and_an_empty_turbine(read):
    columns = {"Ambient temperature (C)": WIND + 5}
    for name, power in {"T1": POWER, "T2": POWER, "T3": POWER * np.nan, "Total": 2 * POWER}.items():
        columns |= {f"{name} Speed": WIND, f"{name} Power": power, f"{name} Status": STOPPED * 9}
    found = read(scada(columns, wind=False))
    assert found.reading.meter["energy_kwh"].sum() == pytest.approx(2 * ENERGY.sum())
    assert (found.reading.meter["status"] == "9").sum() == 400
    assert found.channel("Ambient temperature (C)", "T2")
    assert found.says("'T3' was left out")
    assert found.says("Total Power")


@pytest.mark.parametrize(
    "headers",
    ["Time,Speed 80m,Power 80m,Speed 100m,Power 100m", "Time,Speed,Power,Speed max,Power max"],
)
def test_heights_and_statistics_are_no_turbines(read, headers):
    assert [each.station_id for each in read(wide(headers)).reading.stations] == ["data"]
