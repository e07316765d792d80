import numpy as np
import pytest

from windyield.analysis.directions import NO_SECTOR, angle_difference, mean_direction, sector_of


def test_the_mean_of_350_and_10_is_north():
    assert mean_direction(np.array([350.0, 10.0, np.nan])) == 0


def test_weights_pull_the_mean():
    mean = mean_direction(np.array([0.0, 90.0]), np.array([1.0, np.sqrt(3)]))
    assert mean == pytest.approx(60)


@pytest.mark.parametrize("directions", [[90.0, 270.0], [np.nan], []])
def test_opposite_or_missing_directions_have_no_mean(directions):
    assert np.isnan(mean_direction(np.array(directions)))


def test_a_sector_includes_its_lower_edge():
    directions = np.array([345, 360, 0, 15, 344.9, np.nan])
    assert sector_of(directions, 12).tolist() == [0, 0, 0, 1, 11, NO_SECTOR]
    assert sector_of(directions, 1).tolist() == [0, 0, 0, 0, 0, NO_SECTOR]


def test_a_turn_takes_the_short_way():
    assert angle_difference(np.array([10.0, 350.0]), np.array([350.0, 10.0])).tolist() == [20, -20]
