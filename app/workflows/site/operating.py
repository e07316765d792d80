"""Read what a site with meters needs, and estimate it."""

from collections.abc import Sequence
from itertools import compress

from windyield.analysis.input_files import InputFile
from windyield.analysis.operating import site as operating_site
from windyield.analysis.operating.performance import LtmSeries
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.turbines.ltm import Gaep
from windyield.etl.warehouse.database import Database
from windyield.inputs.provenance import source_loads
from windyield.inputs.sites import site_assumptions
from windyield.settings.site import SiteEntry
from windyield.workflows.aep import study_asset, study_farm
from windyield.workflows.fleet import turbine_results

# The settings that the assets' register can supply.
_REGISTERED = ("latitude", "longitude", "hub_height_m", "rotor_diameter_m")


def estimate(db: Database, site: SiteEntry) -> tuple[SiteEntry, SiteEstimate, Sequence[InputFile]]:
    """Return the site with what the register adds, its estimate, and the loads behind that."""
    names, ltm, meters, peers = site.asset_ids, None, None, None
    if len(names) > 1:
        farm = study_farm(db, names, site.grid_meter, site.asset_choices)
        meters = farm.turbines
        names = [each.asset_id for each in compress(meters.records, meters.is_present)]
    else:
        farm, ltm = study_asset(db, names[0], bool(site.grid_meter), site.asset_choices)
        peers = operating_site.credible_turbines(turbine_results(db))
    result = farm.result
    assets = db.records(
        "FROM assets WHERE list_contains($ids, asset_id) ORDER BY asset_id", ids=names
    )
    inputs = operating_site.OperatingInputs(
        site=site_assumptions(site),
        hub_height_m=site.hub_height_m,
        assessment=result,
        assets=assets,
        meters=meters,
        recorded=farm.recorded,
        loss_accounts=farm.loss_accounts,
        ltm=_read_ltm_series(db, ltm) if ltm else None,
        peers=peers,
    )
    found = operating_site.estimate(inputs)
    stations = [*site.references, *(each.station_id for each in result.references)]
    if peers is not None and found.details.rank:
        stations += peers["station_id"].unique().to_list()
    loads = source_loads(
        db,
        stations=stations,
        assets=site.asset_ids,
        all_assets=found.details.rank is not None,
        atlas=any(each["ground_m"] is not None for each in assets),
    )
    missing = [key for key in _REGISTERED if getattr(site, key) is None]
    known = {key: operating_site.registered_mean(assets, key) for key in missing}
    return site.model_copy(update=known | {"turbines": site.turbines or len(names)}), found, loads


def _read_ltm_series(db: Database, ltm: Gaep) -> LtmSeries:
    months = db.column(
        """SELECT month FROM ltm_production JOIN production_index USING (month)
        WHERE asset_id = $asset AND station_id = $station AND ltm_index_pct IS NOT NULL
        ORDER BY month""",
        asset=ltm.asset_id,
        station=ltm.station_id,
    )
    index_pct, gross_kwh = tuple(ltm.index_pct.tolist()), tuple(ltm.gross_kwh.tolist())
    return LtmSeries(tuple(months), index_pct, gross_kwh, ltm.slope, ltm.intercept)
