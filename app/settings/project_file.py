"""Read `windyield.toml`, and report a mistake in it with its line."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from windyield.common.errors import InputError, WindyieldError
from windyield.etl.grid.decoding import decode
from windyield.settings.branding import Branding
from windyield.settings.event_categories import EventCategories
from windyield.settings.portfolio import PortfolioEntry
from windyield.settings.problems import describe_problem
from windyield.settings.qc import QcSettings
from windyield.settings.section import Section
from windyield.settings.site import SiteEntry
from windyield.settings.source import SourceEntry

FILE_NAME = "windyield.toml"
# Fixes for text from a word processor or a web page, and for decimal commas. A number such as 1,234
# is ambiguous, and is left to fail.
_TYPING_FIXES = (
    (r"[\xa0\u202f]", " "),
    (r"[“”„]", '"'),
    (r"^```.*", ""),
    (r"(=\s*)−", r"\1-"),
    (r"^([\w\s]+=\s*-?\d+),(?!\d{3}\b)(\d+\s*(#.*)?)$", r"\1.\2"),
)


class ProjectFile(Section):
    """The contents of `windyield.toml`."""

    source: list[SourceEntry] = []
    site: dict[str, SiteEntry] = {}
    portfolio: dict[str, PortfolioEntry] = {}
    event_categories: EventCategories = {}
    qc: QcSettings = QcSettings()
    report: Branding = Branding()


def read_project_file(folder: Path) -> ProjectFile:
    """Read and check a project's settings. A project with no file has the defaults."""
    path = folder / FILE_NAME
    if not path.exists():
        return ProjectFile()
    text = decode(path.read_bytes(), FILE_NAME, remedy="Save it as UTF-8.")
    try:
        return ProjectFile.model_validate(_parse_toml(text))
    except ValidationError as error:
        location, problem = describe_problem(error, ProjectFile)
        raise WindyieldError(
            f"{FILE_NAME}{_describe_location(location, text)}: {problem}"
        ) from None


def _parse_toml(text: str) -> dict[str, Any]:
    """Parse TOML, fixing common typing habits on only those lines that fail to parse."""
    lines = text.split("\n")
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            problem, _, position = str(error).partition(" (at ")
        number = int(found[0]) if (found := re.search(r"\d+", position)) else len(lines)
        line = lines[number - 1]
        for pattern, replacement in _TYPING_FIXES:
            lines[number - 1] = re.sub(pattern, replacement, lines[number - 1])
        if lines[number - 1] == line:
            raise _syntax_error(problem, text.split("\n")[number - 1].strip(), number)


def _syntax_error(problem: str, line: str, number: int) -> InputError:
    """Return the error for a line that is not TOML, with the likeliest remedy."""
    if re.search(r"[“”‘’„]", line):
        remedy = 'Use straight quotes (").'
    elif "\\" in line:
        remedy = "Write paths with / or put them in single quotes."
    elif re.search(r"=\s*-?\d+,\d", line):
        remedy = "Write decimals with a point."
    else:
        remedy = 'Each line is a [table] or key = value, with text in "quotes".'
    return InputError(FILE_NAME, f"{problem.lower()} in `{line[:80]}`", remedy, line=number)


def _describe_location(location: tuple[str | int, ...], text: str) -> str:
    """Return the line and table of a validation error, by following its keys down the file."""
    position, found = 0, None
    for previous, part in zip((None, *location), location, strict=False):
        pattern = re.compile(rf"^[^#\n]*?(?<![\w-]){re.escape(str(part))}[\"']?\s*[=.\]]", re.M)
        if isinstance(part, int):
            heads = list(re.finditer(rf"^\s*?\[\[\s*{previous}\b", text, re.M))
            match = heads[part] if part < len(heads) else None
        else:
            match = pattern.search(text, position)
        if match:
            position = text.rfind("\n", 0, match.end()) + 1
            found = text.count("\n", 0, position) + 1
    table = ".".join(map(str, location[: 2 if location[0] in ("site", "portfolio") else 1]))
    return (f", line {found}" if found else "") + (f", in [{table}]" if len(location) > 1 else "")
