"""The shared page, on real PDFs."""

import hashlib
import io
import subprocess
import sys
from dataclasses import dataclass

import pytest
from matplotlib.path import Path as Outline
from PIL import Image
from pypdf import PdfReader

from support.pdfs import pdf_json, pdf_pages, pdf_text
from support.projects import write_files
from windyield.analysis.limitations import Limitation
from windyield.common.errors import WindyieldError
from windyield.outputs.pdf import publish
from windyield.reports.charts.maps import locator, unwrapped
from windyield.reports.loading_notes import notes_by_files
from windyield.reports.pdf import Page, issue_time, to_pdf
from windyield.reports.style import chart_style, new_chart, scatter
from windyield.reports.svg import to_svg
from windyield.reports.theme import Theme
from windyield.settings.branding import Branding

NOTE = """{% extends "base.html" %}{% block kind %}Note{% endblock %}
{% block title %}{{ result.name }}{% endblock %}
{% block body %}<h2>First</h2>{{ extra | default("") | safe }}<h2>Second</h2>{% endblock %}"""


@dataclass(frozen=True)
class Note:
    name: str = "Åsa ö <b>&</b> {{ 7 * 7 }}"
    value: float = float("nan")
    limitations: tuple[Limitation, ...] = (Limitation("The campaign is short.", 2, "short"),)


def loads(number, synthetic=False):
    return [
        {
            "load_id": load_id,
            "file": f"logger_{load_id}.csv",
            "sha256": hashlib.sha256(bytes([load_id])).hexdigest(),
            "synthetic": synthetic and load_id == 1,
            "notes": ["UTC was assumed."],
        }
        for load_id in range(1, number + 1)
    ]


def write_note(folder, files=None, branding=None, **context):
    write_files(folder / "own", {"note.html": NOTE, **(files or {})})
    path = folder / "out" / "note.pdf"
    publish(
        "note.html", Note(), path, Branding(templates="own", **branding or {}), folder, **context
    )
    return path


def test_text_stays_text_and_the_results_are_attached(tmp_path):
    path = write_note(tmp_path, inputs=loads(1))
    text, reader = pdf_text(path), PdfReader(path)
    assert Note.name in text
    assert "The campaign is short." in text
    assert "SYNTHETIC" not in text
    assert pdf_json(path) == {
        "name": Note.name,
        "value": None,
        "limitations": [vars(Note.limitations[0])],
    }
    marks = [mark.title for mark in reader.outline if not isinstance(mark, list)]
    assert marks == ["Summary", "Contents", "First", "Second", "Limitations", "Provenance"]
    assert [each.name for each in path.parent.iterdir()] == ["note.pdf"]


def test_every_input_is_listed_and_one_synthetic_file_marks_every_page(tmp_path):
    inputs = loads(60, synthetic=True)
    pages = pdf_pages(write_note(tmp_path, inputs=inputs))
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert "SYNTHETIC DATA" in page
        assert f"Page {number} of {len(pages)}" in page
    text = " ".join(pages)
    assert all(row["sha256"] in text for row in inputs)
    assert text.count("UTC was assumed.") == 1


def test_a_few_lines_are_not_left_alone_on_a_last_page():
    def pages(lines):
        style = "<style>@page { size: A4; margin: 20mm } html { font: 10pt/1.5 serif }</style>"
        page = style + "line<br>" * lines + '<div id="end"></div>'
        return len(PdfReader(io.BytesIO(to_pdf(Page(page), list, "{}", issue_time()))).pages)

    # 257 mm hold 48 lines of 15 pt.
    assert (pages(51), pages(70)) == (1, 2)


def test_no_local_file_is_opened(tmp_path):
    Image.new("RGB", (4, 4)).save(picture := tmp_path / "picture.png")
    (private := tmp_path / "private.txt").write_text("private")
    extra = f'<img src="{picture.as_uri()}"><link rel="attachment" href="{private.as_uri()}">'
    reader = PdfReader(write_note(tmp_path, extra=extra))
    assert list(reader.attachments) == ["results.json"]
    assert not reader.pages[0].images


def test_branding_and_a_template_that_extends_ours(tmp_path):
    Image.new("RGB", (40, 20), "red").save(tmp_path / "logo.png")
    path = write_note(
        tmp_path,
        {
            "partials/limitations.html": '{% include "windyield/partials/limitations.html" %}Ours.',
            "custom.css": "h2::after { content: ' styled' }",
        },
        {"organisation": "Example & Co", "logo": "logo.png", "accent_colour": "#C00"},
    )
    page = PdfReader(path).pages[0]
    assert all(each in pdf_text(path) for each in ("Example & Co", "Ours.", "short.", "styled"))
    assert len(page.images) == 1
    assert b"0.8 0 0 rg" in page.get_contents().get_data()


