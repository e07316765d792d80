"""The operating estimate with a user's options, for one meter or for a farm of several."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import numpy as np

from windyield.analysis.limitations import limitation, with_limitations
from windyield.analysis.operating import DRAWS, SEED
from windyield.analysis.operating.checks import check_rating
from windyield.analysis.operating.estimate import estimate_energy
from windyield.analysis.operating.farm import check_farm, farm_record
from windyield.analysis.operating.lumps import split_lumped_readings
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.site.checks import check_degradation
from windyield.common.errors import WindyieldError
from windyield.common.wording import months_named


@dataclass(frozen=True, kw_only=True)
class OperatingOptions:
    """What a user may set in an operating estimate. None leaves the choice to the method."""

    # Months of the record before this one are left out.
    record_from: date | None = None
    # The long-term period. It ends just before `long_term_until`.
    long_term_from: datetime | None = None
    long_term_until: datetime | None = None
    # The loss in each year after the first.
    degradation_pct_per_year: float | None = None
    turbines: int | None = None
    draws: int = DRAWS
    seed: int = SEED


def assess_asset(
    record: MeterRecord, references: Sequence[MonthlyIndex], options: OperatingOptions
) -> OperatingResult:
    """Estimate one meter's long-term net energy and P-values, with the user's options."""
    used = replace(_from_month(record, options), turbines=options.turbines or record.turbines)
    result = estimate_energy(
        used,
        _with_long_term(references, options),
        options.draws,
        options.seed,
        options.degradation_pct_per_year,
    )
    warnings = [
        *check_rating(result, record.rated_kw),
        *check_degradation(options.degradation_pct_per_year),
    ]
    if not options.turbines and (record.turbines != 1 or not record.rated_kw):
        warnings.append(limitation("turbines-assumed", turbines=record.turbines))
    return with_limitations(result, warnings)


def assess_farm(
    records: Sequence[MeterRecord], references: Sequence[MonthlyIndex], options: OperatingOptions
) -> tuple[OperatingResult, MeterGrid]:
    """Estimate the long-term net energy of one or more meters as one farm.

    Return the estimate, and the meters side by side.
    """
    if len(records) == 1:
        return assess_asset(records[0], references, options), MeterGrid(records)
    split = [split_lumped_readings(each, references) for each in records]
    grid = MeterGrid([each for each, _ in split])
    record, warnings = farm_record(grid), list(check_farm(grid))
    lumped = {month for each, is_lumped in split for month in each.months[is_lumped].tolist()}
    if lumped:
        warnings.append(limitation("lumped-months", months=months_named(sorted(lumped))))
    if not options.turbines and record.turbines == grid.is_present.sum():
        # With one turbine to each meter, breakdowns even out as among this many equal turbines.
        options = replace(options, turbines=round(1 / (grid.shares[grid.is_present] ** 2).sum()))
    return with_limitations(assess_asset(record, references, options), warnings), grid


def _from_month(record: MeterRecord, options: OperatingOptions) -> MeterRecord:
    """Return the record from the month of `options.record_from` on."""
    if options.record_from is None:
        return record
    first = np.datetime64(options.record_from, "M")
    if record.months[-1] < first:
        raise WindyieldError(
            f"The record of asset {record.asset_id} ends in {record.months[-1]}, before "
            f"record_from ({first}). Choose an earlier month."
        )
    return record.where(record.months >= first)


def _with_long_term(
    references: Sequence[MonthlyIndex], options: OperatingOptions
) -> Sequence[MonthlyIndex]:
    """Return the references with the first and last month of the user's long-term period."""
    start, until = options.long_term_from, options.long_term_until
    if start is None and until is None:
        return references
    first = None if start is None else np.datetime64(start, "M")
    last = None if until is None else np.datetime64(until - timedelta.resolution, "M")
    return [replace(each, long_term_from=first, long_term_to=last) for each in references]
