"""The commands for long-term correction and its errors: `mcp`, `backtest` and `network`."""

from pathlib import Path
from typing import Annotated

import typer

from windyield.cli import mcp_display as display
from windyield.cli.options import (
    FromOption,
    JsonFlag,
    PdfOption,
    SeedOption,
    ToOption,
    option,
    option_values,
    project,
)
from windyield.cli.printing import print_outcome, progress

commands = typer.Typer()

# The registry imports NumPy, which --help must not wait for. A test keeps the two lists equal.
METHOD_NAMES = (
    "ratio, linear, rolling, weibull, wind-index, variance-ratio, orthogonal, speedsort, matrix, "
    "multi, auto"
)
Site = Annotated[str, typer.Argument(metavar="SITE", help="STATION or STATION:CHANNEL.")]
References = Annotated[list[str], typer.Argument(metavar="REF", help="Long-term series.")]
Sectors = Annotated[int, typer.Option(help="Sectors of the reference's direction.")]
Period = Annotated[str | None, option("hour|day|month", "To average over. Default: the shortest.")]
Methods = Annotated[
    list[str] | None,
    typer.Option("--method", metavar="NAME", help=f"Repeatable; default all of {METHOD_NAMES}."),
]
Months = Annotated[
    list[int] | None,
    typer.Option(help="Campaign length; default 12. Repeat it to compare further lengths."),
]
Split = Annotated[
    str,
    typer.Option(metavar="KIND", help="How to cut campaigns: blocks, sliding, diced or random."),
]
Curve = Annotated[
    str | None, option("NAME", "A loaded power curve, to map speed errors to energy.")
]
Predictions = Annotated[
    Path | None, option("FILE", "Write one row a prediction: .csv, .parquet or .xlsx.")
]


@commands.command()
def mcp(
    context: typer.Context,
    site: Site,
    references: References,
    method: Annotated[str, typer.Option(metavar="NAME", help=f"One of {METHOD_NAMES}.")] = "auto",
    sectors: Sectors = 12,
    order: Annotated[int, typer.Option(help="Order of linear's polynomial: 1 or 2.")] = 1,
    period: Period = None,
    shift: Annotated[
        str, typer.Option(metavar="HOURS|auto", help="Added to the references' times.")
    ] = "0",
    start: FromOption = None,
    end: ToOption = None,
    campaign_from: Annotated[str | None, option("DATE", "First of the site's data to use.")] = None,
    campaign_to: Annotated[
        str | None, option("DATE", "Last of the site's data to use, whole.")
    ] = None,
    residuals: Annotated[
        bool, typer.Option("--residuals", help="Add Gaussian residuals to the series.")
    ] = False,
    seed: SeedOption = 0,
    compare: Annotated[
        bool, typer.Option("--compare", help="Also run and cross-validate every method.")
    ] = False,
    output: Annotated[
        Path | None, option("FILE", "Write the long term: .csv, .parquet, .xlsx or WAsP's .tab.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Correct a measured wind series to the long term."""
    result = project(context).mcp(site, *references, **option_values(context, "site", "references"))
    print_outcome(result, as_json, display.show_mcp, output)


@commands.command()
def backtest(
    context: typer.Context,
    site: Site,
    references: References,
    methods: Methods = None,
    months: Months = None,
    split: Split = "blocks",
    sectors: Sectors = 12,
    period: Period = None,
    shift: Annotated[
        str, typer.Option(metavar="HOURS", help="Added to the references' times.")
    ] = "0",
    start: FromOption = None,
    end: ToOption = None,
    power_curve: Curve = None,
    seed: SeedOption = 0,
    pdf: PdfOption = None,
    output: Predictions = None,
    as_json: JsonFlag = False,
) -> None:
    """Measure the error of each MCP method on a site with a long record."""
    result = project(context).backtest(
        site, *references, **option_values(context, "site", "references")
    )
    print_outcome(result, as_json, display.show_backtest, output, pdf)


@commands.command()
def network(
    context: typer.Context,
    stations: Annotated[
        list[str] | None, typer.Argument(metavar="SERIES", help="Default: every station.")
    ] = None,
    pairs: Annotated[
        str,
        typer.Option(metavar="all|best", help="Every pair, or each campaign's best neighbours."),
    ] = "all",
    methods: Methods = None,
    months: Months = None,
    split: Split = "blocks",
    sectors: Sectors = 12,
    period: Period = None,
    start: FromOption = None,
    end: ToOption = None,
    power_curve: Curve = None,
    seed: SeedOption = 0,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on this Dask scheduler.")] = None,
    pdf: PdfOption = None,
    output: Predictions = None,
    as_json: JsonFlag = False,
) -> None:
    """Measure the error of each MCP method over a network of stations."""
    with progress("Stations") as report:
        options = option_values(context, "stations")
        result = project(context).network(*(stations or ()), progress=report, **options)
    print_outcome(result, as_json, display.show_network, output, pdf)
