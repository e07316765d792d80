"""Sea, holes and edges of a map, and the speed ratios and uncertainty that follow from it."""

import math
from datetime import date

import numpy as np
import pytest

from support.planned_sites import CURVE, extrapolation, severities, site, text_of, turbine
from windyield.analysis.farm.energy import FarmWind
from windyield.analysis.farm.ratios import ResourceGrid
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.mast_checks import direction_terms
from windyield.analysis.preconstruction.plant import (
    SiteLayout,
    plant_at_position,
    plant_from_layout,
)
from windyield.analysis.sensors.results import VaneComparison, VaneFault
from windyield.analysis.terrain.ground import ElevationMap, GroundGrid
from windyield.analysis.terrain.levels import KnownLevels
from windyield.analysis.terrain.site import MapPlace, TerrainChoices, site_terrain
from windyield.analysis.wind.frequencies import SPEEDS_MS
from windyield.common.errors import WindyieldError

GRID = GroundGrid(-8000, -8000, 50, 320, 320)
X, Y = np.meshgrid(GRID.easts_m, GRID.norths_m)
WAVES = 300 + 20 * np.cos(X / 400)
CREST, TROUGH = MapPlace("turbine A", 0, 0), MapPlace("the mast", 400 * math.pi, 0)


def crest(height_m):
    """The speed-up on a crest of WAVES, in wind from the west."""
    shear = math.log(400 / 0.03) / math.log(height_m / 0.03)
    return 20 / 400 * math.exp(-height_m / 400) * shear**2


def terrain(heights_m, cell_m=30, is_covered=True, **choices):
    cells_m = np.where(is_covered, cell_m + 0 * X, np.nan)
    layers = np.array([np.where(is_covered, heights_m, np.nan), cells_m], np.float32)
    found = ElevationMap(GRID, *layers, ("a.tif",))
    return site_terrain(found, TerrainChoices(**{"turbines": [CREST]} | choices))


def wind(*winds):
    """From (direction, speed, share of the time). The default is 8.125 m/s from the west."""
    table = np.zeros((360, SPEEDS_MS.size))
    for direction, speed_ms, share in winds or [(270, 8.125, 1)]:
        table[direction, np.searchsorted(SPEEDS_MS, speed_ms)] = share
    return FarmWind(table, lambda _: 1.0, 1.2, np.full(SPEEDS_MS.size, 0.1), "given")


def plant(ground, turbines=None, blowing=None, lift=None, neighbours=(), **keys):
    layout = SiteLayout(turbines=turbines or [turbine("A")], neighbours=neighbours)
    planned = site(terrain=ground, **keys)
    return plant_from_layout(planned, layout, blowing or wind(), "the mast", lift)


def test_no_data_and_depths_beside_low_ground_are_sea():
    land_m = 0.01 * (X + 1000)
    for sea_m in (np.nan, 5 * land_m):
        found = terrain(np.where(land_m > 0, land_m, sea_m))
        assert found.surface_m == pytest.approx(np.maximum(land_m, 0), abs=1e-4)
        assert severities(found.limitations) == {"terrain-sea": 1}


def test_no_data_below_cliffs_is_sea_but_a_small_hole_in_low_ground_is_not():
    coast_m = np.where(X > -1000, np.clip(0.02 * (Y + 5000), 2, 120), np.nan)
    assert terrain(coast_m).ground_m([MapPlace("", -1200, 0)]) == 0
    assert terrain(np.where(np.hypot(X, Y) < 60, np.nan, 8)).elevation_m == 8


def test_a_polder_keeps_its_level():
    assert terrain(0 * X - 5).elevation_m == -5
    assert terrain(0 * X - 25, is_offshore=True).elevation_m == 0


def test_a_hole_in_high_ground_is_bridged():
    slope_m = 500 + 0.05 * X
    found = terrain(np.where(np.hypot(X - 1200, Y) < 600, np.nan, slope_m))
    assert np.abs(found.surface_m - slope_m).max() < 2
    assert severities(found.limitations) == {"terrain-holes": 2}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"cell_m": 93, "is_covered": X < 3600, "levels": KnownLevels(340)}, {}),
        ({"cell_m": 250}, {"coarse-terrain-map": 2}),
        ({"cell_m": 900}, {"coarse-terrain-map": 3}),
        ({"is_covered": X < 2000}, {"small-terrain-map": 2}),
        ({"is_covered": X < 2000, "origin": TROUGH}, {"small-terrain-map": 3}),
        ({"levels": KnownLevels(200)}, {"terrain-elevation": 2}),
        # 320 ft are 98 m.
        ({"levels": KnownLevels(98)}, {"terrain-elevation": 3}),
        ({"levels": KnownLevels(turbines_m=[98])}, {"terrain-elevation": 3}),
        ({"levels": KnownLevels(turbines_m=[290])}, {}),
        ({"levels": KnownLevels(origin_m=400), "origin": TROUGH}, {"terrain-elevation": 2}),
        # ISO 2533 has 977.7 hPa at 300 m, and 932.2 hPa at 700 m.
        ({"levels": KnownLevels(barometer=(968, 2)), "origin": TROUGH}, {}),
        ({"levels": KnownLevels(barometer=(932, 2)), "origin": TROUGH}, {"terrain-elevation": 3}),
    ],
)
def test_warnings_of_the_map(keys, expected):
    assert severities(terrain(WAVES, **keys).limitations) == expected


