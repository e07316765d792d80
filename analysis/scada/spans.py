"""Name the turbines whose records begin after the others' or end before them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from windyield.analysis.scada.findings import Kind, ScadaFinding
from windyield.analysis.scada.sums import ClassifiedTurbine, StudyPeriod

_LEAST_H = 24


def find_short_records(
    turbines: Sequence[ClassifiedTurbine], period: StudyPeriod
) -> Iterator[ScadaFinding]:
    """Yield the parts of the period before each turbine's first record, and after its last.

    Time that the register puts outside its service is left out. It may not have been in service in
    the rest either, so that energy is in no sum. It is the turbine's mean, scaled by how the others
    did then against the time that they share with it.
    """
    for each in turbines:
        own, others = StudyPeriod.of([each]), [x for x in turbines if x is not each]
        first, last = (np.datetime64(x, "D") for x in each.records.service)
        for kind, missing in (
            (
                Kind.LATE_START,
                replace(period, start=np.fmax(period.start, first + 1), end=own.start),
            ),
            (Kind.EARLY_END, replace(period, start=own.end, end=np.fmin(period.end, last))),
        ):
            if missing.hours < _LEAST_H:
                continue
            means_kw = np.array([[_mean_kw(x, missing), _mean_kw(x, own)] for x in others])
            then_kw, shared_kw = means_kw[(means_kw > 0).all(axis=1)].sum(axis=0)
            ratio = then_kw / shared_kw if shared_kw else 1
            yield ScadaFinding(
                kind=kind,
                asset_id=each.records.asset_id,
                first_utc=missing.start.astype("datetime64[s]").item(),
                last_utc=(missing.end.astype("datetime64[s]") - 1).item(),
                hours=missing.hours,
                energy_kwh=float(ratio * _mean_kw(each, own) * missing.hours),
                share_pct=100 * missing.hours / period.hours,
            )


def _mean_kw(turbine: ClassifiedTurbine, period: StudyPeriod) -> float:
    """Return the mean power that a turbine could give in a period, or 0 if it has no steps then."""
    first, end = turbine.records.times.searchsorted([period.start, period.end])
    kwh = turbine.checked.possible_kwh[first:end]
    return float(kwh.mean()) / turbine.records.hours if kwh.size else 0
