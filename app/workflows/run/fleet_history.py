"""Stores the turbine regressions and the fleet regression each time that they change."""

import logging
from dataclasses import dataclass

from windyield.analysis.input_files import InputFile
from windyield.analysis.turbines.fleet import Fleet
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.outputs.fingerprints import fingerprint
from windyield.outputs.json_text import to_json
from windyield.workflows.fleet import fleet_inputs, study_fleet, turbine_results
from windyield.workflows.result_history import ResultHistory

log = logging.getLogger("windyield")
_TURBINE_COLUMNS = (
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
    """The fleet regression, with the input files and the fingerprint of its report."""

    fleet: Fleet
    inputs: list[InputFile]
    fingerprint: str


def store_fleet(db: Database) -> StoredFleet | None:
    """Fit the turbine and fleet regressions, and store them if they have changed.

    Returns None if there is no fleet regression. That is no error, as many projects have one plant.
    """
    try:
        fleet = study_fleet(db)
        turbines = fleet.per_turbine
    except WindyieldError as error:
        log.info("No fleet report. %s", error)
        fleet, turbines = None, turbine_results(db)
    turbines = turbines.select(_TURBINE_COLUMNS).sort("asset_id")
    history, result_fingerprint = ResultHistory("store.fleet_results"), fingerprint(fleet, turbines)
    has_had_turbines = len(turbines) or history.last_fingerprint(db)
    if has_had_turbines and history.store_if_changed(
        db, result_fingerprint, result=fleet and to_json(fleet)
    ):
        db.insert("store.turbine_results", turbines.fill_nan(None), write_id=db.write_id)
    if fleet is None:
        return None
    inputs = fleet_inputs(db, fleet)
    return StoredFleet(fleet, inputs, fingerprint(result_fingerprint, inputs))
