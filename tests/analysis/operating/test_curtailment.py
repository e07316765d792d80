import numpy as np
import pytest
from pytest import approx

from support.meters import TRUE_KWH, assessed
from support.operating import record, severities, text_of
from windyield.analysis.operating.curtailment import expected_curtailment


@pytest.mark.parametrize(
    ("curtailed", "mean", "expected", "sd"),
    [
        ([5] * 24, 5, 5, 0),
        ([2] * 12 + [10] * 12, 6, 10, 2),
        ([10] * 12 + [2] * 12, 6, 2, 2),
        ([0] * 18 + [20] * 6, 5, 10, 10),  # It may go on as in the last six months.
        ([0] * 6 + [8] * 6 + [0] * 6 + [20] * 6, 7, 10, 12 - 6),
        ([0] * 12 + [1.1] * 12, 0.55, 0.55, 0),
        ([0] * 12 + [1.3] * 12, 0.65, 1.3, 0.325),
        ([0] * 22 + [60] * 2, 5, 5, 0),  # One event, lately or long ago.
        ([60] * 2 + [0] * 22, 5, 5, 0),
        ([40] * 3 + [0] * 21, 5, 0, 2.5),
        ([0] * 5 + [17] * 12, 12, 12, 0),  # Too short to compare.
        ([0] * 6 + [9] * 12, 6, 9, 1.5),
    ],
)
def test_a_new_level_of_curtailment_replaces_the_mean(curtailed, mean, expected, sd):
    found = expected_curtailment(np.array(curtailed, float), np.full(len(curtailed), 100.0))
    assert 100 * np.array([found.mean, found.expected, found.sd]) == approx([mean, expected, sd])


@pytest.mark.parametrize(("last", "severity"), [(0.12, 2), (0.02, 1)])
def test_the_p50_follows_curtailment_that_has_grown(last, severity):
    curtailed_kwh = TRUE_KWH * last * np.repeat([0, 0, 0.25, 0.5, 1], 12)
    result = assessed([record(TRUE_KWH - curtailed_kwh, TRUE_KWH, curtailed_kwh=curtailed_kwh)])
    free_kwh = assessed([record(TRUE_KWH, TRUE_KWH)]).p50_kwh
    assert result.p50_kwh == approx((1 - last) * free_kwh, rel=1e-3)
    assert severities(result.limitations)["curtailment-level"] == severity
    assert f"took {last:.1%} in the last" in text_of(result.limitations, "curtailment-level")
    (term,) = (each for each in result.uncertainty if each.id == "curtailment-level")
    assert term.sigma_pct == approx(100 * 0.65 * last / 2 / (1 - last), rel=0.05)


@pytest.mark.parametrize(
    ("years", "expected", "sd"),
    [
        ([[0] * 12, [9] * 12, [0] * 12, [0] * 6 + [20] * 6], 10, 10),
        ([[0] * 12, [20] * 12, [2] * 12], 2, 8 / 3),
        ([[0] * 12, [4] * 12, [6] * 6 + [14] * 6], 10, 10 - 6),
        ([[5] * 12, [5] * 10 + [65] * 2, [6] * 12], 26 / 3, 0),
    ],
)
def test_the_last_year_is_compared_with_all_before_and_its_rise_with_the_one_before(
    years, expected, sd
):
    found = expected_curtailment(np.ravel(years) / 100, np.ones(12 * len(years)))
    assert (100 * found.expected, 100 * found.sd) == approx((expected, sd))
