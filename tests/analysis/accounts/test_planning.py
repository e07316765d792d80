from datetime import date

from windyield.analysis.accounts.planning import TurbineHistory, plan_updates

DECADE = [date(year, month, 1) for year in range(2014, 2024) for month in range(1, 13)]
RUNNING = dict.fromkeys(DECADE, 500.0)


def plan(changed, energy_kwh=RUNNING, not_closed=()):
    found = plan_updates({"T": TurbineHistory(energy_kwh, changed, not_closed)})
    return {window: months["T"] for window, months in found.items()}


def test_a_new_month_is_read_with_the_year_before_it():
    assert plan(DECADE[-1:]) == {(date(2022, 12, 1), date(2023, 12, 1)): DECADE[-1:]}


def test_a_first_load_is_read_two_years_at_a_time():
    found = plan(DECADE)
    assert [x for months in found.values() for x in months] == DECADE
    assert (date(2015, 12, 1), date(2018, 1, 1)) in found
    assert len(found) == 5


def test_the_first_month_takes_its_curve_from_those_after_it():
    ((_, last),) = plan(DECADE[:1])
    assert last == date(2015, 2, 1)


def test_a_turbine_that_has_stood_for_long_is_read_back_to_when_it_ran():
    ((first, _),) = plan(DECADE[-1:], RUNNING | dict.fromkeys(DECADE[-20:], -3.0))
    assert first == date(2020, 12, 1)


def test_a_month_that_is_not_closed_is_tried_again_with_those_near_it():
    found = plan(DECADE[-1:], not_closed=[DECADE[0], DECADE[-3]])
    assert list(found.values()) == [[DECADE[-3], DECADE[-1]]]
