"""Reads the monthly records of assets."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from windyield import sql
from windyield.analysis.arrays import Bools
from windyield.analysis.consistency.levels import median
from windyield.analysis.months import hours_in
from windyield.analysis.operating.records import MeterRecord, likely_turbines
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.states import judge
from windyield.etl.warehouse.database import Database
from windyield.inputs.scada import read_scada, scada_turbines

# The share of a month that SCADA must have judged.
_LEAST_JUDGED = 0.9


def read_meters(db: Database, asset_ids: Sequence[str] = ()) -> list[MeterRecord]:
    """Every asset that has a reported month, or just those named."""
    records, with_scada = [], scada_turbines(db)
    facts = db.rows(sql.query("operating_assets"), assets=list(asset_ids))
    asset_no, *columns = db.arrays(sql.query("operating_records"), assets=list(asset_ids)).values()
    edges = np.flatnonzero(np.diff(asset_no, prepend=0, append=0)).tolist()
    for (name, *dates, rated_kw, area_m2), (start, stop) in zip(
        facts, pairwise(edges), strict=True
    ):
        month_no, net, gross, curtailed, icing, reported, has_lost, covered = (
            x[start:stop] for x in columns
        )
        months = month_no.astype("datetime64[M]")
        began, ended = (None if each is None else np.datetime64(each, "M") for each in dates)
        turbines = likely_turbines(rated_kw, area_m2, 12 * median(net[-24:]))
        gaps = dict(zip(months[covered < 1].tolist(), covered[covered < 1].tolist(), strict=True))
        record = MeterRecord(
            name,
            months,
            net,
            gross,
            curtailed,
            icing,
            reported,
            began,
            rated_kw,
            turbines,
            ended,
            gaps,
        )
        if name in with_scada and not has_lost.all():
            record = _with_estimates(record, read_scada(db, with_scada[name]), ~has_lost)
        records.append(record)
    return records


def _with_estimates(record: MeterRecord, scada: TurbineRecords, unreported: Bools) -> MeterRecord:
    """Lost energy from SCADA, in the months that report none and that it has judged."""
    if (states := judge(scada)) is None:
        return record
    months, starts = np.unique(scada.months, return_index=True)
    lost_kwh, judged = (np.add.reduceat(x, starts) for x in (states.lost_kwh, states.judged * 1.0))
    place = np.searchsorted(months, record.months).clip(max=months.size - 1)
    share = judged[place] * scada.hours / hours_in(record.months)
    is_known = unreported & (months[place] == record.months) & (share >= _LEAST_JUDGED)
    gross = record.net_kwh + record.curtailed_kwh + lost_kwh[place] / share.clip(_LEAST_JUDGED, 1)
    return replace(
        record,
        gross_kwh=np.where(is_known & (gross > 0), gross, record.gross_kwh),
        # The estimate holds the stops for ice.
        icing_kwh=np.where(is_known, 0, record.icing_kwh),
        downtime_reported=record.downtime_reported | is_known,
        estimated_from="SCADA" if is_known.any() else "",
    )
