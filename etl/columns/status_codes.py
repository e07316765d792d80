"""Turn status and quality columns into flags on the measurements that they describe."""

import re
from collections import Counter
from collections.abc import Sequence

import polars as pl

from windyield.etl.columns.measures import Measure, height_in_header
from windyield.etl.columns.qualifiers import STATUS, has_qualifier, qualified_columns, subject_words
from windyield.etl.grid.table import Table
from windyield.etl.words import quote, quote_list

# A column with more distinct values holds a quality score, and not codes.
_MAX_CODES = 20
_BAD = re.compile(
    r"(?i)\b(bad|in ?valid|not (valid|ok)|suspect|doubtful|questionable|err|fail|fault|wrong"
    r"|disabled|reject"
    r"|exclu|missing|estimat|interpolat|ic(e|ed|ing)\b|maint|fel\b|fejl|ogiltig|misstänkt)"
)
_GOOD = re.compile(
    r"(?i)\b(ok|good|valid|pass|normal|accept|approved|enabled|godkänd|no (err|fault))"
)
_YES, _NO = {"1", "true", "yes", "y"}, {"0", "false", "no", "n"}
# The scale of QARTOD and the IOC: 1 passed, 2 was not tested, 3 suspect, 4 failed, 9 missing.
_QARTOD_GOOD, _QARTOD_BAD = {"1", "2"}, {"3", "4", "9"}


def rows_flagged_by_status(table: Table, measures: Sequence[Measure]) -> dict[int, pl.Series]:
    """Return a mask of the rows marked as bad, for each measurement column that has a status."""
    flagged: dict[int, pl.Series] = {}
    for column, targets in _status_columns(table, measures).items():
        if (rows := rows_with_bad_status(table, column)) is not None:
            flagged |= {at: flagged[at] | rows if at in flagged else rows for at in targets}
    return flagged


def _status_columns(table: Table, measures: Sequence[Measure]) -> dict[int, list[int]]:
    """Map each status column to the measurement columns that it applies to."""
    measured = {measure.column for measure in measures}
    taken = measured.union(table.explained, (column for column, _ in table.uses))
    found = [
        at
        for at, header in enumerate(table.headers)
        if at not in taken and has_qualifier(header, STATUS)
    ]
    named = qualified_columns(table.headers) if found else {}
    bare = [at for at in found if not subject_words(table.headers[at])]
    targets = {}
    for column in found:
        subject = subject_words(table.headers[column])
        if column in named:
            described = {named[column]}
        elif column in bare:
            # A single such column covers the whole row. Of several, each covers the one before it.
            described = measured if len(bare) == 1 else {column - 1}
        elif len(subject) == 2 and (height_m := height_in_header(table.headers[column])):
            described = {m.column for m in measures if m.height_m == height_m and subject[1] == "m"}
        else:
            described = {
                m.column for m in measures if subject_words(m.name)[: len(subject)] == subject
            }
        # A flag on a sensor's mean also covers its standard deviation and extremes.
        means = {m.name for m in measures if m.column in described}
        if columns := [m.column for m in measures if m.column in described or m.sensor in means]:
            targets[column] = columns
    return targets


def rows_with_bad_status(table: Table, column: int, good: Sequence[str] = ()) -> pl.Series | None:
    """Return a mask of the rows with a bad status code, or None if the column flags nothing.

    `good` are the format's codes for valid data, and --good-code overrides them. Without either,
    the codes are interpreted from the legend and common conventions.
    """
    codes = table.text(column).str.replace(r"^(\d+)[.,]0+$", "$1").str.to_lowercase().fill_null("")
    tally = codes.filter(table.kept).alias("code").value_counts()
    if len(tally) > _MAX_CODES and not good:
        return None
    counts = Counter(dict(tally.sort("code").iter_rows()))
    header = table.headers[column]
    table.use(column, "status")
    if good := table.options.good_codes or good:
        bad, unknown = counts.keys() - {"", *map(str.lower, good)}, set[str]()
    else:
        bad, unknown = _classify_codes(counts, header, " ".join(table.legend[column]))
    if unknown and len(counts) > 1:
        table.note(
            f"The codes {quote_list(sorted(unknown))} of {quote(header)} are not known, and flag "
            "nothing. To flag by them, name the sound ones with --good-code."
        )
    if not bad:
        return None
    table.note(
        f"{quote(header)} flags its values where it is {quote_list(sorted(bad))} (--good-code)."
    )
    return codes.is_in(list(bad))


def _classify_codes(counts: Counter[str], header: str, legend: str) -> tuple[set[str], set[str]]:
    """Return the bad codes and the unknown ones: by their meaning, else by common conventions."""
    meanings = dict(
        re.findall(
            r"\b(\w{1,4}) ?[=:] ?([^\W\d][^,;=:)]*?)(?=[,;)]|$| \w{1,4} ?[=:])", legend.lower()
        )
    )
    codes = counts.keys() - {""}
    bad = {
        code
        for code in codes
        if _BAD.search(meanings.get(code, code)) and not re.match(r"no ", meanings.get(code, code))
    }
    rest = {code for code in codes - bad if not _GOOD.search(meanings.get(code, code))}
    usual = counts.most_common(1)[0][0]
    if (
        rest <= _YES | _NO
        and rest.isdisjoint(meanings)
        and (_GOOD.search(header) or _BAD.search(header))
    ):
        return bad | rest & (_YES if _BAD.search(header) else _NO), set()
    if usual in ("", "0", "false") and usual not in bad:
        return bad | rest - {usual, "0"}, set()
    if usual == "1" and codes <= _QARTOD_GOOD | _QARTOD_BAD:
        return bad | rest & _QARTOD_BAD, set()
    return bad, rest
