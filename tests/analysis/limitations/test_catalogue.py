"""Every limitation comes from the catalogue, with the facts that its sentence needs."""

import ast
import re
from dataclasses import dataclass
from pathlib import Path
from string import Formatter

from windyield.analysis.limitations import (
    SERIOUS,
    Limitation,
    catalogue,
    limitation,
    with_limitations,
)

ROOT = Path(__file__).parents[3]
SOURCES = [path for folder in ("analysis", "app") for path in (ROOT / folder).rglob("*.py")]
NODES = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_text("utf-8")))]


def calls(name):
    return [n for n in NODES if isinstance(n, ast.Call) and getattr(n.func, "id", "") == name]


def facts_of(key):
    entry = catalogue()[key]
    return {name for _, name, *_ in Formatter().parse(entry.finding + entry.remedy) if name}


def test_every_entry_has_a_code_a_finding_and_something_to_do():
    for key, entry in catalogue().items():
        assert re.fullmatch(r"[a-z]+(-[a-z]+)*(/[a-z-]+)?", key)
        assert set(entry.severity) <= {1, 2, 3}
        assert entry.finding and len(entry.remedy.split()) > 1, key


def test_every_entry_is_raised_somewhere():
    texts = {node.value for node in NODES if isinstance(node, ast.Constant)}
    assert [key for key in catalogue() if key not in texts] == []


def test_every_call_gives_the_facts_of_its_sentence():
    for call in calls("limitation"):
        if isinstance(call.args[0], ast.Constant):
            key, given = call.args[0].value, {each.arg for each in call.keywords}
            assert given - {None} <= facts_of(key), key
            assert None in given or given == facts_of(key), key


def test_only_the_catalogue_makes_limitations():
    assert len(calls("Limitation")) == 1


def test_a_case_shares_its_code_and_can_be_graded():
    made = limitation("weak-correlation/monthly", SERIOUS, reference="ERA5", share="40%")
    text = "ERA5 explains only 40% of the variation between months. Try a nearer reference."
    assert made == Limitation(text, 3, "weak-correlation")


def test_warnings_and_notes_follow_the_limitations():
    @dataclass(frozen=True)
    class Result:
        limitations: tuple = ()
        warnings: tuple = ()
        notes: tuple = ()

    note, caution, serious = (Limitation(text, n) for n, text in enumerate("ncs", 1))
    result = with_limitations(Result((caution,)), [note, serious, caution])
    assert result == Result((serious, caution, note), ("s", "c"), ("n",))
