"""The operating estimates of many assets, as one table."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from windyield.analysis.limitations import NOTE, SERIOUS, Limitation, limitation, with_limitations
from windyield.analysis.operating.assessment import OperatingOptions, assess_asset
from windyield.analysis.operating.meter_faults.findings import ContradictionError
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.operating.results import OperatingResult
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, listed, num

_FIRST_YEAR_COLUMNS = ("p50_kwh", "p75_kwh", "p90_kwh", "p99_kwh", "sigma_pct")


@dataclass(frozen=True)
class AssetInputs:
    """All that one asset's estimate needs. `limitations` concern the choice of references."""

    record: MeterRecord
    references: Sequence[MonthlyIndex]
    options: OperatingOptions
    limitations: Sequence[Limitation] = ()


@dataclass(frozen=True)
class EstimateTable:
    """One row for each asset that could be estimated, and the others counted by reason."""

    rows: pl.DataFrame
    skipped: dict[str, int]
    limitations: tuple[Limitation, ...]


def assess_assets(
    assets: Sequence[AssetInputs], progress: Callable[[int, int], None] | None = None
) -> EstimateTable:
    """Estimate each asset in turn. `progress` is called with the number done and the total."""
    rows, serious, reasons = [], 0, Counter[str]()
    for done, asset in enumerate(assets, 1):
        if not asset.references:
            reasons["no reference"] += 1
        else:
            try:
                result = assess_asset(asset.record, asset.references, asset.options)
            except ContradictionError:
                reasons["impossible readings"] += 1
            except WindyieldError:
                reasons["too few months to fit"] += 1
            else:
                result = with_limitations(result, asset.limitations)
                rows.append(_table_row(result))
                serious += any(each.severity == SERIOUS for each in result.limitations)
        if progress:
            progress(done, len(assets))
    skipped = dict(reasons.most_common())
    warnings = [limitation("assets-with-warnings", assets=num(serious))] if serious else []
    if skipped:
        total = count(reasons.total(), "asset")
        warnings.append(limitation("assets-skipped", assets=total, reasons=list_reasons(skipped)))
    return EstimateTable(pl.DataFrame(rows, infer_schema_length=None), skipped, tuple(warnings))


def list_reasons(skipped: dict[str, int]) -> str:
    """Describe the skipped assets, as in "2 with no reference and 1 with too few months to fit"."""
    return listed(f"{number:,} with {reason}" for reason, number in skipped.items())


def _table_row(result: OperatingResult) -> dict[str, Any]:
    one, ten, twenty = result.horizons.values()
    codes = dict.fromkeys(each.code for each in result.limitations if each.severity > NOTE)
    return {
        "asset_id": result.asset_id,
        "gross_kwh": result.gross_kwh,
        **{name: getattr(one, name) for name in _FIRST_YEAR_COLUMNS},
        "p50_10y_kwh": ten.p50_kwh,
        "p90_10y_kwh": ten.p90_kwh,
        "p50_20y_kwh": twenty.p50_kwh,
        "p90_20y_kwh": twenty.p90_kwh,
        "degradation_pct_per_year": result.degradation_pct_per_year,
        "last_month": result.last_month,
        "warnings": " ".join(codes),
    }
