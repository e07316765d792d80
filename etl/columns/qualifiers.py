"""Columns that only say something of another: its status, its source or its unit."""

import re
from collections.abc import Sequence
from functools import lru_cache

from windyield.etl.cells.units import split_unit
from windyield.etl.words import without_brackets, words

STATUS = re.compile(
    r"q|q[acf]|qual|quality|kvalitet|flags?|flagga|status|valid(ity)?|ok|err(or)?|invalid"
)
UNIT = re.compile(r"units?|uom|enhe[dt]")
_OTHER = re.compile(
    r"j|code|ind|indicator|attributes?|source|src|uncert\w*|method|agg|tests|data|id"
)


@lru_cache(maxsize=20_000)
def _is_qualifier(word: str) -> bool:
    return any(kind.fullmatch(word) for kind in (STATUS, UNIT, _OTHER))


@lru_cache(maxsize=20_000)
def subject_of(header: str) -> tuple[str, ...]:
    """The header's words, less its unit and those that make it a qualifier."""
    name = split_unit(
        without_brackets(header), ["speed", "direction", "temperature", "pressure", "energy"]
    )[0]
    return tuple(word for word in words(name) if not _is_qualifier(word))


@lru_cache(maxsize=20_000)
def is_kind(header: str, kind: re.Pattern[str]) -> bool:
    return any(map(kind.fullmatch, words(without_brackets(header))))


def qualified_columns(headers: Sequence[str]) -> dict[int, int]:
    """For each column that is named after another with a qualifying word: that other column."""
    qualifiers = [
        at
        for at, header in enumerate(headers)
        if any(map(_is_qualifier, words(without_brackets(header))))
    ]
    if not qualifiers:
        return {}
    subjects = {
        subject_of(header): at
        for at, header in reversed(list(enumerate(headers)))
        if at not in qualifiers
    }
    subjects.pop((), None)
    return {at: subjects[key] for at in qualifiers if (key := subject_of(headers[at])) in subjects}
