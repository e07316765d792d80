"""Recognise qualifier columns, which give the status, source or unit of another column."""

import re
from collections.abc import Sequence
from functools import lru_cache

from windyield.etl.cells.units import split_unit
from windyield.etl.words import split_words, without_brackets

STATUS = re.compile(
    r"q|q[acf]|qual|quality|kvalitet|flags?|flagga|status|valid(ity)?|ok|err(or)?|invalid"
)
UNIT = re.compile(r"units?|uom|enhe[dt]")
_OTHER_QUALIFIERS = re.compile(
    r"j|code|ind|indicator|attributes?|source|src|uncert\w*|method|agg|tests|data|id"
)


@lru_cache(maxsize=20_000)
def _is_qualifier(word: str) -> bool:
    """Return whether a word marks a column as a qualifier, as "status" and "unit" do."""
    return any(kind.fullmatch(word) for kind in (STATUS, UNIT, _OTHER_QUALIFIERS))


@lru_cache(maxsize=20_000)
def subject_words(header: str) -> tuple[str, ...]:
    """Return a header's words without its unit and its qualifying words."""
    name = split_unit(
        without_brackets(header), ["speed", "direction", "temperature", "pressure", "energy"]
    )[0]
    return tuple(word for word in split_words(name) if not _is_qualifier(word))


@lru_cache(maxsize=20_000)
def has_qualifier(header: str, kind: re.Pattern[str]) -> bool:
    """Return whether any word of a header, outside brackets, matches the pattern `kind`."""
    return any(map(kind.fullmatch, split_words(without_brackets(header))))


def qualified_columns(headers: Sequence[str]) -> dict[int, int]:
    """Map each qualifier column, such as `ws_status`, to the column that it is named after."""
    qualifiers = [
        at
        for at, header in enumerate(headers)
        if any(map(_is_qualifier, split_words(without_brackets(header))))
    ]
    if not qualifiers:
        return {}
    subjects = {
        subject_words(header): at
        for at, header in reversed(list(enumerate(headers)))
        if at not in qualifiers
    }
    subjects.pop((), None)
    return {
        at: subjects[key] for at in qualifiers if (key := subject_words(headers[at])) in subjects
    }
