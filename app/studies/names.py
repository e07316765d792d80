"""Finds what the user named, or says what there is instead."""

from collections.abc import Collection
from difflib import get_close_matches

from windyield.common.errors import WindyieldError


def require_known(name: str, known: Collection[str], what: str, remedy: str) -> None:
    """Raise unless `name` is among `known`. `remedy` says how to get one when there is none."""
    if name in known:
        return
    if not known:
        raise WindyieldError(f"There is no {what} {name!r}, nor any other. {remedy}")
    if close := get_close_matches(name, known, n=3, cutoff=0.7):
        hint = f"Did you mean {' or '.join(close)}?"
    else:
        more = f" and {len(known) - 8:,} more" if len(known) > 8 else ""
        hint = f"Choose from {', '.join(sorted(known)[:8])}{more}."
    raise WindyieldError(f"There is no {what} {name!r}. {hint}")
