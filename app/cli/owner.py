"""The commands for owners of operating turbines: `scada` and `portfolio`."""

from collections.abc import Sequence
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
from windyield.common.wording import day, energy, listed, month, mwh, num, pct, signed

if TYPE_CHECKING:
    from windyield.analysis.portfolio.results import PortfolioResult
    from windyield.analysis.scada.causes import Cause
    from windyield.analysis.scada.results import ScadaResult

commands = typer.Typer()
_SHOWN_CAUSES = 8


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


def _print_excused(excused: Sequence[str]) -> None:
    others = [each for each in excused if each != "requested shutdown"]
    last = "curtailment" if len(others) == len(excused) else "requested shutdown (curtailment)"
    print_line(f"\nExcused from availability: {listed([*others, last])}.")


def _print_causes(causes: Sequence["Cause"], title: str) -> None:
    if causes:
        rows = (
            [
                x.cause,
                x.category or "unknown",
                num(x.stops),
                num(x.hours, 1),
                mwh(x.lost_kwh, 1),
                x.counts_as,
            ]
            for x in causes[:_SHOWN_CAUSES]
        )
        print_table(["Cause", "Category", "Stops", "Hours", "Lost MWh", "Counts as"], rows, title)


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
    _print_excused(result.excused)
    _print_causes(result.causes, "The costliest causes")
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
            last.year,
            signed(last.curve_change_pct),
        ]
        for x in result.turbines
        # A record may end with a few hours of the next year.
        for last in ([year for year in x.years if year.power_curve] or x.years)[-1:]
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
    periods = {"month": "Month", "year_to_date": "Year to date", "last_12_months": "Last 12 months"}
    variances = {title: getattr(result, name) for name, title in periods.items()}
    rows = (
        [
            title + "*" * (not each.is_complete),
            *map(mwh, each.rounded(1000, result.has_gaps)),
            signed(each.against_budget_pct),
        ]
        for title, each in variances.items()
    )
    gaps = ["Gaps"] if result.has_gaps else []
    points = listed(dict.fromkeys(f"the {each.metering_point}" for each in result.sites))
    print_table(
        ["Period", "Budget", "Wind", "Downtime", "Curtailment", *gaps, "Rest", "Actual", "%"],
        rows,
        f"The owner's share, MWh, as recorded at {points}",
    )
    if not result.last_12_months.is_complete:
        print_line("* The records are incomplete.")
    year = result.availability["last_12_months"]
    if year.time_pct >= 0 or year.energy_pct >= 0:
        rows = (
            [periods[name], num(x.time_pct, 1), num(x.energy_pct, 1), num(x.unknown_pct, 1)]
            for name, x in result.availability.items()
        )
        print_table(["Period", "By time", "By energy", "Time unknown"], rows, "Availability, %")
        _print_excused(year.excused)
    if result.revenue:
        rows = (
            [periods[x.period], x.currency, num(x.actual), num(x.budget)] for x in result.revenue
        )
        print_table(["Period", "Currency", "Actual", "Budget"], rows, "Revenue")
    _print_causes(result.causes, "The costliest causes in the last 12 months")
    if result.horizons:
        print_exceedance(result.horizons)
    for text in result.late:
        if text not in result.warnings:
            print_line(f"\n{text}")
