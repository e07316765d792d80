"""The limitations that a result can carry. The TOML files here hold their codes and sentences.

A subject's `checks.py` decides which of them apply, and supplies the facts.
"""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

NOTE, CAUTION, SERIOUS = 1, 2, 3
SEVERITY_NAMES = {NOTE: "Note", CAUTION: "Caution", SERIOUS: "Serious"}
# In the order in which the manual lists them.
SUBJECTS = (
    "loading",
    "measurements",
    "masts",
    "references",
    "meters",
    "grid_meters",
    "scada",
    "fleet",
    "sites",
    "terrain",
    "portfolios",
    "error_studies",
)
Result = TypeVar("Result", bound=Any)


@dataclass(frozen=True)
class Limitation:
    """A reason to read a result with care.

    Severity 1 is a note, 2 a caution, and 3 could overturn the result. `code` never changes.
    """

    text: str
    severity: int = CAUTION
    code: str = ""

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Limitation":
        """Rebuild a limitation from its JSON object."""
        return cls(**fields)


@dataclass(frozen=True)
class CatalogueEntry:
    """The wording of one limitation, and the severities that it can have.

    `finding` and `remedy` have a {name} for each fact. The first severity is the usual one.
    """

    subject: str
    severity: list[int]
    finding: str
    remedy: str


@cache
def catalogue() -> dict[str, CatalogueEntry]:
    """Read the wording of every limitation, by key.

    A key is the code, or CODE/CASE where one code has several sentences.
    """
    entries: dict[str, CatalogueEntry] = {}
    for subject in SUBJECTS:
        tables = tomllib.loads(files(__name__).joinpath(f"{subject}.toml").read_text("utf-8"))
        entries |= {key: CatalogueEntry(subject, **table) for key, table in tables.items()}
    return entries


def limitation(key: str, severity: int | None = None, /, **facts: object) -> Limitation:
    """Build the limitation with this key, filling the facts into its sentence."""
    entry = catalogue()[key]
    text = f"{entry.finding} {entry.remedy}".format(**facts)
    return Limitation(text, severity or entry.severity[0], key.partition("/")[0])


def severity_for(size: float, caution_from: float, serious_from: float) -> int:
    """Return the severity of a finding from its size and two thresholds."""
    return SERIOUS if size >= serious_from else CAUTION if size >= caution_from else NOTE


def by_severity(limitations: Iterable[Limitation]) -> tuple[Limitation, ...]:
    """Sort limitations with the most serious first, and drop repeats."""
    return tuple(sorted(dict.fromkeys(limitations), key=lambda each: -each.severity))


def with_limitations(result: Result, more: Iterable[Limitation]) -> Result:
    """Add to a result's `limitations`, and bring its `warnings` and any `notes` up to date."""
    every = by_severity([*result.limitations, *more])
    texts = {
        "warnings": tuple(each.text for each in every if each.severity > NOTE),
        "notes": tuple(each.text for each in every if each.severity == NOTE),
    }
    present = {name: value for name, value in texts.items() if hasattr(result, name)}
    return replace(result, limitations=every, **present)
