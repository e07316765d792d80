"""Checks a site's meters, and tells those that give its energy from those that explain it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import TypeVar

import numpy as np

from windyield.analysis.accounts.account import AssetAccount, causes_of
from windyield.analysis.arrays import Times
from windyield.analysis.limitations import limitation
from windyield.analysis.operating.grid_meter import CommonTime, GridComparison, in_turbines_unit
from windyield.analysis.operating.grid_record import meter_with_gaps_valued
from windyield.analysis.operating.lumps import split_lumped_readings
from windyield.analysis.operating.meter_faults.corrections import correct_meters
from windyield.analysis.operating.meter_faults.counters import correct_counters
from windyield.analysis.operating.meter_faults.findings import CorrectedMeters, MeterFault
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.outages import Outages, find_outages, with_empty_months
from windyield.analysis.operating.recorded import (
    RecordedMeter,
    as_recorded,
    from_account,
    values_at,
)
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.operating.results import MeteringPoint
from windyield.analysis.scada.causes import NO_EVENT, Cause, CountsAs

Record = TypeVar("Record", bound=MeterRecord)


@dataclass(frozen=True)
class Metering:
    """What is known of a site's meters besides their whole months."""

    # By asset.
    accounts: Mapping[str, AssetAccount] = field(default_factory=dict)
    grid_meter_id: str | None = None
    # By month, where both the grid meter and the turbines have steps.
    common_time: Mapping[date, CommonTime] = field(default_factory=dict)

    def split(self, records: Sequence[Record]) -> tuple[list[Record], list[Record]]:
        """Return the records that give the site's energy, and the turbines behind a grid meter."""
        own = [each for each in records if each.asset_id == self.grid_meter_id]
        others = [each for each in records if each.asset_id != self.grid_meter_id]
        return (own, others) if own else (others, [])

    def for_records(self, records: Sequence[MeterRecord]) -> "Metering":
        """Keep only the accounts of these meters, up to their last month."""
        last = max(each.months[-1] for each in records)
        accounts = (x for each in records if (x := self.accounts.get(each.asset_id)))
        return replace(
            self, accounts={x.asset_id: x.within(x.months[x.months <= last]) for x in accounts}
        )

    def corrected(
        self, records: Sequence[MeterRecord], references: Sequence[MonthlyIndex]
    ) -> CorrectedMeters:
        """Correct the meters. A grid meter is checked apart, since it repeats the turbines."""
        if not records:
            return [], []
        meters, turbines = self.split(records)
        if meters[0].asset_id != self.grid_meter_id:
            meters, faults = correct_meters(meters, references)
            if self.grid_meter_id:
                faults.append(MeterFault(limitation("grid-meter-unread", asset=self.grid_meter_id)))
            return meters, faults
        # Whatever its file was like, it stands behind the cables.
        meter, faults = correct_counters(replace(meters[0], scada_share=0))
        if turbines:
            turbines, of_turbines = correct_meters(turbines, references)
            meter, of_unit = in_turbines_unit(meter, turbines)
            faults += [*of_turbines, *of_unit]
        meters, of_meter = correct_meters([meter], references)
        return [*meters, *turbines], [*faults, *of_meter]

    def recorded(
        self, corrected: Sequence[MeterRecord], read: Sequence[MeterRecord]
    ) -> list[RecordedMeter]:
        """Return what each of the `corrected` meters recorded, and each that has no whole month.

        `read` are the records before they were corrected.
        """
        by_id = {each.asset_id: each for each in read}
        meters = [
            as_recorded(x, by_id[x.asset_id], self.accounts.get(x.asset_id)) for x in corrected
        ]
        return meters + [
            meter
            for name, account in self.accounts.items()
            if name not in {*by_id, self.grid_meter_id} and np.isfinite(account.energy_kwh).any()
            if (meter := from_account(account)).months.size
        ]

    def point(self, meters: Sequence[MeterRecord]) -> MeteringPoint:
        """Say where the meters that give the site's energy stand."""
        if meters[0].asset_id == self.grid_meter_id:
            return "grid meter"
        return "turbines" if any(each.scada_share for each in meters) else "meter"

    def loss_accounts(
        self, recorded: Sequence[RecordedMeter], last: np.datetime64
    ) -> list[AssetAccount]:
        """Return the accounts that tell of the site's losses: the turbines', else the grid meter's.

        Each has a row for every month up to `last` in which its asset should have reported.
        """
        first = min(each.months[0] for each in recorded)
        months = np.arange(first, last + 1)
        for group in filter(None, reversed(self.split(recorded))):
            grid, usable, found = MeterGrid(group), self._usable_accounts(group), []
            for each, is_due in zip(group, grid.is_due(months, last), strict=True):
                if each.commissioned is not None:
                    is_due |= (months > each.commissioned) & (months < each.months[0])
                elif each.months[0] == grid.months[0]:
                    is_due |= months < each.months[0]
                if each.asset_id in usable:
                    found.append(with_empty_months(usable[each.asset_id], months[is_due]))
            if found:
                return found
        return []

    def _usable_accounts(self, recorded: Sequence[RecordedMeter]) -> dict[str, AssetAccount]:
        """Return the accounts that tell of losses, unless the checks have restated the readings."""
        accounts = ((self.accounts.get(each.asset_id), each) for each in recorded)
        return {x.asset_id: x for x, meter in accounts if x and _explains(x, meter)}

    def with_gaps_explained(
        self, comparison: GridComparison, recorded: Sequence[RecordedMeter]
    ) -> tuple["Metering", list[RecordedMeter], Outages]:
        """Let the grid meter and its turbines explain each other's gaps.

        Return the accounts and the `recorded` meters with that in them, and the outages found.
        """
        _, turbines = self.split(recorded)
        outages = find_outages(comparison, self._usable_accounts(turbines))
        meters = []
        for each in recorded:
            if account := outages.accounts.get(each.asset_id):
                account = account.within(np.union1d(each.months, outages.months))
                plain = replace(each, covered={})
                whole = MeterRecord(**{x.name: getattr(plain, x.name) for x in fields(MeterRecord)})
                meters.append(as_recorded(whole, whole, account))
            elif each.asset_id == self.grid_meter_id:
                meters.append(meter_with_gaps_valued(comparison, turbines))
            else:
                meters.append(each)
        return replace(self, accounts={**self.accounts, **outages.accounts}), meters, outages

    def comparison(
        self,
        corrected: Sequence[MeterRecord],
        recorded: Sequence[RecordedMeter],
        references: Sequence[MonthlyIndex],
    ) -> GridComparison:
        """Set the grid meter beside its turbines. Both must be among the records."""
        split = [split_lumped_readings(each, references) for each in corrected]
        (meter,), turbines = self.split([each for each, _ in split])
        (recorded_meter,), recorded_turbines = self.split(recorded)
        return GridComparison(
            meter=meter,
            turbines=MeterGrid(turbines),
            recorded_meter=recorded_meter,
            recorded_turbines=MeterGrid(recorded_turbines),
            common_time=self.common_time,
            lumped_months=np.concatenate([x.months[is_lumped] for x, is_lumped in split]),
        )


def _explains(account: AssetAccount, recorded: RecordedMeter) -> bool:
    """Return whether an account tells of any loss, and has the energies of the checked meter."""
    booked_kwh = values_at(recorded.months, account.months, account.energy_kwh)
    is_same = np.isclose(booked_kwh, recorded.net_kwh, rtol=0.01) | np.isnan(booked_kwh)
    return bool(is_same.all() and np.isfinite([account.lost_kwh, account.stopped_h]).any())


def logged_causes(accounts: Sequence[AssetAccount], months: Times) -> tuple[Cause, ...]:
    """Return the causes of downtime and curtailment, the costliest first, if any is logged."""
    causes = [each for each in causes_of(accounts, months) if each.counts_as != CountsAs.BY_DESIGN]
    return tuple(causes) if any(NO_EVENT not in each.cause for each in causes) else ()
