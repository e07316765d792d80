"""What holds for every check."""

import numpy as np
import pytest
from pytest import approx

from support.meters import AT, WIND, assessed, corrected, meters, readings
from support.operating import exact_result, record, severities, text_of
from windyield.analysis.limitations import Limitation
from windyield.analysis.operating.meter_faults.findings import MeterFault, with_findings

A, B, C = ROWS = readings()
NAN = np.nan


@pytest.mark.parametrize("references", [[WIND], []])
@pytest.mark.parametrize("scale", [1e-8, 1])
@pytest.mark.parametrize(
    "rows",
    [
        [A.reshape(5, 12).cumsum(axis=1).ravel(), B, C],
        [np.where(AT < 36, A, A.reshape(5, 12).cumsum(axis=1).ravel()), B, C],
        [np.where(AT < 30, A, NAN), B, C, np.where(AT < 30, NAN, A)],
        [np.where(AT < 38, A, 0), B, C, np.where(AT < 30, 0, A)],
        [A, B, C, A + B + C],
        [np.where(AT < 58, A, 1000 * A), B, C],
    ],
)
def test_a_fault_is_mended_at_any_size_and_with_no_reference(rows, scale, references):
    found, codes = corrected(meters(scale * np.array(rows)), references)
    assert len(codes) == 1
    assert sum(each.net_kwh for each in found) / scale == approx(A + B + C)
    assert sum(each.gross_kwh for each in found) / scale == approx(A + B + C)


@pytest.mark.parametrize(("left", "severity"), [(0.87, 2), (0.65, 3)])
def test_a_fall_and_a_gap_are_found_at_any_size(left, severity):
    rows = [B * np.where(AT < 42, 1, left), B * 1.2, np.where(AT // 6 == 2, NAN, 0.8 * B)]
    result = assessed(meters(1e-7 * np.array(rows)))
    assert severities(result.limitations)["turbine-fall"] == severity
    assert f"A fell by {1 - left:.0%} in Jul 2019" in text_of(result.limitations, "turbine-fall")
    assert "C in 6 months" in text_of(result.limitations, "meter-gaps")
    (step,) = result.output_steps
    # The least noise is 2%, and the step has 24 months before it and 18 after.
    sigma_pct = 1.25 * 2 * (1 / 24 + 1 / 18) ** 0.5
    assert step.sigma_pct == approx(sigma_pct * left / (2 + left), rel=0.02)
    assert result.months[0].net_kwh == approx(3e-7 * B[0])


def test_doubt_widens_the_levels_up_to_the_whole_energy_and_leaves_the_p50s():
    sound = exact_result()
    result = with_findings(sound, [MeterFault(Limitation("Odd."), 70)] * 2)
    assert max(each.sigma_pct for each in result.uncertainty) == 100
    assert result.horizons[20].p50_kwh == approx(sound.horizons[20].p50_kwh, rel=1e-9)


@pytest.mark.parametrize("ratio", [0.94, 1.06])
def test_a_meter_that_is_6_pct_off_another_is_no_copy(ratio):
    assert corrected([record(A, position=(56, 9)), record(ratio * A)])[1] == []


def test_a_copy_over_six_months_may_be_offset_and_equal_meters_30_m_apart_are_two():
    copy = record(np.where(AT < 54, NAN, 0.98 * A))
    assert len(corrected([record(A, position=(56, 9)), copy])[0]) == 1
    assert len(corrected([record(A, position=(56, 9)), record(A, position=(56.00027, 9))])[0]) == 2
    assert len(corrected([record(A), copy])[0]) == 2


def test_a_successor_is_compared_with_the_year_on_either_side_of_the_change():
    old = np.where(AT < 30, np.where(AT < 20, 2 * A, A), NAN)
    new = np.where(AT < 30, NAN, np.where(AT < 38, A, 2 * A))
    assert corrected(meters([old, new]))[1] == ["meter-successor"]
