"""`assess`: a site's numbers, today or as of a load, from a copy of the warehouse."""

import json
from dataclasses import replace
from typing import Any

import polars as pl

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.site.result import SiteResult
from windyield.common.wording import num
from windyield.etl.loading.rewind import rewind_to_result
from windyield.etl.warehouse.access import scratch_copy
from windyield.etl.warehouse.database import Database
from windyield.inputs.site_files import SiteFiles
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.qc import QcSettings
from windyield.settings.site import SiteEntry
from windyield.workflows.site.estimate import estimate_site, load_curve, site_named
from windyield.workspace import File, Workspace


def assess(space: Workspace, site_id: str, as_of: int | None, output: File = None) -> SiteResult:
    """On a copy, because a new power curve is loaded and a due `qc` is run."""
    check_table_name(output)
    site = site_named(space, site_id) if as_of is None else None
    if site and site.climate and not space.warehouse.exists():
        result = estimate_site(
            None, SiteFiles(space.path, None), site_id, site, space.settings.qc, None
        )
    else:
        with scratch_copy(space.warehouse) as db:
            if site:
                curve_id, files = load_curve(db, space.path, site), SiteFiles(space.path, db)
                result = estimate_site(db, files, site_id, site, space.settings.qc, curve_id)
            else:
                result = _as_of(db, space, site_id, as_of or 0)
    write_table(_by_turbine(result), output)
    return result


def _by_turbine(result: SiteResult) -> pl.DataFrame:
    """Without a layout or several meters nothing tells the turbines apart, so each has an equal
    share.
    """
    if rows := result.per_turbine or (result.kind == "operating" and result.details.turbines):
        return pl.DataFrame([vars(each) for each in rows], infer_schema_length=None)
    turbines = result.site["turbines"]
    return pl.select(
        turbine_id=pl.int_range(1, turbines + 1).cast(pl.String),
        gross_kwh=result.gross_kwh / turbines,
        net_kwh=result.p50_kwh / turbines,
    )


def _as_of(scratch: Database, space: Workspace, site_id: str, load_id: int) -> SiteResult:
    """Work the result out again from the data, flags and settings of the time."""
    then = rewind_to_result(scratch, load_id, "store.site_results", site_id=site_id)
    used = json.loads(then["settings"]) if then else {}
    if then:
        site, qc = SiteEntry.model_validate(used["site"]), QcSettings.model_validate(used["qc"])
    else:
        site, qc = site_named(space, site_id), space.settings.qc
    curve_id = scratch.value(
        "SELECT curve_id FROM power_curves WHERE curve_id = $id", id=then and then["curve_id"]
    )
    # The curve may have come only with the site's first report, after that load.
    curve_id = curve_id or load_curve(scratch, space.path, site, revive=True)
    result = estimate_site(
        scratch, SiteFiles(space.path, scratch, used.get("files")), site_id, site, qc, curve_id
    )
    note = _as_of_note(load_id, then, result)
    return replace(
        result,
        limitations=(*result.limitations, note),
        warnings=(note.text, *result.warnings),
        site=result.site | {"as_of_load": load_id},
    )


def _as_of_note(load_id: int, then: dict[str, Any] | None, result: SiteResult) -> Limitation:
    if then is None:
        return limitation("as-of/today", load=load_id)
    if then["last_load_id"] > load_id:
        return limitation("as-of/later", load=load_id, first=then["last_load_id"])
    reported_kwh = json.loads(then["result"])["p50_kwh"]
    if then["is_of_then"] and abs(result.p50_kwh - reported_kwh) > 1e-6 * reported_kwh:
        return limitation("as-of/other-methods", load=load_id, reported=num(reported_kwh))
    return limitation("as-of/then", load=load_id)
