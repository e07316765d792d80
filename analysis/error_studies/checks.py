"""Find the limitations of an error study."""

from collections.abc import Iterator, Sequence

import polars as pl

from windyield.analysis.consistency.changes import MIN_YEARS
from windyield.analysis.error_studies.consistent_period import ConsistentPeriod
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.timeline import Wind
from windyield.common.wording import listed, num


def check_campaigns(
    predictions: pl.DataFrame, months: int, record_months: int
) -> Iterator[Limitation]:
    """Yield limitations for campaigns with no fit, and for ones that are much of the record."""
    failed = predictions.filter(pl.col("error_pct").is_null())["method"].value_counts()
    if counts := listed(f"{count:,} by {method}" for method, count in sorted(failed.iter_rows())):
        yield limitation("unfitted-campaigns", counts=counts)
    if 5 * months > record_months:
        yield limitation("campaign-in-long-term", campaign=months, record=record_months)


def check_period(
    site: Wind, reference: Wind, period: ConsistentPeriod | None
) -> Iterator[Limitation]:
    """Yield a limitation if the pair's relation changed, or its record is too short to tell."""
    if period is None or period.changes.kind == "too short":
        years = len(period.years) if period else 0
        yield limitation("period-unsearched", needed=MIN_YEARS, years=years)
    elif period.changes.found:
        yield limitation(
            "inconsistent-pair",
            site=site.label,
            change=period.changes.describe(),
            reference=reference.label,
            first=period.start_year,
            last=period.end_year,
        )


def check_left_out(
    winds: Sequence[Wind], predictions: pl.DataFrame, pairs: int | None
) -> Iterator[Limitation]:
    """Yield limitations for the stations and pairs of a network that gave no prediction."""
    predicted = set(predictions["site"].unique())
    if absent := [wind.label for wind in winds if wind.name not in predicted]:
        yield limitation("station-left-out/unpredicted", stations=listed(absent))
    possible = len(winds) * (len(winds) - 1)
    if pairs is not None and pairs < possible:
        yield limitation("pairs-left-out", missing=num(possible - pairs), pairs=num(possible))
