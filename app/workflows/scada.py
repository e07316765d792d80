"""`scada`: turbines' power curves, stops and availability, from their own records."""

from collections.abc import Sequence

import numpy as np

from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.results import ScadaResult
from windyield.analysis.scada.states import judge
from windyield.analysis.scada.study import Judged, study
from windyield.common.errors import WindyieldError
from windyield.common.wording import day
from windyield.inputs.names import require_known
from windyield.inputs.provenance import loads_behind
from windyield.inputs.scada import read_scada, scada_turbines
from windyield.settings.periods import Bounds, When, bounds
from windyield.workspace import File, Workspace

_REMEDY = "Load a table with its wind speed and power, by the hour or finer, and pass no --kind."


def scada(
    space: Workspace, assets: Sequence[str], start: When, end: When, pdf: File
) -> ScadaResult:
    period = bounds(start, end)
    with space.read() as db:
        known = scada_turbines(db)
        names = list(dict.fromkeys(assets or known))
        if not names:
            raise WindyieldError(f"No turbine has SCADA. {_REMEDY}")
        for name in names:
            require_known(name, known, "turbine with SCADA named", _REMEDY)
        result = study([_judged(read_scada(db, known[name]), period) for name in names])
        inputs = loads_behind(db, stations=names, assets=names) if pdf else []
    if pdf:
        from windyield.outputs.pdf import publish

        settings = {"from": start, "to": end}
        publish(
            "scada.html",
            result,
            pdf,
            space.settings.report,
            space.path,
            inputs=inputs,
            settings=settings,
        )
    return result


def _judged(records: TurbineRecords, period: Bounds) -> Judged:
    name, times = records.asset_id, records.times
    if (states := judge(records)) is None:
        raise WindyieldError(
            f"Turbine {name} has too few records with both output and a good wind speed to give a "
            "power curve. Load more, or leave it out."
        )
    chosen = (times >= np.datetime64(period[0])) & (times < np.datetime64(period[1]))
    if not chosen.any():
        raise WindyieldError(
            f"Turbine {name} has no records in this period. They run from {day(times[0].item())} "
            f"to {day(times[-1].item())}: change --from or --to, or leave it out."
        )
    return Judged(records, states, chosen)
