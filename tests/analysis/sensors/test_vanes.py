"""Turned vanes, on half a year of made-up wind whose true direction is known."""

from datetime import date

import numpy as np
import pytest
from pytest import approx

from support.masts import channel, speeds, stamps, weather
from windyield.analysis.directions import angle_difference
from windyield.analysis.sensors.vane_checks import check_vanes
from windyield.analysis.sensors.vanes import compare_vanes
from windyield.analysis.timeline import PeriodMeans

HOURS = 24 * 180
DAY = np.arange(HOURS) // 24
TRUE_DEG = (250 + 90 * weather(HOURS, 1, 0.95)) % 360
SPEEDS_MS = speeds(HOURS, memory=0.95)
# From 1 April.
LATE = DAY >= 90


def reference(number, turn_deg=0, source="", sign=1):
    directions_deg = (sign * TRUE_DEG + turn_deg + 10 * weather(HOURS, 10 + number, 0.8)) % 360
    speeds_ms = SPEEDS_MS * np.exp(0.3 * weather(HOURS, 20 + number, 0.8))
    return PeriodMeans(f"r{number}", stamps(HOURS, 3600), speeds_ms, directions_deg, "", source)


def compared(readings_deg, *references, lower_deg=None):
    """Return the comparison, and by how much the vane is then off in each hour."""
    cup = channel("cup", "speed", SPEEDS_MS, step_s=3600)
    vanes = [channel("top", "direction", readings_deg % 360, 78, 3600)]
    if lower_deg is not None:
        lower_deg = lower_deg + 2 * weather(HOURS, 5, 0.5)
        vanes.append(channel("lower", "direction", lower_deg % 360, 58, 3600))
    (_, top, *_), found = compare_vanes(cup, [cup, *vanes], references)
    return found, np.abs(angle_difference(top.at(cup.times), TRUE_DEG))


def outcomes(found):
    return [each.outcome for each in found.faults]


TWO = reference(0), reference(1)


@pytest.mark.parametrize(
    "readings_deg",
    [
        TRUE_DEG,
        TRUE_DEG + 22,
        # A valley that turns the wind up to 40° towards its axis.
        TRUE_DEG - 40 * np.sin(np.radians(2 * TRUE_DEG)),
    ],
)
def test_what_terrain_does_is_no_fault(readings_deg):
    assert compared(readings_deg, *TWO)[0].faults == ()


@pytest.mark.parametrize("turn_deg", [35, -90, 179, 180])
def test_a_constant_turn_against_two_references_is_corrected(turn_deg):
    found, errors_deg = compared(TRUE_DEG + turn_deg, *TWO)
    assert outcomes(found) == ["corrected"]
    assert errors_deg.max() < 2


@pytest.mark.parametrize("turn_deg", [25, 180])
@pytest.mark.parametrize(
    ("is_turned", "days"),
    [
        (LATE, (date(2021, 4, 1), date(2021, 6, 29))),
        (~LATE, (date(2021, 1, 1), date(2021, 3, 31))),
        (LATE & (DAY < 120), (date(2021, 4, 1), date(2021, 4, 30))),
    ],
)
def test_a_turn_within_the_campaign_is_dated_and_keeps_the_natural_offset(
    turn_deg, is_turned, days
):
    found, errors_deg = compared(TRUE_DEG + turn_deg * is_turned, reference(0, 9), reference(1, 12))
    (fault,) = found.faults
    assert abs((fault.first_day - days[0]).days) <= 2 and abs((fault.last_day - days[1]).days) <= 2
    assert np.percentile(errors_deg, 97) < 3


def test_a_mirrored_vane_is_corrected():
    found, errors_deg = compared(90 - TRUE_DEG, *TWO)
    assert errors_deg.max() < 2
    assert "mirror image (about 45°)" in next(check_vanes(found)).text


def test_a_vane_that_is_mirrored_for_half_the_time_is_never_passed_as_sound():
    found, _ = compared(np.where(LATE, -TRUE_DEG, TRUE_DEG), *TWO)
    assert found.faults and set(outcomes(found)) <= {"disputed", "unrelated"}


