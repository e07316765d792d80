"""`aep`."""

from typing import TYPE_CHECKING, Annotated

import typer

from windyield.analysis.operating import DRAWS, SEED
from windyield.cli.options import JsonFlag, SeedOption, given, option, project
from windyield.cli.printing import emit, print_exceedance, print_pairs, print_table, progress, say
from windyield.common.errors import UsageError
from windyield.common.wording import count, energy, listed, month, mwh, num, pct, signed

if TYPE_CHECKING:
    from windyield.analysis.operating.holdout import HoldoutResult, Scores
    from windyield.analysis.operating.results import OperatingResult

commands = typer.Typer()


@commands.command()
def aep(
    context: typer.Context,
    asset: Annotated[
        str | None, typer.Argument(metavar="ASSET", help="A turbine's or plant's id.")
    ] = None,
    reference: Annotated[
        list[str] | None, option("STATION", "Repeatable. Default: the site's, else the nearest.")
    ] = None,
    every_asset: Annotated[
        bool, typer.Option("--all", help="Test the estimate on every asset.")
    ] = False,
    holdout_from: Annotated[
        str | None, option("MONTH", "With --all: fit before this month, score after it.")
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
    stations = reference or []
    if asset is not None and not every_asset and holdout_from is None:
        result = project(context).aep(
            asset,
            references=stations,
            **given(context, "asset", "reference", "every_asset", "holdout_from"),
        )
        emit(result, as_json, _show_estimate)
    elif asset is None and every_asset and holdout_from is not None:
        with progress("Assets") as advance:
            scores = project(context).aep_holdout(
                holdout_from, references=stations, draws=draws, seed=seed, progress=advance
            )
        emit(scores, as_json, _show_holdout)
    else:
        raise UsageError("Write either `aep ASSET` or `aep --all --holdout-from YYYY-MM`.")


def _show_estimate(result: "OperatingResult") -> None:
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
        ("Net (P50)", f"{energy(result.p50_kwh)} a year"),
        ("Gross", energy(result.gross_kwh)),
        ("Losses", pct(result.loss_pct) + (f": {parts}" if parts else "")),
        ("Record", f"{month(result.first_month)} to {month(result.last_month)}"),
        ("Months", uses),
        ("Wind index of the period", f"{pct(result.windiness_pct, 0)} of the long term"),
        ("References", listed(references)),
    ]
    print_pairs(pairs, f"Long-term energy of {result.asset_id}")
    decimals = 1 if result.p50_kwh < 1e5 else 0
    print_exceedance(result.horizons)
    print_table(
        ["Source", "Size", "Kind", "Basis"],
        (
            [term.name, pct(term.sigma_pct), "yearly" if term.annual else "lasting", term.basis]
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
        say("\nThe record has too few twelve-month periods for the published LTM regression.")
    say()
    for note in result.notes:
        say(f"Note: {note}")


def _show_holdout(result: "HoldoutResult") -> None:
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
    say(f"{count(result.assets, 'asset')}, fitted on the months before {start}\n")
    print_table(
        ["Year", "Asset-years", "Error, %", "|Error|", "σ", "> P75", "> P90", "> P99", "In 80%"],
        [*(row(str(year), each) for year, each in result.years.items()), row("All", result)],
    )
    say("\nErrors (actual / P50 − 1) and σ are medians. Each year's wind is taken as known.")
    if result.skipped:
        skipped = (f"{number:,} with {reason}" for reason, number in result.skipped.items())
        say(f"Not scored: {listed(skipped)}.")
