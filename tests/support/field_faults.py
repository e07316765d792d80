"""Made-up masts, references and meters with a known energy, and one field fault in each site.

To see every site's error and warnings for some seeds:

    python tests/support/field_faults.py 1 2 3
"""

import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import polars as pl
from scipy.signal import lfilter

from windyield import Project
from windyield.etl.warehouse.access import scratch_copy
from windyield.inputs.site_files import SiteFiles
from windyield.settings.qc import QcSettings
from windyield.settings.site import SiteEntry
from windyield.workflows.site.estimate import estimate_site

HOURS = np.arange("2009-01-01T00", "2023-01-01T00", dtype="datetime64[h]")
YEARS = 1970 + HOURS.astype("datetime64[D]").astype(int) / 365.25
MONTH_OF_HOUR = (HOURS.astype("datetime64[M]") - np.datetime64("2009-01")).astype(int)
SUMMER = -np.cos(2 * np.pi * (YEARS - 0.04))
LAST_YEAR = np.datetime64("2022") <= HOURS
# Of the campaign, from 0 to 1; and of a meter's 72 months, from 0.
INTO = np.linspace(0, 1, LAST_YEAR.sum())
METERED = np.arange(72)
SPEEDS_MS, POWERS_KW = [3, 5, 7, 9, 11, 12, 25], [0, 290, 830, 1720, 2400, 2500, 2500]
LOSSES = dict.fromkeys(("turbine_performance", "environmental", "curtailment"), 0)
LOSSES |= {"wake": 5, "availability": 3, "electrical": 2}
CUPS = {"Spd90mA": 90, "Spd90mB": 90, "Spd70m": 70, "Spd45m": 45}
KNOT_MS = 0.5144


@dataclass(frozen=True)
class Case:
    """Without `within_pct`, the fault cannot be corrected, and only the P90 must hold."""

    code: str | None
    within_pct: float | None
    # Factors on channels. NaN is a gap, and None a sensor that the mast does not have.
    mast: dict = field(default_factory=dict)
    # Keyword arguments of `World.meter`. With them the site is an operating one.
    meter: dict | None = None
    references: tuple = ("north", "south")
    site: dict = field(default_factory=dict)


def during(when, factor):
    return np.where(when, factor, 1)


def all_cups(factor):
    return dict.fromkeys(CUPS, factor)


ALONE = {"Spd90mB": None}
CASES = {
    "sound mast": Case(None, 2),
    "sound mast with single cups": Case(None, 2, ALONE),
    "top cup 4% high": Case("sensor-offset", 2, {"Spd90mA": 1.04}),
    "top cup 5% low": Case("sensor-offset", 2, {"Spd90mA": 0.95}),
    "its partner 4% high": Case("sensor-offset", 2, {"Spd90mB": 1.04}),
    "a pair apart, with no profile": Case("sensor-offset", None, {"Spd90mA": 1.05, "Spd70m": None}),
    "single top cup 5% high": Case("sensor-offset", None, ALONE | {"Spd90mA": 1.05}),
    "lowest cup 7% low": Case("sensor-offset", None, {"Spd45m": 0.93}),
    "cup swapped in May": Case("sensor-step", 2, {"Spd90mA": during(INTO > 0.35, 1.045)}),
    "wrong slope for a quarter": Case(
        "sensor-step", 2, {"Spd90mA": during(abs(INTO - 0.5) < 0.13, 1.08)}
    ),
    "single cup swapped": Case("sensor-step", 2, ALONE | {"Spd90mA": during(INTO > 0.5, 1.06)}),
    "lowest cup swapped": Case("sensor-step", 2, {"Spd45m": during(INTO > 0.4, 0.93)}),
    "bearing wears": Case("sensor-wear", 2, {"Spd90mA": 1 - 0.1 * np.maximum(INTO - 0.3, 0)}),
    "single cup wears": Case("sensor-wear", 2.5, ALONE | {"Spd90mA": 1 - 0.07 * INTO}),
    "lowest cup lost in winter": Case(
        None, 2.5, {"Spd45m": during(abs(INTO - 0.5) > 0.28, np.nan)}
    ),
    "shear from winter alone": Case(
        "seasonal-shear", None, {"Spd70m": None, "Spd45m": during(abs(INTO - 0.5) < 0.23, np.nan)}
    ),
    "logger set to knots in August": Case(
        "campaign-step", None, all_cups(during(INTO > 0.6, 1 / KNOT_MS))
    ),
    "zeros for lost days": Case("false-calms", 2, all_cups(during(INTO * 365 % 15 < 1, 0))),
    "pressure at sea level": Case("sea-level-pressure", 2, {"Pressure (hPa)": 1.115}),
    "elevation in feet": Case("implausible-density", None, site={"elevation_m": 2950}),
    "forest": Case("forest-profile", None, {"forest_m": 18}),
    "forest with its displacement": Case(
        None, 4, {"forest_m": 18}, site={"displacement_height_m": 18}
    ),
    "losses as fractions": Case(
        "fractions", None, site={"losses_pct": {k: v / 100 for k, v in LOSSES.items()}}
    ),
    "reference steps in its last year": Case(
        "reference-step", 2, references=("late", "north", "south")
    ),
    "one of two references steps": Case("reference-step", None, references=("moved", "north")),
    "only reference began in knots": Case("reference-step", 4, references=("knots",)),
    "year of zeros": Case(None, 2.5, references=("zeros", "north")),
    "missing winters": Case("reference-unchecked", 6, references=("summers",)),
    "neighbouring nodes": Case("reference-unchecked", 4, references=("north", "copy")),
    "six-hourly reference": Case(None, 2.5, references=("sparse", "north")),
    "sound meter": Case(None, 3, meter={}),
    "noise mode for 7 months": Case("output-step", 4, meter={"level": during(METERED >= 65, 0.8)}),
    "fall 4 months ago": Case("output-step", None, meter={"level": during(METERED >= 68, 0.75)}),
    "extension": Case("output-step", 3, meter={"level": during(METERED >= 40, 1.5)}),
    "new neighbour": Case("output-step", 3, meter={"level": during(METERED >= 45, 0.86)}),
    "two extensions": Case(
        "output-step", 4, meter={"level": 1 + (METERED >= 25) + (METERED >= 50)}
    ),
    "lasting curtailment": Case(
        "curtailment-level", 3, meter={"allowed": during(METERED >= 56, 0.85)}
    ),
    "read by the quarter": Case("lumped-months", 3, meter={"lump": 3}),
    "read by the year": Case("lumped-months", 3, meter={"lump": 12, "blank": True}),
    "meter's reference steps": Case(
        "reference-step", 3, meter={}, references=("moved", "north", "south")
    ),
    "meter's reference has zeros": Case("reference-unchecked", 3, meter={}, references=("zeros",)),
    "meter's reference began in knots": Case("reference-step", 5, meter={}, references=("knots",)),
    "meter with neighbouring nodes": Case(
        "reference-unchecked", 3, meter={}, references=("north", "copy")
    ),
}


