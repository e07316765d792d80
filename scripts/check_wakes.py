"""Score the wake models on measured rows, for docs/validation/farms.md.

Usage: check_wakes.py DATA
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.wakes.flow import THRUST_SPEEDS_MS, FarmInflow, waked_speeds
from windyield.analysis.wakes.gaussian import Gaussian
from windyield.analysis.wakes.model import WakeModel
from windyield.analysis.wakes.park2 import Park2
from windyield.analysis.wakes.thrust import thrust_at
from windyield.analysis.wakes.turbopark import TurbOPark

DATA = Path(sys.argv[1]) / "wakes"
DEGREES = np.arange(360.0)
MODELS: dict[str, WakeModel] = {
    "Gaussian": Gaussian(),
    "Park2, decay 0.09": Park2(0.09),
    "Park2, decay 0.06": Park2(0.06),
    "TurbOPark": TurbOPark(),
}


def power_ratios(
    farm: str,
    model: WakeModel,
    speed_ms: float,
    turbulence: float,
    sd_deg: Callable[[Floats], Floats | float],
) -> Floats:
    """Return waked over free power, by degree and turbine.

    It is smoothed by the uncertainty of a ten-minute direction, which `sd_deg` gives from each
    turbine's position as a complex number.
    """
    _, x, y, hub_m, rotor_m = pl.read_csv(DATA / f"{farm}-layout.csv").to_numpy().T
    speeds, powers, thrusts = pl.read_csv(DATA / f"{farm}-curve.csv").to_numpy().T
    curve, ones = PowerCurve(speeds, powers, thrusts=thrusts), np.ones((x.size, 1))
    inflow = FarmInflow(
        east_m=x - x.mean(),
        north_m=y - y.mean(),
        hub_height_m=hub_m,
        rotor_diameter_m=rotor_m,
        thrusts=ones * thrust_at(curve, THRUST_SPEEDS_MS, 1.225),
        free_ms=speed_ms * ones,
        turbulence=turbulence * ones,
    )
    waked = waked_speeds(inflow, DEGREES, model)[:, :, 0].astype(np.float64)
    ratios = curve.power_kw(waked) / curve.power_kw(np.array([speed_ms]))
    apart = (DEGREES[:, None] - DEGREES + 180) % 360 - 180
    spread = sd_deg(x + 1j * y) * ones[:, 0]
    weights = np.exp(-((apart[:, :, None] / spread) ** 2) / 2)
    return np.asarray(np.einsum("dst,st->dt", weights, ratios) / weights.sum(axis=1))


def sector_mean(ratios: Floats, centre_deg: int, half_deg: int) -> Floats:
    """Average each turbine's ratio over the whole degrees within `half_deg` of a direction."""
    return np.asarray(
        ratios[np.arange(centre_deg - half_deg, centre_deg + half_deg + 1) % 360].mean(axis=0)
    )


def scores(model: WakeModel) -> list[float]:
    """Return a model's row of the table."""
    horns = power_ratios(
        "hornsrev1", model, 8, 0.056, lambda at: np.hypot(0.00035 * abs(at - at[6]) + 2.1, 2.5)
    )
    row = sector_mean(horns, 270, 2).reshape(10, 8)[:, 1:7].mean(axis=1)
    lillgrund = power_ratios("lillgrund", model, 9, 0.048, lambda _: 3.3)
    measured = pl.read_csv(DATA / "lillgrund-measured-efficiency.csv")
    efficiency = np.array(
        [sector_mean(lillgrund, int(at), 1).mean() for at in measured["direction_deg"]]
    )
    onshore = sector_mean(power_ratios("wieringermeer", model, 8.35, 0.096, lambda _: 2.5), 275, 3)
    error = efficiency - measured["efficiency"].to_numpy()
    return [
        row[1:].mean() / row[0],
        efficiency.mean(),
        np.sqrt(np.mean(error**2)),
        onshore[1:].mean(),
    ]


def measured_row(farm: str) -> float:
    """Return the mean measured power behind a row's first turbine, as a share of the first's."""
    ratios = pl.read_csv(DATA / f"{farm}-measured-row.csv")["power_ratio"].to_numpy()
    return float(ratios[1:].mean() / ratios[0])


print(
    "| Model | Horns Rev 1, row | Lillgrund, efficiency | Its RMSE by direction | "
    "Wieringermeer, row |"
)
efficiencies = pl.read_csv(DATA / "lillgrund-measured-efficiency.csv")["efficiency"].to_numpy()
print(
    f"| Measured | {measured_row('hornsrev1'):.3f} | {efficiencies.mean():.3f} | | "
    f"{measured_row('wieringermeer'):.3f} |"
)
for name, each in MODELS.items():
    print(f"| {name} | {' | '.join(f'{score:.3f}' for score in scores(each))} |")
