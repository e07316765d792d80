"""Print the outcome of loading each file, for `ingest` and `run`."""

from typing import TYPE_CHECKING

from windyield.cli.printing import cell_text, print_line, print_pairs, print_table

if TYPE_CHECKING:
    from windyield.etl.outcomes import FileOutcome
    from windyield.workflows.load_checks import IngestResult
    from windyield.workflows.run.job import RunResult


def _contents(outcome: "FileOutcome") -> str:
    """Describe what a file holds, such as "1,200 values, station mast"."""
    parts = [
        f"{count:,} {noun.replace('_', ' ')}" if count > 1 else f"1 {_singular(noun)}"
        for noun, count in outcome.counts.items()
        if noun != "rejects" and (noun != "stations" or count > 3)
    ]
    if 0 < len(outcome.stations) <= 3:
        parts.append(f"station {', '.join(outcome.stations)}")
    return ", ".join(parts)


def _singular(noun: str) -> str:
    return noun.replace("_", " ").replace("entries", "entry").removesuffix("s")


def show_file(outcome: "FileOutcome") -> None:
    """Print a loaded, unchanged or skipped file. The caller reports a failed one as an error."""
    if outcome.status == "unchanged":
        print_line(f"Unchanged {outcome.file}: {outcome.message}")
    elif outcome.status == "skipped":
        print_line(
            f"Skipped {outcome.file}: {str(outcome.message).removeprefix(f'{outcome.file}: ')}"
        )
    elif outcome.status == "loaded":
        period = ""
        if outcome.first_utc and outcome.last_utc:
            period = f", {outcome.first_utc:%Y-%m-%d} to {outcome.last_utc:%Y-%m-%d}"
        print_line(f"Load {outcome.load_id}: {outcome.file} ({outcome.format})")
        print_line(f"  {_contents(outcome)}{period}")
        for note in outcome.notes:
            print_line(f"  - {note}")


def show_dry_run(outcome: "FileOutcome") -> None:
    """Print how a file would be read: its format, contents, times and columns."""
    if outcome.status != "loaded":
        show_file(outcome)
        return
    period = f"{cell_text(outcome.first_utc)} to {cell_text(outcome.last_utc)} UTC"
    pairs = [
        ("Format", outcome.format),
        ("Holds", _contents(outcome)),
        ("Period", period if outcome.first_utc else None),
        ("Times", outcome.clock),
        *(("Note", note) for note in outcome.notes),
    ]
    print_pairs(pairs, outcome.file)
    if outcome.columns:
        print_line()
        rows = [(use.header, use.role, use.unit or "", use.height_m) for use in outcome.columns]
        print_table(["Column", "Read as", "Unit", "Height, m"], rows)
    print_line()


def show_counts(result: "IngestResult | RunResult") -> None:
    """Print the numbers of loaded, unchanged, skipped and failed files."""
    print_line(
        f"Files: {result.loaded:,} loaded, {result.unchanged:,} unchanged, "
        f"{result.skipped:,} skipped, {result.failed:,} failed."
    )
