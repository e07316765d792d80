"""What a header says of its column: the quantity, height, boom and unit."""

import re
from dataclasses import dataclass
from typing import Literal, get_args

from windyield.etl.cells.directions import COMPASS
from windyield.etl.cells.units import bracketed, known_unit, split_unit
from windyield.etl.reading import Quantity
from windyield.etl.words import LONGEST_HEADER, fold, words

# The eastward and northward parts of the wind become a speed and a direction.
Measured = Quantity | Literal["u", "v"]
# A bare number is a height only in this range: below are sensor numbers, above pressure levels.
LOWEST_BARE_M, HIGHEST_BARE_M = 10, 300

# Each pattern is matched against a header's words, with spaces between them. The first wins.
_QUANTITIES: dict[Measured, str] = {
    "turbulence": r"ti|turb|turbulen\w*",
    "capacity_factor": r"cf|(capacity|load) ?factor|kapacitetsfaktor",
    "direction": r"w?dir|wd|dd|wdr|drct|\w*(direction|riktning|retning|richtung)|winddir|w?vane"
    r"|^[wv]ind( \d+( m)?)? (deg|degrees|grader)",
    "u": r"^u(?= \d|$)|^\d+ u$|u (wind|comp\w*)|wind u|uwnd|ugrd|uas|eastward|zonal",
    "v": r"^v(?= \d|$)|^\d+ v$|v (wind|comp\w*)|wind v|vwnd|vgrd|vas|northward|meridional",
    "speed": r"ws|w?spd|wsp|ff|vel|\w*(speed|hastighe[dt]\w*|geschwindigkeit|velocity)|windspd"
    r"|vindsty?rk[ae]|medelvind|middelvind|anem\w*|gusts?|gst|byvind|vindstod"
    r"|^(mean )?[wv]ind(?= \d|$)",
    "density": r"rho|dens|\w*(density|densitet)|massefylde",
    "humidity": r"rh|hum|relhum|\w*(humidity|fuktighet|fugtighed|feuchte)",
    "sea_level_pressure": r"m?slp|msl$|qff|qnh|pmsl|sea ?level pres\w*",
    "pressure": r"ps|sp|bp|baro\w*|press?|\w*(pressure|tryck|tryk|druck)|^p(?= \d)",
    "temperature": r"tmp|tair|air t[cf]?|\w*temp|\w*temperature?|^t(?= \d)",
}
# These name a quantity only together with one of its units.
_LETTERS: dict[str, Quantity] = {"d": "direction", "t": "temperature", "p": "pressure"}
_OF_WIND: tuple[Measured, ...] = ("turbulence", "speed", "direction", "u", "v")
_STATISTICS = {
    "sd": r"sdu?|std|stdev|stddev|stdv|sigma|dev|deviation|standard\w*|spredning",
    "max": r"max|maximum|maks|gusts?|gst|byvind|vindstod|peak",
    "min": r"(?<!\d )min|minimum",
    "": r"avg|ave|average|mean|medel|middel|wvc|wvt",
}
WITH_STATISTIC: dict[tuple[str, str], Quantity] = {
    ("speed", "sd"): "speed_sd",
    ("speed", "max"): "speed_max",
    ("speed", "min"): "speed_min",
    ("direction", "sd"): "direction_sd",
}
# Other things that share words with these quantities.
_OTHER = (
    r"vert\w*|upflow|inflow|shear|veer|count|samples|flags?|qc|quality|kvalitet|status|valid\w*"
    r"|avail\w*|rotor|generator|gen|gear\w*|bearing|oil|yaw|pitch|rpm|batt\w*|skin|soil|dew\w*"
    r"|water|sea surface|internal|panel|logger|cabinet|kinetic|tke|cnr|vapou?r|specific|absolute"
    r"|power|energy|error|diff\w*|gradient|ratio|offset|slope|uncertainty|friction|sound|wave|time"
    r"|median|range|rms|percentile|(?<=\w )p \d\d$|wind to"
    r"|nacelle (dir|temp)\w*|ice|snow|rad|road|(?<!above )ground|p ?temp|module"
    r"|current|radial|height|hojd|hojde|cut|rated|variance|var|w(?= \d)|apparent|\d+ h ?pa"
)
_HEIGHT = re.compile(
    r"(?<![\d.,])(\d{1,4}(?:[.,]\d+)?) (m|meters?|metres?|ft|m[nsew]{1,2})\b(?: (\w+))?"
)
_GLUED = re.compile(r"(?i)(?<=[0-9])(m?[nsew]{0,2}?)(std|sd|max|min|avg)\b")
_OTHER_UNITS = re.compile(r"(?i)hz|m?v|volts?|m?a|rpm|counts?|bft|beaufort|db|mm|w/m2|g/kg|kg/kg")
SERIES_ROLES: tuple[Measured, ...] = (*get_args(Quantity), "u", "v")
_BY_UNIT: tuple[Quantity, ...] = ("speed", "direction", "temperature", "pressure", "humidity")
# A table holds wind if it has one of these.
WIND = ("speed", "u", "direction", "capacity_factor")