@pytest.mark.parametrize(
    ("files", "branding", "message"),
    [
        ({"note.html": "\n{% if %}"}, {}, "note.html, line 2"),
        ({"note.html": "\n\n{{ result.nmae }}"}, {}, "note.html, line 3.*nmae"),
        ({}, {"logo": "absent.png"}, "logo is missing"),
        ({"logo.png": "text"}, {"logo": "own/logo.png"}, "logo is no image"),
        ({"logo.svg": "<svg"}, {"logo": "own/logo.svg"}, "logo is no image"),
    ],
)
def test_a_fault_in_the_branding_is_named_and_the_old_report_stays(
    tmp_path, files, branding, message
):
    (old,) = write_files(tmp_path, {"out/note.pdf": "old"})
    with pytest.raises(WindyieldError, match=message):
        write_note(tmp_path, files, branding)
    assert old.read_text() == "old"


def test_a_place_that_cannot_be_written_leaves_nothing_behind(tmp_path):
    (tmp_path / "out" / "note.pdf").mkdir(parents=True)
    with pytest.raises(WindyieldError, match="cannot be written"):
        write_note(tmp_path)
    assert len(list((tmp_path / "out").iterdir())) == 1


def test_without_pango_the_error_has_the_command_and_stdout_stays_clean():
    script = """
import cffi
def no_library(self, name, *flags): raise OSError(name)
cffi.FFI.dlopen = no_library
from windyield.reports.pdf import issue_time, to_pdf
to_pdf(None, list, "{}", issue_time())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == ""
    assert "Install it with: " in done.stderr
    assert "pango" in done.stderr.rpartition("Install it with: ")[2]


def test_a_pale_accent_is_darkened_for_text_and_a_dark_one_is_kept():
    assert Theme(accent="#003366").deep == "#003366"
    red, green, blue = bytes.fromhex(Theme(accent="#ffff00").deep[1:])
    assert 100 < red == green < 125
    assert blue == 0


@pytest.mark.parametrize(("points", "pictures"), [(20, 0), (5000, 1)])
def test_only_dense_scatters_are_pictures_and_labels_are_never_mathtext(points, pictures):
    with chart_style("#003366"):
        figure, axes = new_chart(r"$\notacommand$")
        scatter(axes, range(points), range(points))
        assert to_svg(figure).count("data:image/png") == pictures


@pytest.mark.parametrize(
    ("latitude", "longitude", "on_land"),
    [(57.5, 18.5, True), (56.0, 5.0, False), (41.5, -99.0, True), (66.5, -179.0, True)],
)
def test_the_map_tells_land_from_sea(latitude, longitude, on_land):
    land = locator(latitude, longitude).axes[0].patches[0].get_path()
    outlines = map(Outline, land.to_polygons())
    assert any(each.contains_point((longitude, latitude)) for each in outlines) == on_land


def test_a_short_table_moves_whole_and_a_long_one_breaks(tmp_path):
    def pages(rows, above_mm=120):
        body = f"""{{% block body %}}<div style="height: {above_mm}mm"></div>
        <h2>Head</h2><p>Lead.</p>
        {{% call ui.table("Caption.", ["A"]) %}}
        {{% for n in range({rows}) %}}{{{{ ui.row("row" ~ n ~ ".") }}}}{{% endfor %}}
        {{% endcall %}}{{% endblock %}}"""
        found = pdf_pages(write_note(tmp_path, {"note.html": '{% extends "base.html" %}' + body}))
        words = ("Lead.", "row0.", f"row{rows - 1}.")
        return [next(n for n, page in enumerate(found, 1) if word in page) for word in words]

    assert pages(7, 140) == [1, 2, 2]
    lead, first, last = pages(60)
    assert lead == first < last


def test_loading_notes_are_said_once_and_without_their_options():
    zone = "The file names no time zone: UTC was assumed (--timezone)."
    grids = [
        {"file": f"{m}.txt", "notes": [f"The height is {m} m (--height).", "No unit."]}
        for m in (50, 80)
    ]
    others = [
        {"file": "mast.csv", "clock": "UTC (assumed), step 1 h", "notes": [zone]},
        {"file": "index.csv", "clock": "calendar months", "notes": []},
    ]
    assert notes_by_files(grids + others) == [
        (["50.txt", "80.txt"], ["The height is 50 and 80 m.", "No unit."]),
        (["mast.csv"], ["Times: UTC (assumed), step 1 h."]),
    ]


def test_longitudes_stay_together_across_the_date_line():
    assert unwrapped([179.5, 179.75, -179.5]).tolist() == [179.5, 179.75, 180.5]
    assert unwrapped([179.5, -179.5], -180).tolist() == [-180.5, -179.5]
    assert unwrapped([-3, 12]).tolist() == [-3, 12]
