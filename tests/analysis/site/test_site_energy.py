import pytest

from windyield.analysis.site.fractions import as_fractions
from windyield.analysis.site.losses import (
    Loss,
    metered_losses,
    net_of,
    site_losses,
    total_loss_pct,
    waterfall,
)
from windyield.analysis.site.terms import INTER_ANNUAL, make_term, with_given
from windyield.analysis.site.uncertainty import horizon, horizons

METER = make_term("meter", 3.0, "generic")
MODEL = make_term("instruments", 4.0, "calculated")
WIND = make_term(INTER_ANNUAL, 12.0, "calculated")


def bases(losses):
    return {loss.category: loss.basis for loss in losses}


def test_losses_compound():
    losses = site_losses({"wake": 10.0, "availability": 20.0})
    assert net_of(1000, losses) == pytest.approx(720)
    assert total_loss_pct(losses) == pytest.approx(28)
    assert [lost for _, lost, _ in waterfall(1000, losses)] == pytest.approx([100, 180, 0, 0, 0, 0])


def test_a_table_is_used_as_given_and_the_rest_is_not_considered():
    assert list(bases(site_losses({"electrical": 2.0})).values()).count("not considered") == 5
    assert total_loss_pct(site_losses({})) == 0


def test_with_no_table_the_generic_set_is_marked_and_one_turbine_has_no_wake():
    farm, single = site_losses(None, turbines=4), site_losses(None, turbines=1)
    assert set(bases(farm).values()) == {"generic"}
    assert net_of(1, farm) == pytest.approx(0.94 * 0.965 * 0.98 * 0.98 * 0.99)
    assert net_of(1, single) == pytest.approx(0.965 * 0.98 * 0.98 * 0.99)


def test_given_goes_before_known_and_known_before_generic():
    known = [
        Loss("availability", 10.0, "calculated"),
        Loss("availability", 10.0, "calculated"),
        Loss("wake", 0.0, "included"),
    ]
    wake, availability, electrical, *_ = site_losses(None, known, turbines=4)
    assert (wake.loss_pct, electrical.basis) == (0, "generic")
    assert availability.loss_pct == pytest.approx(19)
    availability = site_losses({"availability": 3.0}, known)[1]
    assert (availability.loss_pct, availability.basis) == (3, "given")
    assert "19.0%" in availability.note


def test_only_the_annual_term_shrinks():
    levels = horizons(1000, [METER, MODEL, WIND])
    assert levels[1].sigma_pct == pytest.approx(13)
    assert levels[10].sigma_pct == pytest.approx((25 + 14.4) ** 0.5)
    assert levels[20].sigma_pct == pytest.approx((25 + 7.2) ** 0.5)
    one = levels[1]
    assert (one.p75_kwh, one.p90_kwh, one.p99_kwh) == pytest.approx((912.38, 833.34, 697.62))


def test_no_level_is_negative():
    assert horizons(1000, [make_term("meter", 60.0, "given")])[1].p99_kwh == 0


def test_a_given_uncertainty_replaces_its_category_alone():
    terms = with_given([METER, MODEL, WIND], {"measurement": 1.0, "future_variability": 2.0})
    assert [(term.sigma_pct, term.annual) for term in terms] == [(1, False), (12, True), (2, False)]
    assert "5.0%" in terms[0].note
    yearly = with_given([METER, WIND], {"year_to_year": 4.0})
    assert horizons(1, yearly)[1].sigma_pct == pytest.approx(5)
    assert horizons(1, yearly)[10].sigma_pct == pytest.approx((9 + 1.6) ** 0.5)


def test_the_tail_deepens_only_the_levels_below_the_p90():
    machines = make_term("breakdowns", 6, "generic")
    level = horizon(100, [machines, make_term("meter", 8, "generic")], 0, years=1)
    # σ is 10%, and 36% of its variance has the tail of 3.
    by_hand = (100 - 6.74, 100 - 12.82, 100 - 23.26 - 10 * 3 * 0.36 * 1.044**2)
    assert (level.p75_kwh, level.p90_kwh, level.p99_kwh) == pytest.approx(by_hand)


def test_the_doubt_about_degradation_grows_to_the_middle_of_the_period():
    rate = make_term("degradation", 1, "generic", growth_pct=0.5)
    assert [horizon(100, [rate], -1, years).sigma_pct for years in (1, 21)] == [1, 6]
    assert with_given([rate], {"plant_performance": 4})[0] == rate


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ({"wake": 0.06, "electrical": 0.02, "curtailment": 0}, {"wake": 6, "electrical": 2}),
        ({"wake": 6, "availability": 0.03}, {"availability": 3}),
        ({"wake": 0.94, "availability": 0.97}, {"wake": 6, "availability": 3}),
        ({"wake": 6, "environmental": 0.2, "electrical": 0.9}, {}),
        ({"environmental": 0.5}, {}),
    ],
)
def test_fractions_are_told_from_small_losses(given, meant):
    assert as_fractions(given) == pytest.approx(meant)


def test_a_given_loss_is_added_to_icing_that_a_meter_has_suffered():
    losses, overruled = metered_losses(
        {"environmental": 1}, [Loss("environmental", 10, "calculated")]
    )
    assert (losses[0].loss_pct, overruled) == (pytest.approx(10.9), [])
