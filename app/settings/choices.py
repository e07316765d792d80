"""Checks the values of options, and refuses those that no data could make right."""

from collections.abc import Collection, Iterable

from windyield.common.errors import UsageError


def require_within(option: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise UsageError(f"{option} is {value:g}. It must be from {low:,g} to {high:,g}.")


def require_one_of(option: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise UsageError(f"{option} is {value!r}. Choose from {', '.join(choices)}.")


def one_or_several(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))
