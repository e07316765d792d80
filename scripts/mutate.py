"""Mutation test: break the arithmetic in one place at a time, and see whether a test fails.

    python scripts/mutate.py analysis/site analysis/wakes/park2.py
    python scripts/mutate.py analysis/site --retry    # only the mutants that survived last time

Each mutant changes one operator, comparison, number, boolean, sign, condition or call such as
`min`. Only the tests of the folders named, such as `tests/analysis/site`, may catch it.
The survivors are printed, and then a count by folder.

mutmut and Cosmic Ray cannot follow this project's mapping of folders to one package without a new
interpreter for each mutant. Here a mutant is a fork, which runs only the tests that reach its line,
so the script needs Linux or macOS. No test file may use Polars while it is imported, since a fork
would then wait for ever for Polars's threads.
"""

import argparse
import ast
import gc
import json
import os
import pickle
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import IO, Any

import pytest

ROOT = Path(__file__).resolve().parents[1]
SURVIVORS = ROOT / "build" / "mutation-survivors.json"
PYTEST_OPTIONS = [
    *("-q", "-x", "-m", "not slow", "--capture=no", "--assert=plain", "--tb=no"),
    *("-p", "no:cacheprovider", "-p", "no:unraisableexception"),
    # The outer conftest.py builds a warehouse, which these tests do not need.
    f"--confcutdir={ROOT / 'tests' / 'analysis'}",
]
SURVEY_LIMIT_S = 600
SWAPS: dict[type, type] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}
_OPPOSITES = {"min": "max", "minimum": "maximum", "argmin": "argmax", "any": "all", "sin": "cos"}
OTHER_CALLS = _OPPOSITES | {b: a for a, b in _OPPOSITES.items()} | {"mean": "sum", "std": "var"}
DROPPED_CALLS = {"sqrt", "abs", "exp", "log", "radians"}


@dataclass(frozen=True)
class Mutant:
    """One change to a source file. `new` is the text that replaces `node`."""

    path: Path
    node: ast.expr | ast.AugAssign
    new: str
    # The lines of the statement that holds it, and the outermost function round that, if any.
    lines: range
    function: str | None

    def source(self) -> bytes:
        """Return the file's text with the change, and with every line where it was."""
        rows, node = self.path.read_bytes().splitlines(keepends=True), self.node
        assert node.end_lineno is not None
        before = b"".join(rows[: node.lineno - 1]) + rows[node.lineno - 1][: node.col_offset]
        after = rows[node.end_lineno - 1][node.end_col_offset :] + b"".join(rows[node.end_lineno :])
        padding = "\n" * (node.end_lineno - node.lineno)
        text = f"({self.new}{padding})" if isinstance(node, ast.expr) else self.new + padding
        return before + text.encode() + after

    @property
    def key(self) -> str:
        """A name that stays the same when lines move."""
        return f"{self.path.name} {self.function} {ast.unparse(self.node)} {self.new}"

    def __str__(self) -> str:
        place = f"{self.path.relative_to(ROOT)}:{self.node.lineno}:{self.node.col_offset}"
        return f"{place}  {ast.unparse(self.node)[:70]}  →  {self.new[:70]}"


def other_number(value: float) -> float:
    """Return a number half as large again, 1 for 0, or the other boolean."""
    if isinstance(value, bool):
        return not value
    return value + max(value // 2, 1) if isinstance(value, int) else value * 1.5 or 1.0


def changes(node: ast.AST) -> Iterator[ast.AST]:
    """Yield each wrong version of this node."""

    def changed(original: ast.AST, **fields: object) -> ast.AST:
        return type(original)(**dict(ast.iter_fields(original)) | fields)

    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) if type(op) in SWAPS:
            yield changed(node, op=SWAPS[type(op)]())
        case ast.Compare(ops=ops):
            for at, each in enumerate(ops):
                yield changed(node, ops=[*ops[:at], SWAPS[type(each)](), *ops[at + 1 :]])
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=int(value) | float(value)):
            yield ast.Constant(other_number(value))
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name) as func, args=args):
            if name in OTHER_CALLS:
                field = "id" if isinstance(func, ast.Name) else "attr"
                yield changed(node, func=changed(func, **{field: OTHER_CALLS[name]}))
            elif name in DROPPED_CALLS and args:
                yield args[0]


