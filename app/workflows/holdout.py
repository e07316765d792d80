"""`aep --all --holdout-from`: the hold-out test of every asset."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache

import numpy as np
import polars as pl

from windyield.analysis.limitations import limitation, with_limitations
from windyield.analysis.operating import DRAWS_RANGE
from windyield.analysis.operating.holdout import (
    MONTHS_BEFORE,
    SIZES,
    HoldoutResult,
    PredictedYear,
    Trial,
    predict,
    references_then,
    score,
    scored_periods,
    size_of,
    to_table,
)
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, listed
from windyield.inputs.indices import read_indices
from windyield.inputs.meters import read_meters
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.choices import one_or_several, require_within
from windyield.settings.periods import first_of_month
from windyield.workspace import File, Workspace

# With fewer, a share near 90% is uncertain by more than five points.
ENOUGH_ASSET_YEARS = 40


def trial_for(
    holdout_from: str | date, years: int, unknown_wind: bool, draws: int, seed: int
) -> Trial:
    require_within("--draws", draws, *DRAWS_RANGE)
    require_within("--years", years, 1, 50)
    return Trial(
        np.datetime64(first_of_month(holdout_from), "M"), years, not unknown_wind, draws, seed
    )


def holdout(
    space: Workspace,
    trial: Trial,
    named: str | Sequence[str],
    progress: Callable[[int, int], None] | None,
    output: File,
) -> HoldoutResult:
    """With no reference `named`, each asset has its nearest."""
    check_table_name(output)
    station_ids = one_or_several(named)
    with space.read() as db:
        records = read_meters(db)
        nearest = dict(db.rows("SELECT asset_id, station_id FROM asset_references"))
        references = read_indices(db, station_ids or sorted(set(nearest.values())))

    @cache
    def then(*names: str) -> list[MonthlyIndex]:
        return references_then([references[name] for name in names], trial.start)

    predictions: list[PredictedYear] = []
    skipped: Counter[str] = Counter()
    for done, record in enumerate(records, start=1):
        names = [name for name in station_ids or [nearest.get(record.asset_id, "")] if name]
        own = [references[name] for name in names]
        if reason := _why_not(record, own, trial):
            skipped[reason] += 1
        else:
            try:
                predictions += predict(record, own, then(*names), trial)
            except WindyieldError:
                skipped["too few months to fit"] += 1
        if progress:
            progress(done, len(records))
    if not predictions:
        raise _nothing_to_score(trial, skipped)
    sizes = {record.asset_id: size_of(record) for record in records}
    table = to_table(predictions).with_columns(size=pl.col("asset_id").replace_strict(sizes))
    write_table(table, output)
    result = HoldoutResult(
        **vars(score(table)),
        holdout_from=first_of_month(str(trial.start)),
        assets=len(records) - skipped.total(),
        years={year: score(table.filter(year=year)) for year in sorted(set(table["year"]))},
        skipped=dict(skipped.most_common()),
        mean_of_years=trial.mean_of_years,
        is_wind_known=trial.is_wind_known,
        by_size={size: score(table.filter(size=size)) for size in SIZES if size in table["size"]},
        table=table,
    )
    doubts = [limitation("wind-known")] if trial.is_wind_known else []
    if len(table) < ENOUGH_ASSET_YEARS:
        doubts.append(limitation("few-asset-years", rows=count(len(table), "asset-year")))
    return with_limitations(result, doubts)


def _why_not(record: MeterRecord, references: Sequence[MonthlyIndex], trial: Trial) -> str | None:
    if (record.months < trial.start).sum() < MONTHS_BEFORE:
        return f"under {MONTHS_BEFORE} months before"
    if not references or any(each.months[0] >= trial.start for each in references):
        return "no reference"
    if scored_periods(record, references, trial):
        return None
    return "no whole year after" if trial.mean_of_years == 1 else "too few whole years after"


def _nothing_to_score(trial: Trial, skipped: Counter[str]) -> WindyieldError:
    reasons = listed(f"{number:,} with {reason}" for reason, number in skipped.most_common())
    return WindyieldError(
        f"No asset can be tested from {trial.start}: there are "
        f"{reasons or 'none with production'}. "
        f"An asset needs {MONTHS_BEFORE} months before that date, "
        f"{count(trial.mean_of_years, 'whole calendar year')} from it on, and a reference for "
        "both. Choose another month, or pass --reference."
    )
