"""Find the words that stand where a unit or a scale would, and are not known to be harmless.

No list can hold the units and the words for "thousand" of every language. So these places have the
opposite rule: a word in them gets a question, unless it is a name or an ordinary description.
"""

import re

from windyield.etl.cells.units import is_unit, known_unit, texts_in_brackets
from windyield.etl.words import strip_accents

# What analysts write beside a column's name: which value it is, and where and how it was measured.
_DESCRIPTION = re.compile(
    r"(?i)in|i|en|em|w|at|of|to|the|and|or|for|from|by|on|per|pr|as|all|are|is|with\w*|no[nt]?|a"
    r"|net\w*|gross|brutto|tot\w*|sum\w*|av[eg]\w*|mean|med\w*|middel|min\w*|max\w*|sd|std\w*"
    r"|act\w*|aktiv\w*|real|raw|final|val\w*|data|new|old|main|primary|second\w+|backup|ref\w*"
    r"|energ\w*|prod\w*|gen\w*|power|effekt|out\w*|yield|exp\w*|imp\w+|sold|los[st]\w*|el|elec\w*"
    r"|cum\w*|acc\w*|nom\w*|capacity|meter\w*|grid|scada|site|farm|park|plant|turbines?|units?"
    r"|wind|vind|speed|gust|hub|nacelle|rotor|tower|mast|boom|cup|sonic|anemo\w*|lidar|sodar|sensor"
    r"|top|mid\w*|bottom|upper|lower|high|low|left|right|(?:north|south|east|west|nor[dr]|syd)\w*"
    r"|[oe]st|v[ae]e?st|o(?:n|ff)shore|land|sea|level|ground|surface|above|height|a\.?[gms.]+l\.?"
    r"|scalar|vector|true|free|air|model|obs|calc|corr|est|approx|ca|incl|excl|utm|wgs|local|map"
    r"|hour|day|month|year|period|interval|time|m[a]+n[ae]d\w*|faktisk|utfall|uppmatt|malt|[a-z]"
    r"|cal|hor\w*|inst\w*|amb\w*|met|front|rear|back|spare|redundant|control|airport|nav|revenue"
    r"|utility|owner|och|og|und|own|wake|side|point|counter|register|lifetime|whole|full|plus|after|before|this"
    # Participles, adjectives and adverbs. No unit or number ends so.
    r"|\w{3,}(?:ed|ing|ly|ive|ous|able|ical|[nt]al|tion|erad|eret)"
)
_OUTPUT_UNIT = r"(?P<unit>[kMG]Wh?|[kKmMgG][wW][hH])(?![A-Za-z])"
_WORD = r"(?<![^\W_])(?P<word>[^\W\d_]+)"
_OPENING = r"[(\[](?:[^()\[\]]*[ ,])?|\b(?:in|en) "
_WORD_AND_UNIT = [
    # In the unit's own brackets, or between "in" and the unit.
    re.compile(rf"(?:{_OPENING}){_WORD}\.? (?:de |di )?{_OUTPUT_UNIT}"),
    # Short, shortened, or with "of" between them: tkWh, tys. kWh, miles de kWh.
    re.compile(rf"(?=[a-z]){_WORD}(?:(?<![a-z]{{4}}) ?|\.[ ()]*| d[ei] ){_OUTPUT_UNIT}"),
    # Shortened, after the unit.
    re.compile(rf"{_OUTPUT_UNIT},? (?=[a-z]){_WORD}\.[)\]]"),
]
# These have the form of a name or a description.
_SCALE_WORDS = re.compile(r"(?i)[tkm]|m[mn]|hundred|tsd|tys")
_LAST_PHRASE = re.compile(r"(?:\b(?:in|en)|,) ([^\s,()\[\]]+)$| ([^\s()\[\]]+/[^\s()\[\]]+)$")


def word_before_unit(text: str, quantity: str, is_prose: bool = False) -> str | None:
    """Return a unit of energy or power with the unknown word before it, as in `tys. kWh`.

    In prose, a word with a capital is taken for a name.
    """
    if quantity not in ("energy", "power"):
        return None
    for found in (each for pattern in _WORD_AND_UNIT for each in pattern.finditer(text)):
        word = found["word"]
        is_name = word.isupper() or (is_prose and word[0].isupper())
        is_harmless = (is_name or _DESCRIPTION.fullmatch(word)) and not _SCALE_WORDS.fullmatch(word)
        if not is_harmless and known_unit(found["unit"], quantity):
            return text[min(found.start("word"), found.start("unit")) : found.end()].rstrip(")]")
    return None


def possible_unit(header: str) -> str | None:
    """Return the unknown words in the place of a header's unit, or None.

    Units are written in small letters. A phrase with a capital or a digit is a name.
    """
    last = _LAST_PHRASE.search(strip_accents(header))
    for phrase in [*texts_in_brackets(header), *(filter(None, last.groups()) if last else ())]:
        words = re.findall(r"[^\W_]+", phrase)
        is_name = any(letter.isupper() or letter.isdigit() for letter in phrase)
        if not (is_name or is_unit(phrase) or all(map(_DESCRIPTION.fullmatch, words))):
            return str(phrase)
    return None
