"""Screened sites on the arrays of `support.farms`, 18 km north and east of its corner."""

import numpy as np
import polars as pl

from support.farms import place_at, turbines_at
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.site.variability import WholeYears
from windyield.analysis.turbines import site as screened_site
from windyield.analysis.turbines.layouts import ScreenedLayout


def rotors(east_km, north_km=18, **columns):
    rows = turbines_at(east_km, np.broadcast_to(north_km, len(east_km)), **columns)
    ids = pl.row_index().cast(pl.String)
    return rows.with_columns(turbine_id=ids, curve_name=None, speed_ratio=None)


def site_of(turbines, **keys):
    sizes = {"rotor_diameter_m": 100, "hub_height_m": 100}
    return PlannedSite(turbines=turbines, **sizes, latitude=0, longitude=0, **keys)


def estimated(model, rows=None, turbines=1, losses_pct=None, at_km=(18, 18), **layout):
    inputs = screened_site.ScreeningInputs(
        site=site_of(turbines if rows is None else len(rows), losses_pct=losses_pct),
        model=model,
        place=place_at(*at_km),
        layout=None if rows is None else ScreenedLayout(turbines=rows, file="a.csv", **layout),
        index_name=None,
        index_years=WholeYears(np.array([], int), np.array([])),
    )
    return screened_site.estimate(inputs)
