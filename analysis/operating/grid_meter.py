"""Compares a site's grid meter with its turbines, month by month."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import compress

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times, divide
from windyield.analysis.limitations import SERIOUS, limitation, severity_for
from windyield.analysis.operating.farm import farm_record
from windyield.analysis.operating.losses import GENERIC_ELECTRICAL_PCT
from windyield.analysis.operating.meter_faults.findings import MeterFault
from windyield.analysis.operating.meter_faults.units import UNITS, converted
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.recorded import RecordedMeter, by_meter, unit_factors, values_at
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.operating.results import ElectricalMonth, GridMeterResult
from windyield.analysis.operating.turbine_changes import TurbineChanges, turbine_changes
from windyield.analysis.scada.findings import turbines_named
from windyield.analysis.statistics import median
from windyield.common.wording import count, months_named, num, pct

# The meter over the turbines' sum: less the cables' loss, within the turbines' own error.
_USUAL_RATIOS = (0.93, 1.015)
# A month disagrees if it is this far from the usual ratio, in shares of its own energy or of a
# usual month's, whichever is larger.
_MONTH_TOLERANCE = 0.03
# The least coverage at which a month's totals are compared, and the least common time of steps.
_WHOLE_COVERAGE, _MIN_COMMON_SHARE = 0.99, 0.25
# Turbines that made less than this share of a usual month say little about a ratio.
_IDLE_SHARE = 0.1
# Turbines of one farm are within this share of their mean.
_COUNT_TOLERANCE = 0.15


@dataclass(frozen=True)
class CommonTime:
    """A month's energy in the time that the grid meter and all `turbines` have recorded."""

    turbines: int
    share: float
    turbines_kwh: float
    meter_kwh: float


def in_turbines_unit(
    meter: MeterRecord, turbines: Sequence[MeterRecord]
) -> tuple[MeterRecord, list[MeterFault]]:
    """Convert the grid meter's readings that are a power of 1,000 from the turbines' energy."""
    farm = farm_record(MeterGrid(turbines))
    usual_kwh = median(farm.net_kwh)
    farm_kwh = values_at(meter.months, farm.months, farm.net_kwh)
    if np.isnan(farm_kwh).all():
        factors = unit_factors(
            np.full(farm_kwh.size, median(meter.net_kwh)), np.full(farm_kwh.size, usual_kwh)
        )
    else:
        factors = unit_factors(
            meter.net_kwh, np.where(farm_kwh > _IDLE_SHARE * usual_kwh, farm_kwh, np.nan)
        )
        # A meter that failed for most of a month is low too, but by no round factor.
        is_low = meter.net_kwh * factors < farm_kwh / 2
        factors[(is_low | (meter.net_kwh * factors > 10 * farm_kwh)) & (farm_kwh > 0)] = 1
    faults = []
    for power, unit in UNITS.items():
        if months := meter.months[np.isclose(factors * 1000.0**power, 1)].tolist():
            warning = limitation(
                "meter-unit", asset=meter.asset_id, months=months_named(months), unit=unit
            )
            faults.append(MeterFault(warning))
    return replace(converted(meter, factors), unit_is_assumed=False) if faults else meter, faults


