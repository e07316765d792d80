"""Speed ratios from a map of mean wind, and the neighbours that count."""

import numpy as np
import pytest
from pytest import approx

from support.planned_sites import turbine
from windyield import WindyieldError
from windyield.analysis.farm.neighbours import usable_neighbours
from windyield.analysis.farm.ratios import AtlasProfiles, ResourceGrid, with_speed_ratios

PAIR = [turbine("a"), turbine("b", ratio=1.3)]


def grid(*places):
    """At 100 m the speed rises from 6 to 8 m/s over 100 m eastwards. At 50 m it is 1 m/s."""
    x, y = np.tile([0.0, 100, 0, 100], 2), np.tile([0.0, 0, 100, 100], 2)
    speeds_ms = np.array([6.0, 8, 6, 8, 1, 1, 1, 1])
    return ResourceGrid(x, y, np.repeat([100.0, 50], 4), speeds_ms, np.array(places, float))


def ratios(wind_map, is_origin_known=True):
    found, limitations = with_speed_ratios(PAIR, wind_map, 80, is_origin_known=is_origin_known)
    return [(x.speed_ratio, x.ratio_source) for x in found], [x.code for x in limitations]


def test_a_grid_fills_in_the_ratios_that_the_layout_lacks():
    wind_map = grid((75, 50), (25, 0), (0, 0))
    assert ratios(wind_map) == ([(7.5 / 6, "resource grid"), (1.3, "layout")], [])
    (first, _), limitations = ratios(wind_map, is_origin_known=False)
    assert (first[0], limitations) == (approx(7.5 / 7, abs=1e-4), ["speed-ratios"])


def test_a_turbine_outside_a_grid_is_an_error_and_outside_an_atlas_a_warning():
    with pytest.raises(WindyieldError, match="does not cover turbine a"):
        ratios(grid((900, 0), (0, 0), (0, 0)))
    assert ratios(AtlasProfiles([None] * 3)) == ([(1, "none"), (1.3, "layout")], ["speed-ratios"])


def test_an_atlas_is_interpolated_in_the_logarithm_of_height():
    assert AtlasProfiles([([40, 160], [6, 8])]).at_height(80) == approx([7])


def test_a_neighbour_is_not_the_farms_own_nor_listed_twice_nor_100_km_away():
    places_m = {"own": 29, "near": 500, "twice": 514, "beside": 530, "remote": 100_001}
    others = [turbine(name, east_m) for name, east_m in places_m.items()]
    kept, (overlapping, far) = usable_neighbours(others, [turbine("a")])
    assert [x.turbine_id for x in kept] == ["near", "beside"]
    assert ("own and twice" in overlapping.text, "remote" in far.text) == (True, True)
