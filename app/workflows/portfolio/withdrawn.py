"""Renames the owner's reports whose readings were withdrawn, so that none passes for current."""

import logging
from pathlib import Path

from windyield.etl.warehouse.database import Database
from windyield.outputs.report_folder import report_path

log = logging.getLogger("windyield")


def withdrawn_reports(db: Database, project: Path) -> list[Path]:
    """Return the PDFs and workbooks in `reports/` whose month's readings were withdrawn."""
    rows = db.rows(
        """SELECT portfolio_id, month FROM internal.portfolio_versions
        WHERE is_newest AND is_withdrawn ORDER BY ALL"""
    )
    pdfs = [report_path(project, f"{key}-{month:%Y-%m}") for key, month in rows]
    return [path for pdf in pdfs for path in (pdf, pdf.with_suffix(".xlsx")) if path.exists()]


def mark_withdrawn(paths: list[Path]) -> tuple[Path, ...]:
    """Add "-withdrawn" to the name of each file, and return the new paths."""
    renamed = []
    for path in paths:
        try:
            renamed.append(path.replace(path.with_stem(f"{path.stem}-withdrawn")))
        except OSError as error:
            log.warning(
                "%s shows withdrawn readings, and could not be renamed (%s). Close and delete it.",
                path,
                error.strerror,
            )
    return tuple(renamed)
