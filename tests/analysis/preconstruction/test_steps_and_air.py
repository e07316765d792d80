"""The steps from the mast to the turbines, and a reanalysis node's air on other ground."""

from dataclasses import replace

import numpy as np
from pytest import approx

from support.planned_sites import CURVE, extrapolation, severities
from windyield.analysis.preconstruction.energy import gross_energy, hourly_speeds
from windyield.analysis.preconstruction.modelled_air import with_air_at
from windyield.analysis.preconstruction.steps import TurbineStep, with_turbine_stages
from windyield.analysis.wind.density import AirDensity, measured_density
from windyield.analysis.wind.statistics import Measurements

HOURS = np.arange("2021-01-01", "2021-01-03", dtype="datetime64[h]")


def steady(value, quantity="speed", height_m=80):
    channel = hourly_speeds(HOURS, np.full(HOURS.size, float(value)))
    return replace(channel, name=quantity, quantity=quantity, height_m=height_m)


def test_the_terrain_is_a_stage_of_its_own():
    turbine = gross_energy(
        steady(8), steady(8), extrapolation(80, 80), AirDensity(1.225, ""), CURVE
    )
    last = with_turbine_stages(turbine, [TurbineStep("Hill", 80, 1.25, 600 * 8766)]).stages[-1]
    assert (last.name, last.mean_ms, last.change_pct) == ("Hill", approx(10), approx(50))


def test_a_nodes_air_is_moved_to_the_sites_ground():
    # ISO 2533: 954.6 hPa and 11.75 °C at 500 m, and 1.0793 kg/m³ at 1,300 m.
    channels = [steady(8), steady(954.6, "pressure", None), steady(11.75, "temperature", None)]
    node = Measurements(
        series="node", speed=channels[0], channels=channels, start=HOURS[0], end=HOURS[-1]
    )
    moved = with_air_at(node, 1220)
    assert measured_density(moved.channels, 80, 1220).mean_kg_m3 == approx(1.0793, rel=1e-3)
    assert severities(moved.limitations) == {"modelled-air": 1}
    assert with_air_at(node, 530) is node and with_air_at(node, None) is node
