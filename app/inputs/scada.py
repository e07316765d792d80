"""Read turbines' SCADA records: their output together with their wind and air."""

from collections.abc import Mapping
from typing import Any

from windyield import sql
from windyield.analysis.scada.density import AirReadings
from windyield.analysis.scada.records import TurbineRecords
from windyield.etl.warehouse.database import Database


def scada_turbines(db: Database) -> dict[str, dict[str, Any]]:
    """Return the turbines that have SCADA by asset id, each as the row that `read_scada` takes."""
    return {row["asset_id"]: row for row in db.records(sql.query("scada_turbines"))}


def read_scada(db: Database, turbine: Mapping[str, Any]) -> TurbineRecords:
    """Read all the SCADA records of one turbine. A negative reported loss is read as zero."""
    name, interval_s = turbine["asset_id"], turbine["interval_s"]
    columns = db.arrays(sql.query("scada_records"), asset_id=name, interval_s=interval_s)
    return TurbineRecords(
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
    )
