"""Reads assets' records and monthly references from the warehouse."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from windyield import sql
from windyield.analysis.air import STANDARD_DENSITY_KG_M3, air_density
from windyield.analysis.operating.inputs import Record, Reference, hours_in, reference_from_ltm
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.studies.names import require_known


def read_records(db: Database, asset_id: str | None = None) -> list[Record]:
    """Every asset that has a reported month, or just the one named."""
    records = []
    for name, commissioned, rows in db.rows(sql.query("operating_records"), asset_id=asset_id):
        month_no, net, gross, curtailed, icing, reported = np.array(rows).T
        months = month_no.astype(np.int64).astype("datetime64[M]")
        began = None if commissioned is None else np.datetime64(commissioned, "M")
        records.append(Record(name, months, net, gross, curtailed, icing, reported > 0, began))
    return records


def read_references(db: Database, station_ids: Sequence[str]) -> dict[str, Reference]:
    """In the order asked for."""
    rows = db.rows(sql.query("operating_references"), stations=list(station_ids))
    by_station = {name: [row[1:] for row in each] for name, each in groupby(rows, lambda r: r[0])}
    for name in station_ids:
        if name not in by_station:
            known = db.column("SELECT DISTINCT station_id FROM production_index")
            remedy = "Load a reanalysis series or an index with `windyield ingest`."
            require_known(name, known, "reference with a production index named", remedy)
    return {name: _reference(name, by_station[name]) for name in station_ids}


def _reference(station_id: str, rows: Sequence[Sequence[Any]]) -> Reference:
    month_no, ltm, monthly, density, celsius, hpa, from_speed = np.array(rows, dtype=float).T
    months = month_no.astype(np.int64).astype("datetime64[M]")
    has_ltm, has_month = np.isfinite(ltm), np.isfinite(monthly)
    if has_ltm.sum() > has_month.sum():
        return reference_from_ltm(station_id, months[has_ltm], ltm[has_ltm])
    if not has_month.any():
        raise WindyieldError(
            f"Reference {station_id} has {months.size} whole months, and no twelve in a row, "
            "which an index needs. Load more of it, or name another reference."
        )
    density = np.where(np.isnan(density), air_density(celsius, hpa), density)
    corrected = bool(from_speed.all() and np.isfinite(density[has_month]).all())
    # Density scales the speed by its cube root, and the index goes with the speed squared.
    factor = (density / STANDARD_DENSITY_KG_M3) ** (2 / 3) if corrected else 1.0
    level = monthly * factor / hours_in(months)
    return Reference(station_id, months, level, corrected).where(has_month)
