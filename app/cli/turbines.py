"""The commands for the fleet regression and screening: `gaep`, `fleet` and `screen`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windyield.cli.options import JsonFlag, PdfOption, option, option_values, project
from windyield.cli.printing import print_line, print_outcome, print_pairs, print_table
from windyield.common.wording import (
    energy,
    month,
    num,
    p_value,
    pct,
    position,
    power,
    signed,
    station_name,
)

if TYPE_CHECKING:
    from windyield.analysis.turbines.adjustment import Adjustment
    from windyield.analysis.turbines.fleet import Fleet
    from windyield.analysis.turbines.ltm import Gaep
    from windyield.analysis.turbines.scores import ForwardTest
    from windyield.analysis.turbines.screening import Screening

commands = typer.Typer()

Reference = Annotated[str | None, option("STATION", "The index to use. Default: the nearest.")]
MinPeriods = Annotated[int, typer.Option(metavar="N", help="The fewest LTM periods to accept.")]


@commands.command()
def gaep(
    context: typer.Context,
    asset: Annotated[str, typer.Argument(metavar="ASSET", show_default=False)],
    reference: Reference = None,
    min_periods: MinPeriods = 20,
    as_json: JsonFlag = False,
) -> None:
    """An asset's long-term gross energy, by LTM regression."""
    result = project(context).gaep(asset, reference=reference, min_periods=min_periods)
    print_outcome(result, as_json, _show_gaep)


def _show_gaep(result: "Gaep") -> None:
    ends = f"ending {month(result.first_month)} to {month(result.last_month)}"
    sign = "−" if round(result.intercept) < 0 else "+"
    pairs = [
        ("Gross energy", f"{energy(result.gaep_kwh)} a year"),
        ("Per rotor area", result.gaep_kwh_m2 and f"{num(result.gaep_kwh_m2)} kWh/m²"),
        ("Index", station_name(result.station_id)),
        ("LTM periods", f"{result.ltm_periods}, {ends}"),
        ("Line, kWh", f"{num(result.slope)} × index {sign} {num(abs(result.intercept))}"),
        ("R²", num(result.r2, 3)),
    ]
    print_pairs(pairs, f"Asset {result.asset_id} in a normal wind year")


