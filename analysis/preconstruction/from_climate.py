"""Estimate a site from a wind climate, where there is no mast."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from windyield.analysis.farm.energy import FarmWind
from windyield.analysis.farm.neighbours import check_climate_wakes
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.assessment import DensitySource
from windyield.analysis.preconstruction.checks import check_unmeasured_shear
from windyield.analysis.preconstruction.climate import Climate, ClimateAssessment, ClimateSector
from windyield.analysis.preconstruction.conditions import choose_density, choose_turbulence
from windyield.analysis.preconstruction.energy import ShearExtrapolation, speed_sensitivity
from windyield.analysis.preconstruction.plant import (
    SiteLayout,
    plant_at_position,
    plant_from_layout,
    plant_without_layout,
)
from windyield.analysis.preconstruction.uncertainty import (
    CHANGE_OF_CLIMATE,
    density_term,
    vertical_terms,
)
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Term
from windyield.analysis.site.variability import variability, yearly_wind_terms
from windyield.analysis.wind.density import AirDensity
from windyield.analysis.wind.frequencies import SPEEDS_MS, from_sectors
from windyield.common.errors import WindyieldError
from windyield.common.wording import num

# Beyond this, the file is another place's, or its position was never filled in.
NEAR_KM = 30
ORIGIN = "the climate’s position"
# What built farms at sea lack of an atlas estimate. docs/validation/farms.md derives it.
SHORTFALL = Loss(
    "atlas_shortfall",
    8.0,
    "generic",
    "What built farms in northern Europe’s seas lack of such an estimate: generic power curves, "
    "the atlas’s bias, long outages and grid curtailment.",
)
# The seas that those farms stand in: south, north, west and east.
_TESTED_SEAS_DEG = (48, 62, -12, 30)
# In % of speed. An atlas on land describes flat ground of one roughness.
_ATLAS_AT_SEA_PCT, _ATLAS_ON_LAND_PCT, _UNKNOWN_ORIGIN_PCT = 3.0, 10.0, 6.0
_ASSUMED_YEARS = 10
_SOURCES = {
    "atlas": "a wind atlas",
    "frequency table": "a frequency table",
    "Weibull table": "a table of Weibull fits",
}


@dataclass(frozen=True, kw_only=True)
class ClimateInputs:
    """Everything that the estimate of a site with a climate rests on."""

    site: PlannedSite
    climate: Climate
    # From the site to the climate's position; 0 if the file gives none.
    distance_km: float = 0
    # With a layout, that of most turbines.
    curve: PowerCurve
    layout: SiteLayout | None = None


def site_density(site: PlannedSite) -> tuple[AirDensity, DensitySource]:
    """Choose the air density of a site with no measurements. The sea's elevation is known."""
    at_sea = site.offshore and site.elevation_m is None
    return choose_density(site, 0.0 if at_sea else site.elevation_m)


def estimate(inputs: ClimateInputs) -> SiteEstimate:
    """Estimate a site's gross energy, losses and uncertainty from a wind climate."""
    site, climate, curve = inputs.site, inputs.climate, inputs.curve
    density, density_source = site_density(site)
    wind = FarmWind(
        from_sectors(climate.sectors), climate.lift, density.mean_kg_m3, *choose_turbulence(site)
    )
    found = _one_turbine(inputs, wind, density)
    lift = _extrapolation(inputs)
    if inputs.layout:
        flat_ms = climate.mean_ms if climate.is_over_flat_ground else None
        plant = plant_from_layout(site, inputs.layout, wind, ORIGIN, lift, flat_ground_ms=flat_ms)
    elif site.terrain:
        plant = plant_at_position(site, site.terrain, curve, wind, ORIGIN, lift)
    else:
        distance_km = inputs.distance_km if inputs.distance_km < NEAR_KM else None
        plant = plant_without_layout(site, curve, found.energy_kwh, distance_km)
    # In the turbines' own wind, which on a hill is far from that over flat ground.
    factor = climate.lift(site.hub_height_m) * plant.speed_ratio
    sensitivity = speed_sensitivity(lambda x: float(wind.gross_kwh(curve, factor * x).sum()))
    yearly_note = f"A climate has no single years. It is taken to be the mean of {_ASSUMED_YEARS}."
    return plant.estimate(
        losses=plant.losses(site, [SHORTFALL] if _is_like_the_built_farms(inputs) else []),
        speed_terms=[
            _climate_term(climate, site.offshore),
            density_term(density_source, curve, sensitivity),
            CHANGE_OF_CLIMATE,
            *(vertical_terms(lift, None) if lift else ()),
        ],
        sensitivity=sensitivity,
        yearly_terms=yearly_wind_terms(variability([], sensitivity), yearly_note, _ASSUMED_YEARS),
        findings=[
            "Nothing was measured at the site for this report. The mean wind at the hub, "
            f"{num(found.hub_mean_ms, 2)} m/s, comes from {_SOURCES[climate.kind]}, "
            f"{climate.file}.{plant.wind_at_turbines(found.hub_mean_ms)}",
            *plant.findings,
        ],
        limitations=[
            *_limitations(inputs, density_source),
            *plant.limitations,
            *(() if climate.kind == "atlas" else check_climate_wakes(plant.wakes, climate.file)),
        ],
        details=found,
    )


