"""The commands for measured wind: `qc`, `view`, `wind` and `simulate`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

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
from windyield.cli.printing import print_line, print_outcome, print_pairs, print_table

if TYPE_CHECKING:
    from windyield.analysis.wind.simulation import Simulation
    from windyield.analysis.wind.statistics import WindStatistics
    from windyield.workflows.qc import QcResult

commands = typer.Typer()


@commands.command()
def qc(
    context: typer.Context,
    station: Annotated[str, typer.Argument(help="The mast, lidar or weather station.")],
    as_json: JsonFlag = False,
) -> None:
    """Flag impossible values, stuck sensors, spikes, icing and tower shadow."""
    print_outcome(project(context).qc(station), as_json, _show_qc)


@commands.command()
def view(
    context: typer.Context,
    station: Annotated[str, typer.Argument(help="A mast, turbine or any other station.")],
    start: FromOption = None,
    end: ToOption = None,
    output: Annotated[Path | None, option("FILE", "Default: reports/STATION.html.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """One offline HTML file to zoom through the records and select faults."""
    result = project(context).view(**option_values(context))
    thinned = ", thinned: --from and --to show every record" if result.is_thinned else ""
    message = (
        f"{station}: {result.values:,} values in {result.channels} channels, {result.flagged:,} "
        f"flagged{thinned}."
    )
    print_outcome(result, as_json, lambda _: print_line(message), result.file)


@commands.command()
def wind(
    context: typer.Context,
    series: Annotated[str, typer.Argument(help="STATION or STATION:CHANNEL.")],
    start: FromOption = None,
    end: ToOption = None,
    sectors: Annotated[int, typer.Option(help="Number of direction sectors.")] = 12,
    fit: Annotated[
        str, typer.Option(help="Weibull fit: empirical, likelihood or energy.")
    ] = "empirical",
    pdf: PdfOption = None,
    output: Annotated[Path | None, option("FILE", "Write WAsP's frequency table: .tab.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Coverage, means, Weibull fits, the rose, shear, turbulence and air density."""
    print_outcome(project(context).wind(**option_values(context)), as_json, _show_wind, pdf, output)


