"""Read what a site with a mast needs, and estimate it."""

from collections.abc import Sequence
from dataclasses import replace

from windyield.analysis.input_files import InputFile
from windyield.analysis.preconstruction import from_mast
from windyield.analysis.preconstruction.assessment import MastSummary
from windyield.analysis.preconstruction.campaign import Campaign, prepare_campaign
from windyield.analysis.preconstruction.free_wind import without_neighbours_wakes
from windyield.analysis.preconstruction.modelled_air import with_air_at
from windyield.analysis.site.result import SiteEstimate
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.layouts import LayoutReader
from windyield.inputs.measurements import flags_by_channel, read_measurements
from windyield.inputs.power_curves import read_power_curve
from windyield.inputs.provenance import source_loads
from windyield.inputs.series import Series, choose_anemometer, station_position
from windyield.inputs.site_files import SiteFiles
from windyield.inputs.sites import planned_site
from windyield.inputs.terrain import is_reanalysis, read_mast_terrain
from windyield.inputs.wind_means import concurrent_means, without_faulty_vanes
from windyield.settings.site import Site
from windyield.workflows.site import screening
from windyield.workflows.site.long_term import long_term_wind, resolve_references


def estimate(
    db: Database, files: SiteFiles, site: Site, curve_id: str | None, layout: LayoutReader | None
) -> tuple[SiteEstimate, Sequence[InputFile]]:
    """Return the site's estimate, and the loads behind it.

    What is read depends on the campaign: the power curves' tables on its air density, and the long
    term on its corrected wind. So the campaign is prepared first, and then freed of wakes.
    """
    if site.mast is None or not (curve_id or layout):
        raise WindyieldError(
            'A site with a mast needs a power curve. Add power_curve = "FILE" (.wtg, .pow or .csv).'
        )
    series = choose_anemometer(db, site.mast, site.hub_height_m)
    planned = planned_site(site, read_mast_terrain(db, files, site, layout, series.station_id))
    references = resolve_references(db, site, series)
    _require_height(series, planned.displacement_m)
    concurrent = concurrent_means(db, series, references)
    measured = read_measurements(db, series)
    if is_reanalysis(db, series.station_id) and not planned.air_density_kg_m3:
        measured = with_air_at(measured, planned.elevation_m)
    campaign = prepare_campaign(planned, measured, concurrent)
    density_kg_m3 = campaign.air_density.mean_kg_m3
    farm = layout.read(density_kg_m3, station_position(db, series.station_id)) if layout else None
    if farm and _read_mast(db, series, site, campaign).kind != "reanalysis":
        campaign = without_neighbours_wakes(planned, campaign, farm, concurrent)
    series = replace(
        series,
        fills=campaign.fills,
        corrected=campaign.corrected_speed,
        corrected_vane=campaign.corrected_vane,
    )
    long_term = long_term_wind(db, series, without_faulty_vanes(references, campaign.vanes), site)
    curve = (
        layout.main_curve(density_kg_m3)
        if layout
        else read_power_curve(db, str(curve_id), density_kg_m3)
    )
    inputs = from_mast.MastInputs(
        site=planned,
        mast=_read_mast(db, series, site, campaign),
        campaign=campaign,
        long_term=long_term,
        curve=curve,
        layout=farm,
        screening=screening.cross_check(db, site, curve, layout),
    )
    found = from_mast.estimate(inputs)
    is_cross_checked = found.details.cross_check is not None
    return found, source_loads(
        db,
        stations=[each.station_id for each in (series, *references)],
        curves=filter(None, [curve_id]),
        all_assets=is_cross_checked,
        atlas=is_cross_checked or found.has_atlas_ratios,
    )


def _require_height(series: Series, displacement_m: float) -> None:
    if not series.height_m:
        raise WindyieldError(
            f"The height of {series.speed_channel} is not known, so its wind cannot be taken to "
            "the hub. Load its file again with --height."
        )
    if displacement_m >= series.height_m:
        raise WindyieldError(
            f"{series.speed_channel}, at {series.height_m:g} m, is not above the displacement "
            f"height of {displacement_m:g} m. Correct that, or name a higher anemometer."
        )


def _read_mast(db: Database, series: Series, site: Site, campaign: Campaign) -> MastSummary:
    ((kind, distance_km),) = db.rows(
        """SELECT any_value(kind), any_value(distance_km(latitude, longitude, $north, $east))
        FROM stations WHERE station_id = $id""",
        id=series.station_id,
        north=site.latitude,
        east=site.longitude,
    )
    return MastSummary(
        series.station_id,
        kind,
        is_paired=campaign.measured.speed.name in campaign.measured.cups.confirmed,
        distance_km=distance_km,
        sensors=tuple(each for each in flags_by_channel(db, series.station_id) if not each.sensor),
        fills=campaign.fills,
    )
