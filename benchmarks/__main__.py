"""Runs the cases, and prints the tables of docs/performance.md."""

import argparse
import os
import platform
from pathlib import Path

import psutil

from benchmarks import everyday_cases, generated_cases, real_cases
from benchmarks.measure import Bench, Growth, Row

CASES = everyday_cases.CASES | real_cases.CASES | generated_cases.CASES


def main() -> None:
    """Run the cases named on the command line, or all."""
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join(CASES)}; default: all")
    parser.add_argument("--data", type=Path, help="the public files; see docs/performance.md")
    parser.add_argument("--work", type=Path, default=Path("build/bench"), help="needs 8 GB")
    parser.add_argument("--repeats", type=int, default=9, help="the most runs of each command")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"there is no case {', '.join(unknown)}")
    bench = Bench(arguments.work.resolve(), (arguments.data or Path()).resolve(), arguments.repeats)
    results: list[Row | Growth] = []
    for name in arguments.cases or CASES:
        if name not in generated_cases.CASES and not arguments.data:
            print(f"Skipped {name}: it needs --data.")
            continue
        for result in CASES[name](bench):
            print(result.line(), flush=True)
            results.append(result)
    memory_gb = psutil.virtual_memory().total / 1e9
    machine = f"{os.cpu_count()} cores ({platform.machine()}), {memory_gb:.0f} GB"
    print(f"\n{machine}, Python {platform.python_version()}")
    for kind in (Row, Growth):
        print(
            "", kind.HEADER, *(each.line() for each in results if isinstance(each, kind)), sep="\n"
        )


main()
