"""Recognise from a column's header what it measures: the quantity, height, boom and unit."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import get_args

from windyield.etl.cells.directions import COMPASS
from windyield.etl.cells.units import conversion_factor, known_unit, split_unit, texts_in_brackets
from windyield.etl.columns.header_phrases import (
    NO_PERIOD_BEFORE,
    STATISTICS,
    has_words,
    header_phrase,
)
from windyield.etl.reading import Component, Quantity
from windyield.etl.words import LONGEST_HEADER, split_words, without_brackets

# The eastward and northward parts of the wind become a speed and a direction.
MeasuredQuantity = Quantity | Component
# A bare number is a height only in this range: below are sensor numbers, above pressure levels.
LOWEST_BARE_HEIGHT_M, HIGHEST_BARE_HEIGHT_M = 10, 300

# Each pattern is matched against a header's words, with spaces between them. The first wins.
_QUANTITIES: dict[MeasuredQuantity, str] = {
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
_WIND_QUANTITIES: tuple[MeasuredQuantity, ...] = ("turbulence", "speed", "direction", "u", "v")
WITH_STATISTIC: dict[tuple[str, str], Quantity] = {
    ("speed", "sd"): "speed_sd",
    ("speed", "max"): "speed_max",
    ("speed", "min"): "speed_min",
    ("direction", "sd"): "direction_sd",
}
# Other things that share words with these quantities.
_OTHER_QUANTITIES = (
    r"vert\w*|upflow|inflow|shear|veer|count|samples|flags?|qc|quality|kvalitet|status|valid\w*"
    r"|avail\w*|rotor|generator|gen|gear\w*|bearing|oil|yaw|pitch|rpm|batt\w*|skin|soil|dew\w*"
    r"|water|sea surface|internal|panel|logger|cabinet|kinetic|tke|cnr|vapou?r|specific|absolute"
    r"|power|energy|error|diff\w*|gradient|ratio|offset|slope|uncertainty|friction|sound|wave|time"
    r"|timer|counter|duration"
    r"|median|range|rms|percentile|quantile|skew\w*|kurt\w*|anomal\w*|cubed|squared"
    r"|weibull (a|c|k|scale|shape)|scale parameter|return period|vref|^50 (year|yr)(?! mean)"
    r"|(?<=\w )p \d\d$|wind to"
    r"|nacelle (dir|temp)\w*|ice|snow|rad|road|(?<!above )ground|p ?temp|module"
    r"|thrust|torque|force|chill|wet ?b\w*|grass|precip\w*|rain\w*|moisture|wind run"
    r"|source|uncert|codes?|attributes|indicator|qf|q$|units?(?! \d)"
    r"|current|radial|(?<!hub )height|hojd|hojde|cut|rated|variance|var|w(?= \d)|apparent|\d+ h ?pa"
)
_FORECAST = r"budget\w*|forecast\w*|long ?term|expected|target|set ?point|predicted|prognos\w*"
_DERIVED = (
    r"adjusted|corr(ected)?|estimated|est|model\w*|synth\w*|extrapol\w*|filled|normali[sz]ed"
    r"|calc\w*"
)
_AT_STANDARD_DENSITY = r"dens\w*|rho|norm|normali\w*|normiert\w*"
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
    r"(?<![\d.,])(\d{1,4}(?:[.,]\d+)?) "
    r"(m|meters?|metres?|ft|feet|foot|cm|km(?! h| t)|m[nsew]{1,2})\b(?: (\w+))?"
)
_OTHER_UNITS = re.compile(r"(?i)hz|m?v|volts?|m?a|rpm|counts?|bft|beaufort|db|mm|w/m2|g/kg|kg/kg")
SERIES_ROLES: tuple[MeasuredQuantity, ...] = (*get_args(Quantity), "u", "v")
_BY_UNIT: tuple[Quantity, ...] = ("speed", "direction", "temperature", "pressure", "humidity")
# A table holds wind if it has one of these.
WIND = ("speed", "u", "v", "direction", "capacity_factor")


@dataclass(frozen=True)
class Measure:
    """A column of measurements, with its quantity, unit and mounting.

    `name` is the channel's name. For a standard deviation or an extreme, `sensor` is the name of
    the channel that has the mean.
    """

    column: int
    name: str
    quantity: MeasuredQuantity
    unit: str | None = None
    height_m: float | None = None
    _: KW_ONLY
    boom_deg: float | None = None
    sensor: str | None = None
    # It was recognised only from its name, so its values are checked against that.
    by_name: bool = False
    # It is worked out from measurements, as a corrected speed is.
    is_derived: bool = False
    # The periods and calibrations that a station description gives this channel.
    spans: tuple["Span", ...] = ()


@dataclass(frozen=True)
class Span:
    """A period in which a column belongs to a channel, and the calibration that then applies.

    The times are on the logger's clock, and None is an open end. A value becomes `gain` × value +
    `shift`.
    """

    from_local: datetime | None
    until_local: datetime | None
    gain: float = 1.0
    shift: float = 0.0


def dimension(quantity: MeasuredQuantity) -> Quantity:
    """Return the quantity whose units apply: speed for the components u and v, else itself."""
    return "speed" if quantity == "u" or quantity == "v" else quantity


def recognise_column(
    column: int, header: str, unit: str | None = None, legend: Sequence[str] = ()
) -> Measure | None:
    """Recognise what a column measures, or return None if no wind analysis uses it.

    `unit` is from a row of units. A legend is written for people, so it overrides the abbreviation
    that it explains.
    """
    return _recognise_with_legend(column, header, unit, tuple(legend))


@lru_cache(maxsize=20_000)
def _recognise_with_legend(
    column: int, header: str, unit: str | None, legend: tuple[str, ...]
) -> Measure | None:
    """Recognise a column from its header and legend. The legend is a tuple for the cache's sake."""
    found = _recognise_header(column, _SPELT_OUT.get(header.lower(), header), unit)
    explanation = next((text for text in legend if split_words(without_brackets(text))), None)
    if explanation:
        # In "Wind speed at 10 m above ground", what follows "at" must not read as another thing.
        subject, *rest = re.split(
            r" (?:at|above|over|during|measured|for|in the|from the) |[,;] ", explanation
        )
        statistic = re.findall(rf"\b(?:{STATISTICS['max']})\b", header_phrase(" ".join(rest[:1])))
        explained = _recognise_header(column, " ".join([*statistic, subject]), None)
        if explained:
            legend_height_m, _ = _height_and_boom(header_phrase(explanation), allow_bare=False)
            height_m = (found.height_m if found else None) or legend_height_m
            found = replace(
                explained,
                unit=found.unit if found else None,
                height_m=height_m,
                boom_deg=found.boom_deg if found else None,
            )
        elif has_words(_OTHER_QUANTITIES, header_phrase(subject)) or any(
            has_words(p, header_phrase(subject)) for p in _QUANTITIES.values()
        ):
            return None
    if found is None:
        return None
    unit = found.unit or unit_in_legend(legend, dimension(found.quantity))
    derived = f"{_DERIVED}|{_AT_STANDARD_DENSITY}" if found.quantity == "speed" else _DERIVED
    is_derived = has_words(derived, header_phrase(header))
    return replace(found, name=header, unit=unit, by_name=True, is_derived=is_derived)


