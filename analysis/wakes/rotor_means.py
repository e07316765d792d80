"""Averages of a wake over a rotor's disc.

Those of a Gaussian wake are looked up in tables, by the rotor's offset and radius in units of σ.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.wakes.model import Float32s

_STEPS_PER_SIGMA = 128
_OFFSET_STEPS, _RADIUS_STEPS = 8 * _STEPS_PER_SIGMA, 4 * _STEPS_PER_SIGMA


def overlap(offset: Float32s, wake_radius: Float32s | float, rotor_radius: Float32s) -> Float32s:
    """Return the share of a rotor's disc that lies inside a round wake, `offset` from its axis."""
    distance = np.maximum(offset, 1e-6).astype(np.float64)
    area = np.zeros(())
    # The shared area is a segment of each circle.
    for own, other in ((wake_radius, rotor_radius), (rotor_radius, wake_radius)):
        angle = np.arccos(np.clip((distance**2 + own**2 - other**2) / (2 * distance * own), -1, 1))
        area = area + own**2 * (angle - np.sin(2 * angle) / 2)
    return np.asarray(area / (np.pi * rotor_radius**2), np.float32)


def _table_axes() -> tuple[Float32s, Float32s]:
    """Return the tables' offsets as a column and their radii as a row, in units of σ."""
    offsets, radii = (
        np.arange(count, dtype=np.float32) / _STEPS_PER_SIGMA
        for count in (_OFFSET_STEPS, _RADIUS_STEPS)
    )
    return offsets[:, None], np.maximum(radii, 1e-3)


@cache
def gaussian_mean_table() -> Float32s:
    """Tabulate the mean of exp(−r²/2σ²) over a disc, to be read at `table_indices`.

    For a radius R and an offset d, it is 2/R² times the probability that a noncentral χ² with two
    degrees of freedom and noncentrality d² is under R².
    """
    # Imported late, so that a site with no layout does not wait for SciPy.
    from scipy.special import chndtr

    offsets, radii = (axis.astype(np.float64) for axis in _table_axes())
    return np.asarray(2 / radii**2 * chndtr(radii**2, 2, offsets**2), np.float32).ravel()


@cache
def two_sigma_overlap_table() -> Float32s:
    """Tabulate the share of a disc within 2σ of a wake's axis, to be read at `table_indices`."""
    offsets, radii = _table_axes()
    return overlap(offsets, 2.0, radii).ravel()


def table_indices(offset: Float32s, radius: Float32s, sigma: Float32s) -> NDArray[np.int32]:
    """Return the index of the tables' nearest entry, for rotors in wakes of width `sigma`."""
    scale = _STEPS_PER_SIGMA / sigma
    rows = np.minimum(offset * scale + 0.5, _OFFSET_STEPS - 1).astype(np.int32)
    columns = np.minimum(radius * scale + 0.5, _RADIUS_STEPS - 1).astype(np.int32)
    return np.asarray(rows * _RADIUS_STEPS + columns)
