"""The steps of a run that work out, store and draw its results."""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from windyield.analysis.limitations import NOTE, Limitation, limitation
from windyield.common.wording import count
from windyield.etl.warehouse.database import Database
from windyield.outputs.report_folder import ReportFolder, report_path
from windyield.workflows.cores import Helpers
from windyield.workflows.fleet import render_fleet
from windyield.workflows.portfolio import report as owners
from windyield.workflows.qc import check_station, needs_check
from windyield.workflows.run.fleet_history import store_fleet
from windyield.workflows.run.memo import Memo
from windyield.workflows.site.report import assess_and_store, render_site
from windyield.workspace import Workspace

log = logging.getLogger("windyield")
# Takes a subject and what its failure means, and keeps that failure from stopping the run.
Step = Callable[[str, str], AbstractContextManager[None]]


class Results:
    """`checked` has the limitations of quality checks, which are told only once."""

    def __init__(self, space: Workspace, db: Database, reports: ReportFolder, step: Step) -> None:
        self._space, self._db, self._reports, self._step = space, db, reports, step
        self._drawings: list[tuple[str, str, str, Callable[[], None]]] = []
        self.memo, self.checked = Memo(), list[Limitation]()

    def work_out(self) -> None:
        self._check()
        self._fleet()
        for site_id in self._space.settings.site:
            with self._step(f"Site {site_id}", self._old_report_note(site_id)):
                assessed = assess_and_store(self._db, self._space, site_id)
                self.memo.sites.append((site_id, assessed.result.kind, assessed.result.p50_kwh))
                self.memo.files += assessed.files
                self._draw_later(
                    f"Site {site_id}",
                    site_id,
                    assessed.fingerprint,
                    partial(render_site, self._space, assessed.result),
                )
        for key in self._space.settings.portfolio:
            with self._step(f"Portfolio {key}", ""):
                self._portfolio(key)

    def draw(self, cores: Helpers, announce: Callable[[str], None]) -> None:
        if not self._drawings:
            return
        announce(f"Writing {count(len(self._drawings), 'report')}")
        errors = cores.each([partial(_failure_of, draw) for *_, draw in self._drawings])
        for (subject, name, mark, _), error in zip(self._drawings, errors, strict=True):
            if error is None:
                self._reports.is_drafted(name, mark)
            else:
                with self._step(subject, self._old_report_note(name)):
                    raise error

    def _draw_later(
        self, subject: str, name: str, mark: str, render: Callable[[Path], None]
    ) -> None:
        if draft := self._reports.draft_due(name, mark):
            self._drawings.append((subject, name, mark, partial(render, draft)))

    def _check(self) -> None:
        db, thresholds = self._db, self._space.settings.qc
        for station_id in db.column("SELECT DISTINCT station_id FROM channels ORDER BY station_id"):
            if needs_check(db, station_id, thresholds):
                with self._step(f"Checking station {station_id}", ""), db.transaction():
                    result = check_station(db, station_id, thresholds)
                    log.info("qc flagged %d of %d values.", result.flagged, result.records)
                    self.checked += [x for x in result.limitations if x.severity > NOTE]

    def _fleet(self) -> None:
        name = "_fleet" if "fleet" in map(str.lower, self._space.settings.site) else "fleet"
        with self._step("Fleet", ""):
            if stored := store_fleet(self._db):
                self._draw_later(
                    "Fleet",
                    name,
                    stored.fingerprint,
                    partial(render_fleet, self._space, stored.fleet, stored.inputs),
                )
            elif (old := report_path(self._space.path, name)).exists():
                self.memo.limitations.append(limitation("fleet-report-outdated", file=old.name))

    def _portfolio(self, key: str) -> None:
        books = owners.books_of(self._db, self._space, key)
        for month in owners.months_due(self._db, books):
            result = owners.report_on(books, month)
            mark, _ = owners.store(self._db, books, result)
            self._draw_later(
                f"Portfolio {key}",
                result.file_stem,
                mark,
                partial(owners.render, self._space, books.inputs, books.settings, result),
            )
        self.memo.limitations += [x for x in result.limitations if x.text in result.late]

    def _old_report_note(self, name: str) -> str:
        path = report_path(self._space.path, name)
        return f" reports/{path.name} is from an earlier run." if path.exists() else ""


def _failure_of(draw: Callable[[], None]) -> Exception | None:
    try:
        draw()
    except Exception as error:
        return error
    return None