def _one_turbine(inputs: ClimateInputs, wind: FarmWind, density: AirDensity) -> ClimateAssessment:
    """Work out one turbine's gross energy at the site's hub height, and each sector's share."""
    climate, curve = inputs.climate, inputs.curve
    factor = climate.lift(inputs.site.hub_height_m)

    def energy_kwh(speed_scale: float = 1) -> float:
        return float(wind.gross_kwh(curve, factor * speed_scale).sum())

    if not energy_kwh():
        raise WindyieldError(
            f"{climate.file} has no wind that the power curve runs in. Check both."
        )
    power_kw = curve.power_kw(SPEEDS_MS * factor, density.mean_kg_m3)
    by_sector_kw = np.array([x.frequency * x.by_speed @ power_kw for x in climate.sectors])
    sectors = tuple(
        ClimateSector(x.centre_deg % 360, 100 * x.frequency, x.mean_ms * factor, 100 * float(share))
        for x, share in zip(climate.sectors, by_sector_kw / by_sector_kw.sum(), strict=True)
    )
    return ClimateAssessment(
        climate=climate,
        hub_mean_ms=float(wind.table.sum(axis=0) @ SPEEDS_MS) * factor,
        sectors=sectors,
        air_density=density,
        power_curve=curve,
        energy_kwh=energy_kwh(),
        sensitivity=speed_sensitivity(energy_kwh),
    )


def _is_like_the_built_farms(inputs: ClimateInputs) -> bool:
    """Return whether this is an atlas at sea in northern Europe, as in the test on built farms."""
    site, (south, north, west, east) = inputs.site, _TESTED_SEAS_DEG
    is_inside = south <= site.latitude <= north and west <= site.longitude <= east
    return inputs.climate.kind == "atlas" and site.offshore and is_inside


def _climate_term(climate: Climate, is_offshore: bool) -> Term:
    """Return the uncertainty of the climate itself, in % of speed."""
    size, note = _UNKNOWN_ORIGIN_PCT, "A climate whose instruments and years are not known here."
    if climate.kind == "atlas":
        size = _ATLAS_AT_SEA_PCT if is_offshore else _ATLAS_ON_LAND_PCT
        note = "An atlas at sea." if is_offshore else "An atlas for flat ground of one roughness."
    note = f"{note} Nothing was measured for this report."
    return make_term("wind-climate", size, "generic", note)


def _extrapolation(inputs: ClimateInputs) -> ShearExtrapolation | None:
    """Return the power law from the climate's height to the hub. An atlas has its own profile."""
    site, climate = inputs.site, inputs.climate
    if climate.shear_exponent is None:
        return None
    return ShearExtrapolation(
        from_m=climate.height_m,
        to_m=site.hub_height_m,
        alpha=climate.shear_exponent,
        basis="generic" if site.shear_exponent is None else "given",
        displacement_m=site.displacement_m,
    )


def _limitations(inputs: ClimateInputs, density_source: DensitySource) -> Iterator[Limitation]:
    site, climate, is_tested = inputs.site, inputs.climate, _is_like_the_built_farms(inputs)
    yield limitation("no-measurements", file=climate.file)
    if climate.kind == "atlas" and not is_tested:
        yield limitation("untested-atlas/sea" if site.offshore else "untested-atlas/land")
    if is_tested and (site.wake_model not in (None, "turbopark") or not inputs.layout):
        yield limitation("untested-atlas/model")
    if inputs.distance_km >= NEAR_KM:
        yield limitation("far-climate", file=climate.file, distance=num(inputs.distance_km))
    if lift := _extrapolation(inputs):
        yield from check_unmeasured_shear(lift)
    if site.has_references or site.limits_long_term:
        yield limitation("settings-unused/climate")
    if density_source == "sea level":
        yield limitation("assumed-density")
