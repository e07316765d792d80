"""A site's measured wind, with its gaps filled, and that wind in the long term."""

import math
from collections.abc import Sequence
from dataclasses import replace

from windyield.analysis.mcp.correction import Request
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.preconstruction.assessment import Mast
from windyield.analysis.wind.filling import fill_gaps
from windyield.analysis.wind.sensor_checks import check_sensors
from windyield.analysis.wind.statistics import Measurements
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, listed
from windyield.etl.warehouse.database import Database
from windyield.inputs.measurements import flags_by_channel, read_measurements, resolve_unshadowed
from windyield.inputs.series import Series
from windyield.inputs.wind_means import LONGEST_INTERPOLATED_S, period_means
from windyield.settings.periods import ALL_TIME
from windyield.settings.site import Site
from windyield.workflows.mcp import correct_series

MIN_DAYS = 28


def read_mast(db: Database, series: Series, site: Site) -> tuple[Mast, Measurements]:
    """The anemometer's gaps are filled from its partner, so that no direction is missing."""
    measured = read_measurements(db, series)
    if site.elevation_m is not None:
        measured = replace(measured, elevation_m=site.elevation_m)
    measured = check_sensors(measured, site.displacement_height_m or 0)
    speed, fills = fill_gaps(measured.speed, measured.channels)
    kind, distance_km = db.rows(
        """SELECT any_value(kind), any_value(distance_km(latitude, longitude, $north, $east))
        FROM stations WHERE station_id = $id""",
        id=series.station_id,
        north=site.latitude,
        east=site.longitude,
    )[0]
    mast = Mast(
        series.station_id,
        kind,
        is_paired=speed.name in measured.cups.confirmed,
        distance_km=distance_km,
        sensors=tuple(each for each in flags_by_channel(db, series.station_id) if not each.sensor),
        fills=fills,
    )
    return mast, replace(measured, speed=speed)


def resolve_references(db: Database, site: Site, mast: Series) -> list[Series]:
    if not site.references:
        others = db.column(
            """SELECT station_id FROM channels WHERE quantity = 'speed' AND station_id <> $id
            GROUP BY ALL ORDER BY max(last_utc - first_utc) DESC, station_id LIMIT 5""",
            id=mast.station_id,
        )
        choice = f"The longest series are {listed(others)}." if others else "Load one first."
        raise WindyieldError(
            f"The mast {mast.name} needs a long-term reference, such as a reanalysis node. "
            f'Add references = ["NAME"] to the site. {choice}'
        )
    references = [resolve_unshadowed(db, name) for name in dict.fromkeys(site.references)]
    for each in (mast, *references):
        if each.interval_s > (3600 if each is mast else LONGEST_INTERPOLATED_S):
            raise WindyieldError(
                f"{each.name} has one value every {each.interval_s / 3600:g} hours. A power curve "
                "needs hourly wind at the mast, and a reference every 6 hours. Use another series."
            )
        _require_overlap(mast, each)
    return references


def _require_overlap(mast: Series, other: Series) -> None:
    shared = min(mast.last_utc, other.last_utc) - max(mast.first_utc, other.first_utc)
    days = max(int(shared.total_seconds()) + mast.interval_s, 0) // 86_400
    if days < MIN_DAYS:
        spans = " and ".join(
            f"{each.name} runs from {each.first_utc:%Y-%m-%d} to {each.last_utc:%Y-%m-%d}"
            for each in dict.fromkeys((mast, other))
        )
        remedy = "Measure for longer." if other is mast else "Use a reference that covers the mast."
        raise WindyieldError(
            f"{spans}: that gives {count(days, 'day')}, and a report needs {MIN_DAYS}. {remedy}"
        )


def long_term_wind(
    db: Database, series: Series, references: Sequence[Series], site: Site
) -> McpResult:
    """The recommended estimate, with every method beside it."""
    _require_hours(series, period_means(db, series).height, "good data")
    result = correct_series(
        db, series, references, Request(compare=True, long_term=site.long_term), shift="auto"
    )
    usable = result.concurrent_periods if math.isfinite(result.uncertainty_pct) else 0
    _require_hours(series, usable, f"good data in common with {result.reference}")
    if (
        months := result.series["time_utc"].dt.month().n_unique()
    ) < 12 or result.long_term_years < 0.9:
        raise WindyieldError(
            f"The references hold {result.long_term_years:.1f} years of wind, in {months} of the "
            "12 calendar months. A year's energy needs a whole year, and a sound estimate ten. "
            "Load a longer reference"
            + ("." if site.long_term == ALL_TIME else ", or widen the long term.")
        )
    return result


def _require_hours(series: Series, hours: int, what: str) -> None:
    if hours < 0.9 * 24 * MIN_DAYS:
        raise WindyieldError(
            f"{series.name} has {count(hours // 24, 'day')} of {what}, in hours that are 90% "
            f"covered, and a report needs {MIN_DAYS}. See `windyield wind {series.name}`."
        )
