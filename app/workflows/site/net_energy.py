"""Makes the site result from an estimate: net energy, exceedance and the summary's sentences."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from windyield.analysis.input_files import check_inputs
from windyield.analysis.limitations import NOTE, SERIOUS, Limitation, limitation, ranked
from windyield.analysis.power_curve import HOURS_PER_YEAR
from windyield.analysis.site.checks import check_degradation, check_energy, check_losses
from windyield.analysis.site.fleet_experience import EXPERIENCE, new_site_terms
from windyield.analysis.site.fractions import as_fractions, hidden_loss_pct
from windyield.analysis.site.losses import net_of, total_loss_pct
from windyield.analysis.site.result import Kind, SiteEstimate, SiteResult
from windyield.analysis.site.terms import make_term, with_given
from windyield.analysis.site.uncertainty import (
    Basis,
    Horizon,
    Term,
    horizons,
    year_by_year,
)
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, energy, num, pct
from windyield.settings.site import FILE_KEYS, SiteEntry

# The best turbines at sea give about 2,200 kWh a year for each m² of rotor.
_MOST_KWH_M2 = 3500


def site_result(site_id: str, site: SiteEntry, kind: Kind, estimate: SiteEstimate) -> SiteResult:
    p50_kwh = net_of(estimate.gross_kwh, estimate.losses)
    if not p50_kwh > 0:
        raise WindyieldError(f"Site {site_id} has no energy to report. Check its wind and turbine.")
    turbines = site.turbines or 1
    rate_pct, rate_basis = _rate(site, estimate)
    if estimate.rate_pct is None:
        estimate = replace(estimate, terms=[*estimate.terms, *new_site_terms(turbines, rate_pct)])
    terms, typos = _uncertainty(site, estimate)
    levels = horizons(p50_kwh, terms, rate_pct)
    rated_kw = estimate.rated_kw or (site.rated_kw and site.rated_kw * turbines)
    capacity_factor_pct = 100 * p50_kwh / (rated_kw * HOURS_PER_YEAR) if rated_kw else None
    own = [
        *check_energy(levels[1], capacity_factor_pct),
        *check_losses(estimate.losses, turbines),
    ]
    limitations = ranked(
        [
            *check_inputs(estimate.inputs),
            *typos,
            *_beyond_rotors(site, estimate),
            *estimate.limitations,
            *own,
        ]
    )
    settings = site.model_dump()
    # This kind of path splits at both kinds of slash.
    settings |= {key: PureWindowsPath(settings[key]).name for key in FILE_KEYS if settings[key]}
    # A turbine keeps its share of what the wakes leave, whatever the other losses.
    waked_kwh = sum(each.net_kwh for each in estimate.per_turbine)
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
        degradation_pct_per_year=0.0 - rate_pct,
        degradation_basis=rate_basis,
        by_year=year_by_year(p50_kwh, terms, rate_pct),
        wakes=estimate.wakes,
        per_turbine=tuple(
            replace(each, net_kwh=p50_kwh * each.net_kwh / waked_kwh)
            for each in estimate.per_turbine
        ),
    )


def _rate(site: SiteEntry, estimate: SiteEstimate) -> tuple[float, Basis]:
    if site.degradation_pct_per_year is not None:
        return -site.degradation_pct_per_year, "given"
    if estimate.rate_pct is None:
        return EXPERIENCE.rate_pct, "generic"
    return estimate.rate_pct, next(term.basis for term in estimate.terms if term.growth_pct)


def _uncertainty(
    site: SiteEntry, estimate: SiteEstimate
) -> tuple[tuple[Term, ...], list[Limitation]]:
    """With the site's own figures, but for those that were typed as fractions."""

    def examples(given: Mapping[str, float], doubted: Iterable[str]) -> str:
        return ", ".join(f"{name} = {given[name]:g}" for name in list(doubted)[:2])

    given, typos = site.energy_uncertainty_pct.model_dump(exclude_none=True), []
    if doubted := as_fractions(given):
        typos.append(limitation("fractions/uncertainties", examples=examples(given, doubted)))
    terms = with_given(estimate.terms, {key: given[key] for key in given if key not in doubted})
    if meant := as_fractions(losses := site.given_losses_pct or {}):
        total = pct(hidden_loss_pct(losses), 2)
        typos.append(limitation("fractions/losses", examples=examples(losses, meant), total=total))
        hidden_pct = hidden_loss_pct(meant)
        note = f"The losses would take {pct(hidden_pct)} if they are fractions."
        terms += (make_term("doubtful-losses", hidden_pct, "calculated", note),)
    return terms, [*typos, *check_degradation(site.degradation_pct_per_year)]


def _beyond_rotors(site: SiteEntry, estimate: SiteEstimate) -> Iterator[Limitation]:
    if not (site.turbines and site.rotor_diameter_m):
        return
    energy_kwh_m2 = estimate.gross_kwh / (site.turbines * math.pi * site.rotor_diameter_m**2 / 4)
    if energy_kwh_m2 > _MOST_KWH_M2:
        # A plant's meter needs no count of turbines, so the default of one may be all that is off.
        severity = NOTE if site.asset_ids and site.turbines == 1 else SERIOUS
        rotors = f"{count(site.turbines, 'rotor')} of {site.rotor_diameter_m:g} m"
        yield limitation("beyond-physics/rotor", severity, energy=num(energy_kwh_m2), rotors=rotors)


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
        f"The site is expected to deliver {energy(p50_kwh)} in the first year. Over ten years it "
        f"should average {energy(decade.p50_kwh)} a year, with a 90% chance of more than "
        f"{energy(decade.p90_kwh)}.",
        *findings[:2],
        f"The uncertainty over ten years is {pct(decade.sigma_pct)} of the energy. Its largest "
        f"source is “{largest.name}”, at {pct(largest.over(10))}.",
        f"Most serious warning: {worst}" if worst else "The checks on the data raised no warning.",
    )
