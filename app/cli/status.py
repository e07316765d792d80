"""The `status` command, which shows what the warehouse holds."""

from typing import TYPE_CHECKING

import typer

from windyield.cli.options import JsonFlag, project
from windyield.cli.printing import cell_text, print_line, print_outcome, print_pairs, print_table

if TYPE_CHECKING:
    from windyield.workflows.status import Status

commands = typer.Typer()
SHOWN_ROWS = 15


@commands.command()
def status(context: typer.Context, as_json: JsonFlag = False) -> None:
    """Show what is loaded, how fresh it is, and what the data checks found."""
    print_outcome(project(context).status(), as_json, _show)


def _show(status: "Status") -> None:
    """Print the warehouse's contents, stations and loads, and what the data checks found."""
    print_pairs(_warehouse_contents(status), "Warehouse")
    if status.stations:
        rows = [
            (
                line.station_id,
                line.kind,
                line.channels,
                line.first_utc and line.first_utc.date(),
                line.last_utc and line.last_utc.date(),
                line.age_days,
                line.flagged_pct and f"{line.flagged_pct:.1f}",
            )
            for line in status.stations[:SHOWN_ROWS]
        ]
        headers = ["Station", "Kind", "Channels", "From", "To", "Age, days", "Flagged, %"]
        print_table(headers, rows, _title("Stations", len(status.stations), "stations"))
    print_table(
        ["Load", "File", "Format", "Status", "Loaded, UTC"],
        [
            (line.load_id, line.file, line.format, line.status, line.loaded_utc.replace(second=0))
            for line in status.loads[-SHOWN_ROWS:]
        ],
        _title("Loads", len(status.loads), "loads"),
    )
    if status.outdated:
        print_table(
            ["Load", "File", "Differs", "Because"],
            [
                (each.load_id, each.file, "yes" if each.is_certain else "perhaps", each.reason)
                for each in status.outdated
            ],
            "Loads that would be read differently now",
        )
        print_line(
            "`windyield ingest --reread` reads them again. Name their folder if it is not this one."
        )
    if status.checks:
        print_table(
            ["Check", "Rows", "Example"],
            [(finding.check, finding.rows, finding.example) for finding in status.checks],
            "Data checks (the view data_checks has every row)",
        )
    else:
        print_line("\nThe data checks found nothing.")


def _title(title: str, count: int, view: str) -> str:
    """Return a table's title, naming the view that has every row if only some are shown."""
    if count <= SHOWN_ROWS:
        return title
    return f"{title} ({SHOWN_ROWS} of {count:,}; the view {view} has them all)"


def _warehouse_contents(status: "Status") -> list[tuple[str, object]]:
    """Return labelled lines on the assets, atlases, power curves and last run."""
    production, run = status.production, status.last_run
    pairs: list[tuple[str, object]] = [("Assets", f"{production.assets:,}")]
    if production.last_month:
        span = f"{production.first_month:%Y-%m} to {production.last_month:%Y-%m}"
        age = f"{production.age_months} months old"
        pairs.append(("With production", f"{production.reporting_assets:,}"))
        pairs.append(("Months", f"{span} ({age})"))
    pairs += [
        ("Atlas", f"{atlas.atlas_id}: {atlas.cells:,} cells at {cell_text(atlas.heights_m)} m")
        for atlas in status.atlases
    ]
    pairs.append(("Power curves", status.power_curves or None))
    if run:
        outcome = "no errors" if run.ok else "with errors"
        pairs.append(
            ("Last run", f"{run.finished_utc:%Y-%m-%d %H:%M} UTC, {outcome}; see {run.log}")
        )
    return pairs
