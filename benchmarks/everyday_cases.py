"""Benchmark cases for the most common commands, each beside the first release."""

import gzip
import shutil
from collections.abc import Iterator
from itertools import groupby, islice

from benchmarks.measure import Bench, Row, beside_release


@beside_release
def daily_files(bench: Bench) -> Iterator[Row]:
    """Time the loading of a year of daily logger files."""
    folder = bench.work / "inputs/days"
    folder.mkdir(parents=True, exist_ok=True)
    with gzip.open(bench.data / "mast/demo_data.csv.gz", "rt", encoding="utf-8") as file:
        header = next(file)
        for day, lines in islice(groupby(file, lambda line: line[:10]), 365):
            (folder / f"mast_{day}.csv").write_text(header + "".join(lines), encoding="utf-8")
    ours = bench.first_ingest("daily", folder, "--station", "mast")
    floor = bench.floor("duckdb_read_csv.py", *sorted(folder.iterdir()))
    yield Row("`ingest`, 365 daily logger files", ours, f"Bare `read_csv` {floor}")


@beside_release
def knmi(bench: Bench) -> Iterator[Row]:
    """Time the loading of KNMI's stations, and an error study on them."""
    files = sorted((bench.data / "knmi").glob("*.zip"))
    yield Row("`ingest`, 13 KNMI stations", bench.first_ingest("knmi", *files))
    study = "network --pairs best --method auto"
    yield Row(
        f"`{study}` on those", bench.windyield(bench.project("knmi"), *study.split(), repeats=3)
    )


def demo(bench: Bench) -> Iterator[Row]:
    """Time `demo`, then `run` and `report` on the project that the release's demo writes."""
    released = bench.of_release()
    old, new = released.empty_project("demo"), bench.empty_project("demo")
    yield Row("`demo`", bench.windyield(new, "demo"), release=released.windyield(old, "demo"))
    new = shutil.copytree(old, bench.empty_project("demo"), dirs_exist_ok=True)
    bench.windyield(new, "run")
    for work, words in (
        ("`run` with nothing new", "run"),
        ("`report`, the demo's pre-construction site", "report pre-construction"),
    ):
        ours, release = (
            x.windyield(at, *words.split(), repeats=3) for x, at in ((bench, new), (released, old))
        )
        yield Row(work, ours, release=release)


CASES = {"daily-files": daily_files, "knmi": knmi, "demo": demo}
