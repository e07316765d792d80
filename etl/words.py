"""Text helpers: normalise headers for matching, and quote a file's text in messages."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# In characters. A longer cell is a sentence, and not a column name.
LONGEST_HEADER = 150
_ASCII_SPELLINGS = str.maketrans(
    {"ø": "o", "Ø": "O", "æ": "ae", "Æ": "Ae", "œ": "oe", "ß": "ss", "σ": " sd "}
)
_NUMBER_START = re.compile(r"[-+−(]?[.,]?\d")
_WORD = re.compile(r"\d+(?:[.,]\d+)?|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


@lru_cache(maxsize=20_000)
def strip_accents(text: str) -> str:
    """Return the text without accents, and with letters such as ø and ß spelt in ASCII."""
    letters = unicodedata.normalize("NFKD", text.translate(_ASCII_SPELLINGS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=20_000)
def split_words(text: str) -> tuple[str, ...]:
    """Split a header into lower-case words and numbers.

    `Spd80mN_Std` gives spd, 80, m, n and std.
    """
    return tuple(word.lower() for word in _WORD.findall(strip_accents(text)))


@lru_cache(maxsize=20_000)
def name_key(text: str) -> str:
    """Return a key for comparing names: their words in lower case, with nothing between them."""
    return "".join(split_words(text))


def starts_with_number(cell: str) -> bool:
    """Return whether a cell starts with a number, which may have a sign or an opening bracket."""
    return cell[:1].isdecimal() or bool(_NUMBER_START.match(cell))


def quote(text: str, length: int = 40) -> str:
    """Quote a user's text for a message, shortened to `length` and with control codes escaped."""
    return repr(text if len(text) <= length else text[: length - 1] + "…")


def quote_list(texts: Iterable[str], most: int = 8) -> str:
    """Quote the first `most` texts for a message, and count the rest."""
    items = list(texts)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(quote, items[:most])) + more


@lru_cache(maxsize=20_000)
def without_brackets(text: str) -> str:
    """Return the text without anything in round or square brackets."""
    # Without a bound, a long run of open brackets would take minutes.
    return re.sub(r"\(.{0,150}?\)|\[.{0,150}?\]", "", text)