def mutants(
    path: Path, node: ast.AST, lines: range, scope: str = "", function: str | None = None
) -> Iterator[Mutant]:
    """Yield the mutants under this node. Annotations, decorators and sentences hold no formula."""
    if isinstance(node, ast.JoinedStr):
        return
    if isinstance(node, ast.stmt):
        lines = range(node.lineno, (node.end_lineno or node.lineno) + 1)
    if isinstance(node, ast.expr | ast.AugAssign):
        for new in changes(node):
            yield Mutant(path, node, ast.unparse(new), lines, function)
    if isinstance(node, ast.ClassDef | ast.FunctionDef):
        scope = f"{scope}.{node.name}".lstrip(".")
    for field, value in ast.iter_fields(node):
        if field not in ("annotation", "returns", "decorator_list"):
            is_body = isinstance(node, ast.FunctionDef) and field == "body"
            inside = function or (scope if is_body else None)
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from mutants(path, child, lines, scope, inside)


def fails_in_a_fork(work: Callable[[], object], seconds: float) -> bool:
    """Run `work` in a child process. A true result, a crash and a time-out are all failures."""
    sys.stdout.flush()
    if child := os.fork():
        return os.waitpid(child, 0)[1] != 0
    failed = True
    try:
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        signal.setitimer(signal.ITIMER_PROF, seconds)
        signal.alarm(int(10 * seconds))
        failed = bool(work())
    finally:
        os._exit(failed)


def own_modules() -> dict[str, Any]:
    """Return the imported modules of the project and its tests."""
    names = ("windyield", "support", "tests", "conftest")
    return {name: module for name, module in sys.modules.items() if name.startswith(names)}


def clear_caches() -> None:
    """Empty the cache of every cached function of the project and its tests."""
    for module in own_modules().values():
        for value in list(vars(module).values()):
            if hasattr(type(value), "cache_clear"):
                value.cache_clear()


def functions_in(namespace: dict[str, Any]) -> Iterator[FunctionType]:
    """Yield the plain functions behind a module's functions, methods, properties and caches."""
    for value in list(namespace.values()):
        if isinstance(value, type) and value.__module__ == namespace.get("__name__"):
            yield from functions_in(dict(vars(value)))
        for wrapped in ("fget", "func", "__func__", "__wrapped__"):
            value = getattr(value, wrapped, value)
        if isinstance(value, FunctionType):
            yield value


def code_objects(code: CodeType) -> Iterator[CodeType]:
    """Yield the code of every class and function inside this code."""
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from (constant, *code_objects(constant))


