"""Template filters that change a number's unit as they format it."""

from windyield.common.wording import num, pct


def fraction_pct(fraction: float, decimals: int = 1) -> str:
    """Format a fraction as a percentage: 0.125 becomes "12.5%"."""
    return pct(100 * fraction, decimals)


def minutes(seconds: float) -> str:
    """Format seconds as a bare number of minutes: 600 becomes "10"."""
    return f"{seconds / 60:g}"


def thousands(amount: float) -> str:
    """Format an amount in thousands, with a decimal if it is small: 12,340 becomes "12.3"."""
    return num(amount / 1000, 1 if abs(amount) < 1e5 else 0)