def unit_in_legend(legend: Sequence[str], quantity: str) -> str | None:
    """Return the first unit of this quantity that a column's legend states."""
    return next(filter(None, (split_unit(text, [quantity])[1] for text in legend)), None)


@lru_cache(maxsize=20_000)
def is_forecast(header: str) -> bool:
    """Return whether a header names a budget or forecast, as SCADA exports often include."""
    return has_words(_FORECAST, header_phrase(header))


@lru_cache(maxsize=20_000)
def _recognise_header(column: int, header: str, unit: str | None) -> Measure | None:
    """Recognise a column from its header and unit alone."""
    if len(header) > LONGEST_HEADER or not (unit or header.strip("0123456789-.,:/ ")):
        return None
    units = [unit or "", *texts_in_brackets(header)]
    phrase = header_phrase(header)
    if any(known_unit(text, "direction") == "°" for text in units):
        phrase += " deg"
    quantity = next((q for q, pattern in _QUANTITIES.items() if has_words(pattern, phrase)), None)
    quantity = quantity or _quantity_by_stated_unit(header, unit)
    if quantity is None:
        return None
    name, header_unit = split_unit(header, [dimension(quantity)])
    phrase = header_phrase(name)
    if (
        has_words(_OTHER_QUANTITIES, phrase)
        or any(map(_OTHER_UNITS.fullmatch, units))
        or _is_pressure_level(phrase)
    ):
        return None
    statistic = next((s for s, pattern in STATISTICS.items() if has_words(pattern, phrase)), "")
    if statistic:
        quantity = WITH_STATISTIC.get((quantity, statistic))
    if quantity is None:
        return None
    return measure_as(column, header, quantity, header_unit or unit)


