"""`report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windyield.cli.common import JsonFlag, emit, print_pairs, print_table, project, say
from windyield.common.wording import energy, pct

if TYPE_CHECKING:
    from windyield.analysis.site.result import SiteResult

commands = typer.Typer()


@commands.command()
def report(
    context: typer.Context,
    site: Annotated[str, typer.Argument(metavar="SITE", help="Its key in windyield.toml.")],
    as_of: Annotated[
        int | None, typer.Option(metavar="LOAD", help="Use the data and settings as of this load.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: reports/SITE.pdf.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a site's PDF: screening, pre-construction or operating."""

    def show(result: "SiteResult") -> None:
        capacity_factor = result.capacity_factor_pct
        pairs = [
            ("Gross", energy(result.gross_kwh)),
            ("Losses", pct(result.loss_pct)),
            ("Net (P50)", f"{energy(result.p50_kwh)} a year"),
            ("Capacity factor", capacity_factor and pct(capacity_factor)),
        ]
        print_pairs(pairs, f"{result.name}: {result.kind} report")
        rows = (
            [years, pct(each.sigma_pct), *map(energy, (each.p75_kwh, each.p90_kwh, each.p99_kwh))]
            for years, each in result.horizons.items()
        )
        print_table(["Years", "Uncertainty", "P75", "P90", "P99"], rows, "Exceedance")
        say(f"\nWrote {project(context)._report_path(site, as_of, output)}")

    emit(project(context).report(site, as_of=as_of, output=output), as_json, show)
