import numpy as np
import pytest
from pytest import approx

from support.meters import AT, assessed, meters, readings, uncertainty_pct
from support.operating import severities, text_of

ROWS = readings()


def with_first(factors, rows=ROWS):
    return assessed(meters([rows[0] * factors, *rows[1:]]))


def fallen(left, months):
    return np.where(60 - months > AT, 1, left)


@pytest.mark.parametrize(("months", "doubt"), [(6, 4.2), (11, 4.2), (12, 0), (40, 0)])
def test_the_estimate_is_for_the_turbine_as_it_now_is(months, doubt):
    # Half of a third is 16.7% of the farm, and a quarter of that is in doubt for a year.
    result = with_first(fallen(0.5, months))
    assert result.p50_kwh == approx(with_first(1).p50_kwh * 2.5 / 3, rel=0.015)
    assert uncertainty_pct(result) == approx(doubt, abs=0.2)
    (step,) = result.output_steps
    assert (step.size_pct, step.months) == (approx(-16.7, abs=0.7), months)
    metered_kwh = ROWS[0] * fallen(0.5, months) + ROWS[1:].sum(axis=0)
    assert [each.net_kwh for each in result.months] == approx(metered_kwh)


@pytest.mark.parametrize("months", [3, 5])
def test_a_recent_fall_is_an_outage_that_may_last(months):
    result = with_first(fallen(0.5, months))
    assert result.gross_kwh == approx(with_first(1).gross_kwh, rel=0.005)
    assert (uncertainty_pct(result), result.output_steps) == (approx(16.7, abs=0.7), ())


@pytest.mark.parametrize(
    ("left", "turbines", "severity"), [(0.93, 3, None), (0.8, 3, 2), (0.8, 25, 1), (0.5, 2, 3)]
)
def test_a_fall_is_as_serious_as_its_part_of_the_farm(left, turbines, severity):
    result = with_first(fallen(left, 18), readings(turbines))
    assert severities(result.limitations).get("turbine-fall") == severity
    assert not severity or "A fell by" in text_of(result.limitations, "turbine-fall")


@pytest.mark.parametrize(
    "factors",
    [
        fallen(1.3, 18),
        fallen(0.5, 30) / fallen(0.5, 12),
        fallen(0.5, 18) / fallen(0.5, 1),
        np.where(AT % 5 == 0, 1, fallen(0.5, 24)),
        fallen(0.5, 18) * fallen(0, 3),
        np.where(AT < 49, np.nan, fallen(0.5, 5)),
    ],
)
def test_anothers_rise_or_an_outage_is_no_fall(factors):
    assert "turbine-fall" not in severities(with_first(factors, ROWS[:2]).limitations)


def test_two_falls_compound():
    result = with_first(fallen(0.7, 36) * fallen(0.7, 14))
    assert result.p50_kwh == approx(with_first(1).p50_kwh * 2.49 / 3, rel=0.015)
