"""The commands for a site's energy assessment: `assess` and `report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windyield.cli.options import JsonFlag, option, option_values, project
from windyield.cli.printing import print_exceedance, print_outcome, print_pairs
from windyield.common.wording import energy, num, pct

if TYPE_CHECKING:
    from windyield.analysis.site.result import SiteResult

commands = typer.Typer()
Site = Annotated[str, typer.Argument(metavar="SITE", help="Its key in windyield.toml.")]
AsOf = Annotated[int | None, option("LOAD", "Use the data and settings as of this load.")]


@commands.command()
def assess(
    context: typer.Context,
    site: Site,
    as_of: AsOf = None,
    output: Annotated[
        Path | None, option("FILE", "Write a row a turbine: .csv, .parquet or .xlsx.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """A site's numbers as in its report, with no PDF and nothing stored."""
    print_outcome(project(context).assess(**option_values(context)), as_json, _show, output)


@commands.command()
def report(
    context: typer.Context,
    site: Site,
    as_of: AsOf = None,
    output: Annotated[Path | None, option("FILE", "Default: reports/SITE.pdf.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a site's PDF: screening, pre-construction or operating."""
    from windyield.outputs.report_folder import report_path

    result = project(context).report(**option_values(context))
    print_outcome(result, as_json, _show, output or report_path(project(context).path, site, as_of))


def _terrain(result: "SiteResult") -> str | None:
    """Describe the turbines' ground levels, speed ratios and ruggedness, if there is a map."""
    if not (terrain := result.terrain):
        return None

    def span(values: list[float], decimals: int) -> str:
        return " to ".join(dict.fromkeys(num(end(values), decimals) for end in (min, max)))

    grounds = span([each.ground_m for each in terrain.turbines], 0)
    ratios = span([each.speed_ratio for each in result.per_turbine or terrain.turbines], 2)
    return f"ground at {grounds} m, speed ratio {ratios}, ruggedness {pct(terrain.ruggedness_pct)}"


def _show(result: "SiteResult") -> None:
    """Print a site's gross energy, losses, net energy and P-values."""
    capacity_factor, wakes = result.capacity_factor_pct, result.wakes
    pairs = [
        ("Gross", energy(result.gross_kwh)),
        (
            "Wakes",
            wakes
            and (
                f"{pct(wakes.internal_pct)} internal and {pct(wakes.external_pct)} external, by "
                f"{wakes.label}"
            ),
        ),
        ("Terrain", _terrain(result)),
        ("Losses", pct(result.loss_pct)),
        ("Net (P50)", f"{energy(result.p50_kwh)} in the first year"),
        (
            "Degradation",
            f"{pct(result.degradation_pct_per_year, 2)} a year ({result.degradation_basis})",
        ),
        ("Capacity factor", capacity_factor and pct(capacity_factor)),
    ]
    print_pairs(pairs, f"{result.name}: {result.kind} assessment")
    print_exceedance(result.horizons)
