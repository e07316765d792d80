"""What the made-up world is given: its size, its regions and the relation to be recovered."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Times

LAST_MONTH = np.datetime64("2025-12")
# Long-term gross energy, kWh/m² = INTERCEPT + SLOPE × atlas speed at the hub.
INTERCEPT_KWH_M2 = -520.0
SLOPE_KWH_M2_PER_MS = 200.0


@dataclass(frozen=True)
class Region:
    """Turbine country, well inland, with one wind climate and one icing band."""

    name: str
    latitude: float
    longitude: float
    radius_km: float
    ground_m: float
    icing_loss_pct: float
    speed_80m_ms: float


# The mast and the three sites are in the first region.
REGIONS = (
    Region("vastergotland", 58.15, 13.00, 26, 160, 2, 6.9),
    Region("skane", 55.72, 13.60, 22, 55, 0, 7.6),
    Region("jamtland", 63.70, 15.40, 22, 400, 8, 6.4),
    Region("halland", 56.85, 13.10, 20, 160, 2, 7.1),
    Region("gotland", 57.50, 18.47, 12, 45, 0, 8.0),
    Region("smaland", 57.30, 15.20, 22, 220, 2, 6.0),
    Region("ostergotland", 58.30, 15.55, 18, 55, 0, 6.6),
    Region("dalarna", 60.45, 14.40, 22, 400, 6, 6.2),
    Region("vasterbotten", 64.45, 19.80, 22, 240, 6, 6.7),
)


@dataclass(frozen=True)
class Size:
    regions: int
    turbines: int
    production_years: int
    reference_years: int
    mast_months: int
    atlas_cell_m: int


FULL = Size(9, 360, 8, 16, 18, 500)
SMALL = Size(3, 60, 5, 6, 13, 2000)


def last_months(count: int) -> Times:
    return LAST_MONTH - np.arange(count)[::-1]
