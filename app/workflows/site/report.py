"""`report`: assesses a site, keeps each new result, and writes the PDF."""

import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from operator import call
from pathlib import Path
from typing import TYPE_CHECKING, Any

from windyield.analysis.site.losses import waterfall
from windyield.analysis.site.result import SiteResult
from windyield.analysis.site.terms import CATEGORIES
from windyield.etl.loading.ledger import newest_load_id
from windyield.etl.warehouse.database import Database
from windyield.inputs.site_files import SiteFiles
from windyield.outputs.fingerprints import fingerprint
from windyield.outputs.json_text import to_json
from windyield.outputs.report_folder import ReportFolder, report_path
from windyield.workflows.cores import helpers
from windyield.workflows.site.assess import assess
from windyield.workflows.site.estimate import estimate_site, load_curve, site_named
from windyield.workspace import File, Workspace

if TYPE_CHECKING:
    from windyield.outputs.pdf import Start

_CHART_MODULES = (
    "windyield.outputs.pdf",
    "windyield.reports.html",
    "windyield.reports.charts.site",
    "windyield.reports.charts.maps",
    "windyield.reports.charts.preconstruction",
)
DRAWING_MODULES = (__name__, *_CHART_MODULES, "weasyprint")


@dataclass(frozen=True)
class Assessed:
    result: SiteResult
    fingerprint: str
    is_new: bool
    # The layouts and the like that it was made from, as the project file names them.
    files: tuple[str, ...]


def report(space: Workspace, site_id: str, as_of: int | None, output: File) -> SiteResult:
    branding = space.settings.report
    path = report_path(space.path, site_id, as_of) if output is None else Path(output)
    if as_of is not None:
        result = assess(space, site_id, as_of)
        render_site(space, result, path)
        return result
    has_climate = site_named(space, site_id).climate is not None
    # Importing what draws takes seconds, which another core can spend while this one calculates.
    with helpers("weasyprint" not in sys.modules, *_CHART_MODULES) as cores:
        with space.write("report", create=has_climate) as db:
            assessed = assess_and_store(db, space, site_id)
            if not assessed.is_new:
                db.discard()
        render_site(space, assessed.result, path, start=cores.ahead)
    if output is None:
        ReportFolder(space.path, branding).record(path, assessed.fingerprint)
    return assessed.result


def assess_and_store(db: Database, space: Workspace, site_id: str) -> Assessed:
    site, qc = site_named(space, site_id), space.settings.qc
    curve_id = load_curve(db, space.path, site)
    files = SiteFiles(space.path, db)
    result = estimate_site(db, files, site_id, site, qc, curve_id)
    used = {"site": site.model_dump(), "qc": qc.model_dump(), "files": files.hashes}
    mark = fingerprint(result, used)
    last_mark = db.value(
        "SELECT fingerprint FROM store.site_results WHERE site_id = $id ORDER BY write_id DESC",
        id=site_id,
    )
    if mark != last_mark:
        files.keep(db)
        db.insert_row(
            "store.site_results",
            write_id=db.write_id,
            last_load_id=newest_load_id(db),
            site_id=site_id,
            fingerprint=mark,
            curve_id=curve_id,
            settings=json.dumps(used),
            result=to_json(result),
        )
    return Assessed(
        result, mark, mark != last_mark, (*files.hashes, *filter(None, [site.power_curve]))
    )


def render_site(space: Workspace, result: SiteResult, path: Path, start: "Start" = call) -> None:
    from windyield.outputs.pdf import publish

    counted = {term.category for term in result.uncertainty}
    publish(
        "site/frame.html",
        result,
        path,
        space.settings.report,
        space.path,
        start=start,
        inputs=result.inputs,
        settings=_flattened({"site": result.site_id} | result.site),
        details=result.details,
        loss_steps=waterfall(result.gross_kwh, result.losses),
        lost_kwh=result.gross_kwh - result.p50_kwh,
        without_term=[name.replace("_", " ") for name in CATEGORIES if name not in counted],
    )


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping):
            flat |= _flattened(value, f"{key}.")
        elif value not in (None, []) and value is not False:
            flat[prefix + key] = f"{value:.10g}" if isinstance(value, float) else value
    return flat
