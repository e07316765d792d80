"""`[[source]]`: files to load, with the options of `ingest`."""

from glob import glob
from pathlib import Path

from windyield.settings.ingest_options import IngestOptions


class SourceEntry(IngestOptions):
    path: str

    @property
    def is_remote(self) -> bool:
        return False

    def paths(self, project: Path) -> list[Path]:
        """The files and folders that the entry names now."""
        pattern = Path(self.path.replace("\\", "/")).expanduser()
        if (project / pattern).exists():
            return [project / pattern]
        matches = glob(str(pattern), root_dir=project, recursive=True)  # noqa: PTH207
        return [project / match for match in sorted(matches)]
