"""Word what the comparison of a mast's vanes found."""

from collections.abc import Iterator

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.sensors.results import VaneComparison, VaneFault
from windyield.common.wording import day, listed, num

_KEYS = {
    "corrected": "turned-vane",
    "disputed": "vane-disagrees",
    "unrelated": "vane-disagrees/unrelated",
    "confirmed": "vane-confirmed",
    "stuck": "failed-vane/stuck",
    "erratic": "failed-vane/erratic",
}


def check_vanes(found: VaneComparison) -> Iterator[Limitation]:
    """Yield a limitation for each period of disagreement, and for the faulty references."""
    for each in found.faults:
        yield limitation(
            _KEYS[each.outcome],
            vane=each.vane,
            reading=_reading(each),
            others=listed(each.against),
            period=f"{day(each.first_day)} to {day(each.last_day)}",
        )
    for label in found.faulty_references.values():
        yield limitation("reference-direction", reference=label)


def _reading(fault: VaneFault) -> str:
    if fault.is_mirrored:
        return f"the mirror image (about {num(fault.offset_deg / 2 % 180)}°)"
    way = "clockwise" if fault.offset_deg > 0 else "anticlockwise"
    return f"{num(abs(fault.offset_deg))}° {way}"
