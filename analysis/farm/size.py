"""The most turbines that one estimate models."""

from windyield.common.errors import WindyieldError
from windyield.common.wording import count

# The wakes' time and memory grow with the square of this. Real clusters stay below it.
MAX_TURBINES = 2500


def check_size(turbines: int, neighbours: int = 0) -> None:
    """Refuse a farm that has too many turbines, together with the neighbours that can wake it."""
    if turbines > MAX_TURBINES:
        raise WindyieldError(
            f"The layout has {count(turbines, 'turbine')}, and the limit is {MAX_TURBINES:,}. "
            "Check that it is the right file, or split it into several sites."
        )
    if turbines + neighbours > MAX_TURBINES:
        raise WindyieldError(
            f"The layout has {count(turbines, 'turbine')} and {count(neighbours, 'neighbour')} "
            f"within reach, and the limit is {MAX_TURBINES:,} in all. Remove the farthest "
            "neighbours."
        )