@commands.command()
def fleet(
    context: typer.Context,
    reference: Reference = None,
    min_periods: MinPeriods = 20,
    pdf: PdfOption = None,
    output: Annotated[
        Path | None, option("FILE", "Write each turbine's result: .csv, .parquet or .xlsx.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Regress the turbines' gross energy per m² on the atlas's speed, and test each model."""
    print_outcome(
        project(context).fleet(**option_values(context)), as_json, _show_fleet, pdf, output
    )


def _show_fleet(result: "Fleet") -> None:
    line = result.linear
    print_line(f"GAEP/m² = {num(line.slope, 1)}·v {signed(line.intercept)}, R² {num(line.r2, 3)}")
    print_line(
        f"From {num(result.turbines)} turbines in {num(result.places)} squares or atlas cells."
    )
    if excluded := [(reason, num(size)) for reason, size in result.excluded.items() if size]:
        print_table(["Reason", "Turbines"], excluded, "Excluded")
    fits = [
        (f"degree {each.degree}{' (chosen)' if each is result.chosen else ''}", each)
        for each in result.polynomials
    ]
    rows = [
        (
            name,
            num(fit.adjusted_r2, 3),
            p_value(fit.largest_p),
            num(fit.cv_rmse_kwh_m2),
        )
        for name, fit in (*fits, ("extended", result.extended))
        if fit
    ]
    print_table(
        ["Model", "Adjusted R²", "Largest p", "RMSE at unseen places, kWh/m²"], rows, "Fits"
    )
    if result.forward_test:
        _show_forward_test(result.forward_test)
    else:
        print_line("There are too few farms to test the models on later ones.")


def _show_forward_test(test: "ForwardTest") -> None:
    rows = [
        (
            f"{each.model}{' (default)' if each.model == test.best else ''}",
            signed(each.median_error_pct, 1),
            num(each.mean_abs_error_pct, 1),
            pct(each.coverage90_pct, 0),
        )
        for each in test.scores
    ]
    tested, known = f"{num(test.tested_farms)} farms {test.kind}", num(test.known_farms)
    title = (
        f"{tested} built from {test.built_from} on, predicted from {known} earlier ones"
        if test.built_from
        else f"{tested}, predicted from {known} others (no split by date is possible)"
    )
    headers = ["Model", "Median error, %", "Mean absolute error, %", "In the 90% interval"]
    print_table(headers, rows, title)
    print_line("An error is 100 ln(meter / prediction). A lead that may be chance counts as a tie,")
    print_line("and the neighbours model is then the default.")


@commands.command()
def screen(
    context: typer.Context,
    speed: Annotated[float | None, option("M/S", "The atlas's mean speed at the hub.")] = None,
    lat: Annotated[float | None, option("DEG", "Latitude of a point.")] = None,
    lon: Annotated[float | None, option("DEG", "Its longitude.")] = None,
    top: Annotated[int | None, option("N", "Rank the squares, and list the best.")] = None,
    hub_height: Annotated[float | None, option("M", "Hub height. With --top: 100.")] = None,
    rotor_diameter: Annotated[float | None, option("M", "Gives the energy in kWh.")] = None,
    rated_kw: Annotated[float | None, option("KW", "Rated power.")] = None,
    offshore: Annotated[
        bool, typer.Option("--offshore", help="The turbine stands at sea.")
    ] = False,
    model: Annotated[
        str | None,
        option("NAME", "neighbours, extended, fitted or published. Default: the best in `fleet`."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """A new turbine's gross energy at a speed, at a point, or in the best squares."""
    print_outcome(project(context).screen(**option_values(context)), as_json, _show_screening)


def _show_screening(result: "Screening") -> None:
    place = result.place
    per_area = f"{num(result.low_kwh_m2)} to {num(result.high_kwh_m2)}"
    whole = f"{energy(result.low_kwh)} to {energy(result.high_kwh)}"
    pairs = [
        ("Model", result.model),
        ("Best square", result.squares[0].square_id if result.squares else None),
        ("Hub height", result.hub_height_m and f"{num(result.hub_height_m)} m"),
        ("Rated power", result.rated_kw and power(result.rated_kw)),
        ("Mean speed", f"{num(result.speed_ms, 2)} m/s"),
        ("Per rotor area", f"{num(result.gaep_kwh_m2)} kWh/m² (90% interval {per_area})"),
        ("One turbine", result.high_kwh and f"{energy(result.gaep_kwh)} (90% interval {whole})"),
        (
            "Icing, not deducted",
            pct(place.icing_loss_pct, 0) if place and place.in_sweden else None,
        ),
    ]
    print_pairs(
        pairs, f"Gross energy in a normal wind year{', before wakes' * bool(result.adjustment)}"
    )
    if result.adjustment and not result.squares:
        _show_adjustment(result.adjustment)
    if result.squares:
        headers = ["", "Square", "Centre", "Ground, m", "m/s", "Gross", "Icing", "After icing"]
        rows = [
            (
                rank,
                each.square_id,
                position(each.latitude, each.longitude),
                num(each.ground_mean_m),
                num(each.speed_ms, 2),
                num(each.gaep_kwh_m2),
                pct(each.icing_loss_pct, 0),
                num(each.after_icing_kwh_m2),
            )
            for rank, each in enumerate(result.squares, 1)
        ]
        print_table(headers, rows, "The best suitable squares, in kWh/m² a year")


def _show_adjustment(adjustment: "Adjustment") -> None:
    steps = [
        ("Physical estimate", f"{num(adjustment.physical_kwh_m2)} kWh/m²"),
        ("The fleet's trend", f"{signed(adjustment.fleet_pct, 1)}%"),
        (
            "The farms nearby",
            (adjustment.neighbours and f"{signed(adjustment.neighbours_pct, 1)}%") or None,
        ),
    ]
    print_line("")
    print_pairs(steps, "How it came about")
    rows = [
        (
            each.asset_id,
            each.turbines,
            num(each.distance_km, 1),
            num(each.rotor_diameter_m),
            num(each.gaep_kwh_m2),
            signed(each.effect_pct, 1),
        )
        for each in adjustment.neighbours
    ]
    if rows:
        headers = ["Farm of", "Turbines", "km", "Rotor, m", "kWh/m²", "Effect, %"]
        print_table(headers, rows, "The farms that moved it most")
