"""The `aep` command: the long-term net energy of operating assets."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from windyield.analysis.operating import DRAWS, SEED
from windyield.cli.options import JsonFlag, SeedOption, option, option_values, project
from windyield.cli.printing import (
    print_exceedance,
    print_line,
    print_outcome,
    print_pairs,
    print_table,
    progress,
)
from windyield.common.errors import UsageError
from windyield.common.wording import count, energy, listed, month, mwh, num, pct, signed

if TYPE_CHECKING:
    from windyield.analysis.operating.holdout import HoldoutResult, Scores
    from windyield.analysis.operating.results import OperatingResult
    from windyield.workflows.aep_all import AssetEstimates

commands = typer.Typer()
_ESTIMATE_OPTIONS = {"record_from", "long_term_from", "long_term_to", "degradation"}
# The options of each form of the command, besides those that all three take.
_OPTIONS_BY_MODE = {
    "ASSET": _ESTIMATE_OPTIONS,
    "--all": _ESTIMATE_OPTIONS | {"output"},
    "--all --holdout-from": {"holdout_from", "years", "unknown_wind", "output"},
}
_SHOWN_ASSETS = 30


@commands.command()
def aep(
    context: typer.Context,
    asset: Annotated[
        str | None, typer.Argument(metavar="ASSET", help="A turbine's or plant's id.")
    ] = None,
    reference: Annotated[
        list[str] | None, option("STATION", "Repeatable. Default: the site's, else the nearest.")
    ] = None,
    every_asset: Annotated[bool, typer.Option("--all", help="Estimate every asset.")] = False,
    holdout_from: Annotated[
        str | None, option("MONTH", "With --all: fit before this month, score after it.")
    ] = None,
    years: Annotated[
        int | None, option("N", "With --holdout-from: score the mean of the first N years.")
    ] = None,
    unknown_wind: Annotated[
        bool,
        typer.Option(
            "--unknown-wind", help="With --holdout-from: do not use the later years' wind."
        ),
    ] = False,
    output: Annotated[
        Path | None, option("FILE", "With --all: write the rows as .csv, .parquet or .xlsx.")
    ] = None,
    degradation: Annotated[
        float | None,
        option("PCT", "Output lost each year. Default: from the record and real fleets."),
    ] = None,
    record_from: Annotated[
        str | None, option("MONTH", "Count the meter from this month on.")
    ] = None,
    long_term_from: Annotated[
        str | None, option("DATE", "Start of the long term. Default: 15 years before its end.")
    ] = None,
    long_term_to: Annotated[str | None, option("DATE", "End of the long term.")] = None,
    draws: Annotated[int, typer.Option(metavar="N", help="Bootstrap draws.")] = DRAWS,
    seed: SeedOption = SEED,
    as_json: JsonFlag = False,
) -> None:
    """Long-term net energy of an operating turbine or plant."""
    given_options = {
        name
        for name, value in option_values(context, "asset", "reference", "draws", "seed").items()
        if value is not None and value is not False
    }
    mode = (
        "ASSET" if not every_asset else "--all" if holdout_from is None else "--all --holdout-from"
    )
    if (asset is None) != every_asset:
        raise UsageError("Write `aep ASSET`, `aep --all` or `aep --all --holdout-from YYYY-MM`.")
    if misplaced := sorted(given_options - {"every_asset", *_OPTIONS_BY_MODE[mode]}):
        raise UsageError(f"--{misplaced[0].replace('_', '-')} does not go with `aep {mode}`.")
    options = {
        name: context.params[name]
        for name in (*given_options & _OPTIONS_BY_MODE[mode], "draws", "seed")
    }
    options["references"] = reference or []
    if asset is not None:
        print_outcome(project(context).aep(asset, **options), as_json, _show_estimate)
        return
    with progress("Assets") as advance:
        method = project(context).aep_all if holdout_from is None else project(context).aep_holdout
        result: Any = method(progress=advance, **options)
    print_outcome(result, as_json, _show_all if holdout_from is None else _show_holdout, output)


def _show_all(result: "AssetEstimates") -> None:
    """Print the P-values of the first assets of `aep --all`."""
    rows = (
        [
            row["asset_id"],
            *(
                energy(row[name])
                for name in ("p50_kwh", "p90_kwh", "p99_kwh", "p50_10y_kwh", "p90_10y_kwh")
            ),
            row["warnings"],
        ]
        for row in result.rows.head(_SHOWN_ASSETS).iter_rows(named=True)
    )
    print_line(f"Net energy a year of {count(result.assets, 'asset')}\n")
    print_table(["Asset", "P50", "P90", "P99", "P50, 10 years", "P90, 10 years", "Warnings"], rows)
    if result.assets > _SHOWN_ASSETS:
        print_line(f"These are the first {_SHOWN_ASSETS}. --output writes them all.")


def _metering(result: "OperatingResult") -> list[tuple[str, str]]:
    """Say where the energy is measured, if that is known, and what is lost on the way."""
    if result.metering_point == "turbines":
        return [("Measured at", "the turbines; the P50 is after the electrical loss")]
    if result.grid_meter and result.grid_meter.measured_months:
        return [
            ("Measured at", f"the grid meter, {pct(result.grid_meter.loss_pct)} under the turbines")
        ]
    return []


def _show_estimate(result: "OperatingResult") -> None:
    """Print one asset's estimate, its uncertainty and the steps from the published method."""
    uses = ", ".join(f"{number} {use}" for use, number in result.months_by_use.items())
    references = (
        f"{each.label} ({num(each.years)} years, R² {num(each.r2, 2)})"
        for each in result.references
    )
    names = {"turbine_performance": "degradation", "environmental": "icing"}
    parts = listed(
        f"{names.get(each.category, each.category)} {pct(each.loss_pct)}"
        for each in result.losses
        if each.loss_pct >= 0.05
    )
    pairs = [
        ("Net (P50)", f"{energy(result.p50_kwh)} in the first year"),
        ("Degradation", f"{pct(result.degradation_pct_per_year, 2)} a year"),
        ("Gross", energy(result.gross_kwh)),
        ("Losses", pct(result.loss_pct) + (f": {parts}" if parts else "")),
        ("Record", f"{month(result.first_month)} to {month(result.last_month)}"),
        ("Months", uses),
        *_metering(result),
        ("Wind index of the period", f"{pct(result.windiness_pct, 0)} of the long term"),
        ("References", listed(references)),
    ]
    print_pairs(pairs, f"Long-term energy of {result.asset_id}")
    decimals = 1 if result.p50_kwh < 1e5 else 0
    print_exceedance(result.horizons)
    print_table(
        ["Source", "1 year", "10 years", "Basis"],
        (
            [term.name, pct(term.over(1)), pct(term.over(10)), term.basis]
            for term in result.uncertainty
        ),
        "Uncertainty",
    )
    if published := result.published:
        name = result.references[0].label
        start = f"LTM regression on {name} ({published.ltm_periods} periods), gross"
        steps = [
            [step.reason, signed(step.change_kwh / 1000, decimals)] for step in published.steps
        ]
        rows = [[start, mwh(published.gaep_kwh, decimals)], *steps]
        rows.append(["P50, net", mwh(result.p50_kwh, decimals)])
        print_table(["Step", "MWh"], rows, "From the published method to the P50")
    else:
        print_line(
            "\nThe published LTM regression needs six twelve-month periods that were sound as "
            "loaded."
        )
    print_line()
    for note in result.notes:
        print_line(f"Note: {note}")


