"""Works out the owner's report, keeps each new version, and writes the PDF and the workbook."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from windyield.analysis.input_files import InputFile, check_inputs
from windyield.analysis.limitations import limitation, with_limitations
from windyield.analysis.months import as_date
from windyield.analysis.portfolio.results import PortfolioResult
from windyield.common.errors import UsageError, WindyieldError
from windyield.common.wording import listed
from windyield.common.wording import month as month_name
from windyield.etl.loading.ledger import newest_load_id
from windyield.etl.loading.rewind import rewind_to_result
from windyield.etl.warehouse.access import scratch_copy
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known
from windyield.outputs.fingerprints import fingerprint
from windyield.outputs.json_text import to_json
from windyield.outputs.portfolio_tables import portfolio_tables
from windyield.outputs.report_folder import ReportFolder, report_path
from windyield.outputs.tables import write_workbook
from windyield.settings.periods import bounds
from windyield.settings.portfolio import PortfolioEntry
from windyield.settings.project_file import FILE_NAME
from windyield.settings.site import SiteEntry
from windyield.workflows.portfolio.books import Books
from windyield.workspace import File, Workspace

# Of the months that arrived together, only so many of the newest get a report each.
_MOST_NEW_MONTHS = 12


def portfolio(
    space: Workspace, key: str, month: str | date | None, as_of: int | None, output: File
) -> PortfolioResult:
    wanted = _month(month)
    if output is not None and Path(output).suffix.lower() != ".pdf":
        raise UsageError("--output must end in .pdf. The workbook is written beside it.")
    if as_of is None:
        with space.write("portfolio") as db:
            books = books_of(db, space, key)
            result = report_on(books, wanted)
            mark, is_new = store(db, books, result)
            if not is_new:
                db.discard()
    else:
        with scratch_copy(space.warehouse) as db:
            books, result = _as_of(db, space, key, wanted, as_of)
    path = Path(output or report_path(space.path, result.file_stem, as_of))
    render(space, books.inputs, books.settings, result, path)
    if as_of is None and output is None:
        ReportFolder(space.path, space.settings.report).record(path, mark)
    return result


def _month(month: str | date | None) -> np.datetime64 | None:
    if month is None:
        return None
    start, until = bounds(month, month)
    if (until - start).days > 31:
        raise UsageError(f"--month takes one month, such as {start.year}-12.")
    return np.datetime64(start, "M")


def books_of(db: Database, space: Workspace, key: str) -> Books:
    known = space.settings.portfolio
    require_known(key, known, "portfolio", f"Add [portfolio.{key}] with its sites to {FILE_NAME}.")
    return Books(db, key, known[key], space.settings.site)


def report_on(books: Books, month: np.datetime64 | None) -> PortfolioResult:
    """With no month, the newest that every site has, and page one says who holds back the next."""
    chosen = books.complete_month() if month is None else month
    if chosen is None:
        raise WindyieldError(
            f"The sites of portfolio {books.key} have no month in common. Name one with --month."
        )
    result = with_limitations(books.report(chosen), check_inputs(books.inputs))
    if month is None and chosen < books.newest_month:
        late = listed(books.late_sites(chosen + 1) or books.late_sites(books.newest_month))
        note = limitation("late-site/newer", sites=late, month=month_name(as_date(chosen + 1)))
        return with_limitations(replace(result, late=(*result.late, note.text)), [note])
    return result


def months_due(db: Database, books: Books) -> list[np.datetime64]:
    """For `run`: the newest months, those that came since the last run, and corrected ones."""
    stored = {
        np.datetime64(month, "M"): readings
        for month, readings in db.rows(
            """SELECT month, arg_max(readings, write_id) FROM store.portfolio_results
            WHERE portfolio_id = $id GROUP BY month""",
            id=books.key,
        )
    }
    newest, complete = books.newest_month, books.complete_month()
    due = {newest} | ({complete} if complete is not None else set())
    if reached := db.value(
        """SELECT max(month) FROM store.portfolio_results
        WHERE portfolio_id = $id AND write_id <= (SELECT max(write_id) FROM store.runs)""",
        id=books.key,
    ):
        due |= set(np.arange(np.datetime64(reached, "M") + 1, newest)[-_MOST_NEW_MONTHS:])
    due |= {month for month, readings in stored.items() if books.readings(month) != readings}
    return sorted(filter(books.has_reading, due))


def store(db: Database, books: Books, result: PortfolioResult) -> tuple[str, bool]:
    """The report's fingerprint, and whether it differs from the last one stored."""
    mark = fingerprint(result, books.settings, [row["sha256"] for row in books.inputs])
    key = {"portfolio_id": books.key, "month": result.report_month}
    last_mark = db.value(
        """SELECT fingerprint FROM store.portfolio_results
        WHERE portfolio_id = $portfolio_id AND month = $month ORDER BY write_id DESC""",
        **key,
    )
    if mark != last_mark:
        db.insert_row(
            "store.portfolio_results",
            **key,
            write_id=db.write_id,
            last_load_id=newest_load_id(db),
            fingerprint=mark,
            readings=books.readings(np.datetime64(result.report_month, "M")),
            settings=json.dumps(books.settings),
            result=to_json(result),
        )
    return mark, mark != last_mark


def _as_of(
    scratch: Database, space: Workspace, key: str, month: np.datetime64 | None, load_id: int
) -> tuple[Books, PortfolioResult]:
    then = rewind_to_result(scratch, load_id, "store.portfolio_results", portfolio_id=key)
    if then:
        used = json.loads(then["settings"])
        sites = {name: SiteEntry.model_validate(each) for name, each in used["site"].items()}
        books = Books(scratch, key, PortfolioEntry.model_validate(used["portfolio"]), sites)
        settings = f"the settings of the report that followed load {then['last_load_id']}"
    else:
        books, settings = books_of(scratch, space, key), "today's settings"
    note = limitation("as-of/portfolio", load=load_id, settings=settings)
    result = with_limitations(report_on(books, month), [note])
    return books, replace(result, as_of_load=load_id)


def render(
    space: Workspace,
    inputs: Sequence[InputFile],
    settings: Mapping[str, Any],
    result: PortfolioResult,
    path: Path,
) -> None:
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
