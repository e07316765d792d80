"""Files that only describe another file, and are read and hashed with it."""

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


def may_belong_together(name: str) -> bool:
    return any(kind.fullmatch(name) for kind in (_SIDECAR, _MAP, _DWD_METADATA, _DWD_PRODUCT))


def companions_by_owner(names: Iterable[str]) -> dict[str, list[str]]:
    """For the files of one folder: the companions of each file that has any."""
    owners: dict[str, str] = {}
    companions = defaultdict(list)
    for name in names:
        if match := _SIDECAR.fullmatch(name) or _DWD_METADATA.fullmatch(name):
            companions[match[1].lower()].append(name)
        elif match := _MAP.fullmatch(name) or _DWD_PRODUCT.fullmatch(name):
            owners[name] = match[1].lower()
    return {name: companions[key] for name, key in owners.items() if key in companions}


def sidecar(source: Source, suffix: str) -> Source | None:
    """The file beside this one that has the same name and another suffix, in any letter case."""
    stem = PurePath(source.name.removesuffix(".gz")).stem
    return next(iter(source.siblings(f"{glob.escape(stem)}.{suffix}")), None)


def sidecar_text(source: Source, suffix: str) -> str | None:
    found = sidecar(source, suffix)
    return found.read_bytes().decode("latin-1").strip() if found else None
