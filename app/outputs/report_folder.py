"""The folder `reports/`: which PDFs are out of date, and putting new ones in place."""

import hashlib
import json
import logging
import re
from pathlib import Path
from typing import Any

from windyield.common.files import remove_work_folder
from windyield.outputs.fingerprints import file_hash, fingerprint
from windyield.outputs.json_text import to_json
from windyield.settings.branding import Branding

log = logging.getLogger("windyield")
_WINDOWS_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


def report_path(project: Path, name: str, as_of: int | None = None) -> Path:
    """Return the path `reports/NAME.pdf`.

    A name that is not a safe file name is made one, with a hash that keeps it distinct.
    """
    name = name if as_of is None else f"{name}-as-of-{as_of}"
    plain = re.sub(r"[^\w .()+&-]", "_", name).strip(" .").encode()[:150].decode(errors="ignore")
    if plain != name or _WINDOWS_DEVICES.fullmatch(name):
        plain = f"{plain.replace('.', '_')}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
    return project / "reports" / f"{plain}.pdf"


class ReportFolder:
    """A project's reports, with the manifest `.made-from.json` that holds their fingerprints.

    The manifest has an entry for each PDF, and one for the last run as a whole. A run writes its
    PDFs as drafts, which wait until the warehouse that they cite is in place.
    """

    def __init__(self, project: Path, branding: Branding) -> None:
        self._project, self._folder = project, project / "reports"
        self._draft_folder = self._folder / ".drafts"
        self._manifest = self._folder / ".made-from.json"
        self._drafted: dict[Path, str] = {}
        files = [project / branding.logo] if branding.logo else []
        files += sorted((project / branding.templates).rglob("*")) if branding.templates else []
        self._branding = (branding, [file_hash(file) for file in files])

    def entry(self, name: str) -> Any:
        """Return what the manifest holds under this name, or None."""
        return self._read_manifest().get(name)

    def set_entry(self, name: str, value: object) -> None:
        """Write one entry of the manifest, and keep the others."""
        text = to_json(self._read_manifest() | {name: value})
        self._folder.mkdir(exist_ok=True)
        self._manifest.write_text(text, encoding="utf-8")

    def fingerprint(self) -> str:
        """Return a fingerprint that changes with the branding and with any recorded PDF."""
        names = sorted(name for name in self._read_manifest() if name.endswith(".pdf"))
        return fingerprint(self._branding, [(x, file_hash(self._folder / x)) for x in names])

    def draft_due(self, name: str, result_fingerprint: str) -> Path | None:
        """Return where to write a draft of this report, or None if the report is up to date."""
        path = report_path(self._project, name)
        is_current = self.entry(path.name) == self._report_fingerprint(path, result_fingerprint)
        return None if is_current else self._draft_folder / path.name

    def add_draft(self, name: str, result_fingerprint: str) -> None:
        """Note that this report's draft is written, and waits for `put_in_place`."""
        self._drafted[report_path(self._project, name)] = result_fingerprint

    def record(self, path: Path, result_fingerprint: str) -> None:
        """Record which result the PDF at `path` shows."""
        self.set_entry(path.name, self._report_fingerprint(path, result_fingerprint))

    def put_in_place(self) -> tuple[list[Path], list[str]]:
        """Replace each report by its draft. Return those replaced, and an error for each other."""
        written, errors = [], []
        for path, result_fingerprint in self._drafted.items():
            try:
                workbook = path.with_suffix(".xlsx")
                if (self._draft_folder / workbook.name).exists():
                    (self._draft_folder / workbook.name).replace(workbook)
                (self._draft_folder / path.name).replace(path)
                self.record(path, result_fingerprint)
                written.append(path)
            except OSError as error:
                name = Path(error.filename2 or path).name
                errors.append(f"{name} could not be replaced ({error.strerror}). Is it open?")
        remove_work_folder(self._draft_folder)
        return written, errors

    def _report_fingerprint(self, pdf: Path, result_fingerprint: str) -> str:
        # The PDF's own hash reveals one that was removed or overwritten.
        return fingerprint(result_fingerprint, self._branding, file_hash(pdf))

    def _read_manifest(self) -> dict[str, Any]:
        if not self._manifest.is_file():
            return {}
        try:
            return dict(json.loads(self._manifest.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError) as error:
            log.warning(
                "%s cannot be read, so every report counts as old: %s", self._manifest, error
            )
            self._manifest.unlink()
            return {}