def test_a_low_map_in_feet_is_found_from_a_small_gap():
    assert severities(terrain(0 * X + 33, levels=KnownLevels(10)).limitations) == {
        "terrain-elevation": 3
    }
    assert not terrain(0 * X + 33, levels=KnownLevels(20)).limitations


def test_a_wall_down_to_zero_is_warned_of_but_a_steep_coast_is_not():
    assert severities(terrain(np.where(X > -1000, 60, 0)).limitations) == {"terrain-step": 2}
    assert not terrain(np.maximum(0.5 * (X + 1000), 0)).limitations
    assert not terrain(np.where(X > -1000, 8, 0)).limitations


def test_a_spike_is_warned_of():
    spiked = np.where(np.hypot(X - 1025, Y - 25) < 10, 900, WAVES)
    assert severities(terrain(spiked).limitations) == {"terrain-step": 2}


def test_a_map_that_misses_a_place():
    with pytest.raises(WindyieldError, match="does not cover the mast"):
        terrain(WAVES, is_covered=X < 1000, origin=TROUGH)
    with pytest.raises(WindyieldError, match="no height at turbine A"):
        terrain(np.where(np.hypot(X, Y) < 300, np.nan, WAVES))
    assert terrain(X * np.nan, is_offshore=True).elevation_m == 0


@pytest.mark.parametrize(("basis", "origin_m"), [("measured", 80), ("generic", 20)])
def test_the_ratio_is_to_the_masts_own_height_unless_its_shear_was_measured(basis, origin_m):
    found = plant(terrain(WAVES, origin=TROUGH), lift=extrapolation(20, 80, basis=basis))
    assert found.speed_ratio == pytest.approx((1 + crest(80)) / (1 - crest(origin_m)), abs=2e-3)


def test_the_one_ratio_gives_the_energy_of_the_ratios_by_direction():
    # The west wind is above the rated speed, where its speed-up gains nothing.
    capped = PowerCurve(np.array([4.0, 10.0, 25.0]), np.array([0.0, 600.0, 600.0]), 1.2)
    ground = terrain(WAVES, is_wind_over_flat_ground=True)
    for west_ms, north_ms, ratio in ((12.125, 7.125, 1), (7.125, 12.125, 1 + crest(80))):
        blowing = wind((270, west_ms, 0.5), (0, north_ms, 0.5))
        found = plant(ground, [turbine("A", curve=capped)], blowing)
        assert found.speed_ratio == pytest.approx(ratio, abs=2e-3)


def test_a_disputed_vane_counts_through_the_terrain():
    blowing = wind((270, 8.125, 0.999), (180, 8.125, 0.001))
    found = plant(terrain(WAVES, is_wind_over_flat_ground=True), blowing=blowing)
    fault = VaneFault(
        vane="vane",
        outcome="disputed",
        against=("ERA5",),
        offset_deg=90,
        is_mirrored=False,
        first_day=date(2023, 1, 1),
        last_day=date(2024, 1, 1),
        mean_offset_deg=90,
    )
    # Wind along the crests has no speed-up. Sectors of 30° round the difference off by 5%.
    west_ms, south_ms = (8.125 * x * (1.2 / 1.225) ** (1 / 3) for x in (1 + crest(80), 1))
    for with_wakes in (True, False):
        by_direction = found.losses_by_direction(with_wakes=with_wakes)
        (term,) = direction_terms(VaneComparison((fault,)), by_direction)
        assert term.sigma_pct == pytest.approx(100 * (west_ms - south_ms) / (west_ms - 4), rel=0.08)


