"""Combines a farm's meters into one record, checks them, and ranks the turbines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from windyield.analysis.arrays import Bools, Floats, divide
from windyield.analysis.limitations import CAUTION, NOTE, Limitation, limitation
from windyield.analysis.months import as_date
from windyield.analysis.operating.meter_faults.findings import MeterFault
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.months import START_UP_MONTHS
from windyield.analysis.operating.records import MeterRecord
from windyield.common.wording import count, listed, month, pct

_MIN_SHARED_MONTHS, _STOPPED_MONTHS = 6, 3
# A few months fix a new turbine's share to about this part of itself, since wakes go by season.
NEW_SHARE_ERROR = 0.1


@dataclass(frozen=True, kw_only=True)
class RankedTurbine:
    """One turbine's share of the farm, and its performance in the last twelve months.

    `gross_kwh` and `net_kwh` are its share of the long-term energy.
    """

    turbine_id: str
    # None for one that is retired, or has no reading in those months.
    rank: int | None
    share_pct: float
    gross_kwh: float
    net_kwh: float
    rated_kw: float | None
    months: int
    recent_kwh: float
    # Net energy above the farm's mean in the same months; per kW if all ratings are known.
    against_farm_pct: float
    # Gross energy of its normal months, above what its share of the whole record predicts.
    against_own_share_pct: float
    lost_kwh: float
    last_output: date


def _counted_months(grid: MeterGrid) -> Bools:
    """Return, by meter and month, whether a reading counts towards the farm's record."""
    present = grid.is_read & grid.is_present[:, None]
    # If all turbines are starting up, the month is kept: it is then compared with the wind.
    return np.asarray(present & (~grid.is_starting | ~(present & ~grid.is_starting).any(axis=0)))


def farm_record(grid: MeterGrid) -> MeterRecord:
    """Combine the meters into the record that the present turbines would have had throughout.

    A month in which some have no usable reading is scaled up by the others' shares.
    """
    counted = _counted_months(grid)
    kept = counted.any(axis=0)

    def whole_farm(values_kwh: Floats) -> Floats:
        return np.asarray(
            np.where(counted, values_kwh, 0).sum(axis=0)[kept] / (grid.shares @ counted)[kept]
        )

    made_kwh = np.fmax(grid.gross_kwh, grid.net_kwh + grid.curtailed_kwh)
    is_known = (counted & np.isfinite(grid.gross_kwh))[:, kept].any(axis=0)
    present = [
        each for each, is_present in zip(grid.records, grid.is_present, strict=True) if is_present
    ]
    commissioned = [each.commissioned for each in present if each.commissioned is not None]
    ratings = [each.rated_kw or 0 for each in present]
    sources = {each.estimated_from for each in present if each.estimated_from}
    if grid.shortfall_kwh[counted].any():
        sources.add("the other turbines")
    names = [each.asset_id for each in present]
    return MeterRecord(
        asset_id=listed(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} others",
        months=grid.months[kept],
        net_kwh=whole_farm(grid.net_kwh),
        gross_kwh=np.where(is_known, whole_farm(made_kwh + grid.shortfall_kwh), np.nan),
        curtailed_kwh=whole_farm(grid.curtailed_kwh),
        icing_kwh=whole_farm(grid.icing_kwh),
        downtime_reported=np.asarray((grid.is_reported | ~counted)[:, kept].all(axis=0)),
        commissioned=min(commissioned) if len(commissioned) == len(present) else None,
        rated_kw=sum(ratings) if all(ratings) else None,
        turbines=sum(each.turbines or 1 for each in present),
        covered={
            when: min(x.covered.get(when, 1) for x in present)
            for each in present
            for when in each.covered
        },
        estimated_from=listed(sorted(sources)),
        scada_share=float(
            np.average([x.scada_share for x in present], weights=grid.shares[grid.is_present])
        ),
        findings=tuple(finding for each in present for finding in each.findings),
    )


def check_unread(asset_ids: Sequence[str], records: Sequence[MeterRecord]) -> Iterator[Limitation]:
    """Name the assets of a site that have no record."""
    read = {each.asset_id for each in records}
    return (limitation("meter-left-out/unread", turbine=x) for x in asset_ids if x not in read)


def uncertainty_by_code_pct(grid: MeterGrid) -> dict[str, float]:
    """Return the share of the farm that may be gone, by the code of the warning that goes with it.

    A stopped turbine may not run again, and one that has only just fallen silent may be the new
    one under its old id.
    """
    idle_months = (max(grid.last_output) - np.array(grid.last_output)).astype(int)
    shares_pct, is_stopped = 100 * grid.shares * grid.is_present, idle_months >= _STOPPED_MONTHS
    return {
        "meter-stopped": float(shares_pct[is_stopped].sum()),
        "meter-share-unsure": float(shares_pct[(idle_months > 0) & ~is_stopped].sum()),
    }


def check_new_meters(grid: MeterGrid) -> Iterator[MeterFault]:
    """Put in doubt the meters that have joined too lately to be checked against the others.

    One that the register lacks may repeat older ones. Of any other, only the size is unsure.
    """
    is_new, is_running = new_meters(grid), grid.is_running
    new_share, old_share = grid.shares[is_new].sum(), grid.shares[is_running & ~is_new].sum()
    # A meter that has fallen silent is in doubt already, and a new one may be the same turbine.
    silent_share = grid.shares[grid.is_present & ~is_running].sum()
    repeated_share = np.clip(new_share - silent_share, 0, old_share)
    by_rating = grid.sizes / grid.sizes[grid.is_present].sum()
    is_rated = all(each.rated_kw for each in grid.records)
    for row in np.flatnonzero(is_new & is_running & (old_share > 0)).tolist():
        record, share = grid.records[row], grid.shares[row]
        if record.is_registered:
            doubt = max(NEW_SHARE_ERROR * share, is_rated * abs(share - by_rating[row]))
        else:
            doubt = share * repeated_share / new_share
        yield MeterFault(_share_unsure(grid, row), 100 * float(doubt), record.asset_id)


