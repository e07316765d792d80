"""Find companion files, such as a shapefile's .dbf, that are read and hashed with a main file."""

import glob
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePath

from windyield.etl.files.source import Source

_SIDECAR = re.compile(
    r"(?i)(.+?)\.(dbf|shx|prj|cpg|sbn|sbx|qix|qmd|tfw|shp\.xml|\w+\.aux\.xml|\w+\.ovr)"
)
_MAP = re.compile(r"(?i)(.+)\.(shp|asc|grd|tiff?)(\.gz)?")
_DWD_METADATA = re.compile(r"(?i)metadaten_.*?_(\d{5})[_.].*")
_DWD_PRODUCT = re.compile(r"(?i)produkt_.*_(\d{5})\..*")


def is_main_or_companion(name: str) -> bool:
    """Return whether a file's name is of a kind that is a companion, or that can have one."""
    return any(kind.fullmatch(name) for kind in (_SIDECAR, _MAP, _DWD_METADATA, _DWD_PRODUCT))


def companions_by_main_file(names: Iterable[str]) -> dict[str, list[str]]:
    """Map each main file among one folder's names to its companions, if it has any."""
    main_files: dict[str, str] = {}
    companions = defaultdict(list)
    for name in names:
        if match := _SIDECAR.fullmatch(name) or _DWD_METADATA.fullmatch(name):
            companions[match[1].lower()].append(name)
        elif match := _MAP.fullmatch(name) or _DWD_PRODUCT.fullmatch(name):
            main_files[name] = match[1].lower()
    return {name: companions[key] for name, key in main_files.items() if key in companions}


def sidecar(source: Source, suffix: str) -> Source | None:
    """Return the file beside this one with the same stem and this suffix, in any letter case."""
    stem = PurePath(source.name.removesuffix(".gz")).stem
    return next(iter(source.siblings(f"{glob.escape(stem)}.{suffix}")), None)


def sidecar_text(source: Source, suffix: str) -> str | None:
    """Return the text of a sidecar file, or None if there is no such file."""
    found = sidecar(source, suffix)
    return found.read_bytes().decode("latin-1").strip() if found else None
