"""Check the frequencies and Weibull fits of a wind climate's direction sectors."""

import numpy as np
from numpy.typing import NDArray

from windyield.etl.files.source import Source

Floats = NDArray[np.float64]


def normalised_frequencies(source: Source, frequencies: Floats) -> Floats:
    """Scale sector frequencies to sum to 1. They may be fractions, percent or per mille."""
    with np.errstate(over="ignore"):
        totals = frequencies.sum(axis=-1, keepdims=True)
    if frequencies.min() < 0 or not any(
        np.allclose(totals, expected_total, rtol=0.03) for expected_total in (1, 100, 1000)
    ):
        problem = f"its sectors' frequencies add up to {totals.flat[0]:.4g}, and not to 100%"
        raise source.error(problem, "Check that no sector is missing.")
    return np.asarray(frequencies / totals)


def check_weibull(source: Source, frequencies: Floats, a_ms: Floats, k: Floats) -> None:
    """Raise if a sector with wind has an implausible Weibull A or k."""
    if not (((a_ms > 0) & (a_ms < 35) & (k > 0.5) & (k < 8)) | (frequencies == 0)).all():
        raise source.error(
            "a Weibull A is not between 0 and 35 m/s, or a k between 0.5 and 8",
            "Check their columns.",
        )
