from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.meters import AT, WIND, assessed, corrected, meters, readings, uncertainty_pct
from support.operating import severities, text_of
from windyield.analysis.operating.assessment import OperatingOptions, assess_farm
from windyield.analysis.operating.meter_faults.findings import ContradictionError

A, B, C, D = ROWS = readings(4)
NOISE = np.random.default_rng(5).normal(0, 1, 60)
# Too rough to be shown to be a sum.
FEEDER = (A + B) * (1 + 0.04 * NOISE)


def rated(rows, *ratings_kw):
    return [replace(x, rated_kw=kw) for x, kw in zip(meters(rows), ratings_kw, strict=True)]


def test_a_meter_that_may_be_a_tiny_turbine_is_in_doubt_also_once_corrected():
    farm = meters([A, B, C, D / 1000])
    for result in (assessed(farm), assessed(corrected(farm)[0])):
        assert uncertainty_pct(result) == approx(25, abs=0.5)
        assert result.horizons[10].p90_kwh < assessed(meters([A, B, C])).p50_kwh
    assert uncertainty_pct(assessed(rated([A, B, C, D / 1000], *[3000] * 4))) == 0


def test_a_check_meter_is_in_doubt_unless_it_stands_apart():
    farm = meters([A, A * (0.99 + 0.004 * NOISE)])
    assert uncertainty_pct(assessed(farm)) == approx(50, abs=0.5)
    apart = [replace(x, position=(56 + at / 100, 9)) for at, x in enumerate(farm)]
    assert uncertainty_pct(assessed(apart)) == uncertainty_pct(assessed(meters([A, B]))) == 0
    assert uncertainty_pct(assessed([replace(each, scada_share=1) for each in farm])) == 0


@pytest.mark.parametrize(
    ("last", "rated_kw", "doubt_pct"),
    [
        (FEEDER, None, 40),
        (FEEDER, 6000, 0),
        (D, None, 0),
        ((A + B + C) * (1 + 0.04 * NOISE), 9000, 50),
    ],
)
def test_the_register_shows_what_may_be_a_sum(last, rated_kw, doubt_pct):
    result = assessed(rated([A, B, C, last], 3000, 3000, 3000, rated_kw))
    assert uncertainty_pct(result) == approx(doubt_pct, abs=1)


@pytest.mark.parametrize(("turbines", "doubt_pct"), [(4, 100 / 3), (5, 0), (None, 0)])
def test_more_meters_than_turbines_put_the_largest_in_doubt(turbines, doubt_pct):
    options = OperatingOptions(draws=100, turbines=turbines)
    result = assess_farm(meters([*ROWS, FEEDER]), [WIND], options).result
    assert uncertainty_pct(result) == approx(doubt_pct, abs=1)


@pytest.mark.parametrize(
    ("size", "rated_kw", "doubt_pct"), [(1, None, 25), (1, 3000, 2.5), (0.6, 3000, 25 - 100 / 6)]
)
def test_a_new_meter_is_in_doubt(size, rated_kw, doubt_pct):
    new = np.where(AT < 57, np.nan, size * D)
    result = assessed(rated([A, B, C, new], 3000, 3000, 3000, rated_kw))
    assert uncertainty_pct(result) == approx(doubt_pct, abs=1)
    assert severities(result.limitations)["meter-share-unsure"] == (2 if rated_kw else 3)


def test_a_meter_that_is_both_new_and_large_is_doubted_once():
    new = np.where(AT < 59, np.nan, ROWS.sum(axis=0))
    assert uncertainty_pct(assessed(meters([*ROWS, new]))) == approx(50, abs=1)


def test_a_turbine_with_no_whole_month_is_not_said_to_have_zero():
    result = assessed(meters([A, B, np.where(AT < 59, np.nan, C)], rated_kw=3000))
    assert "for no whole month," in text_of(result.limitations, "meter-share-unsure")


def test_a_refusal_speaks_of_no_estimate():
    rows = [*np.where(AT < 52, ROWS, np.nan), np.where(AT < 52, np.nan, ROWS.sum(axis=0))]
    with pytest.raises(ContradictionError, match=r"no output since Apr 2020\. Check their"):
        assessed(meters(rows))
