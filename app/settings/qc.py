"""The `[qc]` table of the project file."""

from pydantic import Field

from windyield.analysis.qc.thresholds import Thresholds
from windyield.settings.section import Section


class QcSettings(Section):
    """The thresholds of the quality check, with their allowed ranges. See `Thresholds` for each."""

    max_speed_ms: float = Field(default=Thresholds.max_speed_ms, gt=0)
    min_temperature_c: float = Field(default=Thresholds.min_temperature_c, le=15)
    max_temperature_c: float = Field(default=Thresholds.max_temperature_c, gt=15)
    pressure_span_hpa: float = Field(default=Thresholds.pressure_span_hpa, gt=0)
    pressure_drift_hpa: float = Field(default=Thresholds.pressure_drift_hpa, gt=0)
    calm_ms: float = Field(default=Thresholds.calm_ms, gt=0)
    calm_hours: float = Field(default=Thresholds.calm_hours, gt=0)
    moving_ms: float = Field(default=Thresholds.moving_ms, gt=0)
    stuck_hours: float = Field(default=Thresholds.stuck_hours, gt=0)
    stuck_coarse_hours: float = Field(default=Thresholds.stuck_coarse_hours, gt=0)
    spike_ms: float = Field(default=Thresholds.spike_ms, gt=0)
    spike_c: float = Field(default=Thresholds.spike_c, gt=0)
    spike_hpa: float = Field(default=Thresholds.spike_hpa, gt=0)
    icing_max_c: float = Thresholds.icing_max_c
    icing_vane_sd_deg: float = Field(default=Thresholds.icing_vane_sd_deg, ge=0)
    icing_slowdown_pct: float = Field(default=Thresholds.icing_slowdown_pct, gt=0, le=100)
    icing_min_hours: float = Field(default=Thresholds.icing_min_hours, ge=0)
    icing_margin_hours: float = Field(default=Thresholds.icing_margin_hours, ge=0, le=240)
    shadow_deficit_pct: float = Field(default=Thresholds.shadow_deficit_pct, gt=0, le=100)
    shadow_width_deg: float = Field(default=Thresholds.shadow_width_deg, ge=0, le=180)
