"""Assesses a site on checked data, keeps each new result, and recalls an earlier one."""

import json
import logging
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from windyield.analysis.site.result import Limitation, SiteResult
from windyield.documents import to_json
from windyield.etl.loading.ledger import newest_load_id
from windyield.etl.loading.rewind import rewind, writes_while_newest
from windyield.etl.warehouse.database import Database
from windyield.monthly.fingerprints import fingerprint
from windyield.settings.project_file import FILE_NAME, ProjectFile
from windyield.settings.qc import QcSettings
from windyield.settings.site import Site
from windyield.studies.ingest import load_power_curve
from windyield.studies.names import require_known
from windyield.studies.qc import check_station, needs_check
from windyield.studies.sites.assessment import assess

log = logging.getLogger("windyield")


@dataclass(frozen=True)
class Assessed:
    result: SiteResult
    fingerprint: str
    is_new: bool


def site_named(settings: ProjectFile, site_id: str) -> Site:
    require_known(site_id, settings.site, "site", f"Add [site.{site_id}] to {FILE_NAME}.")
    return settings.site[site_id]


def assess_and_store(db: Database, folder: Path, site_id: str, settings: ProjectFile) -> Assessed:
    site = site_named(settings, site_id)
    curve_id = _curve_of(db, folder, site)
    result = _assess_checked(db, site_id, site, settings.qc, curve_id)
    used = {"site": site.model_dump(), "qc": settings.qc.model_dump()}
    mark = fingerprint(result, used)
    last_mark = db.value(
        "SELECT fingerprint FROM store.site_results WHERE site_id = $id ORDER BY write_id DESC",
        id=site_id,
    )
    if mark != last_mark:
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
    return Assessed(result, mark, mark != last_mark)


def _curve_of(db: Database, folder: Path, site: Site, *, revive: bool = False) -> str | None:
    if site.power_curve is None:
        return None
    path = folder / Path(site.power_curve.replace("\\", "/")).expanduser()
    return load_power_curve(db, path, revive=revive)


def _assess_checked(
    db: Database, site_id: str, site: Site, qc: QcSettings, curve_id: str | None
) -> SiteResult:
    names = [site.mast, *site.references] if site.mast else site.references
    for station_id in db.column("SELECT DISTINCT station_id FROM channels ORDER BY station_id"):
        is_used = any(name == station_id or name.startswith(f"{station_id}:") for name in names)
        if is_used and needs_check(db, station_id, qc):
            flagged = check_station(db, station_id, qc).flagged
            log.warning("Ran qc on %s first, which flagged %s values.", station_id, f"{flagged:,}")
    result = assess(db, site_id, site, curve_id)
    # Thresholds that differ from the defaults belong to the report's settings.
    changed = qc.model_dump(exclude_defaults=True)
    return replace(result, site=result.site | {"qc": changed}) if changed and site.mast else result


def assess_as_of(
    scratch: Database, folder: Path, site_id: str, settings: ProjectFile, load_id: int
) -> SiteResult:
    """Work the result out again from the data, flags and settings of the time."""
    first_write, last_write = writes_while_newest(scratch, load_id)
    # The first result stored for that load; else the last one before it; else the next after it.
    stored = scratch.records(
        """SELECT *, last_load_id = $load AND write_id <= $last AS is_of_then
        FROM store.site_results WHERE site_id = $id
        ORDER BY NOT is_of_then, write_id > $last, abs(write_id - $first) LIMIT 1""",
        id=site_id,
        load=load_id,
        first=first_write,
        last=last_write,
    )
    then = stored[0] if stored else None
    rewind(scratch, load_id, then["write_id"] if then and then["is_of_then"] else last_write)
    if then:
        used = json.loads(then["settings"])
        site, qc = Site.model_validate(used["site"]), QcSettings.model_validate(used["qc"])
    else:
        site, qc = site_named(settings, site_id), settings.qc
    curve_id = scratch.value(
        "SELECT curve_id FROM power_curves WHERE curve_id = $id", id=then and then["curve_id"]
    )
    # The curve may have come only with the site's first report, after that load.
    curve_id = curve_id or _curve_of(scratch, folder, site, revive=True)
    result = _assess_checked(scratch, site_id, site, qc, curve_id)
    text = _as_of_note(load_id, then, result)
    return replace(
        result,
        limitations=(*result.limitations, Limitation(text, 1)),
        warnings=(text, *result.warnings),
        site=result.site | {"as_of_load": load_id},
    )


def _as_of_note(load_id: int, then: dict[str, Any] | None, result: SiteResult) -> str:
    text = f"This report uses the data as of load {load_id}"
    if then is None:
        return f"{text}. No result of this site was ever stored, so the settings are today's."
    if then["last_load_id"] > load_id:
        return f"{text}, with the site's first stored settings (load {then['last_load_id']})."
    reported_kwh = json.loads(then["result"])["p50_kwh"]
    if then["is_of_then"] and abs(result.p50_kwh - reported_kwh) > 1e-6 * reported_kwh:
        return (
            f"{text}, but this version's methods give another P50 than the {reported_kwh:,.0f} kWh "
            "reported then. The view site_results has that result in full."
        )
    return f"{text}, with the settings of that time."
