import numpy as np

from windyield.analysis.directions import NO_SECTOR, angle_difference, direction_of, sector_of


def test_the_sum_of_350_and_10_points_to_0_and_not_360():
    radians = np.radians([[350.0], [10.0]])
    assert direction_of(np.sin(radians).sum(axis=0), np.cos(radians).sum(axis=0)) == 0


def test_a_sector_includes_its_lower_edge():
    directions = np.array([345, 360, 0, 15, 344.9, np.nan])
    assert sector_of(directions, 12).tolist() == [0, 0, 0, 1, 11, NO_SECTOR]
    assert sector_of(directions, 1).tolist() == [0, 0, 0, 0, 0, NO_SECTOR]


def test_a_turn_takes_the_short_way():
    assert angle_difference(np.array([10.0, 350.0]), np.array([350.0, 10.0])).tolist() == [20, -20]
