"""The parameters of the demo: its size, its regions and the true relation of yield to speed."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Times

LAST_MONTH = np.datetime64("2025-12")
# Long-term gross energy, kWh/m² = INTERCEPT + SLOPE × atlas speed at the hub. That is a little
# over 90% of the physical estimate, so the fleet agrees with the mast.
INTERCEPT_KWH_M2 = -760.0
SLOPE_KWH_M2_PER_MS = 250.0


@dataclass(frozen=True, kw_only=True)
class Region:
    """An inland area with turbines, which has one wind climate and one icing band."""

    name: str
    latitude: float
    longitude: float
    radius_km: float
    ground_m: float
    icing_loss_pct: float
    speed_80m_ms: float


# The mast and the three sites are in the first region.
REGIONS = (
    Region(
        name="vastergotland",
        latitude=58.15,
        longitude=13.0,
        radius_km=26,
        ground_m=160,
        icing_loss_pct=2,
        speed_80m_ms=6.9,
    ),
    Region(
        name="skane",
        latitude=55.72,
        longitude=13.6,
        radius_km=22,
        ground_m=55,
        icing_loss_pct=0,
        speed_80m_ms=7.6,
    ),
    Region(
        name="jamtland",
        latitude=63.7,
        longitude=15.4,
        radius_km=22,
        ground_m=400,
        icing_loss_pct=8,
        speed_80m_ms=6.4,
    ),
    Region(
        name="halland",
        latitude=56.85,
        longitude=13.1,
        radius_km=20,
        ground_m=160,
        icing_loss_pct=2,
        speed_80m_ms=7.1,
    ),
    Region(
        name="gotland",
        latitude=57.5,
        longitude=18.47,
        radius_km=12,
        ground_m=45,
        icing_loss_pct=0,
        speed_80m_ms=8.0,
    ),
    Region(
        name="smaland",
        latitude=57.3,
        longitude=15.2,
        radius_km=22,
        ground_m=220,
        icing_loss_pct=2,
        speed_80m_ms=6.0,
    ),
    Region(
        name="ostergotland",
        latitude=58.3,
        longitude=15.55,
        radius_km=18,
        ground_m=55,
        icing_loss_pct=0,
        speed_80m_ms=6.6,
    ),
    Region(
        name="dalarna",
        latitude=60.45,
        longitude=14.4,
        radius_km=22,
        ground_m=400,
        icing_loss_pct=6,
        speed_80m_ms=6.2,
    ),
    Region(
        name="vasterbotten",
        latitude=64.45,
        longitude=19.8,
        radius_km=22,
        ground_m=240,
        icing_loss_pct=6,
        speed_80m_ms=6.7,
    ),
)


@dataclass(frozen=True, kw_only=True)
class DemoSize:
    """How much data a demo has."""

    regions: int
    turbines: int
    production_years: int
    reference_years: int
    mast_months: int
    atlas_cell_m: int
    scada_months: int
    scada_step_min: int


FULL = DemoSize(
    regions=9,
    turbines=360,
    production_years=8,
    reference_years=16,
    mast_months=18,
    atlas_cell_m=500,
    scada_months=24,
    scada_step_min=30,
)
SMALL = DemoSize(
    regions=3,
    turbines=60,
    production_years=5,
    reference_years=6,
    mast_months=13,
    atlas_cell_m=2000,
    scada_months=13,
    scada_step_min=60,
)


def last_months(count: int) -> Times:
    """Return the demo's last `count` months, in order."""
    return LAST_MONTH - np.arange(count)[::-1]
