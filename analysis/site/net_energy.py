"""Complete any kind of site's estimate: net energy, degradation, exceedance and the summary."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from windyield.analysis.input_files import InputFile, check_inputs
from windyield.analysis.limitations import NOTE, Limitation, by_severity, limitation
from windyield.analysis.power_curve import HOURS_PER_YEAR
from windyield.analysis.site.assumptions import SiteAssumptions
from windyield.analysis.site.checks import (
    check_degradation,
    check_energy,
    check_losses,
    check_rotors,
)
from windyield.analysis.site.fleet_experience import EXPERIENCE, new_site_terms
from windyield.analysis.site.fractions import as_fractions, compound_loss_pct
from windyield.analysis.site.losses import total_loss_pct
from windyield.analysis.site.plausibility import impossible_figures
from windyield.analysis.site.result import SiteEstimate, SiteResult
from windyield.analysis.site.terms import make_term, with_given
from windyield.analysis.site.uncertainty import Basis, Horizon, Term, horizons, year_by_year
from windyield.common.errors import WindyieldError
from windyield.common.wording import energy, listed, pct


def site_result(
    site_id: str,
    site: SiteAssumptions,
    estimate: SiteEstimate,
    *,
    name: str = "",
    settings: Mapping[str, Any] | None = None,
    inputs: Sequence[InputFile] = (),
) -> SiteResult:
    """Work out a site's P-values from its estimate and the user's own figures.

    `name`, `settings` and the `inputs` behind the estimate are recorded in the result.
    """
    p50_kwh, turbines = estimate.p50_kwh, site.turbines or 1
    if not p50_kwh > 0:
        raise WindyieldError(f"Site {site_id} has no energy to report. Check its wind and turbine.")
    rate_pct, rate_basis = _yearly_change(site, estimate)
    generic_terms = new_site_terms(turbines, rate_pct) if estimate.rate_pct is None else ()
    terms, mistyped = _with_users_terms(site, [*estimate.terms, *generic_terms])
    levels = horizons(p50_kwh, terms, rate_pct)
    rated_kw = estimate.rated_kw or (site.rated_kw and site.rated_kw * turbines)
    if figures := list(impossible_figures(p50_kwh, estimate.losses, levels, rated_kw)):
        raise WindyieldError(
            f"Site {site_id} comes to {listed(figures)}, which is impossible. Check its rated "
            "power, its number of turbines and the units of its input."
        )
    capacity_factor_pct = 100 * p50_kwh / (rated_kw * HOURS_PER_YEAR) if rated_kw else None
    limitations = by_severity(
        [
            *check_inputs(inputs),
            *mistyped,
            *check_degradation(site.degradation_pct_per_year),
            *check_rotors(site, estimate),
            *estimate.limitations,
            *check_energy(levels[1], capacity_factor_pct),
            *check_losses(estimate.losses, turbines),
        ]
    )
    # A turbine keeps its share of what the wakes leave, whatever the other losses.
    waked_kwh = sum(each.net_kwh for each in estimate.per_turbine)
    return SiteResult(
        site_id=site_id,
        name=name.strip() or site_id,
        kind=estimate.kind,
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
        site=dict(settings or {}),
        # Without the time of loading, so that the same files give the same result.
        inputs=tuple({key: row[key] for key in row if key != "loaded_utc"} for row in inputs),
        details=estimate.details,
        # Subtracted from zero, since negating it would give −0.0.
        degradation_pct_per_year=0.0 - rate_pct,
        degradation_basis=rate_basis,
        by_year=year_by_year(p50_kwh, terms, rate_pct),
        wakes=estimate.wakes,
        terrain=estimate.terrain,
        per_turbine=tuple(
            replace(each, net_kwh=p50_kwh * each.net_kwh / waked_kwh)
            for each in estimate.per_turbine
        ),
    )


def _yearly_change(site: SiteAssumptions, estimate: SiteEstimate) -> tuple[float, Basis]:
    """Return the yearly change of output in %: as given, else as measured, else the fleets'."""
    if site.degradation_pct_per_year is not None:
        return -site.degradation_pct_per_year, "given"
    if estimate.rate_pct is None:
        return EXPERIENCE.rate_pct, "generic"
    return estimate.rate_pct, next(x.basis for x in estimate.terms if x.id == "degradation")


def _with_users_terms(
    site: SiteAssumptions, own: Sequence[Term]
) -> tuple[tuple[Term, ...], list[Limitation]]:
    """Apply the user's uncertainties, and warn of figures that look like fractions.

    Such an uncertainty is not used. Such losses are, and what they may hide becomes a term.
    """
    given, losses, warnings = site.uncertainty_pct, site.losses_pct or {}, []
    if suspect := as_fractions(given):
        warnings.append(limitation("fractions/uncertainties", examples=_examples(given, suspect)))
    terms = with_given(own, {key: given[key] for key in given if key not in suspect})
    if meant := as_fractions(losses):
        total, examples = pct(compound_loss_pct(losses), 2), _examples(losses, meant)
        warnings.append(limitation("fractions/losses", examples=examples, total=total))
        meant_pct = compound_loss_pct(meant)
        note = f"The losses would take {pct(meant_pct)} if they are fractions."
        terms += (make_term("doubtful-losses", meant_pct, "calculated", note),)
    return terms, warnings


def _examples(given: Mapping[str, float], names: Iterable[str]) -> str:
    return ", ".join(f"{name} = {given[name]:g}" for name in list(names)[:2])


def _summary(
    p50_kwh: float,
    decade: Horizon,
    findings: Sequence[str],
    terms: Sequence[Term],
    limitations: Sequence[Limitation],
) -> tuple[str, ...]:
    """Write the sentences of page one."""
    largest = max(terms, key=lambda term: term.over(10))
    worst = next((each.text for each in limitations if each.severity > NOTE), None)
    return (
        f"The site is expected to deliver {energy(p50_kwh)} in the first year. Over ten years it "
        f"should average {energy(decade.p50_kwh)} a year, with a 90% chance of more than "
        f"{energy(decade.p90_kwh)}.",
        *findings[:2],
        f"The uncertainty over ten years is {pct(decade.sigma_pct)} of the energy. Its largest "
        f"source is “{largest.name}”, at {pct(largest.over(10))}.",
        f"Most serious warning: {worst}" if worst else "The checks on the data raised no warning.",
    )
