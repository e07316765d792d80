"""A site with a climate, with a layout and without, by hand."""

import math
import pickle
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from loky import wrap_non_picklable_objects
from pytest import approx

from support.planned_sites import CURVE, severities, site, sizes, text_of, turbine, wakes
from windyield import WindyieldError
from windyield.analysis.farm.ratios import AtlasProfiles
from windyield.analysis.limitations import CAUTION, SERIOUS
from windyield.analysis.preconstruction.climate import (
    atlas_climate,
    histogram_sectors,
    log_weights,
    one_height_climate,
    weibull_sectors,
)
from windyield.analysis.preconstruction.from_climate import ClimateInputs, estimate, site_density
from windyield.analysis.preconstruction.plant import Plant, SiteLayout

GAMMA_1_5 = math.sqrt(math.pi) / 2
STANDARD = {"air_density_kg_m3": 1.225}


def sectors(scale=1):
    """A quarter of the time 4 to 6 m/s from the south, and else 8 to 10 m/s from the north."""
    shares = np.array([[0, 0], [0, 1], [0, 0], [1, 0]])
    edges_ms = scale * np.array([4, 6, 8, 10])
    return histogram_sectors(np.array([360, 180]), np.array([0.75, 0.25]), edges_ms, shares)


def table(height_m=80, scale=1, **options):
    return one_height_climate("w.tab", "frequency table", height_m, sectors(scale), **options)


ATLAS = replace(table(), kind="atlas", shear_exponent=None)


def estimated(climate=None, layout=None, distance_km=0, **settings):
    inputs = ClimateInputs(
        site=site(**STANDARD | settings), climate=climate or table(), curve=CURVE, layout=layout
    )
    return estimate(replace(inputs, distance_km=distance_km) if distance_km else inputs)


def test_the_energy_and_every_term():
    found = estimated(turbines=2, distance_km=4, losses_pct={"wake": 20})
    # 500 kW from the north and 100 from the south. The mean is 8 m/s, so the sensitivity is 2.
    assert (found.gross_kwh, found.rated_kw) == approx((2 * 400 * 8766, 4000))
    assert found.p50_kwh == approx(0.8 * found.gross_kwh)
    assert (found.details.hub_mean_ms, found.details.sensitivity) == approx((8, 2))
    assert [tuple(vars(x).values()) for x in found.details.sectors] == [
        approx((0, 75, 9, 93.75)),
        approx((180, 25, 5, 6.25)),
    ]
    assert sizes(found.terms) == approx(
        {
            "wind-climate": 2 * 6,
            "air-density": 2 / 3,
            "climate-change": 2,
            "horizontal-extrapolation": 2 * 5,
            "inter-annual-variability": 2 * 4,
            "long-term-mean": 8 / math.sqrt(10),
            "power-curve": 3,
            "losses": 25 / 3,
        }
    )
    assert list(severities(found.limitations)) == ["no-measurements"]
    assert len(found.findings) == 1


def test_a_table_is_taken_to_the_hub_by_the_power_law():
    found = estimated(table(20, scale=0.5, shear_exponent=0.5), shear_exponent=0.5)
    assert (found.gross_kwh, found.details.hub_mean_ms) == approx((400 * 8766, 8))
    assert [x.mean_ms for x in found.details.sectors] == approx([9, 5])
    assert found.details.sectors[0].energy_pct == approx(93.75)
    assert sizes(found.terms)["vertical-extrapolation"] == approx(2 * 5 * math.log(4))
    assert severities(found.limitations)["unmeasured-shear"] == SERIOUS
    generic = estimated(table(60))
    assert severities(generic.limitations)["unmeasured-shear"] == CAUTION
    assert "generic" in text_of(generic.limitations, "unmeasured-shear")


def test_the_generic_exponent_is_a_seventh_on_land_and_a_tenth_at_sea():
    assert table(40).lift(80) == approx(2 ** (1 / 7))
    assert table(50, is_offshore=True, displacement_m=10).lift(90) == approx(2**0.1)


def test_no_wind_above_the_cut_in_is_an_error():
    with pytest.raises(WindyieldError, match="no wind"):
        estimated(table(scale=0.25))


