"""Read turbines' SCADA records: their output together with their wind and air."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from windyield import sql
from windyield.analysis.scada.density import AirReadings
from windyield.analysis.scada.evidence import ReferenceWind
from windyield.analysis.scada.fleet import ScadaFleet
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.steps import on_longest_step
from windyield.etl.warehouse.database import Database

_REFERENCES_TRIED = 3


def scada_turbines(db: Database) -> dict[str, dict[str, Any]]:
    """Return the turbines that have SCADA by asset id, each as the row that `read_scada` takes."""
    return {row["asset_id"]: row for row in db.records(sql.query("scada_turbines"))}


def read_scada(db: Database, turbine: Mapping[str, Any]) -> TurbineRecords:
    """Read all the SCADA records of one turbine. A negative reported loss is read as zero."""
    name, interval_s = turbine["asset_id"], turbine["interval_s"]
    columns = db.arrays(sql.query("scada_records"), asset_id=name)
    setpoint_kw, status = columns["setpoint_kw"], columns["status"]
    records = TurbineRecords(
        asset_id=name,
        times=columns["time_utc"],
        interval_s=interval_s,
        energy_kwh=columns["energy_kwh"],
        speed_ms=columns["speed"],
        air=AirReadings(
            columns["density"], columns["temperature"], columns["pressure"], turbine["altitude_m"]
        ),
        unavailable_kwh=columns["unavailable_kwh"].clip(0),
        curtailed_kwh=columns["curtailed_kwh"].clip(0),
        downtime_h=columns["downtime_h"],
        rated_kw=turbine["rated_kw"],
        rotor_diameter_m=turbine["rotor_diameter_m"],
        setpoint_kw=setpoint_kw if np.isfinite(setpoint_kw).any() else None,
        status=np.ma.filled(status, "").astype(str) if np.ma.count(status) else None,
        is_density_corrected=turbine["is_density_corrected"],
    )
    return on_longest_step(records, columns["interval_s"])


def read_fleet(db: Database) -> ScadaFleet:
    """Return the turbines that have SCADA. Their records are read on demand, while `db` is open."""
    turbines = scada_turbines(db)

    @cache
    def stations_near(place: tuple[float, float] | None) -> list[dict[str, Any]]:
        latitude, longitude = place or (None, None)
        return db.records(sql.query("scada_references"), latitude=latitude, longitude=longitude)

    @cache
    def wind_of(station_id: str, interval_s: int, first_year: int, last_year: int) -> ReferenceWind:
        columns = db.arrays(
            sql.query("scada_reference_wind"),
            station_id=station_id,
            first_year=first_year,
            last_year=last_year,
        )
        return ReferenceWind(columns["time_utc"], interval_s, columns["speed_ms"], station_id)

    def references_of(records: TurbineRecords) -> list[ReferenceWind]:
        first, last = records.times[[0, -1]].tolist()
        place = positions[records.asset_id]
        # To the nearest 10 km or so, which lets a farm's turbines share one search.
        near = stations_near(place and (round(place[0], 1), round(place[1], 1)))
        concurrent = [x for x in near if x["first_utc"] < last and x["last_utc"] > first]
        return [
            wind_of(each["station_id"], each["interval_s"], first.year, last.year)
            for each in concurrent[:_REFERENCES_TRIED]
        ]

    positions = {
        name: (row["latitude"], row["longitude"]) if row["has_coordinates"] else None
        for name, row in turbines.items()
    }
    return ScadaFleet(positions, lambda name: read_scada(db, turbines[name]), references_of)
