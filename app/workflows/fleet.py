"""The `fleet` command: every turbine's GAEP, the fleet regression, and its report."""

from os import PathLike

import polars as pl

from windyield import sql
from windyield.analysis.input_files import InputFile
from windyield.analysis.turbines.fleet import MIN_TURBINES, Fleet, fit_fleet
from windyield.analysis.turbines.fleet_checks import with_fleet_limitations
from windyield.analysis.turbines.forward_test import with_forward_test
from windyield.analysis.turbines.ltm import MIN_PERIODS
from windyield.analysis.turbines.selection import count_exclusions, select_turbines, usable_turbines
from windyield.analysis.turbines.summary import summarise_fleet
from windyield.common.errors import WindyieldError
from windyield.common.wording import num, station_name
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import LOAD_AN_INDEX, check_indices
from windyield.inputs.provenance import source_loads
from windyield.outputs.tables import check_table_name, write_table
from windyield.workflows.gaep import check_options
from windyield.workspace import File, Workspace

_REMEDIES = {
    "missing properties": "Load the turbines' rated power, rotor diameter and hub height.",
    "no reference": f"{LOAD_AN_INDEX} Among several without positions, choose with --reference.",
    "too few periods": "Load more months, or lower --min-periods.",
    "no atlas value": "Load a wind atlas with two heights, and the turbines' positions.",
    "implausible specific power": "Check that each asset is one turbine, with its power in kW.",
    "implausible capacity factor": "Check the units of the energy and of the rated power.",
}


class NoFleetError(WindyieldError):
    """Too few turbines can be used for the fleet regression."""


def fleet(
    space: Workspace, reference: str | None, min_periods: int, pdf: File, output: File
) -> Fleet:
    """Fit the fleet regression, and write its PDF and its table of turbines if asked to."""
    check_table_name(output)
    with space.read() as db:
        result = study_fleet(db, reference, min_periods)
        if pdf is not None:
            render_fleet(space, result, fleet_inputs(db, result), pdf)
    write_table(result.per_turbine, output)
    return result


def turbine_results(
    db: Database, reference: str | None = None, min_periods: int = MIN_PERIODS
) -> pl.DataFrame:
    """Return each asset's LTM regression and why it is `excluded`. This needs no atlas."""
    check_options(db, reference, min_periods)
    sums = db.frame(sql.query("turbine_sums"), reference=reference)
    return select_turbines(sums, min_periods)


def study_fleet(
    db: Database, reference: str | None = None, min_periods: int = MIN_PERIODS
) -> Fleet:
    """Fit the fleet's models to the warehouse's turbines and test them, or raise `NoFleetError`."""
    turbines = turbine_results(db, reference, min_periods)
    fleet = fit_fleet(turbines, min_periods)
    if fleet is None:
        raise NoFleetError(_why_no_fleet(turbines))
    index_limitations = check_indices(db, set(fleet.kept["station_id"]))
    return with_fleet_limitations(with_forward_test(fleet), index_limitations)


def fleet_inputs(db: Database, fleet: Fleet) -> list[InputFile]:
    """List the loads that a fleet regression rests on."""
    stations = fleet.per_turbine["station_id"].drop_nulls().unique()
    return list(source_loads(db, stations=stations, all_assets=True, atlas=True))


def render_fleet(
    space: Workspace, fleet: Fleet, inputs: list[InputFile], path: str | PathLike[str]
) -> None:
    """Write the fleet report as a PDF."""
    from windyield.outputs.pdf import publish
    from windyield.reports.fleet_tables import QUANTITIES

    stations = fleet.kept["station_id"].unique()
    settings = {
        "LTM periods needed": fleet.min_periods,
        "Reference": station_name(stations[0])
        if len(stations) == 1
        else f"the nearest of {len(stations)}",
    }
    publish(
        "fleet.html",
        fleet,
        path,
        space.settings.report,
        space.path,
        inputs=inputs,
        settings=settings,
        statistics=summarise_fleet(fleet),
        quantities=QUANTITIES,
    )


def _why_no_fleet(turbines: pl.DataFrame) -> str:
    """Explain why no regression can be fitted, with the remedy for the commonest exclusion."""
    if turbines.is_empty():
        return "There are no turbines. Load their properties and production with `ingest`."
    excluded = {reason: size for reason, size in count_exclusions(turbines).items() if size}
    usable = len(usable_turbines(turbines))
    at_one_speed = ", all at one speed" if usable >= MIN_TURBINES else ""
    text = (
        f"The fleet regression needs {MIN_TURBINES} turbines at two or more atlas speeds, and "
        f"{num(usable)} of {num(len(turbines))} can be used{at_one_speed}."
    )
    if not excluded:
        return text
    reasons = "; ".join(f"{reason}: {num(size)}" for reason, size in excluded.items())
    remedy = _REMEDIES.get(max(excluded, key=lambda reason: excluded[reason]), "")
    return f"{text} Excluded are {reasons}. {remedy}".strip()