@pytest.mark.parametrize(
    ("settings", "speed_pct", "shortfall_pct", "warning"),
    [
        ({}, 10, 0, "on land"),
        ({"offshore": True}, 3, 8, "TurbOPark"),
        ({"offshore": True, "latitude": 48, "longitude": -12}, 3, 8, "TurbOPark"),
        ({"offshore": True, "latitude": 62, "longitude": 30}, 3, 8, "TurbOPark"),
        ({"offshore": True, "latitude": 47}, 3, 0, "elsewhere"),
        ({"offshore": True, "latitude": 63}, 3, 0, "elsewhere"),
        ({"offshore": True, "longitude": -13}, 3, 0, "elsewhere"),
        ({"offshore": True, "longitude": 31}, 3, 0, "elsewhere"),
    ],
)
def test_an_atlas_falls_short_only_in_the_seas_where_that_was_tested(
    settings, speed_pct, shortfall_pct, warning
):
    found = estimated(ATLAS, losses_pct={}, **settings)
    assert sizes(found.terms)["wind-climate"] == approx(2 * speed_pct)
    assert found.p50_kwh == approx(found.gross_kwh * (1 - shortfall_pct / 100))
    assert warning in text_of(found.limitations, "untested-atlas")


def test_at_sea_only_the_tested_wake_model_needs_no_warning():
    layout = SiteLayout(turbines=[turbine("a")])
    for model, is_warned in ((None, False), ("turbopark", False), ("park2", True)):
        found = estimated(ATLAS, layout, offshore=True, wake_model=model)
        assert ("untested-atlas" in severities(found.limitations)) == is_warned
    assert "untested-atlas" not in severities(estimated(offshore=True).limitations)


def test_a_far_climate_is_a_warning_and_no_distance():
    near, far = estimated(distance_km=29), estimated(distance_km=30)
    assert sizes(near.terms)["horizontal-extrapolation"] == approx(2 * math.sqrt(104))
    assert sizes(far.terms)["horizontal-extrapolation"] == approx(2 * 2)
    assert ["far-climate" in severities(x.limitations) for x in (near, far)] == [False, True]
    assert sizes(estimated().terms)["horizontal-extrapolation"] == approx(2 * 2)


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"has_references": True}, "settings-unused"),
        ({"limits_long_term": True}, "settings-unused"),
        ({"air_density_kg_m3": None}, "assumed-density"),
    ],
)
def test_what_is_unused_or_assumed_is_said(settings, code):
    assert list(severities(estimated(**settings).limitations)) == ["no-measurements", code]


def test_the_sea_is_at_sea_level_unless_the_site_says_otherwise():
    # The standard atmosphere at 500 and 1,000 m.
    for elevation_m, density_kg_m3 in ((None, 1.1673), (500, 1.1117)):
        found, source = site_density(site(offshore=True, elevation_m=elevation_m, hub_height_m=500))
        assert (found.mean_kg_m3, source) == (approx(density_kg_m3, abs=2e-4), "elevation")


def test_an_atlas_is_interpolated_in_the_logarithms_of_height_and_roughness():
    a_ms = np.array([[[6, 6], [8, 8]], [[4, 4], [6, 6]]])
    atlas = SimpleNamespace(
        place=(55, 10),
        roughnesses_m=np.array([0.01, 1]),
        heights_m=np.array([10, 1000]),
        frequencies=np.array([[0.5, 0.5], [0.1, 0.9]]),
        a_ms=a_ms,
        k=np.full(a_ms.shape, 2),
    )
    climate = atlas_climate("a.lib", atlas, hub_height_m=110, roughness_m=0.1, displacement_m=10)
    assert [(x.centre_deg, x.frequency, x.mean_ms) for x in climate.sectors] == [
        approx((0, 0.3, 6 * GAMMA_1_5), abs=1e-3),
        approx((180, 0.7, 6 * GAMMA_1_5), abs=1e-3),
    ]
    assert climate.lift(1010) == approx(7 / 6, abs=1e-3)
    # A report is drawn in another process.
    sent = pickle.loads(pickle.dumps(wrap_non_picklable_objects(climate, keep_wrapper=False)))
    assert sent.lift(1010) == approx(7 / 6, abs=1e-3)
    assert atlas_climate("a.lib", atlas, 10, 1).sectors[0].mean_ms == approx(
        4 * GAMMA_1_5, abs=1e-3
    )


