"""Score the checks of a mast's vanes and wakes, and its vertical extrapolation, on real data.

    python scripts/measure_mast_checks.py DATA WORK [vanes|wakes|shear]

DATA has knmi/, mast/, la-haute-borne/ and formats/.
"""

import sys
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import polars as pl
from measure_false_alarms import loaded, winds

from windyield.analysis.channels import Channel, with_quantity
from windyield.analysis.directions import angle_difference, direction_of
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.campaign import prepare_campaign
from windyield.analysis.preconstruction.conditions import choose_extrapolation
from windyield.analysis.preconstruction.free_wind import without_neighbours_wakes
from windyield.analysis.preconstruction.plant import SiteLayout
from windyield.analysis.preconstruction.uncertainty import vertical_terms
from windyield.analysis.sensors.vanes import compare_vanes
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.timeline import PeriodMeans
from windyield.analysis.wind.filling import fill_gaps
from windyield.analysis.wind.statistics import Measurements
from windyield.inputs.measurements import read_measurements
from windyield.inputs.series import resolve_series

SPEEDS_MS = np.arange(3, 25.1, 0.5)
CURVE = PowerCurve(SPEEDS_MS, np.minimum(1.5 * SPEEDS_MS**3, 2050), 1.225)


def site(hub_m=80):
    """Return a site with nothing given but its sizes."""
    return PlannedSite(turbines=1, rotor_diameter_m=82, hub_height_m=hub_m, latitude=0, longitude=0)


def within(means, first, until):
    """Cut a series to a period."""
    rows = (means.times >= np.datetime64(first)) & (means.times < np.datetime64(until))
    parts = {name: getattr(means, name)[rows] for name in ("times", "speeds_ms", "directions_deg")}
    return replace(means, **parts)


def as_mast(means, factor=1.0):
    """Make an 80 m mast with one cup and one vane from hourly means."""
    times, steps = means.times.astype("M8[us]"), np.full(means.times.size, 3600)
    cup, vane = (
        Channel(name, name, times, values, steps, 80).where(np.isfinite(values))
        for name, values in (
            ("speed", means.speeds_ms * factor),
            ("direction", means.directions_deg),
        )
    )
    return Measurements(
        series="", speed=cup, channels=[cup, vane], start=times[0], end=cup.ends[-1]
    )


def measurements(project, station):
    """Read a station's good records."""
    project.qc(station)
    with project._space.read() as db:
        return read_measurements(db, resolve_series(db, station))


def knmi_campaigns(data, work, half, years):
    """Yield each year of every second station, with the two of them that correlate best."""
    stations = winds(loaded(work, "knmi", ([data / "knmi"], {})))[half::2]
    speeds = np.array([each.speeds_ms for each in stations])
    likeness = np.corrcoef(speeds[:, np.isfinite(speeds).all(axis=0)])
    every = [each.as_means() for each in stations]
    for order in np.argsort(-likeness):
        for year in years:
            own, *others = (within(every[at], f"{year}", f"{year + 1}") for at in order[:3])
            # Raised to a hub's mean speed, so that a neighbour's thrust is as it would be there.
            yield as_mast(own, 7 / own.speeds_ms.mean()), others


def mast_campaign(data, work):
    """Return the 80 m mast, and its four MERRA-2 nodes."""
    nodes = [([path], {"station": path.name[8:10].lower()}) for path in data.glob("mast/MERRA*")]
    project = loaded(work, "mast", (data.glob("mast/demo_*"), {"station": "mast"}), *nodes)
    references = [each.as_means() for each in winds(project, ("ne", "nw", "se", "sw"))]
    return measurements(project, "mast"), [within(x, "2016", "2018") for x in references]


