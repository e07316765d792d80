"""The relative change of a result between two runs."""


def change_pct(value: float, previous: float | None) -> float | None:
    """Return the change from `previous` in %, or None if that is missing or zero."""
    return 100 * (value / previous - 1) if previous else None
