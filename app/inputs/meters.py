"""Reads the monthly records of assets."""

import numpy as np

from windyield import sql
from windyield.analysis.operating.records import (
    MeterRecord,
    likely_turbines,
)
from windyield.etl.warehouse.database import Database


def read_meters(db: Database, asset_id: str | None = None) -> list[MeterRecord]:
    """Every asset that has a reported month, or just the one named."""
    records = []
    for name, commissioned, rated_kw, area_m2, rows in db.rows(
        sql.query("operating_records"), asset_id=asset_id
    ):
        month_no, net, gross, curtailed, icing, reported = np.array(rows).T
        months = month_no.astype(np.int64).astype("datetime64[M]")
        began = None if commissioned is None else np.datetime64(commissioned, "M")
        turbines = likely_turbines(rated_kw, area_m2, 12 * float(np.median(net[-24:])))
        records.append(
            MeterRecord(
                name, months, net, gross, curtailed, icing, reported > 0, began, rated_kw, turbines
            )
        )
    return records
