from dataclasses import replace

import numpy as np
import pytest

from support.operating import (
    CANCELLING_SIGNS,
    MONTHS,
    TWO_YEARS,
    index,
    record,
    reference,
    repeating_reference,
    true_kwh,
    up_to,
)
from windyield.analysis.operating.months import classify_months
from windyield.common.errors import WindyieldError

WIND = reference()
TRUE_KWH = true_kwh(WIND)[-48:]


def uses_of(meter, wind=WIND, lumped=()):
    is_lumped = np.isin(np.arange(meter.months.size), lumped)
    return classify_months(meter, [wind], is_lumped).uses.tolist()


def opening_with(*shares):
    return TRUE_KWH * np.append(shares, np.ones(48 - len(shares)))


@pytest.mark.parametrize(
    ("share", "is_reported", "use"),
    [
        (0.91, False, "normal"),
        (0.89, False, "shortfall"),
        (0.71, True, "normal"),
        (0.69, True, "shortfall"),
        (1.49, False, "normal"),
        (1.51, False, "excess"),
    ],
)
def test_an_outlier_is_classed_by_its_share_of_the_expected_energy(share, is_reported, use):
    net = opening_with(share)
    assert uses_of(record(net, net if is_reported else None)) == [use] + ["normal"] * 47


@pytest.mark.parametrize(("size", "use"), [(4.03, "normal"), (4.09, "shortfall")])
def test_a_low_month_within_the_records_scatter_is_normal(size, use):
    # The limit is 2.5 × 1.4826 × √(24/20) = 4.06 times the median residual.
    wind, residuals_kwh = repeating_reference(), 30_000 * CANCELLING_SIGNS
    residuals_kwh[[0, 12]] *= size
    meter = record(true_kwh(wind, TWO_YEARS) + residuals_kwh, months=TWO_YEARS)
    assert uses_of(meter, wind)[12] == use


@pytest.mark.parametrize(
    ("share", "use"),
    [(-0.051, "invalid"), (-0.049, "standstill"), (0.49, "standstill"), (0.51, "invalid")],
)
def test_a_month_with_no_gross_energy_is_a_standstill_if_its_reading_is_near_zero(share, use):
    meter = replace(record(opening_with(share)), gross_kwh=opening_with(np.nan))
    assert uses_of(meter)[0] == use


def test_only_the_last_sixty_months_with_a_reference_count():
    uses = uses_of(record(true_kwh(WIND)[-65:]), up_to(WIND, "2020-11"))
    assert uses == ["old"] * 3 + ["normal"] * 60 + ["no reference"] * 2


def test_a_lumped_month_is_in_the_fit_only_if_it_is_otherwise_normal():
    found = classify_months(record(opening_with(1, 0.5, 0, 3)), [WIND], np.arange(48) < 4)
    assert found.uses[:5].tolist() == ["lumped", "shortfall", "standstill", "excess", "normal"]
    assert found.in_the_fit[:5].tolist() == [True, False, False, False, True]
    assert found.counted[:5].tolist() == [True, True, True, False, True]


def test_start_up_ends_at_the_first_month_with_80_pct_of_the_usual_net_energy():
    # The usual net energy is about 0.9 of the gross, so the limit is about 0.72 of that.
    meter = record(0.9 * opening_with(0.5, 0.77, 0.81, 0.5), TRUE_KWH, commissioned="2017-01")
    assert uses_of(meter)[:4] == ["start-up", "start-up", "normal", "normal"]


def test_start_up_ends_a_year_after_commissioning():
    uses = uses_of(record(opening_with(0, 0, 0), commissioned="2016-03"))
    assert uses[:3] == ["start-up", "start-up", "standstill"]


@pytest.mark.parametrize(
    ("empty", "is_reported", "start_up"), [(11, False, 0), (12, False, 14), (12, True, 0)]
)
def test_with_no_date_only_an_empty_first_year_shows_a_new_asset(empty, is_reported, start_up):
    net = opening_with(*[0] * empty, 0.3, 0.3)
    assert uses_of(record(net, net if is_reported else None)).count("start-up") == start_up


def test_with_no_date_the_first_output_counts_as_commissioning():
    meter = record(opening_with(*[0] * 12, *[0.1] * 14), opening_with(*[0] * 12))
    meter = replace(meter, downtime_reported=np.arange(48) >= 12)
    assert uses_of(meter).count("start-up") == 24


def test_twelve_usable_months_are_needed():
    assert uses_of(record(TRUE_KWH[-12:])) == ["normal"] * 12
    with pytest.raises(WindyieldError, match=r"T1 has 11 months .* node, and 12 are needed. Load"):
        uses_of(record(TRUE_KWH[-11:]))
    with pytest.raises(WindyieldError, match=r"14 reported months in all \(no reference: 14\)"):
        uses_of(record(TRUE_KWH[-14:]), WIND.where(MONTHS[12] > MONTHS))


def test_start_up_months_do_not_count_towards_the_twelve():
    net = TRUE_KWH[-13:] * np.array([0.2, 0.2] + [1] * 11)
    with pytest.raises(WindyieldError, match=r"has 11 months.*start-up: 2"):
        uses_of(record(net, TRUE_KWH[-13:], commissioned="2019-12"))


@pytest.mark.parametrize(("size", "use"), [(4.25, "normal"), (4.31, "shortfall")])
def test_the_scatter_allows_for_the_reference_with_the_most_terms(size, use):
    # An LTM index has six terms, so the limit is 2.5 × 1.4826 × √(24/18) = 4.28 median residuals.
    wind = index(1 + 0.25 * np.cos(np.arange(240) * np.pi / 6))
    residuals_kwh = 30_000 * CANCELLING_SIGNS
    residuals_kwh[[0, 12]] *= size
    meter = record(true_kwh(wind, TWO_YEARS) + residuals_kwh, months=TWO_YEARS)
    found = classify_months(meter, [wind, replace(wind, from_ltm=True)], np.zeros(24, bool))
    assert found.uses[12] == use
