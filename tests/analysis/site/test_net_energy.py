"""From an estimate to a site's result, by hand."""

import math

import pytest
from pytest import approx

from support.planned_sites import severities, sizes, text_of
from windyield import WindyieldError
from windyield.analysis.farm.results import TurbineEnergy
from windyield.analysis.limitations import CAUTION, NOTE, SERIOUS, Limitation
from windyield.analysis.site.assumptions import SiteAssumptions
from windyield.analysis.site.losses import Loss, site_losses
from windyield.analysis.site.net_energy import site_result
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.terms import INTER_ANNUAL, make_term

WAKE = [Loss("wake", 10, "given")]
TERMS = [make_term("instruments", 4, "generic"), make_term(INTER_ANNUAL, 8, "calculated")]
MEASURED_RATE = make_term("degradation", 0, "calculated", growth_pct=0.2)


def estimate(**changes):
    plain = {"kind": "pre-construction", "gross_kwh": 1e7, "losses": WAKE, "terms": TERMS}
    return SiteEstimate(**plain | changes)


def result(found=None, **assumptions):
    return site_result("s", SiteAssumptions(**assumptions), found or estimate())


def test_a_new_sites_p_values():
    found = result(turbines=4, rated_kw=1000)
    assert (found.gross_kwh, found.loss_pct, found.p50_kwh) == approx((1e7, 10, 9e6))
    assert (found.rated_kw, found.capacity_factor_pct) == approx((4000, 100 * 9e6 / 4000 / 8766))
    assert (found.degradation_pct_per_year, found.degradation_basis) == (0.5, "generic")
    # Four turbines' breakdowns have the variance 5²/4 + 1, and degradation is ±0.6% × 4.5 years.
    sigma_pct = math.sqrt(4**2 + (8**2 + 7.25) / 10 + 2.7**2)
    p50_kwh = 9e6 * (1 - 0.995**10) / 0.005 / 10
    assert found.horizons[10].p90_kwh == approx(p50_kwh * (1 - 1.282 * sigma_pct / 100))
    assert found.by_year[1].p50_kwh == approx(9e6 * 0.995)
    assert found.summary == (
        "The site is expected to deliver 9.00 GWh in the first year. Over ten years it should "
        "average 8.80 GWh a year, with a 90% chance of more than 8.18 GWh.",
        "The uncertainty over ten years is 5.5% of the energy. Its largest source is "
        "“Instruments”, at 4.0%.",
        "The checks on the data raised no warning.",
    )


def test_a_site_is_one_turbine_of_unknown_power_unless_it_says_more():
    found = result()
    assert (found.name, found.rated_kw, found.capacity_factor_pct) == ("s", None, None)
    assert sizes(found.uncertainty)["breakdowns"] == approx(math.sqrt(26))
    assert result(estimate(rated_kw=3000), rated_kw=1000).rated_kw == 3000


def test_degradation_is_as_given_else_as_measured():
    metered = estimate(terms=[*TERMS, MEASURED_RATE], rate_pct=-1)
    found = result(metered)
    assert (found.degradation_pct_per_year, found.degradation_basis) == (1, "calculated")
    assert "breakdowns" not in sizes(found.uncertainty)
    given = result(metered, degradation_pct_per_year=2)
    assert (given.by_year[1].p50_kwh, given.degradation_basis) == (approx(9e6 * 0.98), "given")


def test_turbines_share_the_p50_as_the_wakes_leave_it():
    turbines = [
        TurbineEnergy(turbine_id=name, gross_kwh=5, net_kwh=net_kwh, ratio_source=source)
        for name, net_kwh, source in (("a", 4, "atlas"), ("b", 2, "layout"))
    ]
    found = estimate(per_turbine=turbines)
    assert [x.net_kwh for x in result(found).per_turbine] == approx([6e6, 3e6])
    assert found.has_atlas_ratios
    assert not estimate(per_turbine=turbines[1:]).has_atlas_ratios


def test_the_result_records_its_name_settings_and_inputs_but_no_time():
    row = {"file": "a.csv", "synthetic": True}
    found = site_result(
        "s",
        SiteAssumptions(),
        estimate(),
        name=" Ridge ",
        settings={"turbines": 1},
        inputs=[row | {"loaded_utc": "now"}],
    )
    assert (found.name, found.site, found.inputs) == ("Ridge", {"turbines": 1}, (row,))
    assert "synthetic-input" in severities(found.limitations)


