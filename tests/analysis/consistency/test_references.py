import numpy as np
import pytest
from pytest import approx

from windyield.analysis.consistency.references import MonthlyWind, check_references

MONTHS = np.arange("2001-01", "2021-01", dtype="datetime64[M]")
CAMPAIGN = np.datetime64("2020-01") <= MONTHS


def judge(*factors, sources=("",) * 3):
    random = np.random.default_rng(4)
    wind = (7 + np.cos(np.arange(240) * np.pi / 6)) * random.normal(1, 0.1, 240)
    winds = [
        MonthlyWind(name, name, source, wind * factor * random.normal(1, 0.02, 240))
        for name, factor, source in zip("abc", factors, sources, strict=False)
    ]
    return check_references(MONTHS, winds, CAMPAIGN)


def since(month, factor):
    return np.where(np.datetime64(month) <= MONTHS, factor, 1)


def codes(verdict):
    return [each.code for each in verdict.limitations]


def test_sound_sources_check_each_other():
    verdict = judge(1, 1.3, 0.8)
    assert (verdict.tested, codes(verdict)) == (True, [])


@pytest.mark.parametrize("month", ["2013-07", "2019-01", "2020-05"])
def test_a_late_step_is_dated_to_the_month_and_its_reference_left_out(month):
    verdict = judge(1, since(month, 0.88), 1)
    (step,) = verdict.breaks[0].changes.steps
    assert (str(step.month)[:7], step.size_pct) == (month, approx(-12, abs=2))
    assert list(verdict.dropped) == ["a", "c"]


def test_an_early_step_costs_only_the_years_before_it():
    verdict = judge(since("2005-04", 1.1), 1, 1)
    assert {name: each.sum() for name, each in verdict.dropped.items()} == {"a": 51, "b": 0, "c": 0}


def test_of_two_a_small_late_step_is_kept_and_counted():
    verdict = judge(since("2019-01", 0.94), 1)
    assert not verdict.breaks[0].named
    # 18 of 20 years are 6.2% off, in half of the references.
    assert verdict.unresolved_pct == approx(0.9 * 6.2 / 2, abs=0.5)


def test_a_reference_that_drifts_is_left_out():
    verdict = judge(np.linspace(1, 0.92, 240), 1, 1)
    assert (codes(verdict), list(verdict.dropped)) == (["reference-step"], ["b", "c"])


def test_dead_and_wild_months_are_dropped():
    verdict = judge(since("2010-01", 0) + since("2011-01", 2) - 1 + 2 * (MONTHS[30] == MONTHS), 1)
    assert (codes(verdict), verdict.dropped["a"].sum()) == (["reference-fault"], 13)


def test_nodes_of_one_reanalysis_are_no_check():
    verdict = judge(1, 1, sources=("merra2", "merra2"))
    assert (verdict.tested, codes(verdict)) == (False, ["reference-unchecked"])
