"""Read turbines' SCADA records: their output together with their wind and air."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cache, cached_property
from itertools import islice
from typing import Any

import numpy as np

from windyield import sql
from windyield.analysis.accounts.closing import hash_of
from windyield.analysis.accounts.planning import Window
from windyield.analysis.scada.density import AirReadings
from windyield.analysis.scada.events import TurbineEvents
from windyield.analysis.scada.evidence import Position, ReferenceWind, likely_neighbours
from windyield.analysis.scada.fleet import ScadaFleet
from windyield.analysis.scada.months import OwnerMonths
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.steps import on_longest_step
from windyield.etl.warehouse.database import Database
from windyield.inputs.accounts import read_excused

_REFERENCES_TRIED = 3
# No clock is further than this from UTC.
_MARGIN, _LONGEST_MONTH = timedelta(days=1), timedelta(days=31)
_ALL_TIME = (date(1000, 1, 1), date(9000, 1, 1))
# A turbine's id, and a month.
AssetMonth = tuple[str, date]


def read_fleet(db: Database) -> ScadaFleet:
    """Return the turbines that have SCADA. Their records are read on demand, while `db` is open."""
    return ScadaSources(db).fleet(_ALL_TIME)


def _span(window: Window) -> dict[str, datetime]:
    """Return the times in UTC that hold these months on any clock."""
    first, last = (datetime(each.year, each.month, 1) for each in window)
    return {"from_utc": first - _MARGIN, "until_utc": last + _LONGEST_MONTH + _MARGIN}


class ScadaSources:
    """The turbines that have SCADA, with their neighbours and references, while `db` is open."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._turbines = {row["asset_id"]: row for row in db.records(sql.query("scada_turbines"))}
        self._positions: dict[str, Position | None] = {
            name: (row["latitude"], row["longitude"]) if row["has_coordinates"] else None
            for name, row in self._turbines.items()
        }
        self._near = likely_neighbours(self._positions)
        self._stations: dict[Position | None, list[dict[str, Any]]] = {}

    def fleet(self, window: Window) -> ScadaFleet:
        """Return the turbines with their records from the first month of `window` to its last."""
        span = _span(window)

        @cache
        def wind_of(station_id: str, interval_s: int) -> ReferenceWind:
            query = sql.query("scada_reference_wind")
            columns = self._db.arrays(query, station_id=station_id, **span)
            return ReferenceWind(columns["time_utc"], interval_s, columns["speed_ms"], station_id)

        def references_of(records: TurbineRecords) -> list[ReferenceWind]:
            found = self._references(
                self._place(records.asset_id), *records.times[[0, -1]].tolist()
            )
            return [wind_of(each["station_id"], each["interval_s"]) for each in found]

        return ScadaFleet(
            self._positions, lambda name: self._records(name, span), references_of, self._near
        )

    def loads_within(self, window: Window) -> dict[str, list[int]]:
        """Return the loads that have records of each turbine or station in these months."""
        return dict(self._db.rows(sql.query("scada_context_loads"), **_span(window)))

    def month_keys(self) -> tuple[dict[AssetMonth, str], dict[str, dict[date, float]]]:
        """Return a key of the inputs of each turbine's month, and the energy of those with records.

        A key changes whenever the month's records may have, or its neighbours' or references'.
        """
        own, energy_kwh = {}, defaultdict[str, dict[date, float]](dict)
        rows = self._db.rows(sql.query("scada_month_keys"), assets=list(self._turbines))
        for name, month, kwh, key in rows:
            own[name, month] = key
            if kwh is not None:
                energy_kwh[name][month] = kwh

        @cache
        def stations_of(place: Position | None, month: date) -> list[str]:
            start = datetime(month.year, month.month, 1)
            return [x["station_id"] for x in self._references(place, start, start + _LONGEST_MONTH)]

        stations = {(name, month): stations_of(self._place(name), month) for name, month in own}
        used = list({x for each in stations.values() for x in each})
        rows = self._db.rows(sql.query("scada_reference_keys"), stations=used)
        winds = {(station, month): key for station, month, key in rows}
        keys = {
            (name, month): hash_of(
                key,
                [own[x, month] for x in self._near[name] if (x, month) in own],
                [winds[x, month] for x in stations[name, month] if (x, month) in winds],
            )
            for (name, month), key in own.items()
        }
        return keys, energy_kwh

    def _place(self, name: str) -> Position | None:
        """Return a position to the nearest 10 km or so, which lets a farm share one search."""
        position = self._positions[name]
        return position and (round(position[0], 1), round(position[1], 1))

    def _references(
        self, place: Position | None, first: datetime, last: datetime
    ) -> list[dict[str, Any]]:
        """Return the nearest stations that have wind between these times."""
        if place not in self._stations:
            latitude, longitude = place or (None, None)
            query = sql.query("scada_references")
            self._stations[place] = self._db.records(query, latitude=latitude, longitude=longitude)
        near = self._stations[place]
        concurrent = (x for x in near if x["first_utc"] < last and x["last_utc"] > first)
        return list(islice(concurrent, _REFERENCES_TRIED))

    @cached_property
    def _excused(self) -> dict[str, tuple[str, ...]]:
        return read_excused(self._db, list(self._turbines))

    @cached_property
    def _with_events(self) -> set[str]:
        return set(self._db.column("SELECT DISTINCT asset_id FROM events"))

    @cached_property
    def _last_month(self) -> np.datetime64:
        """The last month in which any turbine has records."""
        query = "SELECT max(month) FROM derived.meter_months WHERE list_contains($ids, asset_id)"
        return np.datetime64(self._db.value(query, ids=list(self._turbines)), "M")

    def _status_categories(self, name: str, statuses: list[str]) -> Mapping[str, str]:
        """Return the category of each status that has one, as if it were an event's message."""
        from windyield.etl.columns.events.meanings import category_in

        given = self._db.rows(sql.query("status_categories"), asset_id=name, statuses=statuses)
        return {x: found for x in statuses if (found := category_in(x))} | dict(given)

    def _records(self, name: str, span: dict[str, datetime]) -> TurbineRecords:
        """Read one turbine's records within a span. A negative reported loss is read as zero."""
        turbine = self._turbines[name]
        columns = self._db.arrays(sql.query("scada_records"), asset_id=name, **span)
        setpoint_kw, status = columns["setpoint_kw"], columns["status"]
        records = TurbineRecords(
            asset_id=name,
            times=columns["time_utc"],
            interval_s=turbine["interval_s"],
            energy_kwh=columns["energy_kwh"],
            speed_ms=columns["speed"],
            air=AirReadings(
                columns["density"],
                columns["temperature"],
                columns["pressure"],
                turbine["altitude_m"],
            ),
            unavailable_kwh=columns["unavailable_kwh"].clip(0),
            curtailed_kwh=columns["curtailed_kwh"].clip(0),
            downtime_h=columns["downtime_h"],
            rated_kw=turbine["rated_kw"],
            rotor_diameter_m=turbine["rotor_diameter_m"],
            service=(turbine["commissioned"], turbine["decommissioned"]),
            setpoint_kw=setpoint_kw if np.isfinite(setpoint_kw).any() else None,
            status=np.ma.filled(status, "").astype(str) if np.ma.count(status) else None,
            is_density_corrected=turbine["is_density_corrected"],
            calendar=self._calendar(name),
            events=self._events(name, span) if name in self._with_events else None,
            excused=self._excused.get(name, ()),
        )
        if records.status is not None:
            statuses = np.unique(records.status).tolist()
            records = replace(records, status_categories=self._status_categories(name, statuses))
        records = on_longest_step(records, columns["interval_s"])
        return records.through_logged_stops(self._last_month) if records.events else records

    def _calendar(self, name: str) -> OwnerMonths:
        query = "SELECT month, start_utc, end_utc FROM derived.asset_months WHERE asset_id = $id"
        columns = self._db.arrays(f"{query} ORDER BY month", id=name)
        edges_utc = np.r_[columns["start_utc"], columns["end_utc"][-1:]]
        return OwnerMonths(columns["month"].astype("datetime64[M]"), edges_utc)

    def _events(self, name: str, span: dict[str, datetime]) -> TurbineEvents | None:
        columns = self._db.arrays(sql.query("scada_events"), asset_id=name, **span)
        if not columns["start_utc"].size:
            return None
        texts = (columns[each].astype(str) for each in ("message", "category", "severity"))
        ends = np.ma.filled(columns["end_utc"], np.datetime64("NaT", "us"))
        return TurbineEvents(columns["start_utc"], ends, *texts)
