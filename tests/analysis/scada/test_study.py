"""Power curves, losses and availability of turbines whose truth is known."""

from datetime import datetime

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.scada import POWER, SPEED, as_records, limited, study_of, true_kw, turbine
from windyield import WindyieldError
from windyield.analysis.scada.study import EmptyPeriodError

ROW = pl.int_range(pl.len())


def study(*frames, **reported):
    return study_of(*(as_records(each, **reported) for each in frames))


def test_a_sound_turbine_has_its_true_curve_and_loses_nothing():
    frame = turbine(celsius=np.linspace(-20, 30, 90 * 144))
    result = study(frame)
    assert result.energy_kwh == approx(frame[POWER].sum() / 6)
    availability_pct = result.energy_availability_pct, result.time_availability_pct
    assert availability_pct == approx((100, 100), abs=0.01)
    bins = [x for x in result.turbines[0].power_curve if 5 < x.speed_ms < 11]
    assert [x.power_kw for x in bins] == approx([true_kw(x.speed_ms) for x in bins], rel=0.01)
    assert result.warnings == ()


def test_stops_and_derating_are_losses_and_a_gap_is_neither():
    sound = turbine().filter(pl.col("Time").dt.ordinal_day() != 70)
    frame, stopped_kwh = limited(sound, "2021-01-10", "2021-01-14", 0)
    frame, derated_kwh = limited(frame, "2021-02-01", "2021-02-15", 800)
    result = study(frame)
    assert result.stopped_kwh == approx(stopped_kwh, rel=0.02)
    assert result.derated_kwh == approx(derated_kwh, rel=0.05)
    # Of 90 days, one has no records and four are stopped.
    assert result.time_availability_pct == approx(100 * 85 / 89, abs=0.1)
    assert result.coverage_pct == approx(100 * 89 / 90)
    made_pct = 100 * frame[POWER].sum() / sound[POWER].sum()
    assert result.energy_availability_pct == approx(made_pct, abs=0.4)
    assert result.largest_stops[0].hours == approx(96, abs=2)
    assert study_of(as_records(frame), start=datetime(2021, 3, 1)).stopped_kwh == 0


def test_the_reported_loss_wins_and_a_larger_estimate_is_a_warning():
    frame, _ = limited(turbine(), "2021-01-10", "2021-01-20", 0)
    result = study(frame, unavailable_kwh=np.where(np.arange(len(frame)) == 1500, 70.0, 0.0))
    assert (result.lost_kwh, result.turbines[0].loss_basis) == (70, "reported")
    assert "losses-above-reported" in {each.code for each in result.limitations}


def test_curtailment_does_not_lower_availability():
    sound = turbine()
    frame, curtailed_kwh = limited(sound, "2021-01-10", "2021-01-14", 0)
    result = study(frame, curtailed_kwh=(sound[POWER] - frame[POWER]).to_numpy() / 6)
    assert result.curtailed_kwh == approx(curtailed_kwh)
    assert result.energy_availability_pct == approx(100, abs=0.2)
    assert result.time_availability_pct > 99.5


def test_a_storm_is_no_stop():
    storm = ROW.is_between(500, 530)
    changed = {SPEED: pl.when(storm).then(27.0).otherwise(SPEED), POWER: pl.col(POWER) * ~storm}
    assert study(turbine().with_columns(**changed)).stopped_kwh == 0


def test_a_worn_turbine_and_a_drifting_anemometer_are_told_apart():
    sound, other, worn, drifted = (turbine(x, "2020-11-01", "2021-03-01") for x in "ABCD")
    later = pl.col("Time").dt.year() == 2021
    worn = worn.with_columns(pl.col(POWER) * (1 - 0.05 * later))
    drifted = drifted.with_columns(pl.col(SPEED) * (1 + 0.03 * later))
    a, _, c = study(sound, other, worn).turbines
    d = study(sound, other, drifted).turbines[2]
    assert [x.years[1].curve_change_pct for x in (a, c)] == approx([0, -5], abs=0.5)
    assert d.years[1].curve_change_pct < -4
    assert [x.years[1].output_against_neighbours_pct for x in (c, d)] == approx([-5, 0], abs=0.3)


def test_too_few_records_and_an_empty_period_are_refused():
    with pytest.raises(WindyieldError, match=r"T1, which made .* has too few records"):
        study(turbine().head(99))
    with pytest.raises(EmptyPeriodError, match="run from 1 Jan 2021 to 31 Mar 2021"):
        study_of(as_records(turbine()), start=datetime(2021, 6, 1))
