"""Screenings by the published model: GAEP/m² = −576.96 + 209.18·v, within ±230 kWh/m²."""

import math

import polars as pl
import pytest
from pytest import approx

from windyield.analysis.limitations import CAUTION, SERIOUS
from windyield.analysis.turbines.checks import check_fleet_distance
from windyield.analysis.turbines.estimate import estimate_at_speed, rank_squares
from windyield.analysis.turbines.models import Turbine, YieldModel

MODEL = YieldModel("published", Turbine(hub_height_m=80, rotor_diameter_m=100))


def test_the_rotor_area_scales_the_estimate_and_its_interval():
    result, area_m2 = estimate_at_speed(MODEL, 7), math.pi * 50**2
    assert (result.low_kwh, result.gaep_kwh, result.high_kwh) == approx(
        (657.3 * area_m2, 887.3 * area_m2, 1117.3 * area_m2)
    )


def test_squares_are_ranked_by_their_energy_after_icing():
    squares = pl.DataFrame(
        {
            "square_id": ["icy", "mild", "calm"],
            "speed_ms": [7.2, 7.0, 6.0],
            "icing_loss_pct": [8.0, 0.0, 0.0],
            "ground_mean_m": [400.0, 0.0, 20.0],
            "heights_m": [[50.0, 100.0]] * 3,
            "latitude": 60.0,
            "longitude": 15.0,
        }
    )
    result = rank_squares(MODEL, squares, 2)
    assert [each.square_id for each in result.squares] == ["mild", "icy"]
    assert [each.after_icing_kwh_m2 for each in result.squares] == approx([887.3, 929.136 * 0.92])
    assert result.gaep_kwh_m2 == approx(887.3)
    assert {each.code for each in result.limitations} == {"published-model", "squares-at-sea"}
    assert "few-squares" in {each.code for each in rank_squares(MODEL, squares, 4).limitations}


@pytest.mark.parametrize(("km", "severities"), [(100, []), (101, [CAUTION]), (301, [SERIOUS])])
def test_distance_from_the_fleet_is_a_growing_limitation(km, severities):
    assert [each.severity for each in check_fleet_distance(km)] == severities
