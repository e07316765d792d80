"""A program written against a release keeps working. Each JSON file here is one release's names."""

import json
from importlib import import_module
from pathlib import Path

import pytest

from support import surface
from support.demo import demo_copy, demo_project
from support.pdfs import without_drawing

RELEASES = [json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("*.json")]


def gone(part, today):
    promised = {name for release in RELEASES for name in release[part]}
    assert promised
    return sorted(promised - today)


def test_commands_keep_their_options():
    assert gone("options", surface.options()) == []


def test_methods_keep_their_arguments_and_defaults():
    assert gone("signatures", surface.signatures()) == []


def test_views_keep_their_columns_and_types():
    assert gone("view_columns", surface.view_columns(demo_project())) == []


@pytest.mark.slow
def test_commands_keep_their_json_keys(tmp_path, monkeypatch):
    project = demo_copy(tmp_path)
    monkeypatch.chdir(project.path)
    # Drawing the PDFs would take most of the time.
    with without_drawing():
        assert gone("json_keys", surface.json_keys(project)) == []


@pytest.mark.parametrize("release", RELEASES)
def test_result_classes_keep_their_fields_and_import_paths(release):
    for path, names in release["result_classes"].items():
        module, _, name = path.partition(":")
        assert set(names.split()) <= surface.members(getattr(import_module(module), name)), path


def test_the_errors_keep_their_import_path():
    from windyield import WindyieldError
    from windyield.errors import InputError, NotDataError, UsageError

    assert all(issubclass(each, WindyieldError) for each in (InputError, NotDataError, UsageError))
