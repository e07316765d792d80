"""MERRA gives its two lowest winds above the displacement height; in a forest, some 20 m."""

import math

ABOVE_DISPLACEMENT_M = (2, 10)


def above_ground_m(height_m: float | None, displacement_m: float | None) -> float | None:
    """To whole metres, so that the height does not change from each day's file to the next."""
    if height_m is None or height_m not in ABOVE_DISPLACEMENT_M or displacement_m is None:
        return height_m
    return height_m + round(displacement_m) if math.isfinite(displacement_m) else height_m


def displacement_note(is_known: bool) -> str:
    then = (
        "which was added to their heights"
        if is_known
        else "which the file lacks: in a forest, take no shear from them"
    )
    return f"MERRA's winds at 2 and 10 m are above the displacement height DISPH, {then}."
