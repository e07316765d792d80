"""`assess`: a site's numbers, today or as of a load, from a copy of the warehouse."""

from dataclasses import replace

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.site.reporting import changed_level, turbine_table
from windyield.analysis.site.result import SiteResult
from windyield.common.wording import num
from windyield.inputs.site_files import SiteFiles
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.qc import QcSettings
from windyield.settings.site import SiteEntry
from windyield.workflows.result_history import PastResult, ResultHistory
from windyield.workflows.site.estimate import estimate_site, load_curve, site_named
from windyield.workspace import File, Workspace


def site_history(site_id: str) -> ResultHistory:
    """Return the stored versions of a site's result."""
    return ResultHistory("store.site_results", {"site_id": site_id})


def assess(space: Workspace, site_id: str, as_of: int | None, output: File = None) -> SiteResult:
    """Assess a site, today or as of a load, and leave the warehouse unchanged."""
    check_table_name(output)
    result = _assess_today(space, site_id) if as_of is None else _assess_past(space, site_id, as_of)
    write_table(turbine_table(result), output)
    return result


def _assess_today(space: Workspace, site_id: str) -> SiteResult:
    site, qc = site_named(space, site_id), space.settings.qc
    if site.climate and not space.warehouse.exists():
        return estimate_site(None, SiteFiles(space.path, None), site_id, site, qc, None)
    # On a copy, because a new power curve is loaded and `qc` is run where it is due.
    with space.scratch() as db:
        curve_id = load_curve(db, space.path, site)
        return estimate_site(db, SiteFiles(space.path, db), site_id, site, qc, curve_id)


def _assess_past(space: Workspace, site_id: str, load_id: int) -> SiteResult:
    """Recalculate the result from the data, flags and settings at the time of a load."""
    with site_history(site_id).as_of(space.warehouse, load_id) as (db, past):
        if past:
            site = SiteEntry.model_validate(past.settings["site"])
            qc = QcSettings.model_validate(past.settings["qc"])
        else:
            site, qc = site_named(space, site_id), space.settings.qc
        curve_id = db.value(
            "SELECT curve_id FROM power_curves WHERE curve_id = $id", id=past and past.curve_id
        )
        # The curve may have come only with the site's first report, after that load.
        curve_id = curve_id or load_curve(db, space.path, site, revive=True)
        files = SiteFiles(space.path, db, past.settings.get("files") if past else None)
        result = estimate_site(db, files, site_id, site, qc, curve_id)
    note = _as_of_note(load_id, past, result)
    return replace(
        result,
        limitations=(*result.limitations, note),
        warnings=(note.text, *result.warnings),
        site=result.site | {"as_of_load": load_id},
    )


def _as_of_note(load_id: int, past: PastResult | None, result: SiteResult) -> Limitation:
    """Return the note that says which settings were used, and whether the P-values changed."""
    if past is None:
        return limitation("as-of/today", load=load_id)
    if past.last_load_id > load_id:
        return limitation("as-of/later", load=load_id, first=past.last_load_id)
    if past.is_of_that_load and (changed := changed_level(result, past.result)):
        level, reported_kwh = changed
        return limitation(
            "as-of/other-methods", load=load_id, level=level, reported=num(reported_kwh)
        )
    return limitation("as-of/then", load=load_id)
