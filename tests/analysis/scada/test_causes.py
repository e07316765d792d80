"""Stops that were put into a sound turbine, with logs that tell of them well or badly."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from support.scada import SPEED, as_records, study_of, true_kw, turbine
from windyield.analysis.scada.events import TurbineEvents
from windyield.analysis.scada.months import OwnerMonths

# With no calm, so that every stop shows in full.
_FRAME = turbine()
_WIND_MS = 5 + _FRAME[SPEED].to_numpy() / 2
SOUND = replace(as_records(_FRAME), speed_ms=_WIND_MS, energy_kwh=true_kw(_WIND_MS) / 6)
FORCED, SERVICE = "forced outage", "scheduled maintenance"
GRID, ORDERED = "out of electrical specification", "requested shutdown"
MINUTE = np.timedelta64(1, "m")


def at(time):
    return np.datetime64(time and f"2021-{time}", "us")


def covered(start, end):
    """The share of each step that lies between two times."""
    ends = np.minimum(SOUND.times + 10 * MINUTE, at(end))
    return ((ends - np.maximum(SOUND.times, at(start))) / MINUTE / 10).clip(0)


def cost_kwh(start, end):
    return float(SOUND.energy_kwh @ covered(start, end))


def stopped(*spans):
    return replace(SOUND, energy_kwh=SOUND.energy_kwh * (1 - sum(covered(*x) for x in spans)))


def logged(records, *rows, **fields):
    """Rows are start, end, message, category and severity."""
    starts, ends, *texts = zip(*rows, strict=True)
    times = (np.array([at(x) for x in each]) for each in (starts, ends))
    events = TurbineEvents(*times, *map(np.array, texts))
    return study_of(replace(records, events=events, **fields))


def table(result):
    return {each.cause: (each.stops, each.hours) for each in result.causes if each.hours > 0.4}


def codes(result):
    return {each.code for each in result.limitations}


STOP = ("01-10T06:00", "01-12T06:00")
DOWN = stopped(STOP)
FAULT = (*STOP, "Pitch fault", FORCED, "stop")


def test_of_overlapping_alarms_the_first_has_the_stop():
    result = logged(DOWN, FAULT, ("01-10T06:00:04", "01-11T00:00", "Safety chain", FORCED, "stop"))
    assert table(result) == {"Pitch fault": (1, approx(48))}
    assert result.causes[0].lost_kwh == approx(cost_kwh(*STOP), rel=0.02)
    assert (result.stopped_h, result.largest_stops[0].cause) == (approx(48), "Pitch fault")


def test_successive_events_split_a_stop_and_the_rest_has_no_event():
    first = (STOP[0], "01-10T18:05", "Pitch fault", FORCED, "stop")
    result = logged(DOWN, first, ("01-10T18:05", "01-11T18:00", "Repair", SERVICE, ""))
    hours = {name: hours for name, (_, hours) in table(result).items()}
    expected = {"Pitch fault": 12 + 1 / 12, "Repair": 24 - 1 / 12, "no event logged": 12}
    assert hours == approx(expected, abs=0.01)
    assert sum(each.lost_kwh for each in result.causes) == approx(result.lost_kwh)


@pytest.mark.parametrize(
    "other",
    [
        ("01-02", "02-20", "Oil filter clogged", "", "warning"),
        ("01-02", "02-20", "Oil filter alarm", "", ""),
        ("01-02", "02-20", "Oil filter clogged", FORCED, ""),
        ("01-02", None, "Never reset", FORCED, "stop"),
        ("01-10T05:59", "01-12T06:00", "System OK", "full performance", ""),
    ],
)
def test_an_event_that_did_not_stop_the_turbine_takes_no_stop(other):
    assert table(logged(DOWN, other, FAULT)) == {"Pitch fault": (1, approx(48))}


def test_an_open_event_and_one_of_no_known_kind_explain_their_own_stop_only():
    later = ("02-10T00:00", "02-10T12:00")
    for end, severity in ((None, "stop"), (STOP[1], "")):
        found = table(logged(stopped(STOP, later), (STOP[0], end, "310", "", severity)))
        assert found == {"310": (1, approx(48, abs=0.4)), "no event logged": (1, approx(12))}


def test_a_stop_within_one_step_costs_its_share_of_that_step():
    step = SOUND.times[np.argmax((SOUND.power_kw > 800) & (SOUND.power_kw < 1000))]
    span = [str(step + minutes * MINUTE)[5:] for minutes in (2, 5)]
    (cause,) = logged(stopped(span), (*span, "Reset", FORCED, "stop")).causes
    assert (cause.hours, cause.lost_kwh) == (approx(0.05), approx(cost_kwh(*span), rel=0.2))


def test_a_logged_stop_in_a_calm_costs_hours_and_no_energy_but_waiting_for_wind_neither():
    is_calm = covered(*STOP) > 0
    calm_ms = np.random.default_rng(1).uniform(1, 2.5, is_calm.size)
    calm = replace(DOWN, speed_ms=np.where(is_calm, calm_ms, SOUND.speed_ms))
    result = logged(calm, (*STOP, "Service", SERVICE, "stop"))
    assert (result.stopped_h, result.lost_kwh) == approx((48, 0))
    assert result.time_availability_pct == approx(100 * (1 - 2 / 90))
    waiting = logged(calm, (*STOP, "Low wind", "out of environmental specification", "stop"))
    assert (waiting.stopped_h, waiting.causes) == (0, ())


def test_a_logged_stop_settles_a_gap_and_a_lost_link_does_not():
    gap = replace(SOUND, energy_kwh=np.where(covered(*STOP) > 0, np.nan, SOUND.energy_kwh))
    result = logged(gap, (*STOP, "Grid loss", GRID, "stop"))
    assert (result.unrecorded_kwh, result.stopped_h) == approx((0, 48))
    assert result.lost_kwh == approx(cost_kwh(*STOP), rel=0.02)
    assert "unrecorded-energy" not in codes(result)
    result = logged(gap, (*STOP, "Communication failure", "", ""))
    assert (result.lost_kwh, result.unrecorded_kwh) == approx((0, cost_kwh(*STOP)), rel=0.02)


def test_an_ordered_stop_is_curtailment_and_lowers_no_availability():
    result = logged(DOWN, (*STOP, "Stop by grid operator", ORDERED, "stop"))
    assert (result.lost_kwh, result.curtailed_kwh) == approx((0, cost_kwh(*STOP)), rel=0.02)
    assert (result.time_availability_pct, result.energy_availability_pct) == (100, 100)
    assert result.causes[0].counts_as == "curtailment"


def test_an_excused_loss_is_lost_but_outside_the_formulas():
    other = ("02-10T00:00", "02-11T00:00")
    records, rows = stopped(STOP, other), (FAULT, (*other, "Grid loss", GRID, "stop"))
    result = logged(records, *rows, excused=(GRID,))
    made_kwh, fault_kwh = records.energy_kwh.sum(), cost_kwh(*STOP)
    assert result.lost_kwh == approx(fault_kwh + cost_kwh(*other), rel=0.02)
    assert result.time_availability_pct == approx(100 * (1 - 2 / 90))
    assert result.energy_availability_pct == approx(
        100 * made_kwh / (made_kwh + fault_kwh), abs=0.05
    )
    assert logged(records, *rows).time_availability_pct == approx(100 * (1 - 3 / 90))


@pytest.mark.parametrize(
    ("message", "line"), [("Gear oil hot", "lost_kwh"), ("Grid curtailment", "curtailed_kwh")]
)
def test_a_derating_gets_the_warning_that_lasts_as_long(message, line):
    span = ("02-01", "02-08")
    most_kwh = np.where(covered(*span) > 0, 400 / 6, np.inf)
    held = replace(SOUND, energy_kwh=np.minimum(SOUND.energy_kwh, most_kwh))
    result = logged(
        held, ("01-02", "03-20", "Filter", "", "warning"), (*span, message, "", "warning")
    )
    (cause,) = result.causes
    assert (cause.cause, cause.stops, result.stopped_h) == (message, 0, 0)
    assert getattr(result, line) == approx((SOUND.energy_kwh - held.energy_kwh).sum(), rel=0.03)


def test_without_a_log_the_status_names_the_stop():
    status = np.where(covered(*STOP) > 0, "62", "1")
    assert table(study_of(replace(DOWN, status=status))) == {"Status 62": (1, approx(48))}


def test_a_stop_over_two_months_is_one_stop_in_both_and_in_either():
    span = ("01-30", "02-03")
    records = stopped(span)
    assert table(study_of(records)) == {"no event logged": (1, approx(96, abs=0.4))}
    assert study_of(records, start=datetime(2021, 2, 1)).causes[0].stops == 1


@pytest.mark.parametrize(
    ("span", "words"),
    [
        (("01-10T08:00", "01-12T08:00"), "2 h ahead"),
        (("01-09T20:00", "01-11T20:00"), "10 h behind"),
    ],
)
def test_a_log_on_another_clock_is_warned_of(span, words):
    result = logged(DOWN, (*span, *FAULT[2:]))
    assert words in " ".join(result.warnings)
    assert result.lost_kwh == approx(cost_kwh(*STOP), rel=0.02)


def test_a_wrong_clock_shows_though_the_stop_began_in_a_calm():
    is_calm = covered("01-10T01:00", STOP[0]) > 0
    calm_ms = np.random.default_rng(1).uniform(1, 2.5, is_calm.size)
    records = replace(
        stopped(("01-10T01:00", STOP[1])), speed_ms=np.where(is_calm, calm_ms, _WIND_MS)
    )
    result = logged(records, ("01-10T07:00", "01-12T07:00", *FAULT[2:]))
    assert "1 h ahead" in " ".join(result.warnings)


def test_a_logged_stop_in_which_the_turbine_produced_is_warned_of_and_costs_nothing():
    result = logged(SOUND, FAULT)
    assert (result.stopped_h, result.lost_kwh) == (0, 0)
    assert "has stops in which the turbine produced" in " ".join(result.warnings)
    assert not codes(logged(DOWN, FAULT)) & {"log-conflict", "log-clock"}


def test_months_and_the_period_go_by_the_owner_s_clock():
    months = np.arange("2021-01", "2021-06", dtype="datetime64[M]")
    calendar = OwnerMonths(months[:-1], months - np.timedelta64(10, "h"))
    bounds = {"start": datetime(2021, 2, 1), "until": datetime(2021, 3, 1)}
    (month,) = study_of(replace(SOUND, calendar=calendar), **bounds).months
    assert month.energy_kwh == approx(cost_kwh("01-31T14:00", "02-28T14:00"))
    assert month.coverage_pct == approx(100)


def test_an_open_stop_takes_no_later_gap_and_no_stop_that_has_an_end():
    is_gap = covered(STOP[1], "01-20") > 0
    records = replace(DOWN, energy_kwh=np.where(is_gap, np.nan, DOWN.energy_kwh))
    open_stop = (STOP[0], None, "Grid loss", GRID, "stop")
    result = logged(records, open_stop)
    assert table(result) == {"Grid loss": (1, approx(48))}
    assert "open-stop" in codes(result)
    result = logged(DOWN, open_stop, ("01-10T07:00", *FAULT[1:]))
    assert table(result) == {"Grid loss": (1, approx(1)), "Pitch fault": (1, approx(47))}
    assert "open-stop" not in codes(result)


def test_waiting_for_wind_explains_no_stop_in_a_good_wind():
    waiting = (*STOP, "Wind < start wind", "out of environmental specification", "information")
    assert table(logged(DOWN, waiting)) == {"no event logged": (1, approx(48, abs=0.4))}


def test_a_stop_that_two_exports_cut_in_two_is_one():
    parts = ((STOP[0], "01-10T23:59:59", *FAULT[2:]), ("01-11T00:00", *FAULT[1:]))
    assert table(logged(DOWN, *parts)) == {"Pitch fault": (1, approx(48, abs=0.01))}
