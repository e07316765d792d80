"""A farm's energy and wake losses, by hand, in a wind of one speed."""

from dataclasses import replace

import numpy as np
from pytest import approx

from windyield.analysis.farm import energy
from windyield.analysis.farm.energy import FarmWind, WakeChoices, farm_energy
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.wind.frequencies import SPEEDS_MS

# 100 kW for each m/s, so that power falls as the speed does.
CURVE = PowerCurve(np.array([0.0, 25]), np.array([0.0, 2500]), thrusts=np.array([0.75, 0.75]))
PARK2 = WakeChoices(model="park2", decay=0.05)
SPEED_MS = 8.125
GROSS_KWH = 100 * SPEED_MS * 8766
# Park2's deficit is 1 − √(1 − 0.75) over the wake's area, which is 1.5² and 2² after 5 and 10 D.
AT_5, AT_10 = 0.5 / 1.5**2, 0.5 / 2**2


def turbine(east_m, **changes):
    west = LayoutTurbine(
        turbine_id=f"T{east_m}",
        latitude=57,
        longitude=12,
        east_m=east_m,
        north_m=0,
        hub_height_m=100,
        rotor_diameter_m=100,
        curve_name="linear",
        curve=CURVE,
    )
    return replace(west, **changes)


def wind(shares_by_direction, speed_ms=SPEED_MS):
    """At 100 m, with a shear exponent of 0.5."""
    table = np.zeros((360, SPEEDS_MS.size))
    table[list(shares_by_direction), speed_ms == SPEEDS_MS] = list(shares_by_direction.values())
    return FarmWind(table, lambda hub_m: (hub_m / 100) ** 0.5, 1.225, SPEEDS_MS / 100, "given")


def test_a_pair_loses_only_in_the_direction_of_its_line():
    (west, east), wakes = farm_energy(
        [turbine(0), turbine(500)], [], wind({270: 0.75, 358: 0.25}), PARK2
    )
    assert (west.gross_kwh, west.net_kwh) == approx((GROSS_KWH, GROSS_KWH))
    assert east.net_kwh == approx(GROSS_KWH * (1 - 0.75 * AT_5))
    assert wakes.total_pct == approx(100 * 0.75 * AT_5 / 2, abs=1e-4)
    assert (wakes.internal_pct, wakes.external_pct) == (wakes.total_pct, 0)
    sectors = {x.centre_deg: (x.gross_kwh, x.total_pct) for x in wakes.by_direction if x.gross_kwh}
    assert sectors == {
        0: approx((0.5 * GROSS_KWH, 0)),
        270: approx((1.5 * GROSS_KWH, 100 * AT_5 / 2), rel=1e-5),
    }
    assert (wakes.turbulence_pct, wakes.is_default) == (approx(8), False)


def test_the_external_loss_is_a_share_of_what_the_internal_loss_leaves():
    (_, last), wakes = farm_energy(
        [turbine(500), turbine(1000)], [turbine(0)], wind({270: 1}), PARK2
    )
    second = 1 - AT_5
    third = 1 - AT_10 - second * AT_5
    losses = (AT_5 / 2, 1 - (second + third) / (1 + second), 1 - (second + third) / 2)
    found_pct = (wakes.internal_pct, wakes.external_pct, wakes.total_pct)
    assert found_pct == approx(100 * np.array(losses), abs=1e-4)
    assert last.internal_wake_pct == approx(100 * AT_5, abs=1e-4)
    assert last.external_wake_pct == approx(100 * (1 - third / second), abs=1e-4)


def test_a_turbines_wind_follows_its_height_and_speed_ratio_and_its_energy_the_density():
    # √1.44 × 0.9 = 1.08, and air 1.1³ times as dense is worth 1.1 times the speed.
    dense = replace(wind({270: 1}), density_kg_m3=1.225 * 1.1**3, energy_factor=0.98)
    (found,), _ = farm_energy([turbine(0, hub_height_m=144, speed_ratio=0.9)], [], dense, PARK2)
    assert found.mean_ms == approx(1.08 * SPEED_MS)
    assert (found.gross_kwh, found.net_kwh) == approx([1.08 * 1.1 * 0.98 * GROSS_KWH] * 2)


def test_a_wake_does_not_keep_a_turbine_running_in_a_storm():
    found, _ = farm_energy([turbine(0), turbine(500)], [], wind({270: 1}, 26.125), PARK2)
    assert [each.net_kwh for each in found] == [0, 0]


def test_neighbours_count_towards_the_default_model_and_the_generic_thrusts():
    plain = {"curve": replace(CURVE, thrusts=None), "curve_name": "plain"}
    neighbours = [turbine(500 * n, **plain) for n in range(1, 20)]
    _, wakes = farm_energy([turbine(0)], neighbours, wind({270: 1}), WakeChoices(is_offshore=True))
    assert (wakes.model, wakes.is_default, wakes.wake_decay) == ("turbopark", True, 0.06)
    assert (wakes.generic_thrust, wakes.neighbour_turbines) == (("plain",), 19)


def test_a_very_large_farm_is_solved_in_the_middle_of_every_few_degrees(monkeypatch):
    # 269.5° stands for 268° to 271°, and the wake then covers the whole rotor.
    monkeypatch.setattr(energy, "_STEPS_DEG", ((1, 4), (0, 1)))
    _, wakes = farm_energy([turbine(0), turbine(500)], [], wind({268: 0.5, 0: 0.5}), PARK2)
    assert wakes.total_pct == approx(100 * AT_5 / 4, rel=1e-3)
