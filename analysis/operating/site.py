"""Estimate a site with a meter: the asset's own estimate, with the site's losses and its rank."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.accounts.availability import availability_of
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.operating.checks import check_electrical_loss
from windyield.analysis.operating.farm import ranked_turbines
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.metering import logged_causes
from windyield.analysis.operating.performance import (
    LtmSeries,
    OperatingDetails,
    Period,
    Rank,
    rank_among,
    recent_periods,
    steps_to_site,
    years_of_losses,
)
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.operating.results import OperatingResult, at_metering_point
from windyield.analysis.power_curve import CAPACITY_FACTOR_PCT, SPECIFIC_POWER_W_M2
from windyield.analysis.site.assumptions import SiteAssumptions
from windyield.analysis.site.losses import metered_losses
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.variability import ENOUGH_YEARS
from windyield.common.wording import count, energy, month, num, pct

# A row of the view `assets`.
RegisteredAsset = Mapping[str, Any]
_SAME_SIZE = 0.05
_SOURCES = {
    "meter": "the metered production",
    "grid meter": "the grid meter’s readings",
    "turbines": "the turbines’ own records",
}


@dataclass(frozen=True, kw_only=True)
class OperatingInputs:
    """Everything that the estimate of a site with meters rests on."""

    site: SiteAssumptions
    hub_height_m: float | None = None
    # The estimate of its meter, or of its meters together.
    assessment: OperatingResult
    assets: Sequence[RegisteredAsset]
    # With several meters.
    meters: MeterGrid | None = None
    recorded: Sequence[MeterRecord] = ()
    loss_accounts: Sequence[AssetAccount] = ()
    # With one: its LTM regression, and the fleet's credible turbines to rank it among.
    ltm: LtmSeries | None = None
    peers: pl.DataFrame | None = None


def estimate(inputs: OperatingInputs) -> SiteEstimate:
    """Estimate a site from its meters, with all that its report shows of past performance."""
    site, result, meters = inputs.site, inputs.assessment, inputs.meters
    found = metered_estimate(site, result)
    metered_p50_kwh = at_metering_point(result.metering_point, found.p50_kwh, found.losses)
    recent_months, recent_total = recent_periods(result, metered_p50_kwh)
    months = np.array([each.first_month for each in recent_months], "datetime64[M]")
    return replace(
        found,
        rated_kw=_rated_kw(site, inputs.assets, result),
        findings=(_basis(result), _lately(recent_total, result)),
        limitations=(*([] if meters else _mismatches(inputs)), *found.limitations),
        details=OperatingDetails(
            assessment=result,
            recent_months=recent_months,
            recent_total=recent_total,
            years=years_of_losses(result),
            ltm=inputs.ltm,
            steps=steps_to_site(result, found.p50_kwh),
            rank=None if inputs.peers is None else _rank(inputs.peers, result.asset_id),
            consistency=_consistency(result.limitations),
            turbines=ranked_turbines(meters, result.gross_kwh, found.p50_kwh, inputs.recorded)
            if meters
            else (),
            availability=availability_of(inputs.loss_accounts, months)
            if inputs.loss_accounts
            else None,
            causes=logged_causes(inputs.loss_accounts, months),
        ),
    )


def metered_estimate(site: SiteAssumptions, result: OperatingResult) -> SiteEstimate:
    """Apply a site's own losses to its meters' estimate. This gives the numbers, and no details."""
    given_pct, notes = dict(site.losses_pct or {}), []
    if result.metering_point == "grid meter" and (twice_pct := given_pct.pop("electrical", None)):
        notes.append(limitation("electrical-loss-metered", loss=pct(twice_pct)))
    losses, overruled = metered_losses(given_pct, result.losses)
    # The site's own electrical loss may have replaced the one that the estimate states.
    notes += check_electrical_loss(result, losses)
    own = [each for each in result.limitations if each.code != "electrical-loss-assumed"]
    return SiteEstimate(
        kind="operating",
        gross_kwh=result.gross_kwh,
        losses=losses,
        terms=result.uncertainty,
        limitations=(*overruled, *own, *notes),
        rate_pct=result.drift.rate_pct,
    )


def registered_mean(assets: Sequence[RegisteredAsset], column: str) -> float | None:
    """Return the mean of a column of the register, over the assets that have a value."""
    values = [each[column] for each in assets if each[column] is not None]
    return sum(values) / len(values) if values else None


def credible_turbines(turbines: pl.DataFrame) -> pl.DataFrame:
    """Keep the fleet's turbines whose own yield is credible. They need no sound atlas value."""
    return turbines.filter(
        pl.col("gaep_kwh_m2") > 0,
        pl.col("excluded").is_null()
        | pl.col("excluded").is_in(["unsuitable square", "no atlas value"]),
        pl.col("capacity_factor_pct").is_between(*CAPACITY_FACTOR_PCT),
        pl.col("specific_power_w_m2").is_between(*SPECIFIC_POWER_W_M2),
    )


