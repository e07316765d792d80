"""Each turbine's gross energy, and what the wakes of its own farm and of others leave of it."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.farm.layout import Turbine
from windyield.analysis.farm.results import DirectionLoss, ModelLoss, TurbineEnergy, Wakes
from windyield.analysis.power_curve import HOURS_PER_YEAR, PowerCurve
from windyield.analysis.wakes import registry
from windyield.analysis.wakes.flow import THRUST_SPEEDS_MS, Field, waked_speeds
from windyield.analysis.wakes.model import WakeModel
from windyield.analysis.wakes.thrust import thrust_at
from windyield.analysis.wind.frequencies import DIRECTIONS_DEG, SPEEDS_MS

# The speeds that wakes are solved at. The share of speed that is left varies smoothly between.
_SOLVED_MS = np.array([*range(3, 15), 15.5, 17, 19, 22, 26], np.float64)
_SECTOR_DEG = 5


@dataclass(frozen=True)
class FarmWind:
    """The free wind at one place and height. `table` is as `analysis.wind.frequencies` makes it."""

    table: Floats
    # The speed at a hub height over that of the table.
    lift: Callable[[float], float]
    density_kg_m3: float
    # At each of `SPEEDS_MS`.
    turbulence: Floats
    turbulence_basis: str
    # What a finer calculation of one turbine's energy gives, over the table's.
    energy_factor: float = 1.0

    def factor(self, turbine: Turbine) -> float:
        return self.lift(turbine.hub_height_m) * turbine.speed_ratio

    def gross_kwh(self, curve: PowerCurve, factor: float) -> Floats:
        """By direction."""
        power_kw = curve.power_kw(SPEEDS_MS * factor, self.density_kg_m3)
        return np.asarray(self.table @ power_kw * HOURS_PER_YEAR * self.energy_factor)


@dataclass(frozen=True)
class WakeChoices:
    is_offshore: bool = False
    model: str | None = None
    decay: float | None = None


def farm_energy(
    turbines: Sequence[Turbine], neighbours: Sequence[Turbine], wind: FarmWind, choices: WakeChoices
) -> tuple[tuple[TurbineEnergy, ...], Wakes]:
    """A turbine's `net_kwh` is after wakes alone."""
    decay = choices.decay or (
        registry.DECAY_AT_SEA if choices.is_offshore else registry.DECAY_ON_LAND
    )
    everyone, models = [*turbines, *neighbours], registry.wake_models(decay)
    chosen = choices.model or registry.default_model(choices.is_offshore, len(everyone))
    gross = np.array([wind.gross_kwh(each.curve, wind.factor(each)) for each in turbines]).T
    jobs = list(
        dict.fromkeys((name, size) for size in (len(everyone), len(turbines)) for name in models)
    )
    # NumPy works outside the interpreter's lock, so threads use every core.
    with ThreadPoolExecutor() as pool:
        energies = pool.map(
            lambda job: _waked_kwh(everyone[: job[1]], len(turbines), wind, models[job[0]]), jobs
        )
        solved = dict(zip(jobs, energies, strict=True))
    alone, beside = (
        {name: solved[name, size] for name in models} for size in (len(turbines), len(everyone))
    )
    losses = {name: _model_loss(name, gross, alone[name], beside[name]) for name in models}
    used = losses[chosen]
    wakes = Wakes(
        chosen,
        used.label,
        choices.model is None,
        used.internal_pct,
        used.external_pct,
        used.total_pct,
        tuple(losses.values()),
        _by_direction(gross, alone[chosen], beside[chosen]),
        decay,
        100 * float(np.interp(8, SPEEDS_MS, wind.turbulence)),
        wind.turbulence_basis,
        tuple(sorted({each.curve_name for each in everyone if each.curve.thrusts is None})),
        len(neighbours),
        tuple(turbines),
        tuple(neighbours),
    )
    sums = zip(
        turbines,
        *(each.sum(axis=0).tolist() for each in (gross, alone[chosen], beside[chosen])),
        strict=True,
    )
    return tuple(_turbine_energy(wind, *each) for each in sums), wakes


