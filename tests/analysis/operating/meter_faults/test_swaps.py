import numpy as np
import pytest
from pytest import approx

from support.meters import AT, assessed, corrected, meters, readings
from support.operating import text_of

A, B, C = readings()


@pytest.mark.parametrize("first", [20, 50, 56])
@pytest.mark.parametrize(("size", "others"), [(1.25, [C]), (2.5, [C]), (1.5, [])])
def test_swapped_meters_keep_their_sum_and_the_p50(size, others, first):
    pair = np.array([A, size * B])
    farm = meters([*np.where(first > AT, pair, pair[::-1]), *others])
    found, codes = corrected(farm)
    assert codes == ["meter-swap"]
    assert found[0].net_kwh + found[1].net_kwh == approx(pair.sum(axis=0))
    assert assessed(farm).p50_kwh == approx(assessed(meters([*pair, *others])).p50_kwh, rel=0.005)


@pytest.mark.parametrize("others", [[C], []])
@pytest.mark.parametrize("factor", [0.64, 1.5])
def test_a_step_of_one_turbine_alone_is_no_swap(factor, others):
    assert corrected(meters([A, 1.25 * B * np.where(AT < 45, 1, factor), *others]))[1] == []


def test_a_brief_rise_that_is_undone_is_not_the_level():
    result = assessed(meters([A * np.where((AT > 50) & (AT < 55), 1.3, 1)]))
    assert result.p50_kwh == approx(assessed(meters([A])).p50_kwh, rel=0.03)


def test_a_recent_rise_is_not_called_a_fall():
    result = assessed(meters([A * np.where(AT < 56, 1, 1.3)]))
    assert "fall" not in text_of(result.limitations, "output-step")


def test_a_turbine_that_holds_while_the_others_fall_has_not_risen():
    factors = np.where(AT < 45, 1, [[0.6], [1], [0.8]])
    assert corrected(meters(factors * [A, B, C]))[1] == []
