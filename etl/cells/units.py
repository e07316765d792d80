"""Recognise units in headers, and convert values to the warehouse's units."""

import re
from collections.abc import Iterable
from functools import lru_cache
from math import inf, isclose

import polars as pl

from windyield.etl.words import strip_accents

# For each dimension and unit: the factor to the first unit, and its other spellings.
_UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "speed": {
        "m/s": (
            1,
            "ms ms1 mps msec msek meterpersekund meterspersecond metrespersecond "
            "meterssecond metressecond mpers meterpersecond metrepersecond",
        ),
        "km/h": (
            1 / 3.6,
            "kmh kmh1 kph kmph kmt kmhr kmtim kilometershour kilometreshour kmperhr kmperh "
            "kmperhour kilometersperhour kilometresperhour kmu kilometersanhour kilometresanhour",
        ),
        "knots": (1852 / 3600, "knot kn kt kts knt knop knob knoten knopen nudos noeuds nodi"),
        "mph": (0.44704, "mih mihr milesperhour mileshour milesanhour"),
        "cm/s": (0.01, "cms"),
        "0.1 m/s": (0.1, "dms 110ms x01ms ms10 msx10 tenthsms tenthsofms tenthsofmeterspersecond"),
        "ft/s": (0.3048, "fts fps ftsec feetsecond"),
    },
    "direction": {
        "°": (1, "deg degree degrees grad grader degn degt degtrue degreestrue degreetrue"),
        "10°": (
            10,
            "10sdeg 10sofdeg 10sofdegrees 10degrees 10sdegrees tensofdeg tensofdegrees tens",
        ),
        "rad": (57.29577951308232, "radians"),
    },
    "temperature": {
        "°C": (1, "c degc celsius degreesc degreescelsius gradercelsius degreecelsius"),
        "0.1 °C": (0.1, "01c 01degreescelsius tenthsofdegreesc"),
        "K": (1, "kelvin degk"),
        "°F": (5 / 9, "f degf fahrenheit degreesf"),
    },
    "pressure": {
        "hPa": (1, "mb mbar millibar millibars hektopascal hectopascal"),
        "Pa": (0.01, "pascal"),
        "kPa": (10, ""),
        "0.1 hPa": (0.1, ""),
        "bar": (1000, ""),
        "atm": (1013.25, ""),
        "mmHg": (1.333224, ""),
        "inHg": (33.86389, "incheshg"),
    },
    "percent": {"%": (1, "pct percent procent %rh rh%"), "fraction": (100, "ratio pu 01")},
    "share": {"fraction": (1, "ratio pu 01"), "%": (0.01, "pct percent procent")},
    "density": {"kg/m³": (1, "kgm3 kilogrampercubicmetre"), "g/m³": (0.001, "gm3")},
    "energy": {
        "kWh": (1, "kilowatthours kilowatthour kwhr kwhrs kwhs"),
        "MWh": (1e3, "megawatthours megawatthour mwhr mwhrs mwhs"),
        "GWh": (1e6, "gigawatthours thousandmegawatthours"),
        "TWh": (1e9, "terawatthours"),
        "Wh": (1e-3, "watthours"),
        "MJ": (1 / 3.6, "megajoules"),
        "GJ": (1e3 / 3.6, "gigajoules"),
        "TJ": (1e6 / 3.6, "terajoules"),
        "PJ": (1e9 / 3.6, "petajoules"),
    },
    "power": {
        "kW": (1, "kilowatts kilowatt kwe kwel kwhh"),
        "MW": (1e3, "megawatts megawatt mwe mwel mwhh"),
        "GW": (1e6, "gigawatts gigawatt"),
        "W": (1e-3, "watt watts"),
    },
    "duration": {
        "h": (1, "hr hrs hour hours tim timmar timer"),
        "min": (1 / 60, "mins minutes minuter minutter"),
        "s": (1 / 3600, "sec seconds sek sekunder"),
        "days": (24, "d day dagar dygn dage"),
    },
    "length": {
        "m": (1, "meter meters metre metres masl magl moh"),
        "ft": (0.3048, "feet foot usft ftus fot fod fuss voet pies pieds piedi"),
        "km": (1000, "kilometers kilometres"),
        "cm": (0.01, ""),
    },
}
_ZERO_AT = {"K": 273.15, "°F": 32.0}
_DIMENSIONS = {
    "humidity": "percent",
    "turbulence": "share",
    "capacity_factor": "share",
    "sea_level_pressure": "pressure",
}
# Units that mean nothing else, wherever in a header they stand.
_UNMISTAKABLE = re.compile(
    r"(?i)(?<!1000 )(?<!/)(?<!per )"
    r"(km/?h|(?<!\b[mcdk])m/s|mph|knots?|[hk]pa|deg ?[cf]|°[cf]|[kmgt]wh|(?<!thousand )(?:kilo|mega"
    r"|giga)watt.?hours"
    r"|(?<![a-z])[km]w)(?![a-z/])"
)
# Before any word for the wind, and with another capital after it, this starts a name: Knot Hill.
_KNOT_IN_NAME = re.compile(
    r"(?:(?!(?i:speed|spd|\bws|\bin Knot|unit)).)*?Knots?[ _](?!Wind|Speed|Avg|Mean|Max)[A-Z][a-z]"
)
_MULTIPLE = re.compile(r"(\d[\d.]*(?:e[-+]?\d\d?)?) ?(\D.*)")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def _units_of(quantity: str) -> dict[str, tuple[float, str]]:
    """Return the units of a quantity, each with its conversion factor and other spellings."""
    return _UNITS[_DIMENSIONS.get(quantity, quantity.partition("_")[0])]