def test_page_one_has_two_findings_and_the_worst_warning():
    limitations = [Limitation("n", NOTE), Limitation("c", CAUTION), Limitation("s", SERIOUS)]
    found = result(estimate(findings=["one", "two", "three"], limitations=limitations))
    assert (found.summary[1:-2], found.warnings) == (("one", "two"), ("s", "c"))
    assert found.summary[-1] == "Most serious warning: s"


def test_the_largest_source_is_that_over_ten_years():
    # 13% a year is 4.1% over ten years, just above the instruments' 4%.
    terms = [TERMS[0], make_term(INTER_ANNUAL, 13, "calculated")]
    assert "“Inter-annual variability”, at 4.1%" in result(estimate(terms=terms)).summary[1]


def test_no_energy_is_an_error():
    with pytest.raises(WindyieldError, match="no energy"):
        result(estimate(gross_kwh=0))
    assert result(estimate(gross_kwh=1)).p50_kwh == 0.9


def test_a_given_uncertainty_counts_unless_it_looks_like_a_fraction():
    found = result(uncertainty_pct={"measurement": 0.04, "year_to_year": 5})
    assert sizes(found.uncertainty) == {"instruments": 4, INTER_ANNUAL: 5, "degradation": 0}
    assert "measurement = 0.04" in text_of(found.limitations, "fractions")


def test_losses_that_look_like_fractions_become_an_uncertainty():
    found = result(losses_pct={"wake": 0.1, "availability": 0.2, "electrical": 0.05})
    assert sizes(found.uncertainty)["doubtful-losses"] == approx(100 * (1 - 0.9 * 0.8 * 0.95))
    text = text_of(found.limitations, "fractions")
    assert ("wake = 0.1, availability = 0.2" in text, "electrical" in text) == (True, False)
    assert "0.35%" in text


def rated_for(capacity_factor_pct):
    return {"rated_kw": 9e6 / 8766 / capacity_factor_pct * 100}


def uncertain_by(sigma_pct):
    return {"terms": [make_term("meter", sigma_pct, "given"), MEASURED_RATE], "rate_pct": 0}


def gross_per_m2(kwh_m2, turbines, **changes):
    return {"gross_kwh": kwh_m2 * turbines * math.pi * 25**2, **changes}


ROTORS = {"turbines": 2, "rotor_diameter_m": 50}
ROTOR = {"turbines": 1, "rotor_diameter_m": 50}


@pytest.mark.parametrize(
    ("changes", "assumptions", "expected"),
    [
        ({}, rated_for(5.1), {}),
        ({}, rated_for(64), {}),
        ({}, rated_for(4.9), {"implausible-energy": SERIOUS}),
        ({}, rated_for(66), {"implausible-energy": SERIOUS}),
        (uncertain_by(29), {}, {}),
        (uncertain_by(31), {}, {"large-uncertainty": CAUTION}),
        (gross_per_m2(3400, 2), ROTORS, {}),
        (gross_per_m2(3600, 2), ROTORS, {"beyond-physics": SERIOUS}),
        (gross_per_m2(3600, 2, kind="operating"), ROTORS, {"beyond-physics": SERIOUS}),
        (gross_per_m2(3600, 1), ROTOR, {"beyond-physics": SERIOUS}),
        (gross_per_m2(3600, 1, kind="operating"), ROTOR, {"beyond-physics": NOTE}),
        ({}, {"degradation_pct_per_year": 0.005}, {"fractions": SERIOUS}),
        ({}, {"degradation_pct_per_year": 0.03}, {}),
        ({}, {"degradation_pct_per_year": 0}, {}),
        ({"losses": site_losses({})}, {}, {"losses-not-considered": CAUTION}),
        ({"losses": site_losses({})}, {"turbines": 2}, {"losses-not-considered": SERIOUS}),
        ({"losses": site_losses({"wake": 5})}, {"turbines": 2}, {"losses-not-considered": CAUTION}),
        ({"losses": [Loss("electrical", 2.1, "generic")]}, {}, {"generic-losses": CAUTION}),
        ({"losses": [Loss("electrical", 1.9, "generic")]}, {}, {"generic-losses": NOTE}),
        ({"losses": [Loss("curtailment", 0, "generic")]}, {}, {}),
    ],
)
def test_each_check_begins_at_its_limit(changes, assumptions, expected):
    assert severities(result(estimate(**changes), **assumptions).limitations) == expected


def test_a_site_gives_a_loss_only_if_its_table_has_it():
    assert SiteAssumptions(losses_pct={"wake": 0}).gives_loss("wake")
    assert not SiteAssumptions().gives_loss("wake")
