"""A site with a meter: the estimate of `aep`, and what its report shows beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import polars as pl

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.operating.farm import ranked_turbines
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
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.power_curve import CAPACITY_FACTOR_PCT, SPECIFIC_POWER_W_M2
from windyield.analysis.site.losses import metered_losses, net_of
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.variability import ENOUGH_YEARS
from windyield.analysis.turbines.ltm import Gaep
from windyield.common.wording import count, energy, month, num, pct
from windyield.etl.warehouse.database import Database
from windyield.inputs.provenance import loads_behind
from windyield.settings.site import SiteEntry
from windyield.workflows.aep import study_asset, study_farm
from windyield.workflows.fleet import turbine_results

_SAME_SIZE = 0.05
_REGISTERED = ("latitude", "longitude", "hub_height_m", "rotor_diameter_m")


def estimate(db: Database, site: SiteEntry) -> tuple[SiteEntry, SiteEstimate]:
    """The site with what its assets' register adds, and its estimate."""
    names, ltm, grid = site.asset_ids, None, None
    if len(names) > 1:
        result, grid = study_farm(db, names, site.asset_choices)
        names = list(compress(names, grid.is_present))
    else:
        result, ltm = study_asset(db, names[0], site.asset_choices)
    stations = [each.station_id for each in result.references]
    assets = db.records(
        "FROM assets WHERE list_contains($ids, asset_id) ORDER BY asset_id", ids=names
    )
    found = metered_estimate(site, result)
    p50_kwh = net_of(result.gross_kwh, found.losses)
    recent_months, recent_total = recent_periods(result, p50_kwh)
    said = [
        x.text for x in result.limitations if x.code in ("reference-step", "reference-unchecked")
    ]
    agreed = "The references come from different sources, and agree through the years."
    rank, fleet_stations = (None, []) if grid else _rank(db, result.asset_id)
    known = {key: _mean(assets, key) for key in _REGISTERED if getattr(site, key) is None}
    turbines, ratings = site.turbines or len(names), [each["rated_kw"] for each in assets]
    return site.model_copy(update=known | {"turbines": turbines}), replace(
        found,
        rated_kw=site.rated_kw * turbines
        if site.rated_kw
        else sum(ratings)
        if all(ratings)
        else None,
        findings=(_basis(result), _lately(recent_total, result.limitations)),
        limitations=(*([] if grid else _mismatches(site, assets[0])), *found.limitations),
        inputs=loads_behind(
            db,
            stations=[*site.references, *stations, *fleet_stations],
            assets=site.asset_ids,
            all_assets=rank is not None,
            atlas=any(each["ground_m"] is not None for each in assets),
        ),
        details=OperatingDetails(
            assessment=result,
            recent_months=recent_months,
            recent_total=recent_total,
            years=years_of_losses(result),
            ltm=_ltm_series(db, ltm) if ltm else None,
            steps=steps_to_site(result, p50_kwh),
            rank=rank,
            consistency=" ".join(said) or agreed,
            turbines=ranked_turbines(grid, result.gross_kwh, p50_kwh) if grid else (),
        ),
    )


def metered_estimate(site: SiteEntry, result: OperatingResult) -> SiteEstimate:
    """The numbers alone, with the site's own losses."""
    losses, overruled = metered_losses(site.given_losses_pct or {}, result.losses)
    limitations = (*overruled, *result.limitations)
    return SiteEstimate(
        result.gross_kwh,
        losses,
        result.uncertainty,
        None,
        (),
        limitations,
        (),
        None,
        result.drift.rate_pct,
    )


def _mean(assets: Sequence[dict[str, Any]], key: str) -> float | None:
    values = [each[key] for each in assets if each[key] is not None]
    return sum(values) / len(values) if values else None


def _basis(result: OperatingResult) -> str:
    shortest = min(result.references, key=lambda each: each.years)
    normal = f"the {round(shortest.years)}-year mean"
    if shortest.from_ltm and shortest.years < ENOUGH_YEARS:
        normal = "the index’s normal"
    return (
        f"The estimate rests on the metered production from {month(result.first_month)} to "
        f"{month(result.last_month)}. It is corrected for the wind index of that period, which "
        f"was {pct(result.windiness_pct, 0)} of {normal}."
    )


def _lately(total: Period, limitations: Sequence[Limitation]) -> str:
    def side(change_pct: float) -> str:
        return f"{pct(abs(change_pct))} {'above' if change_pct > 0 else 'below'}"

    is_filled = any(x.code in ("meter-months-filled", "months-with-gaps") for x in limitations)
    text = (
        f"The last {count(total.months, 'reported month')} gave {energy(total.net_kwh)}"
        f"{' with any gaps filled in' if is_filled else ''}, "
        f"which is {side(total.against_p50_pct)} the P50."
    )
    wind = f" Their wind index was {side(total.wind_pct)} normal."
    return text + wind if total.wind_pct > -100 else text


def _rank(db: Database, asset_id: str) -> tuple[Rank | None, list[str]]:
    """Among the turbines with credible figures, and the references that those rest on."""
    turbines = turbine_results(db).filter(
        pl.col("gaep_kwh_m2") > 0,
        pl.col("excluded").is_null()
        | pl.col("excluded").is_in(["unsuitable square", "no atlas value"]),
        pl.col("capacity_factor_pct").is_between(*CAPACITY_FACTOR_PCT),
        pl.col("specific_power_w_m2").is_between(*SPECIFIC_POWER_W_M2),
    )
    is_own = (turbines["asset_id"] == asset_id).to_numpy()
    yields = turbines["gaep_kwh_m2"].to_numpy()
    rank = rank_among(float(yields[is_own][0]), yields[~is_own]) if is_own.any() else None
    return rank, turbines["station_id"].unique().to_list() if rank else []


def _ltm_series(db: Database, ltm: Gaep) -> LtmSeries:
    months = db.column(
        """SELECT month FROM ltm_production JOIN production_index USING (month)
        WHERE asset_id = $asset AND station_id = $station AND ltm_index_pct IS NOT NULL
        ORDER BY month""",
        asset=ltm.asset_id,
        station=ltm.station_id,
    )
    index_pct, gross_kwh = tuple(ltm.index_pct.tolist()), tuple(ltm.gross_kwh.tolist())
    return LtmSeries(tuple(months), index_pct, gross_kwh, ltm.slope, ltm.intercept)


def _mismatches(site: SiteEntry, asset: dict[str, Any]) -> Iterator[Limitation]:
    """Where the project file and the register may not be speaking of the same thing."""
    name = asset["asset_id"]
    if (site.turbines or 1) > 1 and asset["rotor_diameter_m"]:
        yield limitation("asset-mismatch/turbines", turbines=site.turbines, asset=name)
    for size, key in (("rotor diameter", "rotor_diameter_m"), ("hub height", "hub_height_m")):
        given_m, registered_m = getattr(site, key), asset[key] or 0
        if given_m and registered_m >= 1 and abs(given_m / registered_m - 1) > _SAME_SIZE:
            sizes = {"given": num(given_m), "registered": num(registered_m)}
            yield limitation("asset-mismatch/size", size=size, asset=name, **sizes)
