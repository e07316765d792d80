"""Read the stored energy account."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from datetime import date

import numpy as np

from windyield import sql
from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.scada.causes import MonthlyCause
from windyield.analysis.scada.findings import Kind, ScadaFinding, with_shares
from windyield.analysis.scada.monthly import TurbineMonth
from windyield.analysis.statistics import find_runs
from windyield.etl.warehouse.database import Database

_OF_ASSETS = "WHERE list_contains($assets::TEXT[], asset_id)"
_CURRENT = f"JOIN derived.scada_months USING (version_id) {_OF_ASSETS} ORDER BY ALL"


def read_accounts(db: Database, asset_ids: Sequence[str]) -> dict[str, AssetAccount]:
    """Read the accounts of these assets. One with no month is left out."""
    if not (names := list(asset_ids)):
        return {}
    columns = db.arrays(sql.query("account_months"), assets=names)
    ids, months = columns.pop("asset_id"), columns.pop("month").astype("datetime64[M]")
    excused, findings = read_excused(db, names), _findings(db, names)
    if columns["losses_are_logged"].any():
        for row in db.records(sql.query("open_stops"), assets=names):
            finding = ScadaFinding(kind=Kind.OPEN_STOP, energy_kwh=0, share_pct=100, **row)
            findings[finding.asset_id].append(finding)
    causes = defaultdict(list)
    query = f"SELECT * REPLACE (coalesce(lost_kwh, 0) AS lost_kwh) FROM energy_causes {_OF_ASSETS}"
    for row in db.records(f"{query} ORDER BY ALL", assets=names):
        causes[row["asset_id"]].append(MonthlyCause(**row))
    accounts = {}
    for start, length in zip(*find_runs(np.asarray(ids)), strict=True):
        name, own = ids[start], slice(start, start + length)
        accounts[name] = AssetAccount(
            asset_id=name,
            months=months[own],
            **{column: values[own] for column, values in columns.items()},
            excused=excused[name],
            causes=tuple(causes[name]),
            findings=tuple(findings[name]),
        )
    return accounts


def read_excused(db: Database, asset_ids: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """Read the categories that do not lower each asset's availability."""
    query = f"SELECT asset_id, excused FROM internal.excused_categories {_OF_ASSETS}"
    return {name: tuple(excused) for name, excused in db.rows(query, assets=list(asset_ids))}


def read_scada_months(
    db: Database, asset_ids: Sequence[str]
) -> dict[str, dict[date, TurbineMonth]]:
    """Read the turbines' months as they were worked out from their SCADA, by turbine and month."""
    names, causes, findings = list(asset_ids), defaultdict(list), defaultdict(list)
    query = f"SELECT * EXCLUDE (version_id, write_id) FROM store.scada_causes {_CURRENT}"
    for row in db.records(query, assets=names):
        causes[row["asset_id"], row["month"]].append(MonthlyCause(**row))
    for finding in (x for each in _findings(db, names).values() for x in each):
        findings[finding.asset_id, finding.month].append(finding)
    months: dict[str, dict[date, TurbineMonth]] = defaultdict(dict)
    for row in db.records(f"FROM internal.scada_months {_OF_ASSETS}", assets=names):
        key = (row["asset_id"], row["month"])
        row |= {"causes": tuple(causes[key]), "findings": tuple(findings[key])}
        months[key[0]][key[1]] = TurbineMonth(**{x.name: row[x.name] for x in fields(TurbineMonth)})
    return months


def _findings(db: Database, asset_ids: list[str]) -> dict[str, list[ScadaFinding]]:
    """Read what the checks found in each turbine's records, with shares of its whole record."""
    found = defaultdict(list)
    query = f"SELECT * EXCLUDE (version_id, write_id) FROM store.scada_findings {_CURRENT}"
    for row in db.records(query, assets=asset_ids):
        row |= {"kind": Kind(row["kind"]), "share_pct": 0}
        found[row["asset_id"]].append(ScadaFinding(**row))
    totals = f"""SELECT asset_id, fsum(span_h ORDER BY month),
        fsum(energy_kwh + lost_kwh + curtailed_kwh + unrecorded_kwh ORDER BY month)
        FROM internal.scada_months {_OF_ASSETS} GROUP BY asset_id"""
    for name, hours, possible_kwh in db.rows(totals, assets=list(found)) if found else []:
        found[name] = with_shares(found[name], hours, possible_kwh)
    return found
