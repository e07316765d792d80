"""The monthly job: fetch, load, check, store the results and write the reports.

A failure of one source, file, station or site does not stop the others.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from windyield.analysis.change import change_pct
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.common.errors import WindyieldError
from windyield.common.result import Result
from windyield.etl.loading.ledger import newest_load_id
from windyield.etl.loading.loader import Loader
from windyield.etl.options import ReadOptions
from windyield.etl.outcomes import FileOutcome
from windyield.etl.warehouse.access import STORAGE_ERRORS
from windyield.etl.warehouse.database import Database, now_utc
from windyield.outputs.json_text import to_json
from windyield.outputs.report_folder import ReportFolder
from windyield.settings.project_file import FILE_NAME, ProjectFile
from windyield.workflows.load_checks import check_loads, count_outcomes
from windyield.workflows.outdated import check_outdated, outdated_loads
from windyield.workflows.run.changes import RunChanges, find_changes, reverted_files
from windyield.workflows.run.last_run import ResultSummary, record_run, unchanged_summary, write_row
from windyield.workflows.status import Finding, findings
from windyield.workspace import Workspace

log = logging.getLogger("windyield")


@dataclass(frozen=True)
class SiteChange:
    """A site's P50, and its change since the previous run.

    `previous_p50_kwh` and `change_pct` are None for a new site.
    """

    site_id: str
    kind: str
    p50_kwh: float
    previous_p50_kwh: float | None
    change_pct: float | None


@dataclass(frozen=True, repr=False)
class RunResult(Result):
    """What one run loaded, found and wrote.

    The counts are of files. `errors` has every failure of a source, file, station or site.
    """

    run_id: int
    loaded: int
    unchanged: int
    skipped: int
    failed: int
    files: tuple[FileOutcome, ...]
    checks: tuple[Finding, ...]
    changes: RunChanges
    sites: tuple[SiteChange, ...]
    reports: tuple[str, ...]
    log: str
    errors: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()


class MonthlyJob:
    """One run of the monthly job, which collects the errors and limitations of its steps."""

    def __init__(self, space: Workspace, log_name: str, announce: Callable[[str], None]) -> None:
        self._space, self._folder, self._log_name = space, space.path, log_name
        self._announce = announce
        self._errors: list[str] = []
        self._limitations: list[Limitation] = []

    def run(self) -> RunResult:
        """Take every step, in one write to the warehouse, and then put the reports in place."""
        try:
            settings = self._space.settings
        except WindyieldError as error:
            self._store_refused_run(str(error))
            raise
        self._fetch(settings)
        reports = ReportFolder(self._folder, settings.report)
        with self._space.write("run", create=True) as db:
            files = count_outcomes(self._load(db, settings))
            self._errors += [str(each.message) for each in files.files if each.status == "failed"]
            self._limitations += [*check_loads(db, files.files), *reverted_files(db, files.files)]
            self._limitations += check_outdated(outdated_loads(db))
            earlier_kwh = _earlier_p50s(db)
            summary = None if files.loaded else unchanged_summary(self._space, db, reports)
            summary = summary or self._update_results(db, reports)
            self._limitations += summary.limitations
            sites = tuple(_site_change(*each, earlier_kwh.get(each[0])) for each in summary.sites)
            write = write_row(db, db.write_id)
            named = (
                name.partition(":")[0]
                for site in settings.site.values()
                for name in site.references
            )
            changes, checks = find_changes(db, named), findings(db)
            counts = (files.loaded, files.unchanged, files.failed)
            run_id = self._store_run(
                db, *counts, changes=to_json({**vars(changes), "sites": sites})
            )
        written, errors = reports.put_in_place()
        if not (self._errors or errors):
            record_run(self._space, reports, write, summary)
        result = RunResult(
            run_id=run_id,
            loaded=files.loaded,
            unchanged=files.unchanged,
            skipped=files.skipped,
            failed=files.failed,
            files=files.files,
            checks=checks,
            changes=changes,
            sites=sites,
            reports=tuple(path.relative_to(self._folder).as_posix() for path in written),
            log=self._log_name,
            errors=(*self._errors, *errors),
        )
        return with_limitations(result, [*self._limitations, *map(Finding.as_limitation, checks)])

    @contextmanager
    def _recording_errors(self, subject: str, consequence: str = "") -> Iterator[None]:
        """Add an error to the run's errors in place of raising it.

        An error of storage is still raised, and ends the run.
        """
        try:
            yield
        except WindyieldError as error:
            self._errors.append(f"{subject}: {error}{consequence}")
        except STORAGE_ERRORS:
            raise
        except Exception as error:
            log.info("%s met a fault.", subject, exc_info=True)
            fault = f"windyield met a fault of its own ({type(error).__name__}); see the log."
            self._errors.append(f"{subject}: {fault}{consequence}")

    def _fetch(self, settings: ProjectFile) -> None:
        """Download from the remote sources, if there are any."""
        if any(source.is_remote for source in settings.source):
            from windyield.workflows.fetch import fetch

            self._announce("Fetching")
            with self._recording_errors("Fetching"):
                outcomes = fetch(self._space, self._announce).sources
                self._errors += [str(each.message) for each in outcomes if each.status == "failed"]

    def _load(self, db: Database, settings: ProjectFile) -> Iterator[FileOutcome]:
        """Load the sources and then the rest of the inbox, and yield each file's outcome."""
        self._announce("Loading")
        loader, inbox = Loader(db), self._folder / "inbox"
        claimed: set[Path] = set()
        loader.preview([inbox], ReadOptions())
        for source in settings.source:
            if not source.service:
                loader.preview(source.paths(self._folder), source.read_options())
        for source in settings.source:
            paths = source.paths(self._folder)
            is_pattern = any(wildcard in (source.path or "") for wildcard in "*?[")
            if not paths and is_pattern:
                self._limitations.append(limitation("unmatched-source", path=source.path))
            elif not paths and source.path:
                message = f"{source.path}: there is no such file or folder. Check {FILE_NAME}."
                yield FileOutcome(source.path, "failed", message)
            # A pattern with ** names both a folder and the files in it.
            named, options = set(paths), source.read_options()
            for path in (path for path in paths if named.isdisjoint(path.parents)):
                yield from loader.load(path, options, "same options", from_pattern=is_pattern)
            claimed |= {path.resolve() for path in paths}
        if inbox.is_dir():
            yield from loader.load(inbox, ReadOptions(), "any options", leave_out=claimed)
        loader.finish()

    def _update_results(self, db: Database, reports: ReportFolder) -> ResultSummary:
        """Calculate and store the results, and draft the reports that are due."""
        # Imported late, since a run with nothing new needs none of it.
        from windyield.workflows.run.results import ResultSteps

        steps = ResultSteps(self._space, db, reports, self._announce, self._recording_errors)
        steps.calculate()
        steps.write_drafts()
        self._limitations += [*steps.qc_limitations, *steps.account_limitations]
        return steps.summary

    def _store_run(
        self, db: Database, loaded: int, unchanged: int, failed: int, changes: str | None
    ) -> int:
        """Add this run to `store.runs`, and return its id."""
        run_id = db.next_id("store.runs", "run_id")
        db.insert_row(
            "store.runs",
            run_id=run_id,
            write_id=db.write_id,
            finished_utc=now_utc(),
            last_load_id=newest_load_id(db),
            newest_month=db.value(
                "SELECT max(month) FROM derived.production WHERE energy_kwh NOTNULL"
            ),
            loaded=loaded,
            unchanged=unchanged,
            failed=failed,
            errors=self._errors,
            changes=changes,
            log=self._log_name,
        )
        return run_id

    def _store_refused_run(self, message: str) -> None:
        """Store a run that its project file stopped, if there is a warehouse."""
        if self._space.warehouse.exists():
            self._errors.append(message)
            with self._space.write("run", create=True) as db:
                self._store_run(db, 0, 0, 0, None)


def _earlier_p50s(db: Database) -> dict[str, float]:
    """Return each site's P50 in kWh at the previous run."""
    return dict(
        db.rows(
            """SELECT site_id, (arg_max(result, write_id) ->> 'p50_kwh')::DOUBLE
            FROM store.site_results WHERE write_id <= (SELECT max(write_id) FROM store.runs)
            GROUP BY site_id"""
        )
    )


def _site_change(site_id: str, kind: str, p50_kwh: float, previous_kwh: float | None) -> SiteChange:
    return SiteChange(site_id, kind, p50_kwh, previous_kwh, change_pct(p50_kwh, previous_kwh))
