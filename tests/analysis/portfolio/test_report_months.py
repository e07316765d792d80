from datetime import date

import numpy as np

from windyield.analysis.portfolio.report_months import months_to_report

NEWEST = np.datetime64("2024-06")


def due(complete=None, last_reported=None, corrected=()):
    months = months_to_report(
        NEWEST, complete and np.datetime64(complete), last_reported, map(np.datetime64, corrected)
    )
    return [str(month) for month in months]


def test_a_first_run_reports_the_newest_month_and_the_newest_complete_one():
    assert due() == ["2024-06"]
    assert due(complete="2024-03") == ["2024-03", "2024-06"]


def test_a_later_run_adds_the_months_in_between_and_the_corrected_ones():
    found = due(last_reported=date(2024, 3, 1), corrected=["2023-11"])
    assert found == ["2023-11", "2024-04", "2024-05", "2024-06"]


def test_only_twelve_months_before_the_newest_are_caught_up():
    found = due(last_reported=date(2020, 1, 1))
    assert (found[0], len(found)) == ("2023-06", 13)
