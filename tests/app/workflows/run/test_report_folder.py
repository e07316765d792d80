"""Which reports are out of date, and what happens to a log that cannot be written."""

import logging
from unittest import mock

from support.projects import write_files
from windyield.outputs.fingerprints import fingerprint
from windyield.outputs.report_folder import ReportFolder
from windyield.settings.branding import Branding
from windyield.workflows.run.log_file import run_log


def test_a_fingerprint_ignores_rounding_and_nothing_larger():
    assert fingerprint({"p50_kwh": 0.1 + 0.2}) == fingerprint({"p50_kwh": 0.3})
    assert fingerprint({"p50_kwh": 1_000_001.0}) != fingerprint({"p50_kwh": 1_000_000.0})


def test_a_report_is_due_when_its_result_branding_or_file_changes(tmp_path):
    folder, pdf = ReportFolder(tmp_path, Branding()), tmp_path / "reports/a.pdf"
    draft = folder.draft_due("a", "first")
    write_files(draft.parent, {draft.name: "text"})
    folder.add_draft("a", "first")
    assert folder.put_in_place() == ([pdf], [])
    assert folder.draft_due("a", "first") is None
    assert folder.draft_due("a", "second") == draft
    assert ReportFolder(tmp_path, Branding(organisation="Us")).draft_due("a", "first") == draft
    pdf.write_text("edited")
    assert folder.draft_due("a", "first") == draft


def test_a_log_that_cannot_be_written_gives_one_warning(tmp_path, caplog):
    full_disk = mock.patch("logging.FileHandler.flush", side_effect=OSError("No space left"))
    with full_disk, run_log(tmp_path):
        logging.getLogger("windyield").info("Loading")
    (warning,) = (x.getMessage() for x in caplog.records if x.levelno == logging.WARNING)
    assert warning.endswith("is incomplete: No space left")
