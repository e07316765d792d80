"""The commands for owners of operating turbines: `scada` and `portfolio`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windyield.cli.options import (
    FromOption,
    JsonFlag,
    PdfOption,
    ToOption,
    option,
    option_values,
    project,
)
from windyield.cli.printing import print_exceedance, print_line, print_outcome, print_table
from windyield.cli.report import AsOf
from windyield.common.wording import day, energy, month, mwh, num, pct, signed

if TYPE_CHECKING:
    from windyield.analysis.portfolio.results import PortfolioResult
    from windyield.analysis.scada.results import ScadaResult

commands = typer.Typer()


@commands.command()
def scada(
    context: typer.Context,
    assets: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ASSET]...", help="Default: every turbine with SCADA."),
    ] = None,
    start: FromOption = None,
    end: ToOption = None,
    pdf: PdfOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Measured power curves, stops, lost energy and availability."""
    print_outcome(
        project(context).scada(*assets or (), start=start, end=end, pdf=pdf),
        as_json,
        _show_scada,
        pdf,
    )


def _show_scada(result: "ScadaResult") -> None:
    print_line(f"SCADA from {day(result.first_utc)} to {day(result.last_utc)}\n")
    named = [*((x.asset_id, x, x.loss_basis) for x in result.turbines), ("All", result, "")]
    print_table(
        [
            "Turbine",
            "MWh",
            "Lost MWh",
            "Curtailed",
            "Time avail. %",
            "Energy avail. %",
            "Coverage %",
            "Loss is",
        ],
        (
            [
                name,
                *(mwh(kwh, 1) for kwh in (each.energy_kwh, each.lost_kwh, each.curtailed_kwh)),
                *(
                    num(x, 1)
                    for x in (
                        each.time_availability_pct,
                        each.energy_availability_pct,
                        each.coverage_pct,
                    )
                ),
                basis,
            ]
            for name, each, basis in named
        ),
    )
    if outages := result.likely_outages:
        print_line(
            f"\nFor {num(outages.turbine_hours)} turbine-hours the records are missing across the "
            "farm, or hold their last values. If the turbines stood still then, another "
            f"{energy(outages.likely_lost_kwh)} was lost, and the energy availability is "
            f"{pct(outages.energy_availability_pct)}."
        )
    rows = (
        [
            x.asset_id,
            signed(x.curve_against_neighbours_pct),
            x.years[-1].year,
            signed(x.years[-1].curve_change_pct),
        ]
        for x in result.turbines
    )
    print_table(
        ["Turbine", "Against the others %", "Last year", "On the year before %"],
        rows,
        "Power curves: energy at equal wind",
    )


@commands.command()
def portfolio(
    context: typer.Context,
    key: Annotated[str, typer.Argument(metavar="KEY", help="Its key in windyield.toml.")],
    month: Annotated[
        str | None, option("YYYY-MM", "Default: the newest that every site has.")
    ] = None,
    as_of: AsOf = None,
    output: Annotated[Path | None, option("FILE", "Default: reports/KEY-YYYY-MM.pdf.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """The owner's report on a month against budget, as a PDF and a workbook."""
    from windyield.outputs.report_folder import report_path

    result = project(context).portfolio(**option_values(context))
    path = output or report_path(project(context).path, result.file_stem, as_of)
    print_outcome(result, as_json, _show_portfolio, path, path.with_suffix(".xlsx"))


def _show_portfolio(result: "PortfolioResult") -> None:
    print_line(f"{result.name}: {month(result.report_month)}\n")
    print_line("\n".join(result.summary))
    periods = {
        "Month": result.month,
        "Year to date": result.year_to_date,
        "Last 12 months": result.last_12_months,
    }
    rows = (
        [name, *map(mwh, each.rounded(1000)), signed(each.against_budget_pct)]
        for name, each in periods.items()
    )
    print_table(
        ["Period", "Budget", "Wind", "Downtime", "Curtailment", "Rest", "Actual", "%"],
        rows,
        "The owner's share, MWh",
    )
    if result.horizons:
        print_exceedance(result.horizons)
    for text in result.late:
        if text not in result.warnings:
            print_line(f"\n{text}")
