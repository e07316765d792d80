"""How much of a wake a rotor takes in."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.wakes.model import Singles

# Offsets and rotor radii in the tables, in steps of this many to the wake's σ.
_STEPS = 128
_OFFSETS, _RADII = 8 * _STEPS, 4 * _STEPS
_TERMS = 80


def overlap(offset: Singles, wake_radius: Singles | float, rotor_radius: Singles) -> Singles:
    """The share of a rotor's disc that lies inside a round wake."""
    apart = np.maximum(offset, 1e-6).astype(np.float64)
    area = np.zeros(())
    for own, other in ((wake_radius, rotor_radius), (rotor_radius, wake_radius)):
        angle = np.arccos(np.clip((apart**2 + own**2 - other**2) / (2 * apart * own), -1, 1))
        area = area + own**2 * (angle - np.sin(2 * angle) / 2)
    return np.asarray(area / (np.pi * rotor_radius**2), np.float32)


def _axes() -> tuple[Singles, Singles]:
    offsets, radii = (np.arange(count, dtype=np.float32) / _STEPS for count in (_OFFSETS, _RADII))
    return offsets[:, None], np.maximum(radii, 1e-3)


@cache
def gaussian_means() -> Singles:
    """The mean of exp(−r²/2σ²) over a disc: a noncentral χ² probability, as its Poisson series."""
    offsets, radii = _axes()
    terms = np.arange(_TERMS)
    log_factorials = np.cumsum(np.log(np.maximum(terms, 1)))

    def poisson(means: Singles) -> NDArray[np.float64]:
        rates = np.maximum(means.astype(np.float64), 1e-12).reshape(-1, 1)
        return np.asarray(np.exp(terms * np.log(rates) - rates - log_factorials))

    more_than = np.cumsum(poisson(radii**2 / 2)[:, :0:-1], axis=1)[:, ::-1]
    inside = poisson(offsets**2 / 2)[:, :-1] @ more_than.T
    return np.asarray(inside * 2 / radii**2, np.float32).ravel()


@cache
def overlaps_of_two_sigmas() -> Singles:
    offsets, radii = _axes()
    return overlap(offsets, 2.0, radii).ravel()


def table_places(offset: Singles, radius: Singles, sigma: Singles) -> NDArray[np.int32]:
    """Where the two tables hold these cases."""
    scale = _STEPS / sigma
    rows = np.minimum(offset * scale + 0.5, _OFFSETS - 1).astype(np.int32)
    return np.asarray(rows * _RADII + np.minimum(radius * scale + 0.5, _RADII - 1).astype(np.int32))
