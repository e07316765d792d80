"""Builds monthly production indices, and removes their faulty months before they are used."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from windyield.analysis.air import STANDARD_DENSITY_KG_M3, air_density
from windyield.analysis.arrays import Floats, Times
from windyield.analysis.consistency.references import MonthlyWind, ReferenceCheck, check_references
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.months import hours_in
from windyield.analysis.operating.months import RECENT_MONTHS
from windyield.analysis.operating.records import MonthlyIndex
from windyield.common.errors import WindyieldError


@dataclass(frozen=True, kw_only=True)
class StoredIndex:
    """A station's production index and mean air properties by month. NaN is a missing value."""

    station_id: str
    months: Times
    ltm_index_pct: Floats
    monthly_index_pct: Floats
    density_kg_m3: Floats
    temperature_c: Floats
    pressure_hpa: Floats
    # False for a ready-made index or capacity factors, which include air density already.
    is_from_speed: bool


def monthly_index(stored: StoredIndex) -> MonthlyIndex:
    """Convert a stored index to monthly levels.

    An index from wind speeds is corrected for air density if that is known in every month.
    An index with more last-twelve-month (LTM) values than monthly ones is derived from those.
    """
    station_id, months = stored.station_id, stored.months
    has_ltm, has_month = np.isfinite(stored.ltm_index_pct), np.isfinite(stored.monthly_index_pct)
    if has_ltm.sum() > has_month.sum():
        return reference_from_ltm(station_id, months[has_ltm], stored.ltm_index_pct[has_ltm])
    if not has_month.any():
        raise WindyieldError(
            f"Reference {station_id} has {months.size} whole months, and no twelve in a row, "
            "which an index needs. Load more of it, or name another reference."
        )
    calculated = air_density(stored.temperature_c, stored.pressure_hpa)
    density = np.where(np.isnan(stored.density_kg_m3), calculated, stored.density_kg_m3)
    is_corrected = stored.is_from_speed and bool(np.isfinite(density[has_month]).all())
    # Density scales the speed by its cube root, and the index goes with the speed squared.
    factor = (density / STANDARD_DENSITY_KG_M3) ** (2 / 3) if is_corrected else 1.0
    return MonthlyIndex(
        station_id=station_id,
        months=months,
        level=stored.monthly_index_pct * factor / hours_in(months),
        density_corrected=is_corrected,
    ).where(has_month)


def reference_from_ltm(station_id: str, months: Times, ltm_index_pct: Floats) -> MonthlyIndex:
    """Derive a monthly index from the latest unbroken run of last-twelve-month (LTM) values.

    L(t) − L(t−1) = (m(t) − m(t−12)) / 12 gives each month's change on the year before exactly.
    Only the mean seasonal cycle is lost, and the regression's seasonal terms restore it.
    """
    gaps = np.flatnonzero(np.diff(months).astype(np.int64) != 1)
    start = gaps[-1] + 1 if gaps.size else 0
    ltm_pct = ltm_index_pct[start:]
    index_pct = np.full(ltm_pct.size + 11, ltm_pct[0])
    for month, change in enumerate(np.diff(ltm_pct), start=12):
        index_pct[month] = index_pct[month - 12] + 12 * change
    all_months = months[start] - 11 + np.arange(index_pct.size)
    level = index_pct / hours_in(all_months)
    return MonthlyIndex(station_id=station_id, months=all_months, level=level, from_ltm=True)


def remove_index_faults(
    references: Sequence[MonthlyIndex], last_month: np.datetime64
) -> tuple[list[MonthlyIndex], ReferenceCheck]:
    """Return the references without their faulty months, and the findings of that check.

    Where a reference has a step, the part that is kept is the one at the level that it had in
    `last_month`, the end of the meter's record. A reference may be left out altogether.
    """
    return _without_faults(tuple(references), last_month)


# Cached, since a fleet's assets share their references.
@lru_cache(maxsize=512)
def _without_faults(
    references: tuple[MonthlyIndex, ...], last_month: np.datetime64
) -> tuple[list[MonthlyIndex], ReferenceCheck]:
    first, last = min(x.months[0] for x in references), max(x.months[-1] for x in references)
    months = np.arange(first, last + 1)
    end = min(last_month, last)
    in_record = (months <= end) & (months > end - RECENT_MONTHS)
    winds = []
    for each in references:
        speeds = np.full(months.size, np.nan)
        # An index goes with the speed squared. One derived from LTM values has no true zero.
        if not each.from_ltm:
            speeds[(each.months - first).astype(np.int64)] = np.sqrt(each.level.clip(0))
        if each.long_term_from is not None:
            speeds[(months < each.long_term_from) & ~in_record] = np.nan
        winds.append(MonthlyWind(each.station_id, each.label, each.source, speeds))
    verdict = check_references(months, winds, in_record)
    kept = [
        each.where(~dropped[(each.months - first).astype(np.int64)])
        for each in references
        if (dropped := verdict.dropped.get(each.station_id)) is not None
    ]
    return kept, verdict


def check_index(index: MonthlyIndex) -> Iterator[Limitation]:
    """Warn of steps and faulty months in an index that the LTM regression uses uncorrected."""
    _, verdict = remove_index_faults([index], index.months[-1])
    for each in verdict.breaks:
        yield limitation("reference-step/index", change=each.describe())
    if any(each.code == "reference-fault" for each in verdict.limitations):
        yield limitation("reference-fault/index", reference=index.label)
