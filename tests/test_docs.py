"""The manual's commands, queries and settings work, and its links lead somewhere."""

import importlib.util
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from support.demo import demo_copy
from support.pdfs import without_drawing
from windyield import Project
from windyield.cli.main import app
from windyield.settings.project_file import ProjectFile

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# These pages need public data, which is not in the repository. Their commands are only parsed.
ON_PUBLIC_DATA = [page for page in PAGES if "validation" in page.parts or "tutorial" in page.name]
A_SITE = {"latitude": 57, "longitude": 18, "hub_height_m": 80, "rotor_diameter_m": 80}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    return [(language, text) for language, text in found if language in languages]


def commands(text):
    return [shlex.split(line)[2:] for line in text.splitlines() if line.startswith("$ windyield ")]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    project = demo_copy(tmp_path_factory.mktemp("docs"))
    (project.path / "inbox").mkdir()
    shutil.copy(project.path / "data/airfield.csv", project.path / "inbox")
    with without_drawing():
        assert project.run().errors == ()
    return project


def run(words):
    # The demo has its own test. Here a small one stands in its place.
    if words[0] != "demo":
        # Each kind of report is drawn in a test of its own.
        with without_drawing():
            result = CliRunner().invoke(app, words, catch_exceptions=False)
        assert result.exit_code == 0, (words, result.output)


@pytest.mark.slow
@each_page
def test_a_page_s_examples_work_on_the_demo(page, request, tmp_path, monkeypatch):
    steps = blocks(page, "console", "sql", "python", "toml")
    for language, text in steps:
        if language == "toml":
            settings = tomllib.loads(text)
            # An example may show only part of a site.
            sites = {key: A_SITE | site for key, site in settings.get("site", {}).items()}
            ProjectFile.model_validate(settings | {"site": sites})
    if page in ON_PUBLIC_DATA:
        group = typer.main.get_command(app)
        for name, *words in (words for _, text in steps for words in commands(text)):
            assert group.commands[name].make_context(name, words).params
        return
    shutil.copytree(request.getfixturevalue("demo").path, tmp_path / "demo")
    monkeypatch.chdir(tmp_path if page.name == "README.md" else tmp_path / "demo")
    notebook = {}
    for language, text in steps:
        if language == "console":
            for words in commands(text):
                run(words)
        elif language == "sql":
            assert Project().sql(text).width
        elif language == "python":
            exec(text, notebook)


@each_page
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme] == []


def test_the_reference_pages_are_up_to_date():
    spec = importlib.util.spec_from_file_location("reference", ROOT / "scripts/reference_docs.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    for path, text in script.pages():
        assert path.read_text(encoding="utf-8") == text, "Run `make docs`."


def test_every_command_has_json_output_and_a_method():
    for name, command in typer.main.get_command(app).commands.items():
        assert any("--json" in parameter.opts for parameter in command.params), name
        assert getattr(Project, name).__doc__


def test_every_key_of_a_source_or_site_is_documented():
    from windyield.settings.portfolio import PortfolioEntry
    from windyield.settings.site import Site
    from windyield.settings.source import SourceEntry

    text = (ROOT / "docs/project-file.md").read_text(encoding="utf-8")
    keys = [*Site.model_fields, *SourceEntry.model_fields, *PortfolioEntry.model_fields]
    assert [key for key in keys if f"`{key}`" not in text] == []