class Mutation:
    """A pytest plugin: runs the tests once to see what each reaches, and then tries the mutants."""

    def __init__(self, todo: list[Mutant]) -> None:
        self.todo = todo
        self.survivors: list[Mutant] = []
        self.files = {str(each.path) for each in todo}
        self.tests: list[pytest.Item] = []
        # A test is known by its index. None stands for the import of the tests.
        self.reached_by: dict[tuple[str, int], set[int | None]] = defaultdict(set)
        self.running: int | None = None
        self.seconds: dict[int, float] = {}

    def trace(self, frame: FrameType, event: str, argument: object) -> Any:
        """Record which test reaches each line of a function."""
        if frame.f_code.co_filename not in self.files:
            return None
        self.reached_by[frame.f_code.co_filename, frame.f_lineno].add(self.running)
        return self.trace

    def pytest_collection(self) -> None:
        sys.settrace(self.trace)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        sys.settrace(None)
        self.tests = session.items
        gc.freeze()
        # In a fork too: a test may start Polars's threads, and later forks would wait for them.
        with tempfile.TemporaryFile() as file:
            if session.testsfailed or fails_in_a_fork(lambda: self.survey(file), SURVEY_LIMIT_S):
                raise session.Failed("The tests must pass before they can catch a mutant.")
            file.seek(0)
            self.reached_by, self.seconds = pickle.load(file)
        # Otherwise a fault of this script, or tests that cannot run twice, would catch them all.
        for mutant in {(x.path, not x.function): x for x in self.todo}.values():
            if self.is_caught(replace(mutant, new=ast.unparse(mutant.node))):
                raise session.Failed(f"The tests fail in a fork with no change to {mutant.path}.")
        for mutant in self.todo:
            if not self.is_caught(mutant):
                self.survivors.append(mutant)
                print(f"\n{mutant}", end="")
        return True

    def survey(self, file: IO[bytes]) -> bool:
        """Write the lines that each test reaches, and its time. Return whether one failed."""
        sys.settrace(self.trace)
        for test in range(len(self.tests)):
            # Otherwise only the first test would reach a cached function.
            clear_caches()
            self.running, start = test, time.process_time()
            if self.any_fails([test]):
                return True
            self.seconds[test] = time.process_time() - start
        pickle.dump((self.reached_by, self.seconds), file)
        file.flush()
        return False

    def any_fails(self, tests: list[int]) -> bool:
        """Run tests until one fails. Each sets its fixtures up anew, so it sees the mutant."""
        for test in (self.tests[at] for at in tests):
            test.ihook.pytest_runtest_protocol(item=test, nextitem=None)
            if test.session.testsfailed:
                return True
        return False

    def is_caught(self, mutant: Mutant) -> bool:
        """Run the tests that reach the mutant, the quickest first."""
        file = str(mutant.path)
        reached = {
            test
            for (name, line), tests in self.reached_by.items()
            if name == file and (line in mutant.lines or not mutant.function)
            for test in tests
        }
        at_import = None in reached or not mutant.function
        if at_import:
            folder = mutant.path.parent.name
            reached |= {at for at, test in enumerate(self.tests) if test.path.parent.name == folder}
        tests = sorted(reached - {None}, key=self.seconds.__getitem__)
        limit_s = 10 + 3 * sum(self.seconds[test] for test in tests)
        run = self.run_imported_anew if at_import else self.run_patched
        return bool(tests) and fails_in_a_fork(lambda: run(mutant, tests), limit_s)

    def run_patched(self, mutant: Mutant, tests: list[int]) -> bool:
        """Swap one function's code in place, which is far quicker than importing again."""
        file = str(mutant.path)
        codes = code_objects(compile(mutant.source(), file, "exec"))
        code = next(each for each in codes if each.co_qualname == mutant.function)
        clear_caches()
        for module in own_modules().values():
            if getattr(module, "__file__", None) == file:
                for function in functions_in(vars(module)):
                    if function.__code__.co_qualname == mutant.function:
                        function.__code__ = code
        return self.any_fails(tests)

    def run_imported_anew(self, mutant: Mutant, tests: list[int]) -> bool:
        """Import everything again, for a constant or a default that others may have copied."""
        file, get_code = str(mutant.path), SourceFileLoader.get_code
        code = compile(mutant.source(), file, "exec")
        SourceFileLoader.get_code = lambda loader, name: (
            code if loader.path == file else get_code(loader, name)
        )
        for name in own_modules():
            del sys.modules[name]
        total_s: Counter[str] = Counter()
        for test in tests:
            total_s[str(self.tests[test].path)] += self.seconds[test]
        # The tests of its own folder are the likeliest to fail.
        own = mutant.path.parent.name
        files = sorted(total_s, key=lambda name: (Path(name).parent.name != own, total_s[name]))
        return pytest.main([*PYTEST_OPTIONS, *files]) != pytest.ExitCode.OK


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("paths", nargs="+", type=Path, help="Files or folders of analysis/.")
    parser.add_argument("--retry", action="store_true", help="Try only last time's survivors.")
    parser.add_argument("--tests", nargs="+", help="Tests to run in place of the folders' own.")
    options = parser.parse_args()
    paths = [file.resolve() for x in options.paths for file in sorted(x.rglob("*.py")) or [x]]
    every = [x for path in paths for x in mutants(path, ast.parse(path.read_bytes()), range(0))]
    earlier = set(json.loads(SURVIVORS.read_text())) if SURVIVORS.exists() else set()
    plugin = Mutation([each for each in every if not options.retry or each.key in earlier])
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    tests = options.tests or sorted(
        {str(ROOT / "tests" / x.parent.relative_to(ROOT)) for x in paths}
    )
    if pytest.main([*PYTEST_OPTIONS, *tests], plugins=[plugin]):
        sys.exit(1)
    SURVIVORS.parent.mkdir(exist_ok=True)
    survivors = earlier - {x.key for x in every} | {x.key for x in plugin.survivors}
    SURVIVORS.write_text(json.dumps(sorted(survivors)))
    survived = Counter(each.path.parent for each in plugin.survivors)
    for folder, total in Counter(each.path.parent for each in every).items():
        caught = total - survived[folder]
        print(f"{folder.relative_to(ROOT)}: {caught} of {total} caught, {caught / total:.1%}")


if __name__ == "__main__":
    main()
