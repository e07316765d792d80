"""From a site's settings to its result, whatever its kind."""

import logging
from dataclasses import replace
from pathlib import Path

from windyield.analysis.site.result import Kind, SiteEstimate, SiteResult
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known
from windyield.inputs.site_files import SiteFiles, path_of
from windyield.settings.project_file import FILE_NAME
from windyield.settings.qc import QcSettings
from windyield.settings.site import Site, SiteEntry
from windyield.workflows.curve_file import load_power_curve
from windyield.workflows.qc import check_station, needs_check
from windyield.workflows.site.net_energy import site_result
from windyield.workspace import Workspace

log = logging.getLogger("windyield")


def site_named(space: Workspace, site_id: str) -> SiteEntry:
    require_known(site_id, space.settings.site, "site", f"Add [site.{site_id}] to {FILE_NAME}.")
    return space.settings.site[site_id]


def load_curve(db: Database, folder: Path, site: SiteEntry, *, revive: bool = False) -> str | None:
    if site.power_curve is None:
        return None
    path = path_of(folder, site.power_curve)
    return load_power_curve(db, path, revive=revive, thrust=site.layout is not None)


def estimate_site(
    db: Database | None,
    files: SiteFiles,
    site_id: str,
    site: SiteEntry,
    qc: QcSettings,
    curve_id: str | None,
) -> SiteResult:
    """Runs `qc` where it is due. The result holds no time of day and no path of the machine."""
    names = [site.mast, *site.references] if site.mast else site.references
    for station_id in (
        db.column("SELECT DISTINCT station_id FROM channels ORDER BY 1") if db else ()
    ):
        is_used = any(name == station_id or name.startswith(f"{station_id}:") for name in names)
        is_due = db and is_used and needs_check(db, station_id, qc)
        if db and is_due and (flagged := check_station(db, station_id, qc).flagged):
            log.warning("Ran qc on %s first, which flagged %s values.", station_id, f"{flagged:,}")
    whole, kind, estimate = _by_kind(db, files, site, curve_id)
    result = site_result(
        site_id, whole, kind, replace(estimate, inputs=[*estimate.inputs, *files.inputs()])
    )
    # Thresholds that differ from the defaults belong to the report's settings.
    changed = qc.model_dump(exclude_defaults=True)
    return replace(result, site=result.site | {"qc": changed}) if changed and site.mast else result


def _by_kind(
    db: Database | None, files: SiteFiles, entry: SiteEntry, curve_id: str | None
) -> tuple[SiteEntry, Kind, SiteEstimate]:
    """The site, completed by its layout, climate or assets. Only a climate needs no `db`."""
    farm = None
    if entry.layout:
        from windyield.inputs.layouts import Farm

        farm = Farm(db, files, entry, curve_id)
    if entry.climate or db is None:
        from windyield.workflows.site import climate

        site, estimate = climate.estimate(db, files, entry, curve_id, farm)
        return site, "pre-construction", estimate
    if entry.asset_ids:
        from windyield.workflows.site import operating

        known, estimate = operating.estimate(db, farm.site if farm else entry)
        return known, "operating", estimate
    site = farm.site if farm else Site.of(entry)
    if site.mast:
        from windyield.workflows.site import preconstruction

        return site, "pre-construction", preconstruction.estimate(db, files, site, curve_id, farm)
    from windyield.workflows.site import screening

    return site, "screening", screening.estimate(db, site, curve_id)
