"""Each turbine's gross energy, and its losses to the wakes of its own farm and of neighbours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.farm.results import DirectionLoss, ModelLoss, TurbineEnergy, Wakes
from windyield.analysis.power_curve import HOURS_PER_YEAR, PowerCurve
from windyield.analysis.wakes import registry
from windyield.analysis.wakes.flow import THRUST_SPEEDS_MS, FarmInflow, waked_speeds
from windyield.analysis.wakes.model import WakeModel
from windyield.analysis.wakes.thrust import thrust_at
from windyield.analysis.wind.frequencies import DIRECTIONS_DEG, SPEEDS_MS

# The hub speeds that wakes are solved at. Waked over free speed is interpolated between them.
SOLVED_SPEEDS_MS = np.array([*range(3, 15), 15.5, 17, 19, 22, 26], np.float64)
_SECTOR_DEG = 5
# With more turbines than these, neighbours included, only every so many degrees are solved.
_STEPS_DEG = ((1200, 4), (600, 2), (0, 1))


@dataclass(frozen=True)
class FarmWind:
    """A farm's free wind, known at one place and height."""

    # The share of the time by direction and speed, as `analysis.wind.frequencies` makes it.
    table: Floats
    # From a hub height in metres, the speed there over that of the table.
    lift: Callable[[float], float]
    density_kg_m3: float
    # The ambient turbulence intensity at each of `SPEEDS_MS`, as a fraction.
    turbulence: Floats
    turbulence_basis: str
    # One turbine's energy from the time series over that from the table, which it corrects.
    energy_factor: float = 1.0

    def speed_factor(self, turbine: LayoutTurbine) -> float:
        """Return the free speed at a turbine's hub over the speed of the table."""
        return self.lift(turbine.hub_height_m) * turbine.speed_ratio

    def gross_kwh(
        self, curve: PowerCurve, speed_factor: float, density_kg_m3: float | None = None
    ) -> Floats:
        """Return a turbine's gross yearly energy by direction, in the table's wind so scaled."""
        power_kw = curve.power_kw(SPEEDS_MS * speed_factor, density_kg_m3 or self.density_kg_m3)
        return np.asarray(self.table @ power_kw * HOURS_PER_YEAR * self.energy_factor)


@dataclass(frozen=True)
class WakeChoices:
    """The user's choice of wake model and of Park2's wake decay. None takes the default."""

    is_offshore: bool = False
    model: str | None = None
    decay: float | None = None

    @property
    def wake_decay(self) -> float:
        """Park2's wake decay constant."""
        return self.decay or registry.default_decay(self.is_offshore)

    def models(self) -> dict[str, WakeModel]:
        """Return every wake model by its name."""
        return registry.wake_models(self.wake_decay)

    def name_for(self, turbines: int) -> str:
        """Name the model to use for so many turbines, neighbours included."""
        return self.model or registry.default_model(self.is_offshore, turbines)


def farm_energy(
    turbines: Sequence[LayoutTurbine],
    neighbours: Sequence[LayoutTurbine],
    wind: FarmWind,
    choices: WakeChoices,
) -> tuple[tuple[TurbineEnergy, ...], Wakes]:
    """Estimate each turbine's yearly energy, and the farm's wake losses by every model.

    A turbine's `net_kwh` is after the chosen model's wakes, and before any other loss.
    """
    all_turbines, models = [*turbines, *neighbours], choices.models()
    chosen = choices.name_for(len(all_turbines))
    gross_kwh = np.array(
        [wind.gross_kwh(x.curve, wind.speed_factor(x), x.air_density_kg_m3) for x in turbines]
    ).T
    # By model and count of neighbours: all of them, or none.
    step_deg = next(step for above, step in _STEPS_DEG if len(all_turbines) > above)
    waked_kwh = {
        (name, count): _waked_kwh(turbines, neighbours[:count], wind, model, step_deg)
        for name, model in models.items()
        for count in {len(neighbours), 0}
    }
    # By model, each turbine's energy by direction: gross, after its farm's wakes, and after all.
    energies_kwh = {
        name: (gross_kwh, waked_kwh[name, 0], waked_kwh[name, len(neighbours)]) for name in models
    }
    losses = {name: _model_loss(name, each) for name, each in energies_kwh.items()}
    wakes = Wakes(
        model=chosen,
        label=losses[chosen].label,
        is_default=choices.model is None,
        internal_pct=losses[chosen].internal_pct,
        external_pct=losses[chosen].external_pct,
        total_pct=losses[chosen].total_pct,
        models=tuple(losses.values()),
        by_direction=_losses_by_direction(energies_kwh[chosen]),
        wake_decay=choices.wake_decay,
        turbulence_pct=100 * float(np.interp(8, SPEEDS_MS, wind.turbulence)),
        turbulence_basis=wind.turbulence_basis,
        generic_thrust=tuple(
            sorted({each.curve_name for each in all_turbines if each.curve.thrusts is None})
        ),
        neighbour_turbines=len(neighbours),
        turbines=tuple(turbines),
        neighbours=tuple(neighbours),
    )
    sums = zip(turbines, *(x.sum(axis=0).tolist() for x in energies_kwh[chosen]), strict=True)
    return tuple(_turbine_energy(wind, *each) for each in sums), wakes


