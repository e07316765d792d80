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
from windyield.analysis.accounts.planning import Plan, TurbineHistory, Window, plan_updates
from windyield.analysis.limitations import Limitation
from windyield.analysis.scada.checks import clear_difference_kwh, describe_differences
from windyield.etl.warehouse.database import Database
from windyield.inputs.scada import AssetMonth, ScadaSources

_NOT_STORED = ("asset_id", "month", "share_pct", "causes", "findings")
_CLOSED_VERSIONS = """SELECT * EXCLUDE (context_loads) FROM store.scada_months
    WHERE is_closed AND list_contains($months::DATE[], month)
    AND NOT list_has_any(context_loads, (SELECT coalesce(list(load_id), []) FROM store.withdrawals))
    ORDER BY version_id"""
_LAST_BASES = """SELECT asset_id, month, own_hash, is_closed
    FROM store.scada_months SEMI JOIN derived.scada_months USING (version_id)
    WHERE list_contains($months::DATE[], month)"""


def update_scada_months(db: Database) -> list[Limitation]:
    """Bring the stored months of SCADA up to date, and warn of closed ones that proved wrong."""
    return _Update(db).run()


class _Update:
    """One update of the stored months."""

    def __init__(self, db: Database) -> None:
        self._db, self._sources = db, ScadaSources(db)
        self._keys, self._energy_kwh = self._sources.month_keys()
        # Of the months that are up to date. A month outside the records has no version.
        self._versions: dict[AssetMonth, int | None] = {}
        self._not_closed: set[AssetMonth] = set()
        # Of the months that got a new version.
        self._own_hashes: dict[AssetMonth, str] = {}
        self._differences_kwh: dict[AssetMonth, float] = {}

    def run(self) -> list[Limitation]:
        """Repeat the months that an undo made void, work out the changed ones, and recheck."""
        void: Plan = defaultdict(lambda: defaultdict(list))
        stored = self._db.rows(sql.query("scada_stored_keys"))
        for name, month, key, version, is_closed, is_void, first, last in sorted(stored):
            if self._keys.get((name, month)) != key:
                continue
            if is_void:
                # The same stretch as before gives what there would have been without the load.
                void[first, last][name].append(month)
                continue
            self._versions[name, month] = version
            if not is_closed:
                self._not_closed.add((name, month))
        changed = self._keys.keys() - self._versions.keys()
        self._work_out(void)
        changed -= self._versions.keys() - self._not_closed
        self._work_out(self._plan(changed, self._not_closed))
        kept = self._kept_closed() if (corrected := self._corrected()) else {}
        suspects = {
            (name, month)
            for (name, month), (first, last) in kept.items()
            for other, was_closed in corrected.get(name, ())
            if first <= other <= last and (was_closed or other < month)
        }
        self._work_out(self._plan(suspects, ()), rechecks=True)
        self._db.execute("DELETE FROM derived.scada_months")
        current = (_row(at, version_id=each) for at, each in self._versions.items() if each)
        _insert(self._db, "derived.scada_months", current)
        return list(describe_differences("closed-months-reworked", self._differences_kwh))

    def _plan(self, changed: Iterable[AssetMonth], not_closed: Iterable[AssetMonth]) -> Plan:
        due, waiting = _by_asset(changed), _by_asset(not_closed)
        return plan_updates(
            {x: TurbineHistory(self._energy_kwh[x], due[x], waiting[x]) for x in due}
        )

    def _corrected(self) -> dict[str, list[tuple[date, bool]]]:
        """Return each turbine's months whose own records changed, and whether each was closed."""
        months = sorted({month for _, month in self._own_hashes})
        rows = self._db.rows(_LAST_BASES, months=months) if months else []
        before = {(name, month): rest for name, month, *rest in rows}
        corrected = defaultdict(list)
        for (name, month), own_hash in self._own_hashes.items():
            last_hash, was_closed = before.get((name, month), (None, False))
            if own_hash != last_hash:
                corrected[name].append((month, was_closed))
        return corrected

    def _kept_closed(self) -> dict[AssetMonth, Window]:
        """Return the context of each closed month that has kept an earlier version."""
        query = """SELECT asset_id, month, version_id, context_first, context_last
            FROM store.scada_months WHERE is_closed"""
        return {
            (name, month): (first, last)
            for name, month, version, first, last in self._db.rows(query)
            if self._versions.get((name, month)) == version
            and (name, month) not in self._own_hashes
        }

    def _work_out(self, plan: Plan, *, rechecks: bool = False) -> None:
        """Work out these months. A closed version with the same records stays.

        With `rechecks`, it stays only if its figures are not clearly wrong.
        """
        for window, turbines in plan.items():
            fleet, loads = self._sources.fleet(window), self._sources.loads_within(window)
            worked, contexts = dict[AssetMonth, WorkedMonth](), {}
            for name, months in turbines.items():
                worked |= {(name, x.sums.month): x for x in work_out_months(fleet, name, months)}
                contexts[name] = {
                    "context_first": window[0],
                    "context_last": window[1],
                    "context_loads": sorted(
                        {x for each in fleet.consulted([name]) for x in loads.get(each, ())}
                    ),
                }
            fleet.release()
            due = [(name, month) for name, months in turbines.items() for month in months]
            kept = self._closed_versions(worked, rechecks=rechecks)
            new = {at: each for at, each in worked.items() if at not in kept}
            self._versions |= dict.fromkeys(due) | kept | _store(self._db, new, contexts)
            self._own_hashes |= {at: each.basis.own_hash for at, each in new.items()}
            self._not_closed -= set(due)
            self._not_closed |= {at for at, each in new.items() if not each.is_closed}
            rows = (_row(x, input_key=self._keys[x], version_id=self._versions[x]) for x in due)
            _insert(self._db, "store.scada_month_keys", rows, write_id=self._db.write_id)

    def _closed_versions(
        self, worked: Mapping[AssetMonth, WorkedMonth], *, rechecks: bool
    ) -> dict[AssetMonth, int]:
        """Return the last closed version of each month that has one with the same records."""
        same = {}
        for row in self._db.records(_CLOSED_VERSIONS, months=sorted({x for _, x in worked})):
            basis = MonthBasis(*(row[each.name] for each in fields(MonthBasis)))
            at = (row["asset_id"], row["month"])
            if at in worked and (
                row["version_id"] == self._versions[at]
                if rechecks
                else basis.is_same_as(worked[at].basis)
            ):
                same[at] = row
        for at, row in same.items() if rechecks else ():
            if kwh := clear_difference_kwh(row, vars(worked[at].sums)):
                self._differences_kwh[at] = kwh
        return {at: x["version_id"] for at, x in same.items() if at not in self._differences_kwh}


def _by_asset(months: Iterable[AssetMonth]) -> dict[str, list[date]]:
    found = defaultdict(list)
    for name, month in sorted(months):
        found[name].append(month)
    return found


def _store(
    db: Database,
    worked: Mapping[AssetMonth, WorkedMonth],
    contexts: Mapping[str, Mapping[str, object]],
) -> dict[AssetMonth, int]:
    """Store a new version of each month, with its turbine's context, and return their numbers."""
    versions, months, causes, findings = {}, [], [], []
    for version, at in enumerate(worked, db.next_id("store.scada_months", "version_id")):
        month, versions[at] = worked[at], version
        facts = {"is_closed": month.is_closed, "logged_kwh": month.logged_kwh, **vars(month.basis)}
        facts["outside_ratio"] = month.outside_ratio
        months.append(_row(at, **_stored(month.sums, version), **facts, **contexts[at[0]]))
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
