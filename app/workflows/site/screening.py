"""Read what a site with neither mast nor meter needs, and estimate it."""

from collections.abc import Sequence

from windyield import sql
from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.input_files import InputFile
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.variability import WholeYears
from windyield.analysis.turbines import site as screened_site
from windyield.analysis.turbines.models import Turbine
from windyield.analysis.turbines.screening import Place, Screening
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import require_index
from windyield.inputs.names import station_label
from windyield.inputs.places import find_place, with_distances
from windyield.inputs.power_curves import read_power_curve
from windyield.inputs.provenance import source_loads
from windyield.inputs.sites import planned_site
from windyield.settings.site import Site
from windyield.workflows.screen import choose_model, screen_place


def estimate(
    db: Database, site: Site, curve_id: str | None
) -> tuple[SiteEstimate, Sequence[InputFile]]:
    """Return the site's estimate, and the loads behind it."""
    rated_kw = site.rated_kw
    if curve_id and not rated_kw:
        rated_kw = read_power_curve(db, curve_id, STANDARD_DENSITY_KG_M3).rated_kw
    place, screening = _screen(db, site, rated_kw)
    fleet = screening.yield_model.fleet
    stations = fleet.kept["station_id"].unique().to_list() if fleet else []
    index_id, index_years = _read_index_years(db, site, stations)
    inputs = screened_site.ScreeningInputs(
        site=planned_site(site),
        screening=screening,
        index_name=index_id and station_label(db, index_id),
        index_years=index_years,
        base_years=db.value(sql.query("index_base_years"), stations=stations) if fleet else None,
        fleet_by_distance=with_distances(db, fleet.kept, place) if fleet else None,
    )
    return screened_site.estimate(inputs), source_loads(
        db,
        stations=[*stations, *filter(None, [index_id])],
        all_assets=fleet is not None,
        atlas=True,
        curves=filter(None, [curve_id]),
    )


def cross_check(db: Database, site: Site, rated_kw: float) -> Screening | None:
    """Screen one turbine, for comparison with a mast's estimate.

    Most projects have no atlas or fleet for that, which is no error: the result is then None.
    """
    try:
        _, screening = _screen(db, site, rated_kw)
    except WindyieldError:
        return None
    return screening if screening.yield_model.fleet or site.model == "published" else None


def _screen(db: Database, site: Site, rated_kw: float | None) -> tuple[Place, Screening]:
    place = find_place(db, site.latitude, site.longitude, site.hub_height_m, site.elevation_m)
    turbine = Turbine(site.hub_height_m, site.rotor_diameter_m, rated_kw)
    return place, screen_place(db, choose_model(db, site.model, turbine), place)


def _read_index_years(
    db: Database, site: Site, fleet_stations: list[str]
) -> tuple[str | None, WholeYears]:
    """Read the whole years of the site's own index, else the fleet's only one, else the nearest."""
    named = [reference.partition(":")[0] for reference in site.references]
    for station_id in named:
        require_index(db, station_id)
    years = db.frame(
        sql.query("nearest_index_years"),
        preferred=named or (fleet_stations if len(fleet_stations) == 1 else []),
        latitude=site.latitude,
        longitude=site.longitude,
    )
    whole = WholeYears(years["year"].to_numpy(), years["ltm_index_pct"].to_numpy())
    return next(iter(years["station_id"]), None), whole
