"""From a site's settings to its result, whatever its kind."""

import logging
from dataclasses import replace
from pathlib import Path

from windyield.analysis.site.result import Kind, SiteEstimate, SiteResult
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known
from windyield.settings.project_file import FILE_NAME
from windyield.settings.qc import QcSettings
from windyield.settings.site import Site
from windyield.workflows.ingest import load_power_curve
from windyield.workflows.qc import check_station, needs_check
from windyield.workflows.site.net_energy import site_result
from windyield.workspace import Workspace

log = logging.getLogger("windyield")


def site_named(space: Workspace, site_id: str) -> Site:
    require_known(site_id, space.settings.site, "site", f"Add [site.{site_id}] to {FILE_NAME}.")
    return space.settings.site[site_id]


def load_curve(db: Database, folder: Path, site: Site, *, revive: bool = False) -> str | None:
    if site.power_curve is None:
        return None
    path = folder / Path(site.power_curve.replace("\\", "/")).expanduser()
    return load_power_curve(db, path, revive=revive)


def estimate_site(
    db: Database, site_id: str, site: Site, qc: QcSettings, curve_id: str | None
) -> SiteResult:
    """Runs `qc` where it is due. The result holds no time of day and no path of the machine."""
    names = [site.mast, *site.references] if site.mast else site.references
    for station_id in db.column("SELECT DISTINCT station_id FROM channels ORDER BY station_id"):
        is_used = any(name == station_id or name.startswith(f"{station_id}:") for name in names)
        if is_used and needs_check(db, station_id, qc):
            flagged = check_station(db, station_id, qc).flagged
            log.warning("Ran qc on %s first, which flagged %s values.", station_id, f"{flagged:,}")
    result = site_result(site_id, site, *_by_kind(db, site, curve_id))
    # Thresholds that differ from the defaults belong to the report's settings.
    changed = qc.model_dump(exclude_defaults=True)
    return replace(result, site=result.site | {"qc": changed}) if changed and site.mast else result


def _by_kind(db: Database, site: Site, curve_id: str | None) -> tuple[Kind, SiteEstimate]:
    if site.asset:
        from windyield.workflows.site import operating

        return "operating", operating.estimate(db, site, curve_id)
    if site.mast:
        from windyield.workflows.site import preconstruction

        return "pre-construction", preconstruction.estimate(db, site, curve_id)
    from windyield.workflows.site import screening

    return "screening", screening.estimate(db, site, curve_id)
