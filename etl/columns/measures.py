"""What a header says of its column: the quantity, height, boom and unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import get_args

from windyield.etl.cells.directions import COMPASS
from windyield.etl.cells.units import bracketed, known_unit, split_unit
from windyield.etl.reading import Component, Quantity
from windyield.etl.words import LONGEST_HEADER, fold, without_brackets, words

# The eastward and northward parts of the wind become a speed and a direction.
Measured = Quantity | Component
# A bare number is a height only in this range: below are sensor numbers, above pressure levels.
LOWEST_BARE_M, HIGHEST_BARE_M = 10, 300

# Each pattern is matched against a header's words, with spaces between them. The first wins.
_QUANTITIES: dict[Measured, str] = {
    "turbulence": r"ti|turb|turbulen\w*",
    "capacity_factor": r"cf|(capacity|load) ?factor|kapacitetsfaktor",
    "direction": r"w?d?dir|wd|dd|wdr|drct|\w*(direction|riktning|retning|richtung)|winddir|w?vane"
    r"|^[wv]ind( \d+( m)?)? (deg|degrees|grader)",
    "u": r"^u(?= \d|$)|^\d+ u$|u (wind|comp\w*)|wind u|uwnd|ugrd|uas|eastward|zonal",
    "v": r"^v(?= \d|$)|^\d+ v$|v (wind|comp\w*)|wind v|vwnd|vgrd|vas|northward|meridional",
    "speed": r"ws|w?spd|wd?sp|ff|vel|\w*(speed|hastighe[dt]\w*|geschwindigkeit|velocity)|windspd"
    r"|vindsty?rk[ae]|medelvind|middelvind|anem\w*|gusts?|gst|byvind|vindstod"
    r"|^(mean )?[wv]ind(?= \d|$)",
    "density": r"rho|dens|\w*(density|densitet)|massefylde",
    "humidity": r"rh|r?hum|relh(um)?|\w*(humidity|fuktighet|fugtighed|feuchte)",
    "sea_level_pressure": r"m?slp|msl$|qff|qnh|pmsl|sea ?level pres\w*",
    "pressure": r"ps|sp|bp|baro\w*|press?|\w*(pressure|tryck|tryk|druck)|^p(?= [1-9])",
    "temperature": r"tmp|atmp|tair|dry ?bulb|air t[cf]?|\w*temp|\w*temperature?|^t(?= \d)",
}
# These name a quantity only together with one of its units.
_LETTERS: dict[str, Quantity] = {"d": "direction", "t": "temperature", "p": "pressure"}
_OF_WIND: tuple[Measured, ...] = ("turbulence", "speed", "direction", "u", "v")
_STATISTICS = {
    "sd": r"sdu?|std|stdev|stddev|stdv|sigma|dev|deviation|standard\w*|spredning",
    "max": r"max|maximum|maks|highest|mxgst|gusts?|gst|byvind|vindstod|peak",
    "min": r"(?<!\d )(?<!ten )min|minimum|lowest",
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
    r"|thrust|torque|force|chill|wet ?b\w*|grass|precip\w*|rain\w*|moisture|wind run"
    r"|source|uncert|codes?|attributes|indicator|qf|q$|units?(?! \d)"
    r"|current|radial|height|hojd|hojde|cut|rated|variance|var|w(?= \d)|apparent|\d+ h ?pa"
)
_EXPECTED = r"budget\w*|forecast\w*|long ?term|expected|target|set ?point|predicted|prognos\w*"
_DERIVED = (
    r"adjusted|corr(ected)?|estimated|est|model\w*|synth\w*|extrapol\w*|filled|normali[sz]ed"
    r"|calc\w*"
)
# The abbreviations of aviation weather, which carry their unit, and of SCADA.
_SPELT_OUT = {
    "sknt": "speed (knots)",
    "sped": "speed (mph)",
    "tmpf": "temp (°F)",
    "tmpc": "temp (°C)",
    "wa_avg": "wind direction",
    "ot_avg": "outdoor temperature",
}
_HEIGHT = re.compile(
    r"(?<![\d.,])(\d{1,4}(?:[.,]\d+)?) (m|meters?|metres?|ft|m[nsew]{1,2})\b(?: (\w+))?"
)
_GLUED = re.compile(r"(?i)(?<=[0-9])(m?[nsew]{0,2}?)(std|sd|max|min|avg)\b")
_OTHER_UNITS = re.compile(r"(?i)hz|m?v|volts?|m?a|rpm|counts?|bft|beaufort|db|mm|w/m2|g/kg|kg/kg")
SERIES_ROLES: tuple[Measured, ...] = (*get_args(Quantity), "u", "v")
_BY_UNIT: tuple[Quantity, ...] = ("speed", "direction", "temperature", "pressure", "humidity")
# A table holds wind if it has one of these.
WIND = ("speed", "u", "v", "direction", "capacity_factor")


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
    # Only its words say what it is, so its values must agree.
    by_name: bool = False
    # It is worked out from measurements, as a corrected speed is.
    is_derived: bool = False
    # Where a description gives the column to this channel only at times, or corrects it.
    spans: tuple["Span", ...] = ()


@dataclass(frozen=True)
class Span:
    """A time on the logger's clock, open where None. A value becomes `gain` × value + `shift`."""

    from_local: datetime | None
    until_local: datetime | None
    gain: float = 1.0
    shift: float = 0.0


