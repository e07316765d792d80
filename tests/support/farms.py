"""Fleets of farms as arrays, whose meters are a known share of the physical estimate."""

from datetime import date

import numpy as np
import polars as pl

from windyield.analysis.turbines.fleet import fit_fleet
from windyield.analysis.turbines.neighbours.physics import with_physics
from windyield.analysis.turbines.screening import Place

KM = 1 / 111.195
AREA_M2 = np.pi * 50**2


def turbines_at(east_km, north_km, **columns):
    """Turbines of 2,500 kW with a 100 m rotor, so many km from 0° N 0° E."""
    rows = pl.DataFrame({"longitude": np.array(east_km) * KM, "latitude": np.array(north_km) * KM})
    usual = {"hub_height_m": 100.0, "rotor_diameter_m": 100.0, "rated_kw": 2500.0}
    rows = rows.with_columns(**usual | {"atlas_speed_ms": 7.0} | columns)
    area_m2 = np.pi * pl.col("rotor_diameter_m") ** 2 / 4
    return rows.with_columns(specific_power_w_m2=1000 * pl.col("rated_kw") / area_m2)


def metered(turbines, ratio, **columns):
    """Return the turbines as a fleet's usable ones, which give `ratio` of the physical estimate."""
    gaep_kwh_m2 = with_physics(turbines)["physical_kwh_m2"].to_numpy() * ratio
    number = pl.row_index().cast(pl.String)
    usual = {
        **dict.fromkeys(("first_month", "last_month"), date(2020, 12, 1)),
        **dict.fromkeys(("commissioned", "decommissioned"), pl.lit(None, pl.Date)),
        **dict.fromkeys(("name", "excluded"), pl.lit(None, pl.String)),
        **dict.fromkeys(("offshore", "atlas_extrapolated", "in_sweden"), False),
        **dict.fromkeys(("usable_months", "slope", "ground_m"), 36),
        **dict.fromkeys(("reported_months", "downtime_loss_pct"), 0),
        **dict.fromkeys(("asset_id", "atlas_cell_id"), number),
        "has_coordinates": True,
    }
    gaep_kwh = pl.col("gaep_kwh_m2") * np.pi * pl.col("rotor_diameter_m") ** 2 / 4
    return turbines.with_columns(**usual | columns, gaep_kwh_m2=gaep_kwh_m2).with_columns(
        gaep_kwh=gaep_kwh, capacity_factor_pct=gaep_kwh / pl.col("rated_kw") / 87.66
    )


def lone_turbines(side=14, spacing_km=6, **columns):
    """A square of turbines too far apart to wake each other, in winds of 6.5 to 7.5 m/s."""
    east_km, north_km = spacing_km * np.array(np.divmod(np.arange(side**2), side))
    speeds_ms = np.random.default_rng(0).uniform(6.5, 7.5, side**2)
    return turbines_at(east_km, north_km, **{"atlas_speed_ms": speeds_ms} | columns)


def noise(turbines, sd=0.02, seed=1):
    return np.exp(np.random.default_rng(seed).normal(0, sd, len(turbines)))


def fleet_of(turbines, ratio, **columns):
    return fit_fleet(metered(turbines, ratio, **columns), 20)


def place_at(east_km, north_km, speed_ms=7.0):
    return Place(
        latitude=north_km * KM,
        longitude=east_km * KM,
        speed_ms=speed_ms,
        heights_m=[50, 150],
        speeds_ms=[speed_ms, speed_ms],
        own_cell=True,
        cell_size_m=500,
        ground_m=None,
        icing_loss_pct=0,
        square=None,
        in_sweden=False,
    )