def new_meters(grid: MeterGrid) -> Bools:
    """Return whether each meter began in the last year, and has few months beside the others."""
    is_recent = (grid.net_kwh > 0).argmax(axis=1) >= max(grid.months.size - START_UP_MONTHS, 1)
    has_few = grid.shared_months.sum(axis=1) < _MIN_SHARED_MONTHS
    return np.asarray(grid.is_present & is_recent & has_few)


def _share_unsure(grid: MeterGrid, row: int) -> Limitation:
    record, is_new = grid.records[row], new_meters(grid)
    if is_new[row] and not record.is_registered and (grid.is_running & ~is_new).any():
        return limitation("meter-share-unsure/unregistered", turbine=record.asset_id)
    shared = int(grid.shared_months[row].sum())
    months = f"only {count(shared, 'month')}" if shared else "no whole month"
    return limitation("meter-share-unsure", turbine=record.asset_id, months=months)


def check_farm(grid: MeterGrid) -> Iterator[Limitation]:
    """Warn of retired, stopped or new turbines, filled-in months and estimated losses."""
    for row, each in enumerate(grid.records):
        name, last = each.asset_id, grid.last_output[row]
        shared = int(grid.shared_months[row].sum())
        if (
            not grid.is_present[row]
            and each.decommissioned is not None
            and grid.is_dismantled(each)
        ):
            yield limitation(
                "meter-left-out/retired", turbine=name, month=month(as_date(each.decommissioned))
            )
        elif not grid.is_present[row]:
            yield limitation("meter-left-out/silent", turbine=name, month=month(as_date(last)))
        elif last <= max(grid.last_output) - _STOPPED_MONTHS:
            yield limitation("meter-stopped", turbine=name, month=month(as_date(last)))
        elif shared < _MIN_SHARED_MONTHS and grid.is_present.sum() > 1:
            yield _share_unsure(grid, row)
    counted = _counted_months(grid)
    if (filled_pct := 100 * (1 - (grid.shares @ counted)[counted.any(axis=0)].mean())) >= 0.05:
        yield limitation(
            "meter-months-filled", CAUTION if filled_pct > 25 else NOTE, share=pct(filled_pct)
        )
    if short_kwh := grid.shortfall_kwh[counted].sum():
        share = pct(100 * short_kwh / (np.nansum(grid.gross_kwh[counted]) + short_kwh))
        yield limitation("estimated-losses/farm", share=share)


def ranked_turbines(
    grid: MeterGrid, gross_kwh: float, net_kwh: float, recorded: Sequence[MeterRecord] = ()
) -> tuple[RankedTurbine, ...]:
    """Rank the turbines by net energy in the last twelve months, the best first.

    `gross_kwh` and `net_kwh` are the farm's long-term energy, which is divided by their shares.
    Each turbine's energy and downtime are those that it has `recorded`, where that is given.
    """
    recent = grid.is_read & (grid.months > grid.months[-1] - 12)
    compared = recent & _counted_months(grid)
    farm_kwh = np.where(compared, grid.metered_kwh, 0).sum(axis=0)
    usual_kwh = np.outer(grid.sizes, divide(farm_kwh, grid.sizes @ compared))

    def sums(values: Floats, months: Bools = recent) -> Floats:
        return np.asarray(np.nansum(np.where(months, values, 0), axis=1))

    def above_pct(values: Floats, bases: Floats, months: Bools) -> Floats:
        below = sums(bases, months)
        return np.asarray(100 * (sums(values, months) / np.where(below > 0, below, np.nan) - 1))

    against_farm = above_pct(grid.metered_kwh, usual_kwh, compared)
    against_own = above_pct(grid.gross_kwh, grid.expected_kwh, recent & grid.shared_months)
    by_id = {each.asset_id: each for each in (*grid.records, *recorded)}
    actual = MeterGrid([by_id[each.asset_id] for each in grid.records])
    is_recent = actual.is_read & np.isin(actual.months, grid.months[-1] - np.arange(12))
    made = sums(actual.net_kwh, is_recent)
    lost = sums(actual.downtime_kwh, is_recent) + sums(grid.shortfall_kwh)
    shares = grid.shares * grid.is_present
    return tuple(
        RankedTurbine(
            turbine_id=grid.records[row].asset_id,
            rank=place if np.isfinite(against_farm[row]) else None,
            share_pct=float(100 * shares[row]),
            gross_kwh=float(gross_kwh * shares[row]),
            net_kwh=float(net_kwh * shares[row]),
            rated_kw=grid.records[row].rated_kw,
            months=int(is_recent[row].sum()),
            recent_kwh=float(made[row]),
            against_farm_pct=float(against_farm[row]),
            against_own_share_pct=float(against_own[row]),
            lost_kwh=float(lost[row]),
            last_output=as_date(grid.last_output[row]),
        )
        for place, row in enumerate(np.argsort(-against_farm, kind="stable").tolist(), 1)
    )
