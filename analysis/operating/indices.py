"""Takes faults out of the production indices before a meter is compared with them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from windyield.analysis.consistency.references import MonthlyWind, Verdict, judge_references
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.operating.records import MonthlyIndex

# A record's regression uses this many of its last months.
_RECORD_MONTHS = 60


def sound_indices(
    references: Sequence[MonthlyIndex], last_month: np.datetime64
) -> tuple[list[MonthlyIndex], Verdict]:
    """The level that counts is the one that they had up to the meter's `last_month`."""
    return _judged(tuple(references), last_month)


# A fleet's assets share their references.
@lru_cache(maxsize=512)
def _judged(
    references: tuple[MonthlyIndex, ...], last_month: np.datetime64
) -> tuple[list[MonthlyIndex], Verdict]:
    first, last = min(x.months[0] for x in references), max(x.months[-1] for x in references)
    months = np.arange(first, last + 1)
    end = min(last_month, last)
    record = (months <= end) & (months > end - _RECORD_MONTHS)
    winds = []
    for each in references:
        speeds = np.full(months.size, np.nan)
        # An index goes with the speed squared. One worked back from LTM values has no true zero.
        if not each.from_ltm:
            speeds[(each.months - first).astype(np.int64)] = np.sqrt(each.level.clip(0))
        if each.long_term_from is not None:
            speeds[(months < each.long_term_from) & ~record] = np.nan
        winds.append(MonthlyWind(each.station_id, each.label, each.source, speeds))
    verdict = judge_references(months, winds, record)
    kept = [
        each.where(~dropped[(each.months - first).astype(np.int64)])
        for each in references
        if (dropped := verdict.dropped.get(each.station_id)) is not None
    ]
    return kept, verdict


def check_index(index: MonthlyIndex) -> Iterator[Limitation]:
    """For the LTM regression, which takes an index as it is."""
    _, verdict = sound_indices([index], index.months[-1])
    for each in verdict.breaks:
        yield limitation("reference-step/index", change=each.describe())
    if any(each.code == "reference-fault" for each in verdict.limitations):
        yield limitation("reference-fault/index", reference=index.label)
