"""Read a mast's references, and correct its wind to the long term."""

from collections.abc import Sequence

from windyield.analysis.mcp.correction import McpRequest
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.preconstruction import campaign
from windyield.analysis.preconstruction.campaign import MIN_DAYS
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, listed
from windyield.etl.warehouse.database import Database
from windyield.inputs.measurements import resolve_with_fills
from windyield.inputs.series import Series
from windyield.inputs.wind_means import LONGEST_INTERPOLATED_S, period_means
from windyield.settings.periods import ALL_TIME
from windyield.settings.site import Site
from windyield.workflows.mcp import correct_series


def resolve_references(db: Database, site: Site, mast: Series) -> list[Series]:
    """Find the site's references. Each must be fine enough, and overlap the mast long enough."""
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
    references = [resolve_with_fills(db, name) for name in dict.fromkeys(site.references)]
    for each in (mast, *references):
        if each.interval_s > (3600 if each is mast else LONGEST_INTERPOLATED_S):
            raise WindyieldError(
                f"{each.name} has one value every {each.interval_h:g} hours. A power curve "
                "needs hourly wind at the mast, and a reference every 6 hours. Use another series."
            )
        _require_overlap(mast, each)
    return references


def _require_overlap(mast: Series, other: Series) -> None:
    shared = min(mast.last_utc, other.last_utc) - max(mast.first_utc, other.first_utc)
    days = campaign.whole_days(shared, mast.interval_s)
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
    """Correct the mast's hourly wind by the recommended method, with every other one beside it."""
    _require_hours(series, period_means(db, series).height, "good data")
    result = correct_series(
        db, series, references, McpRequest(compare=True, long_term=site.long_term), shift="auto"
    )
    shared = f"good data in common with {result.reference}"
    _require_hours(series, campaign.usable_hours(result), shared)
    if not campaign.covers_a_year(result):
        months = campaign.calendar_months(result)
        raise WindyieldError(
            f"The references hold {result.long_term_years:.1f} years of wind, in {months} of the "
            "12 calendar months. A year's energy needs a whole year, and a sound estimate ten. "
            "Load a longer reference"
            + ("." if site.long_term == ALL_TIME else ", or widen the long term.")
        )
    return result


def _require_hours(series: Series, hours: int, what: str) -> None:
    if (days := campaign.days_lacking(hours)) is not None:
        raise WindyieldError(
            f"{series.name} has {count(days, 'day')} of {what}, in hours that are 90% "
            f"covered, and a report needs {MIN_DAYS}. See `windyield wind {series.name}`."
        )
