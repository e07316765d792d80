"""A file's texts as plain words, whatever their case and accents, and as quotes in messages."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# A longer cell is a sentence, and names no column.
LONGEST_HEADER = 150
_LETTERS = str.maketrans({"ø": "o", "Ø": "O", "æ": "ae", "Æ": "Ae", "ß": "ss", "σ": " sd "})
_NUMBER_START = re.compile(r"[-+−(]?[.,]?\d")
_WORD = re.compile(r"\d+(?:[.,]\d+)?|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


@lru_cache(maxsize=20_000)
def fold(text: str) -> str:
    """The text without accents."""
    letters = unicodedata.normalize("NFKD", text.translate(_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=20_000)
def words(text: str) -> tuple[str, ...]:
    """`Spd80mN_Std` gives spd, 80, m, n and std."""
    return tuple(word.lower() for word in _WORD.findall(fold(text)))


@lru_cache(maxsize=20_000)
def squeezed(text: str) -> str:
    return "".join(words(text))


def starts_with_number(cell: str) -> bool:
    return cell[:1].isdecimal() or bool(_NUMBER_START.match(cell))


def shown(text: str, length: int = 40) -> str:
    """A user's text, made short and safe for a message."""
    return repr(text if len(text) <= length else text[: length - 1] + "…")


def shown_list(texts: Iterable[str], most: int = 8) -> str:
    items = list(texts)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(shown, items[:most])) + more


@lru_cache(maxsize=20_000)
def without_brackets(text: str) -> str:
    return re.sub(r"\(.*?\)|\[.*?\]", "", text)
