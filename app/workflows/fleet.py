"""`fleet`: every turbine's GAEP, the fleet regression, and its report."""

from dataclasses import replace
from functools import partial
from os import PathLike

import polars as pl

from windyield import sql
from windyield.analysis.input_files import InputFile
from windyield.analysis.limitations import ranked
from windyield.analysis.turbines.checks import check_fleet
from windyield.analysis.turbines.fleet import MIN_TURBINES, Fleet, fit_fleet
from windyield.analysis.turbines.ltm import MIN_PERIODS
from windyield.analysis.turbines.selection import count_exclusions, judge_turbines
from windyield.common.errors import WindyieldError
from windyield.common.wording import num, station_name
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import LOAD_AN_INDEX, check_indices
from windyield.inputs.provenance import loads_behind
from windyield.outputs.tables import check_table_name, write_table
from windyield.workflows.gaep import check_options
from windyield.workspace import File, Workspace

_REMEDIES = {
    "missing properties": "Load the turbines' rated power, rotor diameter and hub height.",
    "no reference": f"{LOAD_AN_INDEX} Among several without positions, choose with --reference.",
    "too few periods": "Load more months, or lower --min-periods.",
    "no atlas value": "Load a wind atlas with two heights, and the turbines' positions.",
}


def fleet(
    space: Workspace, reference: str | None, min_periods: int, pdf: File, output: File
) -> Fleet:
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
    """One row per asset, with its LTM regression and why it is `excluded`. Needs no atlas."""
    check_options(db, reference, min_periods)
    sums = partial(db.frame, sql.query("turbine_sums"), reference=reference)
    return judge_turbines(db.remember(("turbine sums", reference), sums), min_periods)


def study_fleet(
    db: Database, reference: str | None = None, min_periods: int = MIN_PERIODS
) -> Fleet:
    turbines = turbine_results(db, reference, min_periods)
    fleet = fit_fleet(turbines, min_periods)
    if fleet is None:
        raise WindyieldError(_why_no_fleet(turbines))
    doubts = ranked([*check_fleet(fleet), *check_indices(db, set(fleet.kept["station_id"]))])
    # A fleet has no `notes`, so its warnings hold those too.
    return replace(fleet, limitations=doubts, warnings=tuple(each.text for each in doubts))


def fleet_inputs(db: Database, fleet: Fleet) -> list[InputFile]:
    stations = fleet.per_turbine["station_id"].drop_nulls().unique()
    return list(loads_behind(db, stations=stations, all_assets=True, atlas=True))


def render_fleet(
    space: Workspace, fleet: Fleet, inputs: list[InputFile], path: str | PathLike[str]
) -> None:
    from windyield.outputs.pdf import publish
    from windyield.reports.fleet_tables import fleet_tables

    stations = fleet.kept["station_id"].unique()
    settings = {
        "LTM periods needed": fleet.min_periods,
        "Reference": station_name(stations[0])
        if len(stations) == 1
        else f"the nearest of {len(stations)}",
    }
    context = {"settings": settings, **fleet_tables(fleet)}
    publish("fleet.html", fleet, path, space.settings.report, space.path, inputs=inputs, **context)


def _why_no_fleet(turbines: pl.DataFrame) -> str:
    if turbines.is_empty():
        return "There are no turbines. Load their properties and production with `ingest`."
    excluded = {reason: size for reason, size in count_exclusions(turbines).items() if size}
    left = len(turbines) - sum(excluded.values())
    text = (
        f"The fleet regression needs {MIN_TURBINES} turbines at two or more atlas speeds, and "
        f"{num(left)} of {num(len(turbines))} can be used"
    )
    text += ", all at one speed." if left >= MIN_TURBINES else "."
    if excluded:
        reasons = "; ".join(f"{reason}: {num(size)}" for reason, size in excluded.items())
        remedy = _REMEDIES.get(max(excluded, key=lambda reason: excluded[reason]), "")
        text += f" Excluded are {reasons}. {remedy}"
    return text.strip()
