"""Test every model on a fleet's later farms, which it predicts from the earlier turbines alone."""

from dataclasses import replace

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.turbines.fleet import Fleet, fit_fleet
from windyield.analysis.turbines.models import Turbine, YieldModel, Yields
from windyield.analysis.turbines.neighbour_yields import NeighbourYieldModel
from windyield.analysis.turbines.scores import ForwardTest, ModelName, ModelScore

_TESTED_SHARE, _MOST_TESTED_SHARE = 0.25, 0.6
_LEAST_FARMS, _MOST_TESTED_FARMS = 8, 300


def with_forward_test(fleet: Fleet) -> Fleet:
    """Return the fleet with its `forward_test`, unless it has too few farms for one."""
    return replace(fleet, forward_test=_forward_test(fleet))


def _forward_test(fleet: Fleet) -> ForwardTest | None:
    """Score each model on the later farms of the main kind. Of very many, a sample is scored."""
    kind, turbines = fleet.farms.main_kind, fleet.farms.turbines
    built_from, later = _later_farms(fleet.farms.model(kind).farms)
    is_later = pl.col("farm").is_in(later.implode())
    is_newer = (pl.col("year") >= built_from).fill_null(False) if built_from else pl.lit(False)
    earlier = turbines.filter(~is_later, ~is_newer)
    known = fit_fleet(earlier, fleet.min_periods)
    if known is None or len(later) < _LEAST_FARMS:
        return None
    known = replace(known, farms=fleet.farms.only(earlier))
    sample = later.gather_every(-(-len(later) // _MOST_TESTED_FARMS))
    tested = turbines.filter(pl.col("farm").is_in(sample.implode()), kind=kind)
    of_kind = Turbine(
        rotor_diameter_m=tested["rotor_diameter_m"][0], offshore=tested["offshore"][0]
    )
    neighbours = NeighbourYieldModel("neighbours", of_kind, known)
    # The meters have borne their wakes, which the regressions include and this model does not.
    yields = {neighbours.name: neighbours.each(tested).scaled(tested["waked_share"].to_numpy())}
    regressions: list[ModelName] = ["extended", "fitted"] if known.extended else ["fitted"]
    yields |= {name: YieldModel(name, Turbine(), known).each(tested) for name in regressions}
    yields["published"] = YieldModel("published", Turbine()).each(tested)
    metered = _by_farm(tested, tested["gaep_kwh_m2"].to_numpy())
    predicted = {name: _by_farm(tested, each.gaep_kwh_m2) for name, each in yields.items()}
    errors_pct = {name: 100 * np.log(metered / each) for name, each in predicted.items()}
    return ForwardTest(
        built_from=built_from,
        kind=kind,
        known_farms=len(neighbours.fitted.farms),
        tested_farms=len(sample),
        scores=tuple(
            ModelScore(
                name,
                float(np.median(errors_pct[name])),
                float(np.abs(errors_pct[name]).mean()),
                _coverage_pct(tested, each, metered),
            )
            for name, each in yields.items()
        ),
        best=best_of(errors_pct),
        farms=pl.DataFrame(predicted).with_columns(gaep_kwh_m2=metered),
    )


def best_of(errors_pct: dict[ModelName, Floats]) -> ModelName:
    """Name the model with the least mean absolute error.

    A lead over `neighbours` of under two standard errors may be chance, and counts as a tie.
    """
    best = min(errors_pct, key=lambda name: np.abs(errors_pct[name]).mean())
    leads = np.abs(errors_pct["neighbours"]) - np.abs(errors_pct[best])
    return best if leads.mean() > 2 * leads.std(ddof=1) / np.sqrt(leads.size) else "neighbours"


def _later_farms(farms: pl.DataFrame) -> tuple[int | None, pl.Series]:
    """Return the first year of about the newest quarter of the farms, and their numbers.

    If the dates allow no such split, return no year and every fourth farm.
    """
    years = farms["year"].floor()
    sizes = {int(year): int((years >= year).sum()) for year in years.drop_nulls().unique().sort()}
    possible = [
        year
        for year, size in sizes.items()
        if _LEAST_FARMS <= size <= _MOST_TESTED_SHARE * years.count()
    ]
    if not possible:
        return None, farms["farm"].gather_every(round(1 / _TESTED_SHARE))
    first = min(possible, key=lambda year: abs(sizes[year] - _TESTED_SHARE * years.count()))
    return first, farms["farm"].filter(years >= first)


def _by_farm(turbines: pl.DataFrame, kwh_m2: Floats) -> Floats:
    """Return each farm's energy per m² of its rotors, and at least 1 so that it has a logarithm."""
    farms = turbines["farm"].rank("dense").to_numpy() - 1
    areas = turbines["rotor_diameter_m"].to_numpy() ** 2
    return np.maximum(np.bincount(farms, areas * kwh_m2) / np.bincount(farms, areas), 1)


def _coverage_pct(turbines: pl.DataFrame, yields: Yields, metered_kwh_m2: Floats) -> float:
    low, high = (_by_farm(turbines, each) for each in (yields.low_kwh_m2, yields.high_kwh_m2))
    return 100 * float(np.mean((low <= metered_kwh_m2) & (metered_kwh_m2 <= high)))