def dimension(quantity: Measured) -> Quantity:
    return "speed" if quantity == "u" or quantity == "v" else quantity


def _has(pattern: str, phrase: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", phrase))


@lru_cache(maxsize=20_000)
def _phrase(text: str) -> str:
    return " ".join(words(_GLUED.sub(r"\1 \2", fold(text)).replace("hPa", " hpa")))


def describe(
    column: int, header: str, unit: str | None = None, legend: Sequence[str] = ()
) -> Measure | None:
    """What a column measures, or None if it is nothing that a wind analysis uses.

    A legend is written for people, so it goes before the abbreviation that it explains.
    """
    return _described(column, header, unit, tuple(legend))


@lru_cache(maxsize=20_000)
def _described(
    column: int, header: str, unit: str | None, legend: tuple[str, ...]
) -> Measure | None:
    found = _named(column, _SPELT_OUT.get(header.lower(), header), unit)
    if said := next((text for text in legend if len(words(without_brackets(text))) > 0), None):
        # In "Wind speed at 10 m above ground", what follows "at" must not read as another thing.
        subject, *rest = re.split(
            r" (?:at|above|over|during|measured|for|in the|from the) |[,;] ", said
        )
        statistic = re.findall(rf"\b(?:{_STATISTICS['max']})\b", _phrase(" ".join(rest[:1])))
        explained = _named(column, " ".join([*statistic, subject]), None)
        if explained:
            height_m = (found.height_m if found else None) or _place(_phrase(said), bare=False)[0]
            found = replace(
                explained,
                unit=found.unit if found else None,
                height_m=height_m,
                boom_deg=found.boom_deg if found else None,
            )
        elif _has(_OTHER, _phrase(subject)) or any(
            _has(p, _phrase(subject)) for p in _QUANTITIES.values()
        ):
            return None
    if found is None:
        return None
    unit = found.unit or unit_in_legend(legend, dimension(found.quantity))
    is_derived = _has(_DERIVED, _phrase(header))
    return replace(found, name=header, unit=unit, by_name=True, is_derived=is_derived)


def unit_in_legend(legend: Sequence[str], quantity: str) -> str | None:
    return next(filter(None, (split_unit(text, [quantity])[1] for text in legend)), None)


@lru_cache(maxsize=20_000)
def is_expectation(header: str) -> bool:
    """A budget or forecast of the wind, as SCADA exports have beside the measured one."""
    return _has(_EXPECTED, _phrase(header))


@lru_cache(maxsize=20_000)
def _named(column: int, header: str, unit: str | None) -> Measure | None:
    if len(header) > LONGEST_HEADER or not (unit or header.strip("0123456789-.,:/ ")):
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
        "speed": ("m/s", "0.1 m/s", "km/h", "mph", "knots"),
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


def _place(phrase: str, bare: bool = True) -> tuple[float | None, float | None]:
    """The height, and the boom's direction if compass letters follow it."""
    stated = list(_HEIGHT.finditer(phrase))
    if len(stated) == 1:
        number, unit, after = stated[0].groups()
        boom = unit[1:] if unit[1:] in COMPASS else after
        height_m = float(number.replace(",", ".")) * (0.3048 if unit == "ft" else 1)
        return round(height_m, 2), COMPASS.get(boom)
    # In a run of numbers, such as a version, none is a height.
    phrase = re.sub(r"\d+( \d+){2,}", "", phrase)
    numbers = re.findall(
        r"(?<!ch )(?<!channel )(?<![\d.,])([1-9]\d+(?:\.\d)?)\b(?! min| s\b| h\b)", phrase
    )
    heights = [float(text) for text in numbers if LOWEST_BARE_M <= float(text) <= HIGHEST_BARE_M]
    return (heights[0] if len(heights) == 1 and bare and not stated else None), None


@lru_cache(maxsize=20_000)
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


@lru_cache(maxsize=20_000)
def names_other_thing(header: str) -> bool:
    """Its words or unit rule out that it is a mean wind speed."""
    found = _named(0, header, None)
    return found.quantity != "speed" if found else _has(_OTHER, _phrase(header))
