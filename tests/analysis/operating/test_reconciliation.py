from dataclasses import replace
from datetime import date

from pytest import approx

from support.operating import exact_result
from windyield.analysis.operating.reconciliation import reconcile_with_gaep
from windyield.analysis.operating.results import OutputStep
from windyield.analysis.site.losses import Loss


def reconciled(gross_kwh, **changes):
    """From 1,000 kWh, through 1,010 on all years and 1,030 on fifteen, to a P50 of 900."""
    first = replace(exact_result().references[0], gross_all_years_kwh=1010, gross_kwh=1030)
    result = replace(
        exact_result(),
        references=(first, replace(first, station_id="b", label="ERA5", gross_kwh=0)),
        gross_kwh=gross_kwh,
        losses=(Loss("availability", 5, "calculated"), Loss("turbine_performance", 4, "generic")),
        p50_kwh=900,
        **changes,
    )
    return reconcile_with_gaep(result, 1000, 25, 0.9)


def test_the_steps_lead_from_the_published_figure_to_the_p50():
    found = reconciled(1029.5)
    assert (found.station_id, found.gaep_kwh, found.ltm_periods, found.r2) == (
        "node",
        1000,
        25,
        0.9,
    )
    # Before 4% of degradation, the net energy is 900 / 0.96 = 937.5.
    assert [step.change_kwh for step in found.steps] == approx([10, 20, -0.5, -92, -37.5])
    assert found.steps[0].reason.endswith("overlapping years")
    assert found.steps[1].reason.startswith("15 years")
    assert found.steps[2].reason == "The mean with 1 more reference (ERA5)"


def test_a_step_that_is_only_rounding_is_left_out():
    assert len(reconciled(1030 + 1e-7).steps) == 4


def test_a_lasting_step_in_output_is_named_as_a_cause():
    steps = [OutputStep(date(2019, 1, 1), -20, 9, is_lasting, 1) for is_lasting in (True, False)]
    assert "present level" in reconciled(1030, output_steps=steps).steps[0].reason
    assert "present level" not in reconciled(1030, output_steps=steps[1:]).steps[0].reason