def measure_as(column: int, header: str, quantity: MeasuredQuantity, unit: str | None) -> Measure:
    """Describe a column of a known quantity, taking its unit, height and boom from the header."""
    name, header_unit = split_unit(header, [dimension(quantity)])
    unit = header_unit or known_unit(unit, dimension(quantity))
    height_m, boom_deg = _height_and_boom(header_phrase(name))
    return Measure(
        column=column,
        name=header,
        quantity=quantity,
        unit=unit,
        height_m=height_m,
        boom_deg=boom_deg,
    )


def height_in_header(header: str) -> float | None:
    """Return the height in metres that a header states, or None."""
    return _height_and_boom(header_phrase(split_unit(header, ["speed"])[0]))[0]


def _quantity_by_stated_unit(header: str, unit: str | None) -> MeasuredQuantity | None:
    """Infer the quantity from a unit that only it has, or from a letter and its unit: `T (C)`."""
    unique_units: dict[Quantity, tuple[str, ...]] = {
        "speed": ("m/s", "0.1 m/s", "km/h", "mph", "knots"),
        "temperature": ("°C",),
        "pressure": ("hPa",),
        "density": ("kg/m³",),
    }
    header_as_unit = header if "/" in header else None
    texts = [text for text in (unit, *texts_in_brackets(header), header_as_unit) if text]
    lettered = _LETTERS.get(re.sub(r" ?[(\[].*", "", header).lower())
    if lettered and any(known_unit(text, lettered) for text in texts):
        return lettered
    texts = [text for text in texts if text.lower() not in ("c", "ms")]
    for quantity, units in unique_units.items():
        if any(known_unit(text, quantity) in units for text in texts):
            return quantity
    return None


def _is_pressure_level(phrase: str) -> bool:
    """Return whether a header ends with a pressure level, as u_850 does."""
    return bool(re.search(r"(?<!ch )\b(250|500|700|850|925|950|975|1000)$", phrase))


def _height_and_boom(phrase: str, allow_bare: bool = True) -> tuple[float | None, float | None]:
    """Return the height in metres, and the boom direction in degrees if compass letters follow.

    With `allow_bare`, a plausible number without a unit also counts as a height.
    """
    stated = list(_HEIGHT.finditer(phrase))
    if len(stated) == 1:
        number, unit, after = stated[0].groups()
        boom = unit[1:] if unit[1:] in COMPASS else after
        height_m = float(number.replace(",", ".")) * conversion_factor(
            known_unit(unit, "length") or "m", "length"
        )
        return round(height_m, 2), COMPASS.get(boom)
    # In a run of numbers, such as a version, none is a height.
    phrase = re.sub(r"\d+( \d+){2,}", "", phrase)
    numbers = re.findall(
        r"(?<!ch )(?<!channel )(?<!column )(?<![\d.,])([1-9]\d+(?:\.\d)?)\b"
        rf"(?! (?!{NO_PERIOD_BEFORE})min(?!im)| minutes?\b| s\b| h\b)",
        phrase,
    )
    heights = [
        float(text)
        for text in numbers
        if LOWEST_BARE_HEIGHT_M <= float(text) <= HIGHEST_BARE_HEIGHT_M
    ]
    return (heights[0] if len(heights) == 1 and allow_bare and not stated else None), None


@lru_cache(maxsize=20_000)
def sensor_key(measure: Measure) -> tuple[str, ...]:
    """Return the words of a channel's name that identify its sensor.

    A mean shares them with its standard deviation and extremes.
    """
    phrase = header_phrase(split_unit(measure.name, [dimension(measure.quantity)])[0])
    patterns = [
        *STATISTICS.values(),
        "intensity|wind",
        *(_QUANTITIES[q] for q in _WIND_QUANTITIES),
    ]
    return tuple(re.sub(rf"\b(?:{'|'.join(patterns)})\b", "", phrase).split())


def quantity_of_unit(unit: str) -> Quantity | None:
    """Return the quantity that a unit belongs to, or None."""
    return next((quantity for quantity in _BY_UNIT if known_unit(unit, quantity)), None)


def with_statistic(quantity: Quantity | None, statistic: str) -> Quantity | None:
    """Return the quantity for a statistic of another, such as speed_sd for speed and "std".

    Return None for statistics that no analysis uses, such as the minimum temperature.
    """
    name = statistic.lower()
    if quantity is None or name in ("", "avg", "smp", "samples", "val"):
        return quantity
    return WITH_STATISTIC.get((quantity, "sd" if name.startswith("std") else name))


@lru_cache(maxsize=20_000)
def rules_out_speed(header: str) -> bool:
    """Return whether a header's words or unit rule out a mean wind speed."""
    found = _recognise_header(0, header, None)
    return (
        found.quantity != "speed" if found else has_words(_OTHER_QUANTITIES, header_phrase(header))
    )
