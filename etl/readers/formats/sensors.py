"""What a logger's channel measures, from its unit and its statistic."""

from windyield.etl.reading import Quantity
from windyield.etl.tables.measures import WITH_STATISTIC
from windyield.etl.tables.units import known_unit

_BY_UNIT: tuple[Quantity, ...] = ("speed", "direction", "temperature", "pressure", "humidity")


def quantity_of_unit(unit: str) -> Quantity | None:
    return next((quantity for quantity in _BY_UNIT if known_unit(unit, quantity)), None)


def with_statistic(quantity: Quantity | None, statistic: str) -> Quantity | None:
    """None for statistics that no analysis uses, such as the least temperature."""
    name = statistic.lower()
    if quantity is None or name in ("", "avg", "smp", "samples", "val"):
        return quantity
    return WITH_STATISTIC.get((quantity, "sd" if name.startswith("std") else name))