@dataclass(frozen=True)
class Measure:
    """A column of measurements. `name` is its channel's."""

    column: int
    name: str
    quantity: Measured
    unit: str | None = None
    height_m: float | None = None
    boom_deg: float | None = None
    sensor: str | None = None


def dimension(quantity: Measured) -> Quantity:
    return "speed" if quantity == "u" or quantity == "v" else quantity


def _has(pattern: str, phrase: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", phrase))


def _phrase(text: str) -> str:
    return " ".join(words(_GLUED.sub(r"\1 \2", fold(text)).replace("hPa", " hpa")))


def describe(column: int, header: str, unit: str | None = None) -> Measure | None:
    """What a column measures, or None if it is nothing that a wind analysis uses."""
    if len(header) > LONGEST_HEADER:
        return None
    units = [unit or "", *bracketed(header)]
    phrase = _phrase(header) + " deg" * ("°" in (known_unit(t, "direction") for t in units))
    quantity = next((q for q, pattern in _QUANTITIES.items() if _has(pattern, phrase)), None)
    quantity = quantity or _quantity_by_stated_unit(header, unit)
    if quantity is None:
        return None
    name, own_unit = split_unit(header, [dimension(quantity)])
    phrase = _phrase(name)
    if _has(_OTHER, phrase) or any(map(_OTHER_UNITS.fullmatch, units)) or _is_aloft(phrase):
        return None
    statistic = next((s for s, pattern in _STATISTICS.items() if _has(pattern, phrase)), "")
    if statistic:
        quantity = WITH_STATISTIC.get((quantity, statistic))
    if quantity is None:
        return None
    return measure_as(column, header, quantity, own_unit or unit)


def measure_as(column: int, header: str, quantity: Measured, unit: str | None) -> Measure:
    """A column whose quantity is known, with what else its header says."""
    name, own_unit = split_unit(header, [dimension(quantity)])
    unit = own_unit or known_unit(unit, dimension(quantity))
    return Measure(column, header, quantity, unit, *_place(_phrase(name)))


def height_in_header(header: str) -> float | None:
    return _place(_phrase(split_unit(header, ["speed"])[0]))[0]


def _quantity_by_stated_unit(header: str, unit: str | None) -> Measured | None:
    """Some units belong to one quantity only."""
    own: dict[Quantity, tuple[str, ...]] = {
        "speed": ("m/s", "km/h", "mph", "knots"),
        "temperature": ("°C",),
        "pressure": ("hPa",),
        "density": ("kg/m³",),
    }
    texts = [text for text in (unit, *bracketed(header), header * ("/" in header)) if text]
    lettered = _LETTERS.get(re.sub(r" ?[(\[].*", "", header).lower())
    if lettered and any(known_unit(text, lettered) for text in texts):
        return lettered
    texts = [text for text in texts if text.lower() not in ("c", "ms")]
    for quantity, units in own.items():
        if any(known_unit(text, quantity) in units for text in texts):
            return quantity
    return None


def _is_aloft(phrase: str) -> bool:
    """On a pressure level, as in u_850."""
    return bool(re.search(r"(?<!ch )\b(250|500|700|850|925|950|975|1000)$", phrase))


def _place(phrase: str) -> tuple[float | None, float | None]:
    """The height, and the boom's direction if compass letters follow it."""
    stated = list(_HEIGHT.finditer(phrase))
    if len(stated) == 1:
        number, unit, after = stated[0].groups()
        boom = unit[1:] if unit[1:] in COMPASS else after
        height_m = float(number.replace(",", ".")) * (0.3048 if unit == "ft" else 1)
        return round(height_m, 2), COMPASS.get(boom)
    # In a run of numbers, such as a version, none is a height.
    phrase = re.sub(r"\d+( \d+){2,}", "", phrase)
    bare = re.findall(
        r"(?<!ch )(?<!channel )(?<![\d.,])([1-9]\d+(?:\.\d)?)\b(?! min| s\b| h\b)", phrase
    )
    heights = [float(text) for text in bare if LOWEST_BARE_M <= float(text) <= HIGHEST_BARE_M]
    return (heights[0] if len(heights) == 1 and not stated else None), None


def sensor_key(measure: Measure) -> tuple[str, ...]:
    """What a mean's name has in common with those of its deviation and extremes."""
    phrase = _phrase(split_unit(measure.name, [dimension(measure.quantity)])[0])
    patterns = [*_STATISTICS.values(), "intensity|wind", *(_QUANTITIES[q] for q in _OF_WIND)]
    return tuple(re.sub(rf"\b(?:{'|'.join(patterns)})\b", "", phrase).split())


def quantity_of_unit(unit: str) -> Quantity | None:
    return next((quantity for quantity in _BY_UNIT if known_unit(unit, quantity)), None)


def with_statistic(quantity: Quantity | None, statistic: str) -> Quantity | None:
    """None for statistics that no analysis uses, such as the least temperature."""
    name = statistic.lower()
    if quantity is None or name in ("", "avg", "smp", "samples", "val"):
        return quantity
    return WITH_STATISTIC.get((quantity, "sd" if name.startswith("std") else name))
