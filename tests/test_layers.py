"""Each folder keeps to its place in the data flow: in what it imports, and in what it does."""

import ast
import re
import subprocess
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
from jinja2 import Environment, nodes

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "common": set(),
    "analysis": {"common"},
    "sql": set(),
    "etl": {"sql", "common"},
    "templates": set(),
    "reports": {"analysis", "templates", "common"},
}
# The parts of app/, from the top. Each may import those after it.
APP_ORDER = [
    "cli",
    "project",
    "results",
    "workflows",
    "demo",
    "workspace",
    "accounts",
    "inputs",
    "outputs",
    "settings",
]
ETL_ORDER = ["loading", "readers", "columns", "cells", "grid", "files"]
SOURCE = (*MAY_IMPORT, "app")
QUANTITY = re.compile(r"_(kwh|kw|pct|ms|m|m2|m3|km|deg)\b|\b\d+\.\d")
STATISTICS = {"mean", "median", "std", "var", "quantile", "average"}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    .removeprefix("app.")
    .removesuffix(".__init__"): path
    for folder in SOURCE
    for path in (ROOT / folder).rglob("*.py")
}


@cache
def nodes_of(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imported(path):
    """Also inside functions, and for type checking."""
    for node in nodes_of(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_modules(path):
    names = (n.removeprefix("windyield.") for n in imported(path) if n.startswith("windyield."))
    return {name if name in MODULES else name.rpartition(".")[0] or name for name in names}


GRAPH = {module: own_modules(path) for module, path in MODULES.items()}


def parts_imported_by(part):
    inside = (module for module in GRAPH if module.split(".")[0] == part)
    return {name.split(".")[0] for module in inside for name in GRAPH[module]} - {part}


def libraries(folder):
    return {name.split(".")[0] for path in (ROOT / folder).rglob("*.py") for name in imported(path)}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(folder):
    assert parts_imported_by(folder) <= MAY_IMPORT[folder]


@pytest.mark.parametrize("part", APP_ORDER)
def test_no_part_of_the_app_imports_upwards(part):
    assert parts_imported_by(part) <= {*APP_ORDER[APP_ORDER.index(part) :], *MAY_IMPORT}


@pytest.mark.parametrize("step", ETL_ORDER)
def test_no_step_of_reading_imports_a_later_one(step):
    used = {name for module in GRAPH if module.startswith(f"etl.{step}") for name in GRAPH[module]}
    later = tuple(f"etl.{each}" for each in ETL_ORDER[: ETL_ORDER.index(step)])
    assert [name for name in used if name.startswith(later)] == []


@pytest.mark.parametrize("depth", [2, 3, 9], ids=["folders", "inner folders", "modules"])
def test_nothing_imports_in_a_circle(depth):
    def cut(name):
        return ".".join(name.split(".")[:depth])

    sorter = TopologicalSorter()
    for module, names in GRAPH.items():
        sorter.add(cut(module), *({cut(name) for name in names} - {cut(module)}))
    assert len(list(sorter.static_order())) > len(MAY_IMPORT)


def test_analysis_has_no_database_files_or_plotting():
    used = libraries("analysis")
    assert used - sys.stdlib_module_names <= {"numpy", "scipy", "polars", "windyield"}
    assert not used & {"pathlib", "os", "io", "logging", "sqlite3"}


def test_reports_make_no_queries():
    assert "duckdb" not in libraries("reports")


def test_tests_mirror_the_folders():
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    assert [each for each in folders if not (ROOT / each).is_dir()] == [Path("released")]


def test_the_command_line_starts_without_the_heavy_libraries():
    script = "import sys, windyield.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"duckdb", "numpy", "polars", "pydantic", "matplotlib", "httpx"} & set(loaded)


def test_an_assets_estimate_starts_without_polars_and_scipy():
    script = "import sys, windyield.workflows.aep; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"polars", "scipy"} & set(loaded)


def nodes_in(*folders):
    for path in sorted(path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        name = path.relative_to(ROOT).as_posix()
        for node in nodes_of(path):
            yield f"{name}:{getattr(node, 'lineno', 1)}", node


def computes_a_number(node):
    """Arithmetic on a quantity, known by the unit in its name or a decimal constant; or a mean."""
    if isinstance(node, ast.Call):
        name = getattr(node.func, "attr", getattr(node.func, "id", ""))
        return name in STATISTICS or (name == "sum" and bool(QUANTITY.search(ast.unparse(node))))
    if isinstance(node, ast.BinOp | ast.AugAssign) and not isinstance(
        node.op, ast.BitOr | ast.BitAnd
    ):
        operands = ast.iter_child_nodes(node)
        is_text = any(isinstance(each, ast.JoinedStr | ast.List) for each in operands)
        return not is_text and bool(QUANTITY.search(ast.unparse(node)))
    return False


@pytest.mark.parametrize(
    ("code", "computes"),
    [
        ("gross_kwh * (1 - loss)", True),
        ("share * 0.9", True),
        ("sum(each.net_kwh for each in turbines)", True),
        ("frame['speed'].mean()", True),
        ("folder / 'reports'", False),
        ("sum(each.is_new for each in files) + 1", False),
    ],
)
def test_what_counts_as_computing(code, computes):
    assert any(map(computes_a_number, ast.walk(ast.parse(code)))) == computes


def test_workflows_compute_no_number():
    assert not libraries("app/workflows") & {"numpy", "scipy", "math", "statistics"}
    assert [place for place, node in nodes_in("app/workflows") if computes_a_number(node)] == []


def test_templates_do_no_arithmetic():
    operators = (nodes.Add, nodes.Sub, nodes.Mul, nodes.Div, nodes.FloorDiv, nodes.Mod, nodes.Pow)
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in (ROOT / "templates").rglob("*.html")
        for node in Environment()
        .parse(path.read_text(encoding="utf-8"))
        .find_all((*operators, nodes.Neg, nodes.Filter))
        if getattr(node, "name", "sum") == "sum"
        and not (isinstance(node, nodes.Neg) and isinstance(node.node, nodes.Const))
    ]
    assert found == []


def test_analysis_names_no_command_line_option():
    texts = ((place, x.value) for place, x in nodes_in("analysis") if isinstance(x, ast.Constant))
    assert [place for place, text in texts if re.search(r"(?<!-)--[a-z]", str(text))] == []


def test_no_call_passes_seven_arguments_by_position():
    calls = ((place, x) for place, x in nodes_in(*SOURCE) if isinstance(x, ast.Call))
    assert [place for place, call in calls if len(call.args) >= 7] == []


def test_no_two_classes_share_a_name():
    names = Counter(x.name for _, x in nodes_in(*SOURCE) if isinstance(x, ast.ClassDef))
    assert [name for name, times in names.items() if times > 1] == []


def test_every_module_and_public_definition_has_a_docstring():
    missing = []
    for module, path in MODULES.items():
        tree = nodes_of(path)[0]
        definitions = (x for x in tree.body if isinstance(x, ast.ClassDef | ast.FunctionDef))
        for node in (tree, *(x for x in definitions if not x.name.startswith("_"))):
            if not ast.get_docstring(node):
                missing.append(f"{module} {getattr(node, 'name', '')}")
    assert missing == []
