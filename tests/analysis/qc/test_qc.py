import numpy as np
import pytest

from support.masts import channel, directions, speeds, stamps, weather
from windyield.analysis.qc.rules import check_channels
from windyield.analysis.qc.thresholds import Thresholds

N = 6000
WIND = speeds(N)
STEADY = 7 + weather(N, 5).round(3)


def flags(*channels, step_s=600, has_mast=True, **thresholds):
    """The numbers of the flagged records, by channel and flag."""
    found = check_channels(channels, Thresholds(**thresholds), has_mast=has_mast).flagged
    every = stamps(100_000, step_s)
    return {key: np.searchsorted(every, np.sort(times)).tolist() for key, times in found.items()}


def changed(values, first, last, to):
    values = np.array(values, dtype=float)
    values[first:last] = to
    return values


def cup(values, name="a", **facts):
    return channel(name, "speed", values, **facts)


def thermometer(celsius, **facts):
    return channel("t", "temperature", celsius + weather(N, 3) / 4, 2, **facts)


def span(first, last):
    return list(range(first, last))


@pytest.mark.parametrize("celsius", [-10, 15])
def test_a_sound_mast_gets_no_flag(celsius):
    vane = channel("v", "direction", directions(N))
    below = cup(WIND * 0.9, "c", height_m=60)
    assert flags(cup(WIND), cup(WIND * 1.01, "b"), below, vane, thermometer(celsius)) == {}