def _rank(peers: pl.DataFrame, asset_id: str) -> Rank | None:
    is_own, yields = (peers["asset_id"] == asset_id).to_numpy(), peers["gaep_kwh_m2"].to_numpy()
    return rank_among(yields[is_own].item(), yields[~is_own]) if is_own.any() else None


def _rated_kw(
    site: SiteAssumptions, assets: Sequence[RegisteredAsset], result: OperatingResult
) -> float | None:
    """Return the site's rated power: as given, else the register's if it has every asset's."""
    if (
        result.grid_meter
        and not result.grid_meter.is_same_plant
        and not (site.rated_kw and site.turbines)
    ):
        return None
    if site.rated_kw:
        return site.rated_kw * (site.turbines or len(assets))
    ratings_kw = [each["rated_kw"] for each in assets]
    return sum(ratings_kw) if all(ratings_kw) else None


def _basis(result: OperatingResult) -> str:
    """Say which months the estimate rests on, and how windy they were."""
    shortest = min(result.references, key=lambda each: each.years)
    normal = f"the {round(shortest.years)}-year mean"
    if shortest.from_ltm and shortest.years < ENOUGH_YEARS:
        normal = "the index’s normal"
    source = _SOURCES[result.metering_point]
    if any(each.code == "grid-meter-filled" for each in result.limitations):
        source += ", and on the turbines’ records where it has none,"
    return (
        f"The estimate rests on {source} from "
        f"{month(result.first_month)} to {month(result.last_month)}. It is corrected for the wind "
        f"index of that period, which was {pct(result.windiness_pct, 0)} of {normal}."
    )


def _lately(total: Period, result: OperatingResult) -> str:
    """Say how the last twelve months compare with the P50."""

    def side(change_pct: float) -> str:
        if abs(change_pct) < 0.05:
            return "the same as"
        return f"{pct(abs(change_pct))} {'above' if change_pct > 0 else 'below'}"

    is_at_turbines = result.metering_point == "turbines"
    text = (
        f"The last {count(total.months, 'reported month')} gave {energy(total.net_kwh)}"
        f"{' at the turbines' if is_at_turbines else ''}, which is {side(total.against_p50_pct)} "
        f"the P50{' before the electrical loss' if is_at_turbines else ''}."
    )
    if total.adjustment_kwh > 0.0005 * total.net_kwh:
        text += f" Filling in what the records lack would add about {energy(total.adjustment_kwh)}."
    wind = f" Their wind index was {side(total.wind_pct)} normal."
    return text + wind if total.wind_pct > -100 else text


def _consistency(limitations: Sequence[Limitation]) -> str:
    """Say how the references agree with each other."""
    texts = [x.text for x in limitations if x.code in ("reference-step", "reference-unchecked")]
    agreed = "The references come from different sources, and agree through the years."
    return " ".join(texts) or agreed


def _mismatches(inputs: OperatingInputs) -> Iterator[Limitation]:
    """Warn where the site's settings and the register may describe different things."""
    site, asset = inputs.site, inputs.assets[0]
    name = asset["asset_id"]
    if (site.turbines or 1) > 1 and asset["rotor_diameter_m"]:
        yield limitation("asset-mismatch/turbines", turbines=site.turbines, asset=name)
    for size, given_m, registered_m in (
        ("rotor diameter", site.rotor_diameter_m, asset["rotor_diameter_m"] or 0),
        ("hub height", inputs.hub_height_m, asset["hub_height_m"] or 0),
    ):
        if given_m and registered_m >= 1 and abs(given_m / registered_m - 1) > _SAME_SIZE:
            sizes = {"given": num(given_m), "registered": num(registered_m)}
            yield limitation("asset-mismatch/size", size=size, asset=name, **sizes)
