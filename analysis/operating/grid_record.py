"""Completes a grid meter's record with what its turbines show: the gaps, and the losses."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.operating.grid_meter import GridComparison
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.recorded import RecordedMeter, by_meter, values_at
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.scada.findings import Kind

_GAP_KINDS = (Kind.OWN_GAP, Kind.SHARED_GAP, Kind.EARLY_END)


def meter_with_gaps_valued(
    pair: GridComparison, turbines: Sequence[RecordedMeter]
) -> RecordedMeter:
    """Return the meter as recorded, with its gaps valued by the turbines.

    Where they have no whole month either, their own estimates of their gaps count.
    """
    meter = pair.recorded_meter
    gaps_kwh = dict(meter.unrecorded_kwh)
    for when, metered_kwh in zip(meter.months, meter.net_kwh.tolist(), strict=True):
        if (month := when.item()) in pair.unmetered_kwh:
            gaps_kwh[month] = pair.unmetered_kwh[month]
        elif when not in pair.months:
            due = list(compress(turbines, pair.recorded_turbines.is_due(when[None], when).ravel()))
            possible_kwh = by_meter(when[None], due).sum() + sum(
                x.unrecorded_kwh.get(month, np.nan if month in x.covered else 0) for x in due
            )
            if possible_kwh > 0:
                gaps_kwh[month] = max(pair.ratio * float(possible_kwh) - metered_kwh, 0)
    return replace(meter, unrecorded_kwh=gaps_kwh)


def joined_record(
    pair: GridComparison, recorded: Sequence[RecordedMeter], outage_months: Times
) -> MeterRecord:
    """Return the meter's energy with the turbines' losses, restated for today's turbines.

    In a month that the meter lacks, the turbines stand in for it. Their `recorded` losses
    count where they have no whole month, and in the months with an outage in a gap.
    """
    grid, farm, meter, changes = pair.turbines, pair.farm, pair.meter, pair.changes
    by_id = {each.asset_id: each for each in recorded}
    actual = MeterGrid([by_id[each.asset_id] for each in grid.records])
    is_outage, has_meter = np.isin(pair.months, outage_months), pair.has_whole_reading
    is_whole = np.isfinite(by_meter(pair.months, grid.records)) & ~is_outage

    def of_todays(whole: Floats | Bools, partial: Floats | Bools) -> Floats:
        """Sum a quantity over the counted turbines, from their whole months if they have any."""
        whole, partial = (
            np.array([values_at(pair.months, each.months, row) for row in values])
            for each, values in ((grid, whole), (actual, partial))
        )
        return np.asarray(np.nansum(np.where(is_whole, whole, partial) * changes.is_counted, 0))

    net_kwh = pair.delivered_kwh - pair.turbine_ratio * changes.apart_kwh
    by_turbines_kwh = pair.ratio * pair.values_of(farm) * changes.share
    lost_kwh = of_todays(np.nan_to_num(grid.downtime_kwh) + grid.shortfall_kwh, actual.downtime_kwh)
    # What the meter shows was not lost, whatever a gap or a fault of the turbines suggests.
    is_unsure = (~pair.is_whole | (pair.surplus_kwh > 0)) & ~is_outage
    lost_kwh = (lost_kwh - is_unsure * np.fmax(net_kwh - by_turbines_kwh, 0)).clip(0)
    curtailed_kwh = of_todays(grid.curtailed_kwh, actual.curtailed_kwh)
    icing_kwh = of_todays(grid.icing_kwh, actual.icing_kwh)
    gross_kwh = net_kwh + lost_kwh + curtailed_kwh + icing_kwh
    gross_kwh[(np.isnan(pair.values_of(farm, "gross_kwh")) & ~is_outage) | (gross_kwh <= 0)] = (
        np.nan
    )
    reporting = of_todays(
        grid.is_reported, actual.is_reported & np.isin(actual.months, outage_months)
    )
    due = changes.is_counted.sum(axis=0)
    has_own = pair.values_of(meter, "downtime_reported") == 1
    takes_own = has_meter & (np.isnan(gross_kwh) | (has_own & (reporting == 0)))
    own_gross_kwh = pair.values_of(meter, "gross_kwh") - pair.turbine_ratio * changes.apart_kwh
    explained = set(outage_months.tolist())
    rated_kw = meter.rated_kw or (farm.rated_kw if pair.is_same_plant else None)
    joined = replace(
        farm,
        asset_id=meter.asset_id,
        months=pair.months,
        net_kwh=net_kwh,
        gross_kwh=np.where(takes_own, own_gross_kwh, gross_kwh),
        curtailed_kwh=np.where(takes_own, pair.values_of(meter, "curtailed_kwh"), curtailed_kwh),
        icing_kwh=np.where(takes_own, pair.values_of(meter, "icing_kwh"), icing_kwh),
        downtime_reported=np.where(takes_own, has_own, reporting >= due.clip(1)),
        commissioned=farm.commissioned if meter.commissioned is None else meter.commissioned,
        rated_kw=rated_kw,
        turbines=max(round((farm.turbines or 1) * (1 if pair.is_same_plant else pair.ratio)), 1),
        covered=meter.covered,
        estimated_for=farm.asset_id,
        findings=tuple(
            x for x in farm.findings if x.month not in explained or x.kind not in _GAP_KINDS
        ),
        scada_share=0,
    )
    return joined.scaled(1 / changes.share)
