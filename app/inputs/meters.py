"""Reads the monthly energy of assets."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from windyield import sql
from windyield.analysis.operating.account_months import with_account
from windyield.analysis.operating.low_output import NewestMonths
from windyield.analysis.operating.records import MeterRecord, likely_turbines
from windyield.analysis.statistics import find_runs
from windyield.etl.warehouse.database import Database
from windyield.inputs.accounts import read_accounts


def read_meters(db: Database, asset_ids: Sequence[str] = ()) -> list[MeterRecord]:
    """Read the records of the named assets, or of every asset that has a reported month.

    The analysis completes each with its likely number of turbines. An asset with SCADA or a status
    log takes its energy and losses from its account, and is left out if that leaves it no month.
    """
    records = []
    assets = db.records(sql.query("operating_assets"), assets=list(asset_ids))
    columns = db.arrays(sql.query("operating_records"), assets=list(asset_ids))
    accounts = read_accounts(db, [each["asset_id"] for each in assets if each["is_explained"]])
    for asset, start, length in zip(assets, *find_runs(columns["asset_no"]), strict=True):
        own = {name: values[start : start + length] for name, values in columns.items()}
        months, has_gaps = own["month_no"].astype("datetime64[M]"), own["covered"] < 1
        coverage = zip(months[has_gaps].tolist(), own["covered"][has_gaps].tolist(), strict=True)
        record = MeterRecord(
            asset_id=asset["asset_id"],
            months=months,
            net_kwh=own["net_kwh"],
            gross_kwh=own["gross_kwh"],
            curtailed_kwh=own["curtailed_kwh"],
            icing_kwh=own["icing_kwh"],
            downtime_reported=own["downtime_reported"],
            commissioned=_as_month(asset["commissioned"]),
            decommissioned=_as_month(asset["decommissioned"]),
            rated_kw=asset["rated_kw"],
            rotor_area_m2=asset["rotor_area_m2"],
            position=(asset["latitude"], asset["longitude"]) if asset["has_coordinates"] else None,
            losses_are_shares=not own["has_lost_energy"].any(),
            covered=dict(coverage),
        )
        if record.asset_id in accounts:
            record = with_account(record, accounts[record.asset_id])
        if record.months.size:
            turbines = likely_turbines(record.rated_kw, record.rotor_area_m2, record.net_kwh)
            records.append(replace(record, turbines=turbines))
    return records


def read_newest_months(db: Database, since_load_id: int) -> NewestMonths:
    """Read the newest month of each asset whose energy or index came after that load."""
    columns = db.arrays(sql.query("operating_newest_months"), since=since_load_id)
    sums = ("mean_index_pct", "mean_kwh", "sxx", "sxy", "syy")
    return NewestMonths(
        asset_id=columns["asset_id"].tolist(),
        month=columns["month"].astype("datetime64[M]"),
        is_ltm=columns["is_ltm"],
        index_pct=columns["index_pct"],
        energy_kwh=columns["kwh"],
        past_sums=tuple(columns[name] for name in sums),
    )


def _as_month(day: date | None) -> np.datetime64 | None:
    return None if day is None else np.datetime64(day, "M")