def flow_field(turbines: Sequence[Turbine], wind: FarmWind, speeds_ms: Floats) -> Field:
    places = np.array(
        [(t.east_m, t.north_m, t.hub_height_m, t.rotor_diameter_m) for t in turbines]
    ).T
    curves = {id(each.curve): each.curve for each in turbines}
    thrusts = {
        key: thrust_at(curve, THRUST_SPEEDS_MS, wind.density_kg_m3) for key, curve in curves.items()
    }
    free_ms = np.outer([wind.factor(each) for each in turbines], speeds_ms)
    turbulence = np.interp(speeds_ms, SPEEDS_MS, wind.turbulence) + np.zeros_like(free_ms)
    return Field(
        places[0],
        places[1],
        places[2],
        places[3],
        np.array([thrusts[id(each.curve)] for each in turbines]),
        free_ms,
        turbulence,
    )


def _waked_kwh(everyone: Sequence[Turbine], own: int, wind: FarmWind, model: WakeModel) -> Floats:
    """By direction, for the first `own` turbines."""
    # Solved at the same speeds at the hubs, whatever the height of the table.
    solved_ms = _SOLVED_MS / np.mean([wind.factor(each) for each in everyone[:own]])
    field = flow_field(everyone, wind, solved_ms)
    left = waked_speeds(field, DIRECTIONS_DEG, model)[:, :own] / field.free_ms[:own]
    between = np.array([np.interp(SPEEDS_MS, solved_ms, unit) for unit in np.eye(solved_ms.size)])
    energies = np.empty((DIRECTIONS_DEG.size, own))
    for place, turbine in enumerate(everyone[:own]):
        free_ms = SPEEDS_MS * wind.factor(turbine)
        # A storm stops the whole farm, and leaves no wake to shelter in.
        runs = (free_ms <= turbine.curve.cut_out_ms) & (free_ms >= turbine.curve.speeds_ms[0] - 1)
        waked_ms = np.einsum("ds,sf->df", left[:, place], between[:, runs]) * free_ms[runs]
        power_kw = turbine.curve.power_kw(waked_ms, wind.density_kg_m3)
        energies[:, place] = (power_kw * wind.table[:, runs]).sum(axis=1)
    return energies * HOURS_PER_YEAR * wind.energy_factor


def _loss_pct(before_kwh: float, after_kwh: float) -> float:
    """Rounded, so that single precision leaves no loss where there is no wake."""
    return round(100 * float(1 - after_kwh / before_kwh), 4) + 0.0 if before_kwh else 0.0


def _model_loss(name: str, gross: Floats, alone: Floats, beside: Floats) -> ModelLoss:
    free, own, every = (float(each.sum()) for each in (gross, alone, beside))
    return ModelLoss(
        name,
        registry.LABELS[name],
        _loss_pct(free, own),
        _loss_pct(own, every),
        _loss_pct(free, every),
    )


def _by_direction(*energies: Floats) -> tuple[DirectionLoss, ...]:
    sums = (
        np.roll(each.sum(axis=1), _SECTOR_DEG // 2).reshape(-1, _SECTOR_DEG).sum(axis=1).tolist()
        for each in energies
    )
    return tuple(
        DirectionLoss(place * _SECTOR_DEG, free, _loss_pct(free, own), _loss_pct(free, every))
        for place, (free, own, every) in enumerate(zip(*sums, strict=True))
    )


def _turbine_energy(
    wind: FarmWind, turbine: Turbine, gross_kwh: float, alone_kwh: float, beside_kwh: float
) -> TurbineEnergy:
    return TurbineEnergy(
        turbine.turbine_id,
        gross_kwh,
        beside_kwh,
        _loss_pct(gross_kwh, alone_kwh),
        _loss_pct(alone_kwh, beside_kwh),
        float(wind.table.sum(axis=0) @ SPEEDS_MS) * wind.factor(turbine),
        turbine.speed_ratio,
        turbine.ratio_source,
        turbine.latitude,
        turbine.longitude,
        turbine.hub_height_m,
        turbine.rotor_diameter_m,
        turbine.curve.rated_kw,
        turbine.curve_name,
    )
