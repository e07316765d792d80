"""The commands for the monthly job: `init`, `run` and `schedule`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from windyield.cli.options import JsonFlag, project
from windyield.cli.outcomes import show_counts, show_file
from windyield.cli.printing import escape_controls, print_line, print_outcome, warn

if TYPE_CHECKING:
    from windyield.workflows.run.job import RunResult

commands = typer.Typer()
LINES_PER_HEADING = 5


@commands.command()
def init(context: typer.Context, as_json: JsonFlag = False) -> None:
    """Start a project: write a commented windyield.toml and inbox/."""

    def show(result: dict[str, list[str]]) -> None:
        created = " and ".join(result["created"])
        print_line(
            f"Created {created}." if created else "This is a project already. Nothing was changed."
        )
        print_line(
            "Put files in inbox/, describe your sites in windyield.toml, then: windyield run"
        )

    print_outcome({"created": [path.name for path in project(context).init()]}, as_json, show)


@commands.command()
def run(context: typer.Context, as_json: JsonFlag = False) -> None:
    """The monthly job: fetch, load, check, store results and write reports."""
    from windyield.workflows.run.summary import summary_lines

    def announce(step: str) -> None:
        if sys.stderr.isatty():
            print(f"{escape_controls(step)} ...", file=sys.stderr)

    def show(result: "RunResult") -> None:
        for outcome in result.files:
            if outcome.status != "unchanged":
                show_file(outcome)
        show_counts(result)
        for line in summary_lines(result, LINES_PER_HEADING):
            print_line(line)

    result = project(context).run(progress=announce)
    print_outcome(result, as_json, show)
    for error in result.errors:
        warn(error, "Error")
    raise typer.Exit(1 if result.errors else 0)


@commands.command()
def schedule(
    context: typer.Context,
    scheduler: Annotated[
        str | None,
        typer.Argument(metavar="SCHEDULER", help="cron (the default), systemd or windows."),
    ] = None,
    day: Annotated[int, typer.Option(metavar="1-28", help="The day of the month.")] = 10,
    at: Annotated[str, typer.Option(metavar="HH:MM", help="The local time.")] = "06:00",
    as_json: JsonFlag = False,
) -> None:
    """Print a cron line, systemd timer or Windows task that starts `run` each month."""
    text = project(context).schedule(scheduler, day=day, at=at)
    print_outcome({"text": text}, as_json, lambda result: print_line(result["text"]))
