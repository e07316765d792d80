"""Reads `windyield.toml`."""

import re
import tomllib
from pathlib import Path

from pydantic import ValidationError

from windyield.errors import InputError, WindyieldError
from windyield.etl.tables.decoding import decode
from windyield.settings.branding import Branding
from windyield.settings.problems import describe
from windyield.settings.qc import QcSettings
from windyield.settings.section import Section
from windyield.settings.site import Site
from windyield.settings.source import SourceEntry

FILE_NAME = "windyield.toml"


class ProjectFile(Section):
    source: list[SourceEntry] = []
    site: dict[str, Site] = {}
    qc: QcSettings = QcSettings()
    report: Branding = Branding()


def read_project_file(folder: Path) -> ProjectFile:
    """The project's settings; the defaults if it has no file."""
    path = folder / FILE_NAME
    if not path.exists():
        return ProjectFile()
    text = re.sub(r"\r\n?", "\n", decode(path.read_bytes(), FILE_NAME, None))
    try:
        return ProjectFile.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(error, text) from None
    except ValidationError as error:
        place, problem = describe(error, ProjectFile)
        raise WindyieldError(f"{FILE_NAME}{_where(place, text)}: {problem}") from None


def _syntax_error(error: tomllib.TOMLDecodeError, text: str) -> InputError:
    problem, _, position = str(error).partition(" (at ")
    lines = text.split("\n")
    number = int(found[0]) if (found := re.search(r"\d+", position)) else len(lines)
    line = lines[number - 1].strip()
    if re.search(r"[“”‘’„]", line):
        remedy = 'Use straight quotes (").'
    elif "\\" in line:
        remedy = "Write paths with / or put them in single quotes."
    elif re.search(r"=\s*-?\d+,\d", line):
        remedy = "Write decimals with a point."
    else:
        remedy = 'Each line is a [table] or key = value, with text in "quotes".'
    return InputError(FILE_NAME, f"{problem.lower()} in `{line[:80]}`", remedy, line=number)


def _where(place: tuple[str | int, ...], text: str) -> str:
    """The line, found by following the place's names down the file, and the table."""
    position, found = 0, None
    for previous, part in zip((None, *place), place, strict=False):
        pattern = re.compile(rf"^[^#\n]*?(?<![\w-]){re.escape(str(part))}[\"']?\s*[=.\]]", re.M)
        if isinstance(part, int):
            heads = list(re.finditer(rf"^\s*?\[\[\s*{previous}\b", text, re.M))
            match = heads[part] if part < len(heads) else None
        else:
            match = pattern.search(text, position)
        if match:
            position = text.rfind("\n", 0, match.end()) + 1
            found = text.count("\n", 0, position) + 1
    table = f"site.{place[1]}" if place[0] == "site" and len(place) > 1 else place[0]
    return (f", line {found}" if found else "") + (f", in [{table}]" if len(place) > 1 else "")