def _show_holdout(result: "HoldoutResult") -> None:
    """Print how the estimates did on the held-out years, by year and by size of asset."""

    def row(label: str, scores: "Scores") -> list[str]:
        shares = (
            scores.median_abs_error_pct,
            scores.median_sigma_pct,
            scores.p75_exceeded_pct,
            scores.p90_exceeded_pct,
            scores.p99_exceeded_pct,
            scores.coverage80_pct,
        )
        return [label, num(scores.asset_years), signed(scores.median_error_pct), *map(pct, shares)]

    start = month(result.holdout_from)
    further_years = result.mean_of_years - 1
    years = (
        row(f"{year}-{year + further_years}" if further_years else str(year), each)
        for year, each in result.years.items()
    )
    sizes = (row(size[0].upper() + size[1:], each) for size, each in result.by_size.items())
    headers = ["Rows", "Error, %", "|Error|", "σ", "> P75", "> P90", "> P99", "In 80%"]
    print_line(f"{count(result.assets, 'asset')}, fitted on the months before {start}\n")
    print_table(["Years", *headers], [*years, row("All", result)])
    print_line()
    print_table(["Size", *headers], sizes)
    wind = "is taken as known" if result.is_wind_known else "is unknown, as it is to an investor"
    print_line(f"\nErrors (actual / P50 − 1) and σ are medians. The later years' wind {wind}.")
    if result.skipped:
        skipped = (f"{number:,} with {reason}" for reason, number in result.skipped.items())
        print_line(f"Not scored: {listed(skipped)}.")
