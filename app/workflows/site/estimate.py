"""Estimate a site of any kind, from its settings to its result."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from windyield.analysis.input_files import InputFile
from windyield.analysis.site.net_energy import site_result
from windyield.analysis.site.result import SiteEstimate, SiteResult
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known
from windyield.inputs.site_files import SiteFiles, path_of
from windyield.inputs.sites import site_assumptions
from windyield.settings.project_file import FILE_NAME
from windyield.settings.qc import QcSettings
from windyield.settings.site import Site, SiteEntry
from windyield.workflows.curve_file import load_power_curve
from windyield.workflows.qc import check_station, needs_check
from windyield.workspace import Workspace

log = logging.getLogger("windyield")


def site_named(space: Workspace, site_id: str) -> SiteEntry:
    """Return a site's settings. An unknown id is an error that suggests the nearest one."""
    require_known(site_id, space.settings.site, "site", f"Add [site.{site_id}] to {FILE_NAME}.")
    return space.settings.site[site_id]


def load_curve(db: Database, folder: Path, site: SiteEntry, *, revive: bool = False) -> str | None:
    """Load the site's power curve if it is new, and return its id. None if it names none."""
    if site.power_curve is None:
        return None
    path = path_of(folder, site.power_curve)
    return load_power_curve(db, path, revive=revive)


def estimate_site(
    db: Database | None,
    files: SiteFiles,
    site_id: str,
    site: SiteEntry,
    qc: QcSettings,
    curve_id: str | None,
) -> SiteResult:
    """Estimate a site's energy and P-values, after running `qc` on its stations where that is due.

    Only a site with a climate needs no `db`. The result holds no time of day and no path of this
    computer, so the same data gives the same result.
    """
    if db:
        _run_due_qc(db, site, qc)
    site, estimate, loads = _estimate_by_kind(db, files, site, curve_id)
    return site_result(
        site_id,
        site_assumptions(site),
        estimate,
        name=site.name or "",
        settings=_reported_settings(site, qc),
        inputs=[*loads, *files.inputs()],
    )


def _run_due_qc(db: Database, site: SiteEntry, qc: QcSettings) -> None:
    names = [site.mast, *site.references] if site.mast else site.references
    for station_id in db.column("SELECT DISTINCT station_id FROM channels ORDER BY 1"):
        is_used = any(name == station_id or name.startswith(f"{station_id}:") for name in names)
        is_due = is_used and needs_check(db, station_id, qc)
        if is_due and (flagged := check_station(db, station_id, qc).flagged):
            log.warning("Ran qc on %s first, which flagged %s values.", station_id, f"{flagged:,}")


def _estimate_by_kind(
    db: Database | None, files: SiteFiles, entry: SiteEntry, curve_id: str | None
) -> tuple[SiteEntry, SiteEstimate, Sequence[InputFile]]:
    """Return the site as its layout, climate or assets complete it, its estimate and its loads.

    Each kind is imported only when needed, which keeps the others quick to start.
    """
    layout = None
    if entry.layout:
        from windyield.inputs.layouts import LayoutReader

        layout = LayoutReader(db, files, entry, curve_id)
    if entry.climate or db is None:
        from windyield.workflows.site import climate

        return climate.estimate(db, files, entry, curve_id, layout)
    if entry.asset_ids:
        from windyield.workflows.site import operating

        return operating.estimate(db, layout.site if layout else entry)
    site = layout.site if layout else Site.of(entry)
    if site.mast:
        from windyield.workflows.site import preconstruction

        return site, *preconstruction.estimate(db, files, site, curve_id, layout)
    from windyield.workflows.site import screening

    return site, *screening.estimate(db, site, curve_id, layout)


def _reported_settings(site: SiteEntry, qc: QcSettings) -> dict[str, Any]:
    """Return the settings for the report: files by name alone, and any unusual `qc` thresholds."""
    settings = site.model_dump() | site.file_names
    changed = qc.model_dump(exclude_defaults=True)
    return settings | {"qc": changed} if changed and site.mast else settings
