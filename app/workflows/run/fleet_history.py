"""Keeps the turbine regressions and the fleet regression each time that they change."""

import logging
from dataclasses import dataclass

from windyield.analysis.input_files import InputFile
from windyield.analysis.turbines.fleet import Fleet
from windyield.common.errors import WindyieldError
from windyield.etl.loading.ledger import newest_load_id
from windyield.etl.warehouse.database import Database
from windyield.outputs.fingerprints import fingerprint
from windyield.outputs.json_text import to_json
from windyield.workflows.fleet import fleet_inputs, study_fleet, turbine_results

log = logging.getLogger("windyield")
_STORED = (
    "asset_id",
    "station_id",
    "ltm_periods",
    "slope",
    "intercept",
    "r2",
    "gaep_kwh",
    "gaep_kwh_m2",
    "excluded",
)


@dataclass(frozen=True)
class StoredFleet:
    fleet: Fleet
    inputs: list[InputFile]
    fingerprint: str


def store_fleet(db: Database) -> StoredFleet | None:
    """None if there is no fleet regression, which is no fault: many projects have one plant."""
    try:
        fleet = study_fleet(db)
        turbines = fleet.per_turbine
    except WindyieldError as error:
        log.info("No fleet report. %s", error)
        fleet, turbines = None, turbine_results(db)
    turbines = turbines.select(_STORED).sort("asset_id")
    mark = fingerprint(fleet, turbines)
    last_mark = db.value("SELECT fingerprint FROM store.fleet_results ORDER BY write_id DESC")
    if mark != last_mark and (len(turbines) or last_mark):
        db.insert_row(
            "store.fleet_results",
            write_id=db.write_id,
            last_load_id=newest_load_id(db),
            fingerprint=mark,
            result=fleet and to_json(fleet),
        )
        db.insert("store.turbine_results", turbines.fill_nan(None), write_id=db.write_id)
    if fleet is None:
        return None
    inputs = fleet_inputs(db, fleet)
    return StoredFleet(fleet, inputs, fingerprint(mark, inputs))
