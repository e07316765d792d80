import numpy as np
import pytest
from pytest import approx

from support.operating import MONTHS, index, month, months_from
from windyield.analysis.months import hours_in
from windyield.analysis.operating.long_term import (
    long_term_months,
    mean_year_weights,
    shifted_to_normal,
)
from windyield.common.errors import WindyieldError


@pytest.mark.parametrize(
    ("limits", "span"),
    [
        ({}, ("2011-01", "2020-12")),
        ({"long_term_to": "2015-06"}, ("2005-07", "2015-06")),
        ({"long_term_from": "2003-02"}, ("2003-02", "2020-12")),
        ({"long_term_from": "2003-02", "long_term_to": "2004-01"}, ("2003-02", "2004-01")),
    ],
)
def test_the_long_term_is_the_last_years_unless_the_user_limits_it(limits, span):
    months = long_term_months(index(1, **{name: month(x) for name, x in limits.items()}), 10)
    assert (str(months[0]), str(months[-1])) == span


@pytest.mark.parametrize(("last", "found"), [("2001-11", 11), ("1999-01", 0)])
def test_a_long_term_needs_every_calendar_month(last, found):
    with pytest.raises(WindyieldError, match=f"node has {found} of the year's 12"):
        long_term_months(index(1, long_term_to=month(last)), 10)


def test_a_mean_year_has_8766_hours_however_often_each_month_occurs():
    months = months_from("2020-01", 14)
    hours = mean_year_weights(months) * hours_in(months)
    # January and February occur twice, and February has 28.25 days.
    assert hours == approx([372, 339, 744, 720, 744, 720, 744, 744, 720, 744, 720, 744, 372, 339])
    assert hours.sum() == approx(8766)


@pytest.mark.parametrize(
    ("months", "from_ltm", "shift_pct"), [(119, True, -10), (120, True, 0), (119, False, 0)]
)
def test_only_an_ltm_index_of_under_ten_years_is_shifted_to_100(months, from_ltm, shift_pct):
    windy = index(110 / hours_in(MONTHS[:months]), MONTHS[:months], from_ltm=from_ltm)
    # The mean month has 730.5 hours.
    assert shifted_to_normal(windy).level - windy.level == approx(
        np.full(months, shift_pct / 730.5)
    )
