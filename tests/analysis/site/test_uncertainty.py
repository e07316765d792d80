"""Terms, their totals and the exceedance levels, by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from windyield.analysis.site.fleet_experience import EXPERIENCE, new_site_terms
from windyield.analysis.site.terms import CATALOGUE, INTER_ANNUAL, in_energy, make_term, with_given
from windyield.analysis.site.uncertainty import (
    exceeded_kwh,
    horizon,
    horizons,
    total_sigma_pct,
    total_tail_share,
    year_by_year,
)
from windyield.analysis.site.variability import (
    WholeYears,
    variability,
    whole_years,
    yearly_wind_terms,
)

METER = make_term("meter", 3.0, "generic")
MODEL = make_term("instruments", 4.0, "calculated")
WIND = make_term(INTER_ANNUAL, 12.0, "calculated")


def test_only_the_annual_term_shrinks():
    levels = horizons(1000, [METER, MODEL, WIND])
    assert levels[1].sigma_pct == approx(13)
    assert levels[10].sigma_pct == approx((25 + 14.4) ** 0.5)
    assert levels[20].sigma_pct == approx((25 + 7.2) ** 0.5)
    one = levels[1]
    assert (one.p75_kwh, one.p90_kwh, one.p99_kwh) == approx((912.38, 833.34, 697.62))


def test_no_level_is_negative():
    assert horizons(1000, [make_term("meter", 60.0, "given")])[1].p99_kwh == 0


def test_a_given_uncertainty_replaces_its_category_alone():
    terms = with_given([METER, MODEL, WIND], {"measurement": 1.0, "future_variability": 2.0})
    assert [(term.sigma_pct, term.annual) for term in terms] == [(1, False), (12, True), (2, False)]
    assert "5.0%" in terms[0].note
    yearly = with_given([METER, WIND], {"year_to_year": 4.0})
    assert horizons(1, yearly)[1].sigma_pct == approx(5)
    assert horizons(1, yearly)[10].sigma_pct == approx((9 + 1.6) ** 0.5)


def test_the_tail_deepens_only_the_levels_below_the_p90():
    machines = make_term("breakdowns", 6, "generic")
    level = horizon(100, [machines, make_term("meter", 8, "generic")], 0, years=1)
    # σ is 10%, and 36% of its variance has the tail of 3.
    by_hand = (100 - 6.74, 100 - 12.82, 100 - 23.26 - 10 * 3 * 0.36 * 1.044**2)
    assert (level.p75_kwh, level.p90_kwh, level.p99_kwh) == approx(by_hand)


def test_the_uncertainty_of_degradation_grows_to_the_middle_of_the_period():
    rate = make_term("degradation", 1, "generic", growth_pct=0.5)
    assert [horizon(100, [rate], -1, years).sigma_pct for years in (1, 21)] == [1, 6]
    assert with_given([rate], {"plant_performance": 4})[0] == rate


def test_the_tail_falls_with_the_root_of_the_years():
    # A lasting term keeps its σ of 10%, and over four years its tail is 3 / √4.
    level = horizon(100, [make_term("loss-level", 10, "calculated")], 0, years=4)
    assert level.tail == approx(1.5)
    assert level.p99_kwh == approx(100 - 23.26 - 10 * 1.5 * 1.044**2)


def test_with_no_uncertainty_every_level_is_the_p50():
    level = horizons(100, [])[20]
    assert (level.p50_kwh, level.p99_kwh, level.tail) == (100, 100, 0)
    assert exceeded_kwh(100, 10, z=2) == approx(80)


def test_a_horizons_p50_is_the_mean_of_its_degrading_years():
    assert horizon(100, [], -10, years=3).p50_kwh == approx((100 + 90 + 81) / 3)
    assert horizon(100, [], -10, years=2, after_years=1).p50_kwh == approx((90 + 81) / 2)
    assert list(horizons(100, [])) == [1, 10, 20]


def test_each_single_year_has_degraded_and_grown_less_certain():
    rate = make_term("degradation", 0, "generic", growth_pct=2)
    years = year_by_year(100, [rate], -10)
    assert [each.year for each in years] == list(range(1, 21))
    assert (years[0].p50_kwh, years[0].p90_kwh) == (100, 100)
    assert (years[2].p50_kwh, years[2].p90_kwh) == approx((81, 81 * (1 - 1.282 * 0.04)))


def test_a_period_begins_now_unless_it_is_said_otherwise():
    terms = [make_term("degradation", 3, "generic", growth_pct=1), MODEL]
    assert terms[0].over(1) == 3
    assert (total_sigma_pct(terms, 1), total_tail_share(terms, 1)) == approx((5, 9 / 25))


def test_each_term_behaves_as_the_manual_says():
    terms = [make_term(name, 1, "generic") for kinds in CATALOGUE.values() for name in kinds]
    assert len({x.id for x in terms}) == len({x.name for x in terms}) == len(terms)
    assert {x.id for x in terms if x.annual} == {INTER_ANNUAL, "yearly-scatter", "breakdowns"}
    breakdowns = {"breakdowns", "loss-level", "output-step"}
    tails = {x.id: x.tail_share for x in terms if x.tail_share}
    assert tails == dict.fromkeys(breakdowns | {"degradation"}, 1)
    assert {x.id for x in terms if x.between_sites == "independent"} == {
        *breakdowns,
        "doubtful-meters",
        "wind-direction",
    }
    assert {x.id for x in terms if x.between_sites == "as the wind"} == {
        INTER_ANNUAL,
        "long-term-mean",
        "long-term-length",
        "regression",
        "yearly-scatter",
    }


def test_a_given_yearly_figure_keeps_the_tail_of_what_it_replaces():
    (given,) = with_given([make_term("breakdowns", 5, "generic"), WIND], {"year_to_year": 4})
    assert (given.id, given.basis, given.tail_share) == (INTER_ANNUAL, "given", approx(25 / 169))
    assert "13.0%" in given.note


def test_a_given_category_is_a_lasting_term_of_its_own():
    rate = make_term("degradation", 0, "generic", growth_pct=1)
    given, kept = with_given([rate], {"historical_wind": 2})
    assert (kept, given.id, given.name) == (rate, "historical-wind", "Historical wind")
    assert (given.over(20), given.note, given.between_sites) == (2, "", "shared")
    assert given.label == "historical wind"


@pytest.mark.parametrize(("sensitivity", "sigma_pct"), [(2, 6), (-1, 3), (0.1, 1.5)])
def test_speed_becomes_energy_through_a_sensitivity_of_at_least_a_half(sensitivity, sigma_pct):
    (term,) = in_energy([METER], sensitivity)
    assert (term.sigma_pct, term.speed_pct) == (sigma_pct, 3)


def test_a_new_site_has_the_fleets_breakdowns_and_degradation():
    breakdowns, degradation = new_site_terms(turbines=4, rate_pct=EXPERIENCE.rate_pct)
    assert breakdowns.sigma_pct == approx(math.hypot(5 / 2, 1))
    # The middle of ten years is 4.5 years after the first.
    assert (degradation.over(1), degradation.over(10)) == approx((0, 0.6 * 4.5))
    assert degradation.note.startswith("−0.50% ± 0.60%")


def years(*energies_kwh):
    return WholeYears(2000 + np.arange(len(energies_kwh)), np.array(energies_kwh, float))


def test_only_whole_calendar_years_count():
    months = np.arange("2000-02", "2003-03", dtype="datetime64[M]")
    found = whole_years(months, np.full(months.size, 2.0))
    assert (found.years.tolist(), found.energy_kwh.tolist()) == ([2001, 2002], [24, 24])


def test_ten_years_measure_the_variability_however_small():
    wind = variability([years(*[99, 101] * 5)])
    assert (wind.yearly_sd, wind.whole_years) == (approx(0.01 * math.sqrt(10 / 9)), 10)
    assert not wind.is_default


def test_fewer_years_vary_by_at_least_4_pct_of_speed():
    calm = years(*[100] * 9)
    assert variability([calm]).yearly_sd == approx(0.08)
    assert variability([calm], sensitivity=1.5).yearly_sd == approx(0.06)
    assert variability([years(*[100] * 10), calm]).is_default
    for too_few in ([], [years(100)], [years(0, 0)]):
        assert variability(too_few).yearly_sd == approx(0.08)
    assert variability([]).whole_years == 0
    assert variability([years(90, 110)]).yearly_sd == approx(0.1 * math.sqrt(2))


def test_several_references_give_the_mean_of_their_variances():
    wind = variability([years(90, 100, 110), years(80, 100, 120)])
    assert wind.yearly_sd == approx(math.sqrt((0.01 + 0.04) / 2))


def test_the_long_term_mean_is_as_uncertain_as_one_year_over_the_root_of_the_years():
    terms = yearly_wind_terms(variability([years(80, 100, 120)]), "", long_term_years=16)
    assert [(x.id, x.sigma_pct, x.basis, x.speed_pct) for x in terms] == [
        (INTER_ANNUAL, approx(20), "calculated", None),
        ("long-term-mean", approx(5), "calculated", None),
    ]
    terms = yearly_wind_terms(variability([]), "", long_term_years=4)
    assert [(x.sigma_pct, x.basis, x.speed_pct) for x in terms] == [
        (8, "generic", 4),
        (4, "generic", 2),
    ]
