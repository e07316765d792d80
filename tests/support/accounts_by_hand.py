"""Energy accounts that are written by hand, with the record that an estimate would read."""

from dataclasses import fields, replace

import numpy as np

from support.operating import MONTHS, record
from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.months import hours_in


def account(asset_id, energy_kwh, excused=(), causes=(), **columns):
    """The last months of 2020. By default they are whole, from SCADA, and without a loss."""
    months = MONTHS[-len(energy_kwh) :]
    hours = hours_in(months)
    given = {"hours": hours, "known_h": hours, "coverage_pct": 100, "energy_kwh": energy_kwh}
    given |= {"service_h": hours, "energy_is_scada": True, "losses_are_scada": True} | columns
    arrays = {
        each.name: np.full(
            months.size,
            given.get(each.name, 0),
            bool if "_is_" in each.name or "_are_" in each.name else float,
        )
        for each in fields(AssetAccount)
        if each.name not in ("asset_id", "months", "excused", "causes", "findings")
    }
    return AssetAccount(asset_id=asset_id, months=months, excused=excused, causes=causes, **arrays)


def whole_months(booked, **changes):
    """The months with 90% of their records, filled up with what the gaps held."""
    net_kwh = np.where(booked.coverage_pct >= 90, booked.energy_kwh + booked.unrecorded_kwh, np.nan)
    shares = zip(booked.months.tolist(), booked.coverage_pct / 100, strict=True)
    return replace(
        record(net_kwh, net_kwh + booked.lost_kwh, booked.months),
        asset_id=booked.asset_id,
        covered={month: share for month, share in shares if 0.9 <= share < 1},
        scada_share=float(booked.energy_is_scada.all()),
        **changes,
    )


def with_gap(booked, at, coverage_pct, **columns):
    """Take the records of a part of one month away."""
    changed = {
        name: getattr(booked, name).copy()
        for name in ("energy_kwh", "unrecorded_kwh", "coverage_pct", *columns)
    }
    changed["unrecorded_kwh"][at] = booked.energy_kwh[at] * (1 - coverage_pct / 100)
    changed["energy_kwh"][at] *= coverage_pct / 100
    changed["coverage_pct"][at] = coverage_pct
    for name, value in columns.items():
        changed[name][at] = value
    return replace(booked, **changed)
