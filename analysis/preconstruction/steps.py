"""The steps from one turbine in the known wind to the average turbine of a site."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from windyield.analysis.farm.energy import FarmWind
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.preconstruction.energy import GrossEnergy, Stage
from windyield.analysis.preconstruction.on_terrain import main_curve
from windyield.common.wording import listed


@dataclass(frozen=True)
class TurbineStep:
    """The average turbine after a step. `speed_factor` is to the known wind at hub height."""

    name: str
    height_m: float
    speed_factor: float
    energy_kwh: float


def turbine_steps(
    turbines: Sequence[LayoutTurbine], wind: FarmWind, hub_height_m: float, mean_kwh: float
) -> list[TurbineStep]:
    """Return the steps from one turbine in the known wind to the average one, with `mean_kwh`."""
    curve, to_hub, steps = main_curve(turbines), wind.lift(hub_height_m), []
    ratios = [each.speed_ratio for each in turbines]
    if set(ratios) != {1}:
        is_terrain = all(each.ratio_source == "terrain" for each in turbines)
        name = "With the terrain’s effect" if is_terrain else "With the speed ratios"
        energy_kwh = fmean(wind.gross_kwh(curve, to_hub * each).sum() for each in ratios)
        steps.append(
            TurbineStep(f"{name}, at the turbines", hub_height_m, fmean(ratios), energy_kwh)
        )
    differences = {
        "hub height": any(not math.isclose(x.hub_height_m, hub_height_m) for x in turbines),
        "power curve": any(x.curve is not curve for x in turbines),
        "air density": any(x.air_density_kg_m3 not in (None, wind.density_kg_m3) for x in turbines),
    }
    if own := [name for name, differs in differences.items() if differs]:
        factor = fmean(wind.speed_factor(each) for each in turbines) / to_hub
        steps.append(
            TurbineStep(f"With each turbine’s {listed(own)}", hub_height_m, factor, mean_kwh)
        )
    return steps


def with_turbine_stages(turbine: GrossEnergy, steps: Sequence[TurbineStep]) -> GrossEnergy:
    """Continue the stages of a turbine at the mast with the steps to the average turbine."""
    stages = list(turbine.stages)
    for step in steps:
        before_kwh, mean_ms = stages[-1].energy_kwh, turbine.hub_mean_ms * step.speed_factor
        change_pct = 100 * (step.energy_kwh / before_kwh - 1) if before_kwh else None
        stages.append(Stage(step.name, step.height_m, mean_ms, step.energy_kwh, change_pct))
    return replace(turbine, stages=tuple(stages))
