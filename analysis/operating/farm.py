"""Makes one record of a farm's meters, as if today's turbines had always run; and ranks them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.limitations import CAUTION, NOTE, Limitation, limitation
from windyield.analysis.months import as_date
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.records import MeterRecord
from windyield.common.wording import count, listed, month, pct

_SURE_MONTHS, _STOPPED_MONTHS = 6, 3


@dataclass(frozen=True)
class RankedTurbine:
    """`gross_kwh` and `net_kwh` are its share of the long term.

    The rest is of the last 12 months.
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
    # Net energy for each kW, if all ratings are known, against the farm's in the same months.
    against_farm_pct: float
    # Gross energy of its normal months, against its share of the whole record.
    against_own_share_pct: float
    lost_kwh: float
    last_output: date


def _counted(grid: MeterGrid) -> Bools:
    present = grid.is_read & grid.is_present[:, None]
    # Where all are starting, the start-up is the farm's, and is judged against the wind.
    return np.asarray(present & (~grid.is_starting | ~(present & ~grid.is_starting).any(axis=0)))


def farm_record(grid: MeterGrid) -> MeterRecord:
    counted = _counted(grid)
    kept = counted.any(axis=0)

    def whole_farm(values_kwh: Floats) -> Floats:
        return np.asarray(
            np.where(counted, values_kwh, 0).sum(axis=0)[kept] / (grid.shares @ counted)[kept]
        )

    made_kwh = np.fmax(grid.gross_kwh, grid.net_kwh + grid.curtailed_kwh)
    is_known = (counted & np.isfinite(grid.gross_kwh))[:, kept].any(axis=0)
    present = [each for each, stands in zip(grid.records, grid.is_present, strict=True) if stands]
    began = [each.commissioned for each in present]
    ratings = [each.rated_kw or 0 for each in present]
    sources = {each.estimated_from for each in present} | {
        "the other turbines" * bool(grid.shortfall_kwh[counted].any())
    }
    return MeterRecord(
        listed(each.asset_id for each in present)
        if len(present) <= 3
        else f"{present[0].asset_id} and {len(present) - 1} others",
        grid.months[kept],
        whole_farm(grid.net_kwh),
        np.where(is_known, whole_farm(made_kwh + grid.shortfall_kwh), np.nan),
        whole_farm(grid.curtailed_kwh),
        whole_farm(grid.icing_kwh),
        np.asarray((grid.is_reported | ~counted)[:, kept].all(axis=0)),
        None if None in began else min(each for each in began if each is not None),
        sum(ratings) if all(ratings) else None,
        sum(each.turbines or 1 for each in present),
        covered={
            when: min(x.covered.get(when, 1) for x in present)
            for each in present
            for when in each.covered
        },
        estimated_from=listed(sorted(sources - {""})),
    )


def check_farm(grid: MeterGrid) -> Iterator[Limitation]:
    for row, each in enumerate(grid.records):
        name, last, shared = (
            each.asset_id,
            grid.last_output[row],
            int(grid.shared_months[row].sum()),
        )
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
        elif shared < _SURE_MONTHS and grid.is_present.sum() > 1:
            yield limitation("meter-share-unsure", turbine=name, months=count(shared, "month"))
    counted = _counted(grid)
    if (filled_pct := 100 * (1 - (grid.shares @ counted)[counted.any(axis=0)].mean())) >= 0.05:
        yield limitation(
            "meter-months-filled", CAUTION if filled_pct > 25 else NOTE, share=pct(filled_pct)
        )
    if short_kwh := grid.shortfall_kwh[counted].sum():
        share = pct(100 * short_kwh / (np.nansum(grid.gross_kwh[counted]) + short_kwh))
        yield limitation("estimated-losses/farm", share=share)


def ranked_turbines(grid: MeterGrid, gross_kwh: float, net_kwh: float) -> tuple[RankedTurbine, ...]:
    """The best first."""
    recent = grid.is_read & (grid.months > grid.months[-1] - 12)
    ratings = [each.rated_kw for each in grid.records]
    sizes = np.array(ratings if all(ratings) else np.ones(len(ratings)), np.float64)
    compared = recent & _counted(grid)
    usual_kwh = np.outer(
        sizes, np.where(compared, grid.net_kwh, 0).sum(axis=0) / (sizes @ compared).clip(1e-9)
    )

    def sums(values: Floats, months: Bools = recent) -> Floats:
        return np.asarray(np.nansum(np.where(months, values, 0), axis=1))

    def above_pct(values: Floats, bases: Floats, months: Bools) -> Floats:
        below = sums(bases, months)
        return np.asarray(100 * (sums(values, months) / np.where(below > 0, below, np.nan) - 1))

    against_farm = above_pct(grid.net_kwh, usual_kwh, compared)
    against_own = above_pct(grid.gross_kwh, grid.expected_kwh, recent & grid.shared_months)
    made, lost = sums(grid.net_kwh), sums(grid.downtime_kwh) + sums(grid.shortfall_kwh)
    shares = grid.shares * grid.is_present
    return tuple(
        RankedTurbine(
            grid.records[row].asset_id,
            place if np.isfinite(against_farm[row]) else None,
            float(100 * shares[row]),
            float(gross_kwh * shares[row]),
            float(net_kwh * shares[row]),
            ratings[row],
            int(recent[row].sum()),
            float(made[row]),
            float(against_farm[row]),
            float(against_own[row]),
            float(lost[row]),
            as_date(grid.last_output[row]),
        )
        for place, row in enumerate(np.argsort(-against_farm, kind="stable").tolist(), 1)
    )
