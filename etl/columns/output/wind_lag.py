"""Find whether the energy of a table's rows goes with the wind of the row before or after."""

import numpy as np

from windyield.etl.columns.output.levels import Values

_MIN_CHANGES = 300
# Agreement is 1 if the energy always moves the same way as the wind, and 0 if they are unrelated.
_CLEARLY_BETTER = 0.3


def wind_lag(energy: Values, wind: Values) -> int:
    """Return 1 or -1 if the energy clearly follows the next or the last row's wind, and else 0.

    Only the directions of the changes are compared, so that units and wild values do not matter.
    """
    energy_moves, wind_moves = np.sign(np.diff(energy)), np.sign(np.diff(wind))
    agreement = {}
    for lag in (0, 1, -1):
        products = (energy_moves * np.roll(wind_moves, -lag))[1:-1]
        products = products[abs(products) == 1]
        if products.size < _MIN_CHANGES:
            return 0
        agreement[lag] = products.mean()
    best = max(agreement, key=lambda lag: agreement[lag])
    return best if agreement[best] > max(agreement[0], 0) + _CLEARLY_BETTER else 0
