"""A site with a wind climate in place of a mast."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from windyield.analysis.farm.energy import FarmWind
from windyield.analysis.limitations import CAUTION, SERIOUS, Limitation, limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction import climate as climates
from windyield.analysis.preconstruction import uncertainty
from windyield.analysis.preconstruction.assessment import DensitySource
from windyield.analysis.preconstruction.checks import check_curve
from windyield.analysis.preconstruction.climate import Climate, ClimateAssessment, ClimateSector
from windyield.analysis.preconstruction.energy import Lift
from windyield.analysis.preconstruction.layout_terms import wake_loss
from windyield.analysis.site.losses import site_losses
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.terms import in_energy
from windyield.analysis.site.uncertainty import Term
from windyield.analysis.wind.density import AirDensity, assumed_density
from windyield.analysis.wind.frequencies import SPEEDS_MS, from_sectors
from windyield.common.errors import WindyieldError
from windyield.common.wording import num
from windyield.etl.warehouse.database import Database
from windyield.inputs.climates import site_climate
from windyield.inputs.layouts import Farm, Plane
from windyield.inputs.power_curves import read_curve_file, read_power_curve
from windyield.inputs.provenance import loads_behind
from windyield.inputs.site_files import SiteFiles
from windyield.settings.site import Site, SiteEntry
from windyield.workflows.site.farm import estimate_farm, turbulence_of

# Beyond this, the file is another place's, or its position was never filled in.
_NEAR_KM = 30
_SOURCES = {
    "atlas": "a wind atlas",
    "frequency table": "a frequency table",
    "Weibull table": "a table of Weibull fits",
}


def estimate(
    db: Database | None, files: SiteFiles, entry: SiteEntry, curve_id: str | None, farm: Farm | None
) -> tuple[Site, SiteEstimate]:
    climate = site_climate(
        files, entry, farm.site.hub_height_m if farm else entry.hub_height_m or 0
    )
    site = farm.site if farm else _placed(entry, climate)
    density, source = _air_density(site)
    curve = (
        farm.main_curve(density.mean_kg_m3)
        if farm
        else _curve(db, files, site, curve_id, density.mean_kg_m3)
    )
    wind = FarmWind(
        from_sectors(climate.sectors), climate.lift, density.mean_kg_m3, *turbulence_of(site)
    )
    found = _assessment(climate, wind, curve, density, site.hub_height_m)
    apart_km = (
        Plane(site.latitude, site.longitude).distance_km(*climate.place) if climate.place else 0
    )
    origin = climate.place if apart_km < _NEAR_KM else None
    layout = estimate_farm(db, files, farm, wind, origin) if farm else None
    is_tested = (
        climate.kind == "atlas"
        and site.offshore
        and climates.is_in_tested_seas(site.latitude, site.longitude)
    )
    known = [
        *([wake_loss(layout.wakes)] if layout else []),
        *[climates.shortfall_loss()] * is_tested,
    ]
    losses = site_losses(site.given_losses_pct, known, site.turbines)
    in_speed = [
        *climates.climate_terms(climate, site.offshore),
        uncertainty.density_term(source),
        uncertainty.CHANGE_OF_CLIMATE,
        *_vertical(climate, site),
        layout.horizontal
        if layout
        else uncertainty.horizontal_term(apart_km * (origin is not None), site.turbines),
    ]
    loads = (
        loads_behind(db, curves=filter(None, [curve_id]), atlas=bool(layout and layout.uses_atlas))
        if db
        else []
    )
    return site, SiteEstimate(
        gross_kwh=layout.gross_kwh if layout else found.energy_kwh * site.turbines,
        losses=losses,
        terms=[
            *climates.climate_wind_terms(found.sensitivity),
            *in_energy(in_speed, found.sensitivity),
            *uncertainty.plant_terms(losses, layout.wakes if layout else None),
        ],
        rated_kw=layout.rated_kw if layout else curve.rated_kw * site.turbines,
        findings=[
            "Nothing was measured at the site for this report. The mean wind at the hub, "
            f"{num(found.hub_mean_ms, 2)} m/s, comes from {_SOURCES[climate.kind]}, "
            f"{climate.file}.",
            *([layout.finding] if layout else []),
        ],
        limitations=[
            *_checks(site, climate, apart_km, is_tested),
            *([limitation("assumed-density")] if source == "sea level" else []),
            *(layout.limitations if layout else check_curve(curve, site.rotor_diameter_m)),
        ],
        inputs=loads,
        details=found,
        wakes=layout.wakes if layout else None,
        per_turbine=layout.per_turbine if layout else (),
    )


def _placed(entry: SiteEntry, climate: Climate) -> Site:
    if entry.latitude is not None:
        return Site.of(entry)
    if climate.place is None:
        raise WindyieldError(
            f"{climate.file} gives no position. Add latitude and longitude to the site."
        )
    return Site.of(entry, latitude=climate.place[0], longitude=climate.place[1])


def _curve(
    db: Database | None, files: SiteFiles, site: Site, curve_id: str | None, density_kg_m3: float
) -> PowerCurve:
    if db and curve_id:
        return read_power_curve(db, curve_id, density_kg_m3)
    if site.power_curve is None:
        raise WindyieldError('A site with a climate needs a power curve. Add power_curve = "FILE".')
    return read_curve_file(db, files, site.power_curve, density_kg_m3)


def _air_density(site: Site) -> tuple[AirDensity, DensitySource]:
    if site.air_density_kg_m3:
        return AirDensity(site.air_density_kg_m3, "the site’s settings"), "given"
    elevation_m = 0.0 if site.offshore and site.elevation_m is None else site.elevation_m
    return assumed_density(
        elevation_m, site.hub_height_m
    ), "sea level" if elevation_m is None else "elevation"


def _assessment(
    climate: Climate, wind: FarmWind, curve: PowerCurve, density: AirDensity, hub_height_m: float
) -> ClimateAssessment:
    factor = climate.lift(hub_height_m)
    less, energy_kwh, more = (
        float(wind.gross_kwh(curve, factor * step).sum()) for step in (0.97, 1, 1.03)
    )
    if not energy_kwh:
        raise WindyieldError(
            f"{climate.file} has no wind that the power curve runs in. Check both."
        )
    power_kw = curve.power_kw(SPEEDS_MS * factor, density.mean_kg_m3)
    energies = np.array([each.frequency * each.by_speed @ power_kw for each in climate.sectors])
    sectors = tuple(
        ClimateSector(
            each.centre_deg % 360, 100 * each.frequency, each.mean_ms * factor, 100 * float(share)
        )
        for each, share in zip(climate.sectors, energies / energies.sum(), strict=True)
    )
    mean_ms = float(wind.table.sum(axis=0) @ SPEEDS_MS) * factor
    return ClimateAssessment(
        climate, mean_ms, sectors, density, curve, energy_kwh, (more - less) / (0.06 * energy_kwh)
    )


def _vertical(climate: Climate, site: Site) -> Iterator[Term]:
    if climate.shear_exponent is not None:
        basis: Literal["given", "generic"] = "generic" if site.shear_exponent is None else "given"
        lift = Lift(
            climate.height_m,
            site.hub_height_m,
            climate.shear_exponent,
            basis,
            None,
            site.displacement_height_m or 0,
        )
        yield from uncertainty.vertical_terms(lift, None)


def _checks(site: Site, climate: Climate, apart_km: float, is_tested: bool) -> Iterator[Limitation]:
    yield limitation("no-measurements", file=climate.file)
    if climate.kind == "atlas" and not is_tested:
        yield limitation("untested-atlas/sea" if site.offshore else "untested-atlas/land")
    if is_tested and (site.wake_model not in (None, "turbopark") or not site.layout):
        yield limitation("untested-atlas/model")
    if apart_km >= _NEAR_KM:
        yield limitation("far-climate", file=climate.file, distance=num(apart_km))
    ratio = max(climate.height_m / site.hub_height_m, site.hub_height_m / climate.height_m)
    if climate.shear_exponent is not None and ratio > 1.02:
        basis = "generic" if site.shear_exponent is None else "given"
        heights = {"low": f"{climate.height_m:g}", "hub": f"{site.hub_height_m:g}"}
        yield limitation(
            "unmeasured-shear",
            SERIOUS if ratio > 1.5 else CAUTION,
            **heights,
            basis=basis,
            alpha=num(climate.shear_exponent, 2),
        )
    if site.references or site.long_term_from or site.long_term_to:
        yield limitation("settings-unused/climate")
