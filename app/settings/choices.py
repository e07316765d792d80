"""Check the values of options, and refuse those that are wrong whatever the data."""

from collections.abc import Collection, Iterable

from windyield.common.errors import UsageError


def require_within(option: str, value: float | None, low: float, high: float) -> None:
    """Raise `UsageError` if an option is given and lies outside `low` to `high`."""
    if value is not None and not low <= value <= high:
        raise UsageError(f"{option} is {value:g}. It must be from {low:,g} to {high:,g}.")


def require_one_of(option: str, value: str | None, choices: Collection[str]) -> None:
    """Raise `UsageError` if an option is given and is not among `choices`."""
    if value is not None and value not in choices:
        raise UsageError(f"{option} is {value!r}. Choose from {', '.join(choices)}.")


def as_list(names: str | Iterable[str]) -> list[str]:
    """Return one name or several as a list without repeats."""
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))
