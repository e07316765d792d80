"""The commands that change what is loaded: `ingest`, `undo` and `index`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windyield.cli.options import JsonFlag, option, option_values, project
from windyield.cli.outcomes import show_counts, show_dry_run, show_file
from windyield.cli.printing import print_line, print_outcome, print_pairs, progress, warn

if TYPE_CHECKING:
    from windyield.workflows.index import IndexSettings
    from windyield.workflows.ingest import UndoResult
    from windyield.workflows.load_checks import IngestResult

commands = typer.Typer()


_KINDS = "assets, production, index, atlas, series, flags, power-curve or events"


@commands.command()
def ingest(
    context: typer.Context,
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="PATH", help="Files, folders or archives.")
    ] = None,
    kind: Annotated[str | None, option("WHAT", f"What a plain table holds: {_KINDS}.")] = None,
    station: Annotated[str | None, option("ID", "The station that measured it.")] = None,
    asset: Annotated[str | None, option("ID", "The turbine or plant that produced it.")] = None,
    column: Annotated[list[str] | None, option("ROLE=HEADER", "Map a column. Repeatable.")] = None,
    unit: Annotated[
        list[str] | None, option("NAME=UNIT", "The unit of a role or header. Repeatable.")
    ] = None,
    lat: Annotated[float | None, option("DEG", "Latitude. A grid is interpolated to it.")] = None,
    lon: Annotated[float | None, option("DEG", "Longitude.")] = None,
    height: Annotated[float | None, option("M", "Height above ground.")] = None,
    crs: Annotated[str | None, option("CODE", "Coordinate system, such as EPSG:3006.")] = None,
    interval: Annotated[str | None, option("STEP", "The logging step: 10min, 1h, ...")] = None,
    timezone: Annotated[str | None, option("ZONE", "Such as Europe/Stockholm or UTC+1.")] = None,
    stamp: Annotated[str | None, option("start|middle|end", "What a time marks.")] = None,
    day_first: Annotated[bool, typer.Option("--day-first", help="03/04 is 3 April.")] = False,
    month_first: Annotated[bool, typer.Option("--month-first", help="03/04 is 4 March.")] = False,
    decimal: Annotated[str | None, option(".|,", "The decimal mark.")] = None,
    encoding: Annotated[str | None, option("NAME", "Text encoding, such as cp1252.")] = None,
    sheet: Annotated[str | None, option("NAME", "The one sheet to read.")] = None,
    month: Annotated[str | None, option("YYYY-MM", "The month of a Vindstat report.")] = None,
    good_code: Annotated[
        list[str] | None, option("CODE", "A status that marks a sound value. Repeatable.")
    ] = None,
    calibrate: Annotated[
        bool,
        typer.Option("--calibrate", help="Apply the description's calibrations and dead bands."),
    ] = False,
    reread: Annotated[
        bool, typer.Option("--reread", help="Read again the loads of earlier versions.")
    ] = False,
    synthetic: Annotated[
        bool, typer.Option("--synthetic", help="Mark the data as made up.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show how each file would be read; load nothing.")
    ] = False,
    keep_going: Annotated[
        bool, typer.Option("--keep-going", help="Load the other files when one is refused.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Load files, folders, .gz and .zip. Formats are recognised by content."""
    options = option_values(context, "paths").items()
    chosen = {
        key: value for key, value in options if value is not False and value not in (None, (), [])
    }
    with progress("Loading") as advance:
        result = project(context).ingest(*paths or (), progress=advance, **chosen)

    def show(result: "IngestResult") -> None:
        for outcome in result.files:
            (show_dry_run if dry_run else show_file)(outcome)
        for each in result.limitations:
            if (
                each.code in ("chosen-anemometer", "misread-load")
                and each.text not in result.warnings
            ):
                print_line(each.text)
        if reread and not result.files:
            print_line("No file of an outdated load was found.")
        if dry_run:
            print_line("Dry run: nothing was loaded.")
        elif len(result.files) > 1:
            show_counts(result)

    print_outcome(result, as_json, show)
    for outcome in result.files:
        if outcome.status == "failed":
            warn(str(outcome.message), "Error")
    raise typer.Exit(1 if result.failed else 0)


@commands.command()
def undo(
    context: typer.Context,
    load: Annotated[int, typer.Argument(metavar="LOAD", help="Its number, as `status` lists it.")],
    as_json: JsonFlag = False,
) -> None:
    """Withdraw a load. What it superseded comes back."""

    def show(result: "UndoResult") -> None:
        print_line(f"Withdrew load {result.load_id} ({result.file}). `run` will not load it again.")
        for load_id in result.restored_load_ids:
            print_line(f"Load {load_id}, which it had replaced, is active again.")
        for path in result.withdrawn_reports:
            print_line(f"A report that showed its readings is now {path}.")

    print_outcome(project(context).undo(load), as_json, show)


@commands.command()
def index(
    context: typer.Context,
    power_curve: Annotated[Path | None, option("FILE", "Use it in place of min(u, 13)².")] = None,
    base_from: Annotated[str | None, option("MONTH", "Start of the period that is 100%.")] = None,
    base_to: Annotated[str | None, option("MONTH", "End of that period.")] = None,
    reset: Annotated[bool, typer.Option("--reset", help="Go back to the defaults.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Show or change how the production index is computed."""

    def show(result: "IndexSettings") -> None:
        first = f"{result.base_from:%Y-%m}" if result.base_from else "the first month"
        last = f"{result.base_to:%Y-%m}" if result.base_to else "the last month"
        pairs = [("Power", result.curve_id or "min(u, 13)²"), ("Base period", f"{first} to {last}")]
        print_pairs(pairs, "Production index from wind series")

    print_outcome(project(context).index(**option_values(context)), as_json, show)
