"""The flow model and the ruggedness index, on ground whose answer is known."""

import math

import numpy as np
import pytest

from windyield.analysis.terrain.flow import speed_factors
from windyield.analysis.terrain.ground import GroundGrid
from windyield.analysis.terrain.ruggedness import ruggedness_pct


def mapped(ground, cell_m=50, cells=400):
    grid = GroundGrid(-cell_m * cells / 2, -cell_m * cells / 2, cell_m, cells, cells)
    return grid, ground(*np.meshgrid(grid.easts_m, grid.norths_m)).astype(np.float32)


def speed_ups(ground, easts_m, height_m, **grid):
    places_m = np.array([(each, 0.0) for each in easts_m])
    heights_m = np.full(len(easts_m), height_m)
    return speed_factors(*mapped(ground, **grid), places_m, heights_m, 0.03) - 1


def test_flat_ground_has_no_speed_up():
    assert speed_ups(lambda x, y: 0 * x + 900, [0], 80) == pytest.approx(0, abs=1e-6)


def test_a_sinusoid_by_hand():
    # k = 1/400 m. The inner layer is 5 m deep, so the hub's own height stands in for it.
    crest = 20 / 400 * math.exp(-50 / 400) * (math.log(400 / 0.03) / math.log(50 / 0.03)) ** 2
    found = speed_ups(lambda x, y: 20 * np.cos(x / 400), [0, 200 * math.pi, 400 * math.pi], 50)
    # The waves end with the map, which shifts all three places a little, and alike.
    top, middle, bottom = found
    assert np.abs(middle).max() < 0.002
    shares = np.array([top - middle, middle - bottom])[:, [0, 45, 63, 270]] / crest
    assert shares == pytest.approx(np.array([[0, 0.5, 0.794, 1]] * 2), abs=0.005)


def test_directions_run_clockwise_from_north():
    # The crests run from north-west to south-east.
    (found,) = speed_ups(lambda x, y: 20 * np.cos((x + y) / 600), [0], 50)
    assert found[:180].argmax() == 45 and abs(found[135]) < 0.02 * found[45]


def test_high_above_a_ridge_the_flow_is_potential_flow():
    # Over h / (1 + (x/a)²), the speed-up above the crest is h a / (a + z)².
    found = speed_ups(lambda x, y: 200 / (1 + (x / 1000) ** 2), [0], 2000, cell_m=400)
    assert found[0, 270] == pytest.approx(200 * 1000 / 3000**2, rel=0.01)


def test_the_edges_of_a_tilted_map_make_no_cliff():
    found = speed_ups(lambda x, y: 0.02 * x, [-1000, 1000], 80)
    # Without the added rows and columns, the edges' 400 m would move the wind here more.
    assert np.abs(found).max() < 0.005


@pytest.mark.parametrize(
    ("ground", "expected_pct"),
    [
        (lambda x, y: 0.29 * x, 0),
        # A line within 60° of the slope's direction is steeper than 0.3.
        (lambda x, y: 0.61 * x, 100 * 50 / 72),
        # A cone whose side takes 700 of the 3,500 m.
        (lambda x, y: np.maximum(350 - np.hypot(x, y) / 2, 0), 20),
        (lambda x, y: np.where(np.hypot(x, y) < 1000, np.hypot(x, y), np.nan), 100),
    ],
)
def test_ruggedness(ground, expected_pct):
    found = ruggedness_pct(*mapped(ground, cell_m=20), np.zeros(2))
    assert found == pytest.approx(expected_pct, abs=1)
