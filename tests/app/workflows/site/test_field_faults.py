"""No everyday fault gives a confident wrong P50, and sound data gets no warning."""

import pytest

from support.field_faults import CASES, assessor, shortcomings, warned

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def assess():
    with assessor(seed=1) as assess, pytest.MonkeyPatch.context() as patch:
        # The methods side by side change no number, and take most of the time.
        patch.setattr("windyield.analysis.mcp.correction.compare", lambda *_: ())
        yield assess


def text_of(result, code):
    return next(each.text for each in result.limitations if each.code == code)


@pytest.mark.parametrize("name", CASES)
def test_a_fault_is_mended_or_allowed_for(assess, name):
    result, truth_kwh = assess(name)
    assert list(shortcomings(CASES[name], result, truth_kwh)) == []


def test_a_limited_long_term_need_not_hold_the_campaign(assess):
    result, _ = assess("sound mast", long_term_from="2011", long_term_to="2020")
    assert [each.year for each in result.details.turbine.years] == list(range(2011, 2021))
    assert result.details.long_term.concurrent_periods > 8700
    assert warned(result) == set()


def test_a_meters_record_and_long_term_can_be_limited(assess):
    result, truth_kwh = assess(
        "extension", record_from="2020-05", long_term_from="2010", long_term_to="2021"
    )
    aep = result.details.assessment
    assert (str(aep.first_month), aep.output_steps, warned(result)) == ("2020-05-01", (), set())
    assert (aep.references[0].first_month.year, aep.references[0].last_month.year) == (2010, 2021)
    assert result.p50_kwh == pytest.approx(truth_kwh, rel=0.03)


def test_a_given_loss_never_raises_a_meters_p50(assess):
    plain, _ = assess("lasting curtailment")
    lower, _ = assess("lasting curtailment", losses_pct={"curtailment": 1})
    higher, _ = assess("lasting curtailment", losses_pct={"curtailment": 30})
    assert higher.p50_kwh < lower.p50_kwh == pytest.approx(plain.p50_kwh)
    assert "is less than the" in text_of(lower, "loss-below-record")


def test_settings_beyond_physics_are_serious(assess):
    result, _ = assess(
        "sound mast", rotor_diameter_m=56, energy_uncertainty_pct={"measurement": 0.04}
    )
    assert {"beyond-physics", "fractions"} <= {
        x.code for x in result.limitations if x.severity == 3
    }
    assert "given" not in {term.basis for term in result.uncertainty}


def test_a_step_in_the_last_year_is_not_taken_for_wind(assess):
    stepped, sound = (
        assess(name)[0].details.recent_total for name in ("noise mode for 7 months", "sound meter")
    )
    assert stepped.wind_pct == pytest.approx(sound.wind_pct, abs=1.5)
