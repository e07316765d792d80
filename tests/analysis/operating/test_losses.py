from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.operating import exact_model
from windyield.analysis.operating.degradation import estimate_degradation, remaining_share
from windyield.analysis.operating.losses import blend_basis, degradation_basis, list_losses
from windyield.analysis.operating.model import LossShares
from windyield.analysis.operating.results import DriftResult
from windyield.analysis.site.fleet_experience import EXPERIENCE

FLEETS = replace(EXPERIENCE, rate_pct=-0.5, rate_sd_pct=0.5, wander_pct=4)
TWO_YEARS_AT_1_PCT = DriftResult(0, 1, -1, 0.5, 2)


def degradation(trend, leverage):
    model = exact_model()
    history = replace(model.history, trend=trend, leverage=leverage)
    scatter = replace(model.scatter, yearly=0.03)
    return estimate_degradation(
        replace(model, history=history, scatter=scatter, years_ahead=2.5), FLEETS
    )


def losses(shares, estimated_from=""):
    model = exact_model()
    meter = replace(model.record, estimated_from=estimated_from)
    found = list_losses(replace(model, losses=shares, record=meter), TWO_YEARS_AT_1_PCT)
    return {each.category: each for each in found}


def test_the_own_trend_and_the_fleets_rate_weigh_by_their_precision():
    # A year scatters by √(3² + 4²) = 5%, so the trend has ±5/20%: weight 16 against the fleets' 4.
    found = degradation(-0.02, 20)
    assert (found.measured_pct, found.measured_sd_pct, found.years) == approx((-2, 0.25, 2.5))
    assert found.rate_pct == approx((16 * -2 + 4 * -0.5) / 20)
    assert found.rate_sd_pct == approx(20**-0.5)


def test_a_rise_is_not_carried_forward():
    assert (degradation(0.02, 20).measured_pct, degradation(0.02, 20).rate_pct) == approx((2, 0))


def test_with_no_trend_of_its_own_an_asset_has_the_fleets_rate():
    found = degradation(0, 0)
    assert (found.rate_pct, found.rate_sd_pct) == approx((-0.5, 0.5))
    assert np.isnan([found.measured_pct, found.measured_sd_pct]).all()


def test_degradation_compounds():
    assert remaining_share(TWO_YEARS_AT_1_PCT) == approx(0.99 * 0.99)


def test_each_loss_takes_its_share_of_what_the_earlier_ones_leave():
    found = losses(LossShares(downtime=0.15, unreported=0.05, curtailment=0.18, icing=0.08))
    assert {name: (each.loss_pct, each.basis) for name, each in found.items()} == {
        "wake": (0, "included"),
        "availability": (approx(20), "calculated"),
        "electrical": (0, "included"),
        "turbine_performance": (approx(1.99), "generic"),
        "environmental": (approx(100 * 8 / 80), "calculated"),
        "curtailment": (approx(100 * 18 / 72), "calculated"),
    }
    assert "Reported downtime 15.0%, and unexplained shortfalls 5.0%" in found["availability"].note
    assert "Degradation of 1.00% a year" in found["turbine_performance"].note


def test_a_loss_that_is_not_reported_is_included_in_the_meter():
    found = losses(LossShares(0.1, 0, 0, 0), "SCADA")
    for category in ("environmental", "curtailment"):
        assert (found[category].loss_pct, found[category].basis) == (0, "included")
    assert "estimated from SCADA, 10.0%" in found["availability"].note


@pytest.mark.parametrize(("rate_sd_pct", "basis"), [(0.42, "calculated"), (0.43, "generic")])
def test_degradation_is_generic_while_the_fleets_rate_weighs_more(rate_sd_pct, basis):
    # The weights are equal at 0.6 / √2 = 0.424.
    assert degradation_basis(replace(TWO_YEARS_AT_1_PCT, rate_sd_pct=rate_sd_pct)) == basis


def test_an_even_blend_counts_as_calculated():
    assert blend_basis(0.5) == "calculated"
