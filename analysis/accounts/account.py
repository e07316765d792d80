"""An asset's energy account, as reports read it."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.scada.causes import Cause, MonthlyCause, rank_causes
from windyield.analysis.scada.findings import ScadaFinding


@dataclass(frozen=True, kw_only=True)
class AssetAccount:
    """An asset's rows of the view `energy_accounts`, in order of time.

    Partly covered months are included, with the energy that was recorded in them.
    """

    asset_id: str
    months: Times
    # The length of each month on the owner's clock.
    hours: Floats
    # The part of `hours` in service by the register, and at least the time with records.
    service_h: Floats
    # As recorded, and never scaled up. NaN if the month has no reading.
    energy_kwh: Floats
    # To stops and derating, excused or not. NaN if nothing tells of the month's losses.
    lost_kwh: Floats
    # The part of `lost_kwh` that the contract excuses.
    excused_kwh: Floats
    curtailed_kwh: Floats
    # To storms and regular limits, such as a noise mode. It is no loss.
    by_design_kwh: Floats
    # What the wind could have given where records are missing or set aside. Always an estimate,
    # and NaN if under a tenth of the month is known.
    unrecorded_kwh: Floats
    # The part of `unrecorded_kwh` in which the turbine most likely stood still, and its time.
    likely_outage_kwh: Floats
    likely_outage_h: Floats
    # The share of the month that `energy_kwh` covers.
    coverage_pct: Floats
    # The time without records in which the log has a stop. Its energy is in `lost_kwh`.
    logged_outage_h: Floats
    # The time in which it is known whether the asset was available.
    known_h: Floats
    # NaN if unknown. Curtailment is not in it.
    stopped_h: Floats
    excused_h: Floats
    # For how long in this month a turbine had stood at its last record; 0 without SCADA.
    standing_h: Floats
    # The time from the month's last SCADA record or meter step to its end.
    tail_h: Floats
    # Whether `energy_kwh` is the sum of checked SCADA records, and not a meter's reading.
    energy_is_scada: Bools
    # Whether `lost_kwh` comes from SCADA records, or from a status log beside a meter.
    losses_are_scada: Bools
    losses_are_logged: Bools
    # Whether a file gave `lost_kwh` as an energy. Otherwise it is an estimate.
    losses_are_reported: Bools
    # The IEC 61400-26 categories that do not lower its availability.
    excused: tuple[str, ...]
    causes: tuple[MonthlyCause, ...] = ()
    findings: tuple[ScadaFinding, ...] = ()

    def within(self, months: Times) -> "AssetAccount":
        """Return the account of those of `months` that it has."""
        keep = np.isin(self.months, months)
        columns = ((each.name, getattr(self, each.name)) for each in fields(self))
        kept: dict[str, Any] = {
            name: values[keep] for name, values in columns if isinstance(values, np.ndarray)
        }
        wanted = set(self.months[keep].tolist())
        return replace(
            self,
            **kept,
            causes=tuple(each for each in self.causes if each.month in wanted),
            findings=tuple(each for each in self.findings if each.month in wanted),
        )


def causes_of(accounts: Iterable[AssetAccount], months: Times) -> tuple[Cause, ...]:
    """Sum the causes of these assets in these months, the largest loss first."""
    return rank_causes(x for each in accounts for x in each.within(months).causes)
