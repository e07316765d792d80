"""Formats numbers, dates, lists and names for sentences and tables."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date

MISSING = "–"
# A note of the ledger that results repeat as a limitation.
MIXED_MODELS = (
    "Its position is off ERA5's grid, so this is Open-Meteo's default, which changes from ERA5 to "
    "IFS in 2017. For a long-term reference, download it with models=era5."
)
# Not strftime, whose month names follow the machine's locale.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_ENERGY_UNITS = (("TWh", 1e9), ("GWh", 1e6), ("MWh", 1e3))
_NODE_ID = re.compile(r"(.+)_(\d+\.\d{3})([NS])_(\d+\.\d{3})([EW])")
_PRODUCTS = {"merra": "MERRA", "merra2": "MERRA-2", "era5": "ERA5", "era5land": "ERA5-Land"}


def num(value: float | None, decimals: int = 0) -> str:
    """Format a number with thousands separators and a true minus sign, or a dash if missing."""
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z,.{decimals}f}".replace("-", "−")


def signed(value: float | None, decimals: int = 1) -> str:
    """Format a number like `num`, with a plus sign if it rounds to above zero."""
    text = num(value, decimals)
    return (
        f"+{text}" if value is not None and text != MISSING and round(value, decimals) > 0 else text
    )


def pct(value: float | None, decimals: int = 1) -> str:
    """Format a percentage, such as "12.5%"."""
    text = num(value, decimals)
    return text if text == MISSING else f"{text}%"


def energy_unit(kwh: float) -> tuple[str, float, int]:
    """Return the unit, its size in kWh and the decimals that show an energy to three digits."""
    rounded = abs(float(f"{kwh:.3g}"))
    unit, size = next((each for each in _ENERGY_UNITS if rounded >= each[1]), ("kWh", 1.0))
    return unit, size, sum(0 < rounded / size < limit for limit in (10, 100))


def energy_in(kwh: float | None, like_kwh: float) -> str:
    """Format an energy without its unit, in the unit and to the decimals of `like_kwh`."""
    _, size, decimals = energy_unit(like_kwh)
    return num(None if kwh is None else kwh / size, decimals)


def energy(kwh: float | None) -> str:
    """Format an energy to three digits with its unit, such as "12.3 GWh"."""
    if kwh is None or not math.isfinite(kwh):
        return MISSING
    return f"{energy_in(kwh, kwh)} {energy_unit(kwh)[0]}"


def mwh(kwh: float | None, decimals: int = 0) -> str:
    """Format an energy in kWh as a number of MWh, without the unit."""
    return num(None if kwh is None else kwh / 1000, decimals)


def power(kw: float) -> str:
    """Format a power to four digits, in kW or MW."""
    return f"{kw / 1000:,.4g} MW" if kw >= 1000 else f"{kw:.4g} kW"


def p_value(value: float | None) -> str:
    """Format the p-value of a statistical test to three decimals, or as "< 0.001"."""
    return "< 0.001" if value is not None and value < 0.001 else num(value, 3)


def month(when: date | None) -> str:
    """Format a month, such as "Mar 2020"."""
    return MISSING if when is None else f"{MONTHS[when.month - 1]} {when.year}"


def day(when: date | None) -> str:
    """Format a date, such as "5 Mar 2020"."""
    return MISSING if when is None else f"{when.day} {month(when)}"


def count(number: int, noun: str, plural: str | None = None) -> str:
    """Format a number with its noun in the singular or plural, such as "2 months"."""
    return f"{num(number)} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[object]) -> str:
    """Join items as in a sentence: "a, b and c"."""
    texts = [str(item) for item in items]
    return " and ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


def position(latitude: float, longitude: float) -> str:
    """Format a position, such as "57.500° N, 18.250° E"."""
    north, east = "S" if latitude < 0 else "N", "W" if longitude < 0 else "E"
    return f"{abs(latitude):.3f}° {north}, {abs(longitude):.3f}° {east}"


def station_name(station_id: str, name: str | None = None) -> str:
    """Return a station's name for display. `name` is the one that its file gave."""
    if node := _NODE_ID.fullmatch(station_id):
        product = name or _PRODUCTS.get(node[1], node[1])
        return f"{product} at {float(node[2]):.1f}° {node[3]}, {float(node[4]):.1f}° {node[5]}"
    if name and name != station_id:
        return name if _PRODUCTS.get(station_id) == name else f"{name} ({station_id})"
    return (
        f"Station {station_id}" if station_id.isdecimal() else _PRODUCTS.get(station_id, station_id)
    )


def months_named(months: Sequence[date]) -> str:
    """Count and name some months, such as "2 months (Jan 2020 and Mar 2020)"."""
    names = [month(each) for each in months]
    which = listed(names) if len(names) <= 3 else f"between {names[0]} and {names[-1]}"
    return f"{count(len(names), 'month')} ({which})"
