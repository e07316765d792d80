import pytest

from windyield.analysis.site.losses import Loss, net_of, site_losses, total_loss_pct, waterfall
from windyield.analysis.site.uncertainty import Term, horizons, with_given

METER = Term("measurement", "Meter", 3.0, "generic")
MODEL = Term("measurement", "Model", 4.0, "calculated")
WIND = Term("future_variability", "Yearly wind", 12.0, "calculated", annual=True)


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
    assert horizons(1000, [Term("measurement", "Wild", 60.0, "given")])[1].p99_kwh == 0


def test_a_given_uncertainty_replaces_its_category_alone():
    terms = with_given([METER, MODEL, WIND], {"measurement": 1.0, "future_variability": 2.0})
    assert [(term.sigma_pct, term.annual) for term in terms] == [(1, False), (12, True), (2, False)]
    assert "5.0%" in terms[0].note
    yearly = with_given([METER, WIND], {"year_to_year": 4.0})
    assert horizons(1, yearly)[1].sigma_pct == pytest.approx(5)
    assert horizons(1, yearly)[10].sigma_pct == pytest.approx((9 + 1.6) ** 0.5)
