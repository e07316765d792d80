"""Each folder imports only what its place in the data flow allows."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "common": set(),
    "analysis": {"analysis", "common"},
    "sql": {"sql"},
    "etl": {"etl", "sql", "common"},
    "templates": set(),
    "reports": {"reports", "analysis", "templates", "common"},
}


def imports(folder):
    names = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return [name.split(".") for name in names]


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(folder):
    assert {name[1] for name in imports(folder) if name[0] == "windyield"} <= MAY_IMPORT[folder]


def test_analysis_has_no_database_files_or_plotting():
    libraries = {name[0] for name in imports("analysis")}
    assert libraries - sys.stdlib_module_names <= {"numpy", "scipy", "polars", "windyield"}
    assert not libraries & {"pathlib", "os", "io", "logging", "sqlite3"}


def test_reports_make_no_queries():
    assert "duckdb" not in {name[0] for name in imports("reports")}


def test_the_command_line_starts_without_the_heavy_libraries():
    script = "import sys, windyield.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"duckdb", "numpy", "polars", "pydantic", "matplotlib", "httpx"} & set(loaded)
