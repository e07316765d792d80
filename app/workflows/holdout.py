"""`aep --all --holdout-from`: the hold-out test of every asset."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, partial

import numpy as np
import polars as pl
from threadpoolctl import threadpool_limits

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
from windyield.workflows.cores import helpers
from windyield.workspace import File, Workspace

# With fewer, a share near 90% is uncertain by more than five points.
ENOUGH_ASSET_YEARS = 40
_BATCH, _ASSETS_A_HELPER = 150, 600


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
        many = (
            db.value("SELECT count(DISTINCT asset_id) FROM derived.production") // _ASSETS_A_HELPER
        )
        with helpers(many, __name__) as cores, threadpool_limits(1):
            records = read_meters(db)
            nearest = dict(db.rows("SELECT asset_id, station_id FROM asset_references"))
            references = read_indices(db, station_ids or sorted(set(nearest.values())))
            cases = [
                (
                    each,
                    tuple(
                        references[x] for x in station_ids or [nearest.get(each.asset_id, "")] if x
                    ),
                )
                for each in records
            ]
            # Assets that share their references share the work on those.
            cases.sort(key=lambda case: [each.station_id for each in case[1]])
            jobs = [
                partial(_predict, cases[at : at + _BATCH], trial)
                for at in range(0, len(cases), _BATCH)
            ]
            parts = cores.each(
                jobs,
                progress and (lambda done: progress(min(done * _BATCH, len(cases)), len(cases))),
            )
    order = {each.asset_id: place for place, each in enumerate(records)}
    predictions = sorted((x for found, _ in parts for x in found), key=lambda x: order[x.asset_id])
    skipped = sum((reasons for _, reasons in parts), Counter[str]())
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


def _predict(
    cases: Sequence[tuple[MeterRecord, tuple[MonthlyIndex, ...]]], trial: Trial
) -> tuple[list[PredictedYear], Counter[str]]:
    """With the assets that were skipped, by reason."""
    then = cache(lambda own: references_then(own, trial.start))
    predictions, skipped = [], Counter[str]()
    for record, own in cases:
        periods = scored_periods(record, own, trial)
        if reason := _why_not(record, own, periods, trial):
            skipped[reason] += 1
            continue
        try:
            predictions += predict(record, own, then(own), periods, trial)
        except WindyieldError:
            skipped["too few months to fit"] += 1
    return predictions, skipped


def _why_not(
    record: MeterRecord,
    references: Sequence[MonthlyIndex],
    periods: Sequence[MeterRecord],
    trial: Trial,
) -> str | None:
    if (record.months < trial.start).sum() < MONTHS_BEFORE:
        return f"under {MONTHS_BEFORE} months before"
    if not references or any(each.months[0] >= trial.start for each in references):
        return "no reference"
    if periods:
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
