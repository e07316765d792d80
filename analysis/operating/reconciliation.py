"""Explains the difference between the published LTM regression's gross energy and the P50."""

import numpy as np

from windyield.analysis.operating.results import OperatingResult, PublishedFigure, Step
from windyield.common.wording import count, listed, num


def reconcile_with_gaep(
    result: OperatingResult, gaep_kwh: float, ltm_periods: int, r2: float
) -> PublishedFigure:
    """Split the difference between `gaep_kwh` and the P50 into steps, one change of method each.

    `gaep_kwh`, `ltm_periods` and `r2` are those of the LTM regression on the first reference.
    Steps that change nothing are left out.
    """
    first, *others = result.references
    single_months = "A regression on single months, in place of overlapping years"
    if any(step.is_lasting for step in result.output_steps):
        single_months += ", at the present level of output"
    degradation = next(loss for loss in result.losses if loss.category == "turbine_performance")
    stages = {
        single_months: first.gross_all_years_kwh,
        f"{num(first.years)} years' wind, in place of all there is": first.gross_kwh,
        f"The mean with {count(len(others), 'more reference')} "
        f"({listed(each.label for each in others)})": result.gross_kwh,
        "Downtime and other losses, which a gross figure leaves out": (
            result.p50_kwh / (1 - degradation.loss_pct / 100)
        ),
        "Degradation up to the year after the record": result.p50_kwh,
    }
    changes = np.diff([gaep_kwh, *stages.values()])
    steps = tuple(
        Step(reason, float(change))
        for reason, change in zip(stages, changes, strict=True)
        if abs(change) > 1e-9 * result.gross_kwh
    )
    return PublishedFigure(first.station_id, gaep_kwh, ltm_periods, r2, steps)
