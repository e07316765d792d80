"""Chooses and reads the production indices that meters are compared with."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from windyield import sql
from windyield.analysis.air import STANDARD_DENSITY_KG_M3, air_density
from windyield.analysis.consistency.copies import sources_of
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.months import hours_in
from windyield.analysis.operating.indices import check_index
from windyield.analysis.operating.records import MonthlyIndex, reference_from_ltm
from windyield.analysis.timeline import align
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed, num
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known, station_label, titles_and_sources
from windyield.inputs.series import resolve_series
from windyield.settings.periods import ALL_TIME

LOAD_AN_INDEX = "Load a production index, or at least a year of a wind series, with `ingest`."
_MOST_UNPLACED_REFERENCES = 3
_FAR_REFERENCE_KM = 100


def read_indices(db: Database, station_ids: Sequence[str]) -> dict[str, MonthlyIndex]:
    """In the order asked for."""
    rows = db.rows(sql.query("operating_references"), stations=list(station_ids))
    by_station = {name: [row[1:] for row in each] for name, each in groupby(rows, lambda r: r[0])}
    for name in station_ids:
        if name not in by_station:
            known = db.column("SELECT DISTINCT station_id FROM production_index")
            remedy = "Load a reanalysis series or an index with `windyield ingest`."
            require_known(name, known, "reference with a production index named", remedy)
    about = titles_and_sources(db)
    return {
        name: replace(_index(name, by_station[name]), title=about[name][0], source=about[name][1])
        for name in station_ids
    }


def _index(station_id: str, rows: Sequence[Sequence[Any]]) -> MonthlyIndex:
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
    return MonthlyIndex(station_id, months, level, corrected).where(has_month)


def ltm_indices(db: Database) -> list[str]:
    return db.column(
        "SELECT DISTINCT station_id FROM production_index WHERE ltm_index_pct NOTNULL ORDER BY 1"
    )


def require_index(db: Database, station_id: str) -> None:
    require_known(station_id, ltm_indices(db), "production index", LOAD_AN_INDEX)


def check_distance(db: Database, station_id: str, distance_km: float | None) -> list[Limitation]:
    if (distance_km or 0) <= _FAR_REFERENCE_KM:
        return []
    name = station_label(db, station_id)
    return [limitation("far-reference", reference=name, distance=num(distance_km))]


def default_indices(db: Database, asset_id: str) -> tuple[list[str], list[Limitation]]:
    """The nearest; or, where positions do not say which that is, the few that there are."""
    nearest = "SELECT station_id, distance_km FROM asset_references WHERE asset_id = $id"
    for station_id, distance_km in db.rows(nearest, id=asset_id):
        return [station_id], check_distance(db, station_id, distance_km)
    stations = db.column(
        """SELECT DISTINCT station_id FROM production_index JOIN stations USING (station_id)
        WHERE ltm_index_pct IS NOT NULL AND kind NOT IN ('mast', 'lidar', 'turbine')
        ORDER BY station_id"""
    )
    if not stations:
        raise WindyieldError(f"There is no reference to compare with. {LOAD_AN_INDEX}")
    if len(stations) > _MOST_UNPLACED_REFERENCES:
        raise WindyieldError(
            f"None of the {len(stations)} references is known to be the nearest to asset "
            f"{asset_id}. Name one or more with --reference, such as {stations[0]}."
        )
    names = listed(station_label(db, each) for each in stations)
    return stations, [limitation("unnamed-reference", references=names)]


def check_indices(db: Database, station_ids: Iterable[str]) -> Iterator[Limitation]:
    for index in read_indices(db, sorted(station_ids)).values():
        yield from check_index(index)


def read_references(db: Database, station_ids: Sequence[str]) -> list[MonthlyIndex]:
    """Indices that are to be used together, with near copies known by their hourly wind."""
    return _with_sources(db, list(read_indices(db, station_ids).values()))


def _with_sources(db: Database, indices: list[MonthlyIndex]) -> list[MonthlyIndex]:
    if len(indices) < 2:
        return indices
    query = """SELECT station_id FROM derived.channels
        WHERE quantity = 'speed' AND place = 1 AND interval_s <= 3600"""
    hourly = set(db.column(query)) & {each.station_id for each in indices}
    if len(hourly) < 2 or all(each.source for each in indices):
        return indices
    # Imported late, since Polars takes as long to load as an estimate does to make.
    from windyield.inputs.wind_means import read_means

    means = [read_means(db, resolve_series(db, name), "hour", ALL_TIME) for name in sorted(hourly)]
    sources = sources_of(align(means, "hour"))
    return [replace(each, source=sources.get(each.station_id, each.source)) for each in indices]


class ReferenceFinder:
    """`default_indices` and `read_references` for many assets, with each query run once."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._indices: dict[str, MonthlyIndex] = {}
        self._sets: dict[tuple[str, ...], list[MonthlyIndex]] = {}

    @cached_property
    def _nearest(self) -> dict[str, tuple[Any, ...]]:
        rows = self._db.rows("SELECT asset_id, station_id, distance_km FROM asset_references")
        return {row[0]: row[1:] for row in rows}

    @cached_property
    def _unplaced(self) -> tuple[list[str], list[Limitation]]:
        try:
            return default_indices(self._db, "")
        except WindyieldError:
            return [], []

    def names(self, asset_id: str, chosen: Sequence[str]) -> tuple[list[str], list[Limitation]]:
        """No names, where none is chosen and none can be."""
        if chosen:
            return list(chosen), []
        near = self._nearest.get(asset_id)
        return ([near[0]], check_distance(self._db, *near)) if near else self._unplaced

    def load(self, station_ids: Iterable[str]) -> None:
        if new := sorted(set(station_ids) - self._indices.keys()):
            self._indices |= read_indices(self._db, new)

    def read(self, station_ids: Sequence[str]) -> list[MonthlyIndex]:
        if (key := tuple(dict.fromkeys(station_ids))) not in self._sets:
            self.load(key)
            self._sets[key] = _with_sources(self._db, [self._indices[name] for name in key])
        return self._sets[key]
