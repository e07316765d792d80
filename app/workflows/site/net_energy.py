"""Makes the site result from an estimate: net energy, exceedance and the summary's sentences."""

from collections.abc import Sequence
from pathlib import PureWindowsPath

from windyield.analysis.limitations import (
    NOTE,
    Limitation,
    ranked,
)
from windyield.analysis.power_curve import HOURS_PER_YEAR
from windyield.analysis.site.checks import check_energy, check_inputs, check_losses
from windyield.analysis.site.losses import net_of, total_loss_pct
from windyield.analysis.site.result import Kind, SiteEstimate, SiteResult
from windyield.analysis.site.uncertainty import Horizon, Term, horizons, with_given
from windyield.common.errors import WindyieldError
from windyield.common.wording import energy, pct
from windyield.settings.site import Site


def site_result(site_id: str, site: Site, kind: Kind, estimate: SiteEstimate) -> SiteResult:
    p50_kwh = net_of(estimate.gross_kwh, estimate.losses)
    if not p50_kwh > 0:
        raise WindyieldError(f"Site {site_id} has no energy to report. Check its wind and turbine.")
    terms = with_given(estimate.terms, site.energy_uncertainty_pct.model_dump(exclude_none=True))
    levels = horizons(p50_kwh, terms)
    rated_kw = estimate.rated_kw or (site.rated_kw and site.rated_kw * site.turbines)
    capacity_factor_pct = 100 * p50_kwh / (rated_kw * HOURS_PER_YEAR) if rated_kw else None
    own = [
        *check_energy(levels[1], capacity_factor_pct),
        *check_losses(estimate.losses, site.turbines),
    ]
    limitations = ranked([*check_inputs(estimate.inputs), *estimate.limitations, *own])
    settings = site.model_dump()
    if site.power_curve:
        # This kind of path splits at both kinds of slash.
        settings["power_curve"] = PureWindowsPath(site.power_curve).name
    return SiteResult(
        site_id=site_id,
        name=(site.name or "").strip() or site_id,
        kind=kind,
        gross_kwh=estimate.gross_kwh,
        loss_pct=total_loss_pct(estimate.losses),
        p50_kwh=p50_kwh,
        horizons=levels,
        rated_kw=rated_kw,
        capacity_factor_pct=capacity_factor_pct,
        summary=_summary(p50_kwh, levels[10], estimate.findings, terms, limitations),
        losses=tuple(estimate.losses),
        uncertainty=terms,
        limitations=limitations,
        warnings=tuple(each.text for each in limitations if each.severity > NOTE),
        site=settings,
        inputs=tuple(
            {key: value for key, value in row.items() if key != "loaded_utc"}
            for row in estimate.inputs
        ),
        details=estimate.details,
    )


def _summary(
    p50_kwh: float,
    decade: Horizon,
    findings: Sequence[str],
    terms: Sequence[Term],
    limitations: Sequence[Limitation],
) -> tuple[str, ...]:
    largest = max(terms, key=lambda term: term.over(10))
    worst = next((each.text for each in limitations if each.severity > NOTE), None)
    return (
        f"The site is expected to deliver {energy(p50_kwh)} a year. Over ten years, there is a "
        f"90% chance that it averages more than {energy(decade.p90_kwh)} a year.",
        *findings[:2],
        f"The uncertainty over ten years is {pct(decade.sigma_pct)} of the energy. Its largest "
        f"source is “{largest.name}”, at {pct(largest.over(10))}.",
        f"Most serious warning: {worst}" if worst else "The checks on the data raised no warning.",
    )
