"""The operating estimate with a user's options, for one meter or for a farm of several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import numpy as np

from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.limitations import CAUTION, NOTE, limitation, with_limitations
from windyield.analysis.operating import DRAWS, SEED
from windyield.analysis.operating.checks import check_rating
from windyield.analysis.operating.estimate import estimate_energy
from windyield.analysis.operating.farm import (
    NEW_SHARE_ERROR,
    check_farm,
    check_new_meters,
    farm_record,
    new_meters,
    uncertainty_by_code_pct,
)
from windyield.analysis.operating.grid_meter import GridComparison
from windyield.analysis.operating.grid_record import joined_record
from windyield.analysis.operating.lumps import split_lumped_readings
from windyield.analysis.operating.meter_faults.falls import (
    as_metered,
    check_falls,
    find_falls,
    present_level_factors,
)
from windyield.analysis.operating.meter_faults.findings import MeterFault, with_findings
from windyield.analysis.operating.meter_faults.gaps import check_gaps
from windyield.analysis.operating.meter_faults.surplus import check_surplus
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.metering import Metering
from windyield.analysis.operating.plausibility import (
    check_against_readings,
    check_turbines,
    require_known_farm,
    require_possible,
)
from windyield.analysis.operating.recorded import RecordedMeter, with_recorded_energy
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


@dataclass(frozen=True)
class AssessedFarm:
    """A site's estimate, with the turbines that it counts side by side, and what they recorded."""

    result: OperatingResult
    turbines: MeterGrid
    recorded: Sequence[RecordedMeter]
    # Those that tell of its availability and of the causes of its losses.
    loss_accounts: Sequence[AssetAccount]


def assess_asset(
    record: MeterRecord, references: Sequence[MonthlyIndex], options: OperatingOptions
) -> OperatingResult:
    """Estimate one meter's long-term net energy and P-values, with the user's options."""
    return assess_farm([record], references, options).result


def assess_farm(
    records: Sequence[MeterRecord],
    references: Sequence[MonthlyIndex],
    options: OperatingOptions,
    metering: Metering | None = None,
) -> AssessedFarm:
    """Check one or more meters, and estimate their long-term net energy as one farm.

    If one of them is the site's grid meter, it gives the energy and the others explain it.
    """
    metering = metering or Metering()
    read = [_from_month(records[0], options)] if len(records) == 1 else records
    corrected, findings = metering.corrected(read, references)
    meters, turbines = metering.split(corrected)
    recorded = metering.recorded(corrected, records)
    stand_in_months: Sequence[date] = ()
    if turbines:
        comparison = metering.comparison(corrected, recorded, references)
        metering, recorded, outages = metering.with_gaps_explained(comparison, recorded)
        record = joined_record(comparison, recorded, outages.months)
        counted = options.turbines or (record.turbines if comparison.is_same_plant else None)
        result = _estimate(record, references, replace(options, turbines=counted))
        result, grid = replace(result, grid_meter=comparison.result()), comparison.turbines
        findings += [*comparison.faults(options.turbines), *_changed_turbines(comparison)]
        findings += map(MeterFault, outages.limitations)
        stand_in_months = comparison.stand_in_months
    elif len(meters) == 1:
        result, grid = _estimate(meters[0], references, options), MeterGrid(meters)
        if any(each.code == "missing-readings" for each in result.limitations):
            split, _ = split_lumped_readings(meters[0], references)
            findings += check_gaps(MeterGrid([split]))
    else:
        result, grid, more = _estimate_farm(meters, references, options)
        findings += more
        findings += check_surplus(grid, options.turbines, findings)
        require_known_farm(findings)
    if meters[0].asset_id == metering.grid_meter_id:
        result = replace(result, metering_point="grid meter")
    result = with_findings(result, [*findings, *check_against_readings(result)])
    result = with_recorded_energy(result, metering.split(recorded)[0], stand_in_months)
    last = np.datetime64(result.months[-1].month, "M")
    return AssessedFarm(result, grid, recorded, metering.loss_accounts(recorded, last))


def _estimate(
    record: MeterRecord, references: Sequence[MonthlyIndex], options: OperatingOptions
) -> OperatingResult:
    """Estimate a checked record, which may be a whole farm's."""
    used = replace(_from_month(record, options), turbines=options.turbines or record.turbines)
    result = estimate_energy(
        used,
        _with_long_term(references, options),
        options.draws,
        options.seed,
        options.degradation_pct_per_year,
    )
    require_possible(result, record.rated_kw)
    warnings = [
        *check_rating(result, record.rated_kw),
        *check_degradation(options.degradation_pct_per_year),
    ]
    if not options.turbines and (record.turbines != 1 or not record.rated_kw):
        warnings.append(limitation("turbines-assumed", turbines=record.turbines))
    return with_limitations(result, warnings)


def _estimate_farm(
    records: Sequence[MeterRecord], references: Sequence[MonthlyIndex], options: OperatingOptions
) -> tuple[OperatingResult, MeterGrid, list[MeterFault]]:
    """Estimate several checked meters together, each at its present level of output."""
    split = [split_lumped_readings(each, references) for each in records]
    grid = MeterGrid([each for each, _ in split])
    if falls := list(find_falls(grid, references)):
        grid = MeterGrid(grid.records, present_level_factors(grid, falls))
    record = farm_record(grid)
    findings = [
        *_farm_findings(grid),
        *check_new_meters(grid),
        *check_falls(grid, falls),
        *check_gaps(grid),
        *check_turbines(grid),
    ]
    lumped = {month for each, is_lumped in split for month in each.months[is_lumped].tolist()}
    if lumped:
        findings.append(
            MeterFault(limitation("lumped-months", months=months_named(sorted(lumped))))
        )
    if not options.turbines and record.turbines == grid.is_present.sum():
        # With one turbine to each meter, breakdowns even out as among this many equal turbines.
        options = replace(options, turbines=round(1 / (grid.shares[grid.is_present] ** 2).sum()))
    return as_metered(_estimate(record, references, options), grid, falls), grid, findings


def _farm_findings(grid: MeterGrid) -> Iterator[MeterFault]:
    """Yield the farm's warnings. The first of each code carries the uncertainty of all."""
    uncertainty_pct = uncertainty_by_code_pct(grid)
    return (MeterFault(each, uncertainty_pct.pop(each.code, 0)) for each in check_farm(grid))


def _changed_turbines(comparison: GridComparison) -> Iterator[MeterFault]:
    """Yield the warnings of turbines behind a grid meter that have stopped, come or gone."""
    grid, changes = comparison.turbines, comparison.changes
    codes = {"meter-stopped"} if changes.still_running else {"meter-stopped", "meter-left-out"}
    yield from (each for each in _farm_findings(grid) if each.limitation.code in codes)
    if restated := comparison.months[changes.differs].tolist():
        # The meter has measured the whole, so only a new turbine's share of it is unsure.
        shares = grid.shares[new_meters(grid) & ~changes.is_counted.all(axis=1)]
        warning = limitation(
            "turbines-changed/restated",
            CAUTION if shares.size else NOTE,
            months=months_named(restated),
        )
        yield MeterFault(warning, 100 * NEW_SHARE_ERROR * float(shares.sum()))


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
