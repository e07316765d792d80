"""Convert the heights of MERRA's 2 m and 10 m winds to heights above ground.

MERRA gives these two above the displacement height, which is about 20 m in a forest.
"""

import math

ABOVE_DISPLACEMENT_M = (2, 10)


def above_ground_m(height_m: float | None, displacement_m: float | None) -> float | None:
    """Return the height above ground, adding the displacement to MERRA's 2 m and 10 m levels.

    The displacement is rounded to whole metres, so that the height stays the same from one day's
    file to the next.
    """
    if height_m is None or height_m not in ABOVE_DISPLACEMENT_M or displacement_m is None:
        return height_m
    return height_m + round(displacement_m) if math.isfinite(displacement_m) else height_m


def displacement_note(is_known: bool) -> str:
    """Return the note that tells the user whether the displacement height was added."""
    consequence = (
        "which was added to their heights"
        if is_known
        else "which the file lacks: in a forest, take no shear from them"
    )
    return f"MERRA's winds at 2 and 10 m are above the displacement height DISPH, {consequence}."
