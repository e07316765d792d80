"""Recognise SCADA tables that have a set of columns for each turbine."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from windyield.etl.columns.mapping import assign_roles, mapped_headers
from windyield.etl.columns.measures import is_forecast, recognise_column
from windyield.etl.columns.roles import OUTPUT_ROLES, TIME_ROLES, role_of
from windyield.etl.options import ReadOptions
from windyield.etl.words import LONGEST_HEADER, name_key

# For each turbine's id: its columns, and their headers without the id.
TurbineSets = dict[str, dict[int, str]]

_WORD = re.compile(r"\d+|[A-ZÅÄÖÆØÜ]+(?![^\W\d_A-ZÅÄÖÆØÜ])|[^\W\d_][^\W\d_A-ZÅÄÖÆØÜ]*")
_MAY_BE_OUTPUT = re.compile(r"(?i)pow|pwr|effekt|output|energ|prod|gener|yield|[km]w|p[ _]?avg")
# These tell one turbine's signals apart: statistics, heights, units and what is measured.
_NOT_AN_ID = re.compile(
    r"(?i)avg|ave|average|mean|medel|min|minimum|max|maximum|sd|std|stdev|stddev|dev|deviation"
    r"|standard|m|[km]?wh?|wind|speed|power|energy|active|net|gross|raw|actual|measured|corrected"
    r"|estimated|rotor|generator|shaft|nacelle"
)
_ID_START = re.compile(r"(?i)[a-z]\d|wind[ _]?(turbine|farm)")
_WHOLE_FARM = re.compile(r"(?i)(wind ?|vind)?(farm|park|plant|site|total|sum|all|grid)[\W_]*")
_MAX_ID_WORDS = 6


def turbine_sets(
    headers: Sequence[str], units: Sequence[str | None], options: ReadOptions
) -> TurbineSets:
    """Return the columns of each turbine, or nothing if the table is not laid out in that way.

    An id is the part of a header that can be taken out of both an output and a wind speed. It may
    stand anywhere in the header. Options that choose one asset or its columns turn this off.
    """
    if options.asset or options.station or options.kind not in (None, "production"):
        return {}
    as_turbine, mapped = replace(options, asset="turbine"), mapped_headers(options)
    named = {_key(name) for role in OUTPUT_ROLES for name in mapped.get(role, ())}
    speeds = set(map(_key, mapped.get("speed", ())))
    if not (named | speeds).isdisjoint(map(_key, headers)):
        return {}
    outputs = [name for name in headers if named or _MAY_BE_OUTPUT.search(name)]
    if not outputs or not (speeds or any(map(recognise_column, range(len(headers)), headers))):
        return {}
    ids_by_signal: defaultdict[str, list[str]] = defaultdict(list)
    for header in outputs:
        for asset_id, signal in _splits(header):
            ids_by_signal[signal].append(asset_id)

    def has_speed(asset_id: str) -> bool:
        for column, signal in _columns_of([asset_id], headers)[asset_id].items():
            found = recognise_column(column, signal, units[column])
            if _key(signal) in speeds or (found and found.quantity == "speed"):
                return True
        return False

    # Of the ways to split the headers, that with the most turbines and the fullest ids comes first.
    for signal in sorted(ids_by_signal, key=lambda each: (-len(ids_by_signal[each]), len(each))):
        ids = list(dict.fromkeys(ids_by_signal[signal]))
        is_lone = len(ids) == 1
        if is_lone and (not re.search(r"\d", ids[0]) or any(map(_is_output, headers))):
            continue
        is_output = not assign_roles([signal], as_turbine).keys().isdisjoint(OUTPUT_ROLES)
        if is_output and sum(map(has_speed, ids)) >= max(2 - is_lone, len(ids) / 2):
            sets = _columns_of(ids, headers)
            return {name: sets[name] for name in ids if not _WHOLE_FARM.fullmatch(name)}
    return {}


def _key(header: str) -> str:
    """Return a key for comparing headers, also for those without Latin letters."""
    return name_key(header) or header


def _is_output(header: str) -> bool:
    """Return whether a header, as it stands, names an energy or a power."""
    return role_of(header) in OUTPUT_ROLES


def _splits(header: str) -> Iterator[tuple[str, str]]:
    """Yield each run of words that could be an id, with the header that is left without it."""
    words = list(_WORD.finditer(header)) if len(header) <= LONGEST_HEADER else []
    for first in range(len(words)):
        for word in words[first : first + _MAX_ID_WORDS]:
            asset_id = header[words[first].start() : word.end()]
            # In M1 and in "Wind turbine 1", the first word belongs to the id.
            starts_id = _ID_START.match(header, word.start())
            has_bracket = re.search(r"[()\[\]]", asset_id)
            if has_bracket or (_NOT_AN_ID.fullmatch(word[0]) and not starts_id):
                break
            is_height = word[0].isdigit() and re.match(r" ?m(?![a-z\d])", header[word.end() :])
            if not (is_height or is_forecast(asset_id)):
                yield asset_id, _without(header, words[first].start(), word.end())


def _without(header: str, start: int, end: int) -> str:
    """Return a header without a part of it, the marks around that part, and a column number."""
    marks = " _-–.:/|,#"
    text = f"{header[:start].rstrip(marks)} {header[end:].lstrip(marks)}"
    return " ".join(re.sub(r"\( *\d* *\)|\[ *\]", "", text).split())


def _columns_of(ids: Sequence[str], headers: Sequence[str]) -> TurbineSets:
    """Give each column to the longest id that its header has as whole words, in any case."""
    sets: TurbineSets = {asset_id: {} for asset_id in ids}
    longest_first = sorted(ids, key=len, reverse=True)
    for column, header in enumerate(headers):
        present = [asset_id for asset_id in longest_first if asset_id.lower() in header.lower()]
        if not present or role_of(header) in TIME_ROLES:
            continue
        edges = {edge for word in _WORD.finditer(header) for edge in word.span()}
        places = (
            (asset_id, found.span())
            for asset_id in present
            for found in re.finditer(re.escape(asset_id), header, re.IGNORECASE)
            if edges.issuperset(found.span())
        )
        if place := next(places, None):
            sets[place[0]][column] = _without(header, *place[1])
    return sets
