"""Check a station's sensors against each other and its elevation, and correct what can be."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from windyield.analysis.air import standard_pressure_hpa
from windyield.analysis.channels import Channel
from windyield.analysis.limitations import CAUTION, SERIOUS, Limitation, limitation
from windyield.analysis.sensors.cups import compare_cups
from windyield.analysis.sensors.results import CupFault
from windyield.analysis.wind.filling import fill_gaps
from windyield.analysis.wind.statistics import Measurements
from windyield.common.wording import day, listed, num, signed

# Mean pressures at sea level, and how far above its elevation's a barometer must be to tell.
_SEA_LEVEL_HPA, _CLEARLY_ABOVE_HPA = (995, 1035), 20
_HOTTEST_MEAN_C = 38
_SERIOUS_UNCERTAINTY_PCT = 2


@dataclass(frozen=True)
class AnemometerCheck:
    """What the comparison of a mast's cups means for one of them."""

    # Its corrected speeds. None if no cup on the mast has a fault.
    corrected: Channel | None = None
    # One standard deviation of its mean speed, from its own faults.
    uncertainty_pct: float = 0.0
    limitations: tuple[Limitation, ...] = ()


def check_anemometer(measured: Measurements, *, fill: bool) -> AnemometerCheck:
    """Compare an anemometer with the other cups, and with `fill` fill its gaps from its partner."""
    checked = check_sensors(measured)
    speed, faults = checked.speed, checked.cups.faults
    if fill:
        speed, _ = fill_gaps(speed, checked.channels)
    own_pct = [fault.uncertainty_pct for fault in faults if speed.name in fault.channels]
    return AnemometerCheck(speed if faults else None, math.hypot(*own_pct), checked.limitations)


def check_sensors(measured: Measurements, displacement_m: float = 0) -> Measurements:
    """Return the measurements with sensor faults corrected, and a limitation for each fault."""
    channels, found = _check_air(measured.channels, measured.elevation_m)
    cups = measured.cups
    if measured.has_cups:
        channels, cups = compare_cups(channels, displacement_m)
    speed = next(each for each in channels if each.name == measured.speed.name)
    found = [*map(_fault_limitation, cups.faults), *found]
    return replace(measured, speed=speed, channels=channels, cups=cups, limitations=tuple(found))


def _fault_limitation(fault: CupFault) -> Limitation:
    first, *others = fault.channels
    if not fault.is_corrected:
        outcome = (
            f"A fault in {' or '.join(fault.channels)} would do that, and so can terrain or forest"
        )
    elif others:
        outcome = "Nothing shows which is right, so their mean is used"
    else:
        outcome = f"{first} has been corrected for it"
    key = {"offset": "sensor-offset", "step": "sensor-step", "wear": "sensor-wear"}[fault.kind]
    return limitation(
        key,
        SERIOUS if fault.uncertainty_pct >= _SERIOUS_UNCERTAINTY_PCT else CAUTION,
        sensor=first,
        size=f"{signed(fault.size_pct)}%",
        against=fault.against,
        dates=listed(map(day, fault.dates)),
        outcome=outcome,
    )


def _check_air(
    channels: Sequence[Channel], elevation_m: float | None
) -> tuple[list[Channel], list[Limitation]]:
    """Drop implausibly hot thermometers, and relabel barometers that give sea-level pressure."""
    kept, found = [], []
    for each in channels:
        mean = float(each.values.mean()) if each.values.size else 0.0
        if each.quantity == "temperature" and mean > _HOTTEST_MEAN_C:
            found.append(limitation("implausible-temperature", sensor=each.name, mean=num(mean)))
            continue
        if each.quantity == "pressure" and _SEA_LEVEL_HPA[0] < mean < _SEA_LEVEL_HPA[1]:
            if elevation_m is None:
                found.append(
                    limitation("sea-level-pressure/possible", sensor=each.name, mean=num(mean))
                )
            elif mean > standard_pressure_hpa(elevation_m) + _CLEARLY_ABOVE_HPA:
                usual, elevation = num(standard_pressure_hpa(elevation_m)), num(elevation_m)
                facts = {
                    "sensor": each.name,
                    "mean": num(mean),
                    "usual": usual,
                    "elevation": elevation,
                }
                found.append(limitation("sea-level-pressure", **facts))
                each = replace(each, quantity="sea_level_pressure")
        kept.append(each)
    return kept, found