@pytest.mark.parametrize("step_s", [600, 3600])
def test_whole_metres_per_second_and_tens_of_degrees_are_no_fault(step_s):
    whole = changed(speeds(N, a_ms=4, memory=0.95).round(), 100, 100 + 30 * 3600 // step_s, 3)
    vane = channel("v", "direction", directions(N).round(-1), step_s=step_s)
    assert flags(cup(whole, step_s=step_s), vane, step_s=step_s) == {}


def test_a_change_to_whole_metres_per_second_is_no_fault():
    assert flags(cup(np.append(WIND[:3000], WIND[3000:].round()))) == {}


@pytest.mark.parametrize("celsius", [-5, 15])
@pytest.mark.parametrize("offset_ms", [0, 0.35])
def test_a_calm_of_a_day_is_no_fault(offset_ms, celsius):
    fading = np.clip((abs(np.arange(N) - 1000) - 72) / 30, 0, 1)
    vane = channel("v", "direction", changed(directions(N), 928, 1072, 90))
    assert flags(cup(np.maximum(STEADY * fading, offset_ms)), vane, thermometer(celsius)) == {}


def test_a_storm_and_a_squall_on_both_cups_are_no_fault():
    storm = changed(changed(STEADY, 500, 505, [25, 35, 48, 35, 30]), 900, 901, 25)
    assert flags(cup(storm), cup(storm * 0.98, "b")) == {}


def test_values_out_of_range():
    barometer = channel("p", "pressure", changed(960 + weather(N), 7, 8, 600))
    found = flags(cup(changed(STEADY, 5, 6, 45)), barometer, max_speed_ms=40)
    assert found == {("a", "range"): [5], ("p", "range"): [7]}


def test_a_barometer_that_is_off_for_weeks_but_not_a_deep_low():
    pressure = changed(changed(1000 + weather(N), 1000, 1048, 950), 3000, 3700, 950 + weather(700))
    barometer = channel("p", "pressure", pressure + weather(N, 2), step_s=3600)
    found = flags(barometer, step_s=3600)[("p", "range")]
    assert set(span(3100, 3600)) <= set(found) <= set(span(3000, 3700))


def test_spikes_up_and_down_but_not_steps():
    faulty = changed(changed(STEADY + 10, 100, 102, 50), 200, 201, 0) + 15 * (np.arange(N) > 3000)
    warm = channel("t", "temperature", changed(weather(N), 50, 51, 30))
    assert flags(cup(faulty), warm) == {("a", "spike"): [100, 101, 200], ("t", "spike"): [50]}


def test_a_lone_record_between_gaps_is_no_spike():
    gappy = changed(changed(STEADY, 100, 300, np.nan), 200, 201, 25)
    assert flags(cup(gappy)) == {}


def test_a_stuck_cup_takes_its_standard_deviation_with_it():
    spread = channel("sd", "speed_sd", WIND / 10, sensor="a")
    found = flags(cup(changed(WIND, 100, 130, 6.123)), spread)
    assert found == {("a", "stuck"): span(100, 130), ("sd", "stuck"): span(100, 130)}


def test_the_time_that_counts_as_stuck_is_a_setting():
    assert flags(cup(changed(WIND, 100, 130, 6.123)), stuck_hours=6) == {}


@pytest.mark.parametrize("step_s", [60, 600, 3600])
def test_a_lone_cup_that_dies_is_found_at_any_step(step_s):
    found = flags(cup(changed(STEADY, 2000, N, 0), step_s=step_s), step_s=step_s)
    assert found == {("a", "stuck"): span(2000, N)}


def test_a_channel_that_never_moved():
    vane = channel("v", "direction", np.full(N, 200.5))
    assert flags(cup(np.zeros(N)), vane) == {("a", "stuck"): span(0, N), ("v", "stuck"): span(0, N)}


def test_a_cup_that_stands_still_beside_a_turning_one():
    noise = np.random.default_rng(0).uniform(0.2, 0.4, 10)
    found = flags(cup(changed(STEADY, 100, 110, noise)), cup(STEADY, "b"), thermometer(10))
    assert found == {("a", "stuck"): span(100, 110)}


@pytest.mark.parametrize("share", [0, 0.5])
def test_in_the_cold_a_stopped_or_slowed_cup_is_iced_with_an_hour_either_side(share):
    held = changed(STEADY, 100, 110, STEADY[100:110] * share)
    assert flags(cup(held), cup(STEADY, "b"), thermometer(-3)) == {("a", "icing"): span(94, 116)}


def test_a_lone_cup_that_thaws_at_once_was_iced_by_an_hourly_thermometer():
    found = flags(cup(changed(STEADY, 100, 130, 0.3)), thermometer(-3, step_s=3600))
    assert found == {("a", "icing"): span(94, 136)}


def test_ice_on_one_cup_explains_the_standstill_of_the_rest():
    top, low = cup(changed(STEADY, 100, 130, 0.3)), changed(STEADY / 4, 100, 130, 0.3)
    vane = channel("v", "direction", changed(directions(N), 100, 130, 7.77))
    found = flags(top, cup(low, "b", height_m=10), vane, thermometer(-3))
    assert found == {(name, "icing"): span(94, 136) for name in "abv"}


def test_strong_shear_on_a_cold_night_is_not_ice():
    low = cup(changed(STEADY, 100, 160, STEADY[100:160] / 2), "b", height_m=60)
    assert flags(cup(STEADY), low, thermometer(-3)) == {}


@pytest.mark.parametrize(("celsius", "iced"), [(-3, span(94, 112)), (10, None)])
def test_a_vane_that_does_not_swing_in_the_cold(celsius, iced):
    vane = channel("v", "direction", directions(N))
    spread = channel("sd", "direction_sd", changed(np.full(N, 6), 100, 106, 0.1), sensor="v")
    assert flags(cup(STEADY), vane, spread, thermometer(celsius)).get(("v", "icing")) == iced


@pytest.mark.parametrize("lee_deg", [0, 135])
def test_a_pair_shows_the_shadow_although_their_calibrations_differ(lee_deg):
    bearing = np.random.default_rng(0).uniform(0, 360, N)
    in_lee = abs((bearing - lee_deg + 180) % 360 - 180) < 12.5
    pair = cup(STEADY * np.where(in_lee, 0.8, 1)), cup(STEADY * 1.07, "b", boom_deg=90)
    channels = (*pair, channel("v", "direction", bearing))
    assert flags(*channels) == {("a", "tower-shadow"): np.flatnonzero(in_lee).tolist()}
    assert check_channels(channels, Thresholds()).shadows[0].deficit_pct == pytest.approx(20)


def test_a_lone_cup_is_shadowed_opposite_its_boom_but_a_lidar_is_not():
    bearing = directions(N)
    channels = cup(STEADY, boom_deg=180), channel("v", "direction", bearing)
    in_lee = np.flatnonzero((bearing >= 345) | (bearing < 15)).tolist()
    assert flags(*channels) == {("a", "tower-shadow"): in_lee}
    assert flags(*channels, has_mast=False) == {}


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_few_records_are_checked_and_the_rules_left_out_are_named(count):
    findings = check_channels([cup(WIND[:count])], Thresholds())
    assert findings.flagged == {}
    assert [each.code for each in findings.skipped] == ["icing-unchecked", "shadow-unchecked"]
