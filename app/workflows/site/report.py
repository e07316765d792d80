"""`report`: assesses a site, stores each new result, and writes the PDF."""

import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from windyield.analysis.site.losses import waterfall
from windyield.analysis.site.reporting import total_loss_kwh
from windyield.analysis.site.result import SiteResult
from windyield.analysis.site.terms import CATEGORIES
from windyield.common.parallel import IN_PROCESS, Pool, process_pool
from windyield.etl.warehouse.database import Database
from windyield.inputs.site_files import SiteFiles
from windyield.outputs.fingerprints import fingerprint
from windyield.outputs.json_text import to_json
from windyield.outputs.report_folder import ReportFolder, report_path
from windyield.workflows.site.assess import assess, site_history
from windyield.workflows.site.estimate import estimate_site, load_curve, site_named
from windyield.workspace import File, Workspace

_CHART_MODULES = (
    "windyield.outputs.pdf",
    "windyield.reports.html",
    "windyield.reports.charts.site",
    "windyield.reports.charts.maps",
    "windyield.reports.charts.preconstruction",
)


@dataclass(frozen=True)
class StoredSite:
    """A site's result, its fingerprint, and whether it differed from the last one stored."""

    result: SiteResult
    fingerprint: str
    is_new: bool
    # The files and patterns that it was made from, as the project file names them.
    files: tuple[str, ...]


def report(space: Workspace, site_id: str, as_of: int | None, output: File) -> SiteResult:
    """Assess a site and write its PDF. The result is stored, unless it is `as_of` a past load."""
    branding = space.settings.report
    path = report_path(space.path, site_id, as_of) if output is None else Path(output)
    if as_of is not None:
        result = assess(space, site_id, as_of)
        render_site(space, result, path)
        return result
    has_climate = site_named(space, site_id).climate is not None
    # A worker saves time mainly by importing in parallel, so only a process's first report has one.
    with process_pool(1 if "weasyprint" in sys.modules else 2, including_this_one=True) as pool:
        (wait_for_imports,) = pool.submit_all([_import_chart_modules])
        with space.write("report", create=has_climate) as db:
            stored = assess_and_store(db, space, site_id)
            if not stored.is_new:
                db.discard()
        render_site(space, stored.result, path, pool)
        wait_for_imports()
    if output is None:
        ReportFolder(space.path, branding).record(path, stored.fingerprint)
    return stored.result


def _import_chart_modules() -> None:
    for name in _CHART_MODULES:
        import_module(name)


def assess_and_store(db: Database, space: Workspace, site_id: str) -> StoredSite:
    """Assess a site, and store the result with its settings and files if it has changed."""
    site, qc = site_named(space, site_id), space.settings.qc
    curve_id = load_curve(db, space.path, site)
    files = SiteFiles(space.path, db)
    result = estimate_site(db, files, site_id, site, qc, curve_id)
    used = {"site": site.model_dump(), "qc": qc.model_dump(), "files": files.hashes}
    result_fingerprint = fingerprint(result, used)
    is_new = site_history(site_id).store_if_changed(
        db, result_fingerprint, curve_id=curve_id, settings=json.dumps(used), result=to_json(result)
    )
    if is_new:
        files.keep(db)
    names = (*files.names, *filter(None, [site.power_curve]))
    return StoredSite(result, result_fingerprint, is_new, names)


def render_site(space: Workspace, result: SiteResult, path: Path, pool: Pool = IN_PROCESS) -> None:
    """Write the PDF of a site's result."""
    from windyield.outputs.pdf import publish

    counted = {term.category for term in result.uncertainty}
    publish(
        "site/frame.html",
        result,
        path,
        space.settings.report,
        space.path,
        pool=pool,
        inputs=result.inputs,
        settings=_flattened({"site": result.site_id} | result.site),
        details=result.details,
        loss_steps=waterfall(result.gross_kwh, result.losses),
        lost_kwh=total_loss_kwh(result),
        without_term=[name.replace("_", " ") for name in CATEGORIES if name not in counted],
    )


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Flatten nested settings to dotted keys, without those that are empty or off."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping):
            flat |= _flattened(value, f"{key}.")
        elif value not in (None, []) and value is not False:
            flat[prefix + key] = f"{value:.10g}" if isinstance(value, float) else value
    return flat
