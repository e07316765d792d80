"""A Gaussian process over farms: a linear trend, fields of several ranges, and each farm's noise.

The farms are fitted in blocks of near ones and predicted from the nearest few, so that time and
memory grow only in step with their number.
"""

from dataclasses import dataclass, fields

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.turbines.neighbours.positions import nearest

# The ranges of the fields that all turbines share. A further one has the middle range, and is
# shared only by hubs of a like height: its correlation falls by 1/e over this much of ln(height).
RANGES_KM, _LIKE_HEIGHT = (3, 25, 200), 0.3
_FIELDS = len(RANGES_KM) + 1
# Low hubs feel more of what an atlas misses. The fields scale with 1/√height and the noise with
# 1/height, from the first of these heights and no further than the second.
_USUAL_HUB_M, _HIGHEST_SCALED_HUB_M = 60, 110
# Before any data, each variance is this, with the weight of so many observations.
_PRIOR_VARIANCE, _PRIOR_WEIGHT = 0.06**2, 4
# A farm that is further than this many standard deviations from its neighbours is down-weighted.
_OUTLIER_SD = 2.5
_BLOCK_FARMS, _FITTED_BLOCKS, _ITERATIONS = 128, 24, 8
_NEAREST_FARMS, _BATCH = 40, 256


@dataclass(frozen=True)
class FarmPoints:
    """Farms as the process sees them. The first axis of each array runs over the farms."""

    place_km: Floats
    # How far the true position may be from `place_km`.
    blur_km: Floats
    hub_height_m: Floats
    turbines: Floats
    # The terms of the linear trend.
    terms: Floats

    def __len__(self) -> int:
        return len(self.turbines)

    def __getitem__(self, rows: Ints) -> "FarmPoints":
        return FarmPoints(*(getattr(self, each.name)[rows] for each in fields(self)))

    @property
    def scale(self) -> Floats:
        """The variance of the fields at each farm's hub height, over that at the usual one."""
        return _USUAL_HUB_M / np.minimum(self.hub_height_m, _HIGHEST_SCALED_HUB_M)

    @property
    def noises(self) -> Floats:
        """The two kinds of noise for unit variances: the farm's, and the mean of its turbines'."""
        return np.array([self.scale**2, self.scale**2 / self.turbines])


@dataclass(frozen=True)
class TrendPrior:
    """For each coefficient of the trend: its standard deviation around 0, and its lowest value."""

    sd: Floats
    lowest: Floats


@dataclass(frozen=True)
class Kriged:
    """What the process adds to the trend at some farms, and the variance of the sum.

    `effects` has a column for each of the nearest observed farms, whose row numbers are in `rows`.
    """

    effects: Floats
    rows: Ints
    distances_km: Floats
    variance: Floats


