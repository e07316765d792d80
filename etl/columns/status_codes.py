"""Status and quality columns, as flags on the values that they describe."""

import re
from collections import Counter
from collections.abc import Sequence

import polars as pl

from windyield.etl.columns.measures import Measure, height_in_header
from windyield.etl.columns.qualifiers import STATUS, is_kind, qualified_columns, subject_of
from windyield.etl.grid.table import Table
from windyield.etl.words import shown, shown_list

# With more, the column holds a measure of quality and no codes.
_MOST_CODES = 20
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
_OCEAN_GOOD, _OCEAN_BAD = {"1", "2"}, {"3", "4", "9"}


def doubtful_rows(table: Table, measures: Sequence[Measure]) -> dict[int, pl.Series]:
    """For each column of measurements that has a status: the rows that it speaks against."""
    doubtful: dict[int, pl.Series] = {}
    for column, targets in _status_columns(table, measures).items():
        if (rows := marked_rows(table, column)) is not None:
            doubtful |= {at: doubtful[at] | rows if at in doubtful else rows for at in targets}
    return doubtful


def _status_columns(table: Table, measures: Sequence[Measure]) -> dict[int, list[int]]:
    measured = {measure.column for measure in measures}
    taken = measured.union(table.explained, (column for column, _ in table.uses))
    found = [
        at for at, header in enumerate(table.headers) if at not in taken and is_kind(header, STATUS)
    ]
    named = qualified_columns(table.headers) if found else {}
    bare = [at for at in found if not subject_of(table.headers[at])]
    targets = {}
    for column in found:
        subject = subject_of(table.headers[column])
        if column in named:
            described = {named[column]}
        elif column in bare:
            # One such column is the whole record's. Several follow their values.
            described = measured if len(bare) == 1 else {column - 1}
        elif len(subject) == 2 and (height_m := height_in_header(table.headers[column])):
            described = {m.column for m in measures if m.height_m == height_m and subject[1] == "m"}
        else:
            described = {
                m.column for m in measures if subject_of(m.name)[: len(subject)] == subject
            }
        # A sensor's deviation and extremes fall with its mean.
        means = {m.name for m in measures if m.column in described}
        if columns := [m.column for m in measures if m.column in described or m.sensor in means]:
            targets[column] = columns
    return targets


def marked_rows(table: Table, column: int, good: Sequence[str] = ()) -> pl.Series | None:
    """The rows whose code is not a good one. A format that knows its `good` codes gives them."""
    codes = table.text(column).str.replace(r"^(\d+)[.,]0+$", "$1").str.to_lowercase().fill_null("")
    tally = codes.filter(table.kept).alias("code").value_counts()
    if len(tally) > _MOST_CODES and not good:
        return None
    counts = Counter(dict(tally.sort("code").iter_rows()))
    header = table.headers[column]
    table.use(column, "status")
    if good := table.options.good_codes or good:
        bad, unknown = counts.keys() - {"", *map(str.lower, good)}, set[str]()
    else:
        bad, unknown = _judged(counts, header, " ".join(table.legend[column]))
    if unknown and len(counts) > 1:
        table.note(
            f"The codes {shown_list(sorted(unknown))} of {shown(header)} are not known, and flag "
            "nothing. To flag by them, name the sound ones with --good-code."
        )
    if not bad:
        return None
    table.note(
        f"{shown(header)} flags its values where it is {shown_list(sorted(bad))} (--good-code)."
    )
    return codes.is_in(list(bad))


def _judged(counts: Counter[str], header: str, legend: str) -> tuple[set[str], set[str]]:
    """The bad codes and the unknown ones: by their meaning, else by the usual conventions."""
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
    if usual == "1" and codes <= _OCEAN_GOOD | _OCEAN_BAD:
        return bad | rest & _OCEAN_BAD, set()
    return bad, rest
