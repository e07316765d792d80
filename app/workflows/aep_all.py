"""`aep --all`: the estimate of every asset, one row each."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from windyield.analysis.limitations import Limitation, with_limitations
from windyield.analysis.operating.all_assets import AssetInputs, assess_assets, list_reasons
from windyield.common.errors import WindyieldError
from windyield.common.result import Result
from windyield.inputs.indices import ReferenceFinder
from windyield.inputs.meters import read_meters
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.asset_choices import AssetChoices
from windyield.workflows.aep import check_options, operating_options, with_site_choices
from windyield.workspace import File, Workspace


@dataclass(frozen=True, repr=False)
class AssetEstimates(Result):
    """The operating estimates of all assets.

    `rows` has each asset's P-values for 1, 10 and 20 years, and the codes of its warnings.
    """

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
    """Estimate every asset that has production, and write the table to `output` if it is given."""
    check_options(chosen, draws)
    check_table_name(output)
    table = assess_assets(_read_assets(space, chosen, draws, seed), progress)
    if table.rows.is_empty():
        reasons = list_reasons(table.skipped) or "none with production"
        raise WindyieldError(
            f"No asset can be estimated: there are {reasons}. "
            "Run `windyield aep ASSET` on one to see what it lacks."
        )
    write_table(table.rows, output)
    result = AssetEstimates(len(table.rows), table.skipped, table.rows)
    return with_limitations(result, table.limitations)


def _read_assets(
    space: Workspace, chosen: AssetChoices, draws: int, seed: int
) -> list[AssetInputs]:
    """Read each asset's record and references, and the options that its site adds."""
    with space.read() as db:
        records, finder = read_meters(db), ReferenceFinder(db)
        choices = {x.asset_id: with_site_choices(space, x.asset_id, chosen) for x in records}
        named = {name: finder.names(name, own.references) for name, own in choices.items()}
        finder.load(station_id for station_ids, _ in named.values() for station_id in station_ids)
        assets = []
        for record in records:
            station_ids, warnings = named[record.asset_id]
            options = operating_options(choices[record.asset_id], draws, seed)
            assets.append(AssetInputs(record, finder.read(station_ids), options, warnings))
        return assets