def la_haute_borne(data):
    """Return each turbine's nacelle wind as a mast among the other three, and the references."""
    folder = data / "la-haute-borne"
    references = []
    for name, height in (("era5", 100), ("merra2", 50)):
        rows = pl.read_csv(folder / f"{name}.csv.gz", try_parse_dates=True)
        u, v = (rows[f"{axis}_{height}"].to_numpy() for axis in "uv")
        hours = rows["datetime"].to_numpy().astype("M8[h]")
        means = PeriodMeans(name, hours, np.hypot(u, v), direction_of(-u, -v), "", name)
        references.append(within(means, "2014", "2016"))
    scada = pl.read_csv(folder / "scada.csv.gz", try_parse_dates=True).drop_nulls(
        ["Ws_avg", "Wa_avg"]
    )
    hour, angle = (
        pl.col("Date_time").dt.replace_time_zone(None).dt.truncate("1h"),
        pl.col("Wa_avg").radians(),
    )
    hourly = scada.group_by("Wind_turbine_name", hour).agg(
        pl.mean("Ws_avg"), east=angle.sin().sum(), north=angle.cos().sum()
    )
    places, campaigns = pl.read_csv(folder / "turbines.csv").select(pl.nth(0, 1, 2)).rows(), {}
    for name, latitude, longitude in places:
        rows = hourly.filter(Wind_turbine_name=name).sort("Date_time")
        times, speeds_ms, east, north = (rows[:, at].to_numpy() for at in range(1, 5))
        others = [
            neighbour(
                111_200 * complex((x - longitude) * np.cos(np.radians(latitude)), y - latitude),
                other,
            )
            for other, y, x in places
            if other != name
        ]
        campaigns[name] = (
            as_mast(PeriodMeans(name, times, speeds_ms, direction_of(east, north))),
            others,
        )
    return campaigns, references


def neighbour(place_m, name="made up"):
    """Return an 82 m turbine at so many metres east + north × i."""
    return LayoutTurbine(
        turbine_id=name,
        latitude=0,
        longitude=0,
        east_m=place_m.real,
        north_m=place_m.imag,
        hub_height_m=80,
        rotor_diameter_m=82,
        curve_name="",
        curve=CURVE,
    )


def vane_outcome(mast, references, turn=None):
    """Return the outcomes for a mast whose vanes are turned by a function, and the error left."""
    channels = [
        replace(x, values=turn(x) % 360) if turn and x.quantity == "direction" else x
        for x in mast.channels
    ]
    corrected, found = compare_vanes(mast.speed, channels, references)
    before, after = (with_quantity(each, "direction")[0] for each in (mast.channels, corrected))
    outcome = "+".join(sorted({each.outcome for each in found.faults})) or "quiet"
    return outcome, np.abs(angle_difference(after.values, before.at(after.times))).mean()


def score_vanes(subject, campaigns):
    """Print the outcomes of sound vanes, and of those that were turned here."""

    def late(vane):
        return vane.times > vane.times[0] + np.timedelta64(182, "D")

    turns = {
        "sound": None,
        "20°": lambda x: x.values + 20,
        "40°": lambda x: x.values + 40,
        "90°": lambda x: x.values - 90,
        "180°": lambda x: x.values + 180,
        "mirrored": lambda x: -x.values,
        "25° after half a year": lambda x: x.values + 25 * late(x),
        "60° after half a year": lambda x: x.values + 60 * late(x),
    }
    print(subject)
    for name, turn in turns.items():
        trials = [vane_outcome(*each, turn) for each in campaigns]
        left = [error for outcome, error in trials if outcome == "corrected"]
        errors = f"left: mean {np.mean(left):.1f}°, most {max(left):.1f}°" if left else ""
        print(f"  {name}:", dict(Counter(outcome for outcome, _ in trials)), errors, flush=True)
    alone = (vane_outcome(mast, [x])[0] for mast, references in campaigns for x in references)
    print("  sound, with one reference:", dict(Counter(alone)))


def vanes(data, work):
    """Score the comparison of vanes."""
    for half, name in enumerate(("KNMI, to choose the limits", "KNMI, the other stations")):
        score_vanes(name, list(knmi_campaigns(data, work, half, range(2011, 2025))))
    score_vanes("The mast", [mast_campaign(data, work)])
    turbines, references = la_haute_borne(data)
    score_vanes("La Haute Borne", [(mast, references) for mast, _ in turbines.values()])


def freed(campaign, neighbours, references):
    """Return a campaign without the wakes of some neighbours that have no dates."""
    layout = SiteLayout(turbines=[], neighbours=neighbours, is_origin_known=True)
    return without_neighbours_wakes(site(), campaign, layout, references)


