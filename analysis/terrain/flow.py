"""A linear model of neutral wind over low hills, in the manner of Jackson and Hunt (1975).

A wave of the ground with amplitude ĥ and wave vector k speeds up wind along e, at a height z, by

    ĥ · (k·e)² / |k| · exp(−|k| z) · [ln(max(L, z) / z₀) / ln(max(l, z) / z₀)]²

L = 1/|k|, up to 2 km, is the depth of the outer layer, and l = 0.3 z₀ (1 / |k·e| z₀)^0.67 that of
the inner layer. The first three factors are potential flow. The last adds the shear's effect.
"""

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.terrain.ground import GroundGrid, Heights
from windyield.analysis.wind.frequencies import DIRECTIONS_DEG

# Opposite winds have the same speed-up, so half of the circle is solved, in steps of 10°.
_SOLVED_DIRECTIONS = 18
_DEEPEST_OUTER_LAYER_M = 2000
# Waves that have faded by exp(−8) at a height are left out.
_MOST_DECAY = 8
# A linear model would turn the wind round in a deep valley.
_LEAST_SPEED_FACTOR = 0.2
# The log law holds only well above the roughness length.
_LEAST_HEIGHT_IN_ROUGHNESSES = 5


def speed_factors(
    grid: GroundGrid, ground_m: Heights, places_m: Floats, heights_m: Floats, roughness_m: float
) -> Floats:
    """Return the speed over that on flat ground, by place and by each of `DIRECTIONS_DEG`.

    Each place is a row of metres east and north, and has its own height above the ground.
    """
    periodic = _made_periodic(_made_periodic(ground_m - ground_m.mean()).T).T
    waves = np.fft.rfft2(periodic, norm="forward").astype(np.complex64)
    # Each wave with an eastward part also stands for its mirror image, which rfft2 leaves out.
    waves[:, 1:] *= 2
    k_north = 2 * np.pi * np.fft.fftfreq(periodic.shape[0], grid.cell_m)
    k_east = 2 * np.pi * np.fft.rfftfreq(periodic.shape[1], grid.cell_m)
    from_corner_m = places_m - [grid.easts_m[0], grid.norths_m[0]]
    heights_m = np.maximum(heights_m, _LEAST_HEIGHT_IN_ROUGHNESSES * roughness_m)
    solved = np.empty((len(places_m), _SOLVED_DIRECTIONS))
    for height_m in np.unique(heights_m).tolist():
        rows, columns = (np.abs(k) < _MOST_DECAY / height_m for k in (k_north, k_east))
        solved[heights_m == height_m] = _speed_ups(
            waves[np.ix_(rows, columns)],
            k_east[columns],
            k_north[rows],
            from_corner_m[heights_m == height_m],
            height_m,
            roughness_m,
        )
    # Trigonometric interpolation, to every degree.
    half = np.fft.irfft(
        np.fft.rfft(solved, norm="forward"), DIRECTIONS_DEG.size // 2, norm="forward"
    )
    return np.maximum(1 + np.tile(half, 2), _LEAST_SPEED_FACTOR)


def _made_periodic(ground_m: Heights) -> Heights:
    """Add rows that lead smoothly from the last row back to the first.

    A Fourier series repeats the map, and would otherwise see a cliff where its edges meet.
    """
    # A multiple of 128 rows is quick to transform.
    added = int(np.ceil(1.4 * len(ground_m) / 128)) * 128 - len(ground_m)
    share = np.sin(np.linspace(0, np.pi / 2, added, dtype=np.float32))[:, None] ** 2
    return np.vstack([ground_m, (1 - share) * ground_m[-1] + share * ground_m[0]])


def _speed_ups(
    waves: np.typing.NDArray[np.complex64],
    k_east: Floats,
    k_north: Floats,
    places_m: Floats,
    height_m: float,
    roughness_m: float,
) -> Floats:
    """Sum the waves' speed-ups at places of one height, for each solved direction."""
    along_east = np.exp(1j * np.outer(places_m[:, 0], k_east)).astype(np.complex64)
    along_north = np.exp(1j * np.outer(places_m[:, 1], k_north)).astype(np.complex64)
    east, north = k_east.astype(np.float32), k_north.astype(np.float32)[:, None]
    k = np.maximum(np.hypot(east, north), 1e-9)
    outer_m = np.maximum(np.minimum(1 / k, _DEEPEST_OUTER_LAYER_M), height_m)
    any_direction = waves * (np.exp(-k * height_m) / k * np.log(outer_m / roughness_m) ** 2)
    found = []
    for angle in np.linspace(0, np.pi, _SOLVED_DIRECTIONS, endpoint=False, dtype=np.float32):
        k_wind = np.maximum(np.abs(east * np.sin(angle) + north * np.cos(angle)), 1e-9)
        inner_m = 0.3 * roughness_m * (k_wind * roughness_m) ** -0.67
        response = (k_wind / np.log(np.maximum(inner_m, height_m) / roughness_m)) ** 2
        found.append(((along_north @ (any_direction * response)) * along_east).real.sum(axis=1))
    return np.array(found, np.float64).T
