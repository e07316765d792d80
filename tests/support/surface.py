"""The public surface of the installed windyield, as sets of names.

To record a release, run this with that release's Python:

    python tests/support/surface.py > tests/released/VERSION.json
"""

import dataclasses
import inspect
import json
import re
import sys
import tempfile
from pathlib import Path

import typer
from typer.testing import CliRunner

from windyield import Project, results
from windyield.cli.main import app

NODE = "merra2_58.000N_13.125E"
# Between them, these print every kind of result. They run in this order on the small demo.
COMMANDS = (
    "init",
    "fetch",
    "ingest data/airfield.csv --station copy --dry-run",
    "ingest data/airfield.csv --station copy",
    "undo {last_load}",
    "index",
    "qc mast",
    "gaep 9001",
    "fleet",
    "screen --speed 7.5",
    "screen --top 3",
    "screen --lat 55.72 --lon 13.6 --hub-height 100",
    "aep 9001",
    "aep --all --holdout-from 2024-01 --draws 100",
    "wind mast",
    "simulate --like mast --cycles 5",
    f"mcp mast {NODE} --compare",
    f"mcp mast {NODE} --method wind-index",
    f"backtest airfield {NODE} --method linear",
    f"network airfield {NODE} --method ratio",
    "run",
    "report screening",
    "report operating",
    "report pre-construction",
    "report farm",
    "assess pre-construction",
    "portfolio owner",
    "view mast --from 2025-12",
    "aep --all --draws 100",
    "ingest turbine.csv",
    "scada",
    "status",
    "schedule",
)
# Keys that are data, such as a year or a station, are no part of the promise.
_DATA_KEY = re.compile(r"\.(20\d\d|merra2_|airfield)")


def options():
    return {
        f"{name} {option}"
        for name, command in typer.main.get_command(app).commands.items()
        for parameter in command.params
        for option in parameter.opts
    }


def signatures():
    """Each argument with its default, and with its place if it can be given by place."""
    names = set()
    for name, method in inspect.getmembers(Project, inspect.isfunction):
        if name == "__init__" or not name.startswith("_"):
            for place, each in enumerate(inspect.signature(method).parameters.values()):
                how = each.kind.name.lower().replace("positional_or_keyword", f"place {place}")
                default = "" if each.default is each.empty else f"={each.default!r}"
                names.add(f"{name}({each.name}{default}) {how}")
    return names


def view_columns(project):
    rows = project.sql(
        """SELECT table_name || '.' || column_name || ' ' || data_type
        FROM information_schema.columns WHERE table_schema = 'main'
        UNION ALL SELECT function_name || '(' || array_to_string(parameters, ', ') || ')'
        FROM duckdb_functions() WHERE database_name = 'warehouse' AND schema_name = 'main'"""
    )
    return set(rows.to_series())


def _key_paths(value, prefix):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{prefix}.{key}"
            yield from _key_paths(inner, f"{prefix}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _key_paths(inner, f"{prefix}[]")


def json_keys(project):
    """Needs the project's folder as the working one, and changes the project."""
    from support.scada import as_csv, turbine

    keys = set()
    Path("turbine.csv").write_text(as_csv(turbine()), encoding="utf-8")
    for command in COMMANDS:
        last_load = project.sql("SELECT max(load_id) FROM loads").item()
        words = command.format(last_load=last_load).split()
        done = CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False)
        subject = " ".join(words[:2]) if words[0] == "report" else words[0]
        keys |= set(_key_paths(json.loads(done.stdout), subject))
    return {key for key in keys if not _DATA_KEY.search(key)}


def members(cls):
    """The fields, properties and methods of a result class."""
    fields = {field.name for field in dataclasses.fields(cls)}
    return fields | {name for name in dir(cls) if not name.startswith("_")}


def _result_classes():
    """The keys of the JSON stand for the classes inside these."""
    classes = {name: getattr(results, name) for name in results.__all__}
    return {
        f"windyield.results:{name}": " ".join(sorted(members(cls)))
        for name, cls in classes.items()
        if dataclasses.is_dataclass(cls)
    }


if __name__ == "__main__":
    import contextlib

    sys.path[0] = str(Path(__file__).parents[1])
    from support.demo import demo_copy

    with tempfile.TemporaryDirectory() as scratch:
        demo = demo_copy(Path(scratch))
        with contextlib.chdir(demo.path):
            sets = [options(), signatures(), view_columns(demo), json_keys(demo)]
            names = ("options", "signatures", "view_columns", "json_keys")
            surface = dict(zip(names, map(sorted, sets), strict=True))
            surface["result_classes"] = _result_classes()
    print(json.dumps(surface, indent=0, ensure_ascii=False))
