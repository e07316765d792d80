"""What a check of meters finds, and what that adds to an estimate's uncertainty."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from windyield.analysis.limitations import Limitation, with_limitations
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.site.terms import DOUBTFUL_METERS, by_category, make_term
from windyield.analysis.site.uncertainty import horizons, year_by_year
from windyield.common.errors import WindyieldError


class ContradictionError(WindyieldError):
    """An error for readings that contradict each other or their rating, with no plain remedy."""


@dataclass(frozen=True)
class MeterFault:
    """A fault in the meters. `uncertainty_pct` is the share of the P50 that it may take away.

    `asset_id` names the meter, where it is that meter's whole energy that is in doubt.
    """

    limitation: Limitation
    uncertainty_pct: float = 0
    asset_id: str = ""


CorrectedMeters = tuple[list[MeterRecord], list[MeterFault]]


def doubt_pct(findings: Sequence[MeterFault]) -> float:
    """Return the share of the P50 that is in doubt. A meter that is doubted twice counts once."""
    by_size = sorted(findings, key=lambda each: each.uncertainty_pct)
    return sum({x.asset_id or at: x.uncertainty_pct for at, x in enumerate(by_size)}.values())


def with_findings(result: OperatingResult, findings: Sequence[MeterFault]) -> OperatingResult:
    """Add the findings to a result's limitations, and a term for them to its uncertainty.

    Their shares together are one standard deviation, so the P90 holds even if the worst is true.
    """
    if not findings:
        return result
    result = with_limitations(result, [each.limitation for each in findings])
    if not (sigma_pct := min(doubt_pct(findings), 100)):
        return result
    note = "What the warnings on the meters may take from the energy."
    term = make_term(DOUBTFUL_METERS, sigma_pct, "calculated", note)
    terms, rate_pct = by_category([*result.uncertainty, term]), -result.degradation_pct_per_year
    return replace(
        result,
        uncertainty=terms,
        horizons=horizons(result.p50_kwh, terms, rate_pct),
        by_year=year_by_year(result.p50_kwh, terms, rate_pct),
    )
