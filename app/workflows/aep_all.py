"""`aep --all`: every asset's estimate, one row each."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

from windyield.analysis.limitations import NOTE, SERIOUS, Limitation, limitation, with_limitations
from windyield.analysis.operating.results import OperatingResult
from windyield.common.errors import WindyieldError
from windyield.common.result import Result
from windyield.common.wording import count, listed, num
from windyield.inputs.indices import ReferenceFinder
from windyield.inputs.meters import read_meters
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.asset_choices import AssetChoices
from windyield.workflows.aep import check_options, estimate_chosen, with_site
from windyield.workspace import File, Workspace


@dataclass(frozen=True, repr=False)
class AssetEstimates(Result):
    """`rows` has the first year's levels, those of 10 and 20 years, and the warnings' codes."""

    assets: int
    # Assets with production that have no row, counted by reason.
    skipped: dict[str, int]
    rows: pl.DataFrame
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()


def aep_all(
    space: Workspace,
    chosen: AssetChoices,
    draws: int,
    seed: int,
    progress: Callable[[int, int], None] | None,
    output: File,
) -> AssetEstimates:
    check_options(chosen, draws)
    check_table_name(output)
    rows, serious = [], 0
    skipped: Counter[str] = Counter()
    with space.read() as db:
        records = read_meters(db)
        finder = ReferenceFinder(db)
        choices = [with_site(space, record.asset_id, chosen) for record in records]
        named = [
            finder.names(x.asset_id, own.references)
            for x, own in zip(records, choices, strict=True)
        ]
        finder.load(name for names, _ in named for name in names)
        for done, (record, own, (names, said)) in enumerate(
            zip(records, choices, named, strict=True), 1
        ):
            indices = finder.read(names)
            try:
                if indices:
                    result = with_limitations(
                        estimate_chosen(record, indices, own, draws, seed), said
                    )
                    rows.append(_row(result))
                    serious += any(each.severity == SERIOUS for each in result.limitations)
                else:
                    skipped["no reference"] += 1
            except WindyieldError:
                skipped["too few months to fit"] += 1
            if progress:
                progress(done, len(records))
    reasons = listed(f"{number:,} with {reason}" for reason, number in skipped.most_common())
    if not rows:
        raise WindyieldError(
            f"No asset can be estimated: there are {reasons or 'none with production'}. "
            "Run `windyield aep ASSET` on one to see what it lacks."
        )
    table = pl.DataFrame(rows, infer_schema_length=None)
    write_table(table, output)
    doubts = [limitation("assets-with-warnings", assets=num(serious))] if serious else []
    if skipped:
        doubts.append(
            limitation("assets-skipped", assets=count(skipped.total(), "asset"), reasons=reasons)
        )
    return with_limitations(AssetEstimates(len(rows), dict(skipped.most_common()), table), doubts)


def _row(result: OperatingResult) -> dict[str, Any]:
    one, ten, twenty = result.horizons.values()
    codes = dict.fromkeys(each.code for each in result.limitations if each.severity > NOTE)
    return {
        "asset_id": result.asset_id,
        "gross_kwh": result.gross_kwh,
        **{
            name: getattr(one, name)
            for name in ("p50_kwh", "p75_kwh", "p90_kwh", "p99_kwh", "sigma_pct")
        },
        "p50_10y_kwh": ten.p50_kwh,
        "p90_10y_kwh": ten.p90_kwh,
        "p50_20y_kwh": twenty.p50_kwh,
        "p90_20y_kwh": twenty.p90_kwh,
        "degradation_pct_per_year": result.degradation_pct_per_year,
        "last_month": result.last_month,
        "warnings": " ".join(codes),
    }