def test_the_terrain_ties_a_resource_grid_that_misses_the_mast():
    x, y, places = np.zeros(2), np.array([0.0, 900]), np.array([(0, 0), (0, 900), (1257, 0)])
    grid = ResourceGrid(x, y, x + 80, np.array([8.4, 7.6]), places)
    own = [turbine("A"), turbine("B", 0, 900)]
    layout = SiteLayout(turbines=own, wind_map=grid, is_origin_known=True)
    ground = terrain(WAVES, turbines=[CREST, MapPlace("turbine B", 0, 900)], origin=TROUGH)
    found = plant_from_layout(site(terrain=ground), layout, wind(), "the mast")
    mean = (1 + crest(80)) / (1 - crest(80))
    ratios = [each.speed_ratio for each in found.per_turbine]
    assert ratios == pytest.approx([1.05 * mean, 0.95 * mean], abs=3e-3)
    assert "mean speed ratio" in text_of(found.limitations, "speed-ratios")


def test_the_steps_end_at_the_average_turbine():
    found = plant(terrain(WAVES, origin=TROUGH))
    hill, air = found.steps
    ratio = (1 + crest(80)) / (1 - crest(80))
    power_kw = 100 * (8.125 * ratio * (1.2 / 1.225) ** (1 / 3) - 4)
    assert (hill.speed_factor, hill.energy_kwh) == pytest.approx((ratio, 8766 * power_kw), rel=4e-3)
    assert "terrain" in hill.name and "air density" in air.name
    assert air.energy_kwh == found.gross_kwh
    assert f"{8 * ratio:.1f}" in found.wind_at_turbines(8)


def test_with_no_known_origin_the_ratios_average_one():
    found = plant(terrain(WAVES, turbines=[CREST, TROUGH]), [turbine("A"), turbine("B", 1257)])
    ratios = [each.speed_ratio for each in found.per_turbine]
    assert ratios == pytest.approx([1 + crest(80), 1 - crest(80)], abs=1e-3)
    assert severities(found.limitations)["speed-ratios"] == 2
    alone = plant(terrain(WAVES))
    assert alone.speed_ratio == 1
    assert alone.horizontal.sigma_pct == pytest.approx(math.hypot(2, 50 * crest(80)), abs=0.1)


def test_a_layouts_own_ratio_goes_first_and_neighbours_get_one():
    ground = terrain(WAVES, turbines=[TROUGH, CREST], is_wind_over_flat_ground=True)
    own = [turbine("A", 1257, ratio=1.2), turbine("B")]
    found = plant(ground, own, neighbours=[turbine("N", -1257), turbine("Far", 30_000)])
    ratios = [each.speed_ratio for each in (*found.per_turbine, *found.wakes.neighbours)]
    assert ratios == pytest.approx([1.2, 1 + crest(80), 1 - crest(80), 1], abs=2e-3)


def test_each_turbine_has_its_own_ground_and_air():
    ground = terrain(1000 - 0.1 * X, origin=MapPlace("the mast", 3000, 0))
    (found,) = plant(ground).per_turbine
    # ISO 2533: 1.1030 kg/m³ at 1,080 m, and 1.1359 at 780 m.
    density = 1.2 * 1.1030 / 1.1359
    assert (found.ground_m, found.air_density_kg_m3) == pytest.approx((1000, density), rel=1e-3)
    equivalent_ms = 8.125 * found.speed_ratio * (density / 1.225) ** (1 / 3)
    assert found.gross_kwh == pytest.approx(8766 * 100 * (equivalent_ms - 4), rel=1e-3)
    assert plant(ground, air_density_kg_m3=1.2).per_turbine[0].air_density_kg_m3 == 1.2


def test_steep_slopes_widen_the_uncertainty_and_reach_page_one():
    cone = terrain(np.maximum(175 - np.hypot(X, Y) / 2, 0), origin=MapPlace("the mast", 4200, 0))
    found = plant(cone, [turbine("A", ratio=1.0)])
    assert found.per_turbine[0].ruggedness_pct == pytest.approx(10, abs=1.5)
    index = found.terrain.ruggedness_pct
    assert found.horizontal.sigma_pct == pytest.approx(math.hypot(2, index, index / 4))
    assert severities(found.limitations)["steep-terrain"] == 3 and "Steep" in found.findings[0]
    gentle = plant(terrain(WAVES, origin=CREST))
    assert gentle.horizontal.sigma_pct == pytest.approx(2)
    assert "steep-terrain" not in severities(gentle.limitations)


def test_with_no_layout_all_turbines_stand_at_the_sites_position():
    ground = terrain(WAVES, is_wind_over_flat_ground=True)
    found = plant_at_position(site(turbines=3), ground, CURVE, wind(), "the climate", None)
    equivalent_ms = 8.125 * (1 + crest(80)) * (1.2 / 1.225) ** (1 / 3)
    assert found.gross_kwh == pytest.approx(3 * 8766 * 100 * (equivalent_ms - 4), rel=4e-3)
    assert "terrain-without-layout" in severities(found.limitations)
