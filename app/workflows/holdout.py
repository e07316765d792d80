"""`aep --all --holdout-from`: the hold-out test of every asset."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date

import numpy as np

from windyield.analysis.limitations import (
    limitation,
    with_limitations,
)
from windyield.analysis.operating import DRAWS_RANGE
from windyield.analysis.operating.holdout import (
    MONTHS_BEFORE,
    HoldoutResult,
    PredictedYear,
    later_years,
    predict_later_years,
    score,
)
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, listed
from windyield.inputs.indices import read_indices
from windyield.inputs.meters import read_meters
from windyield.settings.choices import one_or_several, require_within
from windyield.settings.periods import first_of_month
from windyield.workspace import Workspace

# With fewer, a share near 90% is uncertain by more than five points.
ENOUGH_ASSET_YEARS = 40


def holdout(
    space: Workspace,
    holdout_from: str | date,
    named: str | Sequence[str],
    draws: int,
    seed: int,
    progress: Callable[[int, int], None] | None = None,
) -> HoldoutResult:
    """With no reference `named`, each asset has its nearest."""
    require_within("--draws", draws, *DRAWS_RANGE)
    station_ids, first_month = one_or_several(named), first_of_month(holdout_from)
    start = np.datetime64(first_month, "M")
    with space.read() as db:
        records = read_meters(db)
        nearest = dict(db.rows("SELECT asset_id, station_id FROM asset_references"))
        references = read_indices(db, station_ids or sorted(set(nearest.values())))
    predictions: list[PredictedYear] = []
    skipped: Counter[str] = Counter()
    for done, record in enumerate(records, start=1):
        names = station_ids or [nearest.get(record.asset_id, "")]
        own = [references[name] for name in names if name]
        if reason := _why_not(record, own, start):
            skipped[reason] += 1
        else:
            try:
                predictions += predict_later_years(record, own, start, draws, seed)
            except WindyieldError:
                skipped["too few months to fit"] += 1
        if progress:
            progress(done, len(records))
    if not predictions:
        raise _nothing_to_score(start, skipped)
    years = sorted({each.year for each in predictions})
    result = HoldoutResult(
        **vars(score(predictions)),
        holdout_from=first_month,
        assets=len(records) - skipped.total(),
        years={year: score([each for each in predictions if each.year == year]) for year in years},
        skipped=dict(skipped.most_common()),
    )
    few = limitation("few-asset-years", rows=count(len(predictions), "asset-year"))
    return with_limitations(result, [few] if len(predictions) < ENOUGH_ASSET_YEARS else [])


def _why_not(
    record: MeterRecord, references: Sequence[MonthlyIndex], start: np.datetime64
) -> str | None:
    if (record.months < start).sum() < MONTHS_BEFORE:
        return f"under {MONTHS_BEFORE} months before"
    if not references:
        return "no reference"
    return None if later_years(record, references, start).months.size else "no whole year after"


def _nothing_to_score(start: np.datetime64, skipped: Counter[str]) -> WindyieldError:
    reasons = listed(f"{number:,} with {reason}" for reason, number in skipped.most_common())
    return WindyieldError(
        f"No asset can be tested from {start}: there are {reasons or 'none with production'}. "
        f"An asset needs {MONTHS_BEFORE} months before that date, a whole calendar year from it "
        "on, and a reference for both. Choose another month, or pass --reference."
    )
