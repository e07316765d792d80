"""Works out and stores the months of SCADA whose inputs have changed.

Two steps keep that cheap, and keep closed months still. A key of monthly sums and loads tells which
months may have changed. Only those are read, and hashes of their records tell which did.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import fields
from datetime import date
from typing import Any

import polars as pl

from windyield import sql
from windyield.analysis.accounts.closing import MonthBasis, WorkedMonth, work_out_months
from windyield.analysis.accounts.planning import TurbineHistory, plan_updates
from windyield.etl.warehouse.database import Database
from windyield.inputs.scada import AssetMonth, ScadaSources

_NOT_STORED = ("asset_id", "month", "share_pct", "causes", "findings")


def update_scada_months(db: Database) -> None:
    """Bring the stored months of SCADA up to date."""
    sources = ScadaSources(db)
    keys, energy_kwh = sources.month_keys()
    versions: dict[AssetMonth, int | None] = {}
    not_closed, changed = defaultdict[str, list[date]](list), defaultdict[str, list[date]](list)
    for name, month, key, version, is_closed in db.rows(sql.query("scada_stored_keys")):
        if keys.get((name, month)) == key:
            versions[name, month] = version
            not_closed[name] += [] if is_closed else [month]
    for name, month in sorted(keys.keys() - versions.keys()):
        changed[name].append(month)
    histories = {x: TurbineHistory(energy_kwh[x], changed[x], not_closed[x]) for x in changed}
    for window, turbines in plan_updates(histories).items():
        fleet = sources.fleet(window)
        worked = {
            (name, each.sums.month): each
            for name, months in turbines.items()
            for each in work_out_months(fleet, name, months)
        }
        fleet.release()
        due = [(name, month) for name, months in turbines.items() for month in months]
        versions |= dict.fromkeys(due) | _store_versions(db, worked)
        rows = (_row(each, input_key=keys[each], version_id=versions[each]) for each in due)
        _insert(db, "store.scada_month_keys", rows, write_id=db.write_id)
    db.execute("DELETE FROM derived.scada_months")
    current = (_row(each, version_id=version) for each, version in versions.items() if version)
    _insert(db, "derived.scada_months", current)


def _store_versions(
    db: Database, worked: Mapping[AssetMonth, WorkedMonth]
) -> dict[AssetMonth, int]:
    """Return each month's version: a closed one with the same records, or else a new one."""
    versions = {}
    for row in db.records(
        """FROM store.scada_months
        WHERE is_closed AND list_contains($months::DATE[], month) ORDER BY version_id""",
        months=sorted({month for _, month in worked}),
    ):
        basis = MonthBasis(*(row[each.name] for each in fields(MonthBasis)))
        at = (row["asset_id"], row["month"])
        if at in worked and basis.is_same_as(worked[at].basis):
            versions[at] = row["version_id"]
    new = [at for at in worked if at not in versions]
    months, causes, findings = [], [], []
    for version, at in enumerate(new, db.next_id("store.scada_months", "version_id")):
        month, versions[at] = worked[at], version
        facts = {"is_closed": month.is_closed, "logged_kwh": month.logged_kwh, **vars(month.basis)}
        months.append(_row(at, **_stored(month.sums, version), **facts))
        causes += [_stored(each, version) for each in month.sums.causes]
        findings += [_stored(x, version) | {"kind": x.kind.value} for x in month.sums.findings]
    for table, rows in (("months", months), ("causes", causes), ("findings", findings)):
        _insert(db, f"store.scada_{table}", rows, write_id=db.write_id)
    return versions


def _stored(part: object, version: int) -> dict[str, Any]:
    kept = {name: value for name, value in vars(part).items() if name not in _NOT_STORED}
    return kept | {"version_id": version}


def _row(at: tuple[str, date], **columns: object) -> dict[str, Any]:
    return {"asset_id": at[0], "month": at[1], **columns}


def _insert(db: Database, table: str, rows: Iterable[dict[str, Any]], **constants: object) -> None:
    if listed := list(rows):
        db.insert(table, pl.DataFrame(listed, infer_schema_length=None), **constants)