@pytest.mark.parametrize(
    ("turn_deg", "references", "outcome"),
    [
        (60, [reference(0)], "disputed"),
        (60, [reference(0, source="era5")], "corrected"),
        (35, [reference(0, source="era5")], "disputed"),
        # Both files may give the direction that the wind blows to.
        (180, [reference(0, source="era5"), reference(1, source="era5")], "disputed"),
        (0, [reference(0, 50), reference(1, -70)], "disputed"),
        (0, [reference(0), reference(1, 70)], "confirmed"),
        # One offset lies just under the limit and the other over it.
        (0, [reference(0, 27), reference(1, 38)], "corrected"),
    ],
)
def test_how_much_evidence_a_correction_needs(turn_deg, references, outcome):
    found, errors_deg = compared(TRUE_DEG + turn_deg, *references)
    assert outcomes(found) == [outcome]
    assert (errors_deg == approx(turn_deg)) == (outcome != "corrected")


def test_a_sound_second_vane_and_one_reference_settle_it_and_the_vane_gives_the_angle():
    found, errors_deg = compared(TRUE_DEG + 50, reference(0, 12), lower_deg=TRUE_DEG)
    assert outcomes(found) == ["corrected"]
    assert errors_deg.max() < 1


def test_a_turned_second_vane_leaves_the_first_alone():
    found, errors_deg = compared(TRUE_DEG, reference(0), lower_deg=TRUE_DEG + 50)
    assert (outcomes(found), errors_deg.max()) == (["confirmed"], approx(0))


def test_two_vanes_and_no_reference_cannot_tell():
    assert outcomes(compared(TRUE_DEG + 50, lower_deg=TRUE_DEG)[0]) == ["disputed"]


@pytest.mark.parametrize(("turn_deg", "outcome"), [(35, "disputed"), (90, "corrected")])
def test_vanes_that_are_turned_together_do_not_confirm_each_other(turn_deg, outcome):
    found, _ = compared(TRUE_DEG + turn_deg, *TWO, lower_deg=TRUE_DEG + turn_deg)
    assert outcomes(found) == [outcome]


def test_a_turn_goes_on_where_the_references_end():
    short = [
        PeriodMeans(x.name, x.times[~LATE], x.speeds_ms[~LATE], x.directions_deg[~LATE])
        for x in TWO
    ]
    assert compared(TRUE_DEG + 90, *short, lower_deg=TRUE_DEG + 90)[1].max() < 2


@pytest.mark.parametrize(
    "faulty",
    [reference(1, 80 * LATE), reference(1, sign=-1), reference(1, 999 * weather(HOURS, 3))],
)
def test_a_reference_whose_directions_would_mislead_is_named(faulty):
    found, errors_deg = compared(TRUE_DEG, reference(0), faulty)
    assert (list(found.faulty_references), errors_deg.max()) == (["r1"], approx(0))
    assert {each.severity for each in check_vanes(found)} == {1}


def test_a_vane_that_follows_no_reference():
    found, _ = compared(999 * weather(HOURS, 3), *TWO)
    assert [each.code for each in check_vanes(found)] == ["vane-disagrees"]


def test_a_drifting_vane_gets_no_reference_blamed():
    for number in range(0, 8, 2):
        found, _ = compared(TRUE_DEG + 70 * DAY / 180, reference(number), reference(number + 1))
        assert (set(outcomes(found)), found.faulty_references) == ({"corrected"}, {})


JITTER_DEG = np.random.default_rng(1).normal(0, 0.6, HOURS)
RANDOM_DEG = np.random.default_rng(2).uniform(0, 360, HOURS)


@pytest.mark.parametrize(
    ("faulty_deg", "outcome"), [(123 + JITTER_DEG, "stuck"), (RANDOM_DEG, "erratic")]
)
def test_the_days_of_a_failed_vane_are_left_out(faulty_deg, outcome):
    found, errors_deg = compared(np.where(LATE, faulty_deg, TRUE_DEG), reference(0))
    assert (outcomes(found), found.is_corrected, found.is_changed) == ([outcome], False, True)
    assert np.isnan(errors_deg[LATE]).mean() > 0.97 and errors_deg[~LATE] == approx(0)
    assert [each.code for each in check_vanes(found)] == ["failed-vane"]


def test_a_sound_second_vane_replaces_a_random_one():
    found, errors_deg = compared(RANDOM_DEG, reference(0), lower_deg=TRUE_DEG)
    assert outcomes(found) == ["erratic"] and np.isnan(errors_deg).mean() > 0.97


def test_a_steady_trade_wind_is_no_stuck_vane():
    steady = PeriodMeans("r", stamps(HOURS, 3600), SPEEDS_MS, 60 + 5 * JITTER_DEG)
    assert compared(60 + JITTER_DEG, steady)[0].faults == ()
