import numpy as np
import pytest

from support.winds import scaled, stations
from windyield.analysis.consistency.changes import find_changes
from windyield.analysis.consistency.stations import check_stations
from windyield.analysis.timeline import align

YEARS = np.arange(2011, 2025)
WOBBLE = 1 + 0.005 * np.array([1, -1, 0, 1, 0, -1, 1, 0, -1, 0, 1, -1, 0, 1])


def alarms(years, step, runs):
    random = np.random.default_rng(0)
    levels = np.where(np.arange(years) >= years // 2, 1 + step, 1)
    series = levels * (1 + 0.012 * random.standard_normal((runs, years)))
    return np.mean([find_changes(np.arange(years), ratios).found for ratios in series])


@pytest.mark.parametrize("years", [6, 10, 14, 25])
def test_homogeneous_series_raise_at_most_five_percent_false_alarms(years):
    assert alarms(years, 0, 600) <= 0.05


def test_power_rises_with_the_step():
    small, middle, large = (alarms(14, step, 200) for step in (0.02, 0.04, 0.08))
    assert 0.05 < small < middle < large
    assert large > 0.95


def test_the_period_since_the_last_of_two_steps():
    found = find_changes(YEARS, WOBBLE * np.repeat([1, 1.08, 1.02], [4, 5, 5]))
    assert (found.kind, found.since_year) == ("step", 2020)
    assert [step.year for step in found.steps] == [2015, 2020]
    assert found.steps[0].size_pct == pytest.approx(8, abs=0.5)


def test_drift_is_told_from_a_step():
    found = find_changes(YEARS, WOBBLE * 0.994 ** np.arange(14))
    assert (found.kind, found.steps) == ("drift", ())
    assert found.drift_pct_per_year == pytest.approx(-0.6, abs=0.05)


def test_five_years_are_too_few():
    assert find_changes(YEARS[:5], np.array([1, 1, 1, 2, 2.0])).kind == "too short"


@pytest.fixture(scope="module")
def three():
    return stations(3, years=8)


@pytest.mark.parametrize("broken", range(3))
def test_three_stations_name_the_one_that_broke(three, broken):
    records = [scaled(one, 1.08, "2005") if n == broken else one for n, one in enumerate(three)]
    (found,) = check_stations(align(records, "hour")).breaks
    assert (found.station, found.named, found.changes.since_year) == ("abc"[broken], True, 2005)


def test_two_stations_blame_neither(three):
    (found,) = check_stations(align([three[0], scaled(three[1], 1.08, "2005")], "hour")).breaks
    assert not found.named
    assert check_stations(align(three, "hour")).breaks == ()
