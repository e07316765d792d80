"""A small Swedish fleet whose truth is known."""

import math
from calendar import monthrange
from functools import partial

from support.projects import project_with, write_files
from support.tables import miuu_text
from windyield.etl.squares import square_centres

INTERCEPT, SLOPE = -400, 180
MONTHS = [(year, month) for year in range(2018, 2021) for month in range(1, 13)]
# The wind of each month, in % of normal: a season, and a slow swing between the years.
WIND_PCT = [100 + 25 * math.cos(n * math.pi / 6) + 12 * math.sin(n / 5) for n in range(len(MONTHS))]
_CENTRES = {code: (lat, lon) for _, code, lat, lon in square_centres().rows()}
# Speed at 50 m; each is 1 m/s higher at 100 m. G22e has 8% icing, and E7a uneven ground.
SPEEDS_MS = {"C3e": 5.0, "D3e": 5.5, "C4e": 6.0, "D4e": 6.5, "C5e": 7.0, "G22e": 7.2, "E7a": 9.0}
GROUNDS_M = {"G22e": (350, 360), "E7a": (110, 290)}
SOUTHERN = list(SPEEDS_MS)[:5]
DOWNTIME_SHARE = 1 / 24


def centre(square):
    return _CENTRES[square]


def _atlas(rise_ms):
    return miuu_text(
        [
            (centre(square)[0] + 0.02 * cell, centre(square)[1], speed_ms + rise_ms, ground_m)
            for square, speed_ms in SPEEDS_MS.items()
            for cell, ground_m in enumerate(GROUNDS_M.get(square, (20, 30)))
        ]
    )


def _turbine(asset_id, square, *, rated=800, diameter=50, hub=50, off=0, months=36, first=None):
    """Its row of properties, and its rows of production, which follow the wind exactly."""
    speed_ms = SPEEDS_MS.get(square, 6) + (hub - 50) / 50
    gaep_kwh = (INTERCEPT + SLOPE * speed_ms + off) * math.pi * (diameter or 50) ** 2 / 4
    rows = []
    for (year, month), wind_pct in zip(MONTHS[:months], WIND_PCT, strict=False):
        net_kwh = gaep_kwh / 12 * wind_pct / 100 * (1 - DOWNTIME_SHARE)
        downtime_h = DOWNTIME_SHARE * 24 * monthrange(year, month)[1]
        energy = first if first and not rows else f"{net_kwh:.2f}"
        rows.append(f"{asset_id},{year}{month:02},{energy},{downtime_h:g}\n")
    return f"{asset_id},{rated},{square},{diameter or ''},{hub}\n", "".join(rows)


def fleet_files():
    """Twenty good turbines, 30 kWh/m² above or below the line, and one for each exclusion."""
    turbines = [
        _turbine(f"{square}-{hub}{off:+}", square, hub=hub, off=off, rated=700 + 40 * place + hub)
        for place, square in enumerate(SOUTHERN)
        for hub in (50, 75 + 5 * (place % 2))
        for off in (-30, 30)
    ]
    faulty = partial(_turbine, square="C3e")
    turbines += [
        faulty("no-rotor", diameter=None),
        faulty("negative", first=-500),
        faulty("young", months=30),
        faulty("uneven", square="E7a"),
        faulty("off-the-atlas", square="I5i"),
        faulty("overrated", rated=3000),
        faulty("too-good", off=3000),
    ]
    properties, production = map("".join, zip(*turbines, strict=True))
    index = "".join(
        f"{year},{month},{sum(WIND_PCT[n - 11 : n + 1]) / 12:.6f}\n"
        for n, (year, month) in enumerate(MONTHS)
        if n >= 11
    )
    return {
        "turbines.csv": "ID,Rated power,Square,Diameter,Hub height\n" + properties,
        "energy.csv": "ID,Month,Energy,Downtime\n" + production,
        "index.csv": "YEAR,Month,LTM Production Index\n" + index,
        "miuu_50m.txt": _atlas(0),
        "miuu_100m.txt": _atlas(1),
    }


def fleet_project(folder, without=()):
    return project_with(folder, {n: text for n, text in fleet_files().items() if n not in without})


def write_site(project, square="C4e", extra=""):
    latitude, longitude = centre(square)
    text = f"[site.new]\nlatitude = {latitude}\nlongitude = {longitude}\n"
    text += f"hub_height_m = 75\nrotor_diameter_m = 50\n{extra}"
    write_files(project.path, {"windyield.toml": text})
