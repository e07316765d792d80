"""`portfolio`: calculates the owner's report, stores each new version, and writes its files."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from windyield.analysis.input_files import InputFile, check_inputs
from windyield.analysis.limitations import limitation, with_limitations
from windyield.analysis.portfolio.portfolio import Month
from windyield.analysis.portfolio.report_months import (
    months_to_report,
    report_month,
    with_late_sites,
)
from windyield.analysis.portfolio.results import PortfolioResult
from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known
from windyield.outputs.fingerprints import fingerprint
from windyield.outputs.json_text import to_json
from windyield.outputs.portfolio_tables import portfolio_tables
from windyield.outputs.report_folder import ReportFolder, report_path
from windyield.outputs.tables import write_workbook
from windyield.settings.periods import parse_bounds
from windyield.settings.portfolio import PortfolioEntry
from windyield.settings.project_file import FILE_NAME
from windyield.settings.site import SiteEntry
from windyield.workflows.portfolio.loading import LoadedPortfolio
from windyield.workflows.result_history import ResultHistory
from windyield.workspace import File, Workspace

_TABLE = "store.portfolio_results"


def portfolio(
    space: Workspace, key: str, month: str | date | None, as_of: int | None, output: File
) -> PortfolioResult:
    """Write a portfolio's report for a month. It is stored, unless it is `as_of` a past load."""
    wanted = _checked_month(month)
    if output is not None and Path(output).suffix.lower() != ".pdf":
        raise UsageError("--output must end in .pdf. The workbook is written beside it.")
    if as_of is None:
        with space.write("portfolio") as db:
            loaded = read_portfolio(db, space, key)
            result = report_on(loaded, wanted)
            result_fingerprint, is_new = store(db, loaded, result)
            if not is_new:
                db.discard()
    else:
        loaded, result = _past_report(space, key, wanted, as_of)
    path = Path(output or report_path(space.path, result.file_stem, as_of))
    render(space, loaded.inputs, loaded.settings, result, path)
    if as_of is None and output is None:
        ReportFolder(space.path, space.settings.report).record(path, result_fingerprint)
    return result


def _checked_month(month: str | date | None) -> Month | None:
    """Return the month that `--month` names, and refuse a longer period."""
    if month is None:
        return None
    start, until = parse_bounds(month, month)
    if (until - start).days > 31:
        raise UsageError(f"--month takes one month, such as {start.year}-12.")
    return report_month(start)


def read_portfolio(db: Database, space: Workspace, key: str) -> LoadedPortfolio:
    """Read the meters and references of a portfolio in the project file."""
    known = space.settings.portfolio
    require_known(key, known, "portfolio", f"Add [portfolio.{key}] with its sites to {FILE_NAME}.")
    return LoadedPortfolio(db, key, known[key], space.settings.site)


def report_on(loaded: LoadedPortfolio, month: Month | None) -> PortfolioResult:
    """Calculate the report for a month, or with None for the newest that every site has.

    In that case, page one names the sites that hold back the next month.
    """
    chosen = loaded.complete_month() if month is None else month
    if chosen is None:
        raise WindyieldError(
            f"The sites of portfolio {loaded.key} have no month in common. Name one with --month."
        )
    result = with_limitations(loaded.report(chosen), check_inputs(loaded.inputs))
    if month is None:
        return with_late_sites(result, loaded.newest_month, loaded.late_sites)
    return result


def months_due(db: Database, loaded: LoadedPortfolio) -> list[Month]:
    """Return the months that `run` reports on: the newest, the new and the corrected ones."""
    stored = db.rows(
        """SELECT month, readings, is_withdrawn FROM internal.portfolio_versions
        WHERE portfolio_id = $id AND is_newest""",
        id=loaded.key,
    )
    corrected = [
        report_month(day)
        for day, readings, is_withdrawn in stored
        if is_withdrawn or loaded.readings(report_month(day)) != readings
    ]
    last_reported = db.value(
        """SELECT max(month) FROM store.portfolio_results
        WHERE portfolio_id = $id AND write_id <= (SELECT max(write_id) FROM store.runs)""",
        id=loaded.key,
    )
    due = months_to_report(loaded.newest_month, loaded.complete_month(), last_reported, corrected)
    return [month for month in due if loaded.has_reading(month)]


def store(db: Database, loaded: LoadedPortfolio, result: PortfolioResult) -> tuple[str, bool]:
    """Store the result if it has changed. Return its fingerprint, and whether it was stored."""
    history = ResultHistory(_TABLE, {"portfolio_id": loaded.key, "month": result.report_month})
    hashes = [row["sha256"] for row in loaded.inputs]
    load_ids = db.column(
        """SELECT DISTINCT load_id FROM derived.production
        WHERE month = $month AND list_contains($assets, asset_id) AND load_id IS NOT NULL
        ORDER BY load_id""",
        month=result.report_month,
        assets=loaded.asset_ids,
    )
    result_fingerprint = fingerprint(result, loaded.settings, hashes, load_ids)
    is_new = history.store_if_changed(
        db,
        result_fingerprint,
        readings=loaded.readings(report_month(result.report_month)),
        settings=json.dumps(loaded.settings),
        result=to_json(result),
        month_load_ids=load_ids,
    )
    return result_fingerprint, is_new


def _past_report(
    space: Workspace, key: str, month: Month | None, load_id: int
) -> tuple[LoadedPortfolio, PortfolioResult]:
    """Recalculate the report from the data and settings at the time of a load."""
    with ResultHistory(_TABLE, {"portfolio_id": key}).as_of(space.warehouse, load_id) as (db, past):
        if past:
            sites = {name: SiteEntry.model_validate(x) for name, x in past.settings["site"].items()}
            loaded = LoadedPortfolio(
                db, key, PortfolioEntry.model_validate(past.settings["portfolio"]), sites
            )
            settings = f"the settings of the report that followed load {past.last_load_id}"
        else:
            loaded, settings = read_portfolio(db, space, key), "today's settings"
        note = limitation("as-of/portfolio", load=load_id, settings=settings)
        result = with_limitations(report_on(loaded, month), [note])
    return loaded, replace(result, as_of_load=load_id)


def render(
    space: Workspace,
    inputs: Sequence[InputFile],
    settings: Mapping[str, Any],
    result: PortfolioResult,
    path: Path,
) -> None:
    """Write the report's PDF, and its workbook beside it."""
    from windyield.outputs.pdf import publish

    publish(
        "portfolio.html",
        result,
        path,
        space.settings.report,
        space.path,
        inputs=inputs,
        site_settings=settings["site"],
    )
    write_workbook(portfolio_tables(result), path.with_suffix(".xlsx"))