@pytest.mark.parametrize(
    ("levels", "level", "weights"),
    [
        ([10], 50, [1]),
        ([10, 20, 80], 40, [0, 0.5, 0.5]),
        ([10, 20, 80], 5, [2, -1, 0]),
        ([10, 20, 80], 160, [0, -0.5, 1.5]),
        ([0, 0.02], 0.002, [0.5, 0.5]),
        ([0, 0.02], 0, [1, 0]),
    ],
)
def test_log_weights(levels, level, weights):
    assert log_weights(np.array(levels, float), level) == approx(weights)


def test_a_histograms_first_bin_starts_at_zero_and_an_empty_sector_does_no_harm():
    (sector,) = histogram_sectors(np.zeros(1), np.ones(1), np.array([2.0]), np.ones((1, 1)))
    assert sector.mean_ms == approx(1)
    assert np.isfinite(weibull_sectors(*np.zeros((4, 1)))[0].below).all()


def test_a_layout_gives_each_turbine_its_own_wind():
    # They stand too far apart to wake each other. The second has 10 m/s, and so 600 kW.
    turbines = [turbine("a", 1000, 4000), turbine("b", 1e6, ratio=1.25)]
    layout = SiteLayout(turbines=turbines, origin_m=(1000, 0), is_origin_known=True)
    found = estimated(layout=layout, turbines=2, losses_pct={})
    assert [x.gross_kwh / 8766 for x in found.per_turbine] == approx([400, 600])
    assert (found.p50_kwh, found.rated_kw) == approx((1000 * 8766, 4000), rel=1e-4)
    horizontal = next(x for x in found.terms if x.id == "horizontal-extrapolation")
    assert horizontal.speed_pct == approx(0.4 * 5 + 0.6 * math.hypot(2, 10, 12.5))
    assert "the climate’s position" in horizontal.note
    assert set(severities(found.limitations)) >= {"generic-thrust", "no-neighbours", "no-blockage"}
    assert "no-flow-model" not in severities(found.limitations)


def test_wakes_are_the_first_loss_and_each_missing_input_is_said():
    pair = SiteLayout(turbines=[turbine("a"), turbine("b", 0, 150)])
    found = estimated(layout=pair, losses_pct={"blockage": 0})
    assert found.losses[0].loss_pct == found.wakes.total_pct > 0
    assert set(severities(found.limitations)) == {
        "no-measurements",
        "generic-thrust",
        "generic-turbulence",
        "no-neighbours",
        "no-flow-model",
    }
    assert "the site’s position" in next(x.note for x in found.terms if "horizontal" in x.id)


def test_a_layout_with_every_input_has_only_the_climates_limitations():
    curve = replace(CURVE, thrusts=np.array([0.8, 0.8]))
    layout = SiteLayout(
        turbines=[turbine("a", curve=curve)],
        neighbours=[turbine("n", 0, 150, curve=curve)],
        is_origin_known=True,
        wind_map=AtlasProfiles([([80], [10]), ([80], [8])]),
    )
    found = estimated(layout=layout, turbulence_pct=8)
    assert set(severities(found.limitations)) == {"no-measurements", "waked-mast"}
    assert found.gross_kwh == approx(600 * 8766)
    assert next(x.speed_pct for x in found.terms if "horizontal" in x.id) == approx(
        math.hypot(2, 12.5)
    )


def test_page_one_gives_the_wake_loss_and_the_models_range():
    def finding(found):
        return Plant(gross_kwh=1, rated_kw=1, horizontal=None, limitations=(), wakes=found).findings

    assert finding(wakes(12, [9, 12, 15], internal_pct=8, neighbours=("n",))) == [
        "The Park2 model loses 12.0% to wakes, of which 4.0 points to neighbours. The three models "
        "give 9.0% to 15.0%."
    ]
    assert "neighbours" not in finding(wakes(12, [12]))[0]


def test_a_sectors_speeds_follow_its_own_weibull_shape():
    # With k = 1 the distribution is exponential, and its mean is A.
    (sector,) = weibull_sectors(np.zeros(1), np.ones(1), np.array([3.0]), np.ones(1))
    assert sector.mean_ms == approx(3, abs=0.01)