@commands.command()
def simulate(
    context: typer.Context,
    weibull_a: Annotated[float | None, typer.Option(help="Weibull scale, m/s.")] = None,
    weibull_k: Annotated[float | None, typer.Option(help="Weibull shape.")] = None,
    laplace: Annotated[float | None, typer.Option(help="Scale of the Laplace noise.")] = None,
    like: Annotated[str | None, option("SERIES", "Fit all three to a series, and compare.")] = None,
    season: Annotated[
        str | None, typer.Option(help="Fit to winter, spring, summer or autumn only.")
    ] = None,
    start: FromOption = None,
    end: ToOption = None,
    cycles: Annotated[int, typer.Option(help="Number of ten-day cycles.")] = 100,
    seed: SeedOption = 0,
    output: Annotated[
        Path | None, option("FILE", "Write the speeds: .csv, .parquet or .xlsx.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Synthetic 10-minute wind: a daily Weibull base with Laplace noise."""
    print_outcome(
        project(context).simulate(**option_values(context)), as_json, _show_simulation, output
    )


def _number(value: float | None, decimals: int, unit: str = "") -> str | None:
    """Format a number with its unit, or return None if it is missing."""
    return None if value is None or math.isnan(value) else f"{value:,.{decimals}f}{unit}"


def _show_qc(result: "QcResult") -> None:
    from windyield.analysis.qc.summary import flags_present

    print_line(
        f"{result.station}: this check flagged {result.flagged:,} of {result.records:,} values."
    )
    sensors = tuple(each for each in result.channels if each.sensor is None)
    flags = flags_present(sensors)
    print_table(
        ("Channel", "Records", *flags, "Good %"),
        (
            (
                each.channel,
                f"{each.records:,}",
                *(_number(each.flags.get(flag), 0) for flag in flags),
                f"{each.good_pct:.1f}",
            )
            for each in sensors
        ),
        "Flags by sensor",
    )
    if result.shadows:
        print_table(
            ("Channel", "From °", "To °", "Deficit %", "Found from"),
            (
                (each.channel, each.from_deg, each.to_deg, _number(each.deficit_pct, 0), each.basis)
                for each in result.shadows
            ),
            "Tower shadow",
        )
    if result.skipped:
        print_line("\n" + "\n".join(result.skipped))


def _show_wind(result: "WindStatistics") -> None:
    density, fit = result.air_density, result.weibull
    height = f" at {result.height_m:g} m" if result.height_m else ""
    print_pairs(
        [
            ("Good records", f"{result.records:,} of {result.interval_s / 60:g} minutes"),
            ("Flagged", ", ".join(f"{n:,} {flag}" for flag, n in result.flags.items()) or None),
            ("Coverage", f"{result.coverage_pct:.1f}%"),
            ("Mean", _number(result.mean_ms, 2, " m/s")),
            ("Mean of monthly means", _number(result.mean_of_months_ms, 2, " m/s")),
            ("Maximum", _number(result.max_ms, 1, " m/s")),
            (f"Weibull A ({result.weibull_method})", _number(fit.a_ms, 2, " m/s")),
            ("Weibull k", _number(fit.k, 2)),
            ("Shear exponent", _number(result.shear_alpha, 3)),
            ("Turbulence at 15 m/s", _number(result.turbulence_15ms, 3)),
            ("Air density", density and f"{density.mean_kg_m3:.3f} kg/m³, from {density.basis}"),
            ("Laplace scale", _number(result.laplace_scale, 4)),
        ],
        f"{result.series}: {result.channel}{height}, "
        f"{result.start_utc:%Y-%m-%d %H:%M} to {result.end_utc:%Y-%m-%d %H:%M} UTC",
    )
    _show_climate(result)
    _show_coverage(result)


def _show_climate(result: "WindStatistics") -> None:
    """Print the wind by season and by direction."""
    print_table(
        ("Season", "Months", "Records", "Mean m/s", "A m/s", "k", "Laplace"),
        (
            (
                name,
                each.months,
                f"{each.records:,}",
                *(_number(value, 2) for value in (each.mean_ms, each.weibull.a_ms, each.weibull.k)),
                _number(each.laplace_scale, 4),
            )
            for name, each in result.seasons.items()
        ),
        "By season",
    )
    if result.sectors:
        print_table(
            ("Sector °", "Time %", "Energy %", "Mean m/s", "A m/s", "k"),
            (
                (
                    each.centre_deg,
                    *(_number(value, 1) for value in (each.frequency_pct, each.energy_pct)),
                    *(
                        _number(value, 2)
                        for value in (each.mean_ms, each.weibull.a_ms, each.weibull.k)
                    ),
                )
                for each in result.sectors
            ),
            f"By direction ({', '.join(result.vanes)})",
        )


def _show_coverage(result: "WindStatistics") -> None:
    """Print the data coverage of each month, with one row a year."""
    from calendar import month_abbr

    years: dict[int, list[str]] = {}
    for each in result.months:
        years.setdefault(each.month.year, [""] * 12)[each.month.month - 1] = (
            f"{each.coverage_pct:.0f}"
        )
    rows = ((year, *months) for year, months in years.items())
    print_table(("Year", *month_abbr[1:]), rows, "Coverage by month, %")


def _show_simulation(result: "Simulation") -> None:
    from windyield.analysis.wind.simulation import Spread

    print_line(
        f"{result.cycles:,} cycles of ten days, from Weibull A {result.weibull.a_ms:.2f} m/s, "
        f"k {result.weibull.k:.2f} and Laplace scale {result.laplace_scale:.4f}\n"
    )
    rows: dict[str, Spread | None] = {"Simulated, mean over cycles": Spread.of(result.per_cycle)}
    if measured := result.measured:
        rows[f"Measured, mean over {measured.blocks} ten-day blocks"] = measured.block_means
        rows["Measured, whole record"] = measured.whole
    print_table(
        ("m/s", "Mean", "Std", "Max", "Min"),
        (
            (label, *(f"{value:.2f}" for value in vars(spread).values()))
            for label, spread in rows.items()
            if spread
        ),
    )
    print_line(f"\n{result.limitations[-1].text}")
