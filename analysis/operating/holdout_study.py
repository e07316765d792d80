"""The hold-out test of many assets, in batches that can run in parallel."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache, partial

import numpy as np
import polars as pl

from windyield.analysis.limitations import limitation, with_limitations
from windyield.analysis.months import as_date
from windyield.analysis.operating.holdout import (
    MONTHS_BEFORE,
    SIZES,
    HoldoutOptions,
    HoldoutResult,
    PredictedYear,
    predict,
    references_as_of,
    score,
    scored_periods,
    size_class,
    to_table,
)
from windyield.analysis.operating.meter_faults.corrections import correct_meters
from windyield.analysis.operating.meter_faults.findings import ContradictionError
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.common.errors import WindyieldError
from windyield.common.parallel import IN_PROCESS, Pool
from windyield.common.wording import count, listed

# With fewer, a share near 90% is uncertain by more than five points.
ENOUGH_ASSET_YEARS = 40
_ASSETS_PER_BATCH = 150
_AssetWithReferences = tuple[MeterRecord, tuple[MonthlyIndex, ...]]


def trial_from(
    start: date, years: int, is_wind_known: bool, draws: int, seed: int
) -> HoldoutOptions:
    """Return the settings of a test that holds out the months from `start` on."""
    return HoldoutOptions(np.datetime64(start, "M"), years, is_wind_known, draws, seed)


def study_holdout(
    records: Sequence[MeterRecord],
    references_by_asset: Mapping[str, Sequence[MonthlyIndex]],
    trial: HoldoutOptions,
    pool: Pool = IN_PROCESS,
    progress: Callable[[int, int], None] | None = None,
) -> HoldoutResult:
    """Predict each asset's held-out years from the months before them, and score the predictions.

    `progress` is called with the number of assets done and the number of assets.
    """
    assets = [(each, tuple(references_by_asset.get(each.asset_id, ()))) for each in records]
    # Assets with the same references go in the same batch, which checks those only once.
    assets.sort(key=lambda asset: [each.station_id for each in asset[1]])
    starts = range(0, len(assets), _ASSETS_PER_BATCH)
    jobs = [partial(_predict_batch, assets[at : at + _ASSETS_PER_BATCH], trial) for at in starts]
    predictions, skipped = list[PredictedYear](), Counter[str]()
    for start, pending in zip(starts, pool.submit_all(jobs), strict=True):
        predicted, reasons = pending()
        predictions += predicted
        skipped += reasons
        if progress:
            progress(min(start + _ASSETS_PER_BATCH, len(assets)), len(assets))
    if not predictions:
        raise _nothing_to_score(trial, skipped)
    return _scored(records, predictions, skipped, trial)


def _predict_batch(
    assets: Sequence[_AssetWithReferences], trial: HoldoutOptions
) -> tuple[list[PredictedYear], Counter[str]]:
    """Return the predictions, and the number of assets skipped for each reason."""
    references_at_start = cache(lambda references: references_as_of(references, trial.start))
    predictions, skipped = [], Counter[str]()
    for loaded, references in assets:
        try:
            # What is scored must be monthly kWh too, so the whole record is corrected.
            (record,), _ = correct_meters([loaded], references)
            periods = scored_periods(record, references, trial)
            if reason := _reason_to_skip(record, references, periods, trial):
                skipped[reason] += 1
                continue
            at_start = references_at_start(references)
            predictions += predict(record, references, at_start, periods, trial)
        except ContradictionError:
            skipped["impossible readings"] += 1
        except WindyieldError:
            skipped["too few months to fit"] += 1
    return predictions, skipped


def _reason_to_skip(
    record: MeterRecord,
    references: Sequence[MonthlyIndex],
    periods: Sequence[MeterRecord],
    trial: HoldoutOptions,
) -> str | None:
    if (record.months < trial.start).sum() < MONTHS_BEFORE:
        return f"under {MONTHS_BEFORE} months before"
    if not references or any(each.months[0] >= trial.start for each in references):
        return "no reference"
    if periods:
        return None
    return "no whole year after" if trial.mean_of_years == 1 else "too few whole years after"


def _scored(
    records: Sequence[MeterRecord],
    predictions: Sequence[PredictedYear],
    skipped: Counter[str],
    trial: HoldoutOptions,
) -> HoldoutResult:
    """Score the predictions: all together, by year, and by size of turbine."""
    order = {each.asset_id: place for place, each in enumerate(records)}
    sizes = {each.asset_id: size_class(each) for each in records}
    table = to_table(sorted(predictions, key=lambda each: order[each.asset_id])).with_columns(
        size=pl.col("asset_id").replace_strict(sizes)
    )
    result = HoldoutResult(
        **vars(score(table)),
        holdout_from=as_date(trial.start),
        assets=len(records) - skipped.total(),
        years={year: score(table.filter(year=year)) for year in sorted(set(table["year"]))},
        skipped=dict(skipped.most_common()),
        mean_of_years=trial.mean_of_years,
        is_wind_known=trial.is_wind_known,
        by_size={size: score(table.filter(size=size)) for size in SIZES if size in table["size"]},
        table=table,
    )
    limitations = [limitation("wind-known")] if trial.is_wind_known else []
    if len(table) < ENOUGH_ASSET_YEARS:
        limitations.append(limitation("few-asset-years", rows=count(len(table), "asset-year")))
    return with_limitations(result, limitations)


def _nothing_to_score(trial: HoldoutOptions, skipped: Counter[str]) -> WindyieldError:
    reasons = listed(f"{number:,} with {reason}" for reason, number in skipped.most_common())
    return WindyieldError(
        f"No asset can be tested from {trial.start}: there are "
        f"{reasons or 'none with production'}. "
        f"An asset needs {MONTHS_BEFORE} months before that date, "
        f"{count(trial.mean_of_years, 'whole calendar year')} from it on, and a reference for "
        "both. Choose another month, or another reference."
    )