@dataclass(frozen=True, kw_only=True)
class GaussianProcess:
    """A fitted process. It may have no farms, and is then its prior."""

    farms: FarmPoints
    coefficients: Floats
    coefficient_covariance: Floats
    # Of the fields, and then of the two kinds of noise.
    variances: Floats
    # By farm: its value less the trend, the fields' part of that, and the factor on its noise.
    residuals: Floats
    fields: Floats
    outlier_factors: Floats

    def predict(self, new: FarmPoints) -> Kriged:
        """Krige each new farm from the nearest observed ones. One with no place has none."""
        has_place = bool(np.isfinite(new.place_km).all())
        apart_km, rows = nearest(new.place_km, self.farms.place_km, _NEAREST_FARMS * has_place)
        weights, explained = np.empty(rows.shape), np.empty(len(new))
        for batch in np.array_split(np.arange(len(new)), -(-len(new) // _BATCH)):
            weights[batch], explained[batch] = self._weights(new[batch[:, None]], rows[batch])
        unmatched = new.terms - np.einsum("nm,nmt->nt", weights, self.farms.terms[rows])
        variance = (
            self.variances[:_FIELDS].sum() * new.scale
            + self.variances[_FIELDS:] @ new.noises
            + ((unmatched @ self.coefficient_covariance) * unmatched).sum(axis=1)
            - explained
        )
        return Kriged(weights * self.residuals[rows], rows, apart_km, variance)

    def _weights(self, new: FarmPoints, rows: Ints) -> tuple[Floats, Floats]:
        """Return the weight of each new farm's neighbours, and the variance that they explain."""
        near, (of_fields, of_noises) = self.farms[rows], np.split(self.variances, [_FIELDS])
        among = np.tensordot(of_fields, _fields_among(near), 1)
        noise = np.tensordot(of_noises, near.noises, 1) * self.outlier_factors[rows]
        among += noise[..., None] * np.eye(rows.shape[1])
        towards = np.tensordot(of_fields, _fields(near, new, _distances_km(near, new)), 1)
        weights = np.asarray(np.linalg.solve(among, towards), np.float64)
        return weights[..., 0], (weights * towards).sum(axis=(1, 2))


def fit_process(farms: FarmPoints, values: Floats, prior: TrendPrior) -> GaussianProcess:
    """Fit the process by restricted maximum likelihood, with outlying farms down-weighted.

    With its priors, any number of farms can be fitted. A large fleet's trend and variances come
    from an even sample of its blocks.
    """
    parts = _split(farms.place_km, np.arange(len(farms))) if len(farms) else []
    every = -(-len(parts) // _FITTED_BLOCKS) or 1
    sample = {at: _Block(farms[parts[at]], values[parts[at]]) for at in range(0, len(parts), every)}
    variances = np.full(_FIELDS + 2, _PRIOR_VARIANCE)
    for _ in range(_ITERATIONS):
        coefficients, covariance = _fit_trend(list(sample.values()), variances, prior)
        seen, expected = np.zeros((2, variances.size))
        for block in sample.values():
            block.weigh(coefficients)
            seen += block.seen()
            expected += block.expected(covariance)
            block.down_weight(variances)
        # At the likelihood's maximum, `seen` equals `expected` for every variance.
        variances = (variances**2 * seen + _PRIOR_WEIGHT * _PRIOR_VARIANCE) / (
            variances * expected + _PRIOR_WEIGHT
        )
    coefficients, covariance = _fit_trend(list(sample.values()), variances, prior)
    smooth, factors = np.empty((2, len(farms)))
    for at, rows in enumerate(parts):
        block = sample.get(at) or _Block(farms[rows], values[rows]).settled(variances, coefficients)
        block.weigh(coefficients)
        smooth[rows] = variances[:_FIELDS] @ (block.fields @ block.scores)
        factors[rows] = block.outlier_factors
    return GaussianProcess(
        farms=farms,
        coefficients=coefficients,
        coefficient_covariance=covariance,
        variances=variances,
        residuals=values - farms.terms @ coefficients,
        fields=smooth,
        outlier_factors=factors,
    )


class _Block:
    """Near farms, which the fit treats as independent of all others."""

    def __init__(self, farms: FarmPoints, values: Floats) -> None:
        self.terms, self.values = farms.terms, values
        self.fields, self.noises = _fields_among(farms), farms.noises
        self.outlier_factors = np.ones(len(farms))

    def invert(self, variances: Floats) -> None:
        """Work out `precision`, the inverse of the block's covariance."""
        noise = variances[_FIELDS:] @ self.noises * self.outlier_factors
        covariance = np.tensordot(variances[:_FIELDS], self.fields, 1) + np.diag(noise)
        self.precision = np.linalg.inv(covariance)

    def weigh(self, coefficients: Floats) -> None:
        """Work out `scores`, the precision times the residuals."""
        self.scores = self.precision @ (self.values - self.terms @ coefficients)

    def seen(self) -> Floats:
        """Return the scores' quadratic form in each part of the covariance."""
        noises = self.noises * self.outlier_factors
        return np.concatenate([self.fields @ self.scores @ self.scores, noises @ self.scores**2])

    def expected(self, coefficient_covariance: Floats) -> Floats:
        """Return what `seen` would be on average if the variances were right."""
        leverage = self.precision @ self.terms
        free = self.precision - leverage @ coefficient_covariance @ leverage.T
        noises = self.noises * self.outlier_factors
        return np.concatenate([np.tensordot(self.fields, free), noises @ free.diagonal()])

    def down_weight(self, variances: Floats) -> None:
        """Raise each outlier's noise until it lies `_OUTLIER_SD` from what the others predict."""
        noise, precision = variances[_FIELDS:] @ self.noises, self.precision.diagonal()
        # The error and variance of predicting each farm from the others, as if it were sound.
        error, variance = (
            self.scores / precision,
            1 / precision - noise * (self.outlier_factors - 1),
        )
        self.outlier_factors = 1 + np.maximum((error / _OUTLIER_SD) ** 2 - variance, 0) / noise

    def settled(self, variances: Floats, coefficients: Floats) -> "_Block":
        """Find the outliers of a block that took no part in the fit."""
        for _ in range(2):
            self.invert(variances)
            self.weigh(coefficients)
            self.down_weight(variances)
        self.invert(variances)
        return self


def _fit_trend(blocks: list[_Block], variances: Floats, prior: TrendPrior) -> tuple[Floats, Floats]:
    """Return the trend's coefficients by generalised least squares, and their covariance."""
    information, weighted = np.diag(prior.sd**-2.0), np.zeros(prior.sd.size)
    for block in blocks:
        block.invert(variances)
        leverage = block.terms.T @ block.precision
        information += leverage @ block.terms
        weighted += leverage @ block.values
    covariance = np.asarray(np.linalg.inv(information), np.float64)
    coefficients = covariance @ weighted
    # If one is too low, hold it at its bound and let the others follow.
    at = int((coefficients - prior.lowest).argmin())
    rise = max(prior.lowest[at] - coefficients[at], 0)
    return coefficients + rise * covariance[at] / covariance[at, at], covariance


def _split(place_km: Floats, rows: Ints) -> list[Ints]:
    """Halve the farms across their longest extent, until each part is small enough."""
    if len(rows) <= _BLOCK_FARMS:
        return [rows]
    along = place_km[rows, np.ptp(place_km[rows], axis=0).argmax()]
    halves = np.array_split(rows[np.argsort(along, kind="stable")], 2)
    return [part for half in halves for part in _split(place_km, half)]


def _distances_km(one: FarmPoints, other: FarmPoints) -> Floats:
    """Return the distance of each pair, lengthened by the blur of both positions."""
    squares = one.blur_km[..., None] ** 2 + other.blur_km[..., None, :] ** 2
    for axis in range(3):
        squares += (one.place_km[..., None, axis] - other.place_km[..., None, :, axis]) ** 2
    return np.sqrt(squares)


def _fields_among(farms: FarmPoints) -> Floats:
    """Return each field's covariance among these farms, for a unit variance."""
    is_pair = ~np.eye(farms.turbines.shape[-1], dtype=np.bool_)
    return _fields(farms, farms, _distances_km(farms, farms) * is_pair)


def _fields(one: FarmPoints, other: FarmPoints, apart_km: Floats) -> Floats:
    """Return each field's covariance between two sets of farms, for a unit variance."""
    shared = [np.exp(-apart_km / range_km) for range_km in RANGES_KM]
    unlike = np.log(one.hub_height_m)[..., None] - np.log(other.hub_height_m)[..., None, :]
    scale = np.sqrt(one.scale)[..., None] * np.sqrt(other.scale)[..., None, :]
    return np.asarray(
        np.array([*shared, shared[1] * np.exp(-np.abs(unlike) / _LIKE_HEIGHT)]) * scale
    )