@dataclass(frozen=True, kw_only=True)
class GridComparison:
    """A grid meter beside its turbines. Arrays have a value for each of `months`.

    `meter` and `turbines` hold whole months, and the `recorded` ones have nothing added for gaps.
    """

    meter: MeterRecord
    turbines: MeterGrid
    recorded_meter: RecordedMeter
    recorded_turbines: MeterGrid
    common_time: Mapping[date, CommonTime]
    # Those in which either has only a share of a reading for several months.
    lumped_months: Times

    @cached_property
    def months(self) -> Times:
        """The months that either has whole."""
        return np.union1d(self.meter.months, self.farm.months)

    @cached_property
    def farm(self) -> MeterRecord:
        """The turbines as one record, in which the others make up for one that is missing."""
        return farm_record(self.turbines)

    def values_of(self, record: MeterRecord, name: str = "net_kwh") -> Floats:
        return values_at(self.months, record.months, getattr(record, name))

    def _turbines_sum(self, values: Floats | Bools, grid: MeterGrid | None = None) -> Floats:
        """Sum over the turbines, with NaN for a month in which none has a reading."""
        grid = grid or self.turbines
        has_reading = grid.is_read.any(axis=0)
        return values_at(
            self.months, grid.months[has_reading], np.nansum(values, axis=0)[has_reading]
        )

    @cached_property
    def is_due(self) -> Bools:
        """Whether each turbine should have a reading. One with no date is taken to be built."""
        grid = self.recorded_turbines
        is_due = grid.is_due(self.months, grid.months[-1])
        for row, each in zip(is_due, grid.records, strict=True):
            built = self.months[0] if each.commissioned is None else each.commissioned + 1
            row |= (self.months >= built) & (self.months < each.months[0])
        return is_due

    def _has_gaps(self, record: MeterRecord) -> Bools:
        """Return whether a record lacks each month, or more than a few of its steps."""
        coverage = np.array([record.covered.get(each, 1) for each in self.months.tolist()])
        return np.asarray(~np.isin(self.months, record.months) | (coverage < _WHOLE_COVERAGE))

    @cached_property
    def _turbines_with_gaps(self) -> Bools:
        return self.is_due & [self._has_gaps(each) for each in self.recorded_turbines.records]

    @cached_property
    def is_whole(self) -> Bools:
        """Whether every turbine has a reading, and their records have next to no gaps."""
        return np.asarray(~self._turbines_with_gaps.any(axis=0))

    @cached_property
    def has_whole_reading(self) -> Bools:
        """Whether the meter has the month, and the turbines cannot fill its gaps any better."""
        is_filled = self._has_gaps(self.meter) & np.isfinite(self.values_of(self.farm))
        return np.asarray(np.isin(self.months, self.meter.months) & ~is_filled)

    @cached_property
    def whole_reading_kwh(self) -> Floats:
        """The meter's energy in the months that have a whole reading of their own; else NaN."""
        is_own = ~self._has_gaps(self.meter) & ~np.isin(self.months, self.lumped_months)
        return np.where(is_own, self.values_of(self.meter), np.nan)

    @cached_property
    def _compared(self) -> Floats:
        """The turbines' and the meter's energy over the same time, and that share of the month."""
        grid = self.recorded_turbines
        recorded_kwh = np.array(
            [self._turbines_sum(grid.net_kwh, grid), self.values_of(self.recorded_meter)]
        )
        by_id = {each.asset_id: each for each in self.turbines.records}
        each_kwh = by_meter(self.months, [by_id.get(x.asset_id, x) for x in grid.records])
        # A turbine's first or last month in service is no whole month.
        each_kwh = np.where(np.isnan(each_kwh), by_meter(self.months, grid.records), each_kwh)
        whole_kwh = np.nansum(each_kwh, axis=0), self.values_of(self.meter)
        is_whole = self.is_whole & ~np.isin(self.months, self.lumped_months)
        found = np.where(is_whole, [*whole_kwh, np.ones(self.months.size)], np.nan)
        for at, month in enumerate(self.months.tolist()):
            common = self.common_time.get(month)
            if (
                common
                and common.turbines == self.is_due[:, at].sum()
                and common.share >= _MIN_COMMON_SHARE
            ):
                # The steps are in the unit that they were loaded in.
                pair_kwh = np.array([common.turbines_kwh, common.meter_kwh])
                found[:, at] = *pair_kwh * unit_factors(pair_kwh, recorded_kwh[:, at]), common.share
        return np.where(np.isfinite(found).all(axis=0) & (found[0] > 0), found, np.nan)

    @cached_property
    def ratio(self) -> float:
        """The meter's usual share of the turbines' energy, or a generic one if none shows it."""
        farm_kwh = self.values_of(self.farm)
        is_running = farm_kwh > _IDLE_SHARE * median(self.farm.net_kwh)
        pairs = (self._compared[:2], (farm_kwh, self.values_of(self.meter)))
        for turbines_kwh, meter_kwh in pairs:
            if (is_known := is_running & np.isfinite(turbines_kwh) & (meter_kwh > 0)).any():
                return median(meter_kwh[is_known] / turbines_kwh[is_known])
        return 1 - GENERIC_ELECTRICAL_PCT / 100

    @property
    def is_same_plant(self) -> bool:
        """Whether an electrical loss explains the usual difference between meter and turbines."""
        return _USUAL_RATIOS[0] <= self.ratio <= _USUAL_RATIOS[1]

    @cached_property
    def surplus_kwh(self) -> Floats:
        """How far the meter is above its usual share in each month that disagrees; else 0."""
        turbines_kwh, meter_kwh, share = self._compared
        surplus_kwh = meter_kwh - self.ratio * turbines_kwh
        allowed_kwh = _MONTH_TOLERANCE * np.fmax(turbines_kwh, share * median(self.farm.net_kwh))
        return np.where((abs(surplus_kwh) > allowed_kwh) & self.is_same_plant, surplus_kwh, 0)

    @property
    def stand_in_months(self) -> list[date]:
        """The months that only the turbines have whole."""
        return list(self.months[~self.has_whole_reading].tolist())

    @cached_property
    def turbine_ratio(self) -> float:
        """The share of a listed turbine's energy that reaches the meter."""
        return min(self.ratio, _USUAL_RATIOS[1])

    @cached_property
    def changes(self) -> TurbineChanges:
        """How each month's turbines differ from today's."""
        return turbine_changes(
            self.months,
            divide(self.values_of(self.meter), self.values_of(self.farm)),
            self.turbines,
            self.recorded_turbines,
            self.ratio / self.turbine_ratio - 1,
        )

    @cached_property
    def delivered_kwh(self) -> Floats:
        """Each month's whole energy at the meter: its reading, or else what the turbines show.

        They count at the month's own ratio where that is measured and agrees, else at the usual.
        """
        turbines_kwh, meter_kwh, share = self._compared
        is_measured = np.isfinite(share) & (self.surplus_kwh == 0) & self.is_same_plant
        ratios = np.where(is_measured, meter_kwh / turbines_kwh / self.ratio, 1)
        shown_kwh = ratios * (
            self.ratio * self.changes.share * self.values_of(self.farm)
            + self.turbine_ratio * self.changes.apart_kwh
        )
        shown_kwh = np.fmax(shown_kwh, self.values_of(self.recorded_meter))
        return np.where(self.has_whole_reading, self.values_of(self.meter), shown_kwh)

    @cached_property
    def unmetered_kwh(self) -> dict[date, float]:
        """What the turbines show that the meter has not recorded, in `stand_in_months`."""
        lacking_kwh = self.delivered_kwh - np.nan_to_num(self.values_of(self.recorded_meter))
        lacking_kwh = lacking_kwh[~self.has_whole_reading]
        return dict(zip(self.stand_in_months, lacking_kwh.tolist(), strict=True))

    def result(self) -> GridMeterResult:
        """Return the electrical loss of each month, and of the last twelve that both have."""
        turbines_kwh, meter_kwh, share = self._compared
        agrees = (self.surplus_kwh == 0) & self.is_same_plant
        grid = self.recorded_turbines
        names = [each.asset_id for each in (self.meter, *grid.records)]
        has_gaps = np.vstack([self._has_gaps(self.recorded_meter), self._turbines_with_gaps])
        columns = (
            self.months,
            self._turbines_sum(grid.net_kwh, grid),
            self.values_of(self.recorded_meter),
            100 * np.nan_to_num(share),
            100 * (1 - meter_kwh / turbines_kwh),
            ~agrees & np.isfinite(share),
            np.array([turbines_named(list(compress(names, each))) for each in has_gaps.T]),
        )
        rows = zip(*(each.tolist() for each in columns), strict=True)
        recent = np.flatnonzero(agrees & np.isfinite(share))[-12:]
        ratio = meter_kwh[recent].sum() / turbines_kwh[recent].sum() if recent.size else np.nan
        return GridMeterResult(
            self.meter.asset_id,
            float(100 * (1 - ratio)),
            recent.size,
            self.is_same_plant,
            tuple(ElectricalMonth(*row) for row in rows),
        )

    def faults(self, site_turbines: int | None) -> Iterator[MeterFault]:
        """Warn where meter and turbines disagree, and of the months that the meter lacks.

        What the meter has above the turbines may not be the site's, so the P90 allows for that,
        unless `site_turbines`, the site's own count, explains it.
        """
        name, listed = self.meter.asset_id, self.farm.turbines or 1
        facts = {"asset": name, "turbines": count(listed, "turbine")}
        if self.ratio < _USUAL_RATIOS[0]:
            yield MeterFault(
                limitation("grid-meter-disagrees/low", **facts, share=pct(100 * self.ratio, 0))
            )
        elif not self.is_same_plant:
            expected = (site_turbines or listed) / listed
            if expected > 1 and abs(self.ratio / expected - 1) < _COUNT_TOLERANCE:
                yield MeterFault(limitation("grid-meter-turbines", **facts, all=site_turbines))
            else:
                doubt_pct = 100 - (100 - GENERIC_ELECTRICAL_PCT) / self.ratio
                warning = limitation(
                    "grid-meter-disagrees/high",
                    severity_for(doubt_pct, 0, 5),
                    **facts,
                    times=num(self.ratio, 2),
                )
                yield MeterFault(warning, doubt_pct)
        if months := self.months[self.surplus_kwh != 0].tolist():
            turbines_kwh, meter_kwh, share = self._compared
            # The newest reading is the one that is about to be invoiced.
            is_newest = months[-1] == self.meter.months[-1].item()
            worst = abs(self.surplus_kwh).argmax()
            shares_pct = 100 * np.nan_to_num(self.surplus_kwh / share) / self.meter.net_kwh.sum()
            warning = limitation(
                "grid-meter-disagrees",
                SERIOUS if is_newest else severity_for(float(abs(shares_pct).sum()), 0, 2),
                asset=name,
                months=months_named(months),
                share=pct(100 * meter_kwh[worst] / turbines_kwh[worst], 0),
                usual=pct(100 * self.ratio, 0),
            )
            yield MeterFault(warning, float(shares_pct.clip(0).sum()))
        if months := self.stand_in_months:
            has_common = len(months) < self.farm.months.size
            yield MeterFault(
                limitation(
                    "grid-meter-filled" if has_common else "grid-meter-filled/generic",
                    asset=name,
                    months=months_named(months),
                    share=pct(100 * self.ratio),
                )
            )