def _with_degree_sign(text: str) -> str:
    """Normalise degree signs, including the Â° left by reading UTF-8 as a Windows code page."""
    return re.sub("[Ââ]?[°º]", "°", text)


@lru_cache(maxsize=10_000)
def _unit_key(text: str) -> str:
    """Reduce a unit's spelling to a key for matching. Energy per month or day counts as energy."""
    key = re.sub(
        r"[^a-z0-9%]", "", strip_accents(_with_degree_sign(text)).lower().replace("°", "deg")
    )
    return re.sub(r"(?<=wh)(per)?(month|man|manad|maned|md|day)$", "", key)


@lru_cache(maxsize=10_000)
def known_unit(text: str | None, quantity: str) -> str | None:
    """Return the standard spelling of a unit, or None if it is not a unit of this quantity."""
    # A kilonewton is no knot.
    key = "" if text == "kN" else _unit_key(re.sub(r"^(in|i) ", "", text or ""))
    for unit, (_, spellings) in _units_of(quantity).items():
        if key and key in (_unit_key(unit), *spellings.split()):
            return unit
    return None


def unit_names(quantity: str) -> list[str]:
    """Return the units that a quantity may have, with the warehouse's first."""
    return list(_units_of(quantity))


@lru_cache(maxsize=20_000)
def is_unit(text: str) -> bool:
    """Return whether the text is a known unit of any quantity."""
    return any(known_unit(text, dimension) for dimension in _UNITS)


def _split_factor(text: str, quantity: str) -> tuple[float, str] | None:
    """Split a unit or a multiple of one, such as "100 kWh", into its factor and known unit."""
    if unit := known_unit(text, quantity):
        return 1.0, unit
    found = _MULTIPLE.fullmatch(text.strip())
    if not found or found[1].count(".") > 1 or not 0 < float(found[1]) < inf:
        return None
    unit = known_unit(found[2], quantity)
    return (float(found[1]), unit) if unit else None


def unit_or_multiple(text: str | None, quantity: str) -> str | None:
    """Return the standard spelling of a unit or a multiple of one, or None if it is neither.

    A multiple that has a name of its own is given by that: "1000 kWh" is MWh.
    """
    if not (parts := _split_factor(text or "", quantity)):
        return None
    factor, unit = parts
    if factor == 1:
        return unit
    size = factor * conversion_factor(unit, quantity)
    named = (name for name, (other, _) in _units_of(quantity).items() if isclose(size, other))
    multiple = f"{factor:.12g} {unit}"
    return multiple if quantity == "temperature" and unit != "°C" else next(named, multiple)


def conversion_factor(unit: str, quantity: str) -> float:
    """Return the factor that converts a unit, or a multiple of one, to the warehouse's unit."""
    factor, known = _split_factor(unit, quantity) or (1, unit)
    return factor * _units_of(quantity)[known][0]


def to_si(values: pl.Series, unit: str | None, quantity: str) -> pl.Series:
    """Convert values to the warehouse's unit. Values without a unit are returned unchanged."""
    if not unit:
        return values
    if not (parts := _split_factor(unit, quantity)):
        raise ValueError(f"{unit!r} is not a unit of {quantity}")
    factor, known = parts
    if (factor, known) == (1, unit_names(quantity)[0]):
        return values
    size = conversion_factor(known, quantity)
    return ((values * factor - _ZERO_AT.get(known, 0.0)) * size).round(9)


def _unmistakable_units(text: str) -> list[re.Match[str]]:
    """Find the units that count wherever in a text they stand."""
    name = _KNOT_IN_NAME.match(text) if "Knot" in text else None
    return [
        found
        for found in _UNMISTAKABLE.finditer(text)
        if not (name and found.end() + 3 == name.end())
    ]


def unit_in(sentences: str, quantity: str) -> str | None:
    """Return the unit of this quantity that free text names, or None unless it names just one.

    A unit right after a number, as in "12 GWh", belongs to that number and is ignored.
    """
    text = re.sub(r"\d ?[^\s\d_.]+", " ", strip_accents(sentences))
    units = {known_unit(match[1], quantity) for match in _unmistakable_units(text)} - {None}
    return units.pop() if len(units) == 1 else None


def texts_in_brackets(header: str) -> list[str]:
    """Return the texts that a header has in brackets."""
    return [text.strip() for text in _BRACKETS.findall(strip_accents(header))]


def split_unit(header: str, quantities: Iterable[str]) -> tuple[str, str | None]:
    """Split a header into its name, without accents, and its unit if it has one.

    The unit may be in brackets or at the end, or anywhere if it cannot mean anything else.
    """
    text = strip_accents(_with_degree_sign(header))
    endings = [
        re.search(pattern, text)
        for pattern in (
            r"[ _,]+(?:in |i )?((?i:tenths|tens) of \S+)$",
            r"[ _,]+(?:in |i )?([^\s_,]+[ _][^\s_,]+)$",
            r"(?<!per)[ _,]+(?:in |i )?([^\s_,]+)$",
            r"(?<=[a-z])(Km[ph]+|KM[PH]+|Kn?ts|KTS)$",
        )
    ]
    brackets = reversed(list(_BRACKETS.finditer(text)))
    for match in (*brackets, *filter(None, endings), *_unmistakable_units(text)):
        # In "Speed 80 m S" the last words are a height and a boom, and not m/s.
        after_height = match[0][0] in " _," and re.fullmatch(r"(?i)m[ _]?s", match[1])
        if after_height and text[: match.start()][-1:].isdigit() and match[1][-1] == "S":
            continue
        for quantity in quantities:
            if unit := known_unit(match[1], quantity):
                return f"{text[: match.start()]} {text[match.end() :]}".strip(), unit
    return text, None