def score_absent_wakes(subject, campaigns):
    """Print what is found of neighbours that never existed, in eight directions."""
    shapes = {
        "one at 3 D": [3],
        "three abreast at 6 D": [6 + 3j * each for each in (-1, 0, 1)],
        "25 from 15 D": [15 + 5 * x + 4j * y for x in range(5) for y in range(-2, 3)],
    }
    counts, added = defaultdict(Counter), []
    for mast, references in campaigns:
        campaign = prepare_campaign(site(), mast, references)
        for name, shape in shapes.items():
            for angle in np.arange(8) * np.pi / 4:
                listed = [neighbour(82 * each * np.exp(1j * angle)) for each in shape]
                found = freed(campaign, listed, references)
                counts[name]["dip"] += found.dip is not None
                for each in found.wakes_at_mast:
                    counts[name][each.evidence] += 1
                    added += [round(each.removed_pct, 1)] if each.removed_pct else []
    print(
        subject, {name: dict(each) for name, each in counts.items()}, "added, %:", added, flush=True
    )


def wakes(data, work):
    """Score the search for wakes: real ones at La Haute Borne, and absent ones elsewhere."""
    turbines, references = la_haute_borne(data)
    for name, (mast, others) in turbines.items():
        found = freed(prepare_campaign(site(), mast, references), others, references)
        print(name, *found.vanes.faults, *found.wakes_at_mast, found.dip, sep="\n  ")
    score_absent_wakes("The mast", [mast_campaign(data, work)])
    for half, name in enumerate(("KNMI, to choose the limits", "KNMI, the other stations")):
        score_absent_wakes(name, knmi_campaigns(data, work, half, (2015, 2022)))


def hidden_cups(measured):
    """Yield the error and the stated σ, in % of speed, for each cup hidden above a lower one."""
    cups = {
        x.height_m: x
        for x in with_quantity(measured.channels, "speed")[::-1]
        if "sonic" not in x.name
    }
    for top_m, hub_m in combinations(sorted(cups), 2):
        kept = [
            x
            for x in measured.channels
            if x.quantity != "speed" or (x.height_m <= top_m and "sonic" not in x.name)
        ]
        if top_m < 30 or not 1.1 <= hub_m / top_m <= 2:
            continue
        campaign = prepare_campaign(
            site(hub_m), replace(measured, speed=cups[top_m], channels=kept)
        )
        speed, shear = campaign.measured.speed, campaign.wind.shear
        if shear:
            lift = choose_extrapolation(site(hub_m), top_m, shear)
            true_ms = fill_gaps(cups[hub_m], measured.channels)[0].at(speed.times)
            error = lift.factor * speed.values[np.isfinite(true_ms)].sum() / np.nansum(true_ms) - 1
            (term,) = vertical_terms(lift, replace(shear, calendar_months=12))
            yield (
                top_m,
                hub_m,
                round(lift.alpha, 3),
                round(100 * error, 1),
                round(term.sigma_pct, 1),
            )


def shear(data, work):
    """Score the vertical extrapolation, without the allowance for a short record."""
    stations = {"mast": mast_campaign(data, work)[0]}
    for name, pattern in (("m5", "mast-clock*"), ("cabauw", "ZephIR*"), ("kassel", "windcube*")):
        project = loaded(work, name, (data.glob(f"formats/{pattern}"), {"station": name}))
        stations[name] = measurements(project, name)
    for name, measured in stations.items():
        trials = list(hidden_cups(measured))
        errors, sigmas = np.array(trials)[:, -2:].T
        print(name, *(tuple(map(float, each)) for each in trials))
        print(
            f"  {errors.size} trials: mean {errors.mean():+.1f}%, "
            f"RMS {np.sqrt(np.mean(errors**2)):.1f}%, "
            f"mean σ {sigmas.mean():.1f}%, within σ {(abs(errors) <= sigmas).sum()}, "
            f"above the P90 {(errors <= 1.282 * sigmas).sum()}"
        )


if __name__ == "__main__":
    for part in (vanes, wakes, shear):
        if part.__name__ in (sys.argv[3:] or [part.__name__]):
            part(*map(Path, sys.argv[1:3]))
