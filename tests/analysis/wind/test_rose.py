import numpy as np
import pytest

from windyield.analysis.wind.climate import by_sector


@pytest.mark.parametrize(("step_deg", "sectors"), [(10, 16), (22.5, 12), (10, 12)])
def test_coarse_directions_do_not_comb_an_even_rose(step_deg, sectors):
    directions = np.tile(np.arange(step_deg, 361, step_deg), 240)
    rose = by_sector(np.full(directions.size, 7.0), directions, sectors)
    assert [each.frequency_pct for each in rose] == pytest.approx(
        [100 / sectors] * sectors, abs=0.03
    )


def test_a_calm_is_in_no_sector():
    rose = by_sector(np.array([0.0, 5, 6]), np.array([0.0, 270, 270]), 4)
    assert [each.frequency_pct for each in rose] == [0, 0, 0, 100]
