"""`reports/`: which PDFs are out of date, and putting new ones in place."""

import hashlib
import json
import re
import shutil
from pathlib import Path

from windyield.outputs.fingerprints import file_hash, fingerprint
from windyield.settings.branding import Branding

_WINDOWS_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


def report_path(project: Path, name: str, as_of: int | None = None) -> Path:
    """`reports/NAME.pdf`. A name that is no plain file name is made one, and kept distinct."""
    name = name if as_of is None else f"{name}-as-of-{as_of}"
    plain = re.sub(r"[^\w .()+&-]", "_", name).strip(" .").encode()[:150].decode(errors="ignore")
    if plain != name or _WINDOWS_DEVICES.fullmatch(name):
        plain = f"{plain.replace('.', '_')}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
    return project / "reports" / f"{plain}.pdf"


class ReportFolder:
    """New PDFs wait as drafts until the warehouse that they cite is in place."""

    def __init__(self, project: Path, branding: Branding) -> None:
        self._project = project
        self._drafts = project / "reports" / ".drafts"
        self._record = project / "reports" / ".made-from.json"
        self._waiting: dict[Path, str] = {}
        files = [project / branding.logo] if branding.logo else []
        files += sorted((project / branding.templates).rglob("*")) if branding.templates else []
        self._look = (branding, [file_hash(file) for file in files])

    def _made_from(self) -> dict[str, str]:
        try:
            return dict(json.loads(self._record.read_text(encoding="utf-8")))
        except (OSError, ValueError):
            return {}

    def _mark(self, result_fingerprint: str, pdf: Path) -> str:
        # The PDF's own hash shows one that was removed or overwritten since.
        return fingerprint(result_fingerprint, self._look, file_hash(pdf))

    def state(self) -> list[object]:
        """Changes with the look, and when a report is changed or removed."""
        names = sorted(self._made_from())
        return [self._look, [(name, file_hash(self._record.with_name(name))) for name in names]]

    def draft_due(self, name: str, result_fingerprint: str) -> Path | None:
        """Where to draft the report, unless it is up to date."""
        path = report_path(self._project, name)
        is_current = self._made_from().get(path.name) == self._mark(result_fingerprint, path)
        return None if is_current else self._drafts / path.name

    def is_drafted(self, name: str, result_fingerprint: str) -> None:
        self._waiting[report_path(self._project, name)] = result_fingerprint

    def record(self, path: Path, result_fingerprint: str) -> None:
        marks = self._made_from() | {path.name: self._mark(result_fingerprint, path)}
        self._record.write_text(json.dumps(marks, indent=2), encoding="utf-8")

    def put_in_place(self) -> tuple[list[Path], list[str]]:
        """The PDFs that were replaced, and an error for each that could not be."""
        written, errors = [], []
        for path, result_fingerprint in self._waiting.items():
            try:
                workbook = path.with_suffix(".xlsx")
                if (self._drafts / workbook.name).exists():
                    (self._drafts / workbook.name).replace(workbook)
                (self._drafts / path.name).replace(path)
                self.record(path, result_fingerprint)
                written.append(path)
            except OSError as error:
                name = Path(error.filename2 or path).name
                errors.append(f"{name} could not be replaced ({error.strerror}). Is it open?")
        shutil.rmtree(self._drafts, ignore_errors=True)
        return written, errors
