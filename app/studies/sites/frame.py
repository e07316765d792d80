"""Makes the site result from an estimate: net energy, exceedance and the summary's sentences."""

from collections.abc import Iterator, Sequence
from pathlib import PureWindowsPath

from windyield.analysis.power_curve import HOURS_PER_YEAR
from windyield.analysis.site.losses import Loss, net_of, total_loss_pct
from windyield.analysis.site.result import Estimate, Kind, Limitation, SiteResult
from windyield.analysis.site.uncertainty import Horizon, Term, horizons, with_given
from windyield.common.errors import WindyieldError
from windyield.common.wording import energy, listed, pct
from windyield.settings.site import Site
from windyield.studies.limitations import ranked_limitations

_NORMAL_UP_TO_PCT = 30
_PLAUSIBLE_CAPACITY_FACTOR_PCT = (5, 65)


def site_result(site_id: str, site: Site, kind: Kind, estimate: Estimate) -> SiteResult:
    p50_kwh = net_of(estimate.gross_kwh, estimate.losses)
    if not p50_kwh > 0:
        raise WindyieldError(f"Site {site_id} has no energy to report. Check its wind and turbine.")
    terms = with_given(estimate.terms, site.energy_uncertainty_pct.model_dump(exclude_none=True))
    levels = horizons(p50_kwh, terms)
    rated_kw = estimate.rated_kw or (site.rated_kw and site.rated_kw * site.turbines)
    capacity_factor_pct = 100 * p50_kwh / (rated_kw * HOURS_PER_YEAR) if rated_kw else None
    own = [*_doubts(levels[1], capacity_factor_pct), *_loss_limitations(estimate.losses, site)]
    limitations = ranked_limitations([*estimate.limitations, *own], estimate.inputs)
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
        warnings=tuple(each.text for each in limitations if each.severity > 1),
        site=settings,
        inputs=tuple(
            {key: value for key, value in row.items() if key != "loaded_utc"}
            for row in estimate.inputs
        ),
        details=estimate.details,
    )


def _doubts(one_year: Horizon, capacity_factor_pct: float | None) -> Iterator[Limitation]:
    low_pct, high_pct = _PLAUSIBLE_CAPACITY_FACTOR_PCT
    if capacity_factor_pct is not None and not low_pct <= capacity_factor_pct <= high_pct:
        yield Limitation(
            f"A capacity factor of {pct(capacity_factor_pct)} is hardly credible. "
            "Check the rated power, the number of turbines and the units of the input.",
            3,
        )
    if one_year.sigma_pct > _NORMAL_UP_TO_PCT:
        yield Limitation(
            f"With an uncertainty of {pct(one_year.sigma_pct, 0)} the normal distribution is a "
            "poor guide, so P90 and P99 are rough."
        )


def _loss_limitations(losses: Sequence[Loss], site: Site) -> Iterator[Limitation]:
    if left_out := [loss.label for loss in losses if loss.basis == "not considered"]:
        wakes_missed = "wake" in left_out and site.turbines > 1
        yield Limitation(
            f"Losses from {listed(left_out)} are not considered, and would lower every figure.",
            3 if wakes_missed else 2,
        )
    if generic := [loss for loss in losses if loss.basis == "generic" and loss.loss_pct]:
        size_pct = total_loss_pct(generic)
        yield Limitation(
            f"Losses of {pct(size_pct)}, for {listed(loss.label for loss in generic)}, are generic "
            "figures and not this site's own.",
            2 if size_pct >= 2 else 1,
        )


def _summary(
    p50_kwh: float,
    decade: Horizon,
    findings: Sequence[str],
    terms: Sequence[Term],
    limitations: Sequence[Limitation],
) -> tuple[str, ...]:
    largest = max(terms, key=lambda term: term.over(10))
    worst = next((each.text for each in limitations if each.severity > 1), None)
    return (
        f"The site is expected to deliver {energy(p50_kwh)} a year, and there is a 90% chance "
        f"that the mean of ten years is above {energy(decade.p90_kwh)}.",
        *findings[:2],
        f"The largest uncertainty over ten years is “{largest.name}”, at "
        f"{pct(largest.over(10))} of the energy; all terms together come to "
        f"{pct(decade.sigma_pct)}.",
        f"Most serious warning: {worst}" if worst else "The checks on the data raised no warning.",
    )
