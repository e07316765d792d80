"""Read what a header or a title says of its numbers' unit and scale.

A text gives a unit, or has a part that looks like a unit or scale and is not understood, or says
nothing. Only in the last case may a reader assume a unit. Names and other words say nothing.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from windyield.etl.cells.units import (
    is_unit,
    known_unit,
    split_unit,
    texts_in_brackets,
    unit_or_multiple,
)
from windyield.etl.cells.unknown_words import word_before_unit
from windyield.etl.words import strip_accents

_LONGEST_TEXT = 400
_FACTORS = {
    r"thousands?|tusen(?:tal)?|tusind[e]?|tausend|tsd\.?|'?000'?s?": 1e3,
    r"millions?|miljon(?:er)?|million(?:er|en)|mio\.?|mill\.?|mln\.?": 1e6,
    r"billions?|miljard(?:er)?|milliard(?:er|en)|mrd\.?|bn": 1e9,
    r"tenths?|0[.,]1|1/10": 0.1,
    r"hundredths?|0[.,]01|1/100": 0.01,
    r"thousandths?|0[.,]001|1/1000": 0.001,
}
_OPENING = r"(?:^|(?<=[(\[{])|(?<=[,:;] )|(?<=\bin )|(?<=\bi ))"
# A factor before its unit has one meaning. "1000 kW" is left out, because it is often a rating.
_FACTOR_AND_UNIT = re.compile(
    rf"(?i)(?:{_OPENING}(?:x ?)?(?=[\d'])|(?<![\w.,'/])(?<!\d )(?=[a-z]))"
    rf"(?P<factor>{'|'.join(_FACTORS)}|10\^-?\d\d?|1(?:[ ,.]?000)+(?= ?(?:[a-z]*wh|(?:m|ft)[)\]])))"
    r" ?(?:of )?(?:an? )?(?P<unit>[a-z°%][^\s()\[\]{},;]*(?: hours)?)"
)
# "x10" may mean that the values have been multiplied, or that they must be. A scale factor that is
# no power of ten is a sensor's calibration, which its logger has applied.
_SCALE = re.compile(
    r"(?<![A-Za-z\d])(?:x|\*) ?(?:10+|1(?:[ ,.]000)+|0[.,]0*1)(?![\d.,]| ?m\b)"
    r"|(?<=[a-zW)\]]) ?(?:\*|/) ?10+\b|(?<=Wh)x10+|\b10+x\b|\b10\^-?\d+|\b1[eE][-+]?\d\d?\b"
    r"|(?<![\d.,])(?<!\d )'?000'?s?\b|[(\[] ?(?:1(?:[ ,.]?000)+s?|0[.,]0+1|0[.,]1|1/10+) ?[)\]]"
    r"|(?i:\b(?:thousands|millions|billions|hundreds|tenths|hundredths|tens of|lakhs?|crores?)\b"
    r"|(?:[(\[]|(?<=\bin ))(?:thousand|million|billion|tusen|tusind|mio)\b"
    r"|\b(?:multiplied|divided|scaled) by \d[\d.,]*"
    r"|\b(?:scal(?:e|ing) factor|multiplier)\W{1,3}(?:10+|0[.,]0*1)(?!\d|[.,]\d*[1-9])"
    r"|[万萬千亿億‰]|тыс|млн)"
)
_NUMBER_AND_ENERGY = re.compile(
    r"(?<=[(\[])(?:10+ ?|[kMT] )[kMG]?Wh|\b(?:1000+ ?[kMG]?|[kMT][kM])Wh\b|Wh 1000+\b"
)
# Units that are not converted. These are no words or initials, so they count anywhere.
_OTHER_UNITS = (
    r"[kmg]?to[e]\b(?<!\btoe)|[kmg]t(?:ce|ep)|(?:k|m|mm|t|b)?btus?|[kmg]cal|therms?|joules?|kj"
    r"|[km]va[rh]{0,2}|[km]varh|[kmg]wp|pwh|b?hp|horsepower|bft|beaufort|fpm|m/min|ft/min"
    r"|yds?|yards?|inch(?:es)?|furlongs?|fathoms?|nmi|mmh2o|psia?"
)
_OTHER_UNIT = re.compile(rf"(?i)(?<![a-z])(?:{_OTHER_UNITS})(?![a-z])")
# These count only in the place of a unit, such as in brackets, and only for their own quantities.
_RAW_SIGNAL = r"k?hz|rpm|volts?|counts?|pulses?|imp|ticks?|imperial"
_OUTPUT_SYMBOLS = (
    r"toe|tep|tce|boe|bbls?|quads?|[eg]?j|cal|mus?|flh|mm|kg|tonnes?|tons?|lbs?|per ?unit"
    r"|normali[sz]ed|[km]?(?:eur|usd|gbp|sek|dkk|nok)|kr|[km]?[€$£]"
    # Capitals fall as in kVAh or MMBtu, which they do in no word.
    r"|(?-i:[a-z][A-Z][A-Za-z]{0,3}|[A-Z]{2,3}[a-rt-z][a-z]?|[kMG]W[a-z]+)"
)
_OTHER_SYMBOLS = {
    "energy": _OUTPUT_SYMBOLS,
    "power": _OUTPUT_SYMBOLS,
    "length": r"mm|dm|nm|mi|miles?",
    "direction": r"gon|gradians?|mils?",
    "duration": r"weeks?",
    "speed": r"mi|miles?|km",
}
_PER_PERIOD = re.compile(r"(?i) ?(?:/|\bper |\bpr\.? )(month|mo|man(?:ad|ed)?|md|day|dag|d)\b")
_RATE = re.compile(
    r"(?i)\b([^\W\d]\w*) ?(?:/|\bper |\bpr\.? ) ?(?:[kmg]?wp?|m\^?[23]|ft\^?[23]|s\^?2?|sec\w*"
    r"|sek\w*|min\w*|h|hr|hour|tim\w*|d|day|week|a|y|yr|year|annum|ar)\b"
)
_TITLE_PHRASE = re.compile(
    r"(?i)[(\[]([^()\[\]]{1,40})[)\]](?!\W{0,3}\d)"
    r"|\b(?:in|i|(?:units?|enhe[dt]|einheit)(?: of \w+)? ?[:=,;]) ?(?<=\W)"
    r"((?:(?!, |\. | and )[^()\[\];]){1,40})"
)


@dataclass(frozen=True)
class UnitText:
    """What a text says of a unit: the `unit`, or the part that is `unclear`, or neither.

    `is_multiple` marks a scale, which also bears on a column that has its unit from elsewhere.
    """

    unit: str | None = None
    unclear: str | None = None
    is_multiple: bool = False


@lru_cache(maxsize=20_000)
def header_unit(header: str, quantity: str) -> UnitText:
    """Read the unit of a quantity from a header, with any scale, as in `Energy (1000 kWh)`."""
    text = _plain(header)
    rest, unit = _split_multiple(text, quantity)
    is_multiple = unit is not None
    scale = None if unit else _NUMBER_AND_ENERGY.search(text.replace("_", " "))
    if unit is None:
        rest, unit = split_unit(text, [quantity])
    words = re.sub("_(x_)?", " ", rest)
    # Splitting off a unit also takes any letters of other scripts next to it.
    if scale := scale or _SCALE.search(words) or _SCALE.search(re.sub(r"[ -~]", "", text)):
        return UnitText(unclear=scale[0].strip(), is_multiple=True)
    if not is_multiple and (unknown := word_before_unit(text, quantity)):
        return UnitText(unclear=unknown, is_multiple=True)
    if quantity == "speed" and (squared := re.search(r"[(\[]m/s[)\]]\^?[23]$", text)):
        return UnitText(unclear=squared[0])
    if rate := _rate_of(text.replace("_", " "), quantity):
        return UnitText(unclear=rate)
    if unit:
        return UnitText(unit, is_multiple=is_multiple or unit[0].isdigit())
    for phrase in reversed(texts_in_brackets(text)):
        if (said := _phrase_unit(phrase, quantity)) != UnitText():
            return said
    other = _OTHER_UNIT.search(words.partition(" ")[2])
    if quantity == "speed" and not other:
        other = re.search(r"\b(?:[mck]?m|ft|mi)/\w+", words)
    return _phrase_unit(other[0], quantity) if other else UnitText()


def title_units(line: str, quantity: str) -> Iterator[tuple[str, UnitText]]:
    """Yield each unit or scale in a title or footnote, after the words that say what it is of."""
    text = _plain(line).replace("_", " ")
    rest, multiple = _split_multiple(text, quantity)
    if multiple:
        yield rest.partition("\0")[0], UnitText(multiple, is_multiple=True)
    if unknown := word_before_unit(rest, quantity, is_prose=True):
        yield rest.partition(unknown)[0], UnitText(unclear=unknown, is_multiple=True)
    for found in _TITLE_PHRASE.finditer(rest):
        phrase = re.split(r", |\.$| for | at | by ", found[1] or found[2])[0].strip(' ,"')
        # A title is prose, in which "in March" and "(2 MW turbines)" are no units.
        if len(phrase.split()) <= 3 and not phrase[:1].isdigit() and not _SCALE.search(phrase):
            said = _phrase_unit(phrase, quantity)
            if said != UnitText():
                yield rest[: found.start()], said
    for scale in _SCALE.finditer(rest):
        before, after = rest[: scale.start()], rest[scale.end() :]
        # In "thousands of euros" and "V90 x 10", the scale is of something else.
        is_scale = re.search(r"(?i)(^\W*|[(\[:]|\b(in|i|are|values|data|wh|m/s)|wh) ?$", before)
        follower = re.match(r" (?:of )?([^\s,;.)\]]+)", after)
        if (is_scale or scale[0][0] in "([*/" or " " in scale[0][3:]) and (
            not follower or known_unit(follower[1], quantity)
        ):
            yield before, UnitText(unclear=scale[0].strip(), is_multiple=True)


@lru_cache(maxsize=20_000)
def looks_like_unit(text: str) -> bool:
    """Return whether a cell holds just a unit or a scale, whether or not it is understood."""
    plain = _plain(text)
    return len(plain) <= 40 and bool(
        is_unit(plain)
        or _OTHER_UNIT.fullmatch(plain)
        or _SCALE.fullmatch(plain)
        or any(_split_multiple(plain, quantity)[1] for quantity in ("energy", "power", "speed"))
        or _rate_of(plain, "energy")
        or (_SCALE.search(plain) and split_unit(f"x {plain}", ["energy", "power", "speed"])[1])
    )


def _plain(text: str) -> str:
    """Return the start of a text without accents, and with ×, ’ and 10³ written in ASCII."""
    text = re.sub("10(?=[⁻¹²³⁴⁵⁶⁹])", "10^", text[:_LONGEST_TEXT]).replace("10**", "10^")
    return strip_accents(text).translate(str.maketrans("×’−", "x'-"))


def _split_multiple(text: str, quantity: str) -> tuple[str, str | None]:
    """Find a unit with a factor before it, and return the text with a null in its place."""
    spaced = text.replace("_", " ")
    for found in _FACTOR_AND_UNIT.finditer(spaced):
        if unit := known_unit(found["unit"].rstrip("."), quantity):
            written = found["factor"].lower()
            factor = next((f for words, f in _FACTORS.items() if re.fullmatch(words, written)), 0)
            factor = factor or float(re.sub("[ ,.]", "", written).replace("10^", "1e"))
            rest = f"{spaced[: found.start()]}\0{spaced[found.end() :]}"
            return rest, unit_or_multiple(f"{factor:g} {unit}", quantity)
    return text, None


def _rate_of(text: str, quantity: str) -> str | None:
    """Return the part of a text that divides a unit of the quantity by another, as kWh/kW does."""
    rate = _RATE.search(_PER_PERIOD.sub("", text))
    if not rate or known_unit(rate[0], quantity) or quantity not in ("energy", "power"):
        return None
    return rate[0] if known_unit(rate[1], quantity) else None


def _phrase_unit(phrase: str, quantity: str) -> UnitText:
    """Read a few words that stand where a unit would: a unit, an unclear one, or other words."""
    text = phrase if quantity == "speed" else _PER_PERIOD.sub("", phrase)
    if unit := known_unit(text, quantity):
        return UnitText(unit)
    # A height or an averaging period, such as "80 m" or "10 min", is no unit of something else.
    if quantity != "duration":
        text = re.sub(r"\d[\d.,]*[ -]?[A-Za-z]+", " ", text)
    words = re.findall(r"[^\s,;]+", text)
    # Single letters are also booms and sensors, as in (N/S).
    rate = _RATE.search(text)
    if rate and not re.fullmatch(r"[A-Z] ?/ ?[A-Z]", rate[0]):
        unit = known_unit(rate[0], quantity)
        return UnitText(unit) if unit else UnitText(unclear=phrase)
    for word in words:
        unit = known_unit(word, quantity) if len(word) > 1 or word == "m" else None
        if unit and re.search(rf"(?i)(per|\d) {re.escape(word)}", text):
            return UnitText(unclear=phrase)
        if unit:
            return UnitText(unit)
    symbols = _OTHER_SYMBOLS.get(quantity, _RAW_SIGNAL)
    is_other = (
        _OTHER_UNIT.search(text)
        or re.fullmatch(rf"(?i){_RAW_SIGNAL}|{symbols}", text.strip())
        or re.search("Вт|瓦|м/с", text)
        or any(_is_of_another_quantity(word, quantity) for word in words)
    )
    return UnitText(unclear=phrase if is_other else None)


def _is_of_another_quantity(word: str, quantity: str) -> bool:
    """Return whether a word is a unit of an amount that could be mistaken for this quantity."""
    if quantity not in ("energy", "power", "speed", "duration", "length"):
        return False
    is_share = word.lower() != "ratio" and known_unit(word, "percent") and not word[0].isdigit()
    # W is also the west boom.
    is_output = (word != "W" or quantity == "energy") and any(
        known_unit(word, other) for other in ("energy", "power")
    )
    return bool(is_share or is_output)