def farm_inflow(turbines: Sequence[LayoutTurbine], wind: FarmWind, speeds_ms: Floats) -> FarmInflow:
    """Arrange the turbines for the wake solver, at these speeds of the wind's table."""
    curves = {id(each.curve): each.curve for each in turbines}
    thrusts = {
        key: thrust_at(curve, THRUST_SPEEDS_MS, wind.density_kg_m3) for key, curve in curves.items()
    }
    free_ms = np.outer([wind.speed_factor(each) for each in turbines], speeds_ms)
    return FarmInflow(
        east_m=np.array([each.east_m for each in turbines]),
        north_m=np.array([each.north_m for each in turbines]),
        hub_height_m=np.array([each.hub_height_m for each in turbines]),
        rotor_diameter_m=np.array([each.rotor_diameter_m for each in turbines]),
        thrusts=np.array([thrusts[id(each.curve)] for each in turbines]),
        free_ms=free_ms,
        turbulence=np.broadcast_to(np.interp(speeds_ms, SPEEDS_MS, wind.turbulence), free_ms.shape),
    )


def _waked_kwh(
    turbines: Sequence[LayoutTurbine],
    neighbours: Sequence[LayoutTurbine],
    wind: FarmWind,
    model: WakeModel,
    step_deg: int,
) -> Floats:
    """Return the turbines' yearly energy after wakes, by direction and turbine."""
    # Solved at the same speeds at the hubs, whatever the height of the table.
    solved_ms = SOLVED_SPEEDS_MS / np.mean([wind.speed_factor(each) for each in turbines])
    farm = farm_inflow([*turbines, *neighbours], wind, solved_ms)
    # Each solved direction lies in the middle of the whole degrees that it stands for.
    solved_deg = DIRECTIONS_DEG[::step_deg] + (step_deg - 1) / 2
    waked_shares = waked_speeds(farm, solved_deg, model) / farm.free_ms
    # These interpolate from the solved speeds to those of the table.
    weights = np.array([np.interp(SPEEDS_MS, solved_ms, unit) for unit in np.eye(solved_ms.size)])
    mean_power_kw = np.empty((DIRECTIONS_DEG.size, len(turbines)))
    for index, turbine in enumerate(turbines):
        free_ms = SPEEDS_MS * wind.speed_factor(turbine)
        # A storm stops the whole farm, and leaves no wake to shelter in.
        runs = (free_ms <= turbine.curve.cut_out_ms) & (free_ms >= turbine.curve.speeds_ms[0] - 1)
        waked_ms = np.einsum("ds,sf->df", waked_shares[:, index], weights[:, runs]) * free_ms[runs]
        power_kw = turbine.curve.power_kw(waked_ms, turbine.air_density_kg_m3 or wind.density_kg_m3)
        mean_power_kw[:, index] = (power_kw.repeat(step_deg, axis=0) * wind.table[:, runs]).sum(
            axis=1
        )
    return mean_power_kw * HOURS_PER_YEAR * wind.energy_factor


def _loss_pct(before_kwh: float, after_kwh: float) -> float:
    """Return the loss in %, rounded so that single precision leaves none where there is no wake."""
    return round(100 * float(1 - after_kwh / before_kwh), 4) + 0.0 if before_kwh else 0.0


def _model_loss(name: str, energies_kwh: Sequence[Floats]) -> ModelLoss:
    """Sum one model's energies into the farm's internal, external and total loss."""
    gross_kwh, alone_kwh, net_kwh = (float(each.sum()) for each in energies_kwh)
    return ModelLoss(
        name,
        registry.LABELS[name],
        _loss_pct(gross_kwh, alone_kwh),
        _loss_pct(alone_kwh, net_kwh),
        _loss_pct(gross_kwh, net_kwh),
    )


def _losses_by_direction(energies_kwh: Sequence[Floats]) -> tuple[DirectionLoss, ...]:
    """Sum one model's energies into sectors, the first of which is centred on north."""
    sums_kwh = (
        np.roll(each.sum(axis=1), _SECTOR_DEG // 2).reshape(-1, _SECTOR_DEG).sum(axis=1).tolist()
        for each in energies_kwh
    )
    return tuple(
        DirectionLoss(sector * _SECTOR_DEG, gross, _loss_pct(gross, alone), _loss_pct(gross, net))
        for sector, (gross, alone, net) in enumerate(zip(*sums_kwh, strict=True))
    )


def _turbine_energy(
    wind: FarmWind, turbine: LayoutTurbine, gross_kwh: float, alone_kwh: float, net_kwh: float
) -> TurbineEnergy:
    """Make a turbine's row of the result. `alone_kwh` is its energy without the neighbours."""
    return TurbineEnergy(
        turbine_id=turbine.turbine_id,
        gross_kwh=gross_kwh,
        net_kwh=net_kwh,
        internal_wake_pct=_loss_pct(gross_kwh, alone_kwh),
        external_wake_pct=_loss_pct(alone_kwh, net_kwh),
        mean_ms=float(wind.table.sum(axis=0) @ SPEEDS_MS) * wind.speed_factor(turbine),
        speed_ratio=turbine.speed_ratio,
        ratio_source=turbine.ratio_source,
        latitude=turbine.latitude,
        longitude=turbine.longitude,
        hub_height_m=turbine.hub_height_m,
        rotor_diameter_m=turbine.rotor_diameter_m,
        rated_kw=turbine.curve.rated_kw,
        power_curve=turbine.curve_name,
    )