def power_kw(speeds_ms, density=1.225):
    return np.interp(speeds_ms * (density / 1.225) ** (1 / 3), SPEEDS_MS, POWERS_KW, right=0)


class World:
    """Wind vectors that wander, with windy winters, and steeper shear in them."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        years = self.random.normal(1, 0.03, 14)[MONTH_OF_HOUR // 12]
        self.vectors = (self.wander(0.975) + 1j * self.wander(0.975) + 0.4) * 5.2
        self.vectors *= years * (1 - 0.12 * SUMMER)
        self.celsius = 5 + 9 * SUMMER + 2 * self.wander(0.98)
        self.hpa = 908.8 + 5 * self.wander(0.99)
        self.shear = 0.19 - 0.06 * SUMMER + 0.04 * self.wander(0.9)

    def wander(self, memory):
        shocks = self.random.normal(size=HOURS.size)
        return lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks)

    def references(self):
        def source():
            return 0.85 * self.vectors + 1.3 * (self.wander(0.6) + 1j * self.wander(0.6))

        north = source()
        winds = {
            "north": north,
            "south": source(),
            "copy": north + 0.3 * self.wander(0.8),
            "late": source() * during(YEARS > 2022.2, 0.87),
            "moved": source() * during(YEARS > 2016.4, 0.88),
            "knots": source() * during(YEARS < 2012, 1 / KNOT_MS),
            "zeros": source() * during(abs(YEARS - 2013.5) < 0.5, 0),
            "summers": source() * during((YEARS < 2019) & (SUMMER < -0.2), np.nan),
            "sparse": source() * during(HOURS.astype(int) % 6 > 0, np.nan),
        }
        for name, wind in winds.items():
            columns = {"Speed 50m (m/s)": abs(wind), "Direction 50m": np.angle(wind, True) % 360}
            yield name, table(HOURS, columns).drop_nulls()

    def speeds_ms(self, height_m, forest_m=0):
        if forest_m:
            return (
                abs(self.vectors)
                * np.log((height_m - forest_m) / 1.4)
                / np.log((90 - forest_m) / 1.4)
            )
        return abs(self.vectors) * (height_m / 90) ** self.shear

    def mast(self, forest_m=0, **factors):
        """A year of hourly records on ground at 900 m, and the true net kWh of 4 turbines."""
        columns = {
            name: self.speeds_ms(height_m, forest_m)[LAST_YEAR]
            * self.random.normal(1, 0.008, INTO.size)
            for name, height_m in CUPS.items()
        }
        columns["Direction 88m"] = np.angle(self.vectors[LAST_YEAR], True) % 360
        columns["Temperature 2m"], columns["Pressure (hPa)"] = (
            self.celsius[LAST_YEAR],
            self.hpa[LAST_YEAR],
        )
        logged = {
            name: values * factors.get(name, 1)
            for name, values in columns.items()
            if factors.get(name, 1) is not None
        }
        density = 0.988 * 100 * self.hpa / 287.05 / (self.celsius + 273.15)
        gross_kwh = 4 * 8766 * power_kw(self.speeds_ms(125, forest_m), density).mean()
        return table(HOURS[LAST_YEAR], logged), gross_kwh * 0.95 * 0.97 * 0.98

    def meter(self, level=1.0, allowed=1.0, lump=1, blank=False):
        """Six years of readings, and the true net kWh of the plant as it was at their end."""
        gross = 4 * np.bincount(MONTH_OF_HOUR, power_kw(self.speeds_ms(125)))
        possible = gross[-72:] * level * self.random.normal(0.97, 0.015, 72)
        net = possible * allowed
        if lump > 1:
            totals = np.repeat(net.reshape(-1, lump).sum(axis=1), lump)
            net = np.where(METERED % lump == lump - 1, totals, np.nan if blank else 0)
        columns = {"Energy (kWh)": net, "Curtailed energy (kWh)": possible * (1 - allowed)}
        rows = table(np.unique(HOURS.astype("datetime64[M]"))[-72:], columns).rename(
            {"Timestamp": "Month"}
        )
        rows = rows.with_columns(pl.col("Month").dt.strftime("%Y-%m"), **{"Downtime (h)": 0})
        return rows.drop_nulls(), 0.97 * gross.sum() / 14 * np.ravel(level * allowed)[-1]


def table(times, columns):
    values = {name: each.round(3) for name, each in columns.items()}
    return pl.DataFrame({"Timestamp": times.astype("datetime64[us]"), **values}, nan_to_null=True)


@contextmanager
def assessor(seed):
    """Gives a function from a case's name to its result and its true energy."""
    world, truths_kwh = World(seed), {}
    with tempfile.TemporaryDirectory() as folder:
        files = dict(world.references())
        for number, (name, case) in enumerate(CASES.items()):
            made = world.mast(**case.mast) if case.meter is None else world.meter(**case.meter)
            files[f"site{number}"], truths_kwh[name] = made
        files["curve"] = pl.DataFrame({"Wind speed (m/s)": SPEEDS_MS, "Power (kW)": POWERS_KW})
        for name, rows in files.items():
            rows.write_parquet(Path(folder, f"{name}.parquet"))
        Project(folder).ingest(*Path(folder).iterdir(), timezone="UTC")
        with scratch_copy(Path(folder, "warehouse.duckdb")) as db:

            def assess(name, **settings):
                case, own = CASES[name], f"site{list(CASES).index(name)}"
                site = {"latitude": 45, "longitude": 3, "elevation_m": 900, "turbines": 4}
                site |= {
                    "hub_height_m": 125,
                    "rotor_diameter_m": 112,
                    "references": case.references,
                }
                site |= (
                    {"mast": own, "losses_pct": LOSSES} if case.meter is None else {"asset": own}
                )
                chosen = SiteEntry(**site | case.site | settings)
                return estimate_site(
                    db, SiteFiles(Path(), db), "site", chosen, QcSettings(), "curve"
                ), truths_kwh[name]

            yield assess


def warned(result):
    return {each.code for each in result.limitations if each.severity > 1}


def shortcomings(case, result, truth_kwh):
    if case.within_pct and abs(100 * (result.p50_kwh / truth_kwh - 1)) > case.within_pct:
        yield "the P50 is off"
    if result.horizons[1 if case.meter is not None else 10].p90_kwh > truth_kwh:
        yield "the P90 is above the truth"
    if case.code not in (warned(result) or {None}):
        yield "the warnings are wrong"


if __name__ == "__main__":
    import logging

    logging.disable(logging.WARNING)
    for seed in sys.argv[1:]:
        with assessor(int(seed)) as assess:
            for name, case in CASES.items():
                result, truth_kwh = assess(name)
                error_pct, sigma_pct = (
                    100 * (result.p50_kwh / truth_kwh - 1),
                    result.horizons[10].sigma_pct,
                )
                wrong = " ".join(f"FAIL: {each}." for each in shortcomings(case, result, truth_kwh))
                print(
                    f"{seed} {name:34} {error_pct:+5.1f}% σ {sigma_pct:4.1f}%",
                    *warned(result),
                    wrong,
                    flush=True,
                )
