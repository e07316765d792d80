"""The limits of the quality rules, which `[qc]` in the project file can change."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The limits that the quality rules apply, with their defaults."""

    max_speed_ms: float = 60.0
    min_temperature_c: float = -60.0
    max_temperature_c: float = 55.0
    # The farthest that a barometer may read from its own median.
    pressure_span_hpa: float = 100.0
    # The same for its mean over a fortnight.
    pressure_drift_hpa: float = 35.0
    # Below this a reading may be a calm: a still cup reports its calibration offset, not 0.
    calm_ms: float = 1.0
    calm_hours: float = 48.0
    # At this speed every sound cup turns and every sound vane moves.
    moving_ms: float = 2.0
    stuck_hours: float = 2.0
    # The same for whole m/s and tens of degrees, which repeat for a day in steady weather.
    stuck_coarse_hours: float = 48.0
    spike_ms: float = 12.0
    spike_c: float = 10.0
    spike_hpa: float = 10.0
    icing_max_c: float = 2.0
    icing_vane_sd_deg: float = 0.5
    icing_slowdown_pct: float = 40.0
    icing_min_hours: float = 0.5
    icing_margin_hours: float = 1.0
    shadow_deficit_pct: float = 5.0
    shadow_width_deg: float = 30.0
