"""The steps of a run that calculate and store its results, and write their reports."""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from windyield.accounts.upkeep import update_accounts
from windyield.analysis.limitations import NOTE, Limitation, limitation
from windyield.common.parallel import process_pool
from windyield.common.wording import count
from windyield.etl.warehouse.database import Database
from windyield.outputs.report_folder import ReportFolder, report_path
from windyield.workflows.fleet import render_fleet
from windyield.workflows.portfolio import report as portfolios
from windyield.workflows.qc import check_station, needs_check
from windyield.workflows.run.fleet_history import store_fleet
from windyield.workflows.run.last_run import ResultSummary
from windyield.workflows.site.report import assess_and_store, render_site
from windyield.workspace import Workspace

log = logging.getLogger("windyield")
# Takes a subject and a sentence to add to its error, and records an error in place of raising it.
ErrorGuard = Callable[[str, str], AbstractContextManager[None]]


@dataclass(frozen=True)
class _DueReport:
    """A report that is out of date, with the job that writes its draft."""

    subject: str
    name: str
    fingerprint: str
    write_draft: Callable[[], None]


class ResultSteps:
    """The quality checks, results and reports of one run.

    `qc_limitations` are kept apart from `summary`, because later runs do not repeat them.
    """

    def __init__(
        self,
        space: Workspace,
        db: Database,
        reports: ReportFolder,
        announce: Callable[[str], None],
        guard: ErrorGuard,
    ) -> None:
        self._space, self._db, self._reports = space, db, reports
        self._announce, self._guard = announce, guard
        self._due: list[_DueReport] = []
        self.summary, self.qc_limitations = ResultSummary(), list[Limitation]()
        self.account_limitations: list[Limitation] = []

    def calculate(self) -> None:
        """Check the stations, then calculate and store the fleet, each site and each portfolio."""
        self._check_stations()
        # An error here ends the run, as every result would be stale.
        self._announce("Updating the energy account")
        self.account_limitations = update_accounts(self._db)
        with self._step("Fleet"):
            self._fleet()
        for site_id in self._space.settings.site:
            with self._step(f"Site {site_id}", self._old_report_note(site_id)):
                self._site(site_id)
        for key in self._space.settings.portfolio:
            with self._step(f"Portfolio {key}"):
                self._portfolio(key)

    def write_drafts(self) -> None:
        """Write a draft of each report that is out of date, in parallel."""
        if not self._due:
            return
        self._announce(f"Writing {count(len(self._due), 'report')}")
        with process_pool(len(self._due)) as pool:
            drafts = pool.submit_all([report.write_draft for report in self._due])
            for report, wait_for_draft in zip(self._due, drafts, strict=True):
                with self._guard(report.subject, self._old_report_note(report.name)):
                    wait_for_draft()
                    self._reports.add_draft(report.name, report.fingerprint)

    def _step(self, subject: str, consequence: str = "") -> AbstractContextManager[None]:
        self._announce(subject)
        return self._guard(subject, consequence)

    def _queue_if_due(
        self, subject: str, name: str, fingerprint: str, render: Callable[[Path], None]
    ) -> None:
        if draft := self._reports.draft_due(name, fingerprint):
            self._due.append(_DueReport(subject, name, fingerprint, partial(render, draft)))

    def _check_stations(self) -> None:
        db, thresholds = self._db, self._space.settings.qc
        for station_id in db.column("SELECT DISTINCT station_id FROM channels ORDER BY station_id"):
            if needs_check(db, station_id, thresholds):
                with self._step(f"Checking station {station_id}"), db.transaction():
                    result = check_station(db, station_id, thresholds)
                    log.info("qc flagged %d of %d values.", result.flagged, result.records)
                    self.qc_limitations += [x for x in result.limitations if x.severity > NOTE]

    def _fleet(self) -> None:
        name = "_fleet" if "fleet" in map(str.lower, self._space.settings.site) else "fleet"
        if stored := store_fleet(self._db):
            render = partial(render_fleet, self._space, stored.fleet, stored.inputs)
            self._queue_if_due("Fleet", name, stored.fingerprint, render)
        elif (old := report_path(self._space.path, name)).exists():
            self.summary.limitations.append(limitation("fleet-report-outdated", file=old.name))

    def _site(self, site_id: str) -> None:
        stored = assess_and_store(self._db, self._space, site_id)
        self.summary.sites.append((site_id, stored.result.kind, stored.result.p50_kwh))
        self.summary.files += stored.files
        render = partial(render_site, self._space, stored.result)
        self._queue_if_due(f"Site {site_id}", site_id, stored.fingerprint, render)

    def _portfolio(self, key: str) -> None:
        loaded = portfolios.read_portfolio(self._db, self._space, key)
        for month in portfolios.months_due(self._db, loaded):
            result = portfolios.report_on(loaded, month)
            fingerprint, _ = portfolios.store(self._db, loaded, result)
            render = partial(portfolios.render, self._space, loaded.inputs, loaded.settings, result)
            self._queue_if_due(f"Portfolio {key}", result.file_stem, fingerprint, render)
        self.summary.limitations += [x for x in result.limitations if x.text in result.late]

    def _old_report_note(self, name: str) -> str:
        path = report_path(self._space.path, name)
        return f" reports/{path.name} is from an earlier run." if path.exists() else ""
