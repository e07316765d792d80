"""Weight the flow model's speed-ups by the long-term wind, into one speed ratio for each place."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.directions import sector_of
from windyield.analysis.limitations import CAUTION, SERIOUS, Limitation, limitation
from windyield.analysis.statistics import group_means
from windyield.analysis.terrain.flow import speed_factors
from windyield.analysis.terrain.results import TerrainEffects, TerrainPlace
from windyield.analysis.terrain.ruggedness import ruggedness_pct
from windyield.analysis.terrain.site import MapPlace, SiteTerrain, positions_m
from windyield.analysis.wind.frequencies import DIRECTIONS_DEG, SPEEDS_MS
from windyield.common.wording import pct

# A ruggedness index from the first is a caution, and from the second a serious limitation.
# The first was chosen so that Askervein's lee side, where the model fails, gets the warning.
STEEP_PCT, _VERY_STEEP_PCT = 0.5, 5
_SECTORS = 12
# The speed ratios at which the energy is tabulated.
_RATIOS = np.geomspace(1 / 16, 16, 257)


def terrain_effects(
    terrain: SiteTerrain,
    table: Floats,
    power_kw: Callable[[Floats], Floats],
    hub_heights_m: Sequence[float],
    origin_height_m: float,
    displacement_m: float = 0,
    neighbours: Sequence[tuple[MapPlace, float]] = (),
) -> tuple[TerrainEffects, list[float]]:
    """Model the wind at the turbines and the origin. `table` is the known wind's frequencies.

    `power_kw` gives a turbine's power from the table's speeds.
    The list has the speed ratios of `neighbours`, which are places with their hub heights. One
    that lies off the map gets the mean of the turbines' ratios.
    """
    choices, count = terrain.choices, len(hub_heights_m)
    is_mapped = [terrain.is_known_at(place) for place, _ in neighbours]
    mapped = [each for each, is_on in zip(neighbours, is_mapped, strict=True) if is_on]
    own = list(zip(choices.places, [*hub_heights_m, origin_height_m], strict=False))
    places, heights_m = zip(*own, *mapped, strict=True)
    factors = speed_factors(
        terrain.grid,
        terrain.surface_m,
        positions_m(places),
        np.array(heights_m) - displacement_m,
        terrain.roughness_m,
    )
    # Each direction's share of the mean speed over flat ground, and the known wind's factor.
    if choices.origin:
        known = factors[count]
    elif choices.is_wind_over_flat_ground:
        known = np.ones(DIRECTIONS_DEG.size)
    else:
        known = factors[:count].mean(axis=0)
    known_ms = table @ SPEEDS_MS
    flat_ms = known_ms / known
    ratios = _equal_energy_ratios(factors / known, table, power_kw).round(4).tolist()
    sectors = sector_of(DIRECTIONS_DEG, _SECTORS)
    found = [
        TerrainPlace(
            **vars(place),
            ground_m=round(terrain.ground_m([place]).item(), 1),
            ruggedness_pct=round(
                ruggedness_pct(terrain.grid, terrain.known_m, positions_m([place])[0]), 1
            ),
            height_m=height_m,
            speed_up_pct=round(100 * float(factor @ flat_ms / flat_ms.sum() - 1), 2),
            speed_up_by_sector_pct=tuple(
                group_means(sectors, 100 * (factor - 1), _SECTORS).round(2).tolist()
            ),
            speed_ratio=ratio,
        )
        for (place, height_m), factor, ratio in zip(own, factors, ratios, strict=False)
    ]
    effects = TerrainEffects(
        files=terrain.files,
        cell_m=terrain.file_cell_m,
        roughness_m=terrain.roughness_m,
        is_wind_over_flat_ground=choices.is_wind_over_flat_ground,
        origin=found[count] if choices.origin else None,
        turbines=tuple(found[:count]),
        grid=terrain.grid,
        heights_m=terrain.known_m,
    )
    others = np.full(len(neighbours), np.mean(ratios[:count]))
    others[is_mapped] = ratios[len(own) :]
    return effects, others.tolist()


def _equal_energy_ratios(
    by_direction: Floats, table: Floats, power_kw: Callable[[Floats], Floats]
) -> Floats:
    """Return, for each place, the one speed ratio that gives the energy of its ratios by direction.

    Energy must rise with the ratio. So the cut-out is ignored, and the speed counts a little too.
    """
    speeds_ms = np.outer(_RATIOS, SPEEDS_MS)
    rising_kw = np.maximum.accumulate(power_kw(speeds_ms.ravel()).reshape(speeds_ms.shape))
    energies = table @ (rising_kw + 1e-6 * (rising_kw.max() or 1) * speeds_ms).T
    own = sum(np.interp(x, _RATIOS, y) for x, y in zip(by_direction.T, energies, strict=True))
    return np.asarray(np.interp(own, energies.sum(axis=0), _RATIOS))


def check_flow(
    terrain: SiteTerrain, effects: TerrainEffects, *, gives_ratios: bool
) -> Iterator[Limitation]:
    """Yield the limitations of the map and of steep slopes, and the model's own if it is used."""
    if (index_pct := effects.ruggedness_pct) >= STEEP_PCT:
        severity = SERIOUS if index_pct >= _VERY_STEEP_PCT else CAUTION
        yield limitation("steep-terrain", severity, index=pct(index_pct))
    yield from terrain.limitations
    if not gives_ratios:
        return
    yield limitation("linear-flow-model", roughness=f"{terrain.roughness_m:g}")
    if not (effects.origin or effects.is_wind_over_flat_ground):
        yield limitation("speed-ratios/terrain-untied")
