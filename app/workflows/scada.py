"""The `scada` command: turbines' power curves, stops and availability, from their own records."""

from collections.abc import Sequence

from windyield import sql
from windyield.analysis.limitations import limitation, with_limitations
from windyield.analysis.scada.findings import turbines_named
from windyield.analysis.scada.results import ScadaResult
from windyield.analysis.scada.study import EmptyPeriodError, study_scada
from windyield.common.errors import WindyieldError
from windyield.etl.words import quote_list
from windyield.inputs.accounts import read_scada_months
from windyield.inputs.names import require_known
from windyield.inputs.provenance import source_loads
from windyield.inputs.scada import read_fleet
from windyield.settings.periods import DateInput, parse_bounds
from windyield.workspace import File, Workspace

_REMEDY = "Load a table with its wind speed and power, by the hour or finer, and pass no --kind."
_UNMATCHED_EVENTS = (
    "SELECT DISTINCT asset_id FROM events ANTI JOIN derived.production USING (asset_id) ORDER BY 1"
)


def scada(
    space: Workspace, assets: Sequence[str], start: DateInput, end: DateInput, pdf: File
) -> ScadaResult:
    """Study the named turbines, or all that have SCADA, and write the PDF if it is asked for."""
    period = parse_bounds(start, end)
    with space.read() as db:
        fleet = read_fleet(db)
        known = fleet.positions
        names = list(dict.fromkeys(assets or known))
        if not names:
            raise WindyieldError(f"No turbine has SCADA. {_REMEDY}")
        for name in names:
            require_known(name, known, "turbine with SCADA named", _REMEDY)
        try:
            result = study_scada(fleet, names, *period, read_scada_months(db, names))
        except EmptyPeriodError as error:
            raise WindyieldError(f"{error}: change --from or --to.") from None
        if unmatched := db.column(_UNMATCHED_EVENTS):
            warning = limitation("unmatched-events", assets=turbines_named(unmatched), hint="")
            result = with_limitations(result, [warning])
        if db.value("FROM internal.event_rules SELECT count(*)") and (
            unused := db.column(sql.query("unused_event_rules"))
        ):
            warning = limitation("unused-event-categories", keys=quote_list(unused, 5))
            result = with_limitations(result, [warning])
        consulted = fleet.consulted(names) if pdf else []
        inputs = source_loads(db, stations=consulted, assets=consulted) if pdf else []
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
