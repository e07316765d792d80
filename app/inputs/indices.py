"""Chooses and reads the production indices that meters are compared with."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from windyield import sql
from windyield.analysis.consistency.copies import sources_of
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.operating.indices import StoredIndex, check_index, monthly_index
from windyield.analysis.operating.records import MonthlyIndex
from windyield.analysis.timeline import align
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed, num
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known, station_label, station_names_and_products
from windyield.inputs.series import resolve_series
from windyield.settings.periods import ALL_TIME

LOAD_AN_INDEX = "Load a production index, or at least a year of a wind series, with `ingest`."
# Where positions do not show which reference is nearest, up to this many are all used.
_MAX_UNPLACED_REFERENCES = 3
_FAR_REFERENCE_KM = 100


def read_indices(db: Database, station_ids: Sequence[str]) -> dict[str, MonthlyIndex]:
    """Read the stations' monthly indices, in the order given."""
    rows = db.rows(sql.query("operating_references"), stations=list(station_ids))
    by_station = {name: [row[1:] for row in each] for name, each in groupby(rows, lambda r: r[0])}
    for name in station_ids:
        if name not in by_station:
            known = db.column("SELECT DISTINCT station_id FROM production_index")
            remedy = "Load a reanalysis series or an index with `windyield ingest`."
            require_known(name, known, "reference with a production index named", remedy)
    about = station_names_and_products(db)
    return {
        name: replace(
            _read_index(name, by_station[name]), title=about[name][0], source=about[name][1]
        )
        for name in station_ids
    }


def _read_index(station_id: str, rows: Sequence[Sequence[Any]]) -> MonthlyIndex:
    month_no, ltm, monthly, density, celsius, hpa, from_speed = np.array(rows, dtype=float).T
    return monthly_index(
        StoredIndex(
            station_id=station_id,
            months=month_no.astype(np.int64).astype("datetime64[M]"),
            ltm_index_pct=ltm,
            monthly_index_pct=monthly,
            density_kg_m3=density,
            temperature_c=celsius,
            pressure_hpa=hpa,
            is_from_speed=bool(from_speed.all()),
        )
    )


def ltm_indices(db: Database) -> list[str]:
    """Return the ids of the stations that have a last-twelve-month (LTM) index."""
    return db.column(
        "SELECT DISTINCT station_id FROM production_index WHERE ltm_index_pct NOTNULL ORDER BY 1"
    )


def require_index(db: Database, station_id: str) -> None:
    """Raise a WindyieldError unless the station has an LTM index."""
    require_known(station_id, ltm_indices(db), "production index", LOAD_AN_INDEX)


def check_distance(db: Database, station_id: str, distance_km: float | None) -> list[Limitation]:
    """Warn if a reference is more than 100 km from the asset."""
    if (distance_km or 0) <= _FAR_REFERENCE_KM:
        return []
    name = station_label(db, station_id)
    return [limitation("far-reference", reference=name, distance=num(distance_km))]


def choose_references(
    db: Database, asset_id: str, chosen: Sequence[str]
) -> tuple[list[MonthlyIndex], list[Limitation]]:
    """Read one asset's references as `ReferenceFinder` does, with any warnings about the choice.

    Raise a WindyieldError if none is `chosen` and there is no default.
    """
    finder = ReferenceFinder(db)
    station_ids, warnings = finder.names(asset_id, chosen)
    if station_ids:
        return finder.read(station_ids), warnings
    if not (stations := _reference_stations(db)):
        raise WindyieldError(f"There is no reference to compare with. {LOAD_AN_INDEX}")
    raise WindyieldError(
        f"None of the {len(stations)} references is known to be the nearest to asset "
        f"{asset_id}. Name one or more with --reference, such as {stations[0]}."
    )


def _reference_stations(db: Database) -> list[str]:
    """Return the stations with an LTM index that are not on-site measurements."""
    return db.column(
        """SELECT DISTINCT station_id FROM production_index JOIN stations USING (station_id)
        WHERE ltm_index_pct IS NOT NULL AND kind NOT IN ('mast', 'lidar', 'turbine')
        ORDER BY station_id"""
    )


def check_indices(db: Database, station_ids: Iterable[str]) -> Iterator[Limitation]:
    """Warn of steps and faulty months in these stations' indices."""
    for index in read_indices(db, sorted(station_ids)).values():
        yield from check_index(index)


def _with_sources(db: Database, indices: list[MonthlyIndex]) -> list[MonthlyIndex]:
    """Give the same source to indices whose hourly wind shows them to be near copies."""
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
    """The choice and reading of references for any number of assets, with each query run once."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._indices: dict[str, MonthlyIndex] = {}
        self._sets: dict[tuple[str, ...], list[MonthlyIndex]] = {}

    @cached_property
    def _nearest(self) -> dict[str, tuple[Any, ...]]:
        """The nearest station and its distance in km, by asset."""
        rows = self._db.rows("SELECT asset_id, station_id, distance_km FROM asset_references")
        return {row[0]: row[1:] for row in rows}

    @cached_property
    def _unplaced(self) -> tuple[list[str], list[Limitation]]:
        """The default for an asset with no nearest station: all references, if there are few."""
        stations = _reference_stations(self._db)
        if not 0 < len(stations) <= _MAX_UNPLACED_REFERENCES:
            return [], []
        names = listed(station_label(self._db, each) for each in stations)
        return stations, [limitation("unnamed-reference", references=names)]

    def names(self, asset_id: str, chosen: Sequence[str]) -> tuple[list[str], list[Limitation]]:
        """Return the ids of an asset's references, and any warnings about the choice.

        They are those `chosen`, else the nearest, else all if there are at most three, else none.
        """
        if chosen:
            return list(chosen), []
        near = self._nearest.get(asset_id)
        return ([near[0]], check_distance(self._db, *near)) if near else self._unplaced

    def load(self, station_ids: Iterable[str]) -> None:
        """Read these stations' indices in one query, for later calls of `read`."""
        if new := sorted(set(station_ids) - self._indices.keys()):
            self._indices |= read_indices(self._db, new)

    def read(self, station_ids: Sequence[str]) -> list[MonthlyIndex]:
        """Return indices that are to be used together, with near copies given one source."""
        if (key := tuple(dict.fromkeys(station_ids))) not in self._sets:
            self.load(key)
            self._sets[key] = _with_sources(self._db, [self._indices[name] for name in key])
        return self._sets[key]
